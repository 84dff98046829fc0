//! A quantum-circuit compiler and resource estimator for semidefinite optimisation.
//!
//! Most work is done with the `qipm` command. The library does two things:
//!
//! - [`Problem`] solves a semidefinite program as a quantum computer would, and gives the bill.
//! - [`Routine`] is a circuit of your own, which can be counted, exported and simulated.
//!
//! ```
//! use qipm::{Backend, Problem, Settings, Status};
//!
//! let problem = Problem::read("examples/hyperbola.dat-s")?;
//! let solution = problem.solve(&Settings::default().backend(Backend::Gate))?;
//! assert_eq!(solution.status(), Status::Optimal);
//! assert!((solution.objective().unwrap() - 4.0).abs() < 1e-4);
//! println!("{} QRAM queries", solution.cost().unwrap().qram_queries());
//! # Ok::<(), qipm::Error>(())
//! ```

// The command line names the library as any dependant would.
extern crate self as qipm;

// A module uses only those declared above it.
mod choice;

mod cancellation;

mod limit;

pub mod files;

mod linalg;

mod sdp;

mod budget;

mod circuit;

mod qasm;

mod sim;

mod qsp;

mod routines;

mod cost;

mod ipm;

mod error;

mod document;

mod export;

mod estimate;

mod api;

pub mod job;

pub mod report;

mod value_enum;

mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;

pub use api::{Builder, Circuit, Problem, Qubit, Register, Routine, Settings, Solution, problem};
pub use choice::Choice;
#[doc(hidden)]
pub use cli::run;
pub use cost::{Breakdown, Cost, Count, physical};
pub use document::Document;
pub use error::{Error, Remedy};
pub use files::{FileError, ParseError};
pub use ipm::BackendName as Backend;
pub use ipm::linear_solver;
pub use ipm::options::Preset;
pub use ipm::outcome::Status;
/// The version of nalgebra whose matrices the library takes and gives.
pub use nalgebra;
