//! Diagonal entries that must hold the square of a large number.
//!
//! [1 w; w t] ⪰ 0 needs t ≥ w², which is how a sum of squares is written. With w near 10⁶ no
//! entry of the data shows that t is near 10¹², and balancing the entries would not find it.

use crate::linalg::{Entry, Vector};
use crate::sdp::Problem;

/// An off-diagonal entry counts as large from this multiple of the diagonal entry that is pinned.
const LARGE: f64 = 30.0;

/// A first guess at the diagonal D of the congruence Aᵢ → DAᵢD, which is 1 for most indices.
pub(super) fn congruence(problem: &Problem) -> Vector {
    let Problem { structure, a, b, c } = problem;
    let indices = structure.whole_indices();
    let is_diagonal = |entry: &&Entry| entry.row == entry.column;

    // A row of diagonal entries with one sign pins them in X, and C pins those of S that y misses.
    let (mut in_x, mut in_s) = (vec![0.0; structure.order()], vec![0.0; structure.order()]);
    for entry in c.entries().iter().filter(is_diagonal) {
        in_s[indices(entry)[0]] = entry.value;
    }
    for (a, &b) in a.iter().zip(b) {
        let pins = a.entries().iter().all(|entry| is_diagonal(&entry) && entry.value * b > 0.0);
        for entry in a.entries().iter().filter(is_diagonal) {
            in_s[indices(entry)[0]] = 0.0;
            if pins {
                in_x[indices(entry)[0]] = b / entry.value;
            }
        }
    }

    let of_x = a.iter().zip(b).flat_map(|(a, b)| {
        let size = b.abs() / a.max_abs();
        a.entries().iter().map(move |entry| (entry, size))
    });
    let of_x = of_x.map(|(entry, size)| (indices(entry), size));
    let of_s = c.entries().iter().map(|entry| (indices(entry), entry.value.abs()));
    growth(&in_x, of_x).component_div(&growth(&in_s, of_s))
}

/// Returns, for each index that is not pinned, the square root of how much larger its diagonal
/// entry must be than a pinned one. `entries` gives the sizes that the data suggest for the
/// matrix's entries.
fn growth(pinned: &[f64], entries: impl Iterator<Item = ([usize; 2], f64)>) -> Vector {
    let mut factors = Vector::from_element(pinned.len(), 1.0);
    for ([row, column], size) in entries {
        for (known, open) in [(row, column), (column, row)] {
            if pinned[known] > 0.0 && pinned[open] <= 0.0 && size > LARGE * pinned[known] {
                factors[open] = f64::max(factors[open], size / pinned[known]);
            }
        }
    }
    factors
}
