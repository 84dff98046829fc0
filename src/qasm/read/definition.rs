//! A `gate` definition, checked as it is read and kept with its parameters open.

use std::rc::Rc;

use smallvec::SmallVec;

use super::expression::Formals;
use super::fault::{MAX_NESTING, StatementFault};
use super::gate_table::GateTable;
use super::modifiers::GateCall;
use crate::circuit::Mark;

/// Places among the qubits of a definition, or of the file.
pub(super) type Qubits = SmallVec<[u32; 4]>;

pub(super) struct GateDefinition {
    pub name: String,
    pub parameters: Formals,
    pub qubits: Formals,
    pub body: Vec<Rc<BodyStatement>>,
    /// The longest chain of definitions and powers that starts with this one.
    pub depth: usize,
}

pub(super) enum BodyStatement {
    Apply(GateCall, Qubits),
    /// Only version 2 has this, so no modifier ever meets it.
    Reset(u32),
    Mark(Mark),
}

impl GateDefinition {
    pub fn new(name: String, parameters: Formals, qubits: Formals) -> Self {
        Self { name, parameters, qubits, body: Vec::new(), depth: 1 }
    }

    /// Adds a statement to the body.
    pub fn push(
        &mut self,
        table: &GateTable,
        step: Rc<BodyStatement>,
    ) -> Result<(), StatementFault> {
        if let BodyStatement::Apply(call, _) = &*step {
            let below = usize::from(call.is_power()) + table.depth(call.gate);
            self.depth = self.depth.max(1 + below);
        }
        self.body.push(step);
        if self.depth > MAX_NESTING { Err(StatementFault::TooDeep) } else { Ok(()) }
    }

    /// The place of one of the definition's qubits.
    pub fn place(&self, name: &str) -> Result<u32, StatementFault> {
        let index = self.qubits.get_index_of(name).map(|index| index as u32);
        index.ok_or_else(|| StatementFault::undeclared(name, "qubit of this gate"))
    }
}

pub(super) const INDEXED_FORMAL: StatementFault =
    StatementFault::Misplaced("an index on a gate's qubit");

pub(super) fn distinct(names: Vec<&str>) -> Result<Formals, StatementFault> {
    let mut set = Formals::default();
    match names.into_iter().find_map(|name| set.replace(name.into())) {
        Some(repeated) => Err(StatementFault::Redeclared(repeated)),
        None => Ok(set),
    }
}

#[inline]
pub(super) fn require_distinct(gate: &str, qubits: &[u32]) -> Result<(), StatementFault> {
    let mut sorted = Qubits::from_slice(qubits);
    sorted.sort_unstable();
    let are_distinct = sorted.windows(2).all(|pair| pair[0] != pair[1]);
    if are_distinct { Ok(()) } else { Err(StatementFault::RepeatedQubit(gate.into())) }
}
