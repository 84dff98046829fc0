//! Eigendecompositions of dense symmetric matrices.
//!
//! Every result is NaN if an entry is not finite, since nalgebra's iteration would never end.

use nalgebra::DMatrix;

use super::{Matrix, Number, Vector};

/// Jacobi's method converges quadratically. LAPACK's `dgesvj` gives up after as many sweeps.
pub(super) const MOST_SWEEPS: usize = 30;

/// Returns the eigenvalues of a symmetric matrix, in no particular order.
pub(super) fn symmetric_eigenvalues(matrix: &Matrix) -> Vector {
    if !is_finite(matrix) {
        return Vector::from_element(matrix.nrows(), f64::NAN);
    }
    matrix.symmetric_eigenvalues()
}

/// Returns the eigenvalues of a symmetric or Hermitian matrix, in no particular order, and its
/// eigenvectors as columns. They are NaN if an entry is not finite.
pub(crate) fn symmetric_eigen<T: Number>(matrix: &DMatrix<T>) -> (Vector, DMatrix<T>) {
    if !is_finite(matrix) {
        return (Vector::from_element(matrix.nrows(), f64::NAN), matrix.scale(f64::NAN));
    }
    let eigen = matrix.clone().symmetric_eigen();
    (eigen.eigenvalues, eigen.eigenvectors)
}

/// Returns the left singular vectors as columns, in the order of falling singular values.
pub(super) fn left_singular_vectors(matrix: &Matrix) -> Matrix {
    let (values, vectors) = symmetric_eigen(&(matrix * matrix.transpose()));
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&i, &j| values[j].total_cmp(&values[i]));
    vectors.select_columns(&order)
}

/// Returns the eigenvalues and eigenvectors of GGᵀ for an invertible G. The least has a relative
/// error near ε·κ(G), where forming GGᵀ would leave ε·κ(G)².
///
/// This is Hestenes's one-sided Jacobi method, which rotates columns until all are orthogonal. The
/// eigenvectors of GᵀG do most of that at once, and leave it a sweep or two.
pub(super) fn gram_eigen(map: &Matrix) -> (Vector, Matrix) {
    let order = map.nrows();
    let mut columns = map * symmetric_eigen(&map.tr_mul(map)).1;
    let tolerance = order as f64 * f64::EPSILON;
    for _ in 0..MOST_SWEEPS {
        let mut has_rotated = false;
        let mut squares: Vec<_> = columns.column_iter().map(|it| it.norm_squared()).collect();
        for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (mut left, mut right) = columns.columns_range_pair_mut(i, j);
            let overlap = left.dot(&right);
            if overlap.abs() > tolerance * squares[i].sqrt() * squares[j].sqrt() {
                let (sin, cos) =
                    (0.5 * (2.0 * overlap / (squares[i] - squares[j])).atan()).sin_cos();
                for (l, r) in left.iter_mut().zip(right.iter_mut()) {
                    (*l, *r) = (cos * *l + sin * *r, cos * *r - sin * *l);
                }
                (squares[i], squares[j]) = (left.norm_squared(), right.norm_squared());
                has_rotated = true;
            }
        }
        if !has_rotated {
            break;
        }
    }
    let values = columns.column_iter_mut().map(|mut column| column.normalize_mut().powi(2));
    (Vector::from_iterator(order, values), columns)
}

fn is_finite<T: Number>(matrix: &DMatrix<T>) -> bool {
    matrix.iter().all(|entry| entry.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eigenvectors_stay_accurate_for_nearly_diagonal_matrices() {
        for order in 2..6 {
            for exponent in 0..20 {
                for sign in [1.0, -1.0] {
                    let small = 10f64.powi(-exponent);
                    let entry = |i, j| if i == j { 9.0 + sign * i as f64 } else { small };
                    let matrix = Matrix::from_fn(order, order, entry);
                    let (values, vectors) = symmetric_eigen(&matrix);
                    let rebuilt = &vectors * Matrix::from_diagonal(&values) * vectors.transpose();
                    let error = (rebuilt - matrix).norm();
                    assert!(error < 1e-13, "order {order}, coupling {small}: {error}");
                }
            }
        }
    }
}
