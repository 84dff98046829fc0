//! Adjoint and controlled forms.

use std::sync::Arc;

use super::gap::Gap;
use super::gate::Controls;
use super::routine::{Alternatives, Body, Definition, Derived};
use super::{Control, Gate, Kind, Multiplexor, Named, Op, Order, Qubit, Register, Role, Routine};

const ADJOINT_SUFFIX: &str = "_dg";
const CONTROLLED_PREFIX: &str = "c_";

impl Routine {
    /// The name that this routine shares with its adjoint and controlled forms.
    pub fn family(&self) -> &str {
        self.name().trim_start_matches(CONTROLLED_PREFIX).trim_end_matches(ADJOINT_SUFFIX)
    }

    /// The inverse of this routine, which is derived once and then shared.
    ///
    /// # Panics
    /// If the routine measures.
    pub fn adjoint(&self) -> Routine {
        let this = &self.0;
        if let Some(original) = this.derived.adjoint_of.upgrade() {
            return Routine(original);
        }
        let derive = || {
            let Alternatives { forward, backward, to_control } = &this.alternatives;
            Routine(Arc::new(Definition {
                name: match this.name.strip_suffix(ADJOINT_SUFFIX) {
                    Some(name) => name.into(),
                    None => format!("{}{ADJOINT_SUFFIX}", this.name),
                },
                role: match this.role {
                    Role::LibraryGate => Role::Subroutine,
                    role => role,
                },
                interface: this.interface.clone(),
                body: Body::new(self.scratch().to_vec(), self.bits().to_vec(), adjoint(self.ops())),
                alternatives: Alternatives {
                    forward: backward.clone(),
                    backward: forward.clone(),
                    to_control: to_control.as_ref().map(Self::adjoint),
                },
                derived: Derived { adjoint_of: Arc::downgrade(this), ..Derived::default() },
            }))
        };
        this.derived.adjoint.get_or_init(derive).clone()
    }

    /// This routine where one more qubit, the first of the new interface, is 1.
    ///
    /// # Panics
    /// If the routine measures or queries an oracle outside a compute/uncompute pair.
    pub fn controlled(&self) -> Routine {
        let this = &self.0;
        if let Some(equal) = &this.alternatives.to_control {
            return equal.controlled();
        }
        let derive = || {
            let room = Gap { start: 0, len: 1 };
            let ops = controlled(room.ops(self.ops()), Qubit(0).on());
            let scratch = room.registers(self.scratch());
            let register = Register { start: 0, len: 1 };
            let mut interface = vec![Named { name: "control".into(), register }];
            interface.extend(room.registers(&this.interface));
            Routine(Arc::new(Definition {
                name: format!("{CONTROLLED_PREFIX}{}", this.name),
                role: match this.role {
                    Role::StoredRotation { controls, address_bits } => {
                        Role::StoredRotation { controls: controls + 1, address_bits }
                    }
                    _ => Role::Subroutine,
                },
                interface,
                body: Body::new(scratch, self.bits().to_vec(), ops),
                alternatives: Alternatives::default(),
                derived: Derived::default(),
            }))
        };
        this.derived.controlled.get_or_init(derive).clone()
    }
}

pub(super) fn adjoint(ops: &[Op]) -> Vec<Op> {
    let adjoint_op = |op: &Op| match op {
        Op::Gate(gate) => Op::Gate(Gate { kind: gate.kind.adjoint(), ..gate.clone() }),
        Op::Multiplexor(rotation) => {
            let angles = rotation.angles.as_ref().map(|all| all.iter().map(|a| -a).collect());
            Op::Multiplexor(Multiplexor { angles, ..rotation.clone() })
        }
        Op::Call(routine, wires) => Op::Call(routine.adjoint(), wires.clone()),
        Op::Measure(..) | Op::Reset(_) => {
            panic!("a routine that measures has no adjoint")
        }
        _ => op.with_body(adjoint),
    };
    ops.iter().rev().map(adjoint_op).collect()
}

pub(super) fn controlled(ops: Vec<Op>, control: Control) -> Vec<Op> {
    let flip = Gate { kind: Kind::X, target: control.qubit, controls: Controls::new() };
    let mut result = Vec::with_capacity(ops.len());
    for op in ops {
        match op {
            Op::Gate(mut gate) => {
                // Where the control fails, the target of a temporary AND need no longer be 0.
                if matches!(gate.kind, Kind::And | Kind::AndUndo) {
                    gate.kind = Kind::X;
                }
                gate.controls.push(control);
                result.push(Op::Gate(gate));
            }
            Op::Multiplexor(mut rotation) => {
                rotation.controls.push(control);
                result.push(Op::Multiplexor(rotation));
            }
            Op::Call(routine, wires) => {
                let negation = (!control.value).then(|| Op::Frame(vec![Op::Gate(flip.clone())]));
                result.extend(negation.clone());
                result.push(Op::Call(routine.controlled(), (control.qubit, wires).into()));
                result.extend(negation);
            }
            // Places that share a control no longer act at once.
            Op::Sketch { count, body, .. } => {
                let body = controlled(body, control);
                result.push(Op::Sketch { count, order: Order::Sequential, body });
            }
            Op::Frame(_) | Op::Mark(_) => result.push(op),
            Op::Measure(..) | Op::Reset(_) | Op::Oracle(_) => panic!("{op:?} cannot be controlled"),
            _ => result.push(op.with_body(|body| controlled(body.to_vec(), control))),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::super::reference::unitary;
    use super::*;
    use crate::circuit::Angle;

    fn mixed_routine() -> Routine {
        let inner = Routine::build("inner", |c| {
            let data = c.register("data", 2);
            let both = c.scratch("both", 1).at(0);
            c.conjugate(|c| c.gate(Kind::And, data.equals(2), both), |c| c.gate(Kind::T, [], both));
            c.multiplexed_ry(Some([0.3, -1.1].into()), data.at(0), data.at(1));
        });
        Routine::build("outer", |c| {
            let data = c.register("data", 3);
            c.gate(Kind::U(0.4.into(), 1.3.into(), Angle::EighthTurns(3)), [], data.at(0));
            c.repeat(2, |c| {
                c.when([data.at(1).off()], |c| c.call(&inner, (data.at(2), data.at(0))))
            });
            c.swap(data.at(0), data.at(1));
        })
    }

    #[test]
    fn the_adjoint_is_the_conjugate_transpose() {
        let routine = mixed_routine();
        assert!((unitary(&routine.adjoint()) - unitary(&routine).adjoint()).norm() < 1e-12);
        assert_eq!(routine.adjoint().adjoint().id(), routine.id());
    }

    #[test]
    fn the_controlled_form_acts_only_where_the_control_is_set() {
        let routine = mixed_routine();
        let (plain, controlled) = (unitary(&routine), unitary(&routine.controlled()));
        for (row, column) in (0..16).flat_map(|row| (0..16).map(move |column| (row, column))) {
            let expected = match (row & 1, column & 1) {
                (1, 1) => plain[(row / 2, column / 2)],
                _ => f64::from(row == column).into(),
            };
            assert!((controlled[(row, column)] - expected).norm() < 1e-12);
        }
    }

    #[test]
    fn scratch_is_counted_at_its_peak() {
        assert_eq!((mixed_routine().width(), mixed_routine().qubits()), (3, 4));
    }
}
