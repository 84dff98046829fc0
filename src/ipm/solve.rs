//! A whole solve: presolve, the runs of the driver, and going on from a checkpoint.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::backend::Backend;
use super::driver::{Driver, DriverState};
use super::error::Refusal;
use super::options::Method;
use super::outcome::{Iteration, Outcome, Status, Verdict, fallback_warning};
pub(crate) use super::settings::IpmSettings;
use super::stages::Stages;
use super::start::{self, StartError};
use super::subproblem::Subproblem;
use super::verification;
use crate::sdp::{Model, Presolved, presolve};

/// Why a solve cannot begin.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum SolveError {
    #[error(transparent)]
    Start(#[from] StartError),
    /// The back end refuses the first Newton system.
    #[error(transparent)]
    OutOfReach(Refusal),
}

/// A solve, ready to run.
pub(crate) struct Solve<'a> {
    model: &'a Model,
    settings: IpmSettings,
    stages: Stages,
    subproblem: Arc<Subproblem<'a>>,
    pub(super) run: RunState<'a>,
}

/// The present run of a solve.
pub(super) enum RunState<'a> {
    /// The run needs no iteration, or can have none. The iterations are those of earlier runs.
    Settled(Box<Verdict>, Vec<Iteration>),
    Open(Box<Driver<'a>>),
}

/// All that a solve needs in order to go on, apart from what its back end remembers.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    driver: DriverState,
    /// Release 0.1 made one run only.
    #[serde(default)]
    stages: Stages,
}

/// Solves `model` to the end.
#[cfg(test)]
pub(crate) fn solve(
    model: &Model,
    settings: &IpmSettings,
    backend: &mut dyn Backend,
) -> Result<Outcome, SolveError> {
    Solve::new(model, settings, backend)?.run(backend, |_| ControlFlow::Continue(()))
}

impl<'a> Solve<'a> {
    pub fn new(
        model: &'a Model,
        settings: &IpmSettings,
        backend: &dyn Backend,
    ) -> Result<Self, SolveError> {
        let start = settings.start.clone().map(|start| model.split_point(start));
        match (&start, settings.options.method) {
            (Some(_), Method::Infeasible) => return Err(StartError::Unused.into()),
            (Some(start), Method::Feasible) => start::check(model, start, settings.eps)?,
            (None, _) => {}
        }
        let (settings, stages) = (IpmSettings { start, ..settings.clone() }, Stages::default());
        let subproblem = subproblem(model, &settings, &stages);
        let run = RunState::new(&subproblem, &settings, backend);
        Ok(Self { model, settings, stages, subproblem, run })
    }

    /// Iterates to the end, or until `observe`, which sees the iterations so far after each one,
    /// breaks off.
    pub fn run(
        &mut self,
        backend: &mut dyn Backend,
        mut observe: impl FnMut(&[Iteration]) -> ControlFlow<()>,
    ) -> Result<Outcome, SolveError> {
        let mut is_interrupted = false;
        loop {
            let (verdict, iterations) = match &mut self.run {
                RunState::Settled(verdict, iterations) => (*verdict.clone(), iterations.clone()),
                RunState::Open(driver) => {
                    let verdict = driver.run(backend, &mut is_interrupted, &mut observe);
                    (verdict, driver.state.iterations.clone())
                }
            };
            let (done, settings) = (iterations.len(), &self.settings);
            if let Some(verdict) = self.stages.conclude(&self.subproblem, verdict, done, settings) {
                // A solve that is asked for no iteration has lost nothing by a refusal.
                let has_got_nowhere = done == 0 && self.settings.max_iterations != Some(0);
                if has_got_nowhere && let Some(refusal) = verdict.refusal {
                    return Err(SolveError::OutOfReach(refusal));
                }
                let mut stages = self.stages.finished.clone();
                stages.push(self.stages.present(&self.subproblem, &settings.options, done));
                let mut outcome = Outcome { verdict, iterations, stages };
                let warning = fallback_warning(outcome.adapted_iterations(), done);
                outcome.verdict.warnings.extend(warning);
                return Ok(outcome);
            }
            backend.forget_guesses();
            self.begin_run(backend);
            self.run.follow(iterations);
        }
    }

    /// What a checkpoint holds of the solve, or `None` if the present run has no iterate.
    pub fn snapshot(&self) -> Option<Snapshot> {
        let RunState::Open(driver) = &self.run else { return None };
        Some(Snapshot { driver: driver.state.clone(), stages: self.stages.clone() })
    }

    /// Makes a solve that has not yet run go on from a snapshot of the same problem and settings.
    /// Returns whether it will be exactly the unbroken solve, which it is not if the snapshot's
    /// version presolved differently.
    pub fn resume(
        &mut self,
        Snapshot { driver: saved, stages }: Snapshot,
        backend: &mut dyn Backend,
    ) -> bool {
        let run = |stages: &Stages| (stages.goal, stages.level, stages.has_given_up_prediction);
        let is_begun = run(&stages) == run(&self.stages);
        self.stages = stages;
        if !is_begun {
            self.begin_run(backend);
        }
        match &mut self.run {
            RunState::Open(driver) if driver.fits(&saved) => {
                driver.resume(saved);
                return true;
            }
            RunState::Open(driver) => {
                driver.restart(saved, |point| self.model.split_point(point), self.settings.eps);
            }
            run => run.follow(saved.iterations),
        }
        backend.forget_guesses();
        false
    }

    fn begin_run(&mut self, backend: &dyn Backend) {
        self.subproblem = subproblem(self.model, &self.settings, &self.stages);
        let options = self.stages.options(&self.settings.options);
        let settings = IpmSettings { options, ..self.settings.clone() };
        self.run = RunState::new(&self.subproblem, &settings, backend);
    }
}

/// A user's starting point belongs to the whole problem, which then keeps all its bounds.
fn subproblem<'a>(
    model: &'a Model,
    settings: &IpmSettings,
    stages: &Stages,
) -> Arc<Subproblem<'a>> {
    Arc::new(Subproblem::new(model, stages.goal, settings.start.is_none().then_some(stages.level)))
}

impl<'a> RunState<'a> {
    fn new(
        subproblem: &Arc<Subproblem<'a>>,
        settings: &IpmSettings,
        backend: &dyn Backend,
    ) -> Self {
        let model = subproblem.model();
        let verdict = match presolve(&model.problem) {
            Presolved::Solved(point) => {
                verification::of_point(model, point, settings.eps, "rounding in presolve exceeds ε")
            }
            Presolved::Infeasible(proof) => verification::of_proof(model, proof),
            Presolved::Reduced(reduction) => {
                match Driver::new(Arc::clone(subproblem), reduction, settings, backend) {
                    Ok(driver) => return Self::Open(driver.into()),
                    Err(refusal) => {
                        let verdict = verification::no_point(model, Status::Limit, &refusal.need);
                        Verdict { refusal: Some(refusal), ..verdict }
                    }
                }
            }
        };
        Self::Settled(verdict.into(), Vec::new())
    }

    fn follow(&mut self, earlier: Vec<Iteration>) {
        match self {
            Self::Settled(_, iterations) => *iterations = earlier,
            Self::Open(driver) => driver.follow(earlier),
        }
    }
}
