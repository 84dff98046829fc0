//! A `gate` definition, checked as it is read and kept with its parameters open.

use std::rc::Rc;

use qasm::{Argument, AstNode};
use rustc_hash::FxHashMap;

use super::expression::{Expressions, Formals};
use super::fault::{MAX_NESTING, StatementFault};
use super::gates::{GateId, Gates, Qubits, require_distinct};
use super::scanner::Scanner;
use super::syntax::{BARRIER, parameter_list};
use crate::circuit::Mark;

pub(super) struct GateDefinition {
    pub name: String,
    pub parameters: Formals,
    pub qubits: Formals,
    pub body: Vec<Rc<BodyStatement>>,
    pub expansion: Expansion,
    /// What each recurring statement of the text has become. Holding a statement keeps its address
    /// unique.
    recurring: FxHashMap<*const AstNode, (Rc<AstNode>, Rc<BodyStatement>)>,
}

/// What one application of a gate leads to.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    /// The longest chain of definitions.
    depth: usize,
    /// The number of gate applications, this one included.
    pub unrolled: f64,
}

impl Expansion {
    pub const LIBRARY_GATE: Self = Self { depth: 0, unrolled: 1.0 };
}

pub(super) enum BodyStatement {
    Apply { gate: GateId, arguments: Expressions, qubits: Qubits },
    Reset(u32),
    Mark(Mark),
}

impl GateDefinition {
    pub fn new(
        name: String,
        parameters: &str,
        qubits: &[Argument],
    ) -> Result<Self, StatementFault> {
        let qubits = distinct(qubits.iter().map(unindexed).collect::<Result<_, _>>()?)?;
        let parameters = distinct(parameter_names(parameters)?)?;
        Ok(Self {
            name,
            parameters,
            qubits,
            body: Vec::new(),
            expansion: Expansion { depth: 1, unrolled: 1.0 },
            recurring: FxHashMap::default(),
        })
    }

    /// Adds a statement to the body.
    pub fn add(&mut self, gates: &Gates, node: Rc<AstNode>) -> Result<(), StatementFault> {
        let step = match self.recurring.get(&Rc::as_ptr(&node)) {
            Some((_, step)) => Rc::clone(step),
            None => {
                let Some(step) = self.step(gates, &node)?.map(Rc::new) else { return Ok(()) };
                // The parser keeps a statement only if it may recur.
                if Rc::strong_count(&node) > 1 {
                    self.recurring.insert(Rc::as_ptr(&node), (node, Rc::clone(&step)));
                }
                step
            }
        };
        if let BodyStatement::Apply { gate, .. } = *step {
            let callee = gates.expansion(gate);
            self.expansion.depth = self.expansion.depth.max(1 + callee.depth);
            self.expansion.unrolled += callee.unrolled;
        }
        self.body.push(step);
        if self.expansion.depth > MAX_NESTING { Err(StatementFault::TooDeep) } else { Ok(()) }
    }

    /// Checks one statement of the body. A barrier gives `None`.
    fn step(&self, gates: &Gates, node: &AstNode) -> Result<Option<BodyStatement>, StatementFault> {
        let (name, qubits, arguments) = match node {
            AstNode::ApplyGate(name, qubits, arguments) => (name, qubits, arguments),
            // The standard allows no reset in a definition, but Qiskit writes `initialize` with
            // one.
            AstNode::Reset(qubit) => return Ok(Some(BodyStatement::Reset(self.place(qubit)?))),
            _ => return Err(StatementFault::NotAGate(self.name.clone())),
        };
        let mut places = Qubits::new();
        for qubit in qubits {
            places.push(self.place(qubit)?);
        }
        if name == BARRIER {
            return Ok(None);
        }
        let arguments = gates.arguments(name, parameter_list(arguments), &self.parameters)?;
        let gate = gates.find(name, arguments.len(), places.len())?;
        require_distinct(name, &places)?;
        Ok(Some(BodyStatement::Apply { gate, arguments, qubits: places }))
    }

    fn place(&self, qubit: &Argument) -> Result<u32, StatementFault> {
        let name = unindexed(qubit)?;
        let index = self.qubits.get_index_of(name).map(|index| index as u32);
        index.ok_or_else(|| StatementFault::undeclared(name, "qubit of this gate"))
    }
}

fn unindexed(argument: &Argument) -> Result<&str, StatementFault> {
    match argument {
        Argument::Register(name) => Ok(name),
        Argument::Qubit(..) => Err(StatementFault::Misplaced("an index on a gate's qubit")),
    }
}

fn distinct(names: Vec<&str>) -> Result<Formals, StatementFault> {
    let mut set = Formals::default();
    match names.into_iter().find_map(|name| set.replace(name.into())) {
        Some(repeated) => Err(StatementFault::Redeclared(repeated)),
        None => Ok(set),
    }
}

fn parameter_names(list: &str) -> Result<Vec<&str>, StatementFault> {
    let (mut scanner, mut names) = (Scanner { rest: list }, Vec::new());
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
