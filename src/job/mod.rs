//! The jobs: each is one function `run`, from a typed request to a typed result.
//!
//! A job resolves its defaults once, prints nothing, and reports to a [`Monitor`] while it runs.

pub mod count;
pub mod generate;
mod monitor;
pub mod phases;
pub mod simulate;

pub(crate) use monitor::Job;
pub use monitor::{Monitor, Progress};
