//! The surface code on qubits that have only measurements, with the constants of Microsoft's
//! resource estimator.

use super::{ErrorCorrection, ErrorFit, OperationTimes};

/// A logical cycle is d rounds of syndrome measurement, and each takes this many measurement times.
const MEASUREMENTS_PER_ROUND: f64 = 20.0;

pub(super) struct MajoranaSurface;

impl ErrorCorrection for MajoranaSurface {
    fn uses_gates(&self) -> bool {
        false
    }

    fn fit(&self) -> ErrorFit {
        ErrorFit { prefactor: 0.08, threshold: 0.0015 }
    }

    fn patch_qubits(&self, distance: u32) -> u64 {
        2 * u64::from(distance).pow(2)
    }

    fn cycle_ns(&self, times: OperationTimes, distance: u32) -> f64 {
        MEASUREMENTS_PER_ROUND * times.measurement_ns * f64::from(distance)
    }
}
