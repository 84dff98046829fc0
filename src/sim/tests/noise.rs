//! Faults and trajectories.

use super::*;
use crate::cancellation::Cancellation;
use crate::circuit::samples::random_routine;
use crate::circuit::{
    Builder, Channel, Detail, Fault, Gate, Op, Qubit, Sites, Target, Uncompute, lower, reference,
};
use crate::sim::{Depolarising, NoisyCircuit, Sampled, Shots};

/// The gates of a routine whose qubits are at `places`, with every call and repetition written out.
fn unrolled(routine: &Routine, ops: &[Op], places: &[Qubit], gates: &mut Vec<Gate>) {
    let place = |qubit: Qubit| places[qubit.0 as usize];
    for op in ops {
        match op {
            Op::Gate(gate) => {
                let mut gate = Gate { target: place(gate.target), ..gate.clone() };
                gate.controls.iter_mut().for_each(|control| control.qubit = place(control.qubit));
                gates.push(gate);
            }
            Op::Call(callee, wires) => {
                let lent = places[routine.own_qubits() as usize..].iter().copied();
                unrolled(
                    callee,
                    callee.ops(),
                    &Vec::from_iter(wires.iter().map(place).chain(lent)),
                    gates,
                );
            }
            Op::Repeat(count, body) => {
                (0..*count).for_each(|_| unrolled(routine, body, places, gates))
            }
            _ => unrolled(routine, op.body(), places, gates),
        }
    }
}

#[test]
fn a_fault_lands_on_its_site_of_the_unrolled_circuit_and_may_leave_scratch_dirty() {
    use rand::RngExt;
    let mut simulator = Simulator::default();
    for seed in 0..60 {
        let (inner, rng) = (random_routine(seed, 5, Detail::Values), &mut seeded(seed));
        let repeated = Routine::build("repeated", |c| {
            let wires = c.register("q", 5);
            c.repeat(4, |c| c.call(&inner, wires));
        });
        let routine = lower(&repeated, Target::native(Uncompute::Unitary, 0.0));
        let (sites, mut gates) = (Sites::new(&routine, &Depolarising), Vec::new());
        unrolled(
            &routine,
            routine.ops(),
            &Vec::from_iter((0..routine.qubits()).map(Qubit)),
            &mut gates,
        );
        let mut faults = Vec::new();
        let write = |c: &mut Builder| {
            let (_, mut site) = (c.register("q", routine.qubits()), 0);
            for op in gates.iter().cloned().map(Op::Gate) {
                c.push(op.clone());
                for own in 0..Depolarising.sites(&op).unwrap() {
                    if rng.random_range(0..sites.count) < 4 {
                        let variant = rng.random_range(0..3);
                        Depolarising.strike(&op, Fault { site: own, variant }, c);
                        faults.push(Fault { site, variant });
                    }
                    site += 1;
                }
            }
            assert_eq!(site, sites.count);
        };
        let expected = reference::run(&Routine::build("flat", write), 0);
        let found = state(&mut simulator, &sites.strike(&routine, &faults), 0);
        assert!(distance(&found, &expected) < 1e-10, "seed {seed}");
    }
}

/// Samples so many X gates on one qubit under two channels, and counts the simulations.
fn flips(gates: u128, rates: [f64; 2], count: u64) -> (Sampled, u64, usize) {
    let routine = Routine::build("flips", |c| {
        let qubit = c.qubit("q");
        c.repeat(gates, |c| c.x(qubit));
    });
    let channels = rates.map(|rate| (&Depolarising as &dyn Channel, rate));
    let (circuit, mut runs) = (NoisyCircuit::new(routine.measuring_all(), channels), 0);
    let shots = Shots { count, cancellation: Cancellation::NEVER, progress: &|_| {} };
    let sampled = circuit.sample(shots, &mut seeded(1), |batch| {
        runs += batch.len();
        Simulator::default().sample_each(batch, Cancellation::NEVER)
    });
    let (sampled, faulty_shots) = sampled.unwrap();
    (sampled, faulty_shots, runs)
}

#[test]
fn faults_come_at_their_rate_in_each_channel() {
    const SHOTS: f64 = 20_000.0;
    for rates in [[0.05, 0.0], [0.0, 0.3], [0.01, 0.02], [1.0, 0.0]] {
        let (sampled, faulty_shots, _) = flips(6, rates, SHOTS as u64);
        let mean_of =
            |share: f64| rates.iter().map(|it| (1.0 - share * it).powi(6)).product::<f64>();
        // Two faults in three flip the qubit, which turns the mean of (−1)^bit by 4/3 of the rate.
        let expected = [1.0 - mean_of(1.0), (1.0 - mean_of(4.0 / 3.0)) / 2.0];
        for (count, chance) in [faulty_shots, sampled.counts[&vec![true]]].into_iter().zip(expected)
        {
            let deviation = (chance * (1.0 - chance) / SHOTS).sqrt();
            assert!((count as f64 / SHOTS - chance).abs() <= 4.0 * deviation, "{rates:?}");
        }
    }
}

#[test]
fn the_shots_with_no_fault_share_one_simulation() {
    let (sampled, faulty_shots, runs) = flips(1000, [1e-13, 0.0], 10u64.pow(11));
    assert!((1..30).contains(&faulty_shots) && runs as u64 <= faulty_shots + 1);
    assert_eq!(sampled.counts.values().sum::<u64>(), 10u64.pow(11));
}
