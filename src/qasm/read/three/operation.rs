//! Parsing gates with their modifiers, measurements, resets, and the operands of those.

use super::keywords;
use super::parser::Parser;
use super::statement::{Action, ComputedElement, Reference, References};
use crate::qasm::read::expression::{Domain, Expressions};
use crate::qasm::read::fault::{MAX_CONTROLS, StatementFault};
use crate::qasm::read::modifiers::{GateCall, Modifiers};
use crate::qasm::read::registers::Sort;
use crate::qasm::read::value::ParameterValue;

const TIME_UNITS: [&str; 7] = ["dt", "ns", "us", "µs", "μs", "ms", "s"];

const SLICE: StatementFault = StatementFault::Unsupported("a slice or a set of indices");

const ASSIGNMENT: StatementFault =
    StatementFault::Unsupported("an assignment of anything but `measure`");

/// What comes before the operands of a gate.
pub(super) struct GateHead<'a> {
    modifiers: Option<Box<Modifiers>>,
    name: &'a str,
    arguments: Expressions,
}

impl<'a> Parser<'_, 'a> {
    /// The simple statement that starts with `word`, which has been taken.
    pub fn operation(&mut self, word: &'a str) -> Result<Action<'a>, StatementFault> {
        if let Some(fault) = keywords::refusal(word) {
            return Err(fault);
        }
        Ok(match word {
            "measure" => {
                let from = self.qubits()?;
                if self.peek() == Some(b';') {
                    return Err(StatementFault::Unsupported("a measurement into no bit"));
                }
                self.expect("->", "expected `->`")?;
                let name = self.name()?;
                let to = self.reference(Sort::Classical, name)?;
                self.expect(";", "expected `;`")?;
                Action::Measure { from, to }
            }
            "reset" => {
                let qubits = self.qubits()?;
                self.expect(";", "expected `;`")?;
                Action::Reset(qubits)
            }
            "barrier" => Action::Idle(self.operands()?),
            "delay" => Action::Idle(self.duration().and_then(|()| self.operands())?),
            _ if self.is_assignment() => {
                let to = self.reference(Sort::Classical, word)?;
                if !self.eat("=") {
                    return Err(ASSIGNMENT);
                }
                self.assigned_measurement(to)?
            }
            _ => {
                let (head, operands) = (self.gate_head(word)?, self.operands()?);
                let (name, call) = self.gate_call(head, operands.len())?;
                Action::Apply { name, call, operands }
            }
        })
    }

    /// Whether an index or an assigning operator follows the statement's first word.
    pub fn is_assignment(&mut self) -> bool {
        self.peek();
        matches!(
            self.cursor.scanner.rest.as_bytes(),
            [b'[' | b'=', ..] | [b'+' | b'-' | b'&' | b'|' | b'^', b'=', ..]
        )
    }

    /// What follows the `=` of an assignment to bits.
    pub fn assigned_measurement(
        &mut self,
        to: Reference<'a>,
    ) -> Result<Action<'a>, StatementFault> {
        if !self.eat_word("measure") {
            return Err(ASSIGNMENT);
        }
        let from = self.qubits()?;
        self.expect(";", "expected `;`")?;
        Ok(Action::Measure { from, to })
    }

    /// Takes the `[100ns]` of a delay.
    pub fn duration(&mut self) -> Result<(), StatementFault> {
        self.expect("[", "expected `[`")?;
        let scanner = &mut self.cursor.scanner;
        scanner.skip_blanks();
        let number = scanner.take_while(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte));
        scanner.skip_blanks();
        if number.parse::<f64>().is_err() || !TIME_UNITS.contains(&scanner.word()) {
            return Err(StatementFault::Unsupported("a duration that is not a number and a unit"));
        }
        self.expect("]", "expected `]`")
    }

    /// The modifiers, name and parameters of the gate whose first `word` has been taken.
    pub fn gate_head(&mut self, mut word: &'a str) -> Result<GateHead<'a>, StatementFault> {
        let mut modifiers: Option<Box<Modifiers>> = None;
        while keywords::is_modifier(word) {
            self.modifier(word, modifiers.get_or_insert_default())?;
            self.expect("@", "expected `@` after a modifier")?;
            word = self.name()?;
        }
        let mut arguments = Expressions::default();
        if self.eat("(") {
            let takes_labels = self.declarations.gates.table.takes_labels(word);
            self.list(b')', |it| it.expression_into(&mut arguments, Domain::Real, takes_labels))?;
        }
        Ok(GateHead { modifiers, name: word, arguments })
    }

    /// Finds the gate that `head` names, which is given this many qubits.
    pub fn gate_call(
        &self,
        GateHead { modifiers, name, arguments }: GateHead<'a>,
        qubits: usize,
    ) -> Result<(&'a str, GateCall), StatementFault> {
        let controls = modifiers.as_ref().map_or(0, |modifiers| modifiers.controls.len());
        let gate = self.declarations.gates.table.find(name, arguments.len(), controls, qubits)?;
        Ok((name, GateCall { gate, arguments, modifiers }))
    }

    fn modifier(&mut self, word: &str, modifiers: &mut Modifiers) -> Result<(), StatementFault> {
        match word {
            "inv" => modifiers.exponents.push_constant(ParameterValue::Plain(-1.0)),
            "pow" => {
                self.expect("(", "expected `(`")?;
                self.expression_into(&mut modifiers.exponents, Domain::Real, false)?;
                self.expect(")", "expected `)`")?;
            }
            _ => {
                let mut count = 1;
                if self.eat("(") {
                    count = self.count()?;
                    self.expect(")", "expected `)`")?;
                }
                let total = modifiers.controls.len().saturating_add(count);
                if total > MAX_CONTROLS {
                    return Err(StatementFault::TooManyControls);
                }
                modifiers.controls.resize(total, word == "ctrl");
            }
        }
        Ok(())
    }

    /// The qubits of a statement, and its `;`.
    fn operands(&mut self) -> Result<References<'a>, StatementFault> {
        let mut operands = References::new();
        self.list(b';', |parser| parser.qubits().map(|qubits| operands.push(qubits)))?;
        Ok(operands)
    }

    fn qubits(&mut self) -> Result<Reference<'a>, StatementFault> {
        if !self.eat("$") {
            let name = self.name()?;
            return self.reference(Sort::Quantum, name);
        }
        let index = match self.cursor.scanner.digits() {
            "" => return Err(self.cursor.fault("expected a number after `$`")),
            digits => digits.parse().unwrap_or(usize::MAX),
        };
        self.declarations.registers.physical(self.circuit, index).map(Reference::Fixed)
    }

    /// The register `name`, which has been taken, or the element that an index picks of it.
    pub fn reference(
        &mut self,
        sort: Sort,
        name: &'a str,
    ) -> Result<Reference<'a>, StatementFault> {
        let register = self.declarations.registers.find(sort, name)?;
        if !self.eat("[") {
            return Ok(Reference::Fixed(register));
        }
        // Nearly every index of a long file is a plain number, which needs no expression.
        let mut ahead = self.cursor.scanner;
        if let Ok(index) = ahead.digits().parse()
            && ahead.eat("]")
        {
            self.cursor.scanner = ahead;
            return register.element(name, index).map(Reference::Fixed);
        }
        if matches!(self.peek(), Some(b':' | b'{')) {
            return Err(SLICE);
        }
        let index = self.expression(Domain::Whole)?;
        if matches!(self.peek(), Some(b':' | b',')) {
            return Err(SLICE);
        }
        self.expect("]", "expected `]`")?;
        Ok(Reference::Computed(Box::new(ComputedElement { name, register, index })))
    }
}
