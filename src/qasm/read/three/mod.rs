//! The statements of OpenQASM 3 that describe a circuit.
//!
//! Each statement of the main body is parsed, with its names resolved, and then run at once by the
//! [`interpreter`], so only blocks are ever held as syntax.

mod cases;
mod condition;
mod control_flow;
mod declaration;
mod interpreter;
mod keywords;
mod operation;
mod parser;
mod predicate;
mod rounds;
mod statement;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::Declarations;
use super::cursor::Cursor;
use super::expression::Domain;
use super::fault::StatementFault;
use super::gates::Totals;
use super::value::ParameterValue;
use crate::circuit::Builder;
use interpreter::Interpreter;
use parser::Parser;

/// The value and type of each `const`.
pub(super) type Constants = FxHashMap<String, (ParameterValue, Domain)>;

/// Reads the statement or declaration that `cursor` has come to.
pub(super) fn read_statement(
    cursor: &mut Cursor,
    declarations: &mut Declarations,
    circuit: &mut Builder,
) -> Result<Totals, StatementFault> {
    let mut parser = Parser::new(cursor, declarations, circuit);
    let Some(statement) = parser.declaration_or_statement()? else { return Ok(Totals::default()) };
    let mut interpreter = Interpreter::new(&mut declarations.gates);
    let outcome = interpreter.statement(circuit, &statement);
    if let Some(span) = interpreter.failed {
        cursor.return_to(span);
    }
    outcome
}
