//! What a whole solve, or one circuit, costs on a quantum computer.
//!
//! Every count comes from the circuits that we export, built by shape. What differs is how we know
//! which circuits run, and how often:
//!
//! | From | Module | Which circuits |
//! |---|---|---|
//! | sizes | `estimator` | those that a solve would choose under stated [`assumptions`] |
//! | sizes, for a proof | [`bound`] | the dearest that the paper's algorithm can run |
//! | a problem, or a trace | [`measured`] | those that its solve ran |
//! | one kind of circuit | [`routine`] | that one |

pub(crate) mod assumptions;
pub(crate) mod bound;
mod calibration;
mod central_path;
pub(crate) mod classical;
pub(crate) mod companion;
pub(crate) mod conditioning;
pub(crate) mod cones;
mod estimator;
mod expression;
pub(crate) mod growth;
pub(crate) mod label;
mod ledger;
pub(crate) mod measured;
mod observed;
mod phase_factors;
pub(crate) mod platform;
pub(crate) mod qram_error;
pub(crate) mod range;
pub(crate) mod recompile;
mod regression;
pub(crate) mod routine;
mod schedule;
pub(crate) mod sizes;
pub(crate) mod solve;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::choice::choice;
use crate::cost::{Breakdown, Cost, Count, PhysicalError};
use crate::error::Error;
use crate::ipm::options::Encoding;
use crate::limit::beside;
use assumptions::Assumption;
pub use central_path::Rounds;
pub(crate) use estimator::Estimator;

/// The logical cost of a whole solve.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LogicalEstimate {
    /// Which solve is described.
    pub case: Case,
    /// Whether κ is that of the Newton matrix in the adapted basis. The earliest estimates lack it.
    #[serde(default)]
    pub adapted_basis: Option<bool>,
    /// The encoding that was counted. The earliest estimates lack it.
    #[serde(default)]
    pub encoding: Option<Encoding>,
    /// The Newton systems that are solved.
    pub iterations: Count,
    /// Those of the `iterations` for which `best` fell back to the adapted basis. An estimate from
    /// sizes has none.
    #[serde(default)]
    pub adapted_iterations: usize,
    /// The largest α/σ_min, which is what the polynomials pay for unless `kappa_guess` is lower.
    pub kappa_eff: f64,
    /// The largest α/σ_min that a circuit of a measured solve was made for, or that a bound allows
    /// for. On a degenerate problem `best` keeps it far below `kappa_eff`.
    #[serde(default)]
    pub kappa_guess: Option<f64>,
    /// What all the circuits spend together.
    pub cost: Cost,
    /// The classical operations that find the phase factors of the circuits' polynomials. They are
    /// not among `cost.classical_flops`. The earliest estimates lack them.
    #[serde(default)]
    pub phase_factor_flops: Option<Count>,
    /// The highest degree of those polynomials.
    #[serde(default)]
    pub highest_degree: Option<Count>,
    /// The words that the QRAM holds at once.
    pub qram_words: Count,
    /// The relative error of the finest read-out, and its sources.
    pub(crate) readout_error: Budget,
    /// The properties of the solve that the cost rests on, each with its source.
    pub assumptions: Vec<Assumption>,
    /// The terms on which the case `bound` is proven.
    #[serde(default)]
    pub guarantee: Option<bound::Guarantee>,
    /// Each way in which the estimate goes beyond the problems that its assumptions were fitted on.
    pub extrapolates: Vec<String>,
    /// Where the cost goes, by routine.
    pub breakdown: Breakdown,
    /// The run that an estimate from sizes bills. A measured solve has its `path` instead.
    #[serde(default)]
    pub rounds: Vec<Rounds>,
    /// The matrix that κ belongs to, and the values that we have measured for it.
    #[serde(default)]
    pub conditioning: Option<conditioning::Conditioning>,
    /// The costs that a [`range::Range`] is made from.
    #[serde(skip)]
    pub(crate) extremes: Option<Box<range::Extremes>>,
}

choice! {
    /// Which solve an estimate describes.
    pub enum Case {
        /// A solve like those of the generated problems that the assumptions were fitted on.
        Expected = "expected",
        /// A pessimistic solve, with the largest κ and ‖d‖ at every iteration. It is no bound: the
        /// rest is fitted or assumed.
        Worst = "worst-case",
        /// One solve that was run.
        Measured = "measured",
        /// An upper bound for the paper's algorithm, proven under stated hypotheses, with nothing
        /// fitted.
        Bound = "bound",
    }
}

/// Why there is no estimate.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum EstimateError {
    #[error("m = {m} constraints cannot be independent: at n = {n}, X has D = {dimension} entries")]
    TooManyConstraints { n: usize, m: usize, dimension: usize },
    #[error(
        "with every block padded to the largest, an index of X's entries takes {bits} qubits, and \
         the limit is {limit}"
    )]
    WideIndex { bits: u128, limit: u128 },
    #[error("{what} is {}, and the limit is {limit:e}", beside(*value, *limit))]
    TooLarge { what: &'static str, value: f64, limit: f64 },
    #[error("{what} is {}, and must be at least {limit:e}", beside(*value, *limit))]
    TooSmall { what: &'static str, value: f64, limit: f64 },
    #[error("no Newton system was solved on a quantum back end, so there is no circuit to count")]
    NothingBilled,
    #[error("a Newton matrix is singular to working precision")]
    Singular,
    #[error("second-order cones are given as a list of cones, and not by n")]
    SecondOrderSizes,
    #[error("`{option}` {cause}")]
    Uncovered { option: &'static str, cause: String },
    #[error(transparent)]
    Physical(#[from] PhysicalError),
    #[error("cancelled")]
    Cancelled,
}

impl From<EstimateError> for Error {
    fn from(error: EstimateError) -> Self {
        match error {
            EstimateError::Cancelled => Self::Cancelled,
            EstimateError::TooLarge { .. } | EstimateError::TooSmall { .. } => {
                Self::out_of_reach(error)
            }
            EstimateError::Uncovered { option, cause } => Self::option(option, cause),
            EstimateError::Physical(error) => error.into(),
            _ => Self::bad_input(error),
        }
    }
}

/// Hears how many parts of an estimate are done and how many there are, and may cancel it.
pub(crate) type Observer<'a> = &'a (dyn Fn(usize, usize) -> Result<(), EstimateError> + Sync);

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
