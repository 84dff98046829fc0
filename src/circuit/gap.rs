//! Renumbering the qubits of a body, to make room for a new register.

use super::gate::Controls;
use super::{Control, Gate, Multiplexor, Named, Op, Qubit, Register, Wires};

/// Room for `len` new qubits at `start`. The qubits from there on move up.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub start: u128,
    pub len: u128,
}

impl Gap {
    pub fn ops(self, ops: &[Op]) -> Vec<Op> {
        let moved = |op: &Op| match op {
            Op::Gate(gate) => Op::Gate(Gate {
                kind: gate.kind,
                target: self.qubit(gate.target),
                controls: self.controls(&gate.controls),
            }),
            Op::Multiplexor(rotation) => Op::Multiplexor(Multiplexor {
                address: self.wires(&rotation.address),
                target: self.qubit(rotation.target),
                controls: self.controls(&rotation.controls),
                ..rotation.clone()
            }),
            Op::Call(routine, wires) => Op::Call(routine.clone(), self.wires(wires)),
            Op::Oracle(wires) => Op::Oracle(self.wires(wires)),
            Op::Measure(qubit, bit) => Op::Measure(self.qubit(*qubit), *bit),
            Op::Reset(qubit) => Op::Reset(self.qubit(*qubit)),
            _ => op.with_body(|body| self.ops(body)),
        };
        ops.iter().map(moved).collect()
    }

    /// Renumbers declared registers, none of which the gap may cut.
    pub fn registers(self, registers: &[Named<Register>]) -> Vec<Named<Register>> {
        let moved = |named: &Named<Register>| Named {
            name: named.name.clone(),
            register: self.register(named.register),
        };
        registers.iter().map(moved).collect()
    }

    fn qubit(self, qubit: Qubit) -> Qubit {
        if qubit.0 < self.start { qubit } else { Qubit(qubit.0 + self.len) }
    }

    fn register(self, register: Register) -> Register {
        Register { start: self.qubit(Qubit(register.start)).0, ..register }
    }

    fn wires(self, wires: &Wires) -> Wires {
        let halves = |register: &Register| {
            let below = self.start.saturating_sub(register.start).min(register.len);
            (register.low(below), self.register(register.above(below)))
        };
        wires.registers().iter().map(halves).collect()
    }

    fn controls(self, controls: &Controls) -> Controls {
        let moved = |control: &Control| Control { qubit: self.qubit(control.qubit), ..*control };
        controls.iter().map(moved).collect()
    }
}
