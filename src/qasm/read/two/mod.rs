//! The statements of OpenQASM 2.

mod definition;
mod main_body;
mod syntax;
#[cfg(test)]
mod tests;

use super::Declarations;
use super::cursor::Cursor;
use super::expression::{Expressions, Formals};
use super::fault::StatementFault;
use super::gate_table::GateTable;
use super::gates::Totals;
use crate::circuit::Builder;
pub(super) use syntax::ParserMemory;
use syntax::{ParsedStatement, Statements, parameter_list};

/// Reads the statement or definition that `cursor` has come to.
pub(super) fn read_statement<'a>(
    cursor: &mut Cursor<'a>,
    memory: &mut ParserMemory<'a>,
    declarations: &mut Declarations,
    circuit: &mut Builder,
) -> Result<Totals, StatementFault> {
    let mut statements = Statements::new(cursor, memory);
    match statements.statement()? {
        ParsedStatement::Plain(node, compared) => {
            main_body::statement(declarations, circuit, &node, compared)
        }
        ParsedStatement::Open(heading) => {
            definition::read(heading, &mut statements, &mut declarations.gates.table)?;
            Ok(Totals::default())
        }
    }
}

/// The parameters that a statement gives to a gate, in which the `formals` may be named.
fn arguments(
    table: &GateTable,
    gate: &str,
    parameters: &[String],
    formals: &Formals,
) -> Result<Expressions, StatementFault> {
    let text = parameter_list(parameters);
    Expressions::parse(text, formals, !text.is_empty() && table.takes_labels(gate))
}
