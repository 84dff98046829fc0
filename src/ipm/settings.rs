//! What to solve for, and how.

use super::options::Options;
use super::quantum::Imperfections;
use crate::sdp::Point;

/// What to solve for, and how.
#[derive(Debug, Clone)]
pub(crate) struct IpmSettings {
    /// The algorithm that runs. A solve changes none of these.
    pub options: Options,
    /// The bound on each DIMACS error, and on each constraint's violation.
    pub eps: f64,
    pub max_iterations: Option<usize>,
    /// An interior point of the model's problem as declared, in place of the embedding.
    pub start: Option<Point>,
    /// Whether to measure σ_min and σ_max of each Newton matrix, for the record.
    pub measures_spectrum: bool,
    /// Whether an optimal point of the feasible method is moved to the central path at the end.
    pub centres_answer: bool,
    /// How the computer of a quantum back end falls short.
    pub imperfections: Imperfections,
}

impl IpmSettings {
    pub fn new(options: Options, eps: f64) -> Self {
        let (max_iterations, start, measures_spectrum, centres_answer) = Default::default();
        Self {
            options,
            eps,
            max_iterations,
            start,
            measures_spectrum,
            centres_answer,
            imperfections: Imperfections::NONE,
        }
    }
}
