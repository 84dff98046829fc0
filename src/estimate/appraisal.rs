//! The whole answer for one solve: its cost, its machine and its classical rival.

use serde::Serialize;

use super::classical::{self, Bound, Crossover, Race};
use super::machine::{Machine, Platform};
use super::measured::{Measured, Sample, Step};
use super::sizes::Sizes;
use super::sweep::Point;
use super::{Estimate, EstimateError, Estimator};
use crate::cost::Count;
use crate::ipm::outcome::Status;
use crate::sdp::Problem;

/// What does not apply to the way that the estimate was made is `None`.
#[derive(Serialize)]
pub(crate) struct SolveEstimate {
    /// How the solve of a problem ended.
    pub status: Option<Status>,
    #[serde(flatten)]
    pub sizes: Option<Sizes>,
    #[serde(flatten)]
    pub estimate: Estimate,
    #[serde(flatten)]
    pub machine: Machine,
    pub classical: Option<Race>,
    pub crossover: Option<Crossover>,
    /// Big-O bounds without their constants and logarithms: no counts.
    pub big_o: Option<Vec<Bound>>,
    /// The iterations of a solve that was run.
    pub path: Option<Vec<Step>>,
    calibration: Option<Sample>,
}

impl SolveEstimate {
    pub fn of_sizes(
        sizes: Sizes,
        estimator: &Estimator,
        platform: &Platform,
    ) -> Result<Self, EstimateError> {
        let (point, crossover) = rayon::join(
            || Point::new(sizes, estimator, platform),
            || Crossover::find(&sizes, estimator, platform),
        );
        let point = point?;
        let race = Race::from_sizes(&point, &estimator.options, platform);
        Ok(Self {
            sizes: Some(sizes),
            classical: Some(race),
            crossover: Some(crossover),
            big_o: Some(classical::bounds(&sizes)),
            ..Self::new(point.estimate, point.machine)
        })
    }

    pub fn of_trace(measured: Measured, platform: &Platform) -> Result<Self, EstimateError> {
        let estimate = measured.estimate();
        let machine = platform.machine(&estimate.cost)?;
        Ok(Self { path: Some(measured.steps), ..Self::new(estimate, machine) })
    }

    /// `exact_flops` are those of a classical solve that reached its answer.
    pub fn of_problem(
        problem: &Problem,
        (measured, status): (Measured, Status),
        exact_flops: Option<Count>,
        platform: &Platform,
    ) -> Result<Self, EstimateError> {
        let sizes = measured.sizes(problem);
        let calibration = measured.sample(sizes);
        let appraisal = Self::of_trace(measured, platform)?;
        let race =
            |flops| Race::new(flops, None, &appraisal.estimate, &appraisal.machine, platform);
        Ok(Self {
            status: Some(status),
            sizes: Some(sizes),
            classical: exact_flops.map(race),
            big_o: Some(classical::bounds(&sizes)),
            calibration,
            ..appraisal
        })
    }

    fn new(estimate: Estimate, machine: Machine) -> Self {
        let (status, sizes, classical, crossover, big_o, path, calibration) = Default::default();
        Self { status, sizes, estimate, machine, classical, crossover, big_o, path, calibration }
    }
}
