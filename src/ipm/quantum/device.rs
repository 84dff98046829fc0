//! What runs the gates for the `gate` back end.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::circuit::Routine;
use crate::ipm::backend::BackendError;
use crate::linalg::Vector;
use crate::sim::{Engine, Forecast, MAX_ENGINE_QUBITS, SimulationMethod, Simulator};

pub(crate) trait Device {
    /// What running `routine`, which may be built by shape, would take.
    fn forecast(&self, routine: &Routine) -> Forecast;

    /// Runs a routine that holds no measurement, from the zero state.
    fn amplitudes(
        &mut self,
        routine: &Routine,
        basis_states: &[usize],
    ) -> Result<Amplitudes, BackendError>;
}

pub(crate) struct Amplitudes {
    /// The real parts, at the basis states that were asked for.
    pub values: Vector,
    /// What really ran.
    pub gates: u128,
    pub qubits: u128,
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
        let outcome = self
            .run(routine, 0, never_drawn_from)
            .map_err(|cause| BackendError::OutOfReach(cause.to_string()))?;
        let values = basis_states.iter().map(|&state| outcome.state.amplitude(state as u128).re);
        Ok(Amplitudes {
            values: Vector::from_vec(values.collect()),
            gates: outcome.gates,
            qubits: outcome.qubits,
        })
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
        let reply = Engine::amplitudes(self, routine, basis_states).map_err(|error| {
            let cause = error.to_string();
            if error.is_the_engines() {
                BackendError::Failed(cause)
            } else {
                BackendError::OutOfReach(cause)
            }
        })?;
        let values = Vector::from_vec(reply.amplitudes.iter().map(|value| value.re).collect());
        Ok(Amplitudes { values, gates: reply.gates, qubits: reply.qubits })
    }
}
