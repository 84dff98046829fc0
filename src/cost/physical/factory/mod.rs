//! Factories of magic states.
//!
//! To add a kind, implement [`Protocol`] in a new file here, and pass it to
//! [`Physical::estimate_with`](super::Physical::estimate_with).

mod fifteen_to_one;
mod redundancy;

use std::borrow::Cow;

pub(super) use fifteen_to_one::FifteenToOne;
use serde::{Deserialize, Serialize};

use super::Hardware;
use crate::cost::Count;

/// A way to make one kind of magic state, such as T states by distillation or by cultivation, or
/// CCZ states.
///
/// The estimate asks how many states the circuit consumes, and shares the budget for faulty states
/// evenly among them. It then asks for a design at each code distance in turn, until it gets one,
/// and builds enough copies of that design that the algorithm never waits.
pub(super) trait Protocol {
    /// The states that a circuit consumes for these T gates and these CCZ gates. The T gates
    /// include those that replace rotations. The result is 0 only if both counts are.
    fn states_for(&self, t_gates: Count, ccz_gates: &Count) -> Count;

    /// The factory with the least qubits × time for each state, among those that meet the
    /// `requirement`, or `None` if none does.
    ///
    /// The result must depend on the arguments alone, and a looser requirement must not turn a
    /// design into `None`. The sizes and error rates of patches are those that `hardware` gives, so
    /// that the factory serves every code.
    fn design(&self, hardware: &Hardware, requirement: Requirement) -> Option<Factory>;
}

/// What an algorithm requires of a factory.
#[derive(Clone, Copy)]
pub(super) struct Requirement {
    /// The highest allowed probability that one output state is faulty.
    pub error_rate: f64,
    /// The algorithm's code distance, which no part of the factory may exceed.
    pub max_distance: u32,
    /// The longest allowed time of one run of the factory, in nanoseconds.
    pub max_duration_ns: f64,
}

/// One factory of magic states.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Factory {
    /// The number of physical qubits.
    pub qubits: u64,
    /// The time of one run in nanoseconds.
    pub duration_ns: f64,
    /// The number of states that one run makes. It is left out if it is 1.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub states_per_run: u32,
    /// The probability that an output state is faulty.
    pub output_error_rate: f64,
    /// The rounds of one run, in order. There are none if the physical T gates are good enough.
    pub rounds: Vec<Round>,
}

/// One round of a factory, in which copies of one circuit run side by side.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Round {
    /// The name of the circuit, such as `reed_muller` or `space_efficient`.
    pub unit: Cow<'static, str>,
    /// The number of copies, with spare ones for those that fail.
    pub units: u64,
    /// The code distance. In the first round, 1 stands for bare physical qubits.
    pub code_distance: u32,
}

fn one() -> u32 {
    1
}

fn is_one(count: &u32) -> bool {
    *count == 1
}
