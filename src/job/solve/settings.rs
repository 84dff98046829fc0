//! The short way to solve a problem, for callers who need only the commonest options.

use super::{DEFAULT_EPS, Request, Solution, run};
use crate::api::Problem;
use crate::error::Error;
use crate::ipm::BackendName;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Preset;

/// The commonest options of a solve. A [`Request`] has them all.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    preset: Preset,
    backend: BackendName,
    eps: f64,
    seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { preset: Preset::Best, backend: BackendName::Auto, eps: DEFAULT_EPS, seed: 0 }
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

    /// The seed of the measurements. The same seed gives the same solution.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

impl Problem {
    /// Runs [`job::solve::run`](run) unwatched. A solve that falls short is no error: see
    /// [`Solution::status`].
    ///
    /// It fails only with [`Error::BadInput`] or [`Error::OutOfReach`].
    pub fn solve(&self, settings: &Settings) -> Result<Solution, Error> {
        let Settings { preset, backend, eps, seed } = *settings;
        let algorithm = Algorithm::new(preset);
        let request = Request { algorithm, backend, eps, seed, ..Request::new(self) };
        run(request, &()).map_err(|error| match error {
            Error::InvalidOption { .. } => Error::bad_input(error),
            _ => Error::out_of_reach(error),
        })
    }
}
