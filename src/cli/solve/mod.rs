//! `qipm solve`.

mod checkpoint;
mod documents;
mod engine;
mod interrupt;
mod progress;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::algorithm::AlgorithmArgs;
use super::numbers;
use super::output::{Failure, Global, Outcome, command_line, in_flags, print};
use super::planner::{PlannerArgs, trial};
use crate::cli::choice::choice;
use crate::files::{check_outputs, write_file};
use crate::ipm::BackendName;
use crate::ipm::options::Options;
use crate::ipm::solve::{Settings, Solve};
use crate::report::solve::{report, summary};
use crate::report::{Format, Report, plan_section};
use crate::sdp;
use checkpoint::Checkpoints;
use documents::Resolved;
use interrupt::Interrupt;
pub(super) use progress::Progress;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Sparse or dense SDPA (.dat-s, .dat), CBF or MPS; plain or gzipped
    problem: PathBuf,
    /// What solves the Newton systems
    #[arg(long, default_value = "auto", value_parser = choice::<BackendName>())]
    backend: BackendName,
    /// Run the `gate` back end's circuits on another program, such as "python3 engines/aer.py"
    #[arg(long, value_name = "COMMAND")]
    engine: Option<String>,
    /// The bound on all six DIMACS errors of the answer, and on each constraint's relative violation
    #[arg(long, default_value = "1e-6", value_parser = numbers::fraction)]
    eps: f64,
    /// Stop after this many iterations [default: more than a solve can use]
    #[arg(long, value_name = "N", value_parser = numbers::whole::<usize>)]
    max_iterations: Option<usize>,
    /// Start from this strictly feasible point, in CSDP's format, in place of the embedding
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Write the solution, or the certificate of infeasibility, in CSDP's format
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Write one line of JSON for each iteration
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Write a report: .html, .md, .tex, .txt or .svg
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Where Ctrl-C, SIGTERM or SIGHUP leaves a checkpoint [default: a new file in the current folder]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Go on from a checkpoint; the problem and the options must be the same
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    algorithm: AlgorithmArgs,
    #[command(flatten)]
    planner: PlannerArgs,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    args.check_paths()?;
    let format = args.report.as_deref().map_or(Ok(Format::Html), Format::of);
    let format = format.map_err(Failure::bad_input)?;
    let model = sdp::read(&args.problem).map_err(Failure::bad_input)?;
    model.warnings.iter().for_each(|warning| global.warn(warning));
    let start = args.start.as_deref().map(|path| model.read_start(path)).transpose();
    let start = start.map_err(Failure::bad_input)?;
    let settings_for = |asked: &Options| Settings {
        max_iterations: args.max_iterations,
        start: start.clone(),
        measures_spectrum: args.trace.is_some() || args.report.is_some(),
        ..Settings::for_model(&model, asked, args.eps)
    };
    let (asked, plan) = args
        .planner
        .resolve(&args.algorithm, |asked| trial(&model, settings_for(asked), global.seed));
    let settings = settings_for(&asked);
    let with_plan = |mut document: Report| {
        document.sections.extend(plan.as_ref().map(plan_section));
        document
    };
    let resolved = Resolved::new(&args, &settings);
    let checkpoints =
        Checkpoints { model: &model, settings: &settings, options: &resolved, global };
    let mut backend = match &args.engine {
        Some(command) => engine::backend(args.backend, command, &settings, global.seed)?,
        None => args.backend.create(&settings, global.seed),
    };
    let mut solve = Solve::new(&model, &settings, backend.as_ref()).map_err(Failure::bad_input)?;
    if let Some(path) = &args.resume {
        checkpoints.resume(path, &mut solve, backend.as_mut())?;
    }

    let interrupt = Interrupt::watch();
    let mut progress = Progress::new(&settings, !global.json);
    let solved = solve.run(backend.as_mut(), |iterations| {
        progress.show(iterations);
        if interrupt.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let mut solved = solved.map_err(qipm::Error::from)?;
    if let Some(instead) = solved.verdict.refusal.as_ref().and_then(|refusal| refusal.instead) {
        *solved.verdict.reason.get_or_insert_default() +=
            &format!("; {}", in_flags(&instead.into()));
    }

    // From here on a failure is only kept, so that it takes no other output with it. After a
    // hang-up, for one, nothing can be printed.
    let is_interrupted = interrupt.is_raised() && !solved.verdict.status.is_answer();
    let mut outcomes = vec![progress.finish(&solved.iterations)];
    solved.verdict.warnings.iter().for_each(|warning| global.warn(warning));
    let mut reason = solved.verdict.reason.clone();
    if is_interrupted && let Some(reason) = &mut reason {
        let saved = checkpoints.save(&args, &solve, backend.as_ref());
        *reason += &match &saved {
            Ok(path) => format!("; to go on, add --resume {}", path.display()),
            Err(_) => ", with no checkpoint".into(),
        };
        outcomes.push(saved.map(drop));
    }
    outcomes.extend([
        write_wanted(&args.solution, || model.solution_text(&solved.verdict.point)),
        write_wanted(&args.trace, || documents::trace(&solved, &resolved, global)),
        write_wanted(&args.report, || {
            let name = args.problem.file_name().unwrap_or_default().to_string_lossy();
            let report = report(&name, &model.declared(), &settings, &solved);
            Report { command: command_line(), ..with_plan(report) }.render(format)
        }),
        if global.json {
            print(global.document(&documents::result(&model, &solved, &resolved, plan.as_ref())))
        } else {
            print(with_plan(summary(&solved)).render(Format::Text))
        },
        reason.map_or(Ok(()), |reason| Err(Failure::not_reached(reason))),
    ]);
    Failure::all(outcomes)
}

impl Args {
    fn check_paths(&self) -> Outcome {
        fn given<const N: usize>(paths: [&Option<PathBuf>; N]) -> Vec<&Path> {
            paths.into_iter().filter_map(Option::as_deref).collect()
        }
        let inputs = [given([&self.start, &self.resume]), vec![&self.problem]].concat();
        let outputs = given([&self.solution, &self.trace, &self.report, &self.checkpoint]);
        check_outputs(&outputs, &inputs).map_err(Failure::bad_input)
    }
}

/// Writes a file, if the user asked for it.
fn write_wanted(path: &Option<PathBuf>, text: impl FnOnce() -> String) -> Outcome {
    path.as_ref().map_or(Ok(()), |path| write_file(path, text()).map_err(Failure::not_reached))
}
