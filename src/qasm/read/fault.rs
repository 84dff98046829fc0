//! Why a statement is refused, and the limits on what is read.

use crate::files::quoted;
use crate::qasm::MAX_QUBITS;

/// The most definitions that may be nested. Every reader of a routine recurses this deep.
pub(super) const MAX_NESTING: usize = 1000;

/// The most brackets, signs and powers that may be nested in one expression.
pub(super) const MAX_EXPRESSION_DEPTH: usize = 200;

/// The most blocks that may be nested, and the most loops and tests of bits around one operation.
pub(super) const MAX_BLOCK_DEPTH: usize = 100;

/// The most operands, negations and brackets in one condition.
pub(super) const MAX_CONDITION_TERMS: usize = 128;

/// The most controls that modifiers may put on one gate. Lowering recurses half this deep.
pub(super) const MAX_CONTROLS: usize = 1000;

/// The most cases that a condition may split into.
pub(super) const MAX_CASES: usize = 4096;

/// The most statements that the blocks and definitions of a version 3 file may hold.
pub(super) const MAX_HELD_STATEMENTS: usize = 10_000_000;

/// The most files that may be included, directly or by each other.
pub(super) const MAX_INCLUDES: usize = 100;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum StatementFault {
    #[error("unexpected character {0:?}")]
    Character(char),
    #[error("cannot read {}: {expected}", quoted(.statement))]
    Syntax { statement: String, expected: &'static str },
    #[error(
        "cannot read OpenQASM {}: a program has one version, 2.0, 3.0 or 3.1, and names it first",
        quoted(.0)
    )]
    Version(String),
    #[error("{0} is not supported")]
    Unsupported(&'static str),
    #[error("{} is not supported: {reason}", quoted(.word))]
    UnsupportedWord { word: String, reason: &'static str },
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
    #[error("`{name}` is not defined: add `include \"{library}\";` above")]
    LibraryNotIncluded { name: String, library: &'static str },
    #[error("{} is opaque: with no definition, it can be neither run nor costed", quoted(.0))]
    Opaque(String),
    #[error("{} takes {expected} {what}, but is given {given}", quoted(.name))]
    Arity { name: String, what: &'static str, expected: usize, given: usize },
    #[error("{} is given the same qubit twice", quoted(.0))]
    RepeatedQubit(String),
    #[error("index {index} is outside {}, whose size is {len}", quoted(.name))]
    Index { name: String, index: i64, len: usize },
    #[error("registers of sizes {0} and {1} cannot be paired")]
    Sizes(usize, usize),
    #[error("a parameter is not a finite real number")]
    NotFinite,
    #[error("expected a whole number, and the value is {0}")]
    NotWhole(f64),
    #[error("a whole number is not below the limit of 2^53")]
    WholeTooLarge,
    #[error("the value {0} does not fit its declared type")]
    OutOfRange(f64),

    #[error("cannot include {}: {cause}", quoted(.name))]
    Include { name: String, cause: &'static str },
    #[error("more than the limit of {MAX_INCLUDES} files are included")]
    TooManyIncludes,
    #[error("the file declares more than the limit of {MAX_QUBITS} {0}")]
    TooWide(&'static str),
    #[error("a condition is limited to {0} bits")]
    ConditionTooWide(usize),
    #[error("a condition has more than the limit of {MAX_CONDITION_TERMS} terms")]
    ConditionTooLong,
    #[error("a condition splits into more than the limit of {MAX_CASES} cases of its bits")]
    TooManyCases,
    #[error("loops and conditions are nested more than the limit of {MAX_BLOCK_DEPTH} deep")]
    BlocksTooDeep,
    #[error("blocks and definitions hold more than the limit of {MAX_HELD_STATEMENTS} statements")]
    TooManyStatements,
    #[error("a gate has more than the limit of {MAX_CONTROLS} controls")]
    TooManyControls,
    #[error("definitions are nested more than the limit of {MAX_NESTING} deep")]
    TooDeep,
    #[error("an expression is nested more than the limit of {MAX_EXPRESSION_DEPTH} deep")]
    ExpressionTooDeep,
    #[error(
        "the file expands to more than its limit of {0} operations, with each definition held \
         once for each value of its parameters, and a loop once for each value of a variable that \
         it uses"
    )]
    Runaway(usize),
}

impl StatementFault {
    /// Quotes the first line of `text`.
    pub fn syntax(text: &str, expected: &'static str) -> Self {
        let statement = text.trim().lines().next().unwrap_or_default().trim_end().into();
        Self::Syntax { statement, expected }
    }

    pub fn unsupported(word: &str, reason: &'static str) -> Self {
        Self::UnsupportedWord { word: word.into(), reason }
    }

    pub fn undeclared(name: &str, kind: &'static str) -> Self {
        Self::Undeclared { name: name.into(), kind }
    }
}
