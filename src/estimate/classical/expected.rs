//! The operations that each classical method is expected to take, on dense data of given sizes.

use crate::estimate::assumptions::Quantity;
use crate::estimate::calibration::Calibration;
use crate::estimate::central_path::forecast;
use crate::estimate::schedule::tightening;
use crate::estimate::sizes::{ProblemClass, Sizes};
use crate::estimate::{Case, LogicalEstimate};
use crate::ipm::Workload;
use crate::ipm::options::{Options, Preset, Steps};

/// The operations of a whole solve.
pub(super) struct ExpectedWork {
    pub exact: f64,
    /// The set-up of the Newton matrix, which the next two leave out.
    pub setup: f64,
    pub chebyshev: f64,
    pub cg: f64,
}

impl ExpectedWork {
    /// The iterative methods solve the Newton systems that `options` write, whose κ takes the same
    /// course as on the `quantum` side. `exact` does not depend on the options.
    pub fn new(sizes: &Sizes, quantum: &LogicalEstimate, options: &Options) -> Self {
        let best = Options::of(Preset::Best);
        // A user who knows that the quantum side needs fewer knows it of the classical side too.
        let iterations = long_steps(sizes, &best).min(quantum.iterations.to_f64());
        let exact = iterations.min(Workload::exact_iterations(sizes.eps))
            * Workload::of_exact_iteration(&sizes.structure(&best), sizes.m);

        let options = Options { steps: Steps::Long, ..options.clone() };
        let work = Workload::new(&options, &sizes.structure(&options), sizes.m);
        let products = chebyshev_products(sizes, quantum, &options, iterations);
        // Conjugate gradients do at least as well, and without rounding they end within one step
        // for each unknown. The embedding adds one to those.
        let most = 2.0 * (sizes.structure(&options).svec_len() as f64 + 1.0);
        let flops = |most: f64| {
            products.iter().map(|it| work.iteration + it.min(most) * work.product).sum::<f64>()
        };
        let (chebyshev, cg) = (flops(f64::INFINITY), flops(most));
        Self { exact, setup: work.setup, chebyshev, cg }
    }
}

/// The iterations that the expected case gives a solve under these `options`.
fn long_steps(sizes: &Sizes, options: &Options) -> f64 {
    let class = ProblemClass::of(sizes.structure(options).shapes());
    let factor = Calibration::new(class, options).factor(Quantity::Iterations);
    (factor * forecast(options, sizes.rank(options), sizes.eps).iterations).round().max(1.0)
}

/// The products with M or its transpose at each iteration. Chebyshev's iteration on MᵀM takes
/// (κ/2)·ln(2/tolerance) steps of two products each.
fn chebyshev_products(
    sizes: &Sizes,
    quantum: &LogicalEstimate,
    options: &Options,
    iterations: f64,
) -> Vec<f64> {
    let growth = quantum.assumptions.iter().find(|it| it.name == Quantity::KappaGrowth);
    let growth = growth.map_or(0.0, |it| it.value);
    let tolerance = forecast(options, sizes.rank(options), sizes.eps).tolerance;
    let products = |iteration: u32| {
        let gap = sizes.eps.powf(f64::from(iteration) / iterations);
        let kappa = (sizes.kappa * (sizes.eps / gap).powf(growth)).max(1.0);
        let tolerance = tolerance * tightening(options, sizes, Case::Expected, gap);
        (kappa * (2.0 / tolerance).ln()).ceil()
    };
    (1..=iterations as u32).map(products).collect()
}
