//! Lowering native gates to Clifford+T.
//!
//! Each gate is replaced up to a global phase. Those phases add up over the circuit, and are put
//! right once, at its end.

use std::f64::consts::FRAC_PI_4;

use rustc_hash::FxHashMap;

use super::pass::{Memo, RewritePass, in_basis, sum_over_gates};
use super::synthesis::{self, split_quarter_turns};
use super::{Target, Uncompute, toffoli};
use crate::circuit::{Angle, Builder, Detail, Gate, Kind, Mark, Op, Order, Qubit, Routine, Wires};

pub(super) fn lower(native: &Routine, target: Target) -> Routine {
    let is_inexact = |angle: &&Angle| !angle.is_exact();
    let rotations =
        sum_over_gates(native, |gate| gate.kind.angles().iter().filter(is_inexact).count() as f64);
    // One more share is kept for the global phase.
    let mut pass = CliffordT::new(target.uncompute, target.synthesis_error / (rotations + 1.0));
    let mut ops = pass.ops(native.ops());
    if native.qubits() > 0 {
        let owed = sum_over_gates(native, |gate| {
            let factors = z_rotations(gate.kind).into_iter();
            factors.map(|(_, angle, kind)| pass.owed(angle, kind)).sum()
        });
        ops.extend(Builder::default().record(|c| pass.global_phase(owed, c)));
    }
    native.with_ops(ops)
}

/// The global phase of a rotation about Z.
#[derive(Clone, Copy, PartialEq)]
enum Diagonal {
    /// The rotation is diag(exp(−iθ/2), exp(iθ/2)).
    Balanced,
    /// The rotation is diag(1, exp(iθ)).
    FirstIsOne,
}

/// A gate as rotations about Z, in time order, each with the basis in which it acts.
fn z_rotations(kind: Kind) -> Vec<(&'static [Kind], Angle, Diagonal)> {
    match kind {
        Kind::Rx(angle) => vec![(&[Kind::H], angle, Diagonal::Balanced)],
        Kind::Ry(angle) => vec![(&[Kind::Sdg, Kind::H], angle, Diagonal::Balanced)],
        Kind::Rz(angle) => vec![(&[], angle, Diagonal::Balanced)],
        Kind::Phase(angle) => vec![(&[], angle, Diagonal::FirstIsOne)],
        Kind::U(theta, phi, lambda) => {
            [Kind::Phase(lambda), Kind::Ry(theta), Kind::Phase(phi)].map(z_rotations).concat()
        }
        _ => Vec::new(),
    }
}

struct CliffordT {
    memo: Memo<Routine>,
    error: f64,
    and: Routine,
    toffoli: Routine,
    unknown_word: Routine,
    /// The word for each Rz(−θ), keyed by the bits of θ, with the eighth turns of global phase that
    /// it lacks.
    words: FxHashMap<u64, (Routine, i32)>,
}

impl RewritePass for CliffordT {
    fn routine(&mut self, routine: &Routine) -> Routine {
        self.remembered(routine, |pass| &mut pass.memo)
    }

    fn gate(&mut self, gate: &Gate, c: &mut Builder) {
        let target = gate.target;
        match (gate.kind, &gate.controls[..]) {
            (Kind::And, [a, b]) => c.call(&self.and, (a.qubit, b.qubit, target)),
            (Kind::AndUndo, [a, b]) => c.call(&self.and.adjoint(), (a.qubit, b.qubit, target)),
            (_, [a, b]) => c.call(&self.toffoli, (a.qubit, b.qubit, target)),
            (Kind::Y, [on]) => in_basis(&[Kind::Sdg], target, c, |c| c.cx(on.qubit, target)),
            (Kind::Z, [on]) => in_basis(&[Kind::H], target, c, |c| c.cx(on.qubit, target)),
            (kind, _) if kind.angles().is_empty() => c.push(Op::Gate(gate.clone())),
            (kind, _) => {
                for (basis, angle, _) in z_rotations(kind) {
                    in_basis(basis, target, c, |c| self.rz(angle, target, c));
                }
            }
        }
    }
}

impl CliffordT {
    fn new(uncompute: Uncompute, error: f64) -> Self {
        let (memo, words) = Default::default();
        let (and, toffoli) = (toffoli::and(), toffoli::unitary());
        let mut pass = Self { memo, error, and, toffoli, unknown_word: unknown_word(error), words };
        if uncompute == Uncompute::Measured {
            let and_undo = pass.routine(&toffoli::MEASURED_AND_UNDO);
            pass.toffoli = toffoli::through(&pass.and, &and_undo);
        }
        pass
    }

    /// A rotation too fine to search for is counted as if its angle were unknown.
    fn as_treated(&self, angle: Angle) -> Angle {
        if angle.is_exact() || self.error >= synthesis::FINEST_ERROR {
            angle
        } else {
            Angle::Unknown
        }
    }

    /// Applies Rz(`angle`), except for the phase that [`Self::owed`] gives.
    fn rz(&mut self, angle: Angle, target: Qubit, c: &mut Builder) {
        match self.as_treated(angle) {
            Angle::EighthTurns(turns) => power_of_t(turns, target, c),
            Angle::Radians(radians) => {
                let (quarter_turns, rest) = split_quarter_turns(radians);
                power_of_t(2 * quarter_turns, target, c);
                let (word, _) = self.word(rest.abs());
                if !word.ops().is_empty() {
                    c.call(&if rest < 0.0 { word } else { word.adjoint() }, target);
                }
            }
            Angle::Unknown => c.call(&self.unknown_word, target),
        }
    }

    /// The global phase, in eighth turns, that the gates of [`Self::rz`] lack, or NaN if it is
    /// unknown and need not be whole.
    fn owed(&self, angle: Angle, diagonal: Diagonal) -> f64 {
        let (eighth_turns, as_balanced) = match self.as_treated(angle) {
            Angle::EighthTurns(turns) => (f64::from(turns), -f64::from(turns) / 2.0),
            Angle::Radians(radians) => {
                let (quarter_turns, rest) = split_quarter_turns(radians);
                let (_, lacking) = self.words[&rest.abs().to_bits()];
                let lacking = if rest < 0.0 { lacking } else { -lacking };
                let eighth_turns = f64::from(2 * quarter_turns) + rest / FRAC_PI_4;
                (eighth_turns, f64::from(lacking - quarter_turns))
            }
            Angle::Unknown => (f64::NAN, 0.0),
        };
        match diagonal {
            Diagonal::Balanced => as_balanced,
            Diagonal::FirstIsOne => as_balanced + eighth_turns / 2.0,
        }
    }

    /// Multiplies the state by exp(iπ/4)^`eighth_turns`. Clifford gates give the whole turns, as
    /// (SH)³ = exp(iπ/4). The rest is a rotation of a scratch qubit, which is 0.
    fn global_phase(&mut self, eighth_turns: f64, c: &mut Builder) {
        let mut whole = eighth_turns.round();
        let rest = (eighth_turns - whole) * FRAC_PI_4;
        if rest.is_nan() || rest.abs() > self.error {
            let angle = Angle::from((!rest.is_nan()).then_some(-2.0 * rest));
            let phase = Routine::build("global_phase", |c| {
                let zero = c.scratch("zero", 1).at(0);
                self.rz(angle, zero, c);
            });
            whole += self.owed(angle, Diagonal::Balanced);
            c.call(&phase, Wires::default());
        }
        for _ in 0..3 * whole.rem_euclid(8.0) as u32 {
            c.h(Qubit(0));
            c.gate(Kind::S, [], Qubit(0));
        }
    }

    fn word(&mut self, angle: f64) -> (Routine, i32) {
        let synthesise = || {
            let word = synthesis::clockwise_rz(angle, self.error);
            let routine = Routine::build("rotation", |c| {
                let target = c.qubit("target");
                word.gates.iter().for_each(|&kind| c.gate(kind, [], target));
            });
            (routine, word.eighth_turns)
        };
        self.words.entry(angle.to_bits()).or_insert_with(synthesise).clone()
    }
}

/// What a rotation by an unknown angle is counted as.
fn unknown_word(error: f64) -> Routine {
    Routine::build("rotation", |c| {
        let target = c.qubit("target");
        c.mark(Mark::UpperBound);
        c.for_each(Detail::Shape, Order::Sequential, synthesis::t_gate_allowance(error), |c, _| {
            [Kind::H, Kind::T, Kind::S].into_iter().for_each(|kind| c.gate(kind, [], target));
        });
    })
}

fn power_of_t(power: i32, target: Qubit, c: &mut Builder) {
    let gates: &[Kind] = match power.rem_euclid(8) {
        0 => &[],
        1 => &[Kind::T],
        2 => &[Kind::S],
        3 => &[Kind::S, Kind::T],
        4 => &[Kind::Z],
        5 => &[Kind::Z, Kind::T],
        6 => &[Kind::Sdg],
        _ => &[Kind::Tdg],
    };
    gates.iter().for_each(|&kind| c.gate(kind, [], target));
}
