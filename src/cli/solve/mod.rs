//! `qipm solve`.

mod interrupt;

use std::path::{Path, PathBuf};

use qipm::algorithm::AngleBits;
use qipm::files::{check_outputs, write_file, write_new_file};
use qipm::job::export::GateSet;
use qipm::job::solve::{self, Checkpoint, Request};
use qipm::problem::Start;
use qipm::report::{Format, Report};
use qipm::{Backend, Document, Error, Problem, Solution};

use super::algorithm::{AlgorithmArgs, PlannerArgs};
use super::choice::choice;
use super::numbers;
use super::output::{Failure, Global, Outcome, in_flags, print};
use super::progress::SolveDisplay;
use interrupt::Interruptible;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Sparse or dense SDPA (.dat-s, .dat), CBF or MPS; plain or gzipped
    problem: PathBuf,
    /// What solves the Newton systems
    #[arg(long, default_value = "auto", value_parser = choice::<Backend>())]
    backend: Backend,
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
    imperfections: ImperfectionArgs,
    #[command(flatten)]
    algorithm: AlgorithmArgs,
    #[command(flatten)]
    planner: PlannerArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "An imperfect quantum computer")]
struct ImperfectionArgs {
    /// The gates that the circuits are run and billed in. With clifford-t or --gate-error, the
    /// algorithm's defaults are those of `export`
    #[arg(long, default_value = "native", value_parser = choice::<GateSet>())]
    gates: GateSet,
    /// Round the stored angles to B bits, or with `budgeted` to the width that the bill pays for
    #[arg(long, value_name = "B", value_parser = angle_bits)]
    angle_bits: Option<AngleBits>,
    /// Depolarise each qubit of each lowered gate with this probability
    #[arg(long, value_name = "P", default_value = "0", value_parser = numbers::finite, allow_hyphen_values = true)]
    gate_error: f64,
    /// The chance that a query of the QRAM returns random words
    #[arg(long, value_name = "P", default_value = "0", value_parser = numbers::finite, allow_hyphen_values = true)]
    qram_error: f64,
}

fn angle_bits(text: &str) -> Result<AngleBits, String> {
    if text == "budgeted" {
        Ok(AngleBits::Budgeted)
    } else {
        numbers::whole(text).map(AngleBits::Fixed)
    }
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    args.check_paths()?;
    let format = args.report.as_deref().map_or(Ok(Format::Html), Format::of);
    let format = format.map_err(Failure::bad_input)?;
    let problem = Problem::open(&args.problem)?;
    let display = SolveDisplay::new(global, !global.json);
    let solution = solve::run(args.request(&problem, global)?, &Interruptible(&display));
    let solution = solution.map_err(|error| args.failure(error))?;

    // From here on a failure is only kept, so that it takes no other output with it. After a
    // hang-up, for one, nothing can be printed.
    let saved = solution.checkpoint().map(|checkpoint| args.save(checkpoint));
    let shortfall = shortfall(&solution, saved.as_ref());
    Failure::all([
        display.finish(),
        saved.transpose().map(drop),
        write_wanted(&args.solution, || solution.to_csdp().into()),
        write_wanted(&args.trace, || solution.trace().to_json_lines()),
        write_wanted(&args.report, || {
            let name = args.problem.file_name().unwrap_or_default().to_string_lossy();
            let mut report = Report::of_solve(&name, &problem, &solution);
            report.command = global.command_line();
            report.render(format)
        }),
        if global.json {
            print(global.json(solution.summary().clone()))
        } else {
            print(Report::summary_of(&solution).render(Format::Text))
        },
        shortfall,
    ])
}

/// Fails if the solve has no answer, and says how to go on.
fn shortfall(solution: &Solution, checkpoint: Option<&Outcome<PathBuf>>) -> Outcome {
    let Some(reason) = &solution.summary().reason else { return Ok(()) };
    let advice = match (checkpoint, solution.remedy()) {
        (Some(Ok(path)), _) => format!("; to go on, add --resume {}", path.display()),
        (Some(Err(_)), _) => ", with no checkpoint".into(),
        (None, Some(remedy)) => format!("; {}", in_flags(&remedy)),
        (None, None) => String::new(),
    };
    Err(Failure::not_reached(format!("{reason}{advice}")))
}

impl Args {
    fn request<'a>(&self, problem: &'a Problem, global: &Global) -> Outcome<Request<'a>> {
        let mut request = Request::new(problem);
        request.algorithm = self.algorithm.algorithm();
        request.minimize = self.planner.minimize;
        request.backend = self.backend;
        request.engine = self.engine.clone();
        ImperfectionArgs {
            gates: request.gates,
            angle_bits: request.angle_bits,
            gate_error: request.gate_error,
            qram_error: request.qram_error,
        } = self.imperfections;
        request.eps = self.eps;
        request.seed = global.seed;
        request.max_iterations = self.max_iterations;
        request.start = self.start.as_ref().map(|path| Start::open(problem, path)).transpose()?;
        request.measure_spectrum = self.trace.is_some() || self.report.is_some();
        request.resume = self.resume.as_ref().map(Checkpoint::read).transpose()?;
        Ok(request)
    }

    /// Names the file of a checkpoint that is refused.
    fn failure(&self, error: Error) -> Failure {
        match (error, &self.resume) {
            (Error::InvalidOption { option: "resume", cause, .. }, Some(path)) => {
                Failure::bad_input(format!("{}: the checkpoint {cause}", path.display()))
            }
            (error, _) => error.into(),
        }
    }

    /// Returns where the checkpoint went. By default that is the first free name among
    /// `truss1.checkpoint.json`, `truss1.checkpoint-2.json` and so on.
    fn save(&self, checkpoint: &Document<Checkpoint>) -> Outcome<PathBuf> {
        let stem = self.problem.file_prefix().unwrap_or_default().to_string_lossy();
        let default_name = |number| match number {
            1 => format!("{stem}.checkpoint.json").into(),
            _ => format!("{stem}.checkpoint-{number}.json").into(),
        };
        let written = match &self.checkpoint {
            Some(path) => write_file(path, checkpoint.to_json_line()).map(|()| path.clone()),
            None => write_new_file(default_name, checkpoint.to_json_line()),
        };
        written.map_err(Failure::not_reached)
    }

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
