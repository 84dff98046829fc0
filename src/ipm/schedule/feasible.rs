//! The steps of the IF-QIPM: the short ones of the paper's algorithm in Section 6.1, and long ones.

use serde::{Deserialize, Serialize};

use super::forecast::{ASSUMED_LONG_PROGRESS, LONG_STEP_BASIS, ScheduleForecast, steps_needed};
use crate::ipm::flops;
use crate::ipm::newton::{NewtonContext, StepTarget, Tolerance};
use crate::ipm::options::{Options, Steps, Technique};
use crate::ipm::path::longest_step;
use crate::linalg::BlockMatrix;
use crate::sdp::Point;

/// The paper's δ, γ and β come from the example after its convergence theorem in Section 6.1.1.
/// They set σ = 1 − δ/√n, d(X, S) ≤ γν, and ‖r − M·d‖ ≤ β‖r‖.
pub(crate) const DELTA: f64 = 0.05;
pub(crate) const GAMMA: f64 = 0.05;
pub(crate) const BETA: f64 = 0.25;

/// Long steps aim at σν, keep λ_min(XS) above this share of ν, and accept this residual.
const LONG_CENTRING: f64 = 0.3;
const LONG_FLOOR: f64 = 0.1;
const LONG_TOLERANCE: f64 = 0.05;

/// Adaptive centring takes σ = 1 − (the last step's length) + the first of these, up to the second.
const ADAPTIVE_CENTRING: (f64, f64) = (0.05, 0.5);
/// Loose acceptance allows this residual after a step of at least `GOOD_STEP`.
const LOOSE_TOLERANCE: f64 = 0.15;
const GOOD_STEP: f64 = 0.5;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::ipm) struct Feasible {
    /// Whether the iterate is in the neighbourhood, which a user's starting point may not yet be.
    is_centred: bool,
    last_step: f64,
    /// The last ΔX·ΔS over the square of the fall in ν that it aimed for, times the step's length.
    curvature: Option<BlockMatrix>,
}

impl Feasible {
    pub fn new(newton: &NewtonContext, start: &Point) -> Self {
        let is_centred = is_in_neighbourhood(newton.options.steps, start);
        Self { is_centred, last_step: 1.0 - LONG_CENTRING, curvature: None }
    }

    pub fn target(&self, newton: &NewtonContext, point: &Point) -> StepTarget {
        let options = &newton.options;
        let (centring, tolerance) = match options.steps {
            _ if !self.is_centred => (1.0, LONG_TOLERANCE),
            Steps::Short => (1.0 - short_progress(newton.formulation.structure.order()), BETA),
            Steps::Long => (self.long_centring(options), long_tolerance(options, self.last_step)),
        };
        let (gap, tolerance) = (point.gap(), Tolerance::Relative(tolerance));
        let curvature = self.curvature.as_ref().map(|unit| unit * ((1.0 - centring) * gap).powi(2));
        let floor = (self.is_centred && options.steps == Steps::Long).then_some(LONG_FLOOR);
        StepTarget { centring, gap, tolerance, curvature, floor }
    }

    /// Asks for a centring step if `point` is outside the neighbourhood of the short steps.
    pub fn aim_at_path(&mut self, point: &Point) -> bool {
        self.is_centred = is_in_neighbourhood(Steps::Short, point);
        !self.is_centred
    }

    fn long_centring(&self, options: &Options) -> f64 {
        let (least, most) = ADAPTIVE_CENTRING;
        if options.uses(Technique::AdaptiveCentring) {
            (1.0 - self.last_step + least).min(most)
        } else {
            LONG_CENTRING
        }
    }

    pub fn advance(&mut self, newton: &NewtonContext, point: &mut Point, direction: &Point) -> f64 {
        let fall = (1.0 - self.long_centring(&newton.options)) * point.gap();
        let keeps = |floor: f64, step: f64| {
            let work = 2.0 * flops::CHOLESKY + flops::CONGRUENCE;
            newton.flops.add_blockwise(work, &newton.formulation.structure);
            point.moved(step, direction).is_above(floor)
        };
        self.last_step = match newton.options.steps {
            _ if !self.is_centred => {
                // Half way to where the point is as far off the path as now, it is nearer.
                let floor = longest_step(1.0, |floor| point.is_above(floor));
                longest_step(2.0, |step| keeps(floor, step)) / 2.0
            }
            Steps::Short => f64::from(point.moved(1.0, direction).is_above(0.0)),
            Steps::Long => longest_step(1.0, |step| keeps(LONG_FLOOR, step)),
        };
        let is_long = self.is_centred && newton.options.steps == Steps::Long;
        let is_lagged = is_long && newton.options.uses(Technique::LaggedCorrector);
        self.curvature = (is_lagged && self.last_step > 0.0).then(|| {
            newton.flops.add_blockwise(3.0 * flops::PRODUCT, &newton.formulation.structure);
            &(&direction.x * &direction.s) * (self.last_step / fall.powi(2))
        });
        if self.last_step > 0.0 {
            *point = point.moved(self.last_step, direction);
        }
        self.is_centred = self.is_centred || is_in_neighbourhood(newton.options.steps, point);
        self.last_step
    }
}

fn short_progress(order: usize) -> f64 {
    DELTA / (order as f64).sqrt()
}

fn long_tolerance(options: &Options, last_step: f64) -> f64 {
    let is_loose = options.uses(Technique::LooseAcceptance) && last_step >= GOOD_STEP;
    if is_loose { LOOSE_TOLERANCE } else { LONG_TOLERANCE }
}

fn is_in_neighbourhood(steps: Steps, point: &Point) -> bool {
    match steps {
        Steps::Short => point.distance_to_path() <= GAMMA,
        Steps::Long => point.is_above(LONG_FLOOR),
    }
}

pub(super) fn forecast(options: &Options, order: usize, eps: f64) -> ScheduleForecast {
    let (progress, tolerance, basis) = match options.steps {
        Steps::Short => {
            (short_progress(order), BETA, "each short step cuts the gap by the factor 1 − δ/√n")
        }
        Steps::Long => (ASSUMED_LONG_PROGRESS, long_tolerance(options, GOOD_STEP), LONG_STEP_BASIS),
    };
    ScheduleForecast { iterations: steps_needed(progress, eps), tolerance, basis }
}
