//! A peephole optimiser for native gates: it cancels inverses, merges rotations, and drops or
//! simplifies those that turn by nothing or by a multiple of π/4.
//!
//! It works inside each routine, so the hierarchy of a file stays as it was.

use super::pass::{Memo, RewritePass};
use crate::circuit::{Angle, Builder, Gate, Kind, Op, Qubit, Routine};

/// How far back a gate looks for a partner, which keeps the work linear.
const WINDOW: usize = 64;
/// An angle this close to a multiple of π/4 differs from it by rounding alone.
pub(super) const ROUNDING: f64 = 8.0 * f64::EPSILON;

#[derive(Default)]
pub(super) struct Optimiser {
    memo: Memo<Routine>,
}

impl RewritePass for Optimiser {
    fn routine(&mut self, routine: &Routine) -> Routine {
        self.remembered(routine, |pass| &mut pass.memo)
    }

    fn gate(&mut self, gate: &Gate, c: &mut Builder) {
        if let Some(kind) = simplified(gate.kind) {
            c.push(Op::Gate(Gate { kind, ..gate.clone() }));
        }
    }

    fn tidy(&mut self, ops: Vec<Op>) -> Vec<Op> {
        let mut kept = Vec::with_capacity(ops.len());
        for op in ops {
            match &op {
                Op::Call(callee, _) if callee.ops().is_empty() => {}
                Op::Repeat(_, body) | Op::If { body, .. } if body.is_empty() => {}
                Op::Gate(gate) if absorb(&mut kept, gate) => {}
                _ => kept.push(op),
            }
        }
        kept
    }
}

/// Merges `gate` into an earlier one that it can be moved back to, if there is one.
fn absorb(kept: &mut Vec<Op>, gate: &Gate) -> bool {
    for index in (0..kept.len()).rev().take(WINDOW) {
        match &mut kept[index] {
            Op::Gate(earlier) => match product(earlier, gate) {
                Some(Product::Identity) => {
                    kept.remove(index);
                    return true;
                }
                Some(Product::Gate(kind)) => {
                    earlier.kind = kind;
                    return true;
                }
                None if commute(earlier, gate) => {}
                None => return false,
            },
            Op::Call(_, wires) if !gate.qubits().any(|qubit| wires.contains(qubit)) => {}
            Op::Mark(_) => {}
            _ => return false,
        }
    }
    false
}

enum Product {
    Identity,
    Gate(Kind),
}

fn product(first: &Gate, second: &Gate) -> Option<Product> {
    if (first.target, &first.controls) != (second.target, &second.controls) {
        return None;
    }
    let kind = match (first.kind, second.kind) {
        (Kind::Rx(a), Kind::Rx(b)) => Kind::Rx(sum(a, b)),
        (Kind::Ry(a), Kind::Ry(b)) => Kind::Ry(sum(a, b)),
        (Kind::Rz(a), Kind::Rz(b)) => Kind::Rz(sum(a, b)),
        (Kind::Phase(a), Kind::Phase(b)) => Kind::Phase(sum(a, b)),
        (Kind::T, Kind::T) => Kind::S,
        (Kind::Tdg, Kind::Tdg) => Kind::Sdg,
        (Kind::S, Kind::S) | (Kind::Sdg, Kind::Sdg) => Kind::Z,
        (a, b) if a.adjoint() == b && a.matrix().is_some() => return Some(Product::Identity),
        _ => return None,
    };
    Some(simplified(kind).map_or(Product::Identity, Product::Gate))
}

fn sum(a: Angle, b: Angle) -> Angle {
    match (a, b) {
        (Angle::EighthTurns(a), Angle::EighthTurns(b)) => Angle::EighthTurns(a % 16 + b % 16),
        _ => a.radians().zip(b.radians()).map(|(a, b)| a + b).into(),
    }
}

/// The gate with an exact angle where it has one, or `None` if it is the identity.
fn simplified(kind: Kind) -> Option<Kind> {
    let (about, angle, period): (fn(Angle) -> Kind, _, _) = match kind {
        Kind::Rx(angle) => (Kind::Rx, angle, 16),
        Kind::Ry(angle) => (Kind::Ry, angle, 16),
        Kind::Rz(angle) => (Kind::Rz, angle, 16),
        Kind::Phase(angle) => (Kind::Phase, angle, 8),
        _ => return Some(kind),
    };
    let angle = match angle {
        Angle::Radians(radians) => Angle::exact_within(radians, ROUNDING),
        _ => angle,
    };
    let Angle::EighthTurns(turns) = angle else { return Some(kind) };
    (turns % period != 0).then(|| about(Angle::EighthTurns(turns)))
}

#[derive(PartialEq)]
enum Pauli {
    X,
    Y,
    Z,
}

/// Two gates commute if they act about one axis on each qubit that they share.
fn commute(a: &Gate, b: &Gate) -> bool {
    let mut shared = a.qubits().filter(|&qubit| b.qubits().any(|other| other == qubit));
    shared.all(|qubit| axis(a, qubit).is_some() && axis(a, qubit) == axis(b, qubit))
}

fn axis(gate: &Gate, qubit: Qubit) -> Option<Pauli> {
    match gate.kind {
        _ if qubit != gate.target => Some(Pauli::Z),
        Kind::X | Kind::Rx(_) => Some(Pauli::X),
        Kind::Y | Kind::Ry(_) => Some(Pauli::Y),
        Kind::Z | Kind::S | Kind::Sdg | Kind::T | Kind::Tdg | Kind::Rz(_) | Kind::Phase(_) => {
            Some(Pauli::Z)
        }
        // Nothing may cross the target of a temporary AND, which must be 0 on one side of it.
        Kind::H | Kind::U(..) | Kind::And | Kind::AndUndo => None,
    }
}
