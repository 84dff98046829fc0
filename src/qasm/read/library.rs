//! The gates of `qelib1.inc` and `stdgates.inc` and those that Qiskit adds, with Qiskit's global
//! phases.

use super::value::ParameterValue;
use crate::circuit::Kind::{self, H, Phase, Rx, Ry, Rz, S, Sdg, T, Tdg, U, X, Y, Z};
use crate::circuit::{Angle, Builder, Qubit};

const QUARTER_TURN: Angle = Angle::EighthTurns(2);

/// The most qubits that a library gate has, which are those of `c4x`.
const WIDEST: usize = 5;

pub(super) struct LibraryGate {
    pub name: &'static str,
    pub parameters: usize,
    pub qubits: usize,
    action: Action,
}

enum Action {
    /// One gate on the last qubit, controlled by the others.
    Single(fn(&[Angle]) -> Kind),
    Sequence(fn(&mut Builder, &[Angle], &[Qubit])),
}

impl LibraryGate {
    pub fn write(&self, circuit: &mut Builder, angles: &[Angle], places: &[u32]) {
        let mut qubits = [Qubit(0); WIDEST];
        qubits.iter_mut().zip(places).for_each(|(qubit, &place)| *qubit = Qubit(place.into()));
        let qubits = &qubits[..self.qubits];
        match self.action {
            Action::Single(kind) => controlled(circuit, kind(angles), qubits),
            Action::Sequence(write) => write(circuit, angles, qubits),
        }
    }

    /// What the gate does to its last qubit, if the others only control that.
    pub fn kind(&self, angles: &[Angle]) -> Option<Kind> {
        match self.action {
            Action::Single(kind) => Some(kind(angles)),
            Action::Sequence(_) => None,
        }
    }

    /// The phase by which the gate of the OpenQASM 3 specification differs from Qiskit's.
    pub fn specified_phase(&self, values: &[ParameterValue]) -> ParameterValue {
        ParameterValue::TimesPi(match (self.name, values) {
            ("u", [theta, ..]) => theta.half_turns() / 2.0,
            ("u2" | "u3", [.., phi, lambda]) => -(phi.half_turns() + lambda.half_turns()) / 2.0,
            _ => 0.0,
        })
    }
}

/// The gates of a lowered circuit, which are tallied by these names with no routine around them.
pub(super) static NATIVE: [LibraryGate; 17] = [
    single("x", 0, 1, |_| X),
    single("y", 0, 1, |_| Y),
    single("z", 0, 1, |_| Z),
    single("h", 0, 1, |_| H),
    single("s", 0, 1, |_| S),
    single("sdg", 0, 1, |_| Sdg),
    single("t", 0, 1, |_| T),
    single("tdg", 0, 1, |_| Tdg),
    single("rx", 1, 1, |a| Rx(a[0])),
    single("ry", 1, 1, |a| Ry(a[0])),
    single("rz", 1, 1, |a| Rz(a[0])),
    single("u1", 1, 1, |a| Phase(a[0])),
    single("u3", 3, 1, |a| U(a[0], a[1], a[2])),
    single("cx", 0, 2, |_| X),
    single("cy", 0, 2, |_| Y),
    single("cz", 0, 2, |_| Z),
    single("ccx", 0, 3, |_| X),
];

/// The other library gates. A file for strict importers defines some of these itself, and then its
/// own hold. The last is known only in version 3, where QDK writes it with no definition.
pub(super) static DERIVED: [LibraryGate; 27] = [
    sequence("id", 0, 1, |_, _, _| {}),
    sequence("u0", 1, 1, |_, _, _| {}),
    sequence("delay", 1, 1, |_, _, _| {}),
    single("u2", 2, 1, |a| U(QUARTER_TURN, a[0], a[1])),
    single("u", 3, 1, |a| U(a[0], a[1], a[2])),
    single("p", 1, 1, |a| Phase(a[0])),
    single("ch", 0, 2, |_| H),
    single("crz", 1, 2, |a| Rz(a[0])),
    single("cu1", 1, 2, |a| Phase(a[0])),
    single("cu3", 3, 2, |a| U(a[0], a[1], a[2])),
    single("cp", 1, 2, |a| Phase(a[0])),
    single("crx", 1, 2, |a| Rx(a[0])),
    single("cry", 1, 2, |a| Ry(a[0])),
    single("c3x", 0, 4, |_| X),
    single("c4x", 0, 5, |_| X),
    sequence("sx", 0, 1, |c, _, q| in_hadamard_basis(c, S, q)),
    sequence("sxdg", 0, 1, |c, _, q| in_hadamard_basis(c, Sdg, q)),
    sequence("csx", 0, 2, |c, _, q| in_hadamard_basis(c, S, q)),
    sequence("c3sqrtx", 0, 4, |c, _, q| in_hadamard_basis(c, S, q)),
    sequence("swap", 0, 2, |c, _, q| c.swap(q[0], q[1])),
    sequence("cswap", 0, 3, |c, _, q| c.when([q[0].on()], |c| c.swap(q[1], q[2]))),
    sequence("cu", 4, 2, |c, a, q| {
        c.gate(Phase(a[3]), [], q[0]);
        controlled(c, U(a[0], a[1], a[2]), q);
    }),
    sequence("rzz", 1, 2, |c, a, q| {
        c.conjugate(|c| c.cx(q[0], q[1]), |c| c.gate(Rz(a[0]), [], q[1]));
    }),
    sequence("rxx", 1, 2, |c, a, q| {
        c.conjugate(|c| c.cx(q[0], q[1]), |c| c.gate(Rx(a[0]), [], q[0]));
    }),
    // The next two are Toffoli gates up to relative phases.
    sequence("rccx", 0, 3, |c, _, q| phase_ladder(c, &[q[1], q[0], q[1]], q[2])),
    sequence("rc3x", 0, 4, |c, _, q| {
        phase_ladder(c, &[q[2]], q[3]);
        for (control, phase) in [(q[0], T), (q[1], Tdg), (q[0], T), (q[1], Tdg)] {
            c.cx(control, q[3]);
            c.gate(phase, [], q[3]);
        }
        phase_ladder(c, &[q[2]], q[3]);
    }),
    sequence("ryy", 1, 2, |c, a, q| {
        c.conjugate(|c| controlled(c, Y, q), |c| c.gate(Ry(a[0]), [], q[0]));
    }),
];

const fn single(
    name: &'static str,
    parameters: usize,
    qubits: usize,
    kind: fn(&[Angle]) -> Kind,
) -> LibraryGate {
    LibraryGate { name, parameters, qubits, action: Action::Single(kind) }
}

const fn sequence(
    name: &'static str,
    parameters: usize,
    qubits: usize,
    write: fn(&mut Builder, &[Angle], &[Qubit]),
) -> LibraryGate {
    LibraryGate { name, parameters, qubits, action: Action::Sequence(write) }
}

fn controlled(circuit: &mut Builder, kind: Kind, qubits: &[Qubit]) {
    let (target, controls) = qubits.split_last().expect("a gate has a target");
    circuit.gate(kind, controls.iter().map(|control| control.on()), *target);
}

fn in_hadamard_basis(circuit: &mut Builder, kind: Kind, qubits: &[Qubit]) {
    circuit.conjugate(|c| c.h(qubits[qubits.len() - 1]), |c| controlled(c, kind, qubits));
}

/// Applies, between two Hadamards, T and T† by turns, parted by a CNOT from each control.
fn phase_ladder(circuit: &mut Builder, controls: &[Qubit], target: Qubit) {
    circuit.h(target);
    circuit.gate(T, [], target);
    for (&control, phase) in controls.iter().zip([Tdg, T].into_iter().cycle()) {
        circuit.cx(control, target);
        circuit.gate(phase, [], target);
    }
    circuit.h(target);
}
