//! Logical and physical resources.

mod cheapest;
mod goal;
mod logical;
pub mod physical;

pub(crate) use cheapest::cheapest;
pub use goal::Goal;
pub use logical::{Breakdown, Cost, Count};
pub(crate) use logical::{CallGraph, t_per_rotation};
use logical::{T_DEPTH_PER_TOFFOLI, rotation_error};
pub(crate) use physical::{DEFAULT_ERROR_BUDGET, Hardware, LogicalCounts, Physical, PhysicalError};
