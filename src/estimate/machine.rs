//! From a logical cost to a machine, with the failure budget of the whole algorithm.

use serde::Serialize;

use crate::budget::{Budget, Part};
use crate::choice::choice;
use crate::cost::{Cost, Hardware, LogicalCounts, Physical, PhysicalError};

choice! {
    /// What the budget of error correction holds for.
    pub enum Scope {
        /// All runs together: most solves see no fault at all.
        Solve = "solve",
        /// Each run of a circuit: a smaller code, but some runs are faulty.
        Circuit = "circuit",
    }
}

/// The choices below the logical level.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Platform {
    pub hardware: Hardware,
    pub failure_probability: f64,
    pub scope: Scope,
    /// Of the classical computer, both the rival and the one beside the quantum computer.
    pub flops_per_second: f64,
}

/// The machine for one cost.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Machine {
    pub failure_probability: f64,
    pub error_correction_holds_for: Scope,
    /// The sources of that probability. A read-out that misses is not among them: its residual
    /// shows the miss, and the cost includes the next try.
    pub failure_budget: Budget,
    /// Of all that the budget holds for.
    pub logical_counts: LogicalCounts,
    /// Its times are those of all runs, one after another.
    pub physical: Physical,
}

impl Platform {
    pub fn machine(&self, cost: &Cost) -> Result<Machine, PhysicalError> {
        let largest = cost.per_circuit.as_deref().filter(|_| self.scope == Scope::Circuit);
        let mut machine = self.for_counts(LogicalCounts::of(largest.unwrap_or(cost)))?;
        if let Some(largest) = largest {
            // The smaller circuits run on the same machine, in proportion to their T gates.
            let runs = cost.t_total.to_f64() / largest.t_total.to_f64();
            machine.physical.runtime_seconds *= runs;
            machine.physical.frontier.iter_mut().for_each(|point| point.runtime_seconds *= runs);
        } else if cost.per_circuit.is_some() {
            machine.error_correction_holds_for = Scope::Solve;
        }
        Ok(machine)
    }

    /// For one circuit with these counts.
    pub fn for_counts(&self, logical_counts: LogicalCounts) -> Result<Machine, PhysicalError> {
        let physical =
            Physical::estimate(&logical_counts, &self.hardware, self.failure_probability)?;
        let shares = physical.error_budget;
        let causes = [
            (Part::ErrorCorrection, shares.logical),
            (Part::Distillation, shares.distillation),
            (Part::Synthesis, shares.synthesis),
        ];
        Ok(Machine {
            failure_probability: self.failure_probability,
            error_correction_holds_for: Scope::Circuit,
            failure_budget: Budget::split(shares.total, &causes),
            logical_counts,
            physical,
        })
    }
}
