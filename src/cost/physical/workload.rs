//! Logical counts, laid out for lattice surgery with sequential Pauli measurements.

use super::{ErrorBudget, Hardware, LogicalCounts, MIN_ERROR_RATE, PhysicalError};
use crate::cost::{Count, t_per_rotation};

/// A CCZ gate consumes four T states in three cycles (Beverland et al.).
const T_STATES_PER_CCZ: u32 = 4;
const CYCLES_PER_CCZ: u32 = 3;

pub(super) struct Workload {
    pub patches: Count,
    pub cycles: Count,
    pub t_states: Count,
    pub t_per_rotation: Option<u32>,
    pub budget: ErrorBudget,
}

impl Workload {
    pub fn new(counts: &LogicalCounts, total: f64) -> Result<Self, PhysicalError> {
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
        let t_states = t_count + ccz_count * T_STATES_PER_CCZ + rotation_count * length;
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
        if share / (&patches * &cycles + &t_states).to_f64() < MIN_ERROR_RATE {
            return Err(PhysicalError::TooLarge);
        }
        Ok(Self { patches, cycles, t_states, t_per_rotation, budget })
    }

    /// The error that each T state may have, if any is needed.
    pub fn t_error_rate(&self) -> Option<f64> {
        (!self.t_states.is_zero()).then(|| self.budget.distillation / self.t_states.to_f64())
    }

    /// How long all patches survive within the budget.
    pub fn max_cycles(&self, hardware: &Hardware, distance: u32) -> f64 {
        self.budget.logical / (self.patches.to_f64() * hardware.logical_error_rate(distance))
    }
}

/// 2Q + ⌈√(8Q)⌉ + 1.
fn patches(qubits: &Count) -> Count {
    let square = (qubits * 8u32).to_biguint();
    let root = square.sqrt();
    let is_inexact = &root * &root < square;
    qubits * 2u32 + Count::from_biguint(root) + u32::from(is_inexact) + 1u32
}
