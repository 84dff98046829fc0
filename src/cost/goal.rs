//! What a planner or a compiler is asked to save.

use super::{Cost, Count};
use crate::choice::choice;

choice! {
    /// What to spend least of.
    pub enum Goal {
        /// QRAM queries and writes.
        Queries = "queries",
        /// T gates in all.
        TCount = "t-count",
        /// Layers of T gates.
        TDepth = "t-depth",
        /// Logical qubits.
        Qubits = "qubits",
        /// The run time of the error-corrected machine.
        Runtime = "runtime",
    }
}

impl Goal {
    /// The goal's count, unless it depends on a machine.
    pub(crate) fn logical(self, cost: &Cost) -> Option<Count> {
        Some(match self {
            Self::Queries => &cost.qram_queries + cost.qram_writes.clone().unwrap_or_default(),
            Self::TCount => cost.t_total.clone(),
            Self::TDepth => cost.t_depth.clone(),
            Self::Qubits => cost.qubits.clone(),
            Self::Runtime => return None,
        })
    }
}
