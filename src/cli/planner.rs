//! `--minimize`, for `solve` and `estimate`.

use super::algorithm::AlgorithmArgs;
use crate::cli::choice::choice;
use crate::cost::Cost;
use crate::estimate::planner::{Goal, Plan};
use crate::ipm::BackendName;
use crate::ipm::options::Options;
use crate::ipm::solve::{self, Settings};
use crate::sdp::Model;

#[derive(clap::Args)]
pub(super) struct PlannerArgs {
    /// Choose the options that you leave open by counting each, for the least of this
    #[arg(long, alias = "minimise", value_name = "GOAL", value_parser = choice::<Goal>())]
    pub minimize: Option<Goal>,
}

impl PlannerArgs {
    /// The options, and the plan that chose them if one was asked for.
    pub fn resolve(
        &self,
        algorithm: &AlgorithmArgs,
        count: impl FnMut(&Options) -> Option<Cost>,
    ) -> (Options, Option<Plan>) {
        let options = algorithm.resolve();
        let plan = self
            .minimize
            .map(|goal| Plan::new(goal, options.clone(), &algorithm.open_flags(), count));
        (plan.as_ref().map_or(options, |plan| plan.options.clone()), plan)
    }
}

/// The cost of a trial solve on `model`, if it reaches an answer.
pub(super) fn trial(model: &Model, settings: Settings, seed: u64) -> Option<Cost> {
    let settings = Settings { measures_spectrum: false, ..settings };
    let outcome =
        solve::solve(model, &settings, BackendName::Model.create(&settings, seed).as_mut()).ok()?;
    outcome.cost().filter(|_| outcome.verdict.status.is_answer())
}
