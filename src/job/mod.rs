//! The jobs: each is one function `run`, from a typed request to a typed result.
//!
//! A job resolves its defaults once, prints nothing, and reports to a [`Monitor`] while it runs.

pub mod count;
pub mod estimate;
pub mod export;
pub mod generate;
mod monitor;
mod options;
pub mod phases;
mod planner;
#[cfg(test)]
mod schemas;
pub mod simulate;
pub mod solve;

pub(crate) use monitor::Job;
pub use monitor::{Monitor, Progress};
use options::{model_for, unreached};
pub use planner::{Decision, Goal, Plan, PlannedOption};
