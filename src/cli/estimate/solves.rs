//! Estimates from a solve: one that is run now, or one that left a trace.

use std::ops::ControlFlow;
use std::path::Path;

use serde_json::json;

use super::{Command, DEFAULT_EPS, in_file, single};
use crate::cli::output::{Failure, Outcome};
use crate::cli::planner::trial;
use crate::cli::solve::Progress;
use crate::cost::Count;
use crate::estimate::SolveEstimate;
use crate::estimate::measured::{Measured, Step, unmeasured_note};
use crate::estimate::trace::Trace;
use crate::ipm::classical::Exact;
use crate::ipm::options::{Options, Preset};
use crate::ipm::quantum::{Emulation, Quantum};
use crate::ipm::solve::{self, Settings, Solve};
use crate::sdp::{self, Model};

impl Command<'_> {
    pub(super) fn of_problem(&self, path: &Path) -> Outcome {
        let eps = single("--eps", &self.args.eps)?.unwrap_or(DEFAULT_EPS);
        let model = sdp::read(path).map_err(Failure::bad_input)?;
        model.warnings.iter().for_each(|warning| self.global.warn(warning));
        let settings_for = |asked: &Options| Settings::for_model(&model, asked, eps);
        let asked = self.options(|asked| trial(&model, settings_for(asked), self.global.seed));
        let settings = Settings { measures_spectrum: true, ..settings_for(&asked) };
        let options = settings.options.clone();
        let mut backend = Quantum::new(Some(Emulation::Model), &options, self.global.seed);
        let mut progress = Progress::new(&settings, false);
        let outcome = Solve::new(&model, &settings, &backend).and_then(|mut solve| {
            solve.run(&mut backend, |iterations| {
                progress.show(iterations);
                ControlFlow::Continue(())
            })
        });
        progress.finish(&[])?;
        let outcome = outcome.map_err(|cause| qipm::Error::from(cause).about(path.display()))?;
        outcome.verdict.warnings.iter().for_each(|warning| self.global.warn(warning));

        let (status, not_reached) = (outcome.verdict.status, |cause| {
            Failure::not_reached(format!("{}: {cause}", path.display()))
        });
        let steps: Option<Vec<_>> = outcome.iterations.iter().map(Step::of).collect();
        let steps = steps.ok_or_else(|| {
            not_reached("a Newton matrix is singular to working precision".to_string())
        })?;
        let appraisal = Measured::new(steps, &options, eps)
            .and_then(|measured| {
                SolveEstimate::of_problem(
                    &model.declared(),
                    (measured, status),
                    exact_flops(&model, eps),
                    &self.platform,
                )
            })
            .map_err(|cause| not_reached(cause.to_string()))?;
        let inputs =
            json!({ "problem": path.display().to_string(), "eps": eps, "backend": "model" });
        self.deliver_solve("problem", Some(path), &options, inputs, &appraisal)?;
        match outcome.verdict.reason.filter(|_| !status.is_answer()) {
            Some(reason) => Err(not_reached(format!(
                "the solve did not reach --eps, so it would cost more than this: {reason}"
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn of_trace(&self, path: &Path) -> Outcome {
        self.refuse_options("a trace is counted with its own options")?;
        let Trace { options, eps, steps, cost } = Trace::read(path).map_err(Failure::bad_input)?;
        if let Some(note) = unmeasured_note(&steps) {
            self.global.warn(format_args!("{}: {note}", path.display()));
        }
        let appraisal = Measured::new(steps, &options, eps)
            .and_then(|measured| SolveEstimate::of_trace(measured, &self.platform))
            .map_err(|cause| in_file(path, cause))?;
        if appraisal.estimate.cost != cost {
            self.global.warn(
                "this version counts the trace's circuits differently from its `cost` fields",
            );
        }
        let inputs = json!({ "trace": path.display().to_string(), "eps": eps });
        self.deliver_solve("trace", Some(path), &options, inputs, &appraisal)
    }
}

/// The operations of our best classical solve, if it reaches the answer.
fn exact_flops(model: &Model, eps: f64) -> Option<Count> {
    let outcome = solve::solve(
        model,
        &Settings::for_model(model, &Options::of(Preset::Best), eps),
        &mut Exact,
    )
    .ok()?;
    outcome.verdict.status.is_answer().then(|| outcome.classical_flops())
}
