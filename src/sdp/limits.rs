//! The largest problems that the readers take. Each is checked before anything is allocated.

use crate::linalg::BlockShape;

/// The most constraints of the standard form. The solvers are dense in their number.
pub(super) const MAX_CONSTRAINTS: usize = 20_000;

/// The most blocks, cones or scalar variables, and the largest order of X.
pub(crate) const MAX_COUNT: usize = 1_000_000;

/// The most entries that X may store: one dense block of order 8192, or 512 MiB.
pub(crate) const MAX_STORED_ENTRIES: usize = 1 << 26;

/// Products of two entries, and sums of their squares, must not overflow.
const MAX_MAGNITUDE: f64 = 1e60;

/// Mirror entries that a program computed apart may differ by this much, relatively.
pub(crate) const SYMMETRY_TOLERANCE: f64 = 1e-12;

pub(crate) fn check_coefficient(value: f64) -> Result<f64, String> {
    match value.abs() {
        ..=MAX_MAGNITUDE => Ok(value),
        size if size.is_finite() => {
            Err(format!("{value:e} is too large; the limit is {MAX_MAGNITUDE:e}"))
        }
        _ => Err(format!("{value} is not a finite number")),
    }
}

pub(crate) fn check_constraints(count: usize) -> Result<(), String> {
    if count > MAX_CONSTRAINTS {
        return Err(format!("there are {count} constraints; the limit is {MAX_CONSTRAINTS}"));
    }
    Ok(())
}

pub(crate) fn check_blocks(shapes: &[BlockShape]) -> Result<(), String> {
    let order = shapes.iter().map(|shape| shape.size()).fold(0, usize::saturating_add);
    if order > MAX_COUNT {
        return Err(format!("the blocks' orders add up to {order}; the limit is {MAX_COUNT}"));
    }
    let total: usize = shapes.iter().map(|shape| shape.stored_len()).sum();
    if total > MAX_STORED_ENTRIES {
        return Err(format!(
            "the blocks hold {total} entries; the limit is {MAX_STORED_ENTRIES} \
             (one dense block of order {})",
            MAX_STORED_ENTRIES.isqrt()
        ));
    }
    Ok(())
}
