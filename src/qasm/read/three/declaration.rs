//! Declarations of qubits, bits, constants and gates, which take effect as they are read.

use std::rc::Rc;

use super::keywords;
use super::parser::Parser;
use super::statement::{NumberType, Reference, Statement};
use crate::qasm::read::cursor::Item;
use crate::qasm::read::definition::{
    BodyStatement, GateDefinition, INDEXED_FORMAL, Qubits, distinct, require_distinct,
};
use crate::qasm::read::expression::{Domain, Formals};
use crate::qasm::read::fault::StatementFault;
use crate::qasm::read::gate_table::GateId;
use crate::qasm::read::registers::{Operand, Sort};
use crate::qasm::read::value::ParameterValue::TimesPi;

impl<'a> Parser<'_, 'a> {
    /// Reads what starts outside all blocks, and returns any statement that is left to run.
    pub fn declaration_or_statement(&mut self) -> Result<Option<Statement<'a>>, StatementFault> {
        match self.cursor.scanner.word() {
            "qubit" => _ = self.register(Sort::Quantum, false)?,
            "qreg" => _ = self.register(Sort::Quantum, true)?,
            "creg" => _ = self.register(Sort::Classical, true)?,
            "bit" => {
                let bits = self.register(Sort::Classical, false)?;
                if self.eat("=") {
                    let action = self.assigned_measurement(Reference::Fixed(bits))?;
                    return Ok(Some(self.finish(action)));
                }
            }
            "const" => self.constant()?,
            "gate" => return self.definition().map(|()| None),
            word => return self.statement(word).map(Some),
        }
        self.expect(";", "expected `;`").map(|()| None)
    }

    /// The size comes before the name, as in `qubit[2] q`, or else after it, as in `qreg q[2]`.
    fn register(&mut self, sort: Sort, has_size_last: bool) -> Result<Operand, StatementFault> {
        let (name, size) = if has_size_last {
            (self.name()?, self.size()?)
        } else {
            let size = self.size()?;
            (self.name()?, size)
        };
        if self.declarations.constants.contains_key(name) {
            return Err(StatementFault::Redeclared(name.into()));
        }
        self.declarations.registers.declare(self.circuit, sort, name, size)
    }

    fn size(&mut self) -> Result<Option<usize>, StatementFault> {
        if !self.eat("[") {
            return Ok(None);
        }
        let size = self.count()?;
        self.expect("]", "expected `]`").map(|()| Some(size))
    }

    /// The type that starts with `word`. A `float` of any size is a double.
    pub fn number_type(&mut self, word: &str) -> Result<NumberType, StatementFault> {
        if !matches!(word, "int" | "uint" | "float") {
            let reason = "a constant or a loop variable is an `int`, a `uint` or a `float`";
            return Err(StatementFault::unsupported(word, reason));
        }
        let values = self.size()?.map_or(f64::INFINITY, |bits| (bits as f64).exp2());
        let (domain, range) = match word {
            "int" => (Domain::Whole, -values / 2.0..=values / 2.0 - 1.0),
            "uint" => (Domain::Whole, 0.0..=values - 1.0),
            _ => (Domain::Real, f64::MIN..=f64::MAX),
        };
        Ok(NumberType { domain, range })
    }

    fn constant(&mut self) -> Result<(), StatementFault> {
        let word = self.name()?;
        let declared = self.number_type(word)?;
        let name = self.name()?;
        let declarations = &self.declarations;
        if declarations.constants.contains_key(name) || declarations.registers.contains(name) {
            return Err(StatementFault::Redeclared(name.into()));
        }
        self.expect("=", "expected `=`")?;
        let value = declared.check(self.expression(declared.domain)?.evaluate(&[])?[0])?;
        self.declarations.constants.insert(name.into(), (value, declared.domain));
        Ok(())
    }

    fn definition(&mut self) -> Result<(), StatementFault> {
        let (heading, name) = (self.cursor.start, self.name()?);
        if keywords::is_keyword(name) {
            return Err(StatementFault::Misplaced("a keyword as the name of a gate"));
        }
        self.declarations.gates.table.require_free(name)?;
        if self.eat("(") {
            self.parameters = self.formals(b')')?;
        }
        let qubits = self.formals(b'{')?;
        let mut definition = GateDefinition::new(name.into(), self.parameters.clone(), qubits);
        loop {
            let step = match self.cursor.advance()? {
                Item::Statement => self.body_statement(&definition)?,
                Item::Mark(mark) => Some(BodyStatement::Mark(mark)),
                Item::Signature => None,
                Item::Close => break,
                Item::Version(_) | Item::Include(_) => {
                    return Err(StatementFault::NotAGate(definition.name));
                }
                Item::End => return Err(StatementFault::Unclosed(definition.name)),
            };
            let Some(step) = step else { continue };
            let gates = &mut self.declarations.gates;
            gates.budget.hold_statement()?;
            definition.push(&gates.table, Rc::new(step))?;
        }
        self.cursor.start = heading;
        let table = &mut self.declarations.gates.table;
        if is_customary_cnot(&definition) {
            table.define_as(name, GateId::named("cx"));
        } else {
            table.define(definition);
        }
        Ok(())
    }

    fn formals(&mut self, end: u8) -> Result<Formals, StatementFault> {
        let mut names = Vec::new();
        self.list(end, |parser| parser.name().map(|name| names.push(name)))?;
        distinct(names)
    }

    /// One statement of a definition. A barrier or a delay gives `None`.
    fn body_statement(
        &mut self,
        definition: &GateDefinition,
    ) -> Result<Option<BodyStatement>, StatementFault> {
        let head = match self.cursor.scanner.word() {
            "" => return Err(keywords::refusal_of_opening(self.cursor.scanner.rest)),
            "barrier" => None,
            "delay" => self.duration().map(|()| None)?,
            "for" => return Err(StatementFault::Unsupported("a loop inside a gate's definition")),
            word if keywords::is_modifier(word) => Some(self.gate_head(word)?),
            word if keywords::is_keyword(word) || self.is_assignment() => {
                return Err(StatementFault::NotAGate(definition.name.clone()));
            }
            word => Some(self.gate_head(word)?),
        };
        let mut places = Qubits::new();
        self.list(b';', |parser| {
            places.push(definition.place(parser.name()?)?);
            if parser.eat("[") { Err(INDEXED_FORMAL) } else { Ok(()) }
        })?;
        let Some(head) = head else { return Ok(None) };
        let (name, call) = self.gate_call(head, places.len())?;
        require_distinct(name, &places)?;
        Ok(Some(BodyStatement::Apply(call, places)))
    }
}

/// Whether this is `gate cx c, t { ctrl @ U(pi, 0, pi) c, t; }`. Both `stdgates.inc` and Qiskit
/// mean a CNOT by it, though the specification's `U` would add a phase of i.
fn is_customary_cnot(definition: &GateDefinition) -> bool {
    let [step] = &definition.body[..] else { return false };
    let BodyStatement::Apply(call, places) = &**step else { return false };
    definition.name.eq_ignore_ascii_case("cx")
        && (definition.parameters.len(), definition.qubits.len()) == (0, 2)
        && places[..] == [0, 1]
        && call.gate == GateId::named("u")
        && !call.is_power()
        && call.modifiers.as_ref().is_some_and(|modifiers| modifiers.controls == [true])
        && call
            .arguments
            .evaluate(&[])
            .is_ok_and(|values| values[..] == [1.0, 0.0, 1.0].map(TimesPi))
}
