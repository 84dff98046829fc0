//! OpenQASM: a reader and a writer of versions 2 and 3.

mod marks;
mod read;
mod write;

pub(crate) use read::{ParsedCircuit, ReadPurpose, Sources, is_global_phase, read};
pub use write::Version;
#[cfg(feature = "report")]
pub(crate) use write::multiple_of_pi;
pub(crate) use write::{Extent, Layout, MAX_FILE_BYTES, Program, WriteError, netlist};

/// The widest circuit that is read or written, in qubits and in bits.
pub(crate) const MAX_QUBITS: u128 = 1_000_000;
