//! Predicting the work and memory of a simulation from the call graph alone.

use super::executor::{ALWAYS_DENSE_QUBITS, SPARSE_HANDICAP_BITS};
use super::profile::Profiler;
use super::{SimulationError, SimulationMethod, SimulatorOptions, limits};
use crate::circuit::Routine;

// These rates were measured on the `step` circuits and the machine of docs/performance.md.
const SECONDS_TO_COMPILE_A_GATE: f64 = 1e-7;
const SECONDS_TO_START_A_PASS: f64 = 5e-8;
const SECONDS_PER_DENSE_BYTE: f64 = 7e-12;
const SECONDS_PER_SPARSE_AMPLITUDE: f64 = 5e-8;
const BYTES_PER_SPARSE_AMPLITUDE: f64 = 200.0;

/// What a simulation would take. It depends on the circuit only, never on the clock.
///
/// It assumes that scratch holds functions of the other qubits, and so takes no room, and that no
/// amplitudes cancel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Forecast {
    pub method: SimulationMethod,
    pub qubits: u128,
    pub bytes: f64,
    /// The time on one core of a recent processor, to within a small factor.
    pub seconds: f64,
}

impl Forecast {
    pub(super) fn of(routine: &Routine, options: SimulatorOptions) -> Self {
        let mut profiler = Profiler::default();
        let totals = profiler.profile(routine).totals;
        let width = routine.width() as f64;
        let stays_sparse = width > ALWAYS_DENSE_QUBITS as f64
            && totals.branchings + SPARSE_HANDICAP_BITS as f64 <= width;
        let suited = if stays_sparse { SimulationMethod::Sparse } else { SimulationMethod::Dense };
        let method = options.method.unwrap_or(suited);
        let (bytes, pass_seconds) = match method {
            SimulationMethod::Dense => {
                let bytes = options.precision.amplitude_bytes(totals.complex > 0.0) * width.exp2();
                (bytes, bytes * SECONDS_PER_DENSE_BYTE)
            }
            SimulationMethod::Sparse => {
                let rows = totals.branchings.min(width).exp2();
                (rows * BYTES_PER_SPARSE_AMPLITUDE, rows * SECONDS_PER_SPARSE_AMPLITUDE)
            }
        };
        let seconds = profiler.distinct_operations * SECONDS_TO_COMPILE_A_GATE
            + totals.passes * (SECONDS_TO_START_A_PASS + pass_seconds);
        Self { method, qubits: routine.qubits(), bytes, seconds }
    }

    /// Refuses a state that is not sure to fit in memory.
    pub fn check(&self) -> Result<(), SimulationError> {
        let Self { qubits, bytes, .. } = *self;
        let limit = match self.method {
            SimulationMethod::Dense => limits::DENSE_BYTES,
            SimulationMethod::Sparse => limits::SPARSE_BYTES,
        };
        match qubits {
            _ if bytes > limit => Err(SimulationError::TooLarge { qubits, bytes, limit }),
            ..=limits::QUBITS => Ok(()),
            _ => Err(SimulationError::TooWide(qubits)),
        }
    }
}
