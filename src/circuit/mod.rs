//! The routine model: circuits written once, then counted, exported and simulated.
//!
//! A [`Routine`] is immutable and shared, so a circuit is a call graph and each reader works once
//! per distinct routine. Its qubits are numbered locally: the interface registers, then its own
//! scratch, then the scratch of whichever routine it is calling.

mod builder;
mod derive;
mod fault;
mod gap;
mod gate;
mod gradient;
mod lower;
mod op;
mod primitive;
#[cfg(test)]
pub(crate) mod reference;
mod routine;
#[cfg(test)]
pub(crate) mod samples;
mod shared;
mod wires;

pub(crate) use builder::{Builder, Detail};
pub(crate) use fault::{Channel, Fault, Sites};
pub(crate) use gate::{Angle, Control, Gate, Kind};
pub use lower::GateSet;
pub use lower::Uncompute;
pub(crate) use lower::{T_GATE_ALLOWANCE, Target, distinct_angles, lower, lower_optimised};
pub(crate) use op::{Bit, Bits, Mark, Multiplexor, Op, Order};
pub(crate) use primitive::Primitive;
pub(crate) use routine::{Named, Role, Routine, RoutineId, WeakRoutine};
pub(crate) use shared::Shared;
pub(crate) use wires::{Qubit, Register, Wires, index_bits};
