//! Data that has no circuit, or none that fits a file.

use nalgebra::DMatrix;

use crate::algebra::{MOST_ENTRIES, SINGULAR};
use crate::error::{Error, Remedy};
use crate::linalg::Matrix;
use crate::qsp::{PhaseError, Polynomial};
use crate::routines::Space;
use crate::routines::formula::{Formula, Stored};

/// The longest vector of a tomography, which has a register and a rotation for each entry.
const MOST_READ_OUT: usize = MOST_ENTRIES.isqrt();
/// A file holds a few lines for each degree.
const MOST_DEGREE: u128 = 1_000_000;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ContractError {
    #[error("every entry of the {0} is zero, so it cannot be normalised")]
    Zero(&'static str),
    #[error("the matrix is {0} × {1}, and must be square")]
    NotSquare(usize, usize),
    #[error("the sizes do not fit: {0}")]
    Mismatch(String),
    #[error(
        "the matrix is singular to working precision: its singular values run from {0:.3e} down to \
         {1:.3e}, and their ratio must be below {SINGULAR:e}"
    )]
    Singular(f64, f64),
    #[error("the matrix must be positive definite, but {0}")]
    NotDefinite(String),
    #[error(
        "the matrix is not orthogonal or unitary: ‖Q†Q − I‖_F is {defect:.3e}, and at this ε it may be at most \
         {limit:.3e}"
    )]
    NotOrthogonal { defect: f64, limit: f64 },
    #[error(
        "the rows of the matrix must be linearly independent, but to working precision their rank \
         is below {0}"
    )]
    DependentRows(usize),
    #[error("the result is too large or too small for doubles; scale the data")]
    OutOfRange,
    #[error("entry {0} is {1}, and a word of a table must be a whole number from 0 to 2^53")]
    NotAWord(usize, f64),
    #[error("{what} would take {rows} × {columns} entries, and the limit is {MOST_ENTRIES}")]
    TooLarge { what: &'static str, rows: usize, columns: usize },
    #[error("the vector has {0} entries, and the limit for a tomography is {MOST_READ_OUT}")]
    TooLongToRead(usize),
    #[error("the polynomial would have degree {0}, and the limit for a file is {MOST_DEGREE}")]
    TooDeep(u128),
    #[error(transparent)]
    Phases(#[from] PhaseError),
}

impl From<ContractError> for Error {
    fn from(error: ContractError) -> Self {
        match error {
            ContractError::TooLarge { .. } | ContractError::TooLongToRead(_) => {
                Self::refused(error, [Remedy::EstimateRoutine])
            }
            ContractError::TooDeep(_) => {
                Self::refused(error, [Remedy::LargerEps, Remedy::EstimateRoutine])
            }
            ContractError::Phases(_) => Self::out_of_reach(error),
            _ => Self::bad_input(error),
        }
    }
}

pub(super) fn stored(matrix: Matrix) -> Result<Formula, ContractError> {
    require_size(matrix.nrows(), matrix.ncols())?;
    nonzero(matrix.norm(), "matrix")?;
    Ok(Stored::new("matrix", Space::Plain(matrix.nrows()), Space::Plain(matrix.ncols()), matrix)
        .into())
}

pub(super) fn dense(formula: &Formula) -> Result<Matrix, ContractError> {
    require_size(formula.rows().dimension(), formula.columns().dimension())?;
    Ok(formula.to_dense())
}

pub(super) fn square<T>(matrix: &DMatrix<T>) -> Result<usize, ContractError> {
    let (rows, columns) = matrix.shape();
    (rows == columns).then_some(rows).ok_or(ContractError::NotSquare(rows, columns))
}

pub(super) fn nonzero(norm: f64, what: &'static str) -> Result<f64, ContractError> {
    (norm > 0.0).then_some(norm).ok_or(ContractError::Zero(what))
}

pub(super) fn require_size(rows: usize, columns: usize) -> Result<(), ContractError> {
    require_entries("the manifest's matrix", rows, columns)
}

pub(super) fn require_entries(
    what: &'static str,
    rows: usize,
    columns: usize,
) -> Result<(), ContractError> {
    (rows.saturating_mul(columns) <= MOST_ENTRIES).then_some(()).ok_or(ContractError::TooLarge {
        what,
        rows,
        columns,
    })
}

pub(super) fn require_readable(length: usize) -> Result<(), ContractError> {
    (length <= MOST_READ_OUT).then_some(()).ok_or(ContractError::TooLongToRead(length))
}

pub(super) fn require_degree(polynomial: Polynomial) -> Result<(), ContractError> {
    require_listable(polynomial.degree())
}

pub(super) fn require_listable(degree: u128) -> Result<(), ContractError> {
    (degree <= MOST_DEGREE).then_some(()).ok_or(ContractError::TooDeep(degree))
}
