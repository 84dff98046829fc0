use std::f64::consts::FRAC_1_SQRT_2;

use rand::RngExt;

use super::power::Power;
use super::*;
use crate::circuit::{Detail, Target, Uncompute, lower};
use crate::cost::{Cost, Count};
use crate::linalg::{
    BlockShape, BlockStructure, Matrix, svec_positions, sym_kron, symmetric_eigen,
};
use crate::qsp::KappaEff;
use crate::routines::Space;
use crate::routines::encoding::check::{assert_encodes, generator, random_matrix, simulated};
use crate::routines::formula::{Compilation, Formula, Stored};
use crate::routines::qram::{Angles, Qram, QramModel};

const SHAPES: [(usize, usize); 5] = [(1, 1), (2, 2), (3, 3), (2, 5), (6, 3)];
/// The allowed error is coarse, so that the rounding of angles shows if a contract forgets it.
const ERROR: f64 = 1e-2;

/// A model that is exact, and one that rounds its angles.
fn qrams() -> [Qram; 2] {
    [
        Qram::new(QramModel::Multiplexor),
        Qram { angles: Angles::Rotations, ..Qram::new(QramModel::Unary) },
    ]
}

/// Matrices of each shape that are not zero, but have a zero row if they have several.
fn samples() -> impl Iterator<Item = Matrix> {
    let sample = |((rows, columns), seed)| {
        let mut matrix = random_matrix(rows, columns, &mut generator(seed));
        matrix.row_mut(rows / 2).fill(if rows > 2 { 0.0 } else { -0.4 });
        matrix
    };
    SHAPES.into_iter().zip(0..).map(sample)
}

fn assert_holds(encoding: &BlockEncoding, matrix: &Matrix) {
    assert_encodes(encoding, matrix, &Space::Plain(matrix.nrows()), &Space::Plain(matrix.ncols()));
}

/// Returns what `encode` makes of the matrix once it is padded.
fn padded<T>(matrix: &Matrix, encode: impl FnOnce(Padded<f64>) -> T) -> T {
    let [row_bits, column_bits] = [matrix.nrows(), matrix.ncols()].map(|n| Space::Plain(n).bits());
    let values = matrix.clone().resize(1 << row_bits, 1 << column_bits, 0.0);
    encode(Padded { row_bits, column_bits, values: Some(&values) })
}

fn sparse(matrix: &Matrix, qram: Qram) -> BlockEncoding {
    padded(matrix, |it| sparse::encode(it, sparse::Sparsity::of(matrix), qram, ERROR))
}

fn frobenius(matrix: &Matrix, qram: Qram, error: f64) -> BlockEncoding {
    let (rows, columns) = (Space::Plain(matrix.nrows()), Space::Plain(matrix.ncols()));
    let formula = Formula::from(Stored::new("matrix", rows, columns, matrix.clone()));
    formula.encode(Compilation::plain(qram), error).unwrap()
}

#[test]
fn the_mu_encoding_keeps_its_contract_at_every_q() {
    for (matrix, qram) in samples().flat_map(|matrix| qrams().map(|qram| (matrix.clone(), qram))) {
        for q in [0.0, 0.7, 2.0] {
            assert_holds(&padded(&matrix, |it| mu::encode(it, q, qram, ERROR)), &matrix);
        }
    }
}

#[test]
fn mu_is_the_papers_formula_and_beats_frobenius_on_a_stochastic_matrix() {
    let matrix = Matrix::from_row_slice(2, 3, &[1.0, -2.0, 0.0, 0.0, 3.0, 4.0]);
    // The largest sums of magnitudes are 7 in a row and 5 in a column; of squares, 25 and 16.
    for (q, squared) in [(1.0, 7.0 * 5.0), (2.0, 25.0 * 2.0), (0.0, 2.0 * 16.0)] {
        assert!((mu::alpha(&matrix, q).powi(2) - squared).abs() < 1e-12);
    }
    let walk = Matrix::from_fn(8, 8, |i, j| [0.8, 0.2, 0.0][((i + 8 - j) % 8).min(2)]);
    assert_eq!(mu::best_q(&walk), 1.0);
    assert!((mu::alpha(&walk, 1.0) - 1.0).abs() < 1e-12 && walk.norm() > 2.3);
}

#[test]
fn sparse_access_keeps_its_contract() {
    let band = Matrix::from_fn(7, 7, |i, j| [2.0, -1.0, 0.0][i.abs_diff(j).min(2)]);
    for qram in qrams() {
        for matrix in samples().chain([Matrix::identity(3, 3), band.clone()]) {
            assert_holds(&sparse(&matrix, qram), &matrix);
        }
        let encoding = sparse(&band, qram);
        assert_eq!((encoding.alpha, encoding.ancillas()), (6.0, 3));
    }
}

#[test]
fn a_combination_keeps_its_contract_with_signs_zeros_and_unequal_alphas() {
    let mut rng = generator(3);
    for (count, qram) in [1, 2, 3, 5].into_iter().flat_map(|count| qrams().map(|q| (count, q))) {
        let matrices: Vec<_> =
            (1..=count).map(|size| random_matrix(3, 2, &mut rng) * f64::from(size)).collect();
        let weights = &[-1.5, 0.25, 0.0, rng.random(), -2.0][..matrices.len()];
        let terms: Vec<_> = matrices.iter().map(|matrix| frobenius(matrix, qram, ERROR)).collect();
        let sum = matrices.iter().zip(weights).map(|(matrix, &weight)| matrix * weight).sum();
        assert_holds(&combination::encode(&terms, weights, qram, Detail::Values, ERROR), &sum);
    }
}

#[test]
fn v_by_sparse_access_is_the_papers_matrix() {
    let v = sparse_sym_kron::v(2);
    let rows: Vec<_> = svec_positions(4).collect();
    let expected = Matrix::from_fn(rows.len(), 16, |row, column| match rows[row] {
        (i, j) if ![4 * i + j, 4 * j + i].contains(&column) => 0.0,
        (i, j) if i == j => 1.0,
        _ => FRAC_1_SQRT_2,
    });
    let outputs: Vec<_> = rows.iter().map(|(i, j)| 4 * i + j).collect();
    let block = simulated(&v, &outputs, &(0..16).collect::<Vec<_>>());
    assert!((block * v.alpha - expected).norm() < 1e-12);
}

#[test]
fn the_papers_symmetric_kronecker_product_keeps_its_contract_at_twice_our_alpha() {
    for (order, qram) in [2, 3].into_iter().flat_map(|order| qrams().map(|qram| (order, qram))) {
        let [g, k] = [1, 2].map(|seed| random_matrix(order, order, &mut generator(seed)));
        let [left, right] = [&g, &k].map(|matrix| frobenius(matrix, qram, ERROR));
        let encoding = sparse_sym_kron::encode(&left, &right, qram, Detail::Values, ERROR);
        let space = Space::Svec(BlockStructure::new(vec![BlockShape::Dense(order)]));
        assert_encodes(&encoding, &sym_kron(&g, &k), &space, &space);
        assert!((encoding.alpha / (g.norm() * k.norm()) - 2.0).abs() < 1e-12);
    }
}

#[test]
fn powers_of_either_sign_keep_their_contracts() {
    let root = random_matrix(3, 3, &mut generator(5));
    let matrix = &root * root.transpose() + Matrix::identity(3, 3);
    let (values, vectors) = symmetric_eigen(&matrix);
    let encoding = frobenius(&matrix, qrams()[0], 0.0);
    for exponent in [-2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 1.5, 2.0] {
        let power = Power::new(exponent, KappaEff::given(encoding.alpha / values.min()), 1e-5);
        let powered = power.of(&encoding, Detail::Values).unwrap();
        let scales = Matrix::from_diagonal(&values.map(|value| value.powf(exponent)));
        assert_holds(&powered, &(&vectors * scales * vectors.transpose()));
        assert!(powered.block_error <= 1e-5, "{exponent}");
        assert!((powered.alpha / power.alpha(encoding.alpha) - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_pre_rotated_encoding_keeps_its_contract_and_its_counts_by_shape() {
    let target = Target::native(Uncompute::Measured, 1e-3);
    for (rows, columns) in [(1, 1), (2, 2), (3, 2), (2, 4)] {
        let matrix = random_matrix(rows, columns, &mut generator(1));
        let encoding = padded(&matrix, pre_rotated::encode);
        assert_holds(&encoding, &matrix);
        assert_holds(&encoding.adjoint(), &matrix.transpose());
        let routine = lower(&encoding.routine, target);
        assert_holds(&BlockEncoding { routine, ..encoding }, &matrix);

        let shape = padded(&matrix, |it| pre_rotated::encode(Padded { values: None, ..it }));
        let [values, shape] = [encoding, shape].map(|built| Cost::of(&built.routine, target));
        assert_eq!((values.gate_counts, values.qubits), (shape.gate_counts, shape.qubits));
        assert!(values.t_depth <= shape.t_depth && shape.rotation_depth == Count::from(3u32));
        let usual = Cost::of(&frobenius(&matrix, qrams()[0], 0.0).routine, target);
        assert_eq!(values.qram_queries, usual.qram_queries);
    }
}

#[test]
fn the_pre_rotated_encoding_leaves_its_scratch_clean_whatever_its_ancillas_hold() {
    let matrix = random_matrix(2, 2, &mut generator(2));
    let routine = padded(&matrix, pre_rotated::encode).routine;
    let lowered = lower(&routine, Target::native(Uncompute::Measured, 1e-3));
    let [written, lowered] =
        [routine, lowered].map(|form| crate::circuit::reference::unitary(&form));
    assert!((written - lowered).norm() < 1e-10);
}
