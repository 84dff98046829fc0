//! A solve, for people to read: a table that grows with the iterations, a summary, and a report.

mod page;
mod summary;
mod table;

use summary::summary;
pub use table::IterationTable;

/// Writes two digits, in the notation that solvers' logs use.
fn rough(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:.1e}") }
}

/// Writes nine significant digits.
fn objective(value: f64) -> String {
    match value.abs().log10().floor() {
        _ if value == 0.0 => "0".into(),
        exponent @ -3.0..8.0 => format!("{value:.0$}", (8.0 - exponent) as usize),
        _ => format!("{value:.8e}"),
    }
}
