//! Turning a routine's call graph into definitions and statements.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::names::Names;
use super::{GateDeclaration, Layout, Operands, Program, Statement, WriteError, angle, size};
use crate::circuit::{Bit, Bits, Gate, Named, Op, Qubit, Register, Routine, RoutineId};

/// A repetition of at most this many statements in all is written out.
const MAX_UNROLLED: u128 = 4;

pub(super) fn program(root: &Routine) -> Result<Program, WriteError> {
    let mut builder = ProgramBuilder::default();
    let mut quantum = root.all_registers();
    for register in &mut quantum {
        register.name = builder.names.claim(&register.name);
    }
    let body = builder.body(root, true)?;
    let qubits = |named: &Named<Register>| {
        (0..named.register.len).map(|index| format!("{}[{index}]", named.name)).collect::<Vec<_>>()
    };
    let main = builder.definition(String::new(), quantum.iter().flat_map(qubits).collect(), body);

    // A definition's qubits may shadow a register, but not a gate that it might apply.
    let ProgramBuilder { classical, mut definitions, .. } = builder;
    let gates = Names::of(definitions.iter().map(|definition| definition.name.clone()));
    for definition in &mut definitions {
        let mut names = gates.inner();
        definition.formals.iter_mut().for_each(|formal| *formal = names.claim(formal));
    }
    Ok(Program { quantum, classical, definitions, main })
}

fn formals(routine: &Routine) -> Vec<String> {
    let qubits = |Named { name, register }: Named<Register>| {
        let numbered = register.len > 1;
        (0..register.len).map(move |at| if numbered { format!("{name}{at}") } else { name.clone() })
    };
    routine.all_registers().into_iter().flat_map(qubits).collect()
}

#[derive(Default)]
struct ProgramBuilder {
    names: Names<'static>,
    classical: Vec<(String, usize)>,
    definitions: Vec<GateDeclaration>,
    planned: FxHashMap<RoutineId, Option<usize>>,
    by_hash_of_body: FxHashMap<u64, usize>,
}

/// The routine whose operations are being turned into statements.
struct CurrentRoutine<'a> {
    routine: &'a Routine,
    /// Where its classical registers start among the program's.
    first_register: usize,
    /// The bits that this call has written. `None` in the main body, where all start at zero.
    written: Option<FxHashSet<Bit>>,
}

impl ProgramBuilder {
    fn body(&mut self, routine: &Routine, is_main: bool) -> Result<Vec<Statement>, WriteError> {
        let written = (!is_main).then(FxHashSet::default);
        let mut current = CurrentRoutine { routine, first_register: self.classical.len(), written };
        for Named { name, register } in routine.bits() {
            self.classical.push((self.names.claim(name), register.len));
        }
        self.statements(routine.ops(), &mut current)
    }

    fn statements(
        &mut self,
        ops: &[Op],
        current: &mut CurrentRoutine,
    ) -> Result<Vec<Statement>, WriteError> {
        let mut statements = Vec::with_capacity(ops.len());
        for op in ops {
            match op {
                Op::Gate(gate) => statements.push(current.gate(gate)?),
                Op::Call(callee, wires) => {
                    let Some(definition) = self.callee(callee)? else { continue };
                    let len = callee.qubits() - callee.width();
                    let lent = Register { start: current.routine.own_qubits(), len };
                    let operands = wires.iter().chain(lent.iter()).map(place).collect();
                    statements.push(Statement::Call { definition, operands });
                }
                Op::Frame(body) => statements.extend(self.statements(body, current)?),
                Op::Repeat(count, body) => {
                    let body = self.statements(body, current)?;
                    statements.extend(self.repeat(*count, body, current.routine));
                }
                Op::Measure(qubit, bit) => statements.push(current.measure(*qubit, *bit)),
                Op::Reset(qubit) => statements.push(Statement::Reset { operand: place(*qubit) }),
                Op::If { bits, value, body } => {
                    let register = current.condition(*bits)?;
                    let body = self.statements(body, current)?;
                    // Each statement gets an `if` of its own, so none may disturb the next one's.
                    let is_single =
                        matches!(body[..], [Statement::Measure { .. } | Statement::Reset { .. }]);
                    if !is_single && !self.is_unitary(&body) {
                        return Err(current.inexpressible("a conditional block that measures"));
                    }
                    statements.push(Statement::If { register, value: *value, body });
                }
                Op::Mark(mark) => statements.push(Statement::Mark(*mark)),
                Op::Multiplexor(_) => return Err(current.inexpressible("a multiplexed rotation")),
                Op::Sketch { .. } => {
                    return Err(WriteError::ByShape(current.routine.name().into()));
                }
                Op::Oracle(_) => return Err(WriteError::Oracle(current.routine.name().into())),
            }
        }
        Ok(statements)
    }

    /// The routine's definition, unless it does nothing.
    fn callee(&mut self, routine: &Routine) -> Result<Option<usize>, WriteError> {
        if let Some(&known) = self.planned.get(&routine.id()) {
            return Ok(known);
        }
        let body = self.body(routine, false)?;
        let index = (!body.is_empty()).then(|| self.define(routine.name(), formals(routine), body));
        self.planned.insert(routine.id(), index);
        Ok(index)
    }

    /// Statements that run `body` `count` times, through definitions that each run the one before
    /// twice.
    fn repeat(&mut self, count: u128, body: Vec<Statement>, routine: &Routine) -> Vec<Statement> {
        if count == 1 || count.saturating_mul(body.len() as u128) <= MAX_UNROLLED {
            return body.iter().cycle().take(body.len() * count as usize).cloned().collect();
        }
        let (mut definition, operands) = match &body[..] {
            [Statement::Call { definition, operands }] => (*definition, operands.clone()),
            _ => {
                let name = format!("{}_round", routine.name());
                (self.define(&name, formals(routine), body), (0..routine.qubits() as u32).collect())
            }
        };
        let GateDeclaration { name, formals, .. } = &self.definitions[definition];
        let (name, formals) = (name.clone(), formals.clone());
        let mut calls = Vec::new();
        for doublings in 0..=count.ilog2() {
            if doublings > 0 {
                let half =
                    Statement::Call { definition, operands: (0..formals.len() as u32).collect() };
                let name = format!("{name}_x{}", 1u128 << doublings);
                definition = self.define(&name, formals.clone(), vec![half; 2]);
            }
            if count >> doublings & 1 == 1 {
                calls.push(Statement::Call { definition, operands: operands.clone() });
            }
        }
        calls
    }

    /// Adds a definition, unless an earlier one has the same body.
    fn define(&mut self, name: &str, formals: Vec<String>, body: Vec<Statement>) -> usize {
        let hash = FxBuildHasher.hash_one((formals.len(), &body));
        let next = self.definitions.len();
        let index = *self.by_hash_of_body.entry(hash).or_insert(next);
        let is_same =
            |known: &GateDeclaration| known.formals.len() == formals.len() && known.body == body;
        if self.definitions.get(index).is_some_and(is_same) {
            return index;
        }
        let name = self.names.claim(name);
        self.definitions.push(self.definition(name, formals, body));
        next
    }

    fn definition(
        &self,
        name: String,
        formals: Vec<String>,
        body: Vec<Statement>,
    ) -> GateDeclaration {
        let [size, flat_size] = [Layout::Definitions, Layout::Flat]
            .map(|layout| size::of_body(&body, &self.definitions, layout));
        let inlined = !size.is_unitary || size.statements == 0;
        GateDeclaration { name, formals, body, inlined, size, flat_size }
    }

    fn is_unitary(&self, body: &[Statement]) -> bool {
        size::of_body(body, &self.definitions, Layout::Definitions).is_unitary
    }
}

impl CurrentRoutine<'_> {
    fn gate(&self, gate: &Gate) -> Result<Statement, WriteError> {
        let (name, angles) =
            gate.qelib1().ok_or_else(|| self.inexpressible("a gate outside its library"))?;
        let angles: Option<Vec<_>> = angles.into_iter().map(angle::spell).collect();
        let angles = angles.ok_or_else(|| WriteError::ByShape(self.routine.name().into()))?;
        let angles = if angles.is_empty() { "".into() } else { format!("({})", angles.join(", ")) };
        let controls = gate.controls.iter().map(|control| control.qubit);
        let operands: Operands = controls.chain([gate.target]).map(place).collect();
        Ok(Statement::Gate { name, angles: angles.into(), operands })
    }

    fn measure(&mut self, qubit: Qubit, bit: Bit) -> Statement {
        if let Some(written) = &mut self.written {
            written.insert(bit);
        }
        let registers = self.routine.bits();
        let own = registers.partition_point(|named| named.register.start <= bit.0) - 1;
        let index = bit.0 - registers[own].register.start;
        Statement::Measure { operand: place(qubit), register: self.first_register + own, index }
    }

    /// The classical register that a condition reads.
    fn condition(&self, bits: Bits) -> Result<usize, WriteError> {
        // All calls share one register, so it holds the last call's outcome until it is written.
        if let Some(written) = &self.written
            && !(0..bits.len).all(|index| written.contains(&bits.at(index)))
        {
            return Err(self.inexpressible("a condition on bits that it has not measured"));
        }
        let own = self.routine.bits().iter().position(|named| named.register == bits);
        let own = own.ok_or_else(|| self.inexpressible("a condition on part of a register"))?;
        Ok(self.first_register + own)
    }

    fn inexpressible(&self, what: &'static str) -> WriteError {
        WriteError::Inexpressible { routine: self.routine.name().into(), what }
    }
}

fn place(qubit: Qubit) -> u32 {
    u32::try_from(qubit.0).expect("the width is limited")
}
