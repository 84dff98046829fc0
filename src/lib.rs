//! A quantum-circuit compiler and resource estimator for semidefinite optimisation.
//!
//! Whatever the `qipm` command does is one function here, from a typed request to a typed result:
//!
//! | To | Use |
//! |---|---|
//! | state a problem, from a file or in memory | [`Problem`], [`problem`] |
//! | solve it as a quantum computer would, and get the bill | [`job::solve`] |
//! | estimate a solve or a circuit, down to the physical qubits | [`job::estimate`], [`physical`] |
//! | block-encode a matrix expression of your own | [`BlockEncoding`], [`encoding`] |
//! | export a circuit as OpenQASM | [`job::export`] |
//! | write a circuit, or read one from OpenQASM | [`Routine`], [`Circuit`] |
//! | hand its gates to another toolchain | [`netlist`] |
//! | count or simulate it | [`job::count`], [`job::simulate`] |
//! | choose the algorithm, or bring your own linear solver | [`algorithm`], [`linear_solver`] |
//! | store a result as JSON, and read it again | [`Document`] |
//!
//! The feature `report` adds reports and pictures of circuits, and `cli`, the default, the command.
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
#[cfg(feature = "cli")]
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

mod algebra;

mod export;

mod estimate;

mod api;

pub mod job;

#[cfg(feature = "report")]
pub mod report;

#[cfg(feature = "cli")]
mod value_enum;

#[cfg(feature = "cli")]
mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;

pub use algebra::BlockEncoding;
pub use api::{
    Builder, Circuit, Problem, Qubit, Register, Routine, algorithm, encoding, netlist, problem,
};
pub use choice::Choice;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run, run_on};
pub use cost::{Breakdown, Cost, Count, physical};
pub use document::Document;
pub use error::{Error, Remedy};
pub use files::{FileError, ParseError};
pub use ipm::BackendName as Backend;
pub use ipm::linear_solver;
pub use ipm::options::Preset;
pub use ipm::outcome::Status;
pub use job::solve::{Settings, Solution};
/// The version of nalgebra whose matrices the library takes and gives.
pub use nalgebra;

/// The examples of the manual's page on the library are tested with those of the reference.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

/// So is the example of the tutorial.
#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;
