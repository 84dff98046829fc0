//! Eigendecompositions of dense symmetric matrices.
//!
//! Every result is NaN if an entry is not finite, since nalgebra's iteration would never end.

use super::{Matrix, Vector};

/// Returns the eigenvalues of a symmetric matrix, in no particular order.
pub(super) fn symmetric_eigenvalues(matrix: &Matrix) -> Vector {
    if !is_finite(matrix) {
        return Vector::from_element(matrix.nrows(), f64::NAN);
    }
    matrix.symmetric_eigenvalues()
}

/// Returns the eigenvalues of a symmetric matrix, in no particular order, and its eigenvectors as
/// columns. They are NaN if an entry is not finite.
pub(crate) fn symmetric_eigen(matrix: &Matrix) -> (Vector, Matrix) {
    if !is_finite(matrix) {
        return (Vector::from_element(matrix.nrows(), f64::NAN), matrix * f64::NAN);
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

fn is_finite(matrix: &Matrix) -> bool {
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
