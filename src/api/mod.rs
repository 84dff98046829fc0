//! The public types that stand for problems and circuits, and the options of the algorithm.

pub mod algorithm;
mod circuit;
pub mod encoding;
pub mod netlist;
pub mod problem;
mod routine;

pub use circuit::Circuit;
pub use problem::Problem;
pub use routine::{Builder, Qubit, Register, Routine};
