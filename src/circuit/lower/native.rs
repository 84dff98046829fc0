//! Controlled gates and multiplexors as Clifford, Toffoli and one-qubit gates.

use smallvec::SmallVec;

use super::multiplexor::Unreached;
use super::pass::{RewritePass, in_basis};
use super::toffoli::MEASURED_AND_UNDO;
use super::{Uncompute, many_controls, multiplexor};
use crate::circuit::{Angle, Builder, Control, Gate, Kind, Multiplexor, Op, Qubit, Routine, Wires};

/// The pass that lowers to native gates. Its results stay with the routines, so circuits that share
/// routines lower each of them once.
pub(super) struct Native {
    pub uncompute: Uncompute,
    pub unreached: Unreached,
}

impl RewritePass for Native {
    fn routine(&mut self, routine: &Routine) -> Routine {
        let cell = &routine.0.derived.native[self.uncompute as usize][self.unreached as usize];
        let lowered = cell.get_or_init(|| match (self.uncompute, routine.measured_form()) {
            (Uncompute::Measured, Some(measured)) => Some(self.routine(measured)),
            // A file that is read back may hold millions of gates, and then is not copied.
            _ if routine.ops().iter().all(|op| self.leaves_alone(op)) => None,
            _ => Some(routine.with_ops(self.ops(routine.ops()))),
        });
        lowered.as_ref().unwrap_or(routine).clone()
    }

    fn gate(&mut self, gate: &Gate, c: &mut Builder) {
        if is_native(gate) {
            return c.push(Op::Gate(gate.clone()));
        }
        with_positive(&gate.controls, c, |controls, c| {
            self.controlled(gate.kind, controls, gate.target, c);
        });
    }

    fn multiplexor(&mut self, rotation: &Multiplexor, c: &mut Builder) {
        let spectrum = multiplexor::spectrum(rotation, self.unreached);
        if rotation.controls.is_empty() {
            return multiplexor::write(rotation, spectrum.as_deref(), 1.0, c);
        }
        with_positive(&rotation.controls, c, |controls, c| {
            for share in [0.5, -0.5] {
                multiplexor::write(rotation, spectrum.as_deref(), share, c);
                self.x(controls, rotation.target, c);
            }
        });
    }
}

impl Native {
    fn leaves_alone(&mut self, op: &Op) -> bool {
        match op {
            Op::Gate(gate) => is_native(gate),
            Op::Call(callee, _) => self.routine(callee).id() == callee.id(),
            Op::Multiplexor(_) | Op::Frame(_) => false,
            _ => op.body().iter().all(|op| self.leaves_alone(op)),
        }
    }

    /// Applies `kind` to `target` where all the `controls` are 1.
    fn controlled(&mut self, kind: Kind, controls: &[Qubit], target: Qubit, c: &mut Builder) {
        let on = controls.iter().map(|control| control.on());
        let measured = self.uncompute == Uncompute::Measured;
        let mut x_in_basis = |basis: &[Kind], c: &mut Builder| {
            in_basis(basis, target, c, |c| self.x(controls, target, c));
        };
        match (kind, controls.len()) {
            (Kind::AndUndo, 2) if measured => {
                c.call(&MEASURED_AND_UNDO, operands(controls, target));
            }
            (Kind::And | Kind::AndUndo, 2) => c.gate(kind, on, target),
            (Kind::X | Kind::And | Kind::AndUndo, _) => x_in_basis(&[], c),
            (_, 0) | (Kind::Y | Kind::Z, 1) => c.gate(kind, on, target),
            (Kind::Y, _) => x_in_basis(&[Kind::Sdg], c),
            (Kind::Z, _) => x_in_basis(&[Kind::H], c),
            (Kind::H, _) => x_in_basis(&[Kind::S, Kind::H, Kind::T], c),
            (Kind::S, _) => self.phase(Angle::EighthTurns(2), controls, target, c),
            (Kind::Sdg, _) => self.phase(Angle::EighthTurns(-2), controls, target, c),
            (Kind::T, _) => self.phase(Angle::EighthTurns(1), controls, target, c),
            (Kind::Tdg, _) => self.phase(Angle::EighthTurns(-1), controls, target, c),
            (Kind::Phase(angle), _) => self.phase(angle, controls, target, c),
            (Kind::Ry(angle), _) => self.rotation(Kind::Ry, angle, controls, target, c),
            (Kind::Rz(angle), _) => self.rotation(Kind::Rz, angle, controls, target, c),
            (Kind::Rx(angle), _) => in_basis(&[Kind::H], target, c, |c| {
                self.rotation(Kind::Rz, angle, controls, target, c);
            }),
            (Kind::U(theta, phi, lambda), _) => {
                for factor in [Kind::Phase(lambda), Kind::Ry(theta), Kind::Phase(phi)] {
                    self.controlled(factor, controls, target, c);
                }
            }
        }
    }

    fn x(&mut self, controls: &[Qubit], target: Qubit, c: &mut Builder) {
        let count = controls.len();
        if count <= 2 {
            return c.x_if(controls.iter().map(|control| control.on()), target);
        }
        let x = self.routine(&many_controls::x(count as u128, self.uncompute));
        c.call(&x, operands(controls, target));
    }

    /// Applies a controlled rotation as two halves about an axis that X reverses. They cancel
    /// unless the controls hold.
    fn rotation(
        &mut self,
        about: fn(Angle) -> Kind,
        angle: Angle,
        controls: &[Qubit],
        target: Qubit,
        c: &mut Builder,
    ) {
        for half in [angle.halved(), -angle.halved()] {
            c.gate(about(half), [], target);
            self.x(controls, target, c);
        }
    }

    /// Applies a controlled phase. Three half phases need no scratch. One phase on the AND of all
    /// the qubits costs less, and keeps a controlled T exact.
    fn phase(&mut self, angle: Angle, controls: &[Qubit], target: Qubit, c: &mut Builder) {
        let by_halves = match angle {
            Angle::EighthTurns(turns) => turns % 2 == 0,
            _ => self.uncompute == Uncompute::Unitary,
        };
        if let ([control], true) = (controls, by_halves) {
            c.gate(Kind::Phase(angle.halved()), [], *control);
            self.rotation(Kind::Phase, angle, controls, target, c);
        } else {
            let phase = many_controls::phase(controls.len() as u128 + 1, angle, self.uncompute);
            c.call(&self.routine(&phase), operands(controls, target));
        }
    }
}

fn is_native(gate: &Gate) -> bool {
    gate.kind != Kind::AndUndo && gate.primitive().is_some()
}

/// Runs `body` with each control on 0 turned, by X gates around it, into a control on 1.
fn with_positive(controls: &[Control], c: &mut Builder, body: impl FnOnce(&[Qubit], &mut Builder)) {
    let negate = |c: &mut Builder| {
        controls.iter().filter(|control| !control.value).for_each(|control| c.x(control.qubit));
    };
    let qubits: SmallVec<[Qubit; 4]> = controls.iter().map(|control| control.qubit).collect();
    negate(c);
    body(&qubits, c);
    negate(c);
}

fn operands(controls: &[Qubit], target: Qubit) -> Wires {
    controls.iter().copied().chain([target]).collect()
}
