//! The phase gradient: a catalyst that turns an addition into a rotation.
//!
//! Qubit i of the gradient is (|0⟩ + exp(iπ/2ⁱ)|1⟩)/√2, so a longer gradient starts with every
//! shorter one. A routine is written, and simulated, as if it prepared its own. Lowering prepares
//! one for the whole circuit and hands it down.

use std::f64::consts::PI;
use std::sync::Arc;

use super::gap::Gap;
use super::routine::{Body, Definition};
use super::{Angle, Builder, Kind, Named, Op, Register, Role, Routine};

const NAME: &str = "phase_gradient";

impl Routine {
    /// This routine without its last register, where it finds a phase gradient and must leave one.
    pub fn with_phase_gradient(&self, name: &str) -> Routine {
        let (last, others) = self.interface().split_last().expect("a register for the gradient");
        let prepare = preparation(last.register.len, Role::PhaseGradient);
        Routine::build(name, |c| {
            others.iter().for_each(|named| _ = c.register(&named.name, named.register.len));
            let gradient = c.scratch(NAME, last.register.len);
            let wires = Register { start: 0, len: self.width() };
            c.conjugate(|c| c.call(&prepare, gradient), |c| c.call(self, wires));
        })
    }

    fn gradient_bits(&self) -> u128 {
        self.0.body.gradient_bits
    }
}

fn preparation(bits: u128, role: Role) -> Routine {
    Routine::build(NAME, |c| {
        c.set_role(role);
        for (qubit, place) in c.register("gradient", bits).iter().zip(0..) {
            let angle = match place {
                0..3 => Angle::EighthTurns(4 >> place),
                _ => Angle::Radians(PI * 0.5f64.powi(place)),
            };
            c.h(qubit);
            c.gate(Kind::Phase(angle), [], qubit);
        }
    })
}

/// Rewrites `root` to have one gradient, prepared at its start and unprepared at its end.
pub(super) fn share(root: &Routine) -> Routine {
    if root.gradient_bits() == 0 || prepares(root.ops()) {
        return root.clone();
    }
    let gradient = Register { start: root.own_qubits(), len: root.gradient_bits() };
    let prepare = preparation(gradient.len, Role::Subroutine);
    let ops = Builder::default().record(|c| {
        let body = hand_down(root.ops(), gradient);
        c.conjugate(|c| c.call(&prepare, gradient), |c| body.into_iter().for_each(|op| c.push(op)));
    });
    rebuilt(root, root.interface().to_vec(), with(root.scratch(), gradient), ops)
}

/// Whether this is the body of a routine from [`Routine::with_phase_gradient`], or of its adjoint
/// or controlled form.
fn prepares(ops: &[Op]) -> bool {
    ops.iter().any(is_preparation)
}

fn is_preparation(op: &Op) -> bool {
    match op {
        Op::Frame(body) => {
            matches!(&body[..], [Op::Call(to, _)] if to.role() == Role::PhaseGradient)
        }
        _ => false,
    }
}

/// Copies `ops`, with `gradient` lent to each callee that needs it.
fn hand_down(ops: &[Op], gradient: Register) -> Vec<Op> {
    let rewrite = |op: &Op| match op {
        Op::Call(callee, wires) if callee.gradient_bits() > 0 => {
            let borrower = callee.0.derived.borrower.get_or_init(|| borrower(callee));
            Op::Call(borrower.clone(), (wires, gradient.low(callee.gradient_bits())).into())
        }
        _ => op.with_body(|body| hand_down(body, gradient)),
    };
    ops.iter().map(rewrite).collect()
}

/// Rewrites `routine` to take a last register for the gradient, which it no longer prepares.
fn borrower(routine: &Routine) -> Routine {
    let gradient = Register { start: routine.width(), len: routine.gradient_bits() };
    let (scratch, ops) = if prepares(routine.ops()) {
        // The routine's only scratch was the gradient, which is therefore in the right place.
        (Vec::new(), routine.ops().iter().filter(|op| !is_preparation(op)).cloned().collect())
    } else {
        let gap = Gap { start: gradient.start, len: gradient.len };
        (gap.registers(routine.scratch()), hand_down(&gap.ops(routine.ops()), gradient))
    };
    rebuilt(routine, with(routine.interface(), gradient), scratch, ops)
}

fn with(registers: &[Named<Register>], gradient: Register) -> Vec<Named<Register>> {
    [registers, &[Named { name: NAME.into(), register: gradient }]].concat()
}

fn rebuilt(
    routine: &Routine,
    interface: Vec<Named<Register>>,
    scratch: Vec<Named<Register>>,
    ops: Vec<Op>,
) -> Routine {
    Routine(Arc::new(Definition {
        name: routine.name().into(),
        role: routine.role(),
        interface,
        body: Body::new(scratch, routine.bits().to_vec(), ops),
        alternatives: Default::default(),
        derived: Default::default(),
    }))
}
