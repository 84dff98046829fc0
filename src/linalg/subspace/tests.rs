use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::linalg::Matrix;

fn random(rows: usize, columns: usize, density: f64, rng: &mut ChaCha8Rng) -> Matrix {
    let entry = |_, _| if rng.random_bool(density) { rng.random_range(-1.0..1.0) } else { 0.0 };
    Matrix::from_fn(rows, columns, entry)
}

fn span(columns: &Matrix) -> Option<Subspace> {
    let vectors = columns.column_iter().map(|it| it.iter().copied().enumerate().collect());
    Subspace::new(columns.nrows(), vectors.collect())
}

/// Checks each operation against Householder's QR of the whole matrix.
fn assert_spans(columns: &Matrix, condition: f64, rng: &mut ChaCha8Rng) {
    let (subspace, q) = (span(columns).unwrap(), columns.clone().qr().q());
    let (tight, loose) = (1e-12, 1e-12 + 1e-14 * condition);
    let v = random(columns.nrows(), 1, 1.0, rng).column(0).normalize();
    let projection = subspace.project(&v);
    assert!((&projection - &q * q.tr_mul(&v)).norm() < loose);
    assert!((subspace.project(&projection) - &projection).norm() < tight);
    let (image, coefficients) = subspace.decompose(&v);
    assert_eq!(image, projection);
    assert!((columns * coefficients - &projection).norm() < loose);
    let x = subspace.least_norm(&columns.tr_mul(&v));
    assert!((&x - &projection).norm() < loose);
    for column in columns.column_iter() {
        assert!(column.dot(&(&v - &projection)).abs() < tight * column.norm());
        assert!(column.dot(&(&v - &x)).abs() < tight * column.norm());
    }
    for component in subspace.components() {
        let (basis, local) = (component.basis(), v.select_rows(component.support()));
        assert!(basis.tr_mul(basis).is_identity(tight));
        let expected = projection.select_rows(component.support());
        assert!((basis * basis.tr_mul(&local) - expected).norm() < loose);
    }
}

#[test]
fn sparse_and_badly_scaled_vectors_are_spanned_or_found_dependent() {
    let (rng, mut outcomes) = (&mut ChaCha8Rng::seed_from_u64(1), [0; 2]);
    for case in 0..200 {
        let mut columns = random(24, 1 + case % 12, [0.08, 0.15, 0.3, 1.0][case / 50], rng);
        let values = columns.singular_values();
        let is_independent = values.min() > 1e-10;
        for mut column in columns.column_iter_mut() {
            column *= 10f64.powi(rng.random_range(-100..100));
        }
        if is_independent {
            assert_spans(&columns, values.max() / values.min(), rng);
        } else {
            assert!(span(&columns).is_none());
        }
        outcomes[usize::from(is_independent)] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn ill_conditioned_vectors_are_projected_to_rounding_and_billed_for_it() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let [left, right] = [30, 8].map(|rows| random(rows, 8, 1.0, rng).qr().q());
    let with_condition = |condition: f64| {
        let values = Vector::from_fn(8, |i, _| condition.powf(-(i as f64) / 7.0));
        &left * Matrix::from_diagonal(&values) * &right
    };
    for exponent in 0..12 {
        assert_spans(&with_condition(10f64.powi(exponent)), 10f64.powi(exponent), rng);
    }
    assert!(span(&with_condition(1e16)).is_none());
    let [good, fair, bad] = [2.0, 1e3, 1e8].map(|it| span(&with_condition(it)).unwrap());
    let dense = ComponentShape { copies: 1, vectors: 8, support: 30 };
    assert_eq!(good.factorisation_flops(), dense.factorisation_flops());
    assert_eq!(good.basis_flops(), 0);
    assert_eq!(good.projection_flops(), dense.projection_flops());
    assert!(fair.projection_flops() > 2 * good.projection_flops() && fair.basis_flops() > 0);
    assert!(bad.factorisation_flops() > good.factorisation_flops());
}

#[test]
fn coordinates_are_peeled_in_turn_and_the_rest_is_split() {
    let vectors = vec![
        vec![(0, 1.0), (1, 2.0)],
        vec![(1, 1.0), (2, 1.0), (3, 1.0)],
        vec![(0, 3.0), (6, 1.0), (6, -1.0)],
        vec![(5, 1.0), (4, 1.0)],
    ];
    let subspace = Subspace::new(7, vectors).unwrap();
    assert!(subspace.coordinates().eq([0, 1]));
    assert_eq!(subspace.component_shapes(), [ComponentShape { copies: 2, vectors: 1, support: 2 }]);
}

#[test]
fn vectors_that_are_dependent_or_not_finite_have_no_subspace() {
    for second in [vec![], vec![(0, 2.0)], vec![(0, 1.0), (1, 1e-20)], vec![(1, f64::NAN)]] {
        assert!(Subspace::new(2, vec![vec![(0, 1.0)], second]).is_none());
    }
}
