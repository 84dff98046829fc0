//! Random circuits that reach every stage of the compiler.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::circuit::{Angle, Builder, Control, Kind, Qubit, Register, Routine, Wires};

pub(super) struct Random {
    pub rng: ChaCha8Rng,
    pub is_real: bool,
    /// The share of gates that are controlled X gates.
    pub classical: f64,
}

impl Random {
    /// Nests `depth` levels of calls, each with one scratch qubit.
    pub fn routine(&mut self, width: u128, pieces: usize, depth: usize) -> Routine {
        let callees: Vec<_> = (0..if depth > 0 { 2 } else { 0 })
            .map(|_| {
                let (width, pieces) =
                    (self.rng.random_range(1..=width), self.rng.random_range(1..8));
                self.routine(width, pieces, depth - 1)
            })
            .collect();
        Routine::build("random", |c| {
            let data = c.register("data", width);
            let scratch = c.scratch("scratch", u128::from(depth > 0));
            (0..pieces).for_each(|_| self.piece(c, data, scratch, &callees));
        })
    }

    fn piece(&mut self, c: &mut Builder, data: Register, scratch: Register, callees: &[Routine]) {
        let mut qubits: Vec<_> = data.iter().collect();
        qubits.shuffle(&mut self.rng);
        let (target, others) = (qubits[0], &qubits[1..]);
        let address = &others[..self.rng.random_range(0..=others.len().min(5))];
        match (self.rng.random_range(0..12), callees.choose(&mut self.rng)) {
            (0, _) => {
                let angles = (0..1 << address.len()).map(|_| self.rng.random_range(-7.0..7.0));
                let address: Wires = address.iter().copied().collect();
                c.multiplexed_ry(Some(angles.collect()), address, target);
            }
            (1, _) => {
                let kind = if self.is_real || self.rng.random() { Kind::Ry } else { Kind::Rz };
                for _ in 0..self.rng.random_range(1..12) {
                    c.gate(kind(self.angle()), [], target);
                    address.choose(&mut self.rng).into_iter().for_each(|&by| c.cx(by, target));
                }
            }
            (8, _) => {
                // This is half a rotation and its inverse, between controlled X gates.
                let (half, controls) = (self.kind(), self.controls(others));
                let flip_controls = self.controls(others);
                for kind in [half, half.adjoint()] {
                    c.gate(kind, controls.clone(), target);
                    c.x_if(flip_controls.clone(), target);
                }
            }
            (9, _) if !others.is_empty() => {
                c.conjugate(|c| c.cx(others[0], target), |c| self.gate(c, &qubits, 0.5));
            }
            (2, _) => {
                let count = self.rng.random_range(1..7);
                c.repeat(count, |c| (0..2).for_each(|_| self.gate(c, &qubits, self.classical)));
            }
            (3 | 4, _) => {
                // Compute into scratch and other qubits, use it, and uncompute.
                qubits.extend(scratch.iter());
                let count = self.rng.random_range(1..8);
                let compute =
                    c.record(|c| (0..count).for_each(|_| self.gate(c, &qubits[1..], 1.0)));
                let (kind, controls) = (self.kind(), self.controls(&qubits[1..]));
                c.conjugate(
                    |c| compute.into_iter().for_each(|op| c.push(op)),
                    |c| c.gate(kind, controls, target),
                );
            }
            (5..8, Some(callee)) => {
                let wires: Wires = qubits[..callee.width() as usize].iter().copied().collect();
                c.call(&if self.rng.random() { callee.adjoint() } else { callee.clone() }, wires);
            }
            _ => self.gate(c, &qubits, self.classical),
        }
    }

    pub fn gate(&mut self, c: &mut Builder, qubits: &[Qubit], classical: f64) {
        let mut qubits = qubits.to_vec();
        qubits.shuffle(&mut self.rng);
        if let Some((&target, others)) = qubits.split_first() {
            let kind = if self.rng.random_bool(classical) { Kind::X } else { self.kind() };
            c.gate(kind, self.controls(others), target);
        }
    }

    fn controls(&mut self, qubits: &[Qubit]) -> Vec<Control> {
        let count = *[0, 0, 1, 1, 1, 2, 2, 4].choose(&mut self.rng).unwrap();
        let chosen: Vec<_> = qubits.sample(&mut self.rng, count).collect();
        chosen.into_iter().map(|&qubit| Control { qubit, value: self.rng.random() }).collect()
    }

    fn kind(&mut self) -> Kind {
        let [a, b, c] = [(); 3].map(|()| self.angle());
        let real = [Kind::X, Kind::Z, Kind::H, Kind::Ry(a)];
        let complex =
            [Kind::Y, Kind::T, Kind::Rx(a), Kind::Rz(a), Kind::Phase(a), Kind::U(a, b, c)];
        let kinds = if self.is_real || self.rng.random() { &real[..] } else { &complex };
        *kinds.choose(&mut self.rng).unwrap()
    }

    fn angle(&mut self) -> Angle {
        match self.rng.random_range(0..4) {
            0 => Angle::EighthTurns(self.rng.random_range(-8..8)),
            _ => Angle::Radians(self.rng.random_range(-7.0..7.0)),
        }
    }
}

/// XORs `table[address]` into a word, by walking the address down a tree of `2·len` scratch qubits.
/// On the way the address leaves its own register, as it does in a bucket brigade.
pub(super) fn tree_lookup(table: &[u32], word_bits: u128) -> Routine {
    let levels = table.len().ilog2();
    Routine::build("lookup", |c| {
        let (address, word) = (c.register("address", levels.into()), c.register("word", word_bits));
        let moved = c.scratch("moved", levels.into());
        let tree = c.scratch("tree", 2 << levels);
        let route = |c: &mut Builder| {
            address.iter().zip(moved.iter()).for_each(|(from, to)| c.swap(to, from));
            c.x(tree.at(1));
            for node in 2..2u128 << levels {
                let turn = Control {
                    qubit: moved.at((levels - node.ilog2()).into()),
                    value: node & 1 == 1,
                };
                c.gate(Kind::And, [tree.at(node / 2).on(), turn], tree.at(node));
            }
        };
        c.conjugate(route, |c| {
            for (leaf, entry) in tree.above(1 << levels).iter().zip(table) {
                let set = word.iter().zip(0..).filter(|(_, bit)| entry >> bit & 1 == 1);
                set.for_each(|(qubit, _)| c.cx(leaf, qubit));
            }
        });
    })
}
