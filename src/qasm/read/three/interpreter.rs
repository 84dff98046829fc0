//! Running statements, which writes their operations and unrolls the loops that must be.

use std::ops::Range;

use super::cases;
use super::predicate::Predicate;
use super::rounds::Rounds;
use super::statement::{Action, Branch, Environment, Loop, Statement};
use crate::circuit::{Bits, Builder, Op};
use crate::qasm::read::fault::{MAX_BLOCK_DEPTH, StatementFault};
use crate::qasm::read::gates::{Gates, Totals};
use crate::qasm::read::modifiers::Form;
use crate::qasm::read::operations::{self, Case};
use crate::qasm::read::value::ParameterValue;
use crate::qasm::read::{ReadPurpose, budget};

/// Cases are tested in turn, so a block that changes their bits would steer the later ones.
const CHANGED_CONDITION: StatementFault = StatementFault::Unsupported(
    "measuring into the bits of a condition, in a block that several of their values lead to or \
     in both blocks,",
);

pub(super) struct Interpreter<'p> {
    gates: &'p mut Gates,
    /// The values of the loop variables, outermost first.
    variables: Vec<ParameterValue>,
    /// The repetitions and tests of bits around the current operation.
    depth: usize,
    /// The span of the innermost statement that has failed, if one has.
    pub failed: Option<Range<usize>>,
}

/// One block of an `if`, with the cases in which it runs.
struct Arm {
    cases: Vec<Case>,
    body: Vec<Op>,
}

impl<'p> Interpreter<'p> {
    pub fn new(gates: &'p mut Gates) -> Self {
        Self { gates, variables: Vec::new(), depth: 0, failed: None }
    }

    pub fn statement(
        &mut self,
        circuit: &mut Builder,
        statement: &Statement,
    ) -> Result<Totals, StatementFault> {
        let outcome = self.action(circuit, &statement.action);
        outcome.inspect_err(|_| _ = self.failed.get_or_insert_with(|| statement.span.clone()))
    }

    fn environment(&mut self) -> Environment<'_> {
        Environment { variables: &self.variables, budget: &mut self.gates.budget }
    }

    fn action(&mut self, circuit: &mut Builder, action: &Action) -> Result<Totals, StatementFault> {
        let mut environment = self.environment();
        match action {
            Action::Apply { name, call, operands } => {
                return operations::broadcast(name, &environment.operands(operands)?, |qubits| {
                    self.gates.call(circuit, call, &call.at(&self.variables, qubits, Form::PLAIN)?)
                });
            }
            Action::Measure { from, to } => {
                let (from, to) = (environment.operand(from)?, environment.operand(to)?);
                operations::measure(circuit, environment.budget, from, to)?;
            }
            Action::Reset(qubits) => {
                let qubits = environment.operand(qubits)?;
                operations::reset(circuit, environment.budget, qubits)?;
            }
            Action::Idle(operands) => _ = environment.operands(operands)?,
            Action::Mark(mark) => circuit.mark(*mark),
            Action::Branch(branch) => return self.branch(circuit, branch),
            Action::Loop(repeated) => return self.for_loop(circuit, repeated),
        }
        Ok(Totals::default())
    }

    fn block(
        &mut self,
        circuit: &mut Builder,
        block: &[Statement],
    ) -> Result<Totals, StatementFault> {
        self.gates.budget.spend(block.len())?;
        let mut totals = Totals::default();
        for statement in block {
            totals += self.statement(circuit, statement)?;
        }
        Ok(totals)
    }

    /// The operations of a block that will be nested `levels` deeper.
    fn nested(
        &mut self,
        circuit: &mut Builder,
        levels: usize,
        block: &[Statement],
    ) -> Result<(Vec<Op>, Totals), StatementFault> {
        if self.depth + levels > MAX_BLOCK_DEPTH {
            return Err(StatementFault::BlocksTooDeep);
        }
        self.depth += levels;
        let recorded = operations::record(circuit, |c| self.block(c, block));
        self.depth -= levels;
        recorded
    }

    fn for_loop(
        &mut self,
        circuit: &mut Builder,
        repeated: &Loop,
    ) -> Result<Totals, StatementFault> {
        let rounds = Rounds::of(&repeated.values, &mut self.environment())?;
        let value = |round| repeated.variable.check(rounds.value(round));
        let Some(last) = rounds.count().checked_sub(1) else { return Ok(Totals::default()) };
        let slot = self.variables.len();
        self.variables.push(value(0).and(value(last))?);
        let mut totals = Totals::default();
        if repeated.uses_variable {
            self.gates.budget.spend(usize::try_from(last).unwrap_or(usize::MAX))?;
            for round in 0..=last {
                self.variables[slot] = value(round)?;
                totals += self.block(circuit, &repeated.body)?;
            }
        } else {
            let body = self.nested(circuit, 1, &repeated.body)?;
            totals =
                operations::repeat(circuit, &mut self.gates.budget, rounds.count().into(), body)?;
        }
        self.variables.pop();
        Ok(totals)
    }

    fn branch(&mut self, circuit: &mut Builder, branch: &Branch) -> Result<Totals, StatementFault> {
        let predicate = Predicate::of(&branch.condition, &mut self.environment())?;
        if let Predicate::Known(truth) = predicate {
            return self.block(circuit, if truth { &branch.then } else { &branch.otherwise });
        }
        let (tested, mut totals, mut arms) = (predicate.bits(), Totals::default(), Vec::new());
        for (truth, block) in [(true, &branch.then), (false, &branch.otherwise)] {
            let cases = match self.gates.purpose {
                _ if block.is_empty() => continue,
                // A count takes each block once, whatever the bits hold, so any test will do.
                ReadPurpose::Count => vec![vec![(tested[0], 0)]],
                ReadPurpose::Run => cases::of(&predicate, truth, &mut self.gates.budget)?,
            };
            let levels = cases.iter().map(Vec::len).max().unwrap_or(0);
            let (mut body, own) = self.nested(circuit, levels, block)?;
            // The phase holds only in the shots that take this block.
            body.extend(circuit.record(|c| self.gates.write_global_phase(c, own)));
            totals.unrolled += own.unrolled;
            arms.push(Arm { cases, body });
        }
        if self.gates.purpose == ReadPurpose::Run {
            put_measuring_case_last(&mut arms, &tested)?;
        }
        for Arm { mut cases, body } in arms {
            let Some(last) = cases.pop() else { continue };
            for case in cases {
                self.gates.budget.spend(case.len() + budget::size(&body))?;
                operations::guard(circuit, case, body.clone());
            }
            self.gates.budget.spend(last.len())?;
            operations::guard(circuit, last, body);
        }
        Ok(totals)
    }
}

/// Orders the arms so that no case is tested after one that measures into the `tested` bits.
fn put_measuring_case_last(arms: &mut [Arm], tested: &[Bits]) -> Result<(), StatementFault> {
    let measuring_cases = |arm: &Arm| {
        let mut measures = false;
        Op::walk(&arm.body, &mut |op| {
            let Op::Measure(_, bit) = op else { return };
            measures |= tested.iter().any(|it| (it.start..it.start + it.len).contains(&bit.0));
        });
        if measures { arm.cases.len() } else { 0 }
    };
    match Vec::from_iter(arms.iter().map(measuring_cases))[..] {
        [1, 0] => arms.swap(0, 1),
        [] | [0 | 1] | [0, 0 | 1] => {}
        _ => return Err(CHANGED_CONDITION),
    }
    Ok(())
}
