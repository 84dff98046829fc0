//! The exact circuits of an orthogonal matrix and of a reflection.

use std::sync::Arc;

use super::contract::{ExpectedBlock, FINEST_PRECISION};
use super::refusal::{require_size, square};
use super::{CircuitSpec, Contract, ContractError, Kind};
use crate::circuit::Detail;
use crate::cost::cheapest;
use crate::ipm::options::Options;
use crate::linalg::{Matrix, Subspace};
use crate::routines::Space;
use crate::routines::formula::{Formula, Orthogonal, Reflection};

/// No ε excuses a larger ‖QᵀQ − I‖_F than this.
const LARGEST_DEFECT: f64 = 0.05;

impl Contract {
    /// The circuit is that of the nearest orthogonal matrix. The distance to it may take half of
    /// `eps`, and counts in the manifest's error.
    pub fn orthogonal(matrix: Matrix, options: &Options, eps: f64) -> Result<Self, ContractError> {
        let order = square(&matrix)?;
        require_size(order, order)?;
        let (defect, limit) =
            (defect(&matrix), (eps / 2.0).clamp(FINEST_PRECISION, LARGEST_DEFECT));
        let size = defect.norm();
        if size.is_nan() || size > limit {
            return Err(ContractError::NotOrthogonal { defect: size, limit });
        }
        let nearest = nearest_orthogonal(matrix.clone(), defect);
        let data_error = (&nearest - &matrix).norm();
        let formula = with_cheapest_leaves(Orthogonal::new("orthogonal", nearest).into(), options);
        let promise = ExpectedBlock::new(matrix, (0..order).collect(), (0..order).collect());
        let allowed = promise.allowed_error(eps);
        let (spec, precision) = (CircuitSpec::Block(formula), allowed - data_error);
        Ok(Self {
            data_error,
            ..Self::new(Kind::Orthogonal, spec, precision, allowed, Some(promise))
        })
    }

    /// The manifest's matrix is I − 2P, where P projects on the span of the rows of `matrix`.
    pub fn reflection(matrix: &Matrix, options: &Options, eps: f64) -> Result<Self, ContractError> {
        let (count, length) = matrix.shape();
        require_size(length, length)?;
        let rows = matrix.row_iter().map(|row| row.iter().copied().enumerate().collect());
        let subspace = (count <= length).then(|| Subspace::new(length, rows.collect())).flatten();
        let subspace = Arc::new(subspace.ok_or(ContractError::DependentRows(count))?);
        let leaf = Reflection::new("reflection", Space::Plain(length), subspace);
        Self::encoding(Kind::Reflection, with_cheapest_leaves(leaf.into(), options), options, eps)
    }
}

/// Returns `formula` as it is built under these options.
pub(crate) fn with_cheapest_leaves(formula: Formula, options: &Options) -> Formula {
    cheapest(formula, options.compilation(Detail::Shape), options.uncompute)
}

/// Returns QᵀQ − I.
fn defect(matrix: &Matrix) -> Matrix {
    matrix.transpose() * matrix - Matrix::identity(matrix.nrows(), matrix.nrows())
}

/// Returns the polar factor by the Newton–Schulz iteration, each step of which squares the defect.
/// A matrix that is orthogonal to rounding stays as it is.
fn nearest_orthogonal(mut matrix: Matrix, mut defect: Matrix) -> Matrix {
    let mut bound = defect.norm();
    while bound > 4.0 * f64::EPSILON * matrix.nrows() as f64 {
        matrix -= &matrix * defect / 2.0;
        (defect, bound) = (self::defect(&matrix), bound * bound);
    }
    matrix
}
