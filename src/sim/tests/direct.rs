//! Tiny circuits, which are not compiled.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::circuits::Random;
use super::{distance, seeded, state};
use crate::circuit::{Routine, Wires, reference};
use crate::sim::compile::Instruction;
use crate::sim::{Simulator, direct};

fn is_direct(routine: &Routine) -> bool {
    direct::program(routine, &[routine.ops()]).is_some()
}

#[test]
fn tiny_circuits_match_the_reference() {
    for seed in 0..1500 {
        let classical = [0.1, 0.5][seed as usize % 2];
        let mut random = Random { rng: seeded(seed), is_real: seed.is_multiple_of(3), classical };
        let (width, gates) = (random.rng.random_range(2..7), random.rng.random_range(0..80));
        let pair = Routine::build("pair", |c| {
            let qubits = Vec::from_iter(c.register("data", 2).iter());
            c.frame(|c| (0..3).for_each(|_| random.gate(c, &qubits, classical)));
        });
        let routine = Routine::build("tiny", |c| {
            let mut qubits = Vec::from_iter(c.register("data", width).iter());
            for _ in 0..gates {
                random.gate(c, &qubits, classical);
                if random.rng.random_bool(0.1) {
                    qubits.shuffle(&mut random.rng);
                    c.call(&pair, qubits[..2].iter().copied().collect::<Wires>());
                }
            }
        });
        assert!(is_direct(&routine));
        let basis_state = random.rng.random_range(0..1 << width);
        let simulated = state(&mut Simulator::default(), &routine, basis_state);
        let error = distance(&simulated, &reference::run(&routine, basis_state));
        assert!(error < 1e-12, "seed {seed}: {error:e}");
    }
}

/// Rotations of qubit 1 between CNOTs from qubit 0.
fn rounds(qubits: u128, count: u32) -> Routine {
    Routine::build("rounds", |c| {
        let data = c.register("data", qubits);
        for round in 1..=count {
            c.ry(f64::from(round).sqrt(), data.at(1));
            c.cx(data.at(0), data.at(1));
        }
    })
}

#[test]
fn gates_that_share_a_target_and_a_control_become_one_kernel() {
    let routine = rounds(2, 100);
    let program = direct::program(&routine, &[routine.ops()]).unwrap();
    assert!(matches!(&program.steps[..], [Instruction::Kernels(kernels)] if kernels.len() == 1));
    assert_eq!(program.gates, 200);
}

#[test]
fn wide_or_long_circuits_and_those_with_subroutines_are_compiled() {
    let calling = |count| {
        Routine::build("caller", |c| {
            let data = c.register("data", 2);
            c.call(&rounds(2, count), data);
        })
    };
    assert!([rounds(12, 256), rounds(2, 2048), calling(4)].iter().all(is_direct));
    assert!(![rounds(13, 1), rounds(12, 257), rounds(2, 2049), calling(5)].iter().any(is_direct));
}
