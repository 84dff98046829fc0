//! Many shots from few simulations.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::Rng;
use rand_distr::{Binomial, Distribution, Exp1};
use rustc_hash::FxHashSet;

use super::{RunResult, SimulationError};
use crate::cancellation::{Cancellation, Cancelled};
use crate::circuit::{Bit, Op, Qubit};

/// The number of shots that left the classical bits with each value, bit 0 first.
pub(crate) type ShotCounts = BTreeMap<Vec<bool>, u64>;

/// The shots that are to be sampled, and the means to follow and stop the sampling.
#[derive(Clone, Copy)]
pub(crate) struct Shots<'a> {
    /// The number of shots. With none, the circuit is still simulated once.
    pub count: u64,
    pub cancellation: Cancellation<'a>,
    /// Hears the number of shots that are finished, whenever it grows.
    pub progress: &'a dyn Fn(u64),
}

/// Decides a measurement, given the probability that it reads 1.
pub(super) type Observer<'a> = &'a mut (dyn FnMut(f64) -> bool + Send);

/// A probability this small is rounding error, and its outcome never happens.
const IMPOSSIBLE: f64 = 1e-14;

/// How many of `shots` fall on an event with this probability.
pub(super) fn split(shots: u64, probability: f64, rng: &mut impl Rng) -> u64 {
    match probability {
        ..IMPOSSIBLE => 0,
        _ if probability > 1.0 - IMPOSSIBLE => shots,
        _ => binomial(shots, probability, rng),
    }
}

pub(super) fn binomial(shots: u64, probability: f64, rng: &mut impl Rng) -> u64 {
    Binomial::new(shots, probability).map_or(0, |binomial| binomial.sample(rng))
}

/// Splits `ops` at the measurements on which nothing later depends, and lists those in order.
pub(super) fn defer_measurements(ops: &[Op]) -> (Vec<&[Op]>, Vec<(Qubit, Bit)>) {
    let first = ops.iter().position(|op| matches!(op, Op::Measure(..))).unwrap_or(ops.len());
    let (mut rest, mut kept, mut deferred) = (ops, Vec::new(), Vec::new());
    let (mut changed_qubits, mut used_bits) = (FxHashSet::default(), FxHashSet::default());
    for (index, op) in ops.iter().enumerate().skip(first).rev() {
        if let Op::Measure(qubit, bit) = *op
            && !changed_qubits.contains(&qubit)
            && !used_bits.contains(&bit)
        {
            deferred.push((qubit, bit));
            kept.push(&rest[index + 1..]);
            rest = &rest[..index];
            continue;
        }
        // A measurement commutes with a control on its qubit, so only targets count.
        Op::walk(std::slice::from_ref(op), &mut |op| match op {
            Op::Gate(gate) => changed_qubits.extend([gate.target]),
            Op::Multiplexor(rotation) => changed_qubits.extend([rotation.target]),
            Op::Call(_, wires) => changed_qubits.extend(wires.iter()),
            Op::Reset(qubit) => changed_qubits.extend([*qubit]),
            Op::Measure(_, bit) => used_bits.extend([*bit]),
            Op::If { bits, .. } => used_bits.extend((0..bits.len).map(|place| bits.at(place))),
            _ => {}
        });
    }
    kept.push(rest);
    kept.reverse();
    deferred.reverse();
    (kept, deferred)
}

/// Simulates once for each history of measurements that some shot takes: at each measurement the
/// shots divide, and those that leave are replayed later. Only one state is alive at a time.
pub(super) fn sample(
    shots: Shots,
    deferred: &[(Qubit, Bit)],
    rng: &mut (impl Rng + Send),
    mut simulate: impl FnMut(Observer) -> Result<RunResult, SimulationError>,
) -> Result<(RunResult, ShotCounts), SimulationError> {
    let (mut counts, mut gates, mut finished) = (ShotCounts::new(), 0, 0);
    let mut waiting = Vec::new();
    let (mut history, mut shots_here) = (Vec::new(), shots.count.max(1));
    loop {
        shots.cancellation.check()?;
        let mut place = 0;
        let mut outcome = simulate(&mut |chance_of_one| {
            if place == history.len() {
                let ones = split(shots_here, chance_of_one, rng);
                if 0 < ones && ones < shots_here {
                    waiting.push(([&history[..], &[true]].concat(), ones));
                    shots_here -= ones;
                    history.push(false);
                } else {
                    history.push(ones > 0);
                }
            }
            place += 1;
            history[place - 1]
        })?;
        gates += outcome.gates;
        if shots.count > 0 {
            tally(&outcome, deferred, shots_here, rng, &mut counts, shots.cancellation)?;
            finished += shots_here;
            (shots.progress)(finished);
        }
        let Some(next) = waiting.pop() else {
            debug_assert_eq!(counts.values().sum::<u64>(), shots.count);
            outcome.gates = gates;
            return Ok((outcome, counts));
        };
        (history, shots_here) = next;
    }
}

/// Draws one multinomial over the basis states. The shots are uniform points along the summed
/// probabilities, and only a basis state that holds the next of them costs random numbers.
fn tally(
    outcome: &RunResult,
    deferred: &[(Qubit, Bit)],
    mut shots: u64,
    rng: &mut impl Rng,
    counts: &mut ShotCounts,
    cancellation: Cancellation,
) -> Result<(), Cancelled> {
    let mut total = 0.0;
    outcome.state.for_each(cancellation, |probability, _| total += probability)?;
    let (mut passed, mut next) = (0.0, lowest_point(shots, 0.0..total, rng));
    outcome.state.for_each(cancellation, |probability, row| {
        passed += probability;
        if shots == 0 || passed < next {
            return;
        }
        let share = if passed < total { (passed - next) / (total - next) } else { 1.0 };
        let hits = 1 + split(shots - 1, share, rng);
        shots -= hits;
        next = lowest_point(shots, passed..total, rng);
        let mut bits = outcome.bits.clone();
        deferred.iter().for_each(|&(qubit, bit)| bits[bit.0] = outcome.state.bit(row, qubit));
        *counts.entry(bits).or_default() += hits;
    })
}

/// The lowest of `count` points drawn uniformly from a range.
fn lowest_point(count: u64, range: Range<f64>, rng: &mut impl Rng) -> f64 {
    let exponential: f64 = Exp1.sample(rng);
    let fraction = -(-exponential / count as f64).exp_m1();
    (range.start + fraction * (range.end - range.start)).min(range.end)
}
