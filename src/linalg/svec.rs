//! svec and smat in the paper's order (the lower triangle, column by column), and G ⊗ₛ K.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::DMatrix;

use super::{Matrix, Number, Vector};

/// The length of svec for a matrix of this order.
pub(crate) fn svec_len(order: usize) -> usize {
    order * (order + 1) / 2
}

/// Returns where svec keeps the entry (row, column), row ≥ column.
pub(crate) fn svec_index(order: usize, row: usize, column: usize) -> usize {
    debug_assert!(column <= row && row < order, "({row}, {column}) is not in the lower triangle");
    svec_len(order) - svec_len(order - column) + row - column
}

/// The (row, column) of each entry of svec, in order.
pub(crate) fn svec_positions(order: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..order).flat_map(move |column| (column..order).map(move |row| (row, column)))
}

/// Returns svec of the symmetric part of a square matrix, which is V·vec(matrix).
pub(super) fn svec(matrix: &Matrix) -> Vector {
    let entries = svec_positions(matrix.nrows()).map(|(i, j)| {
        if i == j { matrix[(i, i)] } else { (matrix[(i, j)] + matrix[(j, i)]) * FRAC_1_SQRT_2 }
    });
    Vector::from_iterator(svec_len(matrix.nrows()), entries)
}

/// The symmetric matrix whose svec is `entries`.
pub(super) fn smat(entries: &[f64]) -> Matrix {
    let order = (2 * entries.len()).isqrt();
    assert_eq!(svec_len(order), entries.len(), "not the length of an svec");
    let mut matrix = Matrix::zeros(order, order);
    for ((i, j), &entry) in svec_positions(order).zip(entries) {
        matrix[(i, j)] = if i == j { entry } else { entry * FRAC_1_SQRT_2 };
        matrix[(j, i)] = matrix[(i, j)];
    }
    matrix
}

/// Returns G ⊗ₛ K, the matrix of svec(U) ↦ ½ svec(G U Kᵀ + K U Gᵀ). G and K need not be symmetric.
pub(crate) fn sym_kron<T: Number>(g: &DMatrix<T>, k: &DMatrix<T>) -> DMatrix<T> {
    let positions: Vec<_> = svec_positions(g.nrows()).collect();
    let weight = |i, j| if i == j { 0.5 } else { FRAC_1_SQRT_2 };
    DMatrix::from_fn(positions.len(), positions.len(), |row, column| {
        let ((i, j), (p, q)) = (positions[row], positions[column]);
        let both_orders = |p, q| g[(i, p)] * k[(j, q)] + k[(i, p)] * g[(j, q)];
        (both_orders(p, q) + both_orders(q, p)).scale(weight(i, j) * weight(p, q))
    })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::SQRT_2;

    use super::*;

    #[test]
    fn svec_lists_the_lower_triangle_by_columns() {
        let matrix = Matrix::from_row_slice(3, 3, &[1., 2., 3., 2., 4., 5., 3., 5., 6.]);
        let expected = [1., 2. * SQRT_2, 3. * SQRT_2, 4., 5. * SQRT_2, 6.];
        assert!((svec(&matrix) - Vector::from_row_slice(&expected)).norm() < 1e-14);
        assert!((smat(&expected) - matrix).norm() < 1e-14);
        assert!(svec_positions(5).map(|(i, j)| svec_index(5, i, j)).eq(0..15));
    }

    #[test]
    fn the_symmetric_kronecker_product_meets_its_definition() {
        let g = Matrix::from_fn(3, 3, |i, j| ((3 * i + j * j) as f64).sin());
        let k = Matrix::from_fn(3, 3, |i, j| ((i * i + 5 * j) as f64).cos());
        let unit = |index| Matrix::from_fn(3, 3, |i, j| f64::from(i + 3 * j == index));
        let v = Matrix::from_columns(&(0..9).map(|index| svec(&unit(index))).collect::<Vec<_>>());
        let definition = &v * (g.kronecker(&k) + k.kronecker(&g)) * v.transpose() / 2.0;
        assert!((sym_kron(&g, &k) - definition).norm() < 1e-14);
    }
}
