//! What a whole solve, or one circuit, costs on a quantum computer.
//!
//! Every count comes from the circuits that we export, built by shape. What differs is how we know
//! which circuits run, and how often:
//!
//! | From | Module | Which circuits |
//! |---|---|---|
//! | sizes | `estimator` | those that the planner chooses under stated [`assumptions`] |
//! | a problem, or a trace | [`measured`] | those that its solve ran |
//! | one kind of circuit | [`routine`] | that one |

mod appraisal;
pub(crate) mod assumptions;
mod calibration;
pub(crate) mod classical;
mod estimator;
mod ledger;
pub(crate) mod machine;
pub(crate) mod measured;
mod path;
pub(crate) mod planner;
mod regression;
pub(crate) mod routine;
mod schedule;
pub(crate) mod sizes;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
pub(crate) mod trace;

use serde::Serialize;

use crate::budget::Budget;
use crate::choice::choice;
use crate::cost::{Breakdown, Cost, Count, PhysicalError};
use crate::ipm::options::Encoding;
use crate::limit::beside;
pub(crate) use appraisal::SolveEstimate;
use assumptions::Assumption;
pub(crate) use estimator::Estimator;

/// The logical cost of a whole solve.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Estimate {
    pub case: Case,
    /// Whether the Newton matrix, whose κ this is, is that of `best`'s adapted basis.
    pub adapted_basis: bool,
    /// `best` chooses it by the sizes.
    pub encoding: Encoding,
    pub iterations: Count,
    /// The largest α/σ_min, which is what the polynomials pay for.
    pub kappa_eff: f64,
    pub cost: Cost,
    /// The words that the QRAM holds at once.
    pub qram_words: Count,
    /// The relative error of the finest read-out, and its sources.
    pub readout_error: Budget,
    pub assumptions: Vec<Assumption>,
    /// Each way in which the estimate goes beyond the problems that its assumptions were fitted on.
    pub extrapolates: Vec<String>,
    pub breakdown: Breakdown,
}

choice! {
    /// Which solve an estimate describes.
    pub enum Case {
        /// A solve like those of the generated problems that the assumptions were fitted on.
        Expected = "expected",
        /// α, ‖d‖ and every iteration's κ are as large as the sizes allow, as in the paper's bound.
        Worst = "worst-case",
        /// One solve that was run.
        Measured = "measured",
    }
}

/// Why there is no estimate.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum EstimateError {
    #[error("m = {m} constraints cannot be independent: at n = {n}, X has D = {dimension} entries")]
    TooManyConstraints { n: usize, m: usize, dimension: usize },
    #[error("{what} is {}, and the limit is {limit:e}", beside(*value, *limit))]
    TooLarge { what: &'static str, value: f64, limit: f64 },
    #[error("{what} is {}, and must be at least {limit:e}", beside(*value, *limit))]
    TooSmall { what: &'static str, value: f64, limit: f64 },
    #[error("no Newton system was solved on a quantum back end, so there is no circuit to count")]
    NothingBilled,
    #[error(transparent)]
    Physical(#[from] PhysicalError),
}

fn at_most(what: &'static str, value: f64, limit: f64) -> Result<(), EstimateError> {
    (value <= limit).then_some(()).ok_or(EstimateError::TooLarge { what, value, limit })
}

fn at_least(what: &'static str, value: f64, limit: f64) -> Result<(), EstimateError> {
    (value >= limit).then_some(()).ok_or(EstimateError::TooSmall { what, value, limit })
}

/// The least whole number that is at least `value`, which the limits keep finite.
fn whole(value: f64) -> Count {
    Count::ceil(value).expect("a finite count")
}
