//! Writing the body of a routine.

use std::mem;
use std::sync::Arc;

use super::gate::Controls;
use super::routine::{Alternatives, Body, Definition, Derived};
use super::{
    Angle, Bit, Bits, Control, Gate, Kind, Mark, Multiplexor, Named, Op, Order, Qubit, Register,
    Role, Routine, Wires, derive,
};

/// Whether a circuit holds its data, or only as much as counting needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Detail {
    Values,
    Shape,
}

impl Detail {
    pub fn of<T>(values: &Option<T>) -> Self {
        if values.is_some() { Self::Values } else { Self::Shape }
    }
}

/// A routine being written. Misuse, such as a call with the wrong width, panics.
#[derive(Default)]
pub(crate) struct Builder {
    role: Role,
    interface: Vec<Named<Register>>,
    scratch: Vec<Named<Register>>,
    bits: Vec<Named<Bits>>,
    qubits: u128,
    ops: Vec<Op>,
}

/// These methods declare registers.
impl Builder {
    /// Declares the next register of the interface.
    pub fn register(&mut self, name: impl Into<String>, len: u128) -> Register {
        assert!(self.scratch.is_empty(), "the interface comes before the scratch");
        allocate(&mut self.interface, &mut self.qubits, name.into(), len)
    }

    /// Declares the next qubit of the interface.
    pub fn qubit(&mut self, name: impl Into<String>) -> Qubit {
        self.register(name, 1).at(0)
    }

    /// Borrows qubits that are zero, and must be zero again when the routine ends.
    pub fn scratch(&mut self, name: impl Into<String>, len: u128) -> Register {
        allocate(&mut self.scratch, &mut self.qubits, name.into(), len)
    }

    pub fn bits(&mut self, name: impl Into<String>, len: usize) -> Bits {
        let start = self.bits.last().map_or(0, |last| last.register.start + last.register.len);
        let register = Bits { start, len };
        self.bits.push(Named { name: name.into(), register });
        register
    }

    pub fn set_role(&mut self, role: Role) {
        self.role = role;
    }

    pub fn finish(self, name: impl Into<String>) -> Routine {
        Routine(Arc::new(Definition {
            name: name.into(),
            role: self.role,
            interface: self.interface,
            body: Body::new(self.scratch, self.bits, self.ops),
            alternatives: Alternatives::default(),
            derived: Derived::default(),
        }))
    }
}

fn allocate(list: &mut Vec<Named<Register>>, used: &mut u128, name: String, len: u128) -> Register {
    let register = Register { start: *used, len };
    *used += len;
    if len > 0 {
        list.push(Named { name, register });
    }
    register
}

/// These methods apply gates.
impl Builder {
    pub fn push(&mut self, op: Op) {
        self.ops.push(op);
    }

    pub fn gate(&mut self, kind: Kind, controls: impl IntoIterator<Item = Control>, target: Qubit) {
        let controls: Controls = controls.into_iter().collect();
        assert!(controls.iter().all(|control| control.qubit != target), "{kind:?} controls itself");
        self.push(Op::Gate(Gate { kind, target, controls }));
    }

    pub fn x(&mut self, target: Qubit) {
        self.gate(Kind::X, [], target);
    }

    pub fn z(&mut self, target: Qubit) {
        self.gate(Kind::Z, [], target);
    }

    pub fn h(&mut self, target: Qubit) {
        self.gate(Kind::H, [], target);
    }

    pub fn ry(&mut self, angle: impl Into<Angle>, target: Qubit) {
        self.gate(Kind::Ry(angle.into()), [], target);
    }

    pub fn cx(&mut self, control: Qubit, target: Qubit) {
        self.x_if([control.on()], target);
    }

    pub fn x_if(&mut self, controls: impl IntoIterator<Item = Control>, target: Qubit) {
        self.gate(Kind::X, controls, target);
    }

    /// Exchanges two qubits. Under a control, this costs one Toffoli.
    pub fn swap(&mut self, first: Qubit, second: Qubit) {
        self.conjugate(|c| c.cx(second, first), |c| c.cx(first, second));
    }

    pub fn multiplexed_ry(
        &mut self,
        angles: Option<Arc<[f64]>>,
        address: impl Into<Wires>,
        target: Qubit,
    ) {
        self.partial_multiplexed_ry(angles, None, address, target);
    }

    /// Applies a multiplexed rotation whose angles matter only at the addresses that are `reached`.
    pub fn partial_multiplexed_ry(
        &mut self,
        angles: Option<Arc<[f64]>>,
        reached: Option<Arc<[bool]>>,
        address: impl Into<Wires>,
        target: Qubit,
    ) {
        let address = address.into();
        assert!(reached.as_ref().is_none_or(|reached| reached.len() == 1 << address.len()));
        assert!(angles.as_ref().is_none_or(|angles| angles.len() == 1 << address.len()));
        self.push(Op::Multiplexor(Multiplexor {
            address,
            target,
            angles,
            reached,
            controls: Controls::new(),
        }));
    }

    pub fn measure(&mut self, qubit: Qubit, bit: Bit) {
        self.push(Op::Measure(qubit, bit));
    }

    pub fn mark(&mut self, mark: Mark) {
        self.push(Op::Mark(mark));
    }
}

/// These methods call routines and nest lists of operations.
impl Builder {
    pub fn call(&mut self, routine: &Routine, wires: impl Into<Wires>) {
        let wires = wires.into();
        assert_eq!(wires.len(), routine.width(), "wrong width for {}", routine.name());
        assert!(wires.are_distinct(), "{} is given a qubit twice", routine.name());
        self.push(Op::Call(routine.clone(), wires));
    }

    /// Applies `body` where all the controls hold. They must not be among the qubits that it
    /// touches.
    pub fn when(
        &mut self,
        controls: impl IntoIterator<Item = Control>,
        body: impl FnOnce(&mut Self),
    ) {
        let ops = controls.into_iter().fold(self.record(body), derive::controlled);
        self.ops.extend(ops);
    }

    /// Applies `outer`, then `inner`, then the adjoint of `outer`. A control touches only `inner`.
    pub fn conjugate(&mut self, outer: impl FnOnce(&mut Self), inner: impl FnOnce(&mut Self)) {
        self.compute(outer, |c, ()| inner(c));
    }

    /// Acts as [`Self::conjugate`] does, but lets `outer` tell `inner` where it has put its result.
    pub fn compute<T>(
        &mut self,
        outer: impl FnOnce(&mut Self) -> T,
        inner: impl FnOnce(&mut Self, T),
    ) {
        let earlier = mem::take(&mut self.ops);
        let result = outer(self);
        let compute = mem::replace(&mut self.ops, earlier);
        let uncompute = derive::adjoint(&compute);
        self.push(Op::Frame(compute));
        inner(self, result);
        self.push(Op::Frame(uncompute));
    }

    /// Writes one part of a compute/uncompute pair by hand. A control skips it, so all the
    /// frames of a routine together must cancel.
    pub fn frame(&mut self, body: impl FnOnce(&mut Self)) {
        let body = self.record(body);
        self.push(Op::Frame(body));
    }

    /// Applies the adjoint of `body`.
    pub fn undo(&mut self, body: impl FnOnce(&mut Self)) {
        let ops = self.record(body);
        self.ops.extend(derive::adjoint(&ops));
    }

    pub fn repeat(&mut self, count: u128, body: impl FnOnce(&mut Self)) {
        if count > 0 {
            let body = self.record(body);
            self.push(Op::Repeat(count, body));
        }
    }

    /// Applies `body` at the places 0, 1, …, `count` − 1, which must all cost the same. By shape,
    /// only place 0 is written.
    pub fn for_each(
        &mut self,
        detail: Detail,
        order: Order,
        count: u128,
        mut body: impl FnMut(&mut Self, u128),
    ) {
        if detail == Detail::Shape && count > 1 {
            let body = self.record(|c| body(c, 0));
            self.push(Op::Sketch { count, order, body });
        } else {
            (0..count).for_each(|place| body(self, place));
        }
    }

    /// Applies `body` if the classical bits hold `value`.
    pub fn if_bits(&mut self, bits: Bits, value: u128, body: impl FnOnce(&mut Self)) {
        let body = self.record(body);
        self.push(Op::If { bits, value, body });
    }

    /// The operations that `write` applies, kept out of the body.
    pub fn record(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Op> {
        let earlier = mem::take(&mut self.ops);
        write(self);
        // Most lists are a frame of one or two gates, in a vector with room for four.
        self.ops.shrink_to_fit();
        mem::replace(&mut self.ops, earlier)
    }
}
