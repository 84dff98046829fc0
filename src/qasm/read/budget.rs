//! The bound on the memory and time that reading a file may take.

use super::fault::{MAX_HELD_STATEMENTS, StatementFault};
use crate::circuit::Op;

/// A file may hold this many operations in memory, and one more for each of its bytes.
const BASE_OPERATIONS: usize = 2_000_000;

/// No file may hold more operations than this, which would take over 3 GB.
const MAX_OPERATIONS: usize = 20_000_000;

/// A routine takes the memory and time of about this many operations.
pub(super) const OPERATIONS_PER_ROUTINE: usize = 4;

/// This many qubits of a call, or terms of an expression, take the memory and time of one
/// operation.
const ITEMS_PER_OPERATION: usize = 8;

/// An operation has room for this many controls. Each further one is lowered to more operations.
const FREE_CONTROLS: usize = 2;

pub(super) struct Budget {
    operations: usize,
    limit: usize,
    held_statements: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { operations: 0, limit: BASE_OPERATIONS, held_statements: 0 }
    }
}

impl Budget {
    /// Raises the limit on operations for a text of this length.
    pub fn allow_for(&mut self, bytes: usize) {
        self.limit = (self.limit + bytes).min(MAX_OPERATIONS);
    }

    pub fn spend(&mut self, operations: usize) -> Result<(), StatementFault> {
        self.operations = self.operations.saturating_add(operations);
        if self.operations > self.limit { Err(StatementFault::Runaway(self.limit)) } else { Ok(()) }
    }

    /// Spends what this many qubits of a call, or terms of an expression, take.
    pub fn spend_on_items(&mut self, items: usize) -> Result<(), StatementFault> {
        self.spend(items / ITEMS_PER_OPERATION)
    }

    /// Notes one more statement that is kept as it was parsed.
    pub fn hold_statement(&mut self) -> Result<(), StatementFault> {
        self.held_statements += 1;
        if self.held_statements > MAX_HELD_STATEMENTS {
            return Err(StatementFault::TooManyStatements);
        }
        Ok(())
    }
}

/// What a copy of `ops` takes, in operations.
pub(super) fn size(ops: &[Op]) -> usize {
    let mut size = 0;
    Op::walk(ops, &mut |op| {
        size += 1 + match op {
            Op::Gate(gate) => gate.controls.len().saturating_sub(FREE_CONTROLS),
            Op::Call(_, wires) => wires.registers().len() / ITEMS_PER_OPERATION,
            _ => 0,
        };
    });
    size
}
