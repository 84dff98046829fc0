//! Predicting the work and memory of a simulation from the call graph alone.

use super::executor::{ALWAYS_DENSE_QUBITS, SPARSE_HANDICAP_BITS};
use super::plan::Plan;
use super::profile::{OperationCounts, Profiler};
use super::{SimulationError, SimulationMethod, SimulatorOptions, limits};
use crate::circuit::Routine;

// These rates were measured on the `step` circuits and the machine of docs/performance.md.
const SECONDS_TO_COMPILE_A_GATE: f64 = 1e-7;
const SECONDS_TO_START_A_PASS: f64 = 5e-8;
const SECONDS_PER_DENSE_BYTE: f64 = 7e-12;
pub(super) const SECONDS_PER_SPARSE_AMPLITUDE: f64 = 5e-8;
const BYTES_PER_SPARSE_AMPLITUDE: f64 = 200.0;

/// What a simulation would take. It depends on the circuit only, never on the clock.
///
/// It assumes that scratch which no rotation reaches holds functions of the other qubits, and so
/// takes no room, and that no amplitudes cancel.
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
        let method = method(routine, totals, options);
        let plan = Plan::new(&profiler, routine, method);
        let treatment = plan.treatment(routine);
        let width = routine.width() as f64 + f64::from(treatment.scratch_bits);
        let (bytes, pass_seconds) = match method {
            SimulationMethod::Dense => {
                let bytes = options.precision.amplitude_bytes(totals.complex > 0.0) * width.exp2();
                (bytes, treatment.slowdown() * dense_pass_seconds(bytes))
            }
            SimulationMethod::Sparse => {
                let rows = totals.branchings.min(width).exp2();
                let seconds = SECONDS_TO_START_A_PASS + rows * SECONDS_PER_SPARSE_AMPLITUDE;
                (rows * BYTES_PER_SPARSE_AMPLITUDE, seconds)
            }
        };
        let seconds = profiler.distinct_operations * SECONDS_TO_COMPILE_A_GATE
            + plan.seconds
            + treatment.passes * pass_seconds;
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

/// Returns how the state of `routine` is expected to end up being stored.
pub(super) fn method(
    routine: &Routine,
    totals: OperationCounts,
    options: SimulatorOptions,
) -> SimulationMethod {
    let width = routine.width() as f64;
    let stays_sparse = width > ALWAYS_DENSE_QUBITS as f64
        && totals.branchings + SPARSE_HANDICAP_BITS as f64 <= width;
    let suited = if stays_sparse { SimulationMethod::Sparse } else { SimulationMethod::Dense };
    options.method.unwrap_or(suited)
}

/// Returns the time of one pass over a dense state of this size.
pub(super) fn dense_pass_seconds(bytes: f64) -> f64 {
    SECONDS_TO_START_A_PASS + bytes * SECONDS_PER_DENSE_BYTE
}
