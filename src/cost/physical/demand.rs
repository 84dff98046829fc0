//! Logical counts, laid out for lattice surgery with sequential Pauli measurements.

use super::factory::Protocol;
use super::{ErrorBudget, Hardware, LogicalCounts, MIN_ERROR_RATE, PhysicalError};
use crate::cost::{Count, t_per_rotation};

/// A CCZ gate takes three logical cycles (Beverland et al.).
const CYCLES_PER_CCZ: u32 = 3;

/// The space, the time and the magic states that one run needs.
pub(super) struct Demand {
    pub patches: Count,
    pub cycles: Count,
    /// The number of magic states, of the kind that the factories make.
    pub states: Count,
    pub t_per_rotation: Option<u32>,
    pub budget: ErrorBudget,
}

impl Demand {
    pub fn new(
        counts: &LogicalCounts,
        protocol: &dyn Protocol,
        total: f64,
    ) -> Result<Self, PhysicalError> {
        if !(total > 0.0 && total < 1.0) {
            return Err(PhysicalError::Budget);
        }
        let LogicalCounts { t_count, rotation_count, ccz_count, .. } = counts;
        let rotates = !rotation_count.is_zero();
        let distils = rotates || !t_count.is_zero() || !ccz_count.is_zero();
        let share = total / (1.0 + f64::from(distils) + f64::from(rotates));
        let budget = ErrorBudget {
            total,
            logical: share,
            distillation: share * f64::from(distils),
            synthesis: share * f64::from(rotates),
        };
        let t_per_rotation = rotates.then(|| t_per_rotation(share / rotation_count.to_f64()));
        let length = t_per_rotation.unwrap_or(0);
        let states = protocol.states_for(t_count + rotation_count * length, ccz_count);
        let cycles = &counts.measurement_count
            + rotation_count
            + t_count
            + ccz_count * CYCLES_PER_CCZ
            + &counts.rotation_depth * length;
        let patches = patches(&counts.num_qubits);
        if cycles.is_zero() {
            return Err(PhysicalError::NothingToRun);
        }
        counts.check()?;
        if share / (&patches * &cycles + &states).to_f64() < MIN_ERROR_RATE {
            return Err(PhysicalError::TooLarge);
        }
        Ok(Self { patches, cycles, states, t_per_rotation, budget })
    }

    /// The error that each magic state may have, if any is needed.
    pub fn state_error_rate(&self) -> Option<f64> {
        (!self.states.is_zero()).then(|| self.budget.distillation / self.states.to_f64())
    }

    /// The number of cycles that all patches survive within the budget.
    pub fn max_cycles(&self, hardware: &Hardware, distance: u32) -> f64 {
        self.budget.logical / (self.patches.to_f64() * hardware.logical_error_rate(distance))
    }
}

/// With routing, Q logical qubits take 2Q + ⌈√(8Q)⌉ + 1 patches (Beverland et al.).
fn patches(qubits: &Count) -> Count {
    let square = (qubits * 8u32).to_biguint();
    let root = square.sqrt();
    let is_inexact = &root * &root < square;
    qubits * 2u32 + Count::from_biguint(root) + u32::from(is_inexact) + 1u32
}
