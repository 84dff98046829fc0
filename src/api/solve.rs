//! Solving a problem.

use super::problem::{Problem, Start, Values};
use crate::cost::Cost;
use crate::error::{Error, require_fraction};
use crate::ipm::options::{Options, Preset};
use crate::ipm::outcome::{Outcome, Status};
use crate::ipm::{BackendName, solve};

/// How to solve. The defaults are those of `qipm solve`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    preset: Preset,
    backend: BackendName,
    eps: f64,
    seed: u64,
    start: Option<Start>,
}

/// The end of a solve. Objectives and statuses follow the convention of the problem's file.
#[derive(Clone, Debug)]
pub struct Solution {
    outcome: Outcome,
    values: Values,
    csdp_text: String,
    warnings: Vec<String>,
}

impl Problem {
    /// Runs the interior point method. A solve that falls short is no error: see
    /// [`Solution::status`].
    pub fn solve(&self, settings: &Settings) -> Result<Solution, Error> {
        let Settings { preset, backend, eps, seed, ref start } = *settings;
        let eps = require_fraction("eps", eps).map_err(Error::bad_input)?;
        let mut settings = solve::Settings::for_model(&self.0, &Options::of(preset), eps);
        settings.start = start.as_ref().map(|start| start.point_for(&self.0)).transpose()?;
        let mut backend = backend.create(&settings, seed);
        let outcome = solve::solve(&self.0, &settings, backend.as_mut())
            .map_err(|cause| Error::out_of_reach(Error::from(cause)))?;
        let warnings = [&self.0.warnings[..], &outcome.verdict.warnings].concat();
        let values = match outcome.verdict.quality {
            Some(_) => Values::new(&self.0, &outcome.verdict.point),
            None => Values::of_ray(&self.0, &outcome.verdict.point),
        };
        Ok(Solution { csdp_text: values.to_csdp(), values, warnings, outcome })
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { preset: Preset::Best, backend: BackendName::Auto, eps: 1e-6, seed: 0, start: None }
    }
}

impl Settings {
    /// The algorithm.
    pub fn preset(self, preset: Preset) -> Self {
        Self { preset, ..self }
    }

    /// What solves the Newton systems.
    pub fn backend(self, backend: BackendName) -> Self {
        Self { backend, ..self }
    }

    /// The bound on all six DIMACS errors, and on each constraint's relative violation.
    pub fn eps(self, eps: f64) -> Self {
        Self { eps, ..self }
    }

    /// The point to start from.
    pub fn start(self, start: Start) -> Self {
        Self { start: Some(start), ..self }
    }

    /// The seed of the measurements. The same seed gives the same solution.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

impl Solution {
    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.outcome.verdict.status
    }

    /// What the reader doubted in the file, and where the status shows less than it suggests.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether the objective is shown to improve without end. Otherwise a problem that is
    /// [`Status::DualInfeasible`] may have no feasible point.
    pub fn is_unbounded(&self) -> bool {
        self.outcome.verdict.is_unbounded
    }

    /// At the best point found; `None` for an infeasible problem.
    pub fn objective(&self) -> Option<f64> {
        self.outcome.verdict.quality.as_ref().map(|quality| quality.objective)
    }

    /// The six DIMACS errors of that point.
    pub fn dimacs(&self) -> Option<[f64; 6]> {
        self.outcome.verdict.quality.as_ref().map(|quality| quality.dimacs)
    }

    /// The point that was found, or the ray that proves infeasibility.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The Newton systems that were solved.
    pub fn iterations(&self) -> usize {
        self.outcome.iterations.len()
    }

    /// What a quantum computer would spend on this very run; `None` on a classical back end.
    pub fn cost(&self) -> Option<Cost> {
        self.outcome.cost()
    }

    /// The point, or the certificate of infeasibility, as a solution file of CSDP.
    pub fn to_csdp(&self) -> &str {
        &self.csdp_text
    }
}
