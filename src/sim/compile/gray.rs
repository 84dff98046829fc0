//! Recognising a multiplexed rotation in a run of rotations and CNOTs on one target.
//!
//! A CNOT reverses the later rotations where its control is set. So each angle belongs to a parity
//! of the controls, and a Walsh–Hadamard transform gives the total angle at each address.

use num_complex::Complex64;

use super::writer::PlacedRoutine;
use crate::circuit::{Gate, Kind, Op, Qubit};
use crate::sim::kernel::{GateMatrix, Kernel, Literals, Place, Places};

/// A table may have this many entries for each gate that it replaces.
const ENTRIES_PER_GATE: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RotationAxis {
    Y,
    Z,
}

impl RotationAxis {
    pub fn rotation(self, angle: f64) -> GateMatrix {
        let (turn, zero) = (Complex64::cis(angle / 2.0), Complex64::ZERO);
        match self {
            Self::Y => [[turn.re.into(), (-turn.im).into()], [turn.im.into(), turn.re.into()]],
            Self::Z => [[turn.conj(), zero], [zero, turn]],
        }
    }
}

enum Link {
    Rotation(RotationAxis, f64),
    Cnot(Qubit),
}

/// The target of an operation that can be part of a run, and what it does there.
fn link(op: &Op) -> Option<(Qubit, Link)> {
    let Op::Gate(Gate { kind, target, controls }) = op else { return None };
    let link = match (kind, &controls[..]) {
        (Kind::Ry(angle), []) => Link::Rotation(RotationAxis::Y, angle.radians()?),
        (Kind::Rz(angle), []) => Link::Rotation(RotationAxis::Z, angle.radians()?),
        (Kind::X, [control]) if control.value => Link::Cnot(control.qubit),
        _ => return None,
    };
    Some((*target, link))
}

/// The index of `item` in `list`, to which it is added if new.
fn intern(list: &mut Places, item: Place) -> usize {
    list.iter().position(|&other| other == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

/// The length of the run at the start of `ops`, and at least 1.
pub(super) fn run_length(ops: &[Op]) -> usize {
    let (mut run_target, mut run_axis, mut address) = (None, None, Places::new());
    let continues = |(index, (target, link)): &(usize, (Qubit, Link))| {
        run_target.get_or_insert(*target) == target
            && match *link {
                Link::Rotation(axis, _) => *run_axis.get_or_insert(axis) == axis,
                Link::Cnot(control) => {
                    2 << intern(&mut address, control.0 as Place) <= ENTRIES_PER_GATE * (index + 1)
                }
            }
    };
    ops.iter().map_while(link).enumerate().take_while(continues).count().max(1)
}

/// The multiplexor that a run equals, and the controls of the CNOTs left over after it.
pub(super) fn recognise(run: &[Op], scope: &PlacedRoutine) -> Option<(Kernel, Places)> {
    if run.len() < 3 {
        return None;
    }
    let (mut selects, mut parity, mut angles) = (Places::new(), 0, vec![0.0]);
    let mut rotated = None;
    for (target, link) in run.iter().filter_map(link) {
        match link {
            Link::Rotation(axis, angle) => {
                rotated = Some((scope.place(target), axis));
                angles[parity] += angle;
            }
            Link::Cnot(control) => {
                parity ^= 1 << intern(&mut selects, scope.place(control));
                angles.resize(1 << selects.len(), 0.0);
            }
        }
    }
    let (target, axis) = rotated?;
    walsh_hadamard(&mut angles);
    let left_over = (0..selects.len()).filter(|bit| parity >> bit & 1 == 1);
    let left_over = left_over.map(|bit| selects[bit]).collect();
    let table = angles.into_iter().map(|angle| axis.rotation(angle)).collect();
    Some((Kernel { target: Some(target), controls: Literals::new(), selects, table }, left_over))
}

fn walsh_hadamard(values: &mut [f64]) {
    for level in 0..values.len().ilog2() {
        for pair in values.chunks_exact_mut(2 << level) {
            let (lows, highs) = pair.split_at_mut(1 << level);
            for (low, high) in lows.iter_mut().zip(highs) {
                (*low, *high) = (*low + *high, *low - *high);
            }
        }
    }
}
