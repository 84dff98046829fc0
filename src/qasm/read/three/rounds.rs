//! The rounds of a `for` loop.

use super::statement::{Environment, LoopValues};
use crate::qasm::read::fault::StatementFault;
use crate::qasm::read::value::{ParameterValue, ParameterValues};

/// The values that a loop variable takes.
pub(super) enum Rounds {
    Range { first: i64, step: i64, count: u64 },
    Set(ParameterValues),
}

impl Rounds {
    pub fn of(values: &LoopValues, environment: &mut Environment) -> Result<Self, StatementFault> {
        let ends = match values {
            LoopValues::Set(list) => return environment.values(list).map(Self::Set),
            LoopValues::Range(list) => environment.values(list)?,
        };
        let (first, last) = (ends[0].whole()?, ends[ends.len() - 1].whole()?);
        let step = if let [_, step, _] = ends[..] { step.whole()? } else { 1 };
        if step == 0 {
            return Err(StatementFault::Misplaced("a step of 0"));
        }
        let distance = u64::try_from((last - first) * step.signum());
        let count = distance.map_or(0, |distance| distance / step.unsigned_abs() + 1);
        Ok(Self::Range { first, step, count })
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::Range { count, .. } => *count,
            Self::Set(values) => values.len() as u64,
        }
    }

    pub fn value(&self, round: u64) -> ParameterValue {
        match self {
            Self::Range { first, step, .. } => {
                ParameterValue::of_whole(first + round as i64 * step)
            }
            Self::Set(values) => values[round as usize],
        }
    }
}
