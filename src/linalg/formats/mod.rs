//! Matrix and vector files: CSV or plain text, Matrix Market and `.npy`.

mod matrix_market;
mod npy;
mod pauli;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use nalgebra::{DMatrix, DVector};
pub(crate) use pauli::read_pauli_sum;

use super::Number;
use crate::files::{self, FileError, ParseError, Warnings};

/// A matrix or a vector has at most this many entries, which is 4096 × 4096.
const MAX_ENTRIES: usize = 1 << 24;

/// If the largest entry is outside this range, the squares in a norm overflow or vanish.
const MAGNITUDES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

const NOT_REAL: &str = "these data must be real, and this entry is complex";

/// Reads a matrix, with warnings of what was skipped or doubted. The content tells the format,
/// whatever the extension.
pub(crate) fn read_matrix<T: Number>(path: &Path) -> Result<(DMatrix<T>, Vec<String>), FileError> {
    let mut warnings = Warnings::default();
    let matrix = parse(&files::read_bytes(path)?, &mut warnings);
    let matrix = matrix.map_err(|error| error.in_file(path))?;
    Ok((matrix, files::name_file(warnings.into_messages(), path)))
}

/// Reads a vector, saved as one row or as one column, with its warnings.
pub(crate) fn read_vector<T: Number>(path: &Path) -> Result<(DVector<T>, Vec<String>), FileError> {
    let (matrix, warnings) = read_matrix(path)?;
    let (rows, columns) = matrix.shape();
    if rows.min(columns) > 1 {
        let hint = if columns == 2 { " (for decimals, write 0.5 and not 0,5)" } else { "" };
        let cause = format!("expected one row or one column, found {rows} × {columns}{hint}");
        return Err(FileError::new(path, cause));
    }
    Ok((DVector::from_column_slice(matrix.as_slice()), warnings))
}

fn parse<T: Number>(bytes: &[u8], warnings: &mut Warnings) -> Result<DMatrix<T>, ParseError> {
    let matrix = if bytes.starts_with(npy::SIGNATURE) {
        npy::parse(bytes)?
    } else {
        let text = files::decode(bytes)?;
        // A banner counts wherever it stands, since a table of the entries would be another matrix.
        if text.lines().any(matrix_market::is_banner) {
            matrix_market::parse(&text, warnings)?
        } else {
            table::parse(&text, warnings)?
        }
    };
    check_entries(matrix.as_slice()).map_err(ParseError::new)?;
    Ok(matrix)
}

/// Refuses the entries of an array that has no norm in double precision.
pub(crate) fn check_entries<T: Number>(entries: &[T]) -> Result<(), String> {
    let largest = entries.iter().fold(0.0, |largest, entry| entry.modulus().max(largest));
    if entries.is_empty() {
        Err("an array has no entries".into())
    } else if let Some(entry) = entries.iter().find(|entry| !entry.is_finite()) {
        Err(format!("an entry is {entry}, and all must be finite"))
    } else if largest != 0.0 && !MAGNITUDES.contains(&largest) {
        Err(format!("the largest entry is {largest:e}; scale it into {MAGNITUDES:?}"))
    } else {
        Ok(())
    }
}

pub(crate) fn check_size(rows: usize, columns: usize) -> Result<(), String> {
    match rows.saturating_mul(columns) {
        0 => Err("the file holds no numbers".into()),
        1..=MAX_ENTRIES => Ok(()),
        _ => Err(format!("the matrix is {rows} × {columns}; the limit is {MAX_ENTRIES} entries")),
    }
}
