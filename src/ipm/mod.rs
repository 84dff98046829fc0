//! The interior point method and the back ends that solve its Newton systems.
//!
//! A [`solve`] is one or a few runs of the loop in `driver`. At each iterate a `schedule` sets a
//! target, [`newton`] writes the equations, a [`backend`] prepares their matrix and solves for the
//! target, and `termination` asks `verification` whether the user's own problem is answered.
//!
//! The files of this module import one another without a cycle, and a test checks that.

pub(crate) mod algorithm;
pub(crate) mod backend;
mod backend_name;
#[cfg(test)]
mod backend_tests;
pub(crate) mod classical;
pub(crate) mod custom;
mod dispatch;
mod drift;
mod driver;
pub(crate) mod error;
#[cfg(test)]
mod fallback_tests;
mod flops;
mod formulation;
mod incumbent;
pub mod linear_solver;
pub(crate) mod newton;
pub(crate) mod options;
pub(crate) mod outcome;
mod path;
#[cfg(test)]
mod predictor_corrector_tests;
pub(crate) mod probe;
pub(crate) mod quantum;
#[cfg(test)]
mod reflection_tests;
#[cfg(test)]
pub(crate) mod samples;
mod schedule;
mod schur;
#[cfg(test)]
mod second_order_tests;
mod settings;
pub(crate) mod solve;
mod stages;
mod start;
mod subproblem;
mod termination;
#[cfg(test)]
mod tests;
mod trend;
#[cfg(test)]
mod verdict_tests;
mod verification;
mod workload;

pub use backend_name::BackendName;
pub(crate) use schedule::{BETA, DELTA, GAMMA, ScheduleForecast};
pub(crate) use workload::Workload;
