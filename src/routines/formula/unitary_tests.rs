//! Tests of the leaves that are exact unitaries, and of their mixture.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::*;
use crate::circuit::{Detail, Target, Uncompute};
use crate::cost::{Cost, cheapest};
use crate::linalg::BlockShape::{Dense, Diagonal as Diag};
use crate::linalg::{Block, BlockMatrix, BlockStructure, ComponentShape, Matrix, Subspace, Vector};
use crate::routines::encoding::check::{assert_encodes, generator, random_matrix};
use crate::routines::qram::{Angles, Qram, QramModel};
use crate::routines::unitary::reflection::Coordinates;

const MODELS: [QramModel; 5] = {
    use QramModel::*;
    [Oracle, Multiplexor, Unary, SelectSwap, BucketBrigade]
};

fn by_values(model: QramModel) -> Compilation {
    Compilation::plain(Qram { angles: Angles::Rotations, ..Qram::new(model) })
}

fn by_shape(model: QramModel) -> Compilation {
    Compilation { detail: Detail::Shape, ..by_values(model) }
}

fn cost(formula: &Formula, how: Compilation) -> Cost {
    let routine = formula.encode(how, 1e-2).unwrap().routine;
    Cost::of(&routine.controlled(), Target::native(Uncompute::Measured, 1e-3))
}

fn queries(formula: &Formula) -> u128 {
    cost(formula, by_shape(QramModel::Oracle)).qram_queries.to_u128().unwrap()
}

/// Checks the algebra, the circuit and its controlled form against `matrix`, and the counts of the
/// stored shape and of the outline against those by values.
fn assert_is(formula: &Formula, matrix: &Matrix) {
    assert!((formula.to_dense() - matrix).norm() < 1e-12);
    assert!((formula.clone().transposed().to_dense() - matrix.transpose()).norm() < 1e-12);
    let space = formula.rows();
    let exact = formula.encode(by_values(QramModel::Multiplexor), 1e-2).unwrap();
    assert_eq!((exact.alpha, exact.ancillas()), (1.0, u128::from(!formula.is_unitary())));
    assert_encodes(&exact, matrix, &space, &space);
    let sum = formula.clone() + Formula::Identity(space.clone());
    let controlled = sum.encode(by_values(QramModel::Multiplexor), 1e-2).unwrap();
    assert_encodes(&controlled, &(matrix + matrix.pow(0)), &space, &space);

    let shape: Formula = serde_json::from_str(&serde_json::to_string(formula).unwrap()).unwrap();
    assert!(shape.is_well_formed());
    assert_eq!((shape.words(), shape.flops()), (formula.words(), formula.flops()));
    for model in MODELS {
        let (shape, values) = (cost(&shape, by_shape(model)), cost(formula, by_values(model)));
        assert_eq!((shape.qubits, shape.qram_queries), (values.qubits, values.qram_queries));
        assert_eq!(shape.t_total, values.t_total, "{model:?}");
        let qram = Qram { outlines: true, ..by_shape(model).qram };
        let outline = cost(formula, Compilation { qram, ..by_shape(model) });
        assert_eq!(outline.t_total, values.t_total, "the outline under {model:?}");
    }
}

fn assert_rounds_within_its_error(formula: &Formula) {
    let rounded = formula.encode(by_values(QramModel::Unary), 0.05).unwrap();
    assert!(rounded.block_error <= 0.05 + 1e-15);
    assert_encodes(&rounded, &formula.to_dense(), &formula.rows(), &formula.rows());
}

fn orthogonal(order: usize, determinant: f64, rng: &mut ChaCha8Rng) -> Matrix {
    let mut q = random_matrix(order, order, rng).qr().q();
    let sign = q.determinant().signum() * determinant;
    q.column_mut(0).scale_mut(sign);
    q
}

fn frame(structure: &BlockStructure, determinant: f64, rng: &mut ChaCha8Rng) -> BlockMatrix {
    let block = |&shape| match shape {
        Dense(order) if order > 1 => Block::Dense(orthogonal(order, determinant, rng)),
        _ => Block::scalar(shape, 1.0),
    };
    structure.shapes().iter().map(block).collect()
}

/// Returns the reflection about random vectors with these supports, and its matrix.
fn reflection(space: &Space, supports: &[&[usize]], rng: &mut ChaCha8Rng) -> (Formula, Matrix) {
    let size = space.dimension();
    let mut columns = Matrix::zeros(size, supports.len());
    for (j, support) in supports.iter().enumerate() {
        support.iter().for_each(|&i| columns[(i, j)] = rand::RngExt::random_range(rng, -1.0..1.0));
    }
    let vectors = columns.column_iter().map(|it| it.iter().copied().enumerate().collect());
    let subspace = Arc::new(Subspace::new(size, vectors.collect()).unwrap());
    let q = columns.qr().q();
    let leaf = Reflection::new(&format!("r{}", supports.len()), space.clone(), subspace);
    (leaf.permanent().into(), Matrix::identity(size, size) - 2.0 * &q * q.transpose())
}

#[test]
fn an_orthogonal_matrix_is_encoded_in_each_construction() {
    let rng = &mut generator(1);
    for (order, determinant) in [(1, -1.0), (2, -1.0), (3, -1.0), (4, 1.0), (5, 1.0), (8, -1.0)] {
        let q = orthogonal(order, determinant, rng);
        for formula in Formula::from(Orthogonal::new("q", q.clone())).constructions() {
            assert_is(&formula, &q);
            if order == 3 {
                assert_rounds_within_its_error(&formula);
            }
        }
    }
}

#[test]
fn a_congruence_is_encoded_for_unequal_cells() {
    let rng = &mut generator(2);
    for (shapes, determinant) in [
        (vec![Dense(2), Diag(2), Dense(3)], -1.0),
        (vec![Dense(5), Dense(1)], 1.0),
        (vec![Dense(2)], -1.0),
        (vec![Diag(3), Dense(1)], 1.0),
    ] {
        let structure = BlockStructure::new(shapes);
        let q = frame(&structure, determinant, rng);
        for formula in Formula::from(Congruence::new("q", q.clone())).constructions() {
            assert_is(&formula, &q.sym_kron(&q));
        }
        let oriented = Congruence::new("q", Congruence::oriented(q)).into();
        assert_eq!(queries(&oriented), queries(&Congruence::by_shape("q", structure).into()));
    }
}

#[test]
fn a_reflection_is_encoded_in_each_construction() {
    let (rng, all) = (&mut generator(3), &[0, 1, 2, 3, 4, 5, 6, 7][..]);
    let svec = Space::Svec(BlockStructure::new([Dense(3), Diag(2)]));
    let cases: [(_, &[&[usize]]); 6] = [
        (Space::Plain(8), &[all]),
        (Space::Plain(8), &[all; 5]),
        (Space::Plain(1), &[&[0]]),
        (Space::Plain(11), &[&[9], &[0, 9, 4], &[1, 2, 3], &[2, 3, 5], &[1, 5], &[6, 7, 8, 10]]),
        (svec.clone(), &[&[0], &[3], &[5], all]),
        (svec, &[&[1, 6], &[2, 7]]),
    ];
    for (case, (space, supports)) in cases.into_iter().enumerate() {
        let (leaf, matrix) = reflection(&space, supports, rng);
        for formula in leaf.constructions() {
            assert_is(&formula, &matrix);
            if case == 3 {
                assert_rounds_within_its_error(&formula);
            }
        }
    }
}

#[test]
fn a_mixture_has_one_ancilla_and_applies_its_frame_once() {
    let (structure, rng) = (BlockStructure::new([Dense(2), Diag(2)]), &mut generator(4));
    let (space, q) = (Space::Svec(structure.clone()), frame(&structure, 1.0, rng));
    let (first, dense_first) = reflection(&space, &[&[0], &[1, 2], &[2, 4]], rng);
    let (second, dense_second) = reflection(&space, &[&[0, 1, 2, 3, 4]], rng);
    let u = Formula::from(Congruence::new("q", q.clone())) * second.clone().transposed();
    let (r, dense_u) = (first * second, q.sym_kron(&q) * &dense_second);
    let (dense_r, identity) = (dense_first * dense_second, Matrix::identity(5, 5));
    let angles = Vector::from_fn(5, |i, _| i as f64 - 1.3);
    let half =
        |of: fn(f64) -> f64| Matrix::from_diagonal(&angles.map(of)) * dense_u.transpose() / 2.0;
    let matrix = half(f64::cos) * (&identity + &dense_r) + half(f64::sin) * (identity - dense_r);
    let mixture = Formula::mixture(r.clone(), u.clone(), Some(angles));
    assert_is(&mixture, &matrix);
    assert_eq!(queries(&mixture), queries(&r) + queries(&u) + 2);
    assert_rounds_within_its_error(&mixture.with_constructions(&mut |all| all.len() - 1));
}

#[test]
fn a_permanent_reflection_is_built_once_for_each_subspace() {
    let rng = &mut generator(5);
    let [first, second] = [(); 2].map(|()| reflection(&Space::Plain(3), &[&[0, 1, 2]], rng).0);
    let build =
        |leaf: &Formula| leaf.encode(by_values(QramModel::Multiplexor), 0.1).unwrap().routine;
    let routines = [build(&first), build(&second), build(&first)];
    assert!(routines[0].id() != routines[1].id() && routines[0].id() == routines[2].id());
}

#[test]
fn the_cheapest_construction_depends_on_the_size_and_on_the_model() {
    let chosen =
        |leaf: Formula, model| queries(&cheapest(leaf, by_shape(model), Uncompute::Measured));
    let q = |order| Formula::from(Orthogonal::by_shape("q", order));
    assert_eq!(chosen(q(60), QramModel::Oracle), 2 * 63);
    assert_eq!(chosen(q(1000), QramModel::Oracle), 51 * 2 * 10);
    assert_eq!(chosen(q(1000), QramModel::SelectSwap), 2 * 1023);
    let r = |count| Formula::from(Reflection::by_shape("r", Space::Plain(64), count));
    assert_eq!(chosen(r(2), QramModel::Oracle), 2 * 4 * 6);
    assert_eq!(chosen(r(41), QramModel::Oracle), 11 * 4 * 6);
    let space = Space::Svec(BlockStructure::new([Dense(48), Diag(1)]));
    let about = |support| {
        let vector = vec![ComponentShape { copies: 1, vectors: 1, support }];
        Reflection::structured("r", space.clone(), Coordinates::Listed(0), vector).into()
    };
    assert_eq!(chosen(about(space.dimension()), QramModel::Oracle), 4 * 13);
    assert_eq!(chosen(about(48), QramModel::Oracle), 4 + 4 * 6);

    let structure = BlockStructure::new([Dense(1_000_000), Diag(2)]);
    let reflection = Reflection::by_shape("r", Space::Svec(structure.clone()), 250_000_000_000);
    let huge =
        Formula::mixture(reflection.into(), Congruence::by_shape("q", structure).into(), None);
    assert!(huge.flops() > 10u128.pow(23) && huge.words().changing > 0);
    assert!(MODELS.iter().all(|&model| chosen(huge.clone(), model) > 0));
}
