//! Sparse states with many rows or with many qubits.

use num_complex::Complex64;
use pulp::Arch;
use rand::RngExt;

use super::circuits::Random;
use super::{distance, forced, seeded, state};
use crate::cancellation::Cancellation;
use crate::circuit::{Routine, Wires, reference};
use crate::sim::{SimulationMethod, Simulator};

#[test]
fn rows_of_several_words_match_the_reference() {
    const WIDTH: usize = 7;
    for seed in 0..100 {
        let mut random = Random { rng: seeded(seed), is_real: false, classical: 0.5 };
        let (narrow, stride) =
            (random.routine(WIDTH as u128, 25, 0), random.rng.random_range(9..30));
        // The qubits of `narrow` lie far apart. Those between them follow two coins, each of which
        // shows in one part of a row only, and chooses an input.
        let wide = Routine::build("wide", |c| {
            let (all, bit) = (c.register("all", (WIDTH * stride) as u128), c.bits("bit", 1).at(0));
            let own = Vec::from_iter(all.iter().step_by(stride));
            let others = Vec::from_iter(all.iter().filter(|qubit| !own.contains(qubit)));
            // A measurement makes the state hold a qubit.
            others.iter().for_each(|&qubit| c.measure(qubit, bit));
            for (part, &input) in others.chunks(others.len() / 2).zip(&own[..2]) {
                c.h(part[0]);
                part[1..].iter().chain([&input]).for_each(|&copy| c.cx(part[0], copy));
            }
            c.call(&narrow, own.into_iter().collect::<Wires>());
        });
        let result = Simulator::default().run(&wide, 0, &mut seeded(0)).unwrap();
        let mut images = [[Complex64::ZERO; 1 << WIDTH]; 4];
        let mut record = |bits: &[bool], amplitude: Complex64| {
            let output = bits.iter().step_by(stride).rfold(0, |sum, &it| 2 * sum + usize::from(it));
            let input = usize::from(bits[1]) + 2 * usize::from(bits[bits.len() - 2]);
            assert_eq!(std::mem::replace(&mut images[input][output], 2.0 * amplitude).norm(), 0.0);
        };
        result.state.for_each_non_zero(Cancellation::NEVER, &mut record).unwrap();
        for (input, image) in images.iter().enumerate() {
            assert!(distance(image, &reference::run(&narrow, input)) < 1e-12, "seed {seed}");
        }
    }
}

#[test]
fn rows_in_many_tiles_match_the_reference_on_any_number_of_threads() {
    let mut random = Random { rng: seeded(1), is_real: false, classical: 0.8 };
    let routine = Routine::build("long", |c| {
        let qubits = Vec::from_iter(c.register("data", 17).iter());
        qubits[1..].iter().for_each(|&qubit| c.ry(0.7 + 0.1 * qubit.0 as f64, qubit));
        (0..2500).for_each(|_| random.gate(c, &qubits, 1.0));
        (0..40).for_each(|_| random.gate(c, &qubits, 0.5));
    });
    let [one, three] = [(1, Arch::Scalar), (3, Arch::new())].map(|(threads, arch)| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let simulator = &mut Simulator { arch, ..forced(SimulationMethod::Sparse) };
        pool.install(|| state(simulator, &routine, 0))
    });
    assert!(one == three);
    assert!(distance(&one, &reference::run(&routine, 0)) < 1e-12);
}

#[test]
fn a_state_stays_sparse_while_it_is_thin_among_the_qubits_in_use() {
    // Of 21 stored qubits, 11 are in superposition and some others copy them.
    let method = |copies: u128| {
        let routine = Routine::build("thin", |c| {
            let (data, others) = (c.register("data", 11), c.register("others", 10));
            let bit = c.bits("bit", 1).at(0);
            others.iter().for_each(|qubit| c.measure(qubit, bit));
            c.ry(1.0, data.at(0));
            others.low(copies).iter().for_each(|copy| c.cx(data.at(0), copy));
            data.above(1).iter().for_each(|qubit| c.ry(1.0, qubit));
        });
        let result = Simulator::default().run(&routine, 0, &mut seeded(0)).unwrap();
        assert!((result.state.amplitude(0) - 0.5f64.cos().powi(11)).norm() < 1e-14);
        result.method
    };
    assert_eq!([7, 8].map(method), [SimulationMethod::Dense, SimulationMethod::Sparse]);
}
