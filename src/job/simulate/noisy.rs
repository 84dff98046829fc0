//! Sampling a circuit whose gates fail.

use rand_chacha::ChaCha8Rng;

use super::{SimulateOptions, failure, simulator_for};
use crate::circuit::{Channel, Routine, Target, Uncompute, lower};
use crate::error::Error;
use crate::limit::beside;
use crate::sim::{Depolarising, Engine, NoisyCircuit, RunResult, Sampled, ShotCounts, Shots};

/// Drawing this many faults takes hours, even if few of them differ.
const MAX_FAULTS: f64 = 1e10;

/// Returns a run with the gates of all runs, the counts, and the shots that had a fault.
pub(super) fn sample(
    routine: &Routine,
    options: &SimulateOptions,
    engine: Option<&mut Engine>,
    shots: Shots,
    rng: &mut ChaCha8Rng,
) -> Result<((RunResult, ShotCounts), Option<u64>), Error> {
    // Rotations stay rotations, so no error of synthesis is spent.
    let lowered = lower(routine, Target::native(Uncompute::Unitary, 0.0));
    let channel: (&dyn Channel, _) = (&Depolarising, Depolarising::fault_rate(options.gate_error));
    let circuit = NoisyCircuit::new(lowered.clone(), [channel]);
    let faults = shots.count as f64 * circuit.mean_faults();
    if faults > MAX_FAULTS {
        let faults = beside(faults, MAX_FAULTS);
        let cause =
            format!("the shots would have {faults} faults, and the limit is {MAX_FAULTS:e}");
        return Err(Error::OutOfReach(cause));
    }
    let (Sampled { counts, gates, last }, faulty_shots) = match engine {
        Some(engine) => {
            circuit.sample(shots, rng, |it| engine.sample_each(it, shots.cancellation))?
        }
        None => {
            let runs = 1.0 + shots.count as f64 * circuit.fault_chance();
            let mut simulator = simulator_for(&lowered, options, runs)?;
            circuit
                .sample(shots, rng, |batch| simulator.sample_each(batch, shots.cancellation))
                .map_err(failure)?
        }
    };
    Ok(((RunResult { gates, ..last.expect("there is a shot") }, counts), Some(faulty_shots)))
}
