//! The memory of the programs that a simulator keeps is bounded.

use std::sync::{Arc, Weak};

use super::seeded;
use crate::cancellation::Cancellation;
use crate::circuit::{Channel, Routine};
use crate::sim::compile::{CompiledBody, Instruction};
use crate::sim::kernel::GateMatrix;
use crate::sim::{Depolarising, NoisyCircuit, Shots, Simulator, Trajectory};

const ADDRESS_BITS: u128 = 10;
/// Nearly all the memory of the program of a [`table`].
const TABLE_BYTES: usize = size_of::<GateMatrix>() << ADDRESS_BITS;

/// A routine that compiles to one kernel with an entry for each address.
fn table(seed: u32) -> Routine {
    Routine::build("table", |c| {
        let (address, target) = (c.register("address", ADDRESS_BITS), c.qubit("target"));
        let angles = (0..1 << ADDRESS_BITS).map(|entry| f64::from(entry + seed).sin());
        c.multiplexed_ry(Some(angles.collect()), address, target);
        (0..9).for_each(|_| c.ry(0.1, target));
    })
}

/// A circuit that calls `callee` often enough to have it compiled on its own, on shifted qubits.
fn caller(callee: &Routine, shift: u128) -> Routine {
    Routine::build("caller", |c| {
        let data = c.register("data", ADDRESS_BITS + 5);
        data.iter().for_each(|qubit| c.ry(1.0, qubit));
        (0..3).for_each(|_| c.call(callee, data.above(shift).low(callee.width())));
    })
}

/// Compiles a [`caller`], and links to the program of its callee.
fn compiled(simulator: &mut Simulator, callee: &Routine, shift: u128) -> Weak<CompiledBody> {
    let routine = caller(callee, shift);
    let mut program = simulator.compile(&routine, &[routine.ops()], Cancellation::NEVER).unwrap();
    match program.steps.pop() {
        Some(Instruction::Call(callee)) => Arc::downgrade(&callee),
        _ => panic!("the routine was inlined"),
    }
}

fn with_room_for(tables: f64) -> Simulator {
    let mut simulator = Simulator::default();
    simulator.cache.most_idle_bytes = (tables * TABLE_BYTES as f64) as usize;
    simulator
}

fn alive(programs: &[Weak<CompiledBody>]) -> Vec<bool> {
    programs.iter().map(|program| program.strong_count() > 0).collect()
}

#[test]
fn of_the_programs_that_a_circuit_does_not_use_only_the_latest_that_fit_are_kept() {
    let tables = [0, 1, 2, 3].map(table);
    for (room, expected) in [(9.0, [true; 4]), (1.5, [false, false, true, true])] {
        let simulator = &mut with_room_for(room);
        let of_routines = tables.each_ref().map(|table| compiled(simulator, table, 0));
        assert_eq!(alive(&of_routines), expected);
        let of_call_sites = [1, 2, 3, 4].map(|shift| compiled(simulator, &tables[0], shift));
        assert_eq!(alive(&of_call_sites), expected);
    }
}

#[test]
fn a_program_over_the_limit_is_kept_while_circuits_call_it() {
    let (simulator, table) = (&mut with_room_for(0.5), table(0));
    let first = compiled(simulator, &table, 0);
    assert!((0..9).all(|_| compiled(simulator, &table, 0).ptr_eq(&first)));
}

#[test]
fn a_program_is_dropped_after_its_routine() {
    let simulator = &mut Simulator::default();
    let programs = [0, 1].map(|seed| compiled(simulator, &table(seed), 0));
    assert_eq!(alive(&programs), [false, true]);
}

#[test]
fn the_helpers_of_a_noisy_run_share_the_limit() {
    let table = table(0);
    let circuit = NoisyCircuit::new(caller(&table, 0), [(&Depolarising as &dyn Channel, 0.2)]);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    for (room, expected) in [(9.0, true), (1.5, false)] {
        let mut simulator = with_room_for(room);
        simulator.helpers.resize_with(2, Simulator::default);
        let programs =
            Vec::from_iter(simulator.helpers.iter_mut().map(|it| compiled(it, &table, 0)));
        pool.install(|| {
            // Each helper gets two circuits, which are too few to outlast an entry.
            let shots = Shots { count: 4, cancellation: Cancellation::NEVER, progress: &|_| () };
            let run = |all: &[Trajectory]| simulator.sample_each(all, Cancellation::NEVER);
            circuit.sample(shots, &mut seeded(0), run).unwrap();
        });
        assert_eq!(alive(&programs), [expected; 2]);
    }
}
