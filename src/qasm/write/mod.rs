//! Writing a lowered routine as OpenQASM 2 or 3.
//!
//! Both versions use only gates of the original `qelib1.inc`, with no modifiers and no loops:
//! that is what every importer reads.

mod angle;
mod names;
pub(crate) mod netlist;
mod plan;
mod size;
#[cfg(test)]
mod tests;
mod text;

use smallvec::SmallVec;

use super::MAX_QUBITS;
use crate::choice::choice;
use crate::circuit::{Mark, Named, Register, Routine};
use crate::limit::Excess;
#[cfg(feature = "report")]
pub(crate) use angle::multiple_of_pi;
use size::TextSize;

/// The longest text that is written.
pub(crate) const MAX_FILE_BYTES: u128 = 1 << 30;

choice! {
    /// The version of OpenQASM that is written.
    pub enum Version {
        /// OpenQASM 2.
        Two = "2",
        /// OpenQASM 3.
        Three = "3",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// One `gate` definition for each distinct routine that does not measure.
    Definitions,
    /// Only library gates, with every definition written out.
    Flat,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    #[error("`{0}` was built by shape, so it can be counted but has no gates to write")]
    ByShape(String),
    #[error("`{0}` queries a QRAM oracle, which has no gates to write")]
    Oracle(String),
    #[error("`{routine}` holds {what}, which OpenQASM cannot express")]
    Inexpressible { routine: String, what: &'static str },
    #[error("importers of OpenQASM 3 disagree on the global phase of `u3`; write version 2")]
    AmbiguousPhase,
    #[error("the circuit has {0} qubits, and a file is limited to {MAX_QUBITS}")]
    TooWide(u128),
    #[error("the file would take up to {}, and the limit is {}", .0.amount, .0.limit)]
    TooLong(Excess),
}

/// How large a file will be, its header apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    /// The number of gates, calls, measurements and resets.
    pub statements: u128,
    /// An upper bound on the file's bytes.
    pub bytes: u128,
}

/// A circuit arranged as OpenQASM has it: registers, definitions, then the main body.
pub(crate) struct Program {
    quantum: Vec<Named<Register>>,
    /// The name and length of each classical register.
    classical: Vec<(String, usize)>,
    /// The definitions, with callees before their callers.
    definitions: Vec<GateDeclaration>,
    main: GateDeclaration,
}

struct GateDeclaration {
    name: String,
    /// The names of its qubits.
    formals: Vec<String>,
    body: Vec<Statement>,
    /// Whether it is written out at each call, because a `gate` can neither measure nor be empty.
    inlined: bool,
    /// The size of one call's text with definitions. `flat_size` is the size without them.
    size: TextSize,
    flat_size: TextSize,
}

/// Places among the qubits of the enclosing definition.
type Operands = SmallVec<[u32; 4]>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Statement {
    /// A library gate. `angles` is empty, or a list in brackets.
    Gate {
        name: &'static str,
        angles: Box<str>,
        operands: Operands,
    },
    Call {
        definition: usize,
        operands: Operands,
    },
    Measure {
        operand: u32,
        register: usize,
        index: usize,
    },
    Reset {
        operand: u32,
    },
    If {
        register: usize,
        value: u128,
        body: Vec<Statement>,
    },
    Mark(Mark),
}

impl Program {
    /// Arranges a routine that has been lowered to library gates.
    pub fn new(lowered: &Routine) -> Result<Self, WriteError> {
        if lowered.qubits() > MAX_QUBITS {
            return Err(WriteError::TooWide(lowered.qubits()));
        }
        plan::program(lowered)
    }

    /// The quantum registers under the names that the file gives them: interface, then scratch.
    pub fn registers(&self) -> &[Named<Register>] {
        &self.quantum
    }

    /// Whether it holds no measurement, reset or condition.
    pub fn is_unitary(&self) -> bool {
        self.main.size.is_unitary
    }

    /// The size of the file, which is found without writing it.
    pub fn extent(&self, layout: Layout) -> Extent {
        size::extent(self, layout)
    }

    /// The file, with each line of `header` as a comment at its top.
    pub fn text(
        &self,
        version: Version,
        layout: Layout,
        header: &str,
    ) -> Result<String, WriteError> {
        self.check_size(layout)?;
        text::write(self, version, layout, header)
    }

    pub fn check_size(&self, layout: Layout) -> Result<(), WriteError> {
        match self.extent(layout).bytes {
            ..=MAX_FILE_BYTES => Ok(()),
            bytes => {
                Err(WriteError::TooLong(Excess::of_bytes(bytes as f64, MAX_FILE_BYTES as f64)))
            }
        }
    }

    /// The definitions that appear as `gate`s.
    fn declared(&self, layout: Layout) -> impl Iterator<Item = &GateDeclaration> {
        self.definitions.iter().filter(move |definition| !definition.is_expanded(layout))
    }
}

impl GateDeclaration {
    fn is_expanded(&self, layout: Layout) -> bool {
        self.inlined || layout == Layout::Flat
    }
}
