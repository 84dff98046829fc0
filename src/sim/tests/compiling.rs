//! The compiler finds the structure that makes circuits fast.

use std::sync::Arc;

use rand::RngExt;

use super::circuits::{Random, tree_lookup};
use super::{METHODS, distance, forced, seeded, state};
use crate::cancellation::Cancellation;
use crate::circuit::{
    Builder, Kind, Mark, Op, Qubit, Register, Routine, Target, Uncompute, lower, reference,
};
use crate::sim::compile::{CompiledBody, Instruction};
use crate::sim::{SimulationMethod, Simulator};

const SPREAD: f64 = 1.5;

fn compiled(simulator: &mut Simulator, routine: &Routine) -> CompiledBody {
    simulator.compile(routine, &[routine.ops()], Cancellation::NEVER).unwrap()
}

fn kernels(program: &CompiledBody) -> usize {
    let of_step = |step: &Instruction| match step {
        Instruction::Kernels(kernels) => kernels.len(),
        Instruction::Call(callee) => kernels(callee),
        _ => panic!("the circuit has only gates and calls"),
    };
    program.steps.iter().map(of_step).sum()
}

/// A rotation of each qubit of `data` that leaves no catalyst, and then `body`, which also has
/// `spare` qubits that start as zero.
fn on_all_values(
    data: u128,
    spare: u128,
    body: impl Fn(&mut Builder, Register, Register),
) -> Routine {
    Routine::build("test", |c| {
        let (data, spare) = (c.register("data", data), c.register("spare", spare));
        data.iter().for_each(|qubit| c.ry(SPREAD, qubit));
        body(c, data, spare);
    })
}

fn assert_compiles_to(routine: &Routine, kernel_count: usize, stored_qubits: usize) {
    let mut simulator = forced(SimulationMethod::Dense);
    let program = compiled(&mut simulator, routine);
    assert_eq!((kernels(&program), program.stores.len()), (kernel_count, stored_qubits));
    assert!(distance(&state(&mut simulator, routine, 0), &reference::run(routine, 0)) < 1e-13);
}

#[test]
fn a_gray_code_run_becomes_one_kernel() {
    let routine = on_all_values(7, 1, |c, address, target| {
        for step in 1..=128u32 {
            c.ry(f64::from(step).sin(), target.at(0));
            c.cx(address.at(step.trailing_zeros().min(6).into()), target.at(0));
        }
    });
    assert_compiles_to(&routine, 7 + 1, 8);
}

#[test]
fn a_lowered_multiplexor_with_three_controls_becomes_one_kernel() {
    let native = on_all_values(7, 1, |c, data, target| {
        let angles = (1..=16).map(|entry| f64::from(entry).sqrt()).collect();
        c.when(data.low(3).equals(5), |c| {
            c.multiplexed_ry(Some(angles), data.above(3), target.at(0))
        });
    });
    // The kernels are the first rotations and the multiplexor.
    assert_compiles_to(&lower(&native, Target::native(Uncompute::Unitary, 1e-9)), 7 + 1, 8);
}

#[test]
fn a_toffoli_ladder_becomes_one_kernel_and_its_scratch_is_never_stored() {
    let routine = on_all_values(7, 4, |c, data, spare| {
        let ladder = |c: &mut Builder| {
            data.low(6).iter().for_each(|qubit| c.x(qubit));
            let partial = [data.at(0)].into_iter().chain(spare.iter());
            for ((so_far, next), both) in partial.zip(data.above(1).iter()).zip(spare.iter()) {
                c.x_if([so_far.on(), next.on()], both);
            }
        };
        c.conjugate(ladder, |c| c.x_if([spare.at(3).on(), data.at(5).on()], data.at(6)));
    });
    assert_compiles_to(&routine, 7 + 1, 7);
}

#[test]
fn a_rotation_by_a_word_from_a_tree_of_scratch_needs_only_its_interface() {
    let mut rng = seeded(0);
    let table: Vec<u32> = (0..256).map(|_| rng.random_range(0..1 << 20)).collect();
    let lookup = tree_lookup(&table, 20);
    let rotation = Routine::build("rotation", |c| {
        let (address, target) = (c.register("address", 8), c.qubit("target"));
        let word = c.scratch("word", 20);
        let rotate = |c: &mut Builder| {
            for (bit, power) in word.iter().zip(-18..) {
                c.when([bit.on()], |c| c.ry(2f64.powi(power), target));
            }
        };
        c.conjugate(|c| c.call(&lookup, (address, word)), rotate);
    });
    let routine = on_all_values(8, 1, |c, address, target| {
        (0..100).for_each(|_| c.call(&rotation, (address, target)));
    });
    let program = compiled(&mut Simulator::default(), &routine);
    assert_eq!((routine.qubits(), program.stores.len(), kernels(&program)), (549, 9, 8 + 100));
    for method in METHODS {
        let outcome = forced(method).run(&routine, 0, &mut rng).unwrap();
        for (address, &word) in (0..).zip(&table) {
            let (half, ones) = (SPREAD / 2.0, u128::count_ones(address) as i32);
            let share = half.sin().powi(ones) * half.cos().powi(8 - ones);
            let expected = (50.0 * f64::from(word) * 2f64.powi(-18)).sin() * share;
            assert!((outcome.state.amplitude(256 | address) - expected).norm() < 1e-12);
        }
    }
}

#[test]
fn scratch_that_is_left_dirty_shows_in_the_state() {
    let careless = Routine::build("careless", |c| {
        let (data, scratch) = (c.qubit("data"), c.scratch("scratch", 1).at(0));
        c.cx(data, scratch);
        (0..10).for_each(|_| c.h(data));
    });
    let routine = on_all_values(2, 0, |c, data, _| {
        [0, 1, 0, 0].into_iter().for_each(|place| c.call(&careless, data.at(place)));
    });
    let amplitudes = state(&mut Simulator::default(), &routine, 0);
    assert!(distance(&amplitudes, &reference::run(&routine, 0)) < 1e-13);
    assert!(amplitudes[4..].iter().any(|amplitude| amplitude.norm() > 0.4));
}

#[test]
fn a_routine_shared_by_two_circuits_is_compiled_once() {
    let shared = on_all_values(12, 0, |_, _, _| ());
    let mut simulator = Simulator::default();
    let [first, second] = [3, 4].map(|calls| {
        let routine =
            on_all_values(12, 0, |c, data, _| (0..calls).for_each(|_| c.call(&shared, data)));
        match compiled(&mut simulator, &routine).steps.pop() {
            Some(Instruction::Call(callee)) => callee,
            _ => panic!("the routine was inlined"),
        }
    });
    assert!(Arc::ptr_eq(&first, &second));
}

#[test]
fn gates_are_counted_as_they_run() {
    let routine = on_all_values(3, 0, |c, data, _| {
        let bits = c.bits("bits", 1);
        c.repeat(100, |c| c.multiplexed_ry(Some([0.1; 4].into()), data.low(2), Qubit(2)));
        c.if_bits(bits, 0, |c| c.swap(Qubit(0), Qubit(1)));
        c.if_bits(bits, 1, |c| c.x(Qubit(0)));
    });
    assert_eq!(Simulator::default().run(&routine, 5, &mut seeded(0)).unwrap().gates, 3 + 400 + 3);
}

/// Rounds of the same lookups and rotations, written out gate by gate, between varying rotations.
fn flat_rounds(seed: u64, spoiled_round: Option<u32>) -> Routine {
    on_all_values(5, 2, |c, data, spare| {
        let (qubits, all) =
            (Vec::from_iter(data.iter()), Vec::from_iter(data.iter().chain(spare.iter())));
        let mut random = Random { rng: seeded(seed), is_real: false, classical: 0.0 };
        let round = c.record(|c| {
            for step in 0..100 {
                let source = |at: u128| data.at((step + at) % 5).on();
                let compute = |c: &mut Builder| c.x_if([source(0), source(1)], spare.at(step % 2));
                compute(c);
                c.gate(Kind::Ry((step as f64).into()), [spare.at(step % 2).on()], source(2).qubit);
                compute(c);
                c.push(Op::Mark(Mark::QramQuery));
                random.gate(c, &qubits, 0.3);
            }
        });
        for number in 0..20 {
            let split = if spoiled_round == Some(number) {
                random.rng.random_range(0..round.len())
            } else {
                0
            };
            round[..split].iter().for_each(|op| c.push(op.clone()));
            match split {
                0 => c.ry(f64::from(number).sqrt(), data.at(0)),
                _ => random.gate(c, &all, 0.5),
            }
            round[split..].iter().for_each(|op| c.push(op.clone()));
        }
    })
}

#[test]
fn what_a_flat_circuit_repeats_is_compiled_once() {
    let program = compiled(&mut Simulator::default(), &flat_rounds(0, None));
    let callees = program.steps.iter().filter_map(|step| match step {
        Instruction::Call(callee) => Some(Arc::as_ptr(callee)),
        _ => None,
    });
    let mut callees = Vec::from_iter(callees);
    assert!(callees.len() >= 17, "{}", callees.len());
    callees.dedup();
    assert!(callees.len() <= 2 && program.stores.len() == 5);
}

#[test]
fn a_round_that_differs_in_one_gate_is_not_taken_for_a_repeat() {
    for seed in 0..40 {
        let routine = flat_rounds(seed, Some(seed as u32 % 20));
        let result = Simulator::default().run(&routine, 0, &mut seeded(0)).unwrap();
        let amplitudes = Vec::from_iter(result.state.amplitudes().unwrap());
        assert!(distance(&amplitudes, &reference::run(&routine, 0)) < 1e-11, "seed {seed}");
        assert_eq!(result.gates, routine.ops().len() as u128 - 20 * 100);
    }
}
