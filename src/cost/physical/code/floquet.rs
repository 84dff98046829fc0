//! The Hastings-Haah code, with the constants of Microsoft's resource estimator.

use super::{ErrorCorrection, ErrorFit, OperationTimes};

/// A logical cycle is d rounds of syndrome measurement, and each takes this many measurement times.
const MEASUREMENTS_PER_ROUND: f64 = 3.0;

pub(super) struct Floquet;

impl ErrorCorrection for Floquet {
    fn uses_gates(&self) -> bool {
        false
    }

    fn fit(&self) -> ErrorFit {
        ErrorFit { prefactor: 0.07, threshold: 0.01 }
    }

    fn patch_qubits(&self, distance: u32) -> u64 {
        let d = u64::from(distance);
        4 * d * d + 8 * (d - 1)
    }

    fn cycle_ns(&self, times: OperationTimes, distance: u32) -> f64 {
        MEASUREMENTS_PER_ROUND * times.measurement_ns * f64::from(distance)
    }
}
