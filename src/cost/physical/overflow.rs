//! Where Microsoft's resource estimators cannot take our counts.
//!
//! Both `qdk.qre` and `qdk.estimator` hold counts and nanoseconds in 64 bits, and the time wraps
//! round in silence.

use super::code::{RotatedCode, distances};
use super::demand::Demand;
use super::{Code, Computation, Hardware, LogicalCounts};

const LIMIT: f64 = u64::MAX as f64;

/// `qdk.qre` also tries longer runs than it needs, and one whose time wraps round looks best. The
/// recipe in docs/hardware.md lets it go up to this code distance, and to so many T gates a rotation.
const SEARCHED_DISTANCE: u32 = 63;
const SEARCHED_LENGTH: u32 = 49;

impl LogicalCounts {
    /// A sentence that says what would overflow in Microsoft's estimators, if anything would.
    pub(crate) fn qdk_overflow(&self, hardware: &Hardware, error_budget: f64) -> Option<String> {
        let demand = Demand::new(&Computation::new(self, hardware, error_budget)).ok()?;
        let cycles = demand.cycles.to_f64();
        let distance = distances(1).find(|&it| cycles <= demand.max_cycles(hardware, it));
        let runtime_ns = distance.map_or(f64::INFINITY, |it| cycles * hardware.cycle_ns(it));
        let largest = cycles.max(demand.states.to_f64()).max(demand.layout.patches.to_f64());
        let cause = if largest >= LIMIT {
            "would overflow its 64-bit counters of gates, cycles or qubits"
        } else if runtime_ns >= LIMIT {
            "would overflow its 64-bit run time, which wraps round in silence at 585 years"
        } else if self.longest_searched_ns(hardware) >= LIMIT {
            "may overflow its 64-bit run time, which wraps round in silence at 585 years"
        } else {
            return None;
        };
        Some(format!("Microsoft's estimator (qdk) cannot check these logical counts: they {cause}"))
    }

    /// The longest run time that the search of `qdk.qre` would compute.
    fn longest_searched_ns(&self, hardware: &Hardware) -> f64 {
        let cycle_ns = match hardware.code {
            Code::Surface => RotatedCode { hardware }.cycle_ns(SEARCHED_DISTANCE),
            _ => hardware.cycle_ns(SEARCHED_DISTANCE),
        };
        self.cycles(SEARCHED_LENGTH).to_f64() * cycle_ns
    }
}
