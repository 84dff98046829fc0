//! The quantities that add up over the gates of a routine.

use std::collections::BTreeMap;

use super::{Count, T_PER_TOFFOLI};
use crate::circuit::{Angle, Gate, Kind, Mark, Op, Primitive};

/// What a gate needs besides Clifford gates.
#[derive(Clone, Copy, Default)]
pub(super) struct Magic {
    pub toffoli: u32,
    pub t_gates: u32,
    pub rotations: u32,
}

impl Magic {
    /// What one lowered gate needs.
    pub fn of(gate: &Gate) -> Self {
        let mut magic = Self {
            toffoli: (gate.controls.len() == 2).into(),
            t_gates: matches!(gate.kind, Kind::T | Kind::Tdg).into(),
            rotations: 0,
        };
        for angle in gate.kind.angles() {
            match angle {
                Angle::EighthTurns(turns) => magic.t_gates += turns.unsigned_abs() % 2,
                Angle::Radians(_) | Angle::Unknown => magic.rotations += 1,
            }
        }
        magic
    }
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    Toffoli,
    TGate,
    Rotation,
    Measurement,
    Reset,
    QramQuery,
    BlockEncodingCall,
    Oracle,
    UpperBound,
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    items: [Count; Item::UpperBound as usize + 1],
    primitives: [Count; Primitive::NAMES.len()],
    library_gates: BTreeMap<String, Count>,
}

impl Tally {
    pub fn get(&self, item: Item) -> &Count {
        &self.items[item as usize]
    }

    pub fn t_total(&self, t_per_rotation: u32) -> Count {
        self.get(Item::Toffoli) * T_PER_TOFFOLI
            + self.get(Item::Rotation) * t_per_rotation
            + self.get(Item::TGate)
    }

    /// How often each name occurs in the circuit written out.
    pub fn gate_counts(&self) -> BTreeMap<String, Count> {
        let others = [("measure", self.get(Item::Measurement)), ("reset", self.get(Item::Reset))];
        let mut counts = self.library_gates.clone();
        for (name, count) in Primitive::NAMES.into_iter().zip(&self.primitives).chain(others) {
            if !count.is_zero() {
                *counts.entry(name.into()).or_default() += count;
            }
        }
        counts
    }

    /// Adds `times` occurrences of an operation that holds no others.
    pub fn add_op(&mut self, op: &Op, times: &Count) {
        let mut add = |item: Item, each: u32| {
            if each > 0 {
                self.items[item as usize].add_product(&each.into(), times);
            }
        };
        match op {
            Op::Gate(gate) => {
                let primitive = gate.primitive().expect("only lowered circuits are counted");
                self.primitives[primitive as usize].add_product(&Count::ONE, times);
                let magic = Magic::of(gate);
                add(Item::Toffoli, magic.toffoli);
                add(Item::TGate, magic.t_gates);
                add(Item::Rotation, magic.rotations);
            }
            Op::Measure(..) => add(Item::Measurement, 1),
            Op::Reset(_) => add(Item::Reset, 1),
            Op::Oracle(_) => add(Item::Oracle, 1),
            Op::Mark(Mark::QramQuery) => add(Item::QramQuery, 1),
            Op::Mark(Mark::BlockEncodingCall) => add(Item::BlockEncodingCall, 1),
            Op::Mark(Mark::UpperBound) => add(Item::UpperBound, 1),
            _ => unreachable!("{op:?} is no operation of a lowered circuit"),
        }
    }

    pub fn add(&mut self, other: &Self, times: &Count) {
        let sums = self.items.iter_mut().chain(&mut self.primitives);
        for (sum, count) in sums.zip(other.items.iter().chain(&other.primitives)) {
            sum.add_product(count, times);
        }
        for (name, count) in &other.library_gates {
            *self.library_gates.entry(name.clone()).or_default() += count * times;
        }
    }

    /// Lists these gates as one gate called `name`, and leaves their cost as it is.
    pub fn list_as(&mut self, name: &str) {
        self.primitives = Default::default();
        self.library_gates = [(name.into(), Count::ONE)].into();
    }
}
