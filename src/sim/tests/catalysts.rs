//! Catalysts stay out of the state for just as long as gates only kick phases back from them.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::circuits::{Random, tree_lookup};
use super::{METHODS, distance, forced, seeded, state};
use crate::cancellation::Cancellation;
use crate::circuit::{Angle, Builder, Control, Kind, Qubit, Register, Routine, reference};
use crate::sim::Simulator;

fn stored_qubits(routine: &Routine) -> usize {
    let program = Simulator::default().compile(routine, &[routine.ops()], Cancellation::NEVER);
    program.unwrap().stores.len()
}

fn assert_matches_reference(routine: &Routine, seed: u64) {
    let expected = reference::run(routine, 0);
    for method in METHODS {
        let error = distance(&state(&mut forced(method), routine, 0), &expected);
        assert!(error < 1e-12, "seed {seed}, {method:?}: {error:e}");
    }
}

/// Prepares Σ exp(2πig/2ᵇ)|g⟩ on b qubits, lowest bit first.
fn prepare_gradient(c: &mut Builder, gradient: Register) {
    for (qubit, place) in gradient.iter().zip(1..) {
        c.h(qubit);
        c.gate(Kind::Phase((PI * 2f64.powi(place - gradient.len as i32)).into()), [], qubit);
    }
}

/// Adds 1 to `sum` where a control holds.
fn increment(c: &mut Builder, control: Control, sum: Register) {
    for top in (0..sum.len).rev() {
        c.x_if(sum.low(top).iter().map(Qubit::on).chain([control]), sum.at(top));
    }
}

#[test]
fn a_sum_into_a_wide_gradient_is_a_phase_on_the_address_alone() {
    const BITS: u128 = 30;
    let mut rng = seeded(0);
    let table: Vec<u32> = (0..8).map(|_| rng.random_range(0..1 << BITS)).collect();
    let lookup = tree_lookup(&table, BITS);
    let turn = Routine::build("turn", |c| {
        let (address, gradient) = (c.register("address", 3), c.register("gradient", BITS));
        let word = c.scratch("word", BITS);
        let add = |c: &mut Builder| {
            (0..BITS).for_each(|at| increment(c, word.at(at).on(), gradient.above(at)));
        };
        c.conjugate(|c| c.call(&lookup, (address, word)), add);
    });
    let routine = Routine::build("turns", |c| {
        let (address, gradient) = (c.register("address", 3), c.scratch("gradient", BITS));
        address.iter().for_each(|qubit| c.h(qubit));
        c.conjugate(
            |c| prepare_gradient(c, gradient),
            |c| c.repeat(1000, |c| c.call(&turn, (address, gradient))),
        );
    });
    assert_eq!(stored_qubits(&routine), 3);
    let result = Simulator::default().run(&routine, 0, &mut rng).unwrap();
    for (address, &word) in (0..).zip(&table) {
        let turns = (1000 * u64::from(word) % (1 << BITS)) as f64 / f64::from(1 << BITS);
        let expected = Complex64::cis(-TAU * turns) / 8f64.sqrt();
        assert!((result.state.amplitude(address) - expected).norm() < 1e-12);
    }
}

#[test]
fn a_sum_that_is_wrong_for_one_value_or_a_gradient_that_is_slightly_off_enters_the_state() {
    let circuit = |spoil: fn(&mut Builder, Qubit, Register)| {
        Routine::build("sum", |c| {
            let (control, gradient) = (c.qubit("control"), c.register("gradient", 9));
            c.ry(1.0, control);
            c.conjugate(
                |c| prepare_gradient(c, gradient),
                |c| {
                    spoil(c, control, gradient);
                    increment(c, control.on(), gradient);
                },
            );
        })
    };
    let routines = [
        circuit(|_, _, _| ()),
        circuit(|c, _, gradient| c.x_if(gradient.above(1).equals(77), gradient.at(0))),
        circuit(|c, control, gradient| c.x_if(gradient.equals(300), control)),
        circuit(|c, _, gradient| c.gate(Kind::Phase(1e-10.into()), [], gradient.at(4))),
        circuit(|c, _, gradient| c.ry(1e-10, gradient.at(4))),
    ];
    // The four qubits above a wrong phase are still a gradient.
    assert_eq!(routines.each_ref().map(stored_qubits), [1, 10, 10, 6, 10]);
    routines.iter().for_each(|routine| assert_matches_reference(routine, 0));
}

/// Random gates on data, among sums into a gradient and, rarely, other gates on it.
fn pieces(random: &mut Random, c: &mut Builder, [data, gradient]: [Register; 2], count: u32) {
    let (qubits, all): (Vec<_>, Vec<_>) =
        (data.iter().collect(), data.iter().chain(gradient.iter()).collect());
    for _ in 0..random.rng.random_range(1..=count) {
        let (qubit, place) =
            (*qubits.choose(&mut random.rng).unwrap(), random.rng.random_range(0..gradient.len));
        let turns = Angle::EighthTurns(random.rng.random_range(0..8));
        let kinds = [Kind::X, Kind::Y, Kind::H, Kind::Rz(turns), Kind::Phase(turns)];
        match random.rng.random_range(0..20) {
            0 => random.gate(c, &all, 0.7),
            1 => c.gate(*kinds.choose(&mut random.rng).unwrap(), [], gradient.at(place)),
            2 | 3 => c.h(qubit),
            4..8 => {
                increment(c, Control { qubit, value: random.rng.random() }, gradient.above(place))
            }
            8 => c.conjugate(
                |c| gradient.iter().for_each(|it| c.x(it)),
                |c| increment(c, qubit.on(), gradient),
            ),
            _ => random.gate(c, &qubits, 0.6),
        }
    }
}

#[test]
fn random_circuits_with_catalysts_match_the_reference() {
    let mut kept_out = 0;
    for seed in 0..1000 {
        let random = &mut Random { rng: seeded(seed), is_real: false, classical: 0.0 };
        let widths = [random.rng.random_range(1..5), random.rng.random_range(1..5)];
        let declare = |c: &mut Builder| [c.register("data", widths[0]), c.register("g", widths[1])];
        let callee = Routine::build("callee", |c| {
            let registers = declare(c);
            pieces(random, c, registers, 12);
            if seed.is_multiple_of(5) {
                let (bits, value) = (c.bits("unmeasured", 1), random.rng.random_range(0..2));
                c.if_bits(bits, value, |c| pieces(random, c, registers, 3));
            }
        });
        let routine = Routine::build("caller", |c| {
            let registers @ [data, gradient] = declare(c);
            let bystander = c.qubit("bystander");
            let body = |c: &mut Builder| {
                for _ in 0..3 {
                    c.h(bystander);
                    match random.rng.random_range(0..4) {
                        0 => (0..4).for_each(|_| c.call(&callee, (data, gradient))),
                        1 => c.repeat(9, |c| pieces(random, c, registers, 4)),
                        _ => pieces(random, c, registers, 8),
                    }
                }
            };
            c.conjugate(|c| prepare_gradient(c, gradient), body);
        });
        assert_matches_reference(&routine, seed);
        kept_out += usize::from(stored_qubits(&routine) as u128 <= widths[0] + 1);
    }
    assert!((100..900).contains(&kept_out), "{kept_out}");
}

#[test]
fn a_catalyst_is_seen_by_a_measurement_and_by_a_condition() {
    let routine = Routine::build("observed", |c| {
        let (qubits, bits) = (c.register("q", 4), c.bits("bits", 1));
        qubits.low(2).iter().for_each(|qubit| c.h(qubit));
        c.measure(qubits.at(0), bits.at(0));
        c.if_bits(bits, 1, |c| qubits.slice(1..3).iter().for_each(|qubit| c.h(qubit)));
    });
    let outcomes = (0..16).map(|seed| {
        let result = Simulator::default().run(&routine, 0, &mut seeded(seed)).unwrap();
        for basis_state in if result.bits[0] { [0b001, 0b101] } else { [0b000, 0b010] } {
            assert!((result.state.amplitude(basis_state) - 0.5f64.sqrt()).norm() < 1e-14);
        }
        usize::from(result.bits[0])
    });
    assert!((1..16).contains(&outcomes.sum::<usize>()));
}

#[test]
fn a_repetition_that_keeps_changing_a_catalyst_is_not_unrolled() {
    let routine = Routine::build("long", |c| {
        let qubit = c.qubit("q");
        c.repeat(1 << 40, |c| c.h(qubit));
    });
    assert_eq!(stored_qubits(&routine), 1);
}

#[test]
fn complex_gates_with_a_real_product_leave_the_state_real() {
    let routine = Routine::build("controlled_h", |c| {
        let (control, target) = (c.qubit("control"), c.qubit("target"));
        c.ry(1.0, control);
        c.h(target);
        let turn = |c: &mut Builder| {
            [Kind::S, Kind::H, Kind::T].into_iter().for_each(|kind| c.gate(kind, [], target));
        };
        c.conjugate(turn, |c| c.cx(control, target));
    });
    let program = Simulator::default().compile(&routine, &[routine.ops()], Cancellation::NEVER);
    assert!(!program.unwrap().is_complex);
    assert_matches_reference(&routine, 0);
}
