//! The trace: a record of each iteration of a solve, one document a line.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::summary::finite;
use super::{SolveCost, SolveOptions};
use crate::cost::Count;
use crate::document::Document;
use crate::error::Error;
use crate::files::{self, ParseError};
use crate::ipm::backend::Simulated;
use crate::ipm::outcome::Iteration;
use crate::ipm::quantum::bill::{Bill, Measurement, Run};
use crate::qsp::MAX_KAPPA;

/// No solve in double precision hands a circuit a smaller error.
const SMALLEST_ERROR: f64 = 1e-60;

/// The record of a solve, from which its circuits can be counted again.
#[derive(Clone, Debug)]
pub struct Trace {
    pub(super) lines: Vec<Document<TraceLine>>,
}

/// One Newton system M·d = r and the step that followed it. What does not apply to its back end is
/// absent.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TraceLine {
    /// The number of the iteration, from 0.
    pub iteration: usize,
    /// The index of this iteration's run among the solve's stages.
    #[serde(default)]
    pub stage: usize,
    /// The back end that answered.
    pub backend: String,
    /// Whether `best` had fallen back from the reflection form to the adapted basis.
    #[serde(default)]
    pub adapted: bool,
    /// The centring parameter σ.
    pub sigma: f64,
    /// The share of the direction that was taken.
    pub step: f64,
    /// The gap ν after the step.
    pub nu: f64,
    /// The distance from the central path after the step, over ν.
    pub distance: Option<f64>,
    /// The objective after the step.
    pub objective: Option<f64>,
    /// The objective of the dual problem after the step.
    pub dual_objective: Option<f64>,
    /// The six DIMACS errors after the step.
    pub dimacs: [Option<f64>; 6],
    /// The order of M.
    pub dimension: Option<usize>,
    /// The ratio σ_max/σ_min of M.
    pub kappa: Option<f64>,
    /// The least singular value of M.
    pub sigma_min: Option<f64>,
    /// The largest singular value of M.
    pub sigma_max: Option<f64>,
    /// The ratio ‖d‖/‖r‖.
    pub gain: Option<f64>,
    /// The relative residual ‖r − M·d‖/‖r‖ of the accepted d. The reflection form takes it in the
    /// norm of the NT frame.
    pub residual: Option<f64>,
    /// The most that the residual was allowed to be.
    pub tolerance: Option<f64>,
    /// The normalisation α of the block-encoding of M.
    pub alpha: Option<f64>,
    /// The accepted guess at α/σ_min.
    pub kappa_guess: Option<f64>,
    /// The highest degree of a polynomial in M.
    pub degree: Option<Count>,
    /// The precision ξ of a read-out.
    pub xi: Option<f64>,
    /// The solves of the system or of a correction, failed ones included.
    pub rounds: Option<u32>,
    /// What the iteration spent.
    pub cost: SolveCost,
    /// The circuits by shape, from which an estimate counts the cost again.
    #[cfg_attr(test, schemars(with = "Option<serde_json::Map<String, serde_json::Value>>"))]
    pub(crate) bill: Option<Bill>,
    /// What the simulator really ran.
    pub simulated: Simulated,
    /// The options of the solve, which are the same on every line.
    pub options: SolveOptions,
}

impl Trace {
    /// The iterations, in order.
    pub fn lines(&self) -> &[Document<TraceLine>] {
        &self.lines
    }

    /// The trace as JSON Lines, any of which can be read by itself.
    pub fn to_json_lines(&self) -> String {
        self.lines.iter().map(Document::to_json_line).collect()
    }

    /// Reads a trace that this or an earlier version wrote.
    pub fn from_json_lines(text: &str) -> Result<Self, ParseError> {
        let mut lines: Vec<Document<TraceLine>> = Vec::new();
        for (number, text) in files::numbered_lines(text) {
            let line = Document::<TraceLine>::from_json(text)
                .map_err(|error| ParseError { line: Some(number), ..error })?;
            let fault = line.misfit(lines.len(), lines.first().unwrap_or(&line));
            if let Some(cause) = fault.or_else(|| line.unsoundness().map(String::from)) {
                return Err(ParseError::at(number, cause));
            }
            lines.push(line);
        }
        Ok(Self { lines })
    }

    /// Reads a file that holds such a trace.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        files::read_with(path.as_ref(), Self::from_json_lines).map_err(Error::Read)
    }
}

impl TraceLine {
    pub(super) fn new(
        index: usize,
        stage: usize,
        iteration: &Iteration,
        options: &SolveOptions,
    ) -> Self {
        let Iteration { matrix, work, quality, .. } = iteration;
        Self {
            iteration: index,
            stage,
            backend: work.backend.clone(),
            adapted: iteration.is_adapted,
            sigma: iteration.centring,
            step: iteration.step,
            nu: iteration.gap,
            distance: finite(iteration.distance),
            objective: finite(quality.objective),
            dual_objective: finite(quality.dual_objective),
            dimacs: quality.dimacs.map(finite),
            dimension: matrix.map(|matrix| matrix.dimension),
            kappa: matrix.and_then(|matrix| matrix.kappa),
            sigma_min: matrix.and_then(|matrix| matrix.sigma_min),
            sigma_max: matrix.and_then(|matrix| matrix.sigma_max),
            gain: matrix.map(|matrix| matrix.gain),
            residual: matrix.map(|matrix| matrix.residual),
            tolerance: matrix.map(|matrix| matrix.tolerance),
            alpha: work.alpha,
            kappa_guess: work.kappa_guess,
            degree: work.degree.clone(),
            xi: work.xi,
            rounds: work.rounds,
            cost: SolveCost::new(work.cost.clone(), iteration.classical_flops.clone()),
            bill: work.bill.clone(),
            simulated: work.simulated.clone(),
            options: options.clone(),
        }
    }

    /// Why this line cannot stand at `index` in the trace that starts with `first`.
    fn misfit(&self, index: usize, first: &Self) -> Option<String> {
        if self.iteration != index {
            Some(format!("expected iteration {index}, and found iteration {}", self.iteration))
        } else if self.options != first.options {
            Some("the options differ from those of the first line".into())
        } else {
            None
        }
    }

    /// What in this line no solve writes, and no circuit could be built from.
    fn unsoundness(&self) -> Option<&'static str> {
        let measured = [self.kappa, self.sigma_max, self.alpha, self.xi];
        let is_complete = self.alpha.and(self.gain).and(self.xi).and(self.rounds).is_some();
        let bill = self.bill.as_ref();
        if !(self.options.eps > 0.0 && self.options.eps < 1.0) {
            Some("the options have no `eps` between 0 and 1")
        } else if bill.is_some_and(|bill| !bill.matrix.is_well_formed()) {
            Some("the bill's `matrix` has parts that do not fit together")
        } else if bill.is_some_and(|bill| !bill.runs.iter().all(|run| is_sound(run, bill))) {
            Some("one of the bill's `runs` has a κ, a norm or an error that is out of range")
        } else if bill.is_some() && !is_complete {
            Some("a line with a `bill` must have `alpha`, `gain`, `xi` and `rounds`")
        } else if !measured.iter().flatten().all(|value| *value > 0.0) {
            Some("`kappa`, `sigma_max`, `alpha` and `xi` must be positive")
        } else {
            None
        }
    }
}

fn is_sound(Run { solver, measurement, synthesis_error, .. }: &Run, bill: &Bill) -> bool {
    let is_size = |value: f64| (1.0..=MAX_KAPPA).contains(&value);
    let is_error = |value: &f64| (SMALLEST_ERROR..1.0).contains(value);
    let read_error = match *measurement {
        Measurement::Coherent { error } => error,
        _ => *synthesis_error,
    };
    is_size(solver.kappa_eff.get())
        && (SMALLEST_ERROR..=MAX_KAPPA).contains(&solver.norm)
        && [solver.polynomial_error, solver.angle_error, *synthesis_error].iter().all(is_error)
        && read_error < 1.0
        && is_size(bill.matrix.columns().extent() as f64 / read_error)
}
