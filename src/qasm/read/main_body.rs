//! The statements outside definitions.

use num_bigint::BigUint;
use qasm::{Argument, AstNode};
use smallvec::SmallVec;

use super::ReadPurpose;
use super::expression::Formals;
use super::fault::StatementFault;
use super::gates::{Gates, Qubits, require_distinct};
use super::registers::{Operand, Registers, Sort};
use super::syntax::{BARRIER, IfCondition, parameter_list};
use crate::circuit::{Bit, Bits, Builder, Op, Qubit};

/// A condition on a wider register becomes conditions within each other, on this many bits each.
const WORD_BITS: usize = u64::BITS as usize;

/// The most words in a condition, which are enough for a register of 4096 bits.
const MAX_CONDITION_WORDS: usize = 64;
const MAX_CONDITION_DIGITS: usize = 20 * MAX_CONDITION_WORDS;

/// What the statements so far have declared.
pub(super) struct DeclaredNames {
    pub gates: Gates,
    pub unrolled: f64,
    registers: Registers,
    no_parameters: Formals,
}

impl DeclaredNames {
    pub fn new(purpose: ReadPurpose) -> Self {
        Self {
            gates: Gates::new(purpose),
            unrolled: 0.0,
            registers: Registers::default(),
            no_parameters: Formals::default(),
        }
    }

    /// Adds a statement to `circuit`. `compared` completes the condition, if there is one.
    pub fn statement(
        &mut self,
        circuit: &mut Builder,
        node: &AstNode,
        compared: IfCondition,
    ) -> Result<(), StatementFault> {
        match node {
            AstNode::QReg(name, len) => {
                self.registers.declare(circuit, Sort::Quantum, name, *len as usize)
            }
            AstNode::CReg(name, len) => {
                self.registers.declare(circuit, Sort::Classical, name, *len as usize)
            }
            AstNode::Opaque(name, ..) => self.gates.declare_opaque(name),
            AstNode::If(name, _, inner) => {
                let words = condition(self.registers.bits(name, compared.bit)?, compared.digits)?;
                self.gates.spend(words.len())?;
                let mut outcome = Ok(());
                let body = circuit.record(|c| outcome = self.operation(c, inner));
                let guard = |body, (bits, value)| vec![Op::If { bits, value, body }];
                words.into_iter().fold(body, guard).into_iter().for_each(|op| circuit.push(op));
                outcome
            }
            node => self.operation(circuit, node),
        }
    }

    fn operation(&mut self, circuit: &mut Builder, node: &AstNode) -> Result<(), StatementFault> {
        match node {
            AstNode::ApplyGate(name, qubits, arguments) => {
                self.apply(circuit, name, parameter_list(arguments), qubits)
            }
            AstNode::Measure(from, to) => {
                let from = self.registers.operand(Sort::Quantum, from)?;
                let to = self.registers.operand(Sort::Classical, to)?;
                // Unlike a gate, a measurement cannot pair one qubit or bit with each of many.
                let sizes = (Operand::rounds(&[from])?, Operand::rounds(&[to])?);
                if sizes.0 != sizes.1 {
                    return Err(StatementFault::Sizes(sizes.0, sizes.1));
                }
                self.gates.spend(sizes.0)?;
                (0..sizes.0).for_each(|at| circuit.measure(qubit(from, at), Bit(to.at(at))));
                Ok(())
            }
            AstNode::Reset(argument) => {
                let operand = self.registers.operand(Sort::Quantum, argument)?;
                let rounds = Operand::rounds(&[operand])?;
                self.gates.spend(rounds)?;
                (0..rounds).for_each(|round| circuit.push(Op::Reset(qubit(operand, round))));
                Ok(())
            }
            _ => Err(StatementFault::Misplaced(
                "after `if`, anything but a gate, `measure` or `reset`",
            )),
        }
    }

    fn apply(
        &mut self,
        circuit: &mut Builder,
        name: &str,
        arguments: &str,
        qubits: &[Argument],
    ) -> Result<(), StatementFault> {
        let mut operands = SmallVec::<[Operand; 4]>::new();
        for argument in qubits {
            operands.push(self.registers.operand(Sort::Quantum, argument)?);
        }
        if name == BARRIER {
            return Ok(());
        }
        let values = self.gates.arguments(name, arguments, &self.no_parameters)?.evaluate(&[])?;
        let gate = self.gates.find(name, values.len(), operands.len())?;
        for round in 0..Operand::rounds(&operands)? {
            let qubits: Qubits = operands.iter().map(|operand| operand.at(round) as u32).collect();
            require_distinct(name, &qubits)?;
            self.gates.apply(circuit, gate, &values, &qubits)?;
            self.unrolled += self.gates.expansion(gate).unrolled;
        }
        Ok(())
    }
}

fn qubit(operand: Operand, round: usize) -> Qubit {
    Qubit(operand.at(round) as u128)
}

/// The value that each word of the register must hold.
fn condition(register: Bits, digits: &str) -> Result<Vec<(Bits, u128)>, StatementFault> {
    let count = register.len.div_ceil(WORD_BITS).max(1);
    if count > MAX_CONDITION_WORDS || digits.len() > MAX_CONDITION_DIGITS {
        return Err(StatementFault::ConditionTooWide(MAX_CONDITION_WORDS * WORD_BITS));
    }
    let value: BigUint = digits.parse().expect("a condition has digits");
    let mut words = value.iter_u64_digits();
    // A number that the register cannot hold is allowed, and is never met.
    let fits = value.bits() <= register.len as u64;
    let word = |index: usize| {
        let below = index * WORD_BITS;
        let bits =
            Bits { start: register.start + below, len: (register.len - below).min(WORD_BITS) };
        (bits, if fits { words.next().unwrap_or(0).into() } else { 1 << bits.len })
    };
    Ok((0..count).map(word).collect())
}
