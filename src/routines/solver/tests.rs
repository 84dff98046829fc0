use super::*;
use crate::circuit::{Target, Uncompute};
use crate::cost::Cost;
use crate::linalg::{BlockShape, BlockStructure, Matrix};
use crate::qsp::KappaEff;
use crate::routines::encoding::check::{generator, random_matrix, simulated};
use crate::routines::formula::Stored;
use crate::routines::qram::{Qram, QramModel};

const PROCEDURES: [Procedure; 3] =
    [Procedure::Inversion, Procedure::KernelProjection, Procedure::KernelReflection];

/// A non-symmetric system whose rows and columns have different layouts.
struct System {
    formula: Formula,
    block: Matrix,
    rhs: Vector,
    solution: Vector,
}

impl System {
    fn new(seed: u64) -> Self {
        let rng = &mut generator(seed);
        let matrix = random_matrix(4, 4, rng) + Matrix::identity(4, 4) * 2.5;
        let structure = BlockStructure::new([BlockShape::Dense(2), BlockShape::Dense(1)]);
        let formula =
            Stored::new("m", Space::Svec(structure), Space::Plain(4), matrix.clone()).into();
        let (block, rhs) = (matrix.normalize(), random_matrix(4, 1, rng).column(0).normalize());
        Self { solution: block.clone().lu().solve(&rhs).unwrap(), formula, block, rhs }
    }

    fn circuit(&self, procedure: Procedure, norm_factor: f64) -> SolverCircuit {
        let kappa_eff = KappaEff::given(1.5 / self.block.singular_values().min());
        let norm = self.solution.norm() * norm_factor;
        SolverCircuit { procedure, kappa_eff, norm, polynomial_error: 1e-6, angle_error: 1e-9 }
    }

    fn simulate(&self, circuit: &SolverCircuit) -> Vector {
        let how = Compilation::plain(Qram::new(QramModel::Multiplexor));
        let state = circuit.build(&self.formula, Some(&self.rhs), how).unwrap();
        simulated(&state, &circuit.positions(&self.formula.columns()), &[0]).column(0).into()
    }
}

#[test]
fn the_gates_give_the_state_that_dense_algebra_predicts() {
    for (seed, procedure) in (0..6).zip(PROCEDURES.into_iter().cycle()) {
        let system = System::new(seed);
        let circuit = system.circuit(procedure, 0.8);
        let predicted = circuit.flagged_vector(&system.block, &system.rhs);
        assert!((system.simulate(&circuit) - &predicted).norm() < 1e-9, "{circuit:?}");
        let by_products = circuit.flagged_vector_by_products(&system.rhs, |vector, transposed| {
            if transposed { system.block.tr_mul(vector) } else { &system.block * vector }
        });
        assert!((by_products - predicted).norm() < 1e-9, "{circuit:?}");
    }
}

#[test]
fn the_flagged_vector_carries_the_solution_with_its_sign_and_norm() {
    let system = System::new(7);
    for procedure in [Procedure::Inversion, Procedure::KernelReflection] {
        for norm_factor in [0.8, 2.0] {
            let circuit = system.circuit(procedure, norm_factor);
            let error = circuit.solution(&system.simulate(&circuit)) - &system.solution;
            assert!(error.norm() < 1e-5 * system.solution.norm(), "{circuit:?}");
        }
    }
}

#[test]
fn a_partial_reflection_gives_the_part_of_the_solution_that_it_reaches() {
    let block = Matrix::from_diagonal(&Vector::from_vec(vec![0.5, 1e-9]));
    let rhs = Vector::from_vec(vec![1.0, 0.02]).normalize();
    let (procedure, kappa_eff) = (Procedure::KernelReflection, KappaEff::given(50.0));
    let circuit =
        SolverCircuit { procedure, kappa_eff, norm: 2.0, polynomial_error: 1e-4, angle_error: 0.1 };
    let state = circuit.flagged_vector(&block, &rhs);
    let reached = Vector::from_vec(vec![2.0, 0.0]);
    assert!((circuit.reached_solution(&state) - &reached).norm() < 1e-2);
    assert!((circuit.solution(&state) - reached).norm() > 0.1);
}

#[test]
fn the_chance_of_success_gives_the_norm() {
    let system = System::new(8);
    for procedure in [Procedure::Inversion, Procedure::KernelProjection] {
        let circuit = system.circuit(procedure, 0.8);
        let norm = circuit.norm_from_amplitude(system.simulate(&circuit).norm());
        assert!((norm / system.solution.norm() - 1.0).abs() < 1e-5, "{circuit:?}");
    }
}

#[test]
fn rounds_of_amplification_of_either_parity_keep_the_sign() {
    let system = System::new(9);
    let mut parities = Vec::new();
    for factor in [1.0, 1.5, 2.0, 2.5, 3.0] {
        let plain = system.circuit(Procedure::Inversion, 1.0);
        let circuit =
            SolverCircuit { kappa_eff: KappaEff::given(plain.kappa_eff.get() * factor), ..plain };
        parities.push(circuit.rounds() % 2);
        assert!(system.simulate(&circuit).dot(&system.solution) > 0.3 * system.solution.norm());
    }
    assert!(parities.contains(&0) && parities.contains(&1));
}

#[test]
fn the_kernel_solver_keeps_its_precision_with_calls_linear_in_kappa() {
    let qram = Qram::new(QramModel::Multiplexor);
    let calls_per_kappa = [10.0, 100.0, 1000.0].map(|ratio: f64| {
        // ‖x‖ is about √κ, where amplitude amplification would need κ^1.5 calls.
        let block = Matrix::from_diagonal(&Vector::from_vec(vec![1.0, 1.01 / ratio])).normalize();
        let rhs = Vector::from_vec(vec![1.0, ratio.sqrt().recip()]).normalize();
        let solution = block.clone().lu().solve(&rhs).unwrap();
        let formula = Stored::new("m", Space::Plain(2), Space::Plain(2), block.clone()).into();
        let system = System { formula, block, rhs, solution };
        let circuit = SolverCircuit {
            kappa_eff: KappaEff::given(ratio),
            polynomial_error: 1e-3,
            ..system.circuit(Procedure::KernelReflection, 1.0)
        };
        let error = circuit.solution(&system.simulate(&circuit)) - &system.solution;
        assert!(error.norm() < 1e-3 * system.solution.norm());

        let state =
            circuit.build(&system.formula, Some(&system.rhs), Compilation::plain(qram)).unwrap();
        let cost = Cost::of(&state.routine, Target::native(Uncompute::Unitary, 1e-3));
        cost.block_encoding_calls.to_f64() / ratio
    });
    // Dalzell's count is κ·ln(2/η) for a filter with ripple η, a quarter of the reflection's error.
    assert!(calls_per_kappa.iter().all(|calls| (8.9..9.1).contains(calls)), "{calls_per_kappa:?}");
}
