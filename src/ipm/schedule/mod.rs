//! What each step aims for, and how far it goes.

mod feasible;
mod forecast;
mod infeasible;
mod predictor_corrector;

use serde::{Deserialize, Serialize};

use super::backend::{Backend, NewtonSolution, Work};
use super::backend_name::BackendName;
use super::error::BackendError;
use super::newton::{Measurements, NewtonContext, StepTarget};
use super::options::{Method, Options, Technique};
use crate::sdp::Point;
use feasible::Feasible;
pub(crate) use feasible::{BETA, DELTA, GAMMA};
pub(crate) use forecast::ScheduleForecast;
use infeasible::Infeasible;
use predictor_corrector::PredictorCorrector;

/// A rule for the steps, and what it remembers of earlier ones.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Schedule {
    Feasible(Feasible),
    Infeasible(Infeasible),
    PredictorCorrector(PredictorCorrector),
}

/// What one iteration did.
pub(super) struct Step {
    /// The centring parameter σ.
    pub centring: f64,
    /// The share of the direction that was taken, which is 0 if no step was allowed.
    pub length: f64,
    /// The last three are those of the [`NewtonSolution`].
    pub matrix: Option<Measurements>,
    pub work: Work,
    pub abandonment: Option<BackendError>,
}

impl Schedule {
    /// The schedule and its first iterate. Only a feasible method takes a given `start`.
    pub fn new(newton: &NewtonContext, start: Option<Point>, eps: f64) -> (Self, Point) {
        match newton.options.method {
            _ if newton.options.uses(Technique::PredictorCorrector) => {
                let (rule, point) = PredictorCorrector::new(&newton.formulation, eps);
                (Self::PredictorCorrector(rule), point)
            }
            Method::Feasible => {
                let point = start.unwrap_or_else(|| newton.formulation.multiple_of_identity(1.0));
                (Self::Feasible(Feasible::new(newton, &point)), point)
            }
            Method::Infeasible => {
                let schedule = Infeasible::new(newton, eps);
                let point = schedule.start(newton);
                (Self::Infeasible(schedule), point)
            }
        }
    }

    /// Moves `point`, the iterate of this `iteration`, along a direction that `backend` finds.
    pub fn step(
        &mut self,
        newton: &NewtonContext,
        iteration: usize,
        point: &mut Point,
        backend: &mut dyn Backend,
    ) -> Result<Step, BackendError> {
        let mut along = |target: StepTarget, point: &mut Point, advance: &mut Advance| {
            let NewtonSolution { direction, matrix, work, abandonment } =
                backend.prepare(&newton.equations(iteration, point)?)?(&target)?;
            let length = if abandonment.is_some() { 0.0 } else { advance(point, &direction) };
            Ok(Step { centring: target.centring, length, matrix, work, abandonment })
        };
        match self {
            Self::Feasible(rule) => {
                along(rule.target(newton, point), point, &mut |at, by| rule.advance(newton, at, by))
            }
            Self::Infeasible(rule) => {
                along(rule.target(), point, &mut |at, by| rule.advance(newton, at, by))
            }
            // Only `exact` is given these steps, and they solve their own equations.
            Self::PredictorCorrector(rule) => {
                let (centring, length) = rule.step(&newton.formulation, point, &newton.flops)?;
                let work = Work { backend: BackendName::Exact.to_string(), ..Work::default() };
                Ok(Step { centring, length, matrix: None, work, abandonment: None })
            }
        }
    }

    /// Makes the next step one that only centres, if `point` needs it and the method has such steps.
    pub fn aim_at_path(&mut self, point: &Point) -> bool {
        match self {
            Self::Feasible(schedule) => schedule.aim_at_path(point),
            Self::Infeasible(_) => false,
            Self::PredictorCorrector(rule) => {
                rule.only_centres = point.distance_to_path() > GAMMA;
                rule.only_centres
            }
        }
    }
}

/// Moves a point along a direction, and returns the step's length.
type Advance<'a> = dyn FnMut(&mut Point, &Point) -> f64 + 'a;

impl ScheduleForecast {
    pub fn new(options: &Options, order: usize, eps: f64) -> Self {
        match options.method {
            Method::Feasible => feasible::forecast(options, order + 1, eps),
            Method::Infeasible => infeasible::forecast(options.steps, order, eps),
        }
    }
}
