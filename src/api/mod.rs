//! The public API. Its types wrap the inner ones, so that those stay free to change.

mod circuit;
pub mod problem;
mod routine;
mod solve;

pub use circuit::Circuit;
pub use problem::Problem;
pub use routine::{Builder, Qubit, Register, Routine};
pub use solve::{Settings, Solution};
