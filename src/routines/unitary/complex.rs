//! A complex unitary of order N = 2ᵇ as multiplexed rotations, by the recursive cosine–sine
//! decomposition (Möttönen et al., arXiv:quant-ph/0404089).
//!
//! The recursion leaves a diagonal before each of its N − 1 rotations about Y. Half of that
//! diagonal is a rotation of the same qubit about Z, and the other half passes on to the next
//! diagonal. With the last diagonal there are N² angles, as many as the unitary has parameters.

use std::convert::identity;
use std::f64::consts::TAU;

use super::cosine_sine::{Split, side_by_side, target};
use super::with_helpers;
use crate::circuit::{Builder, Detail, Order, Register};
use crate::linalg::ComplexMatrix;
use crate::routines::BlockEncoding;
use crate::routines::qram::Qram;
use crate::routines::scalar::about_z;

/// A unitary as diag(exp(i·`phases`)) times rotations.
#[derive(Debug)]
pub(crate) struct Decomposition {
    /// The angles about Z and then those about Y, for each step.
    steps: Vec<[Vec<f64>; 2]>,
    pub phases: Vec<f64>,
}

impl Decomposition {
    pub fn of(unitary: &ComplexMatrix) -> Self {
        let (diagonals, turns) = factors(unitary);
        let (mut diagonals, mut steps) = (diagonals.into_iter(), Vec::new());
        let mut phases = diagonals.next().expect("a unitary has a diagonal");
        for (step, (turns, mut next)) in turns.into_iter().zip(diagonals).enumerate() {
            let bit = 1 << target(step);
            let mut twists = Vec::new();
            for low in (0..phases.len()).filter(|index| index & bit == 0) {
                let mean = (phases[low] + phases[low | bit]) / 2.0;
                twists.push(phases[low | bit] - phases[low]);
                [low, low | bit].into_iter().for_each(|at| next[at] = (next[at] + mean) % TAU);
            }
            steps.push([twists, turns]);
            phases = next;
        }
        Self { steps, phases }
    }
}

/// Returns the phases of N diagonals, and the angles of the rotations that stand between them.
fn factors(unitary: &ComplexMatrix) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
    if unitary.nrows() == 1 {
        return (vec![vec![unitary[0].arg()]], Vec::new());
    }
    let Split { before, middle, after } = Split::of(unitary, identity);
    let [before, after] = [before, after].map(|blocks| {
        let [low, high] = blocks.each_ref().map(factors);
        (side_by_side([low.0, high.0]), side_by_side([low.1, high.1]))
    });
    ([before.0, after.0].concat(), [before.1, vec![middle], after.1].concat())
}

/// Applies the rotations of a decomposition, but not its last diagonal, to within `error`. Without
/// `values` they are written by shape.
pub(crate) fn rotate(
    c: &mut Builder,
    data: Register,
    values: Option<&Decomposition>,
    qram: Qram,
    error: f64,
) {
    let error = error / (2 * ((1u128 << data.len) - 1)) as f64;
    let step = |c: &mut Builder, bit: u128, angles: Option<&[Vec<f64>; 2]>| {
        let turn = |c: &mut Builder, axis: usize| {
            let rotation = qram.rotation(data.len - 1, angles.map(|it| it[axis][..].into()), error);
            c.call(&rotation, (data.low(bit), data.above(bit + 1), data.at(bit)));
        };
        about_z(c, data.at(bit), |c| turn(c, 0));
        turn(c, 1);
    };
    match values {
        Some(values) => {
            values.steps.iter().enumerate().for_each(|(at, it)| step(c, target(at), Some(it)));
        }
        None => (0..data.len).for_each(|bit| {
            let count = 1 << (data.len - 1 - bit);
            c.for_each(Detail::Shape, Order::Sequential, count, |c, _| step(c, bit, None));
        }),
    }
}

/// Encodes a whole unitary on `bits` qubits, with α = 1.
pub(crate) fn encode(
    bits: u128,
    values: Option<&Decomposition>,
    qram: Qram,
    error: f64,
) -> BlockEncoding {
    let angles = values.map(|it| it.phases.iter().map(|phase| -2.0 * phase).collect());
    let phases = qram.rotation(bits, angles, error / 2.0);
    with_helpers("unitary", [bits, 1], qram, error, |c, data, helper| {
        rotate(c, data, values, qram, error / 2.0);
        about_z(c, helper.at(0), |c| c.call(&phases, (data, helper)));
    })
}
