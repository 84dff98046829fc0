//! Eigenvalues and singular values.
//!
//! Every result is NaN if an entry is not finite, since the iterations might never end.

use faer::Par;
use faer::diag::DiagMut;
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::svd::{ComputeSvdVectors, svd, svd_scratch};
use nalgebra::DMatrix;

use super::{view, view_mut, with_scratch};
use crate::linalg::{Matrix, Number, Vector};

/// Up to this order nalgebra's QR iteration is as fast as faer's divide and conquer.
const LARGEST_SMALL_ORDER: usize = 32;

/// Returns the eigenvalues of a symmetric matrix, in no particular order.
pub(crate) fn symmetric_eigenvalues(matrix: &Matrix) -> Vector {
    if matrix.nrows() <= LARGEST_SMALL_ORDER && is_finite(matrix) {
        return matrix.symmetric_eigenvalues();
    }
    decompose(matrix, None).unwrap_or_else(|| not_numbers(matrix).0)
}

/// Returns the eigenvalues of a symmetric matrix, in no particular order, and its eigenvectors as
/// columns.
pub(crate) fn symmetric_eigen(matrix: &Matrix) -> (Vector, Matrix) {
    if matrix.nrows() <= LARGEST_SMALL_ORDER {
        return hermitian_eigen(matrix);
    }
    let mut vectors = Matrix::zeros(matrix.nrows(), matrix.nrows());
    decompose(matrix, Some(&mut vectors)).map_or_else(|| not_numbers(matrix), |it| (it, vectors))
}

/// Does as [`symmetric_eigen`] for real or complex entries, by nalgebra at every order.
pub(crate) fn hermitian_eigen<T: Number>(matrix: &DMatrix<T>) -> (Vector, DMatrix<T>) {
    if !is_finite(matrix) {
        return not_numbers(matrix);
    }
    let eigen = matrix.clone().symmetric_eigen();
    (eigen.eigenvalues, eigen.eigenvectors)
}

/// Returns the singular values of a square G, from the largest down, and its left singular vectors
/// as columns. The least value has a relative error near ε·κ(G), where the eigenvalues of GGᵀ would
/// leave ε·κ(G)².
pub(in crate::linalg) fn left_singular(map: &Matrix) -> (Vector, Matrix) {
    let order = map.nrows();
    let (mut values, mut vectors) = (Vector::zeros(order), Matrix::zeros(order, order));
    let (left, right) = (ComputeSvdVectors::Full, ComputeSvdVectors::No);
    let need = svd_scratch::<f64>(order, order, left, right, Par::Seq, Default::default());
    let has_converged = is_finite(map)
        && with_scratch(need, |stack| {
            let (values, left) = (diagonal(&mut values), Some(view_mut(&mut vectors)));
            svd(view(map), values, left, None, Par::Seq, stack, Default::default()).is_ok()
        });
    if has_converged { (values, vectors) } else { not_numbers(map) }
}

/// Returns the eigenvalues, and writes the eigenvectors if they are wanted.
fn decompose(matrix: &Matrix, vectors: Option<&mut Matrix>) -> Option<Vector> {
    let (order, mut values) = (matrix.nrows(), Vector::zeros(matrix.nrows()));
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let need = self_adjoint_evd_scratch::<f64>(order, wanted, Par::Seq, Default::default());
    let has_converged = is_finite(matrix)
        && with_scratch(need, |stack| {
            let (values, vectors) = (diagonal(&mut values), vectors.map(view_mut));
            self_adjoint_evd(view(matrix), values, vectors, Par::Seq, stack, Default::default())
                .is_ok()
        });
    has_converged.then_some(values)
}

fn diagonal(values: &mut Vector) -> DiagMut<'_, f64> {
    DiagMut::from_slice_mut(values.as_mut_slice())
}

fn not_numbers<T: Number>(matrix: &DMatrix<T>) -> (Vector, DMatrix<T>) {
    (Vector::from_element(matrix.nrows(), f64::NAN), matrix.scale(f64::NAN))
}

fn is_finite<T: Number>(matrix: &DMatrix<T>) -> bool {
    matrix.as_slice().iter().all(|entry| entry.is_finite())
}
