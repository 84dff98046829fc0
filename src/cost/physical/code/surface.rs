//! The surface code on qubits with gates, with the constants of Microsoft's resource estimator.

use super::{ErrorCorrection, ErrorFit, OperationTimes};

/// A logical cycle is d rounds of syndrome measurement, and each takes this many layers of gates.
const GATES_PER_ROUND: f64 = 4.0;

/// A round of syndrome measurement also takes this many measurement times.
const MEASUREMENTS_PER_ROUND: f64 = 2.0;

pub(super) struct Surface;

impl ErrorCorrection for Surface {
    fn uses_gates(&self) -> bool {
        true
    }

    fn fit(&self) -> ErrorFit {
        ErrorFit { prefactor: 0.03, threshold: 0.01 }
    }

    fn patch_qubits(&self, distance: u32) -> u64 {
        2 * u64::from(distance).pow(2)
    }

    fn cycle_ns(&self, times: OperationTimes, distance: u32) -> f64 {
        (GATES_PER_ROUND * times.gate_ns + MEASUREMENTS_PER_ROUND * times.measurement_ns)
            * f64::from(distance)
    }
}
