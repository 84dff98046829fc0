//! The classical work of a solve, predicted from its sizes for dense data.
//!
//! A real solve adds up its work as it goes, in [`super::flops`]. A test holds the two together.

use super::flops::{
    self, CHOLESKY, CONGRUENCE, EIGENVECTORS, LEFT_SINGULAR_VECTORS, PRODUCT, matrix_vector, qr,
    volume,
};
use super::newton::{FormKind, newton_matrix_by_shape};
use super::options::{Encoding, Options, Readout, Steps, Technique};
use crate::linalg::{BlockStructure, ComponentShape};

/// The points that a typical search for a long step tries.
const LONG_STEP_TRIALS: f64 = 5.0;
/// The products with M of a warm start, and those of a step of the power method for ‖M‖.
const PREPARATORY_PRODUCTS: f64 = 2.0;
/// The further steps that the power method takes at the first system, where it has no start.
const FIRST_POWER_STEPS: f64 = 7.0;

/// The predictor and the corrector of `exact` each take a triple product, as does the term between.
const EXACT_TRIPLE_PRODUCTS: f64 = 3.0;
/// Its iterations are the first number, and the second for each digit. `generate random` of orders 8
/// to 48 stays within two of that, from three digits to nine.
const EXACT_ITERATIONS: (f64, f64) = (7.0, 0.8);

/// The floating-point operations of the parts of a solve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Workload {
    /// The work that is done once, before the first Newton matrix.
    pub setup: f64,
    /// The work at each iteration, to write the Newton matrix and to take the step.
    pub iteration: f64,
    /// The work of a product with the Newton matrix or its transpose. A quantum back end makes one
    /// for each round, and `chebyshev` and `cg` one for each degree.
    pub product: f64,
    /// What a quantum back end adds to `setup`, to measure the norm of the first matrix.
    pub quantum_setup: f64,
    /// What a quantum back end adds to `iteration`, to compile the matrix and to start its rounds.
    pub quantum_iteration: f64,
}

impl Workload {
    /// The work of scaling m constraints, eliminating on them, and solving twice.
    pub fn of_adapted_basis(structure: &BlockStructure, m: usize) -> f64 {
        let constraints = m as f64;
        constraints * CONGRUENCE * cube(structure)
            + qr((structure.svec_len(), m))
            + 4.0 * CHOLESKY * constraints.powi(3)
    }

    /// The work of a predictor–corrector iteration of `exact`.
    pub fn of_exact_iteration(structure: &BlockStructure, m: usize) -> f64 {
        let (cube, dimension, m) = (cube(structure), structure.svec_len() as f64, m as f64);
        let schur = m * (CONGRUENCE * cube + m * (dimension + CHOLESKY * m));
        let factors = (4.0 * CHOLESKY + PRODUCT / 2.0) * cube;
        let triple_products = EXACT_TRIPLE_PRODUCTS * (CONGRUENCE * cube + 6.0 * m * dimension);
        schur + factors + triple_products + 4.0 * flops::step_length(structure)
    }

    /// The iterations that `exact` takes to reach `eps`, as measured on dense random problems.
    pub fn exact_iterations(eps: f64) -> f64 {
        (EXACT_ITERATIONS.0 - EXACT_ITERATIONS.1 * eps.log10()).round()
    }

    pub fn new(options: &Options, structure: &BlockStructure, m: usize) -> Self {
        let (cube, size) = (cube(structure), structure.svec_len());
        let (dimension, constraints) = (size as f64, m as f64);
        let rotation = (LEFT_SINGULAR_VECTORS + 5.0 * PRODUCT) * cube;
        let (form, matrix) =
            (FormKind::of(options), newton_matrix_by_shape(options, structure, m, 1.0));
        let by_factors = matrix.flops() as f64;
        let (setup, iteration, product) = match form {
            FormKind::Fixed => {
                let complement = (dimension - constraints).max(0.0) * matrix_vector((2 * size, m));
                (qr((size, m)) + complement, rotation + matrix_vector((2 * size, size)), by_factors)
            }
            FormKind::Adapted => {
                let product = 2.0 * matrix_vector((size, m));
                let basis = Self::of_adapted_basis(structure, m);
                (0.0, rotation + basis + product, product)
            }
            FormKind::Reflection => {
                let span = ComponentShape { copies: 1, vectors: m, support: size };
                // The whole-number count saturates at the largest sizes, and a double does not.
                let leading = (2.0 * dimension + CHOLESKY * constraints) * constraints.powi(2);
                let factorisation = leading.max(span.factorisation_flops() as f64);
                let projection = span.projection_flops() as f64;
                let step = (LEFT_SINGULAR_VECTORS + 2.0 * CONGRUENCE) * cube + projection;
                (factorisation + 4.0 * projection, step, by_factors)
            }
            FormKind::Full => (0.0, rotation, by_factors),
        };
        let is_reflection = form == FormKind::Reflection;
        let compilation = match options.encoding {
            Encoding::Assembled if is_reflection => dimension * product,
            Encoding::Assembled => matrix.assembly_flops() as f64,
            Encoding::Factored | Encoding::Amplified => matrix.compilation_flops() as f64,
        };
        let is_warm = options.uses(Technique::WarmStart) && options.readout == Readout::Refined;
        let power_steps = f64::from(!options.refines_in_cycles());
        let preparation = if is_reflection { PREPARATORY_PRODUCTS * product } else { 0.0 };
        Self {
            setup,
            iteration: scaling_and_step(options.steps) * cube + iteration,
            product,
            quantum_setup: FIRST_POWER_STEPS * power_steps * preparation,
            quantum_iteration: compilation + (f64::from(is_warm) + power_steps) * preparation,
        }
    }
}

/// The unit of work on all blocks, which is n³ for one matrix.
fn cube(structure: &BlockStructure) -> f64 {
    structure.shapes().iter().copied().map(volume).sum()
}

/// The work, in that unit, with which a back end scales an iterate and finds its step.
fn scaling_and_step(steps: Steps) -> f64 {
    let trials = if steps == Steps::Long { LONG_STEP_TRIALS } else { 0.0 };
    CHOLESKY + CONGRUENCE + EIGENVECTORS + 3.0 * PRODUCT + trials * (2.0 * CHOLESKY + CONGRUENCE)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ipm::algorithm::Algorithm;
    use crate::ipm::classical::{ConjugateGradients, Exact};
    use crate::ipm::options::{Method, Preset};
    use crate::ipm::quantum::bill::writing_flops;
    use crate::ipm::quantum::{Emulation, Quantum};
    use crate::ipm::samples::random_problem;
    use crate::ipm::solve::{IpmSettings, solve};
    use crate::linalg::BlockShape;

    #[test]
    fn the_prediction_is_near_what_a_solve_adds_up() {
        let paper = Options::of(Preset::Paper);
        let infeasible = Options { method: Method::Infeasible, ..paper.clone() };
        for options in [Options::of(Preset::Best), Options::of(Preset::Hybrid), paper, infeasible] {
            for (block, m) in [(BlockShape::Dense(10), 25), (BlockShape::Diagonal(60), 30)] {
                let (model, _) = random_problem(&[block], m, 0);
                let work = Workload::new(&options, &BlockStructure::new([block]), m);
                let settings = IpmSettings {
                    max_iterations: Some(4),
                    ..IpmSettings::new(options.clone(), 1e-6)
                };
                let outcome = solve(&model, &settings, &mut ConjugateGradients).unwrap();
                let degrees = outcome.iterations.iter().flat_map(|it| &it.work.degree);
                let products: f64 = degrees.map(|degree| degree.to_f64() + 1.0).sum();
                let predicted = work.setup + 4.0 * work.iteration + products * work.product;
                let ratio = outcome.classical_flops().to_f64() / predicted;
                assert!((0.7..1.4).contains(&ratio), "{block:?}, {options:?}: {ratio}");
            }
        }
    }

    #[test]
    fn the_prediction_is_near_what_a_whole_solve_on_exact_adds_up() {
        let cases = [(BlockShape::Dense(20), 100), (BlockShape::Diagonal(60), 30)];
        for ((block, m), eps) in cases.into_iter().flat_map(|it| [(it, 1e-3), (it, 1e-8)]) {
            let (model, _) = random_problem(&[block], m, 0);
            let settings = IpmSettings::new(Algorithm::default().classical_options(false), eps);
            let each = Workload::of_exact_iteration(&model.problem.structure, m);
            let counted = solve(&model, &settings, &mut Exact).unwrap().classical_flops().to_f64();
            let ratio = counted / (Workload::exact_iterations(eps) * each);
            assert!((0.7..1.4).contains(&ratio), "{block:?}, {eps}: {ratio}");
        }
    }

    #[test]
    fn the_prediction_is_near_what_a_quantum_solve_in_the_reflection_form_adds_up() {
        let best = Options::of(Preset::Best);
        let assembled = Options { encoding: Encoding::Assembled, ..best.clone() };
        let one_shot = Options { readout: Readout::OneShot, ..best.clone() };
        for options in [best, assembled, one_shot] {
            for (block, m) in [(BlockShape::Dense(10), 25), (BlockShape::Diagonal(60), 30)] {
                let (model, _) = random_problem(&[block], m, 0);
                let work = Workload::new(&options, &BlockStructure::new([block]), m);
                let settings = IpmSettings {
                    max_iterations: Some(4),
                    ..IpmSettings::new(options.clone(), 1e-6)
                };
                let mut backend = Quantum::new(Some(Emulation::Model), &options, 0);
                let outcome = solve(&model, &settings, &mut backend).unwrap();
                let rounds: u32 = outcome.iterations.iter().flat_map(|it| it.work.rounds).sum();
                let predicted = work.setup
                    + work.quantum_setup
                    + 4.0 * (work.iteration + work.quantum_iteration)
                    + f64::from(rounds) * work.product
                    + writing_flops(&outcome.cost().unwrap().qram_writes.unwrap());
                let ratio = outcome.classical_flops().to_f64() / predicted;
                assert!((0.7..1.4).contains(&ratio), "{block:?}, {options:?}: {ratio}");
            }
        }
    }
}
