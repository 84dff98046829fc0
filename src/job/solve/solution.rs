//! The end of a solve.

use std::sync::OnceLock;

use super::{Checkpoint, Summary, Trace, TraceLine};
use crate::api::problem::Values;
use crate::cost::Cost;
use crate::document::Document;
use crate::error::Remedy;
use crate::ipm::outcome::{Outcome, Status};

/// The end of a solve. Objectives and statuses follow the problem's own convention.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) outcome: Outcome,
    summary: Document<Summary>,
    values: Values,
    csdp_text: OnceLock<String>,
    checkpoint: Option<Document<Checkpoint>>,
}

impl Solution {
    pub(super) fn new(
        outcome: Outcome,
        values: Values,
        summary: Document<Summary>,
        checkpoint: Option<Checkpoint>,
    ) -> Self {
        let checkpoint = checkpoint.map(|checkpoint| summary.beside(checkpoint));
        Self { outcome, values, csdp_text: OnceLock::new(), summary, checkpoint }
    }

    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.summary.status
    }

    /// What the reader doubted in the file, and where the status shows less than it suggests.
    pub fn warnings(&self) -> &[String] {
        &self.summary.warnings
    }

    /// Whether the objective is shown to improve without end. Otherwise a problem that is
    /// [`Status::DualInfeasible`] may have no feasible point.
    pub fn is_unbounded(&self) -> bool {
        self.summary.unbounded
    }

    /// The objective at the best point found. An infeasible problem has none.
    pub fn objective(&self) -> Option<f64> {
        self.outcome.verdict.quality.map(|quality| quality.objective)
    }

    /// The six DIMACS errors of that point.
    pub fn dimacs(&self) -> Option<[f64; 6]> {
        self.outcome.verdict.quality.map(|quality| quality.dimacs)
    }

    /// The primal and dual values of that point, or the certificate of infeasibility.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The Newton systems that were solved.
    pub fn iterations(&self) -> usize {
        self.summary.iterations
    }

    /// What a quantum computer would spend on this very run. A classical back end counts no gates.
    pub fn cost(&self) -> Option<Cost> {
        self.summary.cost.quantum().cloned()
    }

    /// What would let the solve go further, if it ended at the limit of its back end's reach.
    pub fn remedy(&self) -> Option<Remedy> {
        self.outcome.verdict.refusal.as_ref()?.instead.map(Remedy::from)
    }

    /// The point, or the certificate of infeasibility, as a solution file of CSDP.
    pub fn to_csdp(&self) -> &str {
        self.csdp_text.get_or_init(|| self.values.to_csdp())
    }

    /// The document that `qipm solve --json` prints.
    pub fn summary(&self) -> &Document<Summary> {
        &self.summary
    }

    /// The record of every iteration.
    pub fn trace(&self) -> Trace {
        let stages = self.outcome.stages.iter().enumerate();
        let stages = stages.flat_map(|(index, stage)| std::iter::repeat_n(index, stage.iterations));
        let line = |(index, (iteration, stage))| {
            self.summary.beside(TraceLine::new(index, stage, iteration, &self.summary.options))
        };
        Trace { lines: self.outcome.iterations.iter().zip(stages).enumerate().map(line).collect() }
    }

    /// What a later solve can go on from, if this one was cancelled at an iterate.
    pub fn checkpoint(&self) -> Option<&Document<Checkpoint>> {
        self.checkpoint.as_ref()
    }
}
