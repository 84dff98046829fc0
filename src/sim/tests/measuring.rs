//! Measurement, reset, conditions and shots.

use super::{METHODS, forced, seeded};
use crate::cancellation::Cancellation;
use crate::circuit::{Bits, Op, Routine};
use crate::sim::{ShotCounts, Shots, Simulator};

fn shots(count: u64) -> Shots<'static> {
    Shots { count, cancellation: Cancellation::NEVER, progress: &|_| () }
}

/// Requires each count to be within five standard deviations.
fn assert_frequencies(counts: &ShotCounts, shots: u64, probability: impl Fn(&[bool]) -> f64) {
    assert_eq!(counts.values().sum::<u64>(), shots);
    for (bits, &count) in counts {
        let expected = shots as f64 * probability(bits);
        assert!((count as f64 - expected).abs() < 5.0 * expected.sqrt(), "{bits:?}: {count}");
    }
}

fn chance(angle: f64, bit: bool) -> f64 {
    if bit { (angle / 2.0).sin().powi(2) } else { (angle / 2.0).cos().powi(2) }
}

#[test]
fn final_measurements_are_sampled_from_one_simulation() {
    let angles = [0.9, 1.7, 2.4];
    let routine = Routine::build("product", |c| {
        let (data, bits) = (c.register("data", 3), c.bits("bits", 3));
        for (place, qubit) in data.iter().enumerate() {
            c.ry(angles[place], qubit);
            c.measure(qubit, bits.at(place));
        }
    });
    let probability = |bits: &[bool]| -> f64 {
        angles.iter().zip(bits).map(|(&a, &bit)| chance(a, bit)).product()
    };
    for method in METHODS {
        let (outcome, counts) =
            forced(method).sample(&routine, shots(1 << 40), &mut seeded(1)).unwrap();
        assert_eq!((outcome.gates, counts.len()), (3, 8));
        assert!((outcome.state.amplitude(7).norm_sqr() - probability(&[true; 3])).abs() < 1e-14);
        assert_frequencies(&counts, 1 << 40, probability);
    }
    // Few shots at a time leave most basis states without one.
    let (mut rng, mut total) = (seeded(2), ShotCounts::new());
    for _ in 0..5000 {
        let (_, counts) = Simulator::default().sample(&routine, shots(2), &mut rng).unwrap();
        counts.into_iter().for_each(|(bits, count)| *total.entry(bits).or_default() += count);
    }
    assert_frequencies(&total, 10_000, probability);
}

/// Teleports Ry(1)|0⟩ to qubit 2, resets the other two, and measures it.
fn teleportation() -> Routine {
    Routine::build("teleportation", |c| {
        let [source, near, far] = ["source", "near", "far"].map(|name| c.qubit(name));
        let bits = c.bits("bits", 3);
        c.ry(1.0, source);
        c.h(near);
        c.cx(near, far);
        c.cx(source, near);
        c.h(source);
        for (place, qubit) in [source, near].into_iter().enumerate() {
            c.measure(qubit, bits.at(place));
            c.push(Op::Reset(qubit));
        }
        c.if_bits(Bits { start: 1, len: 1 }, 1, |c| c.x(far));
        c.if_bits(Bits { start: 0, len: 1 }, 1, |c| c.z(far));
        c.measure(far, bits.at(2));
    })
}

#[test]
fn shots_divide_among_the_outcomes_of_earlier_measurements() {
    for method in METHODS {
        let (outcome, counts) =
            forced(method).sample(&teleportation(), shots(100_000), &mut seeded(3)).unwrap();
        assert_eq!(counts.len(), 8);
        assert_frequencies(&counts, 100_000, |bits| chance(1.0, bits[2]) / 4.0);
        assert_eq!(outcome.gates, 4 * 5 + 4, "four histories, and the corrections in them");
        assert!((outcome.state.amplitude(0) - 0.5f64.cos()).norm() < 1e-14);
        assert!((outcome.state.amplitude(4) - 0.5f64.sin()).norm() < 1e-14);
    }
}

#[test]
fn a_run_collapses_to_the_bits_that_it_returns() {
    for method in METHODS {
        let run = |seed| forced(method).run(&teleportation(), 0, &mut seeded(seed)).unwrap();
        let outcomes: Vec<_> = (0..40).map(run).collect();
        for outcome in &outcomes {
            let far = u128::from(outcome.bits[2]) << 2;
            assert!((outcome.state.amplitude(far).norm() - 1.0).abs() < 1e-14);
        }
        assert!(outcomes.iter().any(|outcome| outcome.bits != outcomes[0].bits));
        assert_eq!(run(7).bits, outcomes[7].bits);
    }
}

#[test]
fn a_callee_has_bits_of_its_own_that_start_at_zero() {
    let flip_once = Routine::build("flip_once", |c| {
        let (qubit, bits) = (c.qubit("qubit"), c.bits("bits", 1));
        c.if_bits(bits, 0, |c| c.x(qubit));
        c.measure(qubit, bits.at(0));
    });
    let routine = Routine::build("caller", |c| {
        let (qubit, bits) = (c.qubit("qubit"), c.bits("bits", 1));
        (0..3).for_each(|_| c.call(&flip_once, qubit));
        c.if_bits(bits, 2, |c| c.x(qubit));
    });
    let outcome = Simulator::default().run(&routine, 0, &mut seeded(0)).unwrap();
    assert_eq!((outcome.state.amplitude(1).re, outcome.bits), (1.0, vec![false]));
}
