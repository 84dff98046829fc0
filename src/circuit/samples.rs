//! Seeded random circuits that use every kind of gate and structure, for tests.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Angle, Builder, Control, Detail, Kind, Mark, Order, Qubit, Register, Routine, Wires};

/// A unitary routine on `width` ≥ 3 qubits. A seed gives the same shape at either `detail`.
pub(crate) fn random_routine(seed: u64, width: u128, detail: Detail) -> Routine {
    RandomCircuits { random: ChaCha8Rng::seed_from_u64(seed), detail }.routine(width)
}

struct RandomCircuits {
    random: ChaCha8Rng,
    detail: Detail,
}

impl RandomCircuits {
    fn routine(&mut self, width: u128) -> Routine {
        Routine::build(format!("random{width}"), |c| {
            let data = c.register("data", width);
            (0..4).for_each(|_| self.op(c, data));
        })
    }

    fn op(&mut self, c: &mut Builder, data: Register) {
        let mut qubits: Vec<Qubit> = data.iter().collect();
        qubits.shuffle(&mut self.random);
        let (target, others) = (qubits[0], &qubits[1..]);
        let (controls, free) = others.split_at(self.random.random_range(0..=others.len()));
        let controls = self.controls(controls);
        match self.random.random_range(0..8) {
            0 => {
                let angles = (0..1 << free.len()).map(|_| self.radians()).collect();
                let angles = (self.detail == Detail::Values).then_some(angles);
                let address: Wires = free.iter().copied().collect();
                c.mark(Mark::QramQuery);
                c.when(controls, |c| c.multiplexed_ry(angles, address, target));
            }
            1 if data.len > 3 => {
                let callee = self.routine(data.len - 1);
                let wires: Wires = others.iter().copied().collect();
                c.when(self.controls(&[target]), |c| c.call(&callee, &wires));
                c.repeat(2, |c| c.call(&callee.adjoint(), &wires));
            }
            2 => {
                let (both, kind) = (c.scratch("both", 1).at(0), self.kind());
                let factors = self.controls(&others[..2]);
                c.conjugate(
                    |c| c.gate(Kind::And, factors, both),
                    |c| c.gate(kind, [both.on()], target),
                );
            }
            3 => {
                let kind = self.kind();
                c.for_each(self.detail, Order::Parallel, data.len, |c, place| {
                    c.gate(kind, [], data.at(place));
                });
            }
            _ => c.gate(self.kind(), controls, target),
        }
    }

    fn controls(&mut self, qubits: &[Qubit]) -> Vec<Control> {
        qubits.iter().map(|&qubit| Control { qubit, value: self.random.random() }).collect()
    }

    fn kind(&mut self) -> Kind {
        let [a, b, c] = [(); 3].map(|()| self.angle());
        let fixed = [Kind::X, Kind::Y, Kind::Z, Kind::H, Kind::S, Kind::Sdg, Kind::T, Kind::Tdg];
        let turns = [Kind::Rx(a), Kind::Ry(a), Kind::Rz(a), Kind::Phase(a), Kind::U(a, b, c)];
        let kinds = [&fixed[..], &turns].concat();
        kinds[self.random.random_range(0..kinds.len())]
    }

    fn angle(&mut self) -> Angle {
        if self.random.random() {
            return Angle::EighthTurns(self.random.random_range(-9..=9));
        }
        Some(self.radians()).filter(|_| self.detail == Detail::Values).into()
    }

    fn radians(&mut self) -> f64 {
        self.random.random_range(-7.0..7.0)
    }
}
