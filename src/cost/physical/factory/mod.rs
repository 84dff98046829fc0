//! T factories: rounds of 15-to-1 distillation, which reuse the same qubits one after another.

mod redundancy;
mod search;

use redundancy::units_for;
use serde::{Deserialize, Serialize};

use super::Hardware;

/// The two circuits for 15-to-1 distillation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Unit {
    ReedMuller,
    SpaceEfficient,
}

impl Unit {
    const ALL: [Self; 2] = [Self::ReedMuller, Self::SpaceEfficient];

    /// Qubits and time steps: physical ones and measurement times, or patches and cycles.
    fn size(self, is_physical: bool) -> (u64, f64) {
        match (self, is_physical) {
            (Self::ReedMuller, true) => (31, 24.0),
            (Self::ReedMuller, false) => (31, 11.0),
            (Self::SpaceEfficient, true) => (12, 45.0),
            (Self::SpaceEfficient, false) => (20, 13.0),
        }
    }
}

/// Makes one T state in each run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Factory {
    pub qubits: u64,
    pub duration_ns: f64,
    pub output_error_rate: f64,
    /// Empty if the physical T gates are good enough.
    pub rounds: Vec<Round>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Round {
    pub unit: Unit,
    pub units: u64,
    /// In the first round, 1 means bare physical qubits.
    pub code_distance: u32,
}

impl Factory {
    /// The factory with the least qubits × time that reaches `error_rate` within the limits.
    pub(super) fn design(
        hardware: &Hardware,
        error_rate: f64,
        max_distance: u32,
        max_duration_ns: f64,
    ) -> Option<Self> {
        if hardware.t_error_rate < error_rate {
            return Some(Self {
                qubits: hardware.patch_qubits(max_distance),
                duration_ns: hardware.cycle_ns(max_distance),
                output_error_rate: hardware.t_error_rate,
                rounds: Vec::new(),
            });
        }
        search::best(hardware, error_rate, max_distance, max_duration_ns)
    }

    fn volume(&self) -> f64 {
        self.qubits as f64 * self.duration_ns
    }
}
