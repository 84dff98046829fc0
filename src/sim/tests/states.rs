//! Every simulator, instruction set and precision gives the same state.

use pulp::Arch;
use rand::RngExt;

use super::circuits::Random;
use super::{METHODS, distance, forced, seeded, state};
use crate::circuit::{Routine, reference};
use crate::sim::{Precision, SimulationMethod, Simulator, SimulatorOptions};

/// The portable path first.
fn instruction_sets() -> Vec<Arch> {
    let mut all = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    all.extend(pulp::x86::V3::try_new().map(Arch::V3));
    all
}

fn assert_dense_paths_agree(routine: &Routine, basis_state: usize, seed: u64) {
    let expected = reference::run(routine, basis_state);
    for arch in instruction_sets() {
        for (precision, tolerance) in [(Precision::Double, 1e-12), (Precision::Single, 1e-4)] {
            let options = SimulatorOptions { method: Some(SimulationMethod::Dense), precision };
            let mut simulator = Simulator { arch, ..Simulator::new(options) };
            let error = distance(&state(&mut simulator, routine, basis_state), &expected);
            assert!(error < tolerance, "seed {seed}, {arch:?}, {precision:?}: {error:e}");
        }
    }
}

fn random(seed: u64) -> Random {
    Random {
        rng: seeded(seed),
        is_real: seed.is_multiple_of(2),
        classical: [0.1, 0.5, 0.9][seed as usize % 3],
    }
}

/// Rotates every qubit first, so that no amplitude is zero.
fn spread(routine: &Routine) -> Routine {
    Routine::build("spread", |c| {
        let data = c.register("data", routine.width());
        data.iter().for_each(|qubit| c.ry(0.7 + 0.1 * qubit.0 as f64, qubit));
        c.call(routine, data);
    })
}

fn controlled_from_above(routine: &Routine) -> Routine {
    Routine::build("controlled", |c| {
        let (data, control) = (c.register("data", routine.width()), c.qubit("control"));
        (0..3).for_each(|_| c.call(&routine.controlled(), (control, data)));
    })
}

#[test]
fn both_simulators_match_the_reference_on_nested_circuits() {
    let mut simulators = METHODS.map(forced);
    for seed in 0..1500 {
        let mut random = random(seed);
        let (width, pieces) = (random.rng.random_range(1..9), random.rng.random_range(0..30));
        let routine = random.routine(width, pieces, seed as usize % 5 / 2);
        let basis_state = random.rng.random_range(0..1 << width);
        let expected = reference::run(&routine, basis_state);
        for simulator in &mut simulators {
            let error = distance(&state(simulator, &routine, basis_state), &expected);
            assert!(error < 1e-12, "seed {seed}, {:?}: {error:e}", simulator.options);
        }
    }
}

#[test]
fn the_portable_path_and_single_precision_match_the_reference() {
    for seed in 0..60 {
        let routine = spread(&random(seed).routine(1 + u128::from(seed) % 13, 40, 1));
        assert_dense_paths_agree(&routine, 1, seed);
    }
}

#[test]
fn tiled_states_match_the_reference() {
    assert_dense_paths_agree(&spread(&random(0).routine(19, 40, 0)), 0, 0);
    assert_dense_paths_agree(&spread(&random(1).routine(18, 40, 0)), 0, 1);
    // Here every gate has the same control, which rules out half of the tiles.
    assert_dense_paths_agree(&spread(&controlled_from_above(&random(5).routine(17, 12, 0))), 0, 5);
    // Here parts of the state are zero for a long time.
    assert_dense_paths_agree(&random(3).routine(18, 70, 0), 5 << 14, 3);
}

#[test]
fn a_state_that_fills_up_passes_from_sparse_to_dense() {
    let routine = spread(&random(7).routine(19, 20, 0));
    let outcome = Simulator::default().run(&routine, 0, &mut seeded(0)).unwrap();
    let amplitudes: Vec<_> = outcome.state.amplitudes().unwrap().collect();
    assert_eq!(outcome.method, SimulationMethod::Dense);
    assert!(distance(&amplitudes, &reference::run(&routine, 0)) < 1e-12);
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let routine = spread(&random(9).routine(18, 150, 1));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| state(&mut Simulator::default(), &routine, 0))
    });
    assert!(one == three);
}

#[test]
fn a_wide_state_with_few_amplitudes_stays_sparse() {
    // A W state: each rotation leaves an equal share behind.
    let qubits = 300;
    let routine = Routine::build("w", |c| {
        let data = c.register("data", qubits);
        c.x(data.at(0));
        for (here, next) in data.iter().zip(data.above(1).iter()) {
            let angle = 2.0 * ((qubits - here.0) as f64).sqrt().recip().acos();
            c.when([here.on()], |c| c.ry(angle, next));
            c.cx(next, here);
        }
    });
    let outcome = Simulator::default().run(&routine, 0, &mut seeded(0)).unwrap();
    assert_eq!((outcome.method, outcome.qubits), (SimulationMethod::Sparse, qubits));
    for place in 0..128 {
        assert!(
            (outcome.state.amplitude(1 << place) - (qubits as f64).sqrt().recip()).norm() < 1e-13
        );
    }
    assert_eq!(outcome.state.amplitude(3).norm(), 0.0);
}
