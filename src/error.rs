//! Why a job fails.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use crate::cancellation::Cancelled;
use crate::choice::Choice;
use crate::cost::PhysicalError;
use crate::files::{FileError, ParseError};
use crate::ipm::BackendName;
use crate::ipm::error::{Alternative, BackendError, Refusal};
use crate::ipm::probe::ProbeError;
use crate::ipm::solve::SolveError;
use crate::sim::EngineError;

/// Why a call failed. It displays as a message for people.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data are wrong, or do not fit together.
    #[error("{0}")]
    BadInput(String),
    /// The work is past a stated limit.
    #[error("{0}")]
    OutOfReach(String),
    /// A text that was given in memory cannot be understood.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// A file cannot be read or understood.
    #[error(transparent)]
    Read(FileError),
    /// A file cannot be written.
    #[error(transparent)]
    Write(FileError),
    /// One option of a request is out of range, or does not go with the others.
    #[error("`{option}` {cause}")]
    #[non_exhaustive]
    InvalidOption {
        /// The name of the request's field.
        option: &'static str,
        /// The rest of the sentence that starts with that name.
        cause: String,
    },
    /// One option of a request has a meaning only where another has a certain value.
    #[error("`{option}` needs `{owner}` to be `{value}`")]
    #[non_exhaustive]
    MisplacedOption {
        /// The name of the option that was given.
        option: &'static str,
        /// The name of the option that it depends on.
        owner: &'static str,
        /// The value that `owner` must have.
        value: &'static str,
    },
    /// The request cannot be met as it stands, but a changed one could be.
    #[error("{cause}; {}", Remedy::any_of(remedies, Remedy::to_string))]
    #[non_exhaustive]
    Refused {
        /// What stands in the way.
        cause: String,
        /// The changes that would help. Any one of them may be enough.
        remedies: Vec<Remedy>,
    },
    /// The job ran, but did not reach its result.
    #[error("{0}")]
    Failed(String),
    /// The job's [`Monitor`](crate::job::Monitor) asked it to stop.
    #[error("cancelled")]
    Cancelled,
}

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// A change to a request that was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Solve on this back end.
    Backend(BackendName),
    /// Solve on the back end `exact` with the direction `nt`, which forms no Newton matrix.
    ExactNt,
    /// Allow a larger error.
    LargerEps,
    /// Keep the rotations, in place of Clifford+T gates.
    NativeGates,
    /// Choose a QRAM model that has gates.
    QramOfGates,
    /// Choose a QRAM model that reads angles as words, and so has few distinct rotations.
    QramOfWords,
    /// Estimate the circuit from its shape, without building it.
    EstimateRoutine,
    /// Count the circuit without running it.
    Count,
}

impl Remedy {
    /// The `remedies` as one clause, each in the words that `word` gives it.
    pub fn any_of(remedies: &[Self], word: impl Fn(&Self) -> String) -> String {
        remedies.iter().map(word).collect::<Vec<_>>().join(", or ")
    }
}

impl Display for Remedy {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Backend(backend) => return write!(out, "use the back end `{backend}`"),
            Self::ExactNt => "use the back end `exact` with the direction `nt`",
            Self::LargerEps => "raise `eps`",
            Self::NativeGates => "use native gates",
            Self::QramOfGates => "choose a QRAM model other than `oracle`",
            Self::QramOfWords => "choose a QRAM model that reads angles as words",
            Self::EstimateRoutine => "estimate the routine by its shape",
            Self::Count => "count it without running it",
        })
    }
}

impl Error {
    pub(crate) fn bad_input(cause: impl Display) -> Self {
        Self::BadInput(cause.to_string())
    }

    pub(crate) fn out_of_reach(cause: impl Display) -> Self {
        Self::OutOfReach(cause.to_string())
    }

    pub(crate) fn option(option: &'static str, cause: impl Display) -> Self {
        Self::InvalidOption { option, cause: cause.to_string() }
    }

    pub(crate) fn misplaced(option: &'static str, owner: &'static str, value: impl Choice) -> Self {
        Self::MisplacedOption { option, owner, value: value.name() }
    }

    pub(crate) fn refused(cause: impl Display, remedies: impl Into<Vec<Remedy>>) -> Self {
        Self::Refused { cause: cause.to_string(), remedies: remedies.into() }
    }

    /// The same error, with the name of the input that it is about before its cause.
    pub(crate) fn about(self, input: impl Display) -> Self {
        let named = |cause| format!("{input}: {cause}");
        match self {
            Self::BadInput(cause) => Self::BadInput(named(cause)),
            Self::OutOfReach(cause) => Self::OutOfReach(named(cause)),
            Self::Failed(cause) => Self::Failed(named(cause)),
            Self::Refused { cause, remedies } => Self::Refused { cause: named(cause), remedies },
            other => other,
        }
    }
}

impl From<PhysicalError> for Error {
    fn from(error: PhysicalError) -> Self {
        match error {
            PhysicalError::TooLarge | PhysicalError::Distance => Self::out_of_reach(error),
            _ => Self::bad_input(error),
        }
    }
}

impl From<EngineError> for Error {
    fn from(error: EngineError) -> Self {
        if error.is_cancellation() {
            Self::Cancelled
        } else if error.is_the_engines() {
            Self::Failed(error.to_string())
        } else {
            Self::bad_input(error)
        }
    }
}

impl From<Alternative> for Remedy {
    fn from(alternative: Alternative) -> Self {
        match alternative {
            Alternative::Backend(backend) => Self::Backend(backend),
            Alternative::ExactNt => Self::ExactNt,
        }
    }
}

impl From<Refusal> for Error {
    fn from(Refusal { need, instead }: Refusal) -> Self {
        match instead {
            Some(alternative) => Self::refused(need, [alternative.into()]),
            None => Self::OutOfReach(need),
        }
    }
}

impl From<SolveError> for Error {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Start(cause) => Self::bad_input(cause),
            SolveError::OutOfReach(refusal) => refusal.into(),
        }
    }
}

impl From<ProbeError> for Error {
    fn from(error: ProbeError) -> Self {
        match error {
            ProbeError::Solve(error) => error.into(),
            ProbeError::Backend(BackendError::OutOfReach(refusal)) => refusal.into(),
            other => Self::bad_input(other),
        }
    }
}

/// Requires a number in a closed range.
pub(crate) fn require_between(
    option: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), Error> {
    let cause = || format!("must lie between {:?} and {:?}", range.start(), range.end());
    range.contains(&value).then_some(()).ok_or_else(|| Error::option(option, cause()))
}

/// Requires a precision or a probability.
pub(crate) fn require_fraction(option: &'static str, value: f64) -> Result<f64, Error> {
    let cause = || format!("is {value}, and must lie strictly between 0 and 1");
    (0.0 < value && value < 1.0).then_some(value).ok_or_else(|| Error::option(option, cause()))
}
