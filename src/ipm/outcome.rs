//! What a solve reports: a record of each iteration, and how it ended.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::backend::{Simulated, Work};
use super::error::Refusal;
use super::newton::Measurements;
use crate::cost::{Cost, Count};
use crate::sdp::{Point, Quality};

/// How a solve ended. The primal is the problem that the user's file states.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub enum Status {
    /// All six DIMACS errors are within the bound, as is each constraint's relative violation.
    Optimal,
    /// A certificate shows that the primal has no feasible point.
    PrimalInfeasible,
    /// A certificate shows that the dual has no feasible point, so the primal has no optimum.
    DualInfeasible,
    /// Rounding or the read-out's error stopped all progress.
    Stalled,
    /// Stopped by the limit on iterations, by the back end's reach, or by the user.
    Limit,
}

impl Status {
    pub(crate) fn is_answer(self) -> bool {
        !matches!(self, Self::Stalled | Self::Limit)
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(match self {
            Self::Optimal => "optimal",
            Self::PrimalInfeasible => "primal infeasible",
            Self::DualInfeasible => "dual infeasible",
            Self::Stalled => "stalled",
            Self::Limit => "limit",
        })
    }
}

/// One Newton system and the step that followed it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Iteration {
    /// The centring parameter σ: the share of the gap that a full step aimed to leave.
    pub centring: f64,
    /// What was measured of the Newton system, if the back end formed its matrix.
    pub matrix: Option<Measurements>,
    pub work: Work,
    pub classical_flops: Count,
    /// The share of the direction that was taken.
    pub step: f64,
    /// The gap ν after the step, in the presolved and embedded problem.
    pub gap: f64,
    /// The distance d(X, S) / ν to the central path after the step.
    pub distance: f64,
    /// The objectives and errors after the step, in the problem of this iteration's [`Stage`].
    pub quality: Quality,
    /// Whether the run had fallen back from the reflection form to the adapted basis.
    #[serde(default)]
    pub is_adapted: bool,
}

/// The end of a solve.
#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub verdict: Verdict,
    pub iterations: Vec<Iteration>,
    /// The runs that those iterations belong to, in order.
    pub stages: Vec<Stage>,
}

/// The warning for a solve that fell back to the adapted basis, for `adapted` of `all` iterations.
pub(crate) fn fallback_warning(adapted: usize, all: usize) -> Option<String> {
    (adapted > 0).then(|| {
        format!(
            "the back end could not finish in the reflection form, so {adapted} of the {all} \
             iterations used the adapted basis, whose classical work exceeds that of solving the \
             system; the bill includes any attempt that was given up"
        )
    })
}

/// One run of the method, on the user's problem or on a simpler one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Stage {
    /// What the run looked for.
    pub goal: StageGoal,
    /// The number of far bounds that were left out.
    pub dropped_bounds: usize,
    /// The Newton systems that the run solved.
    pub iterations: usize,
    /// Whether the run took the predictor–corrector steps of the back end `exact`.
    #[serde(default)]
    pub predictor_corrector: bool,
}

/// What a run looks for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StageGoal {
    /// The run seeks an optimal point, or a ray that shows that there is none.
    #[default]
    Optimum,
    /// The run has no objective, and seeks any feasible point.
    FeasiblePoint,
}

/// What is known of the user's problem.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Verdict {
    pub status: Status,
    /// Why the status is no answer.
    pub reason: Option<String>,
    /// The back end's refusal, if that is what stopped the solve. The `reason` is then its need.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refusal: Option<Refusal>,
    /// The best point found, or the ray that proves infeasibility.
    pub point: Point,
    /// The point's DIMACS errors; `None` for a ray.
    pub quality: Option<Quality>,
    /// The ray's error; `None` for a point.
    pub certificate_error: Option<f64>,
    /// Whether a feasible point was found beside a ray against the dual.
    pub is_unbounded: bool,
    /// Where the verdict shows less than its status suggests.
    pub warnings: Vec<String>,
}

impl Verdict {
    pub(super) fn at(status: Status, point: Point, quality: Quality) -> Self {
        Self { quality: Some(quality), ..Self::bare(status, point) }
    }

    pub(super) fn by_ray(status: Status, ray: Point, error: f64) -> Self {
        Self { certificate_error: Some(error), ..Self::bare(status, ray) }
    }

    /// Marks the point as the best of a solve that did not reach an answer.
    pub(super) fn fallen_short(self, status: Status, reason: &str) -> Self {
        Self { status, reason: Some(reason.into()), ..self }
    }

    fn bare(status: Status, point: Point) -> Self {
        let (reason, refusal, quality, certificate_error, is_unbounded, warnings) =
            Default::default();
        Self { status, reason, refusal, point, quality, certificate_error, is_unbounded, warnings }
    }
}

impl Outcome {
    /// What a quantum computer would spend; `None` if no iteration was billed as quantum.
    pub fn cost(&self) -> Option<Cost> {
        let costs = self.iterations.iter().filter_map(|iteration| iteration.work.cost.as_ref());
        costs.fold(None, |total, cost| {
            let mut total: Cost = total.unwrap_or_default();
            total += cost;
            Some(total)
        })
    }

    pub fn classical_flops(&self) -> Count {
        self.iterations.iter().map(|iteration| &iteration.classical_flops).sum()
    }

    /// The iterations for which the solve fell back to the adapted basis.
    pub fn adapted_iterations(&self) -> usize {
        self.iterations.iter().filter(|iteration| iteration.is_adapted).count()
    }

    pub fn simulated(&self) -> Simulated {
        let mut total = Simulated::default();
        self.iterations.iter().for_each(|iteration| total.add(&iteration.work.simulated));
        total
    }

    /// The number of iterations on each back end, in the order of first use.
    pub fn iterations_by_backend(&self) -> IndexMap<&str, usize> {
        let mut counts = IndexMap::new();
        for iteration in &self.iterations {
            *counts.entry(iteration.work.backend.as_str()).or_default() += 1;
        }
        counts
    }
}
