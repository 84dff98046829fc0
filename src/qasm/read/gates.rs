//! The gates that a file may apply, and the routine of each at each value of its parameters.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ReadPurpose;
use super::definition::{BodyStatement, Expansion, GateDefinition};
use super::expression::{Expressions, Formals, ParameterValue};
use super::fault::StatementFault;
use super::library::{DERIVED, LibraryGate, NATIVE};
use super::syntax::BARRIER;
use super::warning::ReadWarning;
use crate::circuit::{Angle, Builder, Op, Qubit, Role, Routine, Wires};

/// A file may hold this many operations in memory, and one more for each of its bytes.
const BASE_OPERATIONS: usize = 2_000_000;

/// No file may hold more operations than this, which would take over 3 GB.
const MAX_OPERATIONS: usize = 20_000_000;

/// A routine takes the memory and time of about this many operations.
const OPERATIONS_PER_ROUTINE: usize = 4;

/// This many qubits of a call, or terms of an expression, take the memory and time of one
/// operation.
const ITEMS_PER_OPERATION: usize = 8;

/// The gates of the language itself, with the library's names for them.
const BUILT_IN: [(&str, &str); 2] = [("U", "u"), ("CX", "cx")];

/// PennyLane writes this gate, on any number of qubits, with the opposite sign to OpenQASM 3's.
const GLOBAL_PHASE: &str = "gphase";

/// PennyLane writes this gate on any number of qubits.
const IDENTITY: &str = "id";

/// Places among the qubits of a definition, or of the file.
pub(super) type Qubits = SmallVec<[u32; 4]>;

#[derive(Clone, Copy)]
pub(super) enum GateId {
    Native(usize),
    Derived(usize),
    Defined(usize),
    Opaque,
    /// `gphase`, which is checked and then dropped: no circuit of OpenQASM 2 can observe it.
    GlobalPhase,
    /// `id` on no qubit or on several, which is dropped.
    Identity,
}

type ValueKeys = SmallVec<[(bool, u64); 1]>;
type ExactAngles = SmallVec<[Option<i32>; 4]>;

pub(super) struct Gates {
    purpose: ReadPurpose,
    /// Whether qipm wrote the file. Its decimals are data, which are counted as arbitrary
    /// rotations whatever their values, as the manifest counts them.
    pub is_export: bool,
    /// The warnings that have arisen since they were last taken.
    pub raised_warnings: FxHashSet<ReadWarning>,
    by_name: FxHashMap<String, GateId>,
    definitions: Vec<Rc<GateDefinition>>,
    defined_routines: FxHashMap<(usize, ValueKeys), Routine>,
    library_routines: FxHashMap<(usize, ExactAngles), Routine>,
    operations: usize,
    limit: usize,
}

fn library() -> impl Iterator<Item = (&'static str, GateId)> {
    let list = |gates: &'static [LibraryGate], id: fn(usize) -> GateId| {
        gates.iter().enumerate().map(move |(index, gate)| (gate.name, id(index)))
    };
    list(&NATIVE, GateId::Native).chain(list(&DERIVED, GateId::Derived))
}

fn in_library(name: &str) -> Option<GateId> {
    library().find_map(|(known, id)| (known == name).then_some(id))
}

impl Gates {
    pub fn new(purpose: ReadPurpose) -> Self {
        let built_in = |&(name, same): &(&str, _)| Some((name.into(), in_library(same)?));
        Self {
            purpose,
            is_export: false,
            raised_warnings: FxHashSet::default(),
            by_name: BUILT_IN.iter().filter_map(built_in).collect(),
            definitions: Vec::new(),
            defined_routines: FxHashMap::default(),
            library_routines: FxHashMap::default(),
            operations: 0,
            limit: BASE_OPERATIONS,
        }
    }

    pub fn include_library(&mut self) {
        for (name, id) in library() {
            self.by_name.entry(name.into()).or_insert(id);
        }
    }

    /// Raises the limit on operations for a text of this length.
    pub fn allow_for(&mut self, bytes: usize) {
        self.limit = (self.limit + bytes).min(MAX_OPERATIONS);
    }

    pub fn spend(&mut self, operations: usize) -> Result<(), StatementFault> {
        self.operations += operations;
        if self.operations > self.limit { Err(StatementFault::Runaway(self.limit)) } else { Ok(()) }
    }

    pub fn require_free(&self, name: &str) -> Result<(), StatementFault> {
        match self.by_name.get(name) {
            None if name != BARRIER => Ok(()),
            Some(&GateId::Derived(index)) if DERIVED[index].name == name => Ok(()),
            _ => Err(StatementFault::Redeclared(name.into())),
        }
    }

    pub fn define(&mut self, definition: GateDefinition) {
        self.by_name.insert(definition.name.clone(), GateId::Defined(self.definitions.len()));
        self.definitions.push(Rc::new(definition));
    }

    /// Qiskit declares `delay` as opaque; any library gate so declared keeps its meaning.
    pub fn declare_opaque(&mut self, name: &str) -> Result<(), StatementFault> {
        self.require_free(name)?;
        self.by_name.insert(name.into(), in_library(name).unwrap_or(GateId::Opaque));
        Ok(())
    }

    /// The gate of this name, which must take this many parameters and qubits.
    pub fn find(
        &self,
        name: &str,
        parameters: usize,
        qubits: usize,
    ) -> Result<GateId, StatementFault> {
        let id = match self.by_name.get(name) {
            Some(GateId::Derived(_)) if name == IDENTITY && qubits != 1 => GateId::Identity,
            Some(&id) => id,
            None if name == GLOBAL_PHASE => GateId::GlobalPhase,
            None if in_library(name).is_some() => {
                return Err(StatementFault::LibraryNotIncluded(name.into()));
            }
            None => return Err(StatementFault::undeclared(name, "gate")),
        };
        let arity = match id {
            GateId::Native(index) => (NATIVE[index].parameters, NATIVE[index].qubits),
            GateId::Derived(index) => (DERIVED[index].parameters, DERIVED[index].qubits),
            GateId::Defined(index) => {
                (self.definitions[index].parameters.len(), self.definitions[index].qubits.len())
            }
            GateId::GlobalPhase => (1, qubits),
            GateId::Identity => (0, qubits),
            GateId::Opaque => return Err(StatementFault::Opaque(name.into())),
        };
        for (what, expected, given) in
            [("parameter(s)", arity.0, parameters), ("qubit(s)", arity.1, qubits)]
        {
            if given != expected {
                return Err(StatementFault::Arity { name: name.into(), what, expected, given });
            }
        }
        Ok(id)
    }

    /// The parameters that `text` gives to a gate. Only the file's own gates can ignore a label.
    pub fn arguments(
        &self,
        gate: &str,
        text: &str,
        parameters: &Formals,
    ) -> Result<Expressions, StatementFault> {
        let takes_labels =
            !text.is_empty() && matches!(self.by_name.get(gate), Some(GateId::Defined(_)));
        Expressions::parse(text, parameters, takes_labels)
    }

    pub fn expansion(&self, gate: GateId) -> Expansion {
        match gate {
            GateId::Defined(index) => self.definitions[index].expansion,
            _ => Expansion::LIBRARY_GATE,
        }
    }

    pub fn apply(
        &mut self,
        circuit: &mut Builder,
        gate: GateId,
        values: &[ParameterValue],
        qubits: &[u32],
    ) -> Result<(), StatementFault> {
        self.spend(1 + (qubits.len() + values.len()) / ITEMS_PER_OPERATION)?;
        let routine = match gate {
            GateId::Native(index) => {
                NATIVE[index].write(circuit, &self.angles(values)?, qubits);
                return Ok(());
            }
            GateId::Derived(index) if self.purpose == ReadPurpose::Run && !values.is_empty() => {
                DERIVED[index].write(circuit, &self.angles(values)?, qubits);
                return Ok(());
            }
            GateId::Derived(index) => self.library_routine(index, values)?,
            GateId::Defined(index) => self.defined_routine(index, values)?,
            GateId::GlobalPhase => {
                values[0].angle()?;
                if self.purpose == ReadPurpose::Run {
                    self.raised_warnings.insert(ReadWarning::GlobalPhaseDropped);
                }
                return Ok(());
            }
            GateId::Identity => return Ok(()),
            GateId::Opaque => unreachable!("an opaque gate is never found"),
        };
        circuit.call(&routine, qubits.iter().map(|&place| Qubit(place.into())).collect::<Wires>());
        Ok(())
    }

    /// The routine of a library gate. One routine serves all values of the angles that are not
    /// exact.
    fn library_routine(
        &mut self,
        index: usize,
        values: &[ParameterValue],
    ) -> Result<Routine, StatementFault> {
        let exact = |angle| if let Angle::EighthTurns(turns) = angle { Some(turns) } else { None };
        let turns = self.angles(values)?.into_iter().map(exact).collect();
        let gate = &DERIVED[index];
        let build = |(_, turns): &(usize, ExactAngles)| {
            let angles = turns.iter().map(|turns| turns.map_or(Angle::Unknown, Angle::EighthTurns));
            Routine::build(gate.name, |c| {
                c.set_role(Role::LibraryGate);
                c.register("q", gate.qubits as u128);
                gate.write(c, &Vec::from_iter(angles), &Qubits::from_iter(0..gate.qubits as u32));
            })
        };
        Ok(self.library_routines.entry((index, turns)).or_insert_with_key(build).clone())
    }

    fn defined_routine(
        &mut self,
        index: usize,
        values: &[ParameterValue],
    ) -> Result<Routine, StatementFault> {
        let key = (index, values.iter().map(|value| value.key()).collect());
        if let Some(known) = self.defined_routines.get(&key) {
            return Ok(known.clone());
        }
        self.spend(OPERATIONS_PER_ROUTINE)?;
        let (definition, mut circuit) = (Rc::clone(&self.definitions[index]), Builder::default());
        circuit.register("q", definition.qubits.len() as u128);
        for step in &definition.body {
            self.step(&mut circuit, step, values)?;
        }
        Ok(self.defined_routines.entry(key).or_insert(circuit.finish(&definition.name)).clone())
    }

    fn step(
        &mut self,
        circuit: &mut Builder,
        step: &BodyStatement,
        values: &[ParameterValue],
    ) -> Result<(), StatementFault> {
        match step {
            BodyStatement::Apply { gate, arguments, qubits } => {
                self.spend(arguments.terms() / ITEMS_PER_OPERATION)?;
                self.apply(circuit, *gate, &arguments.evaluate(values)?, qubits)
            }
            BodyStatement::Reset(place) => {
                circuit.push(Op::Reset(Qubit((*place).into())));
                self.spend(1)
            }
            BodyStatement::Mark(mark) => {
                circuit.mark(*mark);
                self.spend(1)
            }
        }
    }

    fn angles(
        &mut self,
        values: &[ParameterValue],
    ) -> Result<SmallVec<[Angle; 4]>, StatementFault> {
        let mut angles = SmallVec::new();
        for value in values {
            let rounded = value.rounded_angle().filter(|_| self.purpose == ReadPurpose::Count);
            if rounded.is_some() && self.is_export {
                self.raised_warnings.insert(ReadWarning::MultipleCountedAsRotation);
            }
            angles.push(rounded.filter(|_| !self.is_export).unwrap_or(value.angle()?));
        }
        Ok(angles)
    }
}

pub(super) fn require_distinct(gate: &str, qubits: &[u32]) -> Result<(), StatementFault> {
    let mut sorted = Qubits::from_slice(qubits);
    sorted.sort_unstable();
    let are_distinct = sorted.windows(2).all(|pair| pair[0] != pair[1]);
    if are_distinct { Ok(()) } else { Err(StatementFault::RepeatedQubit(gate.into())) }
}
