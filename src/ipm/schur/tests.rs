use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::ipm::samples::{gaussian, random_problem};
use crate::linalg::{BlockShape, Entry, Matrix, SparseMatrix};

/// A constraint with a single entry, a row, the diagonal, or a random part of one or two blocks.
fn constraint(shapes: &[BlockShape], rng: &mut ChaCha8Rng) -> SparseMatrix {
    let mut entries = Vec::new();
    for _ in 0..rng.random_range(1..3) {
        let block = rng.random_range(0..shapes.len());
        let all: Vec<_> = shapes[block].positions().collect();
        let (kind, (row, column)) = (rng.random_range(0..8), all[rng.random_range(0..all.len())]);
        for (i, j) in all {
            let is_used = match kind {
                _ if (i, j) == (row, column) => true,
                _ if shapes[block].is_separable() => rng.random_bool(0.002),
                0 => i == row || j == row,
                1 => i == j,
                2 => rng.random_bool(0.05),
                3 => rng.random_bool(0.9),
                _ => false,
            };
            entries.extend(is_used.then(|| Entry::new(block, i, j, rng.random_range(0.5..2.0))));
        }
    }
    entries.into_iter().collect()
}

#[test]
fn the_factor_solves_the_matrix_of_the_definition_whether_it_is_dense_or_sparse() {
    use BlockShape::{Dense, Diagonal, SecondOrder};
    let cases = [
        (vec![Dense(40), Dense(3), Diagonal(5), SecondOrder(6)], 45, false),
        (vec![Dense(12)], 7, false),
        ([Dense(4), SecondOrder(5), Diagonal(6)].repeat(60), 150, true),
        (vec![Diagonal(700)], 205, true),
    ];
    for (seed, (shapes, count, is_sparse)) in (0..).zip(cases) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (model, point) = random_problem(&shapes, 0, seed);
        let a = (0..count).map(|_| constraint(&shapes, rng)).collect();
        let problem = Problem { a, b: Vector::zeros(count), ..model.problem };
        let image = |block: usize, a: &Block| {
            point.x.blocks[block].triple_product(a, &point.s.blocks[block])
        };
        let column =
            |a: &SparseMatrix| problem.apply(&a.to_blocks(&problem.structure).blockwise(image));
        let mut expected = Matrix::from_columns(&problem.a.iter().map(column).collect::<Vec<_>>());
        let shift = 0.01;
        expected.set_diagonal(&(expected.diagonal() * (1.0 + shift)));

        let schur = Schur::new(&problem);
        assert_eq!(schur.pattern.rows(0).is_some(), is_sparse, "case {seed}");
        let factorise = |shift, spare| schur.factorise([&point.x, &point.s], &image, shift, spare);
        let spare = factorise(1.0, Spare::default()).unwrap().into_spare();
        let factorised = factorise(shift, spare).unwrap();
        let solution = gaussian(count, rng);
        let error = (factorised.solve(&(&expected * &solution)) - &solution).amax();
        assert!(error < 1e-9, "case {seed}: {error:e}");
        assert!((shift..=1.0).contains(&(factorised.least_pivot() * (1.0 + shift))));
    }
}

#[test]
fn sparse_constraints_cost_operations_by_their_entries_and_not_by_their_block() {
    let order = 300;
    let (model, _) = random_problem(&[BlockShape::Dense(2)], 0, 0);
    let unit = |index| SparseMatrix::from_iter([Entry::new(0, index, index, 1.0)]);
    let structure = vec![BlockShape::Dense(order)].into();
    let problem = Problem { structure, a: (0..order).map(unit).collect(), ..model.problem };
    assert!(Schur::new(&problem).assembly_flops < 20.0 * (order * order) as f64);
}
