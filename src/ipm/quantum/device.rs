//! A device runs the gates for the `gate` back end.

use num_complex::Complex64;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::cancellation::Cancellation;
use crate::circuit::Routine;
use crate::ipm::error::BackendError;
use crate::linalg::Vector;
use crate::routines::scalar;
use crate::sim::{
    Engine, EngineError, Forecast, MAX_ENGINE_QUBITS, Sampled, SimulationMethod, Simulator,
    Trajectory,
};

/// Rounding in double precision leaves far less than this imaginary part in a real state.
const SIMULATOR_ROUNDING: f64 = 1e-6;

/// An engine may work in single precision, and runs the complex gates of a lowered circuit.
const ENGINE_ROUNDING: f64 = 1e-2;

/// A simulator that can run a circuit and return some amplitudes of its state.
pub(crate) trait Device {
    /// Returns what running `routine`, which may be built by shape, would take.
    fn forecast(&self, routine: &Routine) -> Forecast;

    /// Runs a routine that holds no measurement, from the zero state. The amplitudes at
    /// `basis_states` must be real, and it is an error if they are not.
    fn amplitudes(
        &mut self,
        routine: &Routine,
        basis_states: &[usize],
    ) -> Result<Amplitudes, BackendError>;

    /// Takes the shots of each trajectory.
    fn sample_each(&mut self, _trajectories: &[Trajectory]) -> Result<Sampled, BackendError> {
        Err(BackendError::out_of_reach("this device takes no noise"))
    }
}

/// The result of one run on a [`Device`].
pub(crate) struct Amplitudes {
    /// The amplitudes of the basis states that were asked for.
    pub values: Vector,
    /// The number of gates that the device ran.
    pub gates: u128,
    /// The number of qubits that the device held.
    pub qubits: u128,
}

/// Reads amplitudes as a real vector, or fails if their imaginary part has a norm over `rounding`.
fn real_vector(
    amplitudes: impl IntoIterator<Item = Complex64>,
    rounding: f64,
) -> Result<Vector, BackendError> {
    let values = scalar::from_amplitudes(amplitudes, rounding);
    values.map(Vector::from_vec).map_err(|cause| BackendError::Failed(cause.to_string()))
}

impl Device for Simulator {
    fn forecast(&self, routine: &Routine) -> Forecast {
        Simulator::forecast(self, routine)
    }

    fn amplitudes(
        &mut self,
        routine: &Routine,
        basis_states: &[usize],
    ) -> Result<Amplitudes, BackendError> {
        let never_drawn_from = &mut ChaCha8Rng::seed_from_u64(0);
        let outcome = self.run(routine, 0, never_drawn_from).map_err(BackendError::out_of_reach)?;
        let values = basis_states.iter().map(|&state| outcome.state.amplitude(state as u128));
        Ok(Amplitudes {
            values: real_vector(values, SIMULATOR_ROUNDING)?,
            gates: outcome.gates,
            qubits: outcome.qubits,
        })
    }

    fn sample_each(&mut self, trajectories: &[Trajectory]) -> Result<Sampled, BackendError> {
        Simulator::sample_each(self, trajectories, Cancellation::NEVER)
            .map_err(BackendError::out_of_reach)
    }
}

impl Device for Engine {
    /// The memory and the time are another machine's, so none of ours is forecast.
    fn forecast(&self, routine: &Routine) -> Forecast {
        let qubits = routine.qubits();
        if qubits > MAX_ENGINE_QUBITS {
            return Simulator::default().forecast(routine);
        }
        Forecast { method: SimulationMethod::Dense, qubits, bytes: 0.0, seconds: 0.0 }
    }

    fn amplitudes(
        &mut self,
        routine: &Routine,
        basis_states: &[usize],
    ) -> Result<Amplitudes, BackendError> {
        let reply = Engine::amplitudes(self, routine, basis_states).map_err(failure)?;
        let values = real_vector(reply.amplitudes, ENGINE_ROUNDING)?;
        Ok(Amplitudes { values, gates: reply.gates, qubits: reply.qubits })
    }

    fn sample_each(&mut self, trajectories: &[Trajectory]) -> Result<Sampled, BackendError> {
        Engine::sample_each(self, trajectories, Cancellation::NEVER).map_err(failure)
    }
}

fn failure(error: EngineError) -> BackendError {
    let cause = error.to_string();
    if error.is_the_engines() {
        BackendError::Failed(cause)
    } else {
        BackendError::out_of_reach(cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::Kind;

    #[test]
    fn an_imaginary_amplitude_is_an_error_and_is_not_dropped() {
        let run = |phase: Kind| {
            let routine = Routine::build("state", |c| {
                let qubit = c.qubit("q");
                c.h(qubit);
                c.gate(phase, [], qubit);
            });
            Simulator::default().amplitudes(&routine, &[0, 1]).map(|run| run.values)
        };
        assert!((run(Kind::Z).unwrap()[1] + 0.5f64.sqrt()).abs() < 1e-12);
        assert!(run(Kind::S).unwrap_err().to_string().contains("imaginary part of norm 7.1e-1"));
    }
}
