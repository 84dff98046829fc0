//! The public API. Its types wrap the inner ones, so that those stay free to change.

mod circuit;
mod routine;
mod solve;

pub use circuit::Circuit;
pub use routine::{Builder, Qubit, Register, Routine};
pub use solve::{Problem, Settings, Solution};
