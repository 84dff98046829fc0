//! The whole answer for one solve: its cost, its machine and its classical rival.

use serde::{Deserialize, Serialize};

use super::classical::{self, BigOBound, Comparison, Crossover};
use super::companion::{CompanionEstimators, Companions};
use super::measured::{MeasuredIteration, MeasuredSolve};
use super::observed::CalibrationSample;
use super::platform::{FaultTolerance, Platform};
use super::qram_error::QramError;
use super::range::Range;
use super::sizes::{Sizes, keeps_second_order_cones};
use super::sweep::SweepPoint;
use super::{EstimateError, Estimator, LogicalEstimate};
use crate::cost::Count;
use crate::files::read_by_parts;
use crate::ipm::outcome::Status;
use crate::sdp::Problem;

/// The estimate of one whole solve. What does not apply to the way that it was made is absent.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SolveEstimate {
    /// How the solve of a problem ended.
    pub status: Option<Status>,
    /// Why the measured solve fell short of its answer, which would therefore cost more than this.
    #[serde(default)]
    pub reason: Option<String>,
    /// The sizes, which a trace does not tell.
    #[serde(flatten)]
    pub sizes: Option<Sizes>,
    /// The logical cost.
    #[serde(flatten)]
    pub logical: LogicalEstimate,
    /// The machine that would run the solve.
    #[serde(flatten)]
    pub machine: FaultTolerance,
    /// The error of a query that the solve could stand, beside that of the chosen QRAM.
    #[serde(default)]
    pub qram_error: Option<QramError>,
    /// How far a solve may be from the estimate.
    #[serde(default)]
    pub range: Option<Range>,
    /// The solves that `range` spans, where several seeds were tried.
    #[serde(default)]
    pub solves: Option<Vec<SeededSolve>>,
    /// The same solve with the other kind of QRAM, and with the paper's algorithm.
    #[serde(flatten)]
    pub companions: Companions,
    /// The cost of the solve on a classical computer.
    pub classical: Option<Comparison>,
    /// The sizes at which the quantum computer would be the faster.
    pub crossover: Option<Crossover>,
    /// Big-O bounds without their constants and logarithms, which are no counts.
    pub(crate) big_o: Option<Vec<BigOBound>>,
    /// The iterations of a solve that was run.
    pub path: Option<Vec<MeasuredIteration>>,
    /// What this solve would add to a fit of the assumptions.
    calibration: Option<CalibrationSample>,
}

read_by_parts!(SolveEstimate {
    status, reason, qram_error, range, solves, classical, crossover, big_o, path, calibration
} flattened { sizes if "cone", logical, machine, companions });

/// One of several solves of a problem, which differ in the seed of their measurements.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SeededSolve {
    /// The seed.
    pub seed: u64,
    /// How the solve ended.
    pub status: Status,
    /// The T gates, Toffolis and rotations together, as T gates.
    pub t_total: Count,
    /// Whether this is the solve that the estimate describes.
    pub is_median: bool,
}

impl SolveEstimate {
    pub(crate) fn of_sizes(
        sizes: Sizes,
        estimator: &Estimator,
        platform: &Platform,
    ) -> Result<Self, EstimateError> {
        let point = || SweepPoint::new(sizes.clone(), estimator, platform);
        let ((point, alternatives), crossover) = rayon::join(
            || rayon::join(point, || CompanionEstimators::new(estimator).estimate(&sizes)),
            || Crossover::find(&sizes, estimator, platform),
        );
        let point = point?;
        let comparison = Comparison::from_sizes(&point, &estimator.algorithm.options(), platform);
        Ok(Self {
            big_o: Some(classical::bounds(&sizes)),
            sizes: Some(sizes),
            qram_error: QramError::of(&point.logical, &estimator.algorithm.options(), platform),
            range: point.range,
            companions: Companions::new(&alternatives, platform),
            classical: Some(comparison),
            crossover: Some(crossover),
            ..Self::new(point.logical, point.machine)
        })
    }

    pub(crate) fn of_trace(
        measured: &MeasuredSolve,
        platform: &Platform,
    ) -> Result<Self, EstimateError> {
        let estimate = measured.estimate();
        let machine = platform.machine(&estimate.cost)?;
        let qram_error = QramError::of(&estimate, &measured.options, platform);
        Ok(Self { qram_error, path: Some(measured.steps.clone()), ..Self::new(estimate, machine) })
    }

    /// The `exact_flops` are those of a classical solve that reached its answer.
    pub(crate) fn of_problem(
        problem: &Problem,
        measured: &MeasuredSolve,
        exact_flops: Option<Count>,
        platform: &Platform,
    ) -> Result<Self, EstimateError> {
        let sizes = measured.sizes(problem)?;
        // The paper's bounds are for matrices of order n, which such a cone is not.
        let as_matrix =
            (!keeps_second_order_cones(problem, &measured.options)).then(|| sizes.clone());
        let calibration = measured.sample(sizes.clone());
        let solve = Self::of_trace(measured, platform)?;
        let comparison =
            |flops| Comparison::new(flops, None, &solve.logical, &solve.machine, platform);
        Ok(Self {
            sizes: Some(sizes),
            classical: exact_flops.map(comparison),
            big_o: as_matrix.as_ref().map(classical::bounds),
            calibration,
            ..solve
        })
    }

    fn new(logical: LogicalEstimate, machine: FaultTolerance) -> Self {
        let (status, reason, sizes, range, solves, companions, path) = Default::default();
        let (qram_error, classical, crossover, big_o, calibration) = Default::default();
        Self {
            status,
            reason,
            sizes,
            logical,
            machine,
            qram_error,
            range,
            solves,
            companions,
            classical,
            crossover,
            big_o,
            path,
            calibration,
        }
    }
}
