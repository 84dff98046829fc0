//! The document that sums a solve up.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Request, SolveCost};
use crate::api::problem::Values;
use crate::circuit::GateSet;
use crate::ipm::BackendName;
use crate::ipm::backend::Simulated;
use crate::ipm::options::Options;
use crate::ipm::outcome::{Outcome, Stage, Status};
use crate::job::planner::Plan;

/// Every option that the answer of a solve depends on, as it was resolved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SolveOptions {
    /// The name of the back end, or of the caller's own linear solver.
    pub backend: String,
    /// The command of the simulator that ran the circuits, if it was not ours.
    pub engine: Option<String>,
    /// The bound on the DIMACS errors, and on each constraint's relative violation.
    pub eps: f64,
    /// Where the starting point came from, if one was given.
    pub start: Option<String>,
    /// The gates that the circuits were run and billed in.
    #[serde(default = "native_gates")]
    pub gates: GateSet,
    /// The depolarising error on each qubit of each lowered gate.
    #[serde(default)]
    pub gate_error: f64,
    /// The probability that a query returned random words.
    #[serde(default)]
    pub qram_error: f64,
    /// The options of the algorithm.
    #[serde(flatten)]
    pub algorithm: Options,
}

fn native_gates() -> GateSet {
    GateSet::Native
}

impl SolveOptions {
    pub(super) fn new(request: &Request, algorithm: Options) -> Self {
        let backend = match (&request.linear_solver, &request.engine) {
            (Some(solver), _) => solver.name().into(),
            (None, Some(_)) => BackendName::Gate.to_string(),
            (None, None) => request.backend.to_string(),
        };
        let start = request.start.as_ref().map(|start| start.origin.clone());
        let Request { eps, gates, gate_error, qram_error, .. } = *request;
        let engine = request.engine.clone();
        Self { backend, engine, eps, start, gates, gate_error, qram_error, algorithm }
    }
}

/// How a solve ended, and what it spent. Objectives and statuses are in the problem's own
/// convention, and a number that is not finite is absent.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Summary {
    /// Every option, as it was resolved.
    pub options: SolveOptions,
    /// What the planner chose, if there was a goal to minimise.
    pub plan: Option<Plan>,
    /// How the solve ended.
    pub status: Status,
    /// Why the status is no answer.
    pub reason: Option<String>,
    /// The objective at the best point found. An infeasible problem has none.
    pub objective: Option<f64>,
    /// The objective of the dual problem at that point.
    pub dual_objective: Option<f64>,
    /// The six DIMACS errors of that point.
    pub dimacs: Option<[Option<f64>; 6]>,
    /// The error of the certificate of infeasibility.
    pub certificate_error: Option<f64>,
    /// Whether a feasible point was found beside the ray of `dual_infeasible`.
    #[serde(default)]
    pub unbounded: bool,
    /// The values of the variables by name, for a problem that has names.
    pub variables: Option<IndexMap<String, Option<f64>>>,
    /// The shadow prices of such a problem's constraints by name, in the problem's own sign.
    #[serde(default)]
    pub duals: Option<IndexMap<String, Option<f64>>>,
    /// The Newton systems that were solved.
    pub iterations: usize,
    /// The iterations for which `best` fell back from the reflection form to the adapted basis.
    #[serde(default)]
    pub adapted_iterations: usize,
    /// The runs of the method, in order. Their iterations and costs add up to the solve's.
    #[serde(default)]
    pub stages: Vec<Stage>,
    /// The iterations that each back end answered, in the order of first use.
    pub iterations_by_backend: IndexMap<String, usize>,
    /// What the whole solve spent.
    pub cost: SolveCost,
    /// What the simulator really ran.
    pub simulated: Simulated,
}

impl Summary {
    pub(super) fn new(
        outcome: &Outcome,
        values: &Values,
        options: SolveOptions,
        plan: Option<Plan>,
    ) -> Self {
        let (verdict, quality) = (&outcome.verdict, outcome.verdict.quality);
        let has_names = values.is_conic() && !values.is_ray();
        let entry = |(name, value)| (name, finite(value));
        let by_backend = outcome.iterations_by_backend().into_iter();
        Self {
            options,
            plan,
            status: verdict.status,
            reason: verdict.reason.clone(),
            objective: quality.and_then(|quality| finite(quality.objective)),
            dual_objective: quality.and_then(|quality| finite(quality.dual_objective)),
            dimacs: quality.map(|quality| quality.dimacs.map(finite)),
            certificate_error: verdict.certificate_error,
            unbounded: verdict.is_unbounded,
            variables: has_names.then(|| values.named_values().map(entry).collect()),
            duals: has_names.then(|| values.named_duals().map(entry).collect()),
            iterations: outcome.iterations.len(),
            adapted_iterations: outcome.adapted_iterations(),
            stages: outcome.stages.clone(),
            iterations_by_backend: by_backend.map(|(name, count)| (name.into(), count)).collect(),
            cost: SolveCost::new(outcome.cost(), outcome.classical_flops()),
            simulated: outcome.simulated(),
        }
    }
}

/// JSON has no infinity, and writes null in its place.
pub(super) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
