//! The steps of the II-QIPM (Section 6.2 of the paper), which follows the infeasible central path
//! from ρI.
//!
//! We take η₁ = η₂ = η, so that the paper's τ and θ stay equal and the iterates bounded. The step
//! is at most 1/(η(1 + Σϑₖ)), where ϑₖ scales the infeasibility that read-out k may add. Short
//! steps use the paper's ϑₖ, whose sum is about n². Long steps use a sequence that allows a full
//! step, at the price of finer read-outs.

use serde::{Deserialize, Serialize};

use super::forecast::{ASSUMED_LONG_PROGRESS, LONG_STEP_BASIS, ScheduleForecast, steps_needed};
use crate::ipm::flops;
use crate::ipm::newton::{NewtonContext, StepTarget, Tolerance};
use crate::ipm::options::Steps;
use crate::ipm::path::longest_step;
use crate::linalg::{Matrix, SparseMatrix, dense};
use crate::sdp::{Point, Problem};

/// The paper leaves η, γ₁ and γ₂ free. These match the feasible long steps' σ and lower bound.
const ETA: f64 = 0.7;
const GAMMA_1: f64 = 0.5;
const GAMMA_2: f64 = 0.9;
/// ϑₖ ends as 1/k^1.1, as in Section 6.2 of the paper, whose sum is ζ(1.1).
const TAIL_EXPONENT: f64 = 1.1;
const TAIL_SUM: f64 = 10.585;
/// ρ grows by this factor when it proves too small, up to the largest.
const RHO_GROWTH: f64 = 100.0;
const LARGEST_RHO: f64 = 1e14;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::ipm) struct Infeasible {
    rho: f64,
    theta: f64,
    /// The number of steps since the last start.
    steps_taken: f64,
    allowances: Allowances,
    /// The paper's ϑ̂, which is σ_min(A) or 1 if that is less.
    constraint_floor: f64,
}

/// The sequence ϑₖ: `level` for `length` steps, and then `tail`/k^1.1.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
struct Allowances {
    level: f64,
    length: f64,
    tail: f64,
}

impl Allowances {
    fn new(steps: Steps, order: usize, eps: f64) -> Self {
        let (n, digits) = (order as f64, -eps.ln());
        match steps {
            Steps::Short => Self {
                level: (n.ln() * digits).recip().min(1.0),
                length: (n.ln() * n * n * digits.floor()).floor(),
                tail: 1.0,
            },
            Steps::Long => Self { level: 0.0, length: 0.0, tail: (ETA.recip() - 1.0) / TAIL_SUM },
        }
    }

    fn at(self, step: f64) -> f64 {
        let beyond = step + 1.0 - self.length;
        if beyond < 1.0 { self.level } else { self.tail / beyond.powf(TAIL_EXPONENT) }
    }

    fn longest_step(self) -> f64 {
        (ETA * (1.0 + self.level * self.length + self.tail * TAIL_SUM)).recip().min(1.0)
    }
}

impl Infeasible {
    pub fn new(newton: &NewtonContext, eps: f64) -> Self {
        let problem = &newton.formulation.problem;
        let size = problem.b.amax().max(problem.c.max_abs()).max(1.0);
        Self {
            rho: size / (1.0 - GAMMA_1),
            theta: 1.0,
            steps_taken: 0.0,
            allowances: Allowances::new(newton.options.steps, problem.structure.order(), eps),
            constraint_floor: smallest_singular_value(problem).min(1.0),
        }
    }

    pub fn start(&self, newton: &NewtonContext) -> Point {
        newton.formulation.multiple_of_identity(self.rho)
    }

    /// The tolerance is the least of the three bounds on the residuals in Section 4.1.1 of the
    /// paper.
    pub fn target(&self) -> StepTarget {
        let gap = self.theta * self.rho.powi(2);
        let allowance = self.allowances.at(self.steps_taken) * self.constraint_floor;
        let feasibility = ETA * GAMMA_1 * self.rho * self.theta * allowance;
        let complementarity = 0.5 * (1.0 - ETA) * GAMMA_2 * gap;
        let tolerance = Tolerance::Absolute(feasibility.min(complementarity));
        StepTarget { centring: 1.0 - ETA, gap, tolerance, curvature: None, floor: None }
    }

    /// Only the neighbourhood's bound on XS is tested: the cap on the step keeps the other two.
    pub fn advance(&mut self, newton: &NewtonContext, point: &mut Point, direction: &Point) -> f64 {
        let structure = &newton.formulation.structure;
        let step = longest_step(self.allowances.longest_step(), |step| {
            newton.flops.add_blockwise(3.0 * flops::CHOLESKY + flops::CONGRUENCE, structure);
            let gap = (1.0 - step * ETA) * self.theta * self.rho.powi(2);
            point
                .moved(step, direction)
                .has_products_in((1.0 - GAMMA_2) * gap..(1.0 + GAMMA_2) * gap)
        });
        if step > 0.0 {
            *point = point.moved(step, direction);
            self.theta *= 1.0 - step * ETA;
            self.steps_taken += 1.0;
        }
        // The paper assumes that ρI dominates a solution, and Zhou and Toh's Lemma 2 (in Section
        // 4.1) then bounds the traces. Past that bound the assumption is false, and we start again
        // from further out.
        let bound = (1.0 + GAMMA_2 + (1.0 + GAMMA_1).powi(2)) / (1.0 - GAMMA_1);
        let mean = (point.x.trace() + point.s.trace()) / structure.order() as f64;
        if mean > bound * self.rho && self.rho < LARGEST_RHO {
            (self.rho, self.theta, self.steps_taken) = (self.rho * RHO_GROWTH, 1.0, 0.0);
            *point = self.start(newton);
        }
        step
    }
}

fn smallest_singular_value(problem: &Problem) -> f64 {
    let gram_column = |a: &SparseMatrix| problem.apply(&a.to_blocks(&problem.structure));
    let gram = Matrix::from_columns(&problem.a.iter().map(gram_column).collect::<Vec<_>>());
    dense::symmetric_eigenvalues(&gram).min().max(0.0).sqrt()
}

pub(super) fn forecast(steps: Steps, order: usize, eps: f64) -> ScheduleForecast {
    let allowances = Allowances::new(steps, order, eps);
    let (progress, basis) = match steps {
        Steps::Short => (
            ETA * allowances.longest_step(),
            "each step is as long as the paper's II-QIPM allows, about 1/n²",
        ),
        Steps::Long => (ASSUMED_LONG_PROGRESS, LONG_STEP_BASIS),
    };
    let iterations = steps_needed(progress, eps);
    // This is the tolerance half way through a solve with ρ = 1 and σ_min(A) = 1, where the right
    // side is about ηθ√n.
    let tolerance = GAMMA_1 * allowances.at((iterations / 2.0).floor()) / (order as f64).sqrt();
    ScheduleForecast { iterations, tolerance, basis }
}
