//! The layout and the maps of every cone of matrices, checked against dense linear algebra.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Block, BlockShape, EVERY_CONE};
use crate::linalg::{Matrix, Vector};

const ROUNDING: f64 = 1e-9;

#[track_caller]
fn assert_is(block: &Block, expected: &Matrix) {
    let error = (block.to_dense() - expected).norm();
    assert!(error < ROUNDING, "{:?} is off by {error:e}", block.shape());
}

#[track_caller]
fn assert_orthogonal(map: &Block) {
    let order = map.shape().order();
    assert_is(&map.product(&map.transpose()), &Matrix::identity(order, order));
}

pub(super) fn random_vector(length: usize, rng: &mut ChaCha8Rng) -> Vector {
    Vector::from_fn(length, |_, _| rng.random_range(-1.0..1.0))
}

fn random_map(shape: BlockShape, rng: &mut ChaCha8Rng) -> Block {
    let mut map = Block::scalar(shape, 0.0);
    map.values_mut().copy_from_slice(random_vector(shape.stored_len(), rng).as_slice());
    map
}

pub(super) fn random_point(shape: BlockShape, rng: &mut ChaCha8Rng) -> Block {
    Block::smat(shape, random_vector(shape.svec_len(), rng).as_slice())
}

pub(super) fn interior_point(shape: BlockShape, rng: &mut ChaCha8Rng) -> Block {
    let mut point = random_point(shape, rng);
    (0..shape.order()).for_each(|row| point.add_symmetric(row, row, 1.0 + shape.size() as f64));
    point
}

fn check_layout(shape: BlockShape, rng: &mut ChaCha8Rng) {
    let (point, map) = (random_point(shape, rng), random_map(shape, rng));
    let (dense, svec) = (point.to_dense(), point.svec());
    assert_eq!((point.shape(), shape.with_order(shape.order())), (shape, shape));
    assert_eq!(dense, dense.transpose());
    assert!((svec.norm() - dense.norm()).abs() < ROUNDING);
    assert_is(&Block::smat(shape, map.svec().as_slice()), &map.to_dense().symmetric_part());

    let mut rebuilt = Block::scalar(shape, 0.0);
    for ((i, j), entry) in shape.positions().zip(&svec) {
        assert!(shape.holds(i, j) && shape.holds(j, i));
        rebuilt.add_symmetric(i, j, if i == j { *entry } else { entry / 2f64.sqrt() });
    }
    assert_is(&rebuilt, &dense);
    assert!(!shape.is_separable() || shape.positions().all(|(i, j)| i == j));

    let (mut from_cells, mut first) = (Matrix::zeros(shape.order(), shape.order()), 0);
    assert_eq!([map.cells().count(), map.cell_norms().len()], [shape.cell_count(); 2]);
    for (cell, norm) in map.cells().zip(map.cell_norms()) {
        assert!((cell.norm() - norm).abs() < ROUNDING);
        from_cells.view_mut((first, first), cell.shape()).copy_from(&cell);
        first += shape.cell_order();
    }
    assert_is(&map, &from_cells);
    assert_is(&map, &Matrix::from_fn(first, first, |i, j| map.get(i, j)));
}

fn check_algebra(shape: BlockShape, rng: &mut ChaCha8Rng) {
    let (g, k, mut u) = (random_map(shape, rng), random_map(shape, rng), random_point(shape, rng));
    let [dense_g, dense_k, dense_u] = [&g, &k, &u].map(Block::to_dense);
    assert_is(&g.product(&k), &(&dense_g * dense_k));
    assert_is(&g.transpose(), &dense_g.transpose());
    assert_is(&g.congruence(&u), &(&dense_g * &dense_u * dense_g.transpose()));
    assert_eq!(g.diagonal(), dense_g.diagonal());
    let weigh = |i: usize, j: usize, entry: f64| (1 + i + 3 * j) as f64 * entry;
    assert_is(&g.map_entries(weigh), &dense_g.map_with_location(weigh));

    let scales = random_vector(shape.order(), rng);
    let d = Matrix::from_diagonal(&scales);
    assert_is(&Block::from_diagonal(shape, scales.clone()), &d);
    u.scale_symmetrically(scales.as_view(), 3.0);
    assert_is(&u, &(&d * dense_u * &d * 3.0));
}

fn check_factorisations(shape: BlockShape, rng: &mut ChaCha8Rng) {
    let (x, u, g) = (interior_point(shape, rng), random_point(shape, rng), random_map(shape, rng));
    let factor = x.cholesky().expect("an interior point has a factor");
    assert_is(&factor, &x.to_dense().cholesky().unwrap().unpack());
    assert_is(&factor.transpose().product(&factor.solve_transposed(&g).unwrap()), &g.to_dense());

    let (values, vectors) = u.eigen();
    assert_orthogonal(&vectors);
    assert_is(&vectors.congruence(&Block::from_diagonal(shape, values.clone())), &u.to_dense());
    let [ours, dense] = [u.eigenvalues(), values].map(|values| {
        let mut sorted = Vec::from(values.data);
        sorted.sort_by(f64::total_cmp);
        Vector::from_vec(sorted)
    });
    assert!((ours - dense).norm() < ROUNDING);

    let scaling = factor.product(&vectors).product(&interior_point(shape, rng));
    let [to_eigenbasis, polar] = [scaling.eigenbasis_rotation(), scaling.polar_rotation()];
    assert_orthogonal(&to_eigenbasis);
    assert_orthogonal(&polar);
    let rows = to_eigenbasis.product(&scaling);
    let gram = rows.product(&rows.transpose());
    assert_is(&gram, &Matrix::from_diagonal(&gram.diagonal()));
    let positive = polar.product(&scaling);
    assert_is(&positive, &positive.to_dense().transpose());
    assert!(positive.cholesky().is_some());
}

fn check_membership(shape: BlockShape, rng: &mut ChaCha8Rng) {
    let mut with_lone_row = random_point(shape, rng);
    with_lone_row = with_lone_row.map_entries(|i, j, entry| entry * f64::from(i == j || i * j > 0));
    for point in [with_lone_row, random_point(shape, rng), interior_point(shape, rng)] {
        let lowest = point.to_dense().symmetric_eigenvalues().min();
        assert_eq!(point.cholesky().is_some(), lowest > 0.0);

        let (coupled, mut found) = (point.coupled_part(), point.diagonal().min());
        if coupled.shape().order() > 0 {
            found = found.min(coupled.eigenvalues().min());
        }
        assert!((found - lowest).abs() < ROUNDING);

        let descent = point.descent_direction().to_dense();
        assert!(descent.symmetric_eigenvalues().min() > -ROUNDING);
        assert!(if lowest < 0.0 {
            descent.dot(&point.to_dense()) < 0.0
        } else {
            descent.norm() == 0.0
        });
    }
}

fn check_entries_that_are_not_finite(shape: BlockShape, rng: &mut ChaCha8Rng) {
    for entry in [f64::NAN, f64::INFINITY] {
        let mut point = random_point(shape, rng);
        point.add_symmetric(0, 0, entry);
        for values in [point.eigenvalues(), point.eigen().0] {
            assert!(values.iter().any(|value| !value.is_finite()));
        }
        _ = (point.cholesky(), point.polar_rotation(), point.descent_direction());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_cone_agrees_with_dense_linear_algebra(order in 1..7usize, seed: u64) {
        for shape in EVERY_CONE.map(|cone| cone(order)) {
            let rng = &mut ChaCha8Rng::seed_from_u64(seed);
            if shape.lifted() == shape {
                check_layout(shape, rng);
                check_algebra(shape, rng);
                check_factorisations(shape, rng);
                check_membership(shape, rng);
            }
            check_entries_that_are_not_finite(shape, rng);
        }
    }
}
