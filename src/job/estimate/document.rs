//! The document of an estimate.

use serde::{Deserialize, Deserializer, Serialize};

use crate::choice::choice;
use crate::cost::{Cost, Physical};
use crate::estimate::platform::{FaultTolerance, Platform};
use crate::estimate::routine::{RoutineEstimate, RoutineShape};
use crate::estimate::sizes::Sizes;
use crate::estimate::solve::SolveEstimate;
use crate::estimate::sweep::{Grid, Sweep};
use crate::files::{JsonObject, read_by_parts};
use crate::ipm::BackendName;
use crate::ipm::options::Options;
use crate::job::planner::Plan;

/// An estimate, and all that it was made from.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Estimate {
    /// Every option, as it was resolved.
    pub options: EstimateOptions,
    /// What the estimate was made from.
    pub basis: Basis,
    /// What the planner chose, if there was a goal to minimise.
    pub plan: Option<Plan>,
    /// What was found.
    #[serde(flatten)]
    pub resources: Resources,
}

read_by_parts!(Estimate { options, basis, plan } flattened { resources });

choice! {
    /// What an estimate was made from.
    pub enum Basis {
        /// The sizes of a problem.
        Sizes = "sizes",
        /// A solve of a problem.
        Problem = "problem",
        /// The trace of an earlier solve.
        Trace = "trace",
        /// The shape of one circuit's data.
        Routine = "routine",
        /// Logical counts that the caller gave.
        Counts = "counts",
    }
}

/// The results of an estimate, whose form depends on what was estimated.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Resources {
    /// One whole solve, from sizes, a problem or a trace.
    Solve(Box<SolveEstimate>),
    /// A whole solve at each point of a grid of sizes.
    Sweep(Sweep),
    /// One circuit.
    Routine(Box<RoutineEstimate>),
    /// The machine for given logical counts.
    Counts(Box<FaultTolerance>),
}

/// The options of an estimate, as they were resolved.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct EstimateOptions {
    /// The sizes, or the name of the source.
    #[serde(flatten)]
    pub inputs: Inputs,
    /// The options of the algorithm. Given counts have none.
    #[serde(flatten)]
    pub algorithm: Option<Options>,
    /// The quantum and the classical computer.
    #[serde(flatten)]
    pub platform: Platform,
}

read_by_parts!(EstimateOptions {} flattened { inputs, algorithm if "preset", platform });

/// What an estimate records of its source.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Inputs {
    /// The sizes of one problem.
    Sizes(Sizes),
    /// The sizes of a sweep.
    Grid(Grid),
    /// The shape of one circuit's data.
    Routine(RoutineShape),
    /// A problem that was solved for the estimate.
    #[non_exhaustive]
    Problem {
        /// The problem's name.
        problem: Option<String>,
        /// The bound on the DIMACS errors.
        eps: f64,
        /// The back end that solved the problem.
        backend: BackendName,
    },
    /// The trace of an earlier solve.
    #[non_exhaustive]
    Trace {
        /// The trace's name.
        trace: Option<String>,
        /// The traced solve's bound on the DIMACS errors.
        eps: f64,
    },
    /// Logical counts that the caller gave.
    #[non_exhaustive]
    Counts {
        /// The name of the counts.
        counts: Option<String>,
    },
}

impl Estimate {
    pub(super) fn new(
        inputs: Inputs,
        algorithm: Option<Options>,
        platform: &Platform,
        plan: Option<Plan>,
        resources: Resources,
    ) -> Self {
        let basis = match inputs {
            Inputs::Sizes(_) | Inputs::Grid(_) => Basis::Sizes,
            Inputs::Routine(_) => Basis::Routine,
            Inputs::Problem { .. } => Basis::Problem,
            Inputs::Trace { .. } => Basis::Trace,
            Inputs::Counts { .. } => Basis::Counts,
        };
        let options = EstimateOptions { inputs, algorithm, platform: platform.clone() };
        Self { options, basis, plan, resources }
    }

    /// The logical cost of the one solve or circuit. A sweep has one for each point.
    pub fn cost(&self) -> Option<&Cost> {
        match &self.resources {
            Resources::Solve(solve) => Some(&solve.logical.cost),
            Resources::Routine(routine) => Some(&routine.cost),
            Resources::Sweep(_) | Resources::Counts(_) => None,
        }
    }

    /// The physical qubits and the run time. A sweep has them for each point.
    pub fn physical(&self) -> Option<&Physical> {
        let machine = match &self.resources {
            Resources::Solve(solve) => &solve.machine,
            Resources::Routine(routine) => routine.machine.as_ref()?,
            Resources::Counts(machine) => machine,
            Resources::Sweep(_) => return None,
        };
        Some(&machine.physical)
    }
}

// The forms carry no tag, so each is known by a field that only it has.
impl<'de> Deserialize<'de> for Resources {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let object = JsonObject::deserialize(deserializer)?;
        Ok(match object.field("basis")? {
            Basis::Sizes if object.has("points") => Self::Sweep(object.part()?),
            Basis::Sizes | Basis::Problem | Basis::Trace => Self::Solve(object.part()?),
            Basis::Routine => Self::Routine(object.part()?),
            Basis::Counts => Self::Counts(object.part()?),
        })
    }
}

impl<'de> Deserialize<'de> for Inputs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let object = JsonObject::deserialize(deserializer)?;
        Ok(if object.has("kind") {
            Self::Routine(object.part()?)
        } else if object.has("n") {
            object
                .part::<_, D::Error>()
                .map(Self::Grid)
                .or_else(|_| object.part().map(Self::Sizes))?
        } else if object.has("backend") {
            let (problem, backend) = (object.field("problem")?, object.field("backend")?);
            Self::Problem { problem, eps: object.field("eps")?, backend }
        } else if object.has("eps") {
            Self::Trace { trace: object.field("trace")?, eps: object.field("eps")? }
        } else {
            Self::Counts { counts: object.field("counts")? }
        })
    }
}
