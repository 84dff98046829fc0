//! The simulators against the plain one of [`crate::circuit::reference`].

mod catalysts;
mod circuits;
mod compiling;
mod direct;
mod keeping;
mod measuring;
mod noise;
mod refusing;
mod sparse;
mod states;
mod tabulating;

use num_complex::Complex64;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{SimulationMethod, Simulator, SimulatorOptions};
use crate::circuit::Routine;

const METHODS: [SimulationMethod; 2] = [SimulationMethod::Dense, SimulationMethod::Sparse];

fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn forced(method: SimulationMethod) -> Simulator {
    Simulator::new(SimulatorOptions { method: Some(method), ..SimulatorOptions::default() })
}

fn state(simulator: &mut Simulator, routine: &Routine, basis_state: usize) -> Vec<Complex64> {
    let outcome = simulator.run(routine, basis_state as u128, &mut seeded(0)).unwrap();
    outcome.state.amplitudes().unwrap().collect()
}

fn distance(first: &[Complex64], second: &[Complex64]) -> f64 {
    assert_eq!(first.len(), second.len());
    first.iter().zip(second).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>().sqrt()
}
