//! The heading and the body of a `gate` definition.

use std::rc::Rc;

use qasm::{Argument, AstNode};
use rustc_hash::FxHashMap;

use super::arguments;
use super::syntax::{BARRIER, ParsedStatement, Statements, parameter_list};
use crate::qasm::Version;
use crate::qasm::read::cursor::Item;
use crate::qasm::read::definition::{
    BodyStatement, GateDefinition, INDEXED_FORMAL, Qubits, distinct, require_distinct,
};
use crate::qasm::read::fault::StatementFault;
use crate::qasm::read::gate_table::GateTable;
use crate::qasm::read::modifiers::GateCall;
use crate::qasm::read::scanner::Scanner;

/// What each recurring statement of the text has become. Holding a statement keeps its address
/// unique.
type Recurring = FxHashMap<*const AstNode, (Rc<AstNode>, Rc<BodyStatement>)>;

/// Reads the body that follows `heading`, and adds the definition to `table`.
pub(super) fn read(
    heading: AstNode,
    statements: &mut Statements,
    table: &mut GateTable,
) -> Result<(), StatementFault> {
    let AstNode::Opaque(name, qubits, parameters) = heading else {
        unreachable!("a heading starts with the token of `opaque`");
    };
    table.require_free(&name)?;
    let qubits = distinct(qubits.iter().map(unindexed).collect::<Result<_, _>>()?)?;
    let parameters = distinct(parameter_names(parameter_list(&parameters))?)?;
    let mut definition = GateDefinition::new(name, parameters, qubits);
    let mut recurring = Recurring::default();
    loop {
        match statements.cursor.advance()? {
            Item::Statement => match statements.statement()? {
                ParsedStatement::Plain(node, _) => {
                    add(&mut definition, table, &mut recurring, node)?
                }
                ParsedStatement::Open(_) => return Err(StatementFault::NotAGate(definition.name)),
            },
            Item::Mark(mark) => definition.push(table, BodyStatement::Mark(mark).into())?,
            Item::Signature => {}
            Item::Close => break,
            Item::Version(_) | Item::Include(_) => {
                return Err(StatementFault::NotAGate(definition.name));
            }
            Item::End => return Err(StatementFault::Unclosed(definition.name)),
        }
    }
    table.define(definition);
    Ok(())
}

fn add(
    definition: &mut GateDefinition,
    table: &GateTable,
    recurring: &mut Recurring,
    node: Rc<AstNode>,
) -> Result<(), StatementFault> {
    if let Some((_, step)) = recurring.get(&Rc::as_ptr(&node)) {
        return definition.push(table, Rc::clone(step));
    }
    let Some(step) = step(definition, table, &node)?.map(Rc::new) else { return Ok(()) };
    // The parser keeps a statement only if it may recur.
    if Rc::strong_count(&node) > 1 {
        recurring.insert(Rc::as_ptr(&node), (node, Rc::clone(&step)));
    }
    definition.push(table, step)
}

/// Checks one statement of the body. A barrier gives `None`.
fn step(
    definition: &GateDefinition,
    table: &GateTable,
    node: &AstNode,
) -> Result<Option<BodyStatement>, StatementFault> {
    let place = |qubit| definition.place(unindexed(qubit)?);
    let (name, qubits, parameters) = match node {
        AstNode::ApplyGate(name, qubits, parameters) => (name, qubits, parameters),
        // The standard allows no reset in a definition, but Qiskit writes `initialize` with one.
        AstNode::Reset(qubit) => return Ok(Some(BodyStatement::Reset(place(qubit)?))),
        _ => return Err(StatementFault::NotAGate(definition.name.clone())),
    };
    let places = qubits.iter().map(place).collect::<Result<Qubits, _>>()?;
    if name == BARRIER {
        return Ok(None);
    }
    let arguments = arguments(table, name, parameters, &definition.parameters)?;
    let gate = table.find(name, arguments.len(), 0, places.len())?;
    require_distinct(name, &places)?;
    Ok(Some(BodyStatement::Apply(GateCall { gate, arguments, modifiers: None }, places)))
}

fn unindexed(argument: &Argument) -> Result<&str, StatementFault> {
    match argument {
        Argument::Register(name) => Ok(name),
        Argument::Qubit(..) => Err(INDEXED_FORMAL),
    }
}

fn parameter_names(list: &str) -> Result<Vec<&str>, StatementFault> {
    let (mut scanner, mut names) = (Scanner::new(list, Version::Two), Vec::new());
    scanner.skip_blanks();
    while !scanner.rest.is_empty() {
        let name = scanner.word();
        scanner.skip_blanks();
        let is_name = name.starts_with(|c: char| !c.is_ascii_digit()) && name != "pi";
        if !is_name || !(scanner.eat(",") || scanner.rest.is_empty()) {
            return Err(StatementFault::syntax(list, "expected the names of parameters"));
        }
        names.push(name);
        scanner.skip_blanks();
    }
    Ok(names)
}
