//! A solve while it runs.

use crate::ipm::options::Steps;
use crate::ipm::outcome::Iteration;

/// How far a solve has come. A monitor hears of it before the first iteration, after each one, and
/// at the end.
#[derive(Clone, Copy, Debug)]
pub struct SolveProgress<'a> {
    pub(crate) iterations: &'a [Iteration],
    pub(crate) eps: f64,
    #[cfg_attr(not(feature = "report"), expect(dead_code))]
    pub(crate) steps: Steps,
    pub(crate) is_finished: bool,
}

impl SolveProgress<'_> {
    /// The Newton systems that have been solved.
    pub fn iterations(&self) -> usize {
        self.iterations.len()
    }

    /// The objective at the latest iterate.
    pub fn objective(&self) -> Option<f64> {
        self.iterations.last().map(|last| last.quality.objective)
    }

    /// The largest DIMACS error of the latest iterate.
    pub fn error(&self) -> Option<f64> {
        self.iterations.last().map(|last| last.quality.worst_error())
    }

    /// The share of the wanted digits that the latest iterate has, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.error().map_or(0.0, |error| (error.ln() / self.eps.ln()).clamp(0.0, 1.0))
    }

    /// Whether no further iteration will follow.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }
}
