//! Why a statement is refused, and the limits on what is read.

use crate::files::quoted;
use crate::qasm::MAX_QUBITS;

/// The most definitions that may be nested. Every reader of a routine recurses this deep.
pub(super) const MAX_NESTING: usize = 1000;

/// The most brackets, signs and powers that may be nested in one expression.
pub(super) const MAX_EXPRESSION_DEPTH: usize = 200;

/// The most files that may be included, directly or by each other.
pub(super) const MAX_INCLUDES: usize = 100;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum StatementFault {
    #[error("unexpected character {0:?}")]
    Character(char),
    #[error("cannot read {}: {expected}", quoted(.statement))]
    Syntax { statement: String, expected: &'static str },
    #[error("this is OpenQASM {}, and only version 2 is read", quoted(.0))]
    Version(String),
    #[error("{0} is not allowed here")]
    Misplaced(&'static str),
    #[error("the definition of {} may hold only gates; is its `}}` missing?", quoted(.0))]
    NotAGate(String),
    #[error("the file ends inside the definition of {}", quoted(.0))]
    Unclosed(String),

    #[error("{} is declared twice", quoted(.0))]
    Redeclared(String),
    #[error("{} is not a declared {kind}", quoted(.name))]
    Undeclared { name: String, kind: &'static str },
    #[error("`{0}` is not defined: add `include \"qelib1.inc\";` above")]
    LibraryNotIncluded(String),
    #[error("{} is opaque: with no definition, it can be neither run nor costed", quoted(.0))]
    Opaque(String),
    #[error("{} takes {expected} {what}, but is given {given}", quoted(.name))]
    Arity { name: String, what: &'static str, expected: usize, given: usize },
    #[error("{} is given the same qubit twice", quoted(.0))]
    RepeatedQubit(String),
    #[error("index {index} is outside {}, whose size is {len}", quoted(.name))]
    Index { name: String, index: i32, len: usize },
    #[error("registers of sizes {0} and {1} cannot be paired")]
    Sizes(usize, usize),
    #[error("a parameter is not a finite real number")]
    NotFinite,

    #[error("cannot include {}: {cause}", quoted(.name))]
    Include { name: String, cause: &'static str },
    #[error("more than the limit of {MAX_INCLUDES} files are included")]
    TooManyIncludes,
    #[error("the file declares more than the limit of {MAX_QUBITS} {0}")]
    TooWide(&'static str),
    #[error("a condition is limited to {0} bits")]
    ConditionTooWide(usize),
    #[error("definitions are nested more than the limit of {MAX_NESTING} deep")]
    TooDeep,
    #[error("an expression is nested more than the limit of {MAX_EXPRESSION_DEPTH} deep")]
    ExpressionTooDeep,
    #[error(
        "the file expands to more than its limit of {0} operations, with each definition held \
         once for each value of its parameters"
    )]
    Runaway(usize),
}

impl StatementFault {
    /// Quotes the first line of `text`.
    pub fn syntax(text: &str, expected: &'static str) -> Self {
        let statement = text.trim().lines().next().unwrap_or_default().trim_end().into();
        Self::Syntax { statement, expected }
    }

    pub fn undeclared(name: &str, kind: &'static str) -> Self {
        Self::Undeclared { name: name.into(), kind }
    }
}
