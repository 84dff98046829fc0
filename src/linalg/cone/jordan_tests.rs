//! The Jordan algebra of every cone, checked against symmetric matrices that represent it.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::tests::{interior_point, random_point, random_vector};
use super::{Block, BlockShape, EVERY_CONE};
use crate::linalg::{BlockMatrix, Matrix, SparseMatrix};

/// A matrix cone represents itself. A second-order point is [aI W; W bI], where W = Σ wⱼΓⱼ for
/// Jordan and Wigner's Γⱼ, which anticommute and square to I.
fn represented(point: &Block) -> Matrix {
    let shape = point.shape();
    if shape.lifted() == shape {
        return point.to_dense();
    }
    let square = |entries: [f64; 4]| Matrix::from_row_slice(2, 2, &entries);
    let (flip, sign) = (square([0., 1., 1., 0.]), square([1., 0., 0., -1.]));
    let identity = |like: &Matrix| Matrix::identity(like.nrows(), like.nrows());
    let w = (2..shape.size() - 1).fold(Matrix::from_element(1, 1, point.get(1, 0)), |w, row| {
        sign.kronecker(&w) + flip.kronecker(&identity(&w)) * point.get(row, 0)
    });
    Matrix::from_diagonal(&point.diagonal()).kronecker(&identity(&w)) + flip.kronecker(&w)
}

#[track_caller]
fn assert_is(point: &Block, expected: &Matrix) {
    let error = (represented(point) - expected).norm() / expected.norm();
    assert!(error < 1e-10, "{:?} is off by {error:e}", point.shape());
}

fn for_every_cone(check: impl Fn(BlockShape, &mut ChaCha8Rng)) {
    for seed in 0..16 {
        for cone in EVERY_CONE {
            check(cone(1 + seed % 4), &mut ChaCha8Rng::seed_from_u64(seed as u64));
        }
    }
}

#[test]
fn entries_values_and_svec_keep_the_trace_inner_product() {
    for_every_cone(|shape, rng| {
        let [u, v] = [(); 2].map(|()| BlockMatrix::from_iter([random_point(shape, rng)]));
        let [dense_u, dense_v] = [&u, &v].map(|point| represented(&point.blocks[0]));
        let trace = dense_u.dot(&dense_v) * shape.order() as f64 / dense_u.nrows() as f64;
        let (sparse, structure) = (SparseMatrix::from_blocks(&u), u.structure());
        let by_sparse_svec = sparse.svec(&structure).map(|(at, value)| value * v.svec()[at]).sum();
        for ours in [u.dot(&v), u.svec().dot(&v.svec()), sparse.dot(&v), by_sparse_svec] {
            assert!((ours - trace).abs() < 1e-12, "{shape:?}");
        }
        assert!(sparse.svec(&structure).map(|(at, _)| at).eq(0..shape.svec_len()));
        assert_is(&sparse.to_blocks(&structure).blocks[0], &dense_u);
        assert_is(&Block::smat(shape, u.svec().as_slice()), &dense_u);
    });
}

#[test]
fn products_and_congruences_are_those_of_the_matrices() {
    for_every_cone(|shape, rng| {
        let [u, v] = [(); 2].map(|()| random_point(shape, rng));
        let [x, s] = [(); 2].map(|()| interior_point(shape, rng));
        let [dense_u, dense_v, dense_x, dense_s] = [&u, &v, &x, &s].map(represented);
        let (map, dense_map) = (x.product(&s), &dense_x * &dense_s);
        assert_is(&u.product(&v).symmetric_part(), &(&dense_u * &dense_v).symmetric_part());
        assert_is(&map.congruence(&u), &(&dense_map * &dense_u * dense_map.transpose()));
        assert_is(&map.transpose().gram(), &dense_map.tr_mul(&dense_map));

        let factor = x.cholesky().unwrap();
        assert_is(&factor.gram(), &dense_x);
        let inverse = |point: &Block| {
            let identity = Block::scalar(shape, 1.0);
            point.cholesky().unwrap().solve_transposed(&identity).unwrap().gram()
        };
        let similar = &dense_map * &dense_u * dense_v * dense_map.clone().try_inverse().unwrap();
        let ours = map.symmetrised(&u.product(&v), &inverse(&s).product(&inverse(&x)));
        assert_is(&ours, &similar.symmetric_part());

        let scales = random_vector(shape.order(), rng);
        let (mut scaled, d) =
            (u.clone(), represented(&Block::from_diagonal(shape, scales.clone())));
        scaled.scale_symmetrically(scales.as_view(), 3.0);
        assert_is(&scaled, &(&d * &dense_u * &d * 3.0));

        let rows = map.eigenbasis_rotation().product(&map).gram();
        assert_is(&rows, &represented(&Block::from_diagonal(shape, rows.diagonal())));
        let positive = map.polar_rotation().product(&map);
        assert_is(&positive.gram(), &dense_map.tr_mul(&dense_map));
        assert_is(&positive.congruence(&u), &represented(&positive.transpose().congruence(&u)));
    });
}

#[test]
fn triple_products_inverses_and_steps_to_the_boundary_are_those_of_the_matrices() {
    let check = |shape, rng: &mut ChaCha8Rng| {
        let [u, v] = [(); 2].map(|()| random_point(shape, rng));
        let [x, s] = [(); 2].map(|()| interior_point(shape, rng));
        let [dense_u, dense_v, dense_x, dense_s] = [&u, &v, &x, &s].map(represented);
        assert_is(&v.triple_product(&u, &s), &(&dense_v * &dense_u * &dense_s).symmetric_part());

        let (factor, inverse) = (x.cholesky().unwrap(), s.cholesky().unwrap().inverse_transpose());
        let dense_inverse = dense_s.clone().lu().try_inverse().unwrap();
        assert_is(&inverse.gram(), &dense_inverse);
        let expected = |left: Matrix| (left * &dense_u * &dense_inverse).symmetric_part();
        assert_is(&factor.factored_triple_product(None, &u, &inverse), &expected(dense_x));
        let left = represented(&factor.congruence(&v));
        assert_is(&factor.factored_triple_product(Some(&v), &u, &inverse), &expected(left));

        let limit = 1e3;
        let step = s.step_to_boundary(&inverse, &u, limit);
        let lowest = |step: f64| (&dense_s + &dense_u * step).symmetric_eigenvalues().min();
        assert!(lowest(step) > -1e-9 && (step == limit || lowest(1.03 * step) < 0.0), "{shape:?}");
        assert_eq!(s.step_to_boundary(&inverse, &u, step / 2.0), step / 2.0);
    };
    for_every_cone(check);
    // At this order the step is estimated.
    (0..8).for_each(|seed| check(BlockShape::Dense(60), &mut ChaCha8Rng::seed_from_u64(seed)));
}

#[test]
fn eigenvalues_and_membership_are_those_of_the_matrices() {
    for_every_cone(|shape, rng| {
        for point in [random_point(shape, rng), interior_point(shape, rng)] {
            let ((values, vectors), dense) = (point.eigen(), represented(&point));
            assert_is(&vectors.gram(), &Matrix::identity(dense.nrows(), dense.nrows()));
            assert_is(&vectors.congruence(&Block::from_diagonal(shape, values)), &dense);
            let lowest = dense.symmetric_eigenvalues().min();
            assert!((point.eigenvalues().min() - lowest).abs() < 1e-12);
            assert_eq!(point.cholesky().is_some(), lowest > 0.0);
            let descent = represented(&point.descent_direction());
            assert!(descent.symmetric_eigenvalues().min() > -1e-12);
            assert_eq!(descent.dot(&dense) < 0.0, lowest < 0.0);
        }
    });
}
