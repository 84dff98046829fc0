//! The circuits that a solve ran, to be counted under any way of compiling them.

use super::observer;
use crate::error::{Error, Remedy};
use crate::estimate::EstimateError;
use crate::estimate::companion::{Alternative, CompanionKind, papers_algorithm};
use crate::estimate::measured::{MeasuredIteration, MeasuredSolve};
use crate::estimate::recompile::recompiled;
use crate::files::quoted;
use crate::ipm::BackendName;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Options;
use crate::ipm::quantum::bill::Bill;
use crate::job::Monitor;
use crate::job::solve::{SolveOptions, Trace, TraceLine};
use crate::routines::qram::{Qram, QramModel};

/// Even on a problem of order 5, the paper's short steps take a hundred times as long as `best`.
const PAPER_NOT_RUN: &str =
    "it takes a solve of its own, with far more steps; list the preset `paper` to run it";

/// The iterations of one solve, each with the circuits that it ran.
pub(super) struct Recorded {
    pub options: Options,
    pub eps: f64,
    iterations: Vec<(MeasuredIteration, Bill)>,
    /// Whether each iteration is the first of its stage.
    begins_stage: Vec<bool>,
}

impl Recorded {
    /// The solve that left `trace`, which ran with these options.
    pub fn new(trace: &Trace, options: &SolveOptions) -> Result<Self, Error> {
        let unbilled = |line: &TraceLine| {
            let (number, backend) = (line.iteration + 1, quoted(&line.backend));
            let cause = format!("line {number}: the back end {backend} ran no circuits");
            Error::refused(cause, [Remedy::Backend(BackendName::Model)])
        };
        let lines = trace.lines();
        let iterations = lines.iter().map(|line| with_bill(line).ok_or_else(|| unbilled(line)));
        let begins = |index: usize| index == 0 || lines[index - 1].stage != lines[index].stage;
        Ok(Self {
            options: options.algorithm.clone(),
            eps: options.eps,
            iterations: iterations.collect::<Result<_, _>>()?,
            begins_stage: (0..lines.len()).map(begins).collect(),
        })
    }

    /// The same solve, with what `algorithm` says of the QRAM and of uncomputing.
    pub fn compiled(&self, algorithm: &Algorithm) -> Self {
        let own = &self.options;
        let model = algorithm.qram.unwrap_or(own.qram.model);
        let own_bits = own.qram.swap_bits.filter(|_| algorithm.qram.is_none());
        let qram = Qram {
            angles: algorithm.angles.unwrap_or(own.qram.angles),
            swap_bits: algorithm.swap_bits.or(own_bits).filter(|_| model == QramModel::SelectSwap),
            angle_bits: own.qram.angle_bits,
            ..Qram::new(model)
        };
        let uncompute = algorithm.uncompute.unwrap_or(own.uncompute);
        let options = Options { qram, uncompute, ..own.clone() };
        let again = |((step, bill), &begins_stage): (&(_, _), &bool)| {
            recompiled(step, bill, begins_stage, &options)
        };
        let iterations = match options == *own {
            true => self.iterations.clone(),
            false => self.iterations.iter().zip(&self.begins_stage).map(again).collect(),
        };
        Self { options, eps: self.eps, iterations, begins_stage: self.begins_stage.clone() }
    }

    pub fn count(&self, monitor: &dyn Monitor) -> Result<MeasuredSolve<'_>, EstimateError> {
        let iterations = self.iterations.iter().map(|(step, bill)| (step.clone(), bill)).collect();
        MeasuredSolve::new(iterations, &self.options, self.eps, &observer(monitor, "iterations"))
    }

    /// What stands beside this solve: itself with the other kind of QRAM, and a word on the paper's.
    pub fn alternatives(&self, monitor: &dyn Monitor) -> Result<Vec<Alternative>, EstimateError> {
        let (kind, model) = CompanionKind::of_qram(self.options.qram.model);
        let other = self.compiled(&Algorithm { qram: Some(model), ..Algorithm::default() });
        let spending = match other.count(monitor) {
            Err(EstimateError::Cancelled) => return Err(EstimateError::Cancelled),
            counted => counted.map(|it| it.estimate().into()).map_err(|error| error.to_string()),
        };
        let paper = papers_algorithm(&self.options).map(|paper| Alternative {
            kind: CompanionKind::Paper,
            options: paper.options(),
            spending: Err(PAPER_NOT_RUN.into()),
        });
        Ok([Alternative { kind, options: other.options, spending }]
            .into_iter()
            .chain(paper)
            .collect())
    }
}

fn with_bill(line: &TraceLine) -> Option<(MeasuredIteration, Bill)> {
    let bill = line.bill.clone()?;
    let iteration = MeasuredIteration {
        nu: line.nu,
        kappa: line.kappa,
        sigma_max: line.sigma_max,
        alpha: line.alpha?,
        kappa_guess: bill.runs.iter().map(|run| run.solver.kappa_eff.get()).reduce(f64::max),
        adapted: line.adapted,
        gain: line.gain?,
        xi: line.xi?,
        rounds: line.rounds?,
        classical_flops: line.cost.classical_flops(),
    };
    Some((iteration, bill))
}
