//! The algebra against dense linear algebra, on circuits that are simulated.

mod compiling;
mod formulas;
mod random;

use nalgebra::dmatrix;
use num_complex::{Complex64, c64};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::design::Design;
use super::{BlockEncoding, Construction, Leaf};
use crate::choice::Choice;
use crate::circuit::{Detail, Target, Uncompute, lower};
use crate::cost::Cost;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Options;
use crate::linalg::{ComplexMatrix, PauliSum};
use crate::qsp::Function;
use crate::routines::encoding::check::generator;
use crate::routines::qram::{Angles, QramModel};
use crate::sim::Simulator;

const ROUNDING: f64 = 1e-10;

fn options(qram: QramModel) -> Options {
    let (angles, uncompute) = (Some(Angles::Rotations), Some(Uncompute::Unitary));
    Algorithm { qram: Some(qram), angles, uncompute, ..Algorithm::default() }.options()
}

fn design(encoding: &BlockEncoding, qram: QramModel, eps: f64) -> Design {
    Design::new(encoding, &options(qram), eps, &|| Ok(())).unwrap()
}

/// Entries of either sign, a fifth of them zero, but not the first.
fn random_matrix(
    [rows, columns]: [usize; 2],
    is_complex: bool,
    rng: &mut ChaCha8Rng,
) -> ComplexMatrix {
    let entry = |i, j| {
        let [real, imaginary] = [(); 2].map(|()| rng.random_range(-1.0..1.0));
        c64(real, imaginary * f64::from(is_complex)) * f64::from(i + j == 0 || rng.random_bool(0.8))
    };
    ComplexMatrix::from_fn(rows, columns, entry)
}

fn spectral_norm(matrix: &ComplexMatrix) -> f64 {
    matrix.singular_values().max()
}

/// Asserts that the circuit holds `expected` to within its contract, that no column leaks into the
/// padding, and that the contract is within `eps`. It returns the cost of the circuit.
fn assert_keeps_contract(
    encoding: &BlockEncoding,
    expected: &ComplexMatrix,
    qram: QramModel,
    eps: f64,
) -> Cost {
    let (design, options) = (design(encoding, qram, eps), options(qram));
    let circuit = design.circuit(options.qram, Detail::Values).unwrap();
    let (norm, rounding) = (spectral_norm(expected), ROUNDING * circuit.alpha);
    assert!(spectral_norm(&(design.matrix().unwrap() - expected)) <= 1e-9 * norm, "{encoding}");
    assert!(
        circuit.error() <= (eps * norm.min(1.0)).max(rounding),
        "{encoding}: {:e}",
        circuit.error()
    );

    let ([outputs, inputs], mut simulator) = (design.positions(), Simulator::default());
    let mut miss = ComplexMatrix::zeros(1 << circuit.output_bits, inputs.len());
    for (j, &input) in inputs.iter().enumerate() {
        let state = simulator.run(&circuit.routine, input, &mut generator(0)).unwrap().state;
        (0..miss.nrows()).for_each(|i| miss[(i, j)] = state.amplitude(i as u128) * circuit.alpha);
        outputs.iter().enumerate().for_each(|(i, &at)| miss[(at as usize, j)] -= expected[(i, j)]);
    }
    let miss = spectral_norm(&miss);
    assert!(
        miss <= circuit.error() + rounding,
        "{encoding} errs by {miss:e} > {:e}",
        circuit.error()
    );

    let target = Target::native(options.uncompute, design.synthesis_error());
    let (cost, by_shape) = (Cost::of(&circuit.routine, target), design.cost(&options));
    let figures = |cost: &Cost| [&cost.t_total, &cost.qram_queries, &cost.qubits].map(Clone::clone);
    assert_eq!(figures(&cost), figures(&by_shape), "{encoding}");
    assert!(!by_shape.exact || by_shape.gate_counts == cost.gate_counts, "{encoding}");
    cost
}

#[test]
fn every_construction_holds_real_and_complex_matrices_of_any_shape() {
    let rng = &mut generator(0);
    for (&construction, is_complex) in
        Construction::ALL.iter().flat_map(|it| [(it, false), (it, true)])
    {
        for size in [[1, 1], [2, 2], [3, 2], [2, 5], [5, 5]] {
            if construction == Construction::PreRotated && size[0] * size[1] > 4 {
                continue;
            }
            let matrix = random_matrix(size, is_complex, rng);
            let encoding = BlockEncoding::of(Leaf::from(matrix.clone()).by(construction)).unwrap();
            assert_keeps_contract(&encoding, &matrix, QramModel::Multiplexor, 1e-6);
            // The words are short, so that their rounding shows if a contract forgets it.
            assert_keeps_contract(&encoding, &matrix, QramModel::Unary, 0.1);
        }
    }
}

#[test]
fn svd_has_the_norm_as_its_alpha_however_degenerate_the_matrix_is() {
    let rng = &mut generator(1);
    for is_complex in [false, true] {
        let unitary = random_matrix([8, 8], is_complex, rng).qr().q();
        let rank_one =
            random_matrix([7, 1], is_complex, rng) * random_matrix([1, 8], is_complex, rng);
        let cycle = ComplexMatrix::from_fn(8, 8, |i, j| f64::from((i + 3) % 8 == j).into());
        let graded = ComplexMatrix::from_fn(8, 8, |i, j| unitary[(i, j)] * 1e-4f64.powi(j as i32));
        let phased = &cycle * if is_complex { c64(0.0, 1e50) } else { c64(-1e-50, 0.0) };
        for matrix in [unitary, rank_one, cycle, graded, phased] {
            let encoding =
                BlockEncoding::of(Leaf::from(matrix.clone()).by(Construction::Svd)).unwrap();
            assert_keeps_contract(&encoding, &matrix, QramModel::Multiplexor, 1e-6);
            let alpha = design(&encoding, QramModel::Multiplexor, 1e-6).alpha();
            assert!((alpha / spectral_norm(&matrix) - 1.0).abs() < 1e-12);
        }
    }
}

#[test]
fn sampled_weights_keep_the_contract_alone_and_under_a_control_and_need_no_rotation() {
    let sum = PauliSum::new([("XY", 0.7), ("ZI", -0.2), ("YY", 0.05), ("IX", 0.4), ("ZZ", -0.9)])
        .unwrap();
    let (matrix, encoding) = (sum.to_dense(), BlockEncoding::of(sum).unwrap());
    let cost = assert_keeps_contract(&encoding, &matrix, QramModel::Unary, 0.1);
    assert!(cost.rotations.is_zero() && cost.qram_queries == 2u32.into());
    let shifted = encoding.plus(&BlockEncoding::identity(4).unwrap()).unwrap();
    assert_keeps_contract(
        &shifted,
        &(&matrix + ComplexMatrix::identity(4, 4)),
        QramModel::SelectSwap,
        0.1,
    );

    // With measurements in it, the lowered circuit still has the same block.
    let design = design(&encoding, QramModel::Unary, 0.5);
    let circuit = design.circuit(options(QramModel::Unary).qram, Detail::Values).unwrap();
    let lowered = lower(&circuit.routine, Target::native(Uncompute::Measured, 0.1));
    let [written, lowered] = [circuit.routine, lowered]
        .map(|routine| Simulator::default().run(&routine, 1, &mut generator(2)).unwrap().state);
    assert!((0..4).all(|row| (written.amplitude(row) - lowered.amplitude(row)).norm() < 1e-12));
}

#[test]
fn a_function_acts_on_eigenvalues_without_rescaling_whatever_its_parity() {
    let basis = random_matrix([3, 3], true, &mut generator(3)).qr().q();
    let of = |f: &dyn Fn(f64) -> Complex64| {
        &basis
            * ComplexMatrix::from_diagonal(&nalgebra::dvector![-1.3, 0.4, 0.9].map(f))
            * basis.adjoint()
    };
    let real = |f: fn(f64) -> f64| of(&|x| f(x).into());
    let hermitian = BlockEncoding::of(real(|x| x)).unwrap();
    let series = |coefficients: &[f64]| Function::Chebyshev { coefficients: coefficients.into() };
    for (function, expected) in [
        (series(&[0.5]), real(|_| 0.5)),
        (series(&[0.5, 2.0]), real(|x| 0.5 + 2.0 * x)),
        (series(&[0.0, 0.0, 1.0]), real(|x| 2.0 * x * x - 1.0)),
        (series(&[0.0, 3.0, 1.0, 1.0]), real(|x| 4.0 * x.powi(3) + 2.0 * x * x - 1.0)),
        (Function::Sign { gap: None }, real(f64::signum)),
        (Function::Step { centre: 0.6, gap: Some(0.15) }, real(|x| f64::from(x > 0.6))),
        (Function::Exp { rate: -1.5 }, real(|x| (-1.5 * x).exp())),
        (Function::Cos { time: 3.0 }, real(|x| (3.0 * x).cos())),
        (Function::Sin { time: -3.0 }, real(|x| -(3.0 * x).sin())),
        (
            Function::Gaussian { centre: 0.4, width: 0.5 },
            real(|x| (-2.0 * (x - 0.4).powi(2)).exp()),
        ),
        (Function::Evolution { time: 2.0 }, of(&|x| Complex64::cis(-2.0 * x))),
        (Function::Evolution { time: -0.001 }, of(&|x| Complex64::cis(0.001 * x))),
    ] {
        let encoding = hermitian.function(function).unwrap();
        for eps in [1e-2, 1e-8] {
            assert_keeps_contract(&encoding, &expected, QramModel::Multiplexor, eps);
        }
    }
}

#[test]
fn an_evolution_has_alpha_near_one_and_about_one_call_for_each_unit_of_time() {
    let sum = PauliSum::new([("XX", 0.5), ("ZI", 0.3), ("IY", -0.2)]).unwrap();
    let evolution = BlockEncoding::of(sum).unwrap().evolution(1000.0).unwrap();
    let design = design(&evolution, QramModel::Multiplexor, 1e-6);
    let calls = design.cost(&options(QramModel::Multiplexor)).block_encoding_calls.to_f64();
    assert!(design.alpha() < 1.02 && (1000.0..1080.0).contains(&calls), "{calls}");
}

#[test]
fn a_controlled_permutation_keeps_the_contract_and_costs_what_its_shape_does() {
    let rng = &mut generator(6);
    let [left, right, other] =
        [[3, 2], [5, 1], [15, 2]].map(|size| random_matrix(size, false, rng));
    let expected = left.kronecker(&right) + &other;
    let [left, right, other] =
        [(left, Construction::Sparse), (right, Construction::Svd), (other, Construction::Svd)].map(
            |(matrix, construction)| {
                BlockEncoding::of(Leaf::from(matrix).by(construction)).unwrap()
            },
        );
    let sum = left.kronecker(&right).unwrap().plus(&other).unwrap();
    let queries =
        design(&sum, QramModel::Oracle, 0.1).cost(&options(QramModel::Oracle)).qram_queries;
    for qram in [QramModel::Multiplexor, QramModel::Unary, QramModel::SelectSwap] {
        assert_eq!(assert_keeps_contract(&sum, &expected, qram, 0.1).qram_queries, queries);
    }
}

#[test]
fn a_pseudo_inverse_leaves_the_kernel_alone() {
    let matrix = dmatrix![1.0, 2.0, 0.0; 2.0, 4.0, 0.0].map(|entry| c64(entry, -entry));
    let expected = matrix.adjoint().unscale(matrix.norm_squared());
    let encoding = BlockEncoding::of(matrix).unwrap();
    assert_keeps_contract(
        &encoding.pseudo_inverse().unwrap(),
        &expected,
        QramModel::Multiplexor,
        1e-5,
    );
    assert!(encoding.inverse().unwrap_err().to_string().contains("must be square"));
}
