//! Each operation against nalgebra's, on both sides of the sizes at which the method changes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::linalg::Vector;

const ORDERS: [usize; 7] = [1, 2, 16, 17, 33, 70, 197];

fn random(rows: usize, columns: usize, density: f64, rng: &mut ChaCha8Rng) -> Matrix {
    let entry = |_, _| if rng.random_bool(density) { rng.random_range(-1.0..1.0) } else { 0.0 };
    Matrix::from_fn(rows, columns, entry)
}

#[track_caller]
fn assert_close(ours: &Matrix, expected: &Matrix) {
    let error = (ours - expected).norm();
    assert!(error <= 1e-12 * expected.norm(), "{:?} is off by {error:e}", ours.shape());
}

#[test]
fn products_agree_for_dense_and_sparse_factors() {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    for (order, density) in ORDERS.into_iter().flat_map(|it| [(it, 1.0), (it, 0.03)]) {
        let (left, right) =
            (random(order + 3, order, 1.0, rng), random(order, order, density, rng));
        let expected = &left * &right;
        assert_close(&product(&left, &right), &expected);
        assert_close(&transposed_product(&left.transpose(), &right), &expected);
        assert_close(&product_transposed(&left, &right.transpose()), &expected);
        assert_close(&gram(&left), &(&left * left.transpose()));
        assert_eq!(
            [symmetric_part(&right), transpose(&right)],
            [right.symmetric_part(), right.transpose()]
        );
    }
}

#[test]
fn a_cholesky_factor_solves_and_inverts_and_exists_only_for_definite_matrices() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for order in ORDERS.into_iter().chain([411, 603]) {
        let mut matrix = gram(&random(order, 2 * order, 1.0, rng));
        let factor = cholesky(matrix.lower_triangle()).unwrap();
        assert_close(&factor, &matrix.clone().cholesky().unwrap().unpack());
        let sides = random(order, 3, 1.0, rng);
        let mut littered = factor.clone();
        littered.fill_upper_triangle(f64::NAN, 1);
        assert_close(&(&factor * solve_lower(&littered, sides.clone())), &sides);
        assert_close(&factor.tr_mul(&solve_lower_transposed(&littered, sides.clone())), &sides);
        let solution = solve_both_shared(&littered, sides.column(0).into());
        assert!((&matrix * solution - sides.column(0)).norm() < 1e-12 * sides.norm());
        assert_close(&factor.tr_mul(&inverse_transpose(&factor)), &Matrix::identity(order, order));
        for spoilt in [-1.0, f64::NAN] {
            matrix[(order - 1, order - 1)] = spoilt;
            assert!(cholesky(matrix.clone()).is_none(), "{order}, {spoilt}");
        }
    }
}

#[test]
fn the_last_columns_of_q_are_orthogonal_to_the_matrix_even_if_its_columns_are_dependent() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for columns in ORDERS {
        let (rows, mut matrix) = (columns + 5, random(columns + 5, columns, 1.0, rng));
        let (basis, triangle) = thin_qr(matrix.clone());
        assert_close(&triangle, &matrix.clone().qr().r());
        assert_close(&(basis * triangle), &matrix);

        matrix.set_column(columns / 2, &(matrix.column(0) * 3.0));
        let qr = Qr::new(matrix.clone());
        let q = qr.columns(0, rows);
        assert_close(&q.tr_mul(&q), &Matrix::identity(rows, rows));
        assert!(qr.columns(columns, 5).tr_mul(&matrix).norm() < 1e-12 * matrix.norm());
        let vector = Vector::from_fn(rows, |row, _| row as f64);
        assert!((qr.apply(vector.clone()) - &q * &vector).norm() < 1e-12 * vector.norm());
        assert!((qr.apply_transpose(&q * &vector) - &vector).norm() < 1e-12 * vector.norm());
    }
}

#[test]
fn a_thin_qr_keeps_a_column_that_is_dependent_to_thirteen_digits() {
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    let mut matrix = random(900, 70, 1.0, rng);
    matrix.set_column(30, &(matrix.column(0) + matrix.column(30) * 1e-13));
    let (basis, triangle) = thin_qr(matrix.clone());
    assert!((1e-13..1e-11).contains(&triangle.diagonal().min()));
    assert!((basis * triangle - &matrix).norm() < 1e-14 * matrix.norm());
}

#[test]
fn eigenvectors_stay_accurate_for_nearly_diagonal_matrices() {
    for order in [2, 3, 4, 5, 40] {
        for (exponent, sign) in (0..20).flat_map(|it| [(it, 1.0), (it, -1.0)]) {
            let small = 10f64.powi(-exponent);
            let entry = |i, j| if i == j { 9.0 + sign * i as f64 } else { small };
            let matrix = Matrix::from_fn(order, order, entry);
            let (values, vectors) = symmetric_eigen(&matrix);
            let rebuilt = &vectors * Matrix::from_diagonal(&values) * vectors.transpose();
            let error = (rebuilt - &matrix).norm() / matrix.norm();
            assert!(error < 1e-14, "order {order}, coupling {small}: {error}");
            assert!((symmetric_eigenvalues(&matrix).min() - values.min()).abs() < 1e-12);
        }
    }
}

#[test]
fn the_least_singular_vectors_are_found_where_the_gram_matrix_has_lost_them() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for order in [3, 8, 40, 150] {
        let [left, right] = [(); 2].map(|()| random(order, order, 1.0, rng).qr().q());
        let values = Vector::from_fn(order, |i, _| 1e-11f64.powf(i as f64 / (order - 1) as f64));
        let (found, vectors) = left_singular(&(&left * Matrix::from_diagonal(&values) * right));
        assert!((found - &values).component_div(&values).amax() < 1e-3, "{order}");
        let overlaps = vectors.tr_mul(&left).diagonal().abs();
        assert!(overlaps.min() > 1.0 - 1e-6, "{order}: {}", overlaps.min());
    }
}

#[test]
fn entries_that_are_not_finite_give_values_that_are_not_numbers() {
    for order in [2, 40] {
        let matrix = Matrix::from_element(order, order, f64::INFINITY);
        let all =
            [symmetric_eigenvalues(&matrix), symmetric_eigen(&matrix).0, left_singular(&matrix).0];
        assert!(all.iter().flatten().all(|value| value.is_nan()));
    }
}
