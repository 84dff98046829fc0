//! Routines that are simulated once and then applied as matrices.

use std::sync::Arc;

use super::{distance, forced, seeded, state};
use crate::cancellation::Cancellation;
use crate::circuit::{Builder, Kind, Qubit, Routine, reference};
use crate::sim::compile::{CompiledBody, Instruction};
use crate::sim::{Precision, SimulationMethod, Simulator, SimulatorOptions};

const CALLS: u128 = 300;

/// A routine on 3 qubits and a control, which works on scratch and ends with `finish`.
fn through_scratch(targets: u128, finish: fn(&mut Builder, Qubit)) -> Routine {
    let routine = Routine::build("inner", |c| {
        let (data, helpers) = (c.register("data", 3), c.scratch("helpers", 3));
        c.conjugate(|c| helpers.iter().for_each(|it| c.h(it)), |c| c.cx(data.at(0), helpers.at(1)));
        data.iter().zip(helpers.iter()).for_each(|(data, helper)| c.swap(data, helper));
        for step in 0..12 {
            let angles: Arc<[f64]> = (0..4).map(|at| ((at + 4 * step) as f64).sin()).collect();
            let bit = step % targets;
            c.multiplexed_ry(
                Some(angles),
                (helpers.low(bit), helpers.above(bit + 1)),
                helpers.at(bit),
            );
        }
        data.iter().zip(helpers.iter()).for_each(|(data, helper)| c.swap(data, helper));
        finish(c, helpers.at(0));
    });
    routine.controlled()
}

/// Calls `inner` many times on scattered qubits.
fn caller(inner: &Routine, between: Kind) -> Routine {
    Routine::build("outer", |c| {
        let data = c.register("data", 7);
        [5, 1, 4].into_iter().for_each(|at| c.h(data.at(at)));
        c.repeat(CALLS, |c| {
            c.call(inner, (data.at(5), data.at(6), data.at(0), data.at(3)));
            data.iter().for_each(|qubit| c.ry(0.3 + qubit.0 as f64, qubit));
            c.gate(between, [data.at(2).on()], data.at(0));
        });
    })
}

fn transforms(program: &CompiledBody) -> usize {
    let of_step = |step: &Instruction| match step {
        Instruction::Transform(_) => 1,
        Instruction::Call(callee) => transforms(callee),
        Instruction::Repeat(_, body) => transforms(body),
        _ => 0,
    };
    program.steps.iter().map(of_step).sum()
}

fn compiled(routine: &Routine) -> CompiledBody {
    Simulator::default().compile(routine, &[routine.ops()], Cancellation::NEVER).unwrap()
}

#[test]
fn a_matrix_gives_the_state_and_the_count_of_the_gates_without_their_scratch() {
    for (targets, between) in [(1, Kind::Z), (2, Kind::T), (3, Kind::Z)] {
        let routine = caller(&through_scratch(targets, |_, _| ()), between);
        let program = compiled(&routine);
        assert!(transforms(&program) > 0 && program.stores.len() == 7);
        let bytes = if between == Kind::T { 16.0 } else { 8.0 } * 128.0;
        assert_eq!(Simulator::default().forecast(&routine).bytes, bytes);
        let expected = reference::run(&routine, 2);
        assert!(distance(&state(&mut Simulator::default(), &routine, 2), &expected) < 1e-11);
        let single = SimulatorOptions { method: None, precision: Precision::Single };
        assert!(distance(&state(&mut Simulator::new(single), &routine, 2), &expected) < 1e-3);
        let gates =
            |mut simulator: Simulator| simulator.run(&routine, 0, &mut seeded(0)).unwrap().gates;
        assert_eq!(gates(Simulator::default()), gates(forced(SimulationMethod::Sparse)));
    }
}

#[test]
fn a_routine_that_leaves_its_scratch_dirty_runs_as_gates() {
    let routine = caller(&through_scratch(3, |c, helper| c.ry(1e-9, helper)), Kind::Z);
    assert_eq!(transforms(&compiled(&routine)), 0);
    let simulated = state(&mut Simulator::default(), &routine, 0);
    assert!(distance(&simulated, &reference::run(&routine, 0)) < 1e-11);
}

#[test]
fn a_matrix_acts_on_a_state_that_is_still_sparse() {
    let inner = through_scratch(2, |_, _| ());
    let narrow = caller(&inner, Kind::T);
    let wide = Routine::build("wide", |c| {
        let (data, copies) = (c.register("data", 7), c.register("copies", 14));
        copies.iter().for_each(|copy| c.x(copy));
        c.call(&narrow, data);
        copies.iter().for_each(|copy| c.gate(Kind::Z, [data.at(0).on()], copy));
    });
    assert!(transforms(&compiled(&wide)) > 0);
    let result = Simulator::default().run(&wide, 0, &mut seeded(0)).unwrap();
    assert_eq!(result.method, SimulationMethod::Sparse);
    let amplitudes: Vec<_> = (0..128).map(|at| result.state.amplitude(0x3FFF << 7 | at)).collect();
    assert!(distance(&amplitudes, &reference::run(&narrow, 0)[..128]) < 1e-11);
}
