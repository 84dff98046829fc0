//! The statements outside definitions.

use qasm::{Argument, AstNode};
use smallvec::SmallVec;

use super::arguments;
use super::syntax::{BARRIER, IfCondition};
use crate::circuit::Builder;
use crate::qasm::read::Declarations;
use crate::qasm::read::expression::Formals;
use crate::qasm::read::fault::StatementFault;
use crate::qasm::read::gates::Totals;
use crate::qasm::read::modifiers::Form;
use crate::qasm::read::operations::{self, MAX_CONDITION_BITS};
use crate::qasm::read::registers::{Operand, Registers, Sort};

/// A number of more digits is refused unread, since reading takes time quadratic in them.
const MAX_CONDITION_DIGITS: usize = 1280;

/// Adds a statement to `circuit`. `compared` completes the condition, if there is one.
pub(super) fn statement(
    declarations: &mut Declarations,
    circuit: &mut Builder,
    node: &AstNode,
    compared: IfCondition,
) -> Result<Totals, StatementFault> {
    let Declarations { gates, registers, .. } = declarations;
    match node {
        AstNode::QReg(name, len) => {
            registers.declare(circuit, Sort::Quantum, name, Some(*len as usize))?;
        }
        AstNode::CReg(name, len) => {
            registers.declare(circuit, Sort::Classical, name, Some(*len as usize))?;
        }
        AstNode::Opaque(name, ..) => gates.table.declare_opaque(name)?,
        AstNode::If(name, _, inner) => {
            let bits = find(registers, Sort::Classical, name, compared.bit)?.bits();
            if compared.digits.len() > MAX_CONDITION_DIGITS {
                return Err(StatementFault::ConditionTooWide(MAX_CONDITION_BITS));
            }
            let value = compared.digits.parse().expect("a condition has digits");
            let words = operations::equality(bits, &value)?;
            gates.budget.spend(words.len())?;
            let (body, totals) =
                operations::record(circuit, |c| operation(declarations, c, inner))?;
            operations::guard(circuit, words, body);
            return Ok(totals);
        }
        node => return operation(declarations, circuit, node),
    }
    Ok(Totals::default())
}

fn operation(
    Declarations { gates, registers, .. }: &mut Declarations,
    circuit: &mut Builder,
    node: &AstNode,
) -> Result<Totals, StatementFault> {
    let operand = |sort, argument: &Argument| match argument {
        Argument::Register(name) => find(registers, sort, name, None),
        Argument::Qubit(name, index) => find(registers, sort, name, Some(*index)),
    };
    match node {
        AstNode::ApplyGate(name, qubits, parameters) => {
            let mut operands = SmallVec::<[Operand; 4]>::new();
            for argument in qubits {
                operands.push(operand(Sort::Quantum, argument)?);
            }
            if name == BARRIER {
                return Ok(Totals::default());
            }
            let values = arguments(&gates.table, name, parameters, &Formals::default())?;
            let values = values.evaluate(&[])?;
            let gate = gates.table.find(name, values.len(), 0, operands.len())?;
            operations::broadcast(name, &operands, |qubits| {
                gates.apply(circuit, gate, &values, qubits, Form::PLAIN)
            })
        }
        AstNode::Measure(from, to) => {
            let (from, to) = (operand(Sort::Quantum, from)?, operand(Sort::Classical, to)?);
            operations::measure(circuit, &mut gates.budget, from, to)?;
            Ok(Totals::default())
        }
        AstNode::Reset(argument) => {
            operations::reset(circuit, &mut gates.budget, operand(Sort::Quantum, argument)?)?;
            Ok(Totals::default())
        }
        _ => {
            Err(StatementFault::Misplaced("after `if`, anything but a gate, `measure` or `reset`"))
        }
    }
}

#[inline]
fn find(
    registers: &Registers,
    sort: Sort,
    name: &str,
    index: Option<i32>,
) -> Result<Operand, StatementFault> {
    let whole = registers.find(sort, name)?;
    index.map_or(Ok(whole), |index| whole.element(name, index.into()))
}
