//! OpenQASM: a reader of version 2, and a writer of versions 2 and 3.

mod marks;
mod read;
mod write;

pub(crate) use read::{ParsedCircuit, ReadPurpose, Sources, read};
pub use write::Version;
pub(crate) use write::{Layout, MAX_FILE_BYTES, Program, WriteError, multiple_of_pi};

/// The widest circuit that is read or written, in qubits and in bits.
pub(crate) const MAX_QUBITS: u128 = 1_000_000;
