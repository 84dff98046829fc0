//! What is drawn for each operation.

use std::ops::ControlFlow;

use super::{Element, Symbol, View};
use crate::circuit::{Angle, Bits, Gate, Kind, Op, Role, Routine};
use crate::qasm::multiple_of_pi;

/// A smaller angle is rounding error, and is shown as zero.
const ROUNDING: f64 = 1e-12;

/// The elements in order of time, and whether they are all of the circuit.
pub(super) fn of(circuit: &Routine, view: View) -> (Vec<Element>, bool) {
    let mut list = ElementList { circuit, limit: view.limit, elements: Vec::new() };
    let wires = Vec::from_iter(0..circuit.qubits() as usize);
    let is_whole = list.ops(circuit, circuit.ops(), &wires, view.depth, "").is_continue();
    (list.elements, is_whole)
}

struct ElementList<'a> {
    circuit: &'a Routine,
    limit: usize,
    elements: Vec<Element>,
}

impl ElementList<'_> {
    /// Adds some operations of `routine`, whose qubits are on these `wires`. `condition` ends each
    /// label, and is empty outside an `if`.
    fn ops(
        &mut self,
        routine: &Routine,
        ops: &[Op],
        wires: &[usize],
        depth: usize,
        condition: &str,
    ) -> ControlFlow<()> {
        let labelled = |qubit: u128, label: String| Element {
            pins: vec![(wires[qubit as usize], Symbol::Label(label + condition))],
            ..Element::default()
        };
        ops.iter().try_for_each(|op| match op {
            Op::Gate(gate) => self.push(gate_element(gate, wires, condition)),
            Op::Call(callee, operands) => {
                let own: Vec<_> = operands.iter().map(|qubit| wires[qubit.0 as usize]).collect();
                let lent = &wires[routine.own_qubits() as usize..];
                let mut open = |depth| {
                    self.ops(callee, callee.ops(), &[&own, lent].concat(), depth, condition)
                };
                match callee.role() {
                    // A box would hide the controls of `ch` or `c3x`.
                    Role::LibraryGate if callee.ops().len() == 1 => open(depth),
                    // A routine on no qubit has no wire to stand on, and changes at most a phase.
                    _ if own.is_empty() => ControlFlow::Continue(()),
                    Role::Subroutine | Role::StoredRotation { .. } | Role::Lookup { .. }
                        if depth > 0 && is_visible(callee.ops()) =>
                    {
                        open(depth - 1)
                    }
                    _ => self.push(call_element(callee, &own, condition)),
                }
            }
            Op::Measure(qubit, bit) => {
                let bit = self.name_of(Bits { start: bit.0, len: 1 });
                self.push(Element {
                    writes_bits: true,
                    ..labelled(qubit.0, format!("measure → {bit}"))
                })
            }
            Op::Reset(qubit) => self.push(labelled(qubit.0, "reset".into())),
            Op::If { bits, value, body } => {
                let condition = format!("{condition} if {}={value}", self.name_of(*bits));
                let first = self.elements.len();
                let flow = self.ops(routine, body, wires, depth, &condition);
                self.elements[first..].iter_mut().for_each(|element| element.reads_bits = true);
                flow
            }
            Op::Frame(body) => self.ops(routine, body, wires, depth, condition),
            // Each round adds an element, so the limit of the view ends even the longest repeat.
            Op::Repeat(count, body) if is_visible(body) => {
                (0..*count).try_for_each(|_| self.ops(routine, body, wires, depth, condition))
            }
            Op::Repeat(..) | Op::Mark(_) => ControlFlow::Continue(()),
            Op::Multiplexor(_) | Op::Sketch { .. } | Op::Oracle(_) => {
                unreachable!("no `Circuit` holds {op:?}")
            }
        })
    }

    fn push(&mut self, element: Element) -> ControlFlow<()> {
        if self.elements.len() == self.limit {
            return ControlFlow::Break(());
        }
        self.elements.push(element);
        ControlFlow::Continue(())
    }

    fn name_of(&self, bits: Bits) -> String {
        let registers = self.circuit.bits();
        let named = &registers[registers.partition_point(|r| r.register.start <= bits.start) - 1];
        let (name, first) = (&named.name, bits.start - named.register.start);
        match bits.len {
            len if len == named.register.len => name.clone(),
            1 => format!("{name}[{first}]"),
            len => format!("{name}[{first}..{}]", first + len),
        }
    }
}

/// Whether drawing `ops` adds at least one element.
fn is_visible(ops: &[Op]) -> bool {
    ops.iter().any(|op| match op {
        Op::Mark(_) => false,
        Op::Call(callee, _) => callee.width() > 0,
        Op::Frame(body) | Op::Repeat(_, body) | Op::If { body, .. } => is_visible(body),
        _ => true,
    })
}

fn gate_element(gate: &Gate, wires: &[usize], condition: &str) -> Element {
    let is_plainly_controlled = !gate.controls.is_empty() && condition.is_empty();
    let target = match gate.kind {
        Kind::X if is_plainly_controlled => Symbol::Not,
        Kind::Z if is_plainly_controlled => Symbol::Control(true),
        kind => Symbol::Label(label(kind) + condition),
    };
    let controls = gate.controls.iter().map(|c| (c.qubit, Symbol::Control(c.value)));
    let pins = controls.chain([(gate.target, target)]);
    Element {
        pins: pins.map(|(qubit, pin)| (wires[qubit.0 as usize], pin)).collect(),
        ..Element::default()
    }
}

fn call_element(callee: &Routine, wires: &[usize], condition: &str) -> Element {
    let name = format!("{}{condition}", callee.name());
    let (symbols, frame) = match (callee.role(), name.as_str(), wires.len()) {
        (Role::LibraryGate, "swap", _) => (vec![Symbol::Swap; 2], None),
        (Role::LibraryGate, "cswap", _) => {
            (vec![Symbol::Control(true), Symbol::Swap, Symbol::Swap], None)
        }
        (_, _, 1) => (vec![Symbol::Label(name)], None),
        (_, _, count) => {
            // Operands that run from top to bottom need no numbers.
            let number = |at: usize| if wires.is_sorted() { String::new() } else { at.to_string() };
            ((0..count).map(number).map(Symbol::Label).collect(), Some(name))
        }
    };
    Element { pins: wires.iter().copied().zip(symbols).collect(), frame, ..Element::default() }
}

fn label(kind: Kind) -> String {
    let name = match kind {
        Kind::X | Kind::And | Kind::AndUndo => "X",
        Kind::Y => "Y",
        Kind::Z => "Z",
        Kind::H => "H",
        Kind::S => "S",
        Kind::Sdg => "S†",
        Kind::T => "T",
        Kind::Tdg => "T†",
        Kind::Rx(_) => "Rx",
        Kind::Ry(_) => "Ry",
        Kind::Rz(_) => "Rz",
        Kind::Phase(_) => "P",
        Kind::U(..) => "U",
    };
    let angles: Vec<_> = kind.angles().into_iter().map(short_angle).collect();
    if angles.is_empty() { name.into() } else { format!("{name}({})", angles.join(", ")) }
}

fn short_angle(angle: Angle) -> String {
    match angle {
        Angle::EighthTurns(turns) => multiple_of_pi(turns).replace("pi", "π").replace('*', ""),
        Angle::Radians(radians) if radians.abs() < ROUNDING => "0.00".into(),
        Angle::Radians(radians @ (-100.0..-0.01 | 0.01..100.0)) => format!("{radians:.2}"),
        Angle::Radians(radians) => format!("{radians:.1e}"),
        Angle::Unknown => "?".into(),
    }
}
