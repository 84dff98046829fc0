//! The exact circuits of an orthogonal or unitary matrix and of a reflection.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::contract::ExpectedBlock;
use super::refusal::{require_size, square};
use super::{CircuitSpec, Contract, ContractError, Kind};
use crate::algebra::{FINEST_PRECISION, SINGULAR};
use crate::circuit::Detail;
use crate::cost::cheapest;
use crate::ipm::options::Options;
use crate::linalg::{ComplexMatrix, Matrix, Number, Subspace, Svd};
use crate::routines::Space;
use crate::routines::formula::{Formula, Orthogonal, Reflection};

/// No ε excuses a larger ‖QᵀQ − I‖_F than this.
const LARGEST_DEFECT: f64 = 0.05;

impl Contract {
    /// The circuit is that of the nearest orthogonal matrix. The distance to it may take half of
    /// `eps`, and counts in the manifest's error.
    pub fn orthogonal(matrix: Matrix, options: &Options, eps: f64) -> Result<Self, ContractError> {
        let (order, (nearest, data_error)) = (matrix.nrows(), nearest_unitary(&matrix, eps)?);
        let formula = with_cheapest_leaves(Orthogonal::new("orthogonal", nearest).into(), options);
        let promise = ExpectedBlock::new(matrix, (0..order).collect(), (0..order).collect());
        let allowed = promise.allowed_error(eps);
        let (spec, precision) = (CircuitSpec::Block(formula), allowed - data_error);
        Ok(Self {
            data_error,
            ..Self::new(Kind::Orthogonal, spec, precision, allowed, Some(promise))
        })
    }

    /// Acts as [`Self::orthogonal`] does, for a complex matrix.
    pub fn unitary(kind: Kind, matrix: &ComplexMatrix, eps: f64) -> Result<Self, ContractError> {
        let (nearest, data_error) = nearest_unitary(matrix, eps)?;
        let bits = Space::Plain(matrix.nrows()).bits();
        let mut padded = ComplexMatrix::identity(1 << bits, 1 << bits);
        padded.view_mut((0, 0), matrix.shape()).copy_from(&nearest);
        let (spec, promise) =
            (CircuitSpec::Unitary(bits, Some(padded)), ExpectedBlock::plain(matrix));
        Ok(Self { data_error, ..Self::new(kind, spec, eps - data_error, eps, Some(promise)) })
    }

    /// Acts as [`Self::reflection`] does for complex rows, by the circuit of any unitary.
    pub fn complex_reflection(rows: &ComplexMatrix, eps: f64) -> Result<Self, ContractError> {
        let (count, length) = rows.shape();
        require_size(length, length)?;
        let mut vectors = rows.transpose();
        vectors.column_iter_mut().for_each(|mut vector| _ = vector.try_normalize_mut(0.0));
        let span = (count <= length).then(|| Svd::of(&vectors));
        let span = span.filter(|svd| svd.values[0] < SINGULAR * svd.values[count - 1]);
        let basis = span.ok_or(ContractError::DependentRows(count))?.left;
        let matrix =
            ComplexMatrix::identity(length, length) - (&basis * basis.adjoint()).scale(2.0);
        Self::unitary(Kind::Reflection, &matrix, eps)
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

/// Returns the polar factor and its distance from `matrix`, which may take half of `eps`.
///
/// Each step of the Newton–Schulz iteration squares the defect Q†Q − I. A matrix that is unitary to
/// rounding stays as it is.
fn nearest_unitary<T: Number>(
    matrix: &DMatrix<T>,
    eps: f64,
) -> Result<(DMatrix<T>, f64), ContractError> {
    let order = square(matrix)?;
    require_size(order, order)?;
    let defect_of = |q: &DMatrix<T>| q.adjoint() * q - DMatrix::identity(order, order);
    let (mut nearest, mut defect) = (matrix.clone(), defect_of(matrix));
    let (mut bound, limit) = (defect.norm(), (eps / 2.0).clamp(FINEST_PRECISION, LARGEST_DEFECT));
    if bound.is_nan() || bound > limit {
        return Err(ContractError::NotOrthogonal { defect: bound, limit });
    }
    while bound > 4.0 * f64::EPSILON * order as f64 {
        nearest -= (&nearest * defect).unscale(2.0);
        (defect, bound) = (defect_of(&nearest), bound * bound);
    }
    let distance = (&nearest - matrix).norm();
    Ok((nearest, distance))
}
