//! What each step aims for, and how far it goes.

mod feasible;
mod forecast;
mod infeasible;

use serde::{Deserialize, Serialize};

use super::newton::{NewtonContext, StepTarget};
use super::options::{Method, Options};
use crate::sdp::Point;
use feasible::Feasible;
pub(crate) use feasible::{BETA, DELTA, GAMMA};
pub(crate) use forecast::ScheduleForecast;
use infeasible::Infeasible;

/// A rule for the steps, and what it remembers of earlier ones.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Schedule {
    Feasible(Feasible),
    Infeasible(Infeasible),
}

impl Schedule {
    /// The schedule and its first iterate. Only a feasible method takes a given `start`.
    pub fn new(newton: &NewtonContext, start: Option<Point>, eps: f64) -> (Self, Point) {
        match newton.options.method {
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

    pub fn target(&self, newton: &NewtonContext, point: &Point) -> StepTarget {
        match self {
            Self::Feasible(schedule) => schedule.target(newton, point),
            Self::Infeasible(schedule) => schedule.target(),
        }
    }

    /// Makes the next step one that only centres, if `point` needs it and the method has such steps.
    pub fn aim_at_path(&mut self, point: &Point) -> bool {
        match self {
            Self::Feasible(schedule) => schedule.aim_at_path(point),
            Self::Infeasible(_) => false,
        }
    }

    /// Moves `point` along `direction`, and returns the step's length: 0 if no step is allowed.
    pub fn advance(&mut self, newton: &NewtonContext, point: &mut Point, direction: &Point) -> f64 {
        match self {
            Self::Feasible(schedule) => schedule.advance(newton, point, direction),
            Self::Infeasible(schedule) => schedule.advance(newton, point, direction),
        }
    }
}

impl ScheduleForecast {
    pub fn new(options: &Options, order: usize, eps: f64) -> Self {
        match options.method {
            Method::Feasible => feasible::forecast(options, order + 1, eps),
            Method::Infeasible => infeasible::forecast(options.steps, order, eps),
        }
    }
}
