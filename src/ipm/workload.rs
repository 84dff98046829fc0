//! The classical work of a solve, predicted from its sizes for dense data.
//!
//! A real solve adds up its work as it goes, in [`super::flops`]. A test holds the two together.

use super::flops::{CHOLESKY, CONGRUENCE, EIGENVECTORS, PRODUCT, matrix_vector, qr, volume};
use super::newton::{EIGENBASIS_FLOPS, FormKind, newton_matrix_by_shape};
use super::options::{Options, Steps};
use crate::linalg::{BlockShape, BlockStructure, ComponentShape};

/// The points that a typical search for a long step tries.
const LONG_STEP_TRIALS: f64 = 5.0;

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
    /// The work of a whole iteration of `exact`, which forms no Newton matrix.
    pub exact_iteration: f64,
}

impl Workload {
    /// The work of scaling m constraints, eliminating on them, and solving twice.
    pub fn of_adapted_basis(structure: &BlockStructure, m: usize) -> f64 {
        let (constraints, cube) = (m as f64, structure.shapes().iter().copied().map(volume));
        constraints * CONGRUENCE * cube.sum::<f64>()
            + qr((structure.svec_len(), m))
            + 4.0 * CHOLESKY * constraints.powi(3)
    }

    pub fn new(options: &Options, block: BlockShape, m: usize) -> Self {
        let (cube, size) = (volume(block), block.svec_len());
        let (dimension, constraints) = (size as f64, m as f64);
        let trials = if options.steps == Steps::Long { LONG_STEP_TRIALS } else { 0.0 };
        let scaling = CHOLESKY + CONGRUENCE + EIGENVECTORS + 3.0 * PRODUCT;
        let common = (scaling + trials * (2.0 * CHOLESKY + CONGRUENCE)) * cube;
        let rotation = (EIGENVECTORS + 6.0 * PRODUCT) * cube;
        let by_factors = || newton_matrix_by_shape(options, block, m, 1.0).flops() as f64;
        let (setup, iteration, product) = match FormKind::of(options) {
            FormKind::Fixed => {
                let complement = (dimension - constraints).max(0.0) * matrix_vector((2 * size, m));
                (
                    qr((size, m)) + complement,
                    rotation + matrix_vector((2 * size, size)),
                    by_factors(),
                )
            }
            FormKind::Adapted => {
                let product = 2.0 * matrix_vector((size, m));
                let basis = Self::of_adapted_basis(&BlockStructure::new([block]), m);
                (0.0, rotation + basis + product, product)
            }
            FormKind::Reflection => {
                let span = ComponentShape { copies: 1, vectors: m, support: size };
                let (setup, projection) = (span.factorisation_flops(), span.projection_flops());
                let step = (EIGENBASIS_FLOPS + 2.0 * CONGRUENCE) * cube + projection as f64;
                (setup as f64 + 4.0 * projection as f64, step, by_factors())
            }
            FormKind::Full => (0.0, rotation, by_factors()),
        };
        let schur =
            constraints * (CONGRUENCE * cube + constraints * (dimension + CHOLESKY * constraints));
        let exact_iteration = common + schur + 18.0 * CONGRUENCE * cube;
        Self { setup, iteration: common + iteration, product, exact_iteration }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ipm::classical::{ConjugateGradients, Exact};
    use crate::ipm::options::{Method, Preset};
    use crate::ipm::samples::random_problem;
    use crate::ipm::solve::{IpmSettings, solve};

    #[test]
    fn the_prediction_is_near_what_a_solve_adds_up() {
        let paper = Options::of(Preset::Paper);
        let infeasible = Options { method: Method::Infeasible, ..paper.clone() };
        for options in [Options::of(Preset::Best), paper, infeasible] {
            for (block, m) in [(BlockShape::Dense(10), 25), (BlockShape::Diagonal(60), 30)] {
                let (model, _) = random_problem(&[block], m, 0);
                let work = Workload::new(&options, block, m);
                let settings = IpmSettings {
                    max_iterations: Some(4),
                    ..IpmSettings::new(options.clone(), 1e-6)
                };
                let outcome = solve(&model, &settings, &mut ConjugateGradients).unwrap();
                let degrees = outcome.iterations.iter().flat_map(|it| &it.work.degree);
                let products: f64 = degrees.map(|degree| degree.to_f64() + 1.0).sum();
                let predicted = work.setup + 4.0 * work.iteration + products * work.product;
                let exact = solve(&model, &settings, &mut Exact).unwrap();
                for (outcome, predicted) in
                    [(outcome, predicted), (exact, 4.0 * work.exact_iteration)]
                {
                    let ratio = outcome.classical_flops().to_f64() / predicted;
                    assert!((0.7..1.4).contains(&ratio), "{block:?}, {options:?}: {ratio}");
                }
            }
        }
    }
}
