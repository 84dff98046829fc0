//! Applying a gate, and the routines of the library's gates.

use std::ops::AddAssign;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ReadPurpose;
use super::budget::Budget;
use super::definition::Qubits;
use super::fault::StatementFault;
use super::gate_table::{GateId, GateTable};
use super::instance::Instance;
use super::library::{DERIVED, NATIVE};
use super::modifiers::Form;
use super::value::ParameterValue;
use super::warning::ReadWarning;
use crate::circuit::{Angle, Builder, Qubit, Role, Routine, Wires};
use crate::qasm::Version;

/// What some statements amount to, besides the operations that they write.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The gates and calls that a run goes through.
    pub unrolled: f64,
    /// The global phase in units of π, in which multiples of π/4 add up exactly.
    pub phase: f64,
}

impl Totals {
    pub const ONE_GATE: Self = Self { unrolled: 1.0, phase: 0.0 };
}

impl AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.unrolled += other.unrolled;
        if other.phase != 0.0 {
            self.phase = (self.phase + other.phase) % 2.0;
        }
    }
}

type ExactAngles = SmallVec<[Option<i32>; 4]>;

pub(super) struct Gates {
    pub purpose: ReadPurpose,
    pub table: GateTable,
    pub budget: Budget,
    /// Whether qipm wrote the file. Its decimals are data, which are counted as arbitrary
    /// rotations whatever their values, as the manifest counts them.
    pub is_export: bool,
    /// The warnings that have arisen since they were last taken.
    pub raised_warnings: FxHashSet<ReadWarning>,
    pub defined_routines: FxHashMap<Instance, (Routine, Totals)>,
    library_routines: FxHashMap<(usize, ExactAngles), Routine>,
}

impl Gates {
    pub fn new(purpose: ReadPurpose, version: Version) -> Self {
        Self {
            purpose,
            table: GateTable::new(version),
            budget: Budget::default(),
            is_export: false,
            raised_warnings: FxHashSet::default(),
            defined_routines: FxHashMap::default(),
            library_routines: FxHashMap::default(),
        }
    }

    pub fn apply(
        &mut self,
        circuit: &mut Builder,
        gate: GateId,
        values: &[ParameterValue],
        qubits: &[u32],
        form: Form,
    ) -> Result<Totals, StatementFault> {
        self.budget.spend(1 + form.controls.len())?;
        self.budget.spend_on_items(qubits.len() + values.len())?;
        let wires = || qubits.iter().map(|&place| Qubit(place.into())).collect::<Wires>();
        if let Some(gate) = gate.library_gate().filter(|_| !form.is_plain()) {
            return self.modified_library_gate(circuit, gate, values, qubits, form);
        }
        match gate {
            GateId::Native(index) => NATIVE[index].write(circuit, &self.angles(values)?, qubits),
            GateId::Derived(index) if self.purpose == ReadPurpose::Run && !values.is_empty() => {
                DERIVED[index].write(circuit, &self.angles(values)?, qubits);
            }
            GateId::Derived(index) => circuit.call(&self.library_routine(index, values)?, wires()),
            GateId::Defined(index) => {
                let (routine, totals) = self.defined_routine(index, values, form)?;
                form.call(circuit, &routine, wires());
                return Ok(totals);
            }
            GateId::GlobalPhase => return self.phase(circuit, values[0], form),
            GateId::DroppedPhase => {
                values[0].angle()?;
                if self.purpose == ReadPurpose::Run {
                    self.raised_warnings.insert(ReadWarning::GlobalPhaseDropped);
                }
            }
            GateId::Identity => {}
            GateId::Opaque => unreachable!("an opaque gate is never found"),
        }
        Ok(Totals::ONE_GATE)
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

    /// The angles that a library gate is given for these values.
    pub fn angles(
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
