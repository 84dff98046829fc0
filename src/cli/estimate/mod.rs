//! `qipm estimate`.

mod args;
mod platform;
mod routine;

use std::cell::LazyCell;
use std::path::PathBuf;

use qipm::job::estimate::{self, Estimate, Member, Request, Source};
use qipm::job::solve::Trace;
use qipm::physical::LogicalCounts;
use qipm::report::{Format, Report, estimate_csv};
use qipm::{Document, files};

use super::output::{Failure, Global, Outcome, print};
use super::progress::SolveDisplay;
pub(super) use args::Args;

const HAS_ITS_SIZES: &str =
    "a problem is measured, so it cannot be used with --n, --kappa, --routine or an assumption";

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let reports: Vec<_> = args.report.iter().map(PathBuf::as_path).collect();
    let (named, hardware) =
        (args.trace.as_ref().or(args.counts.as_ref()), args.platform.hardware_sources());
    let inputs = args.problem.iter().chain(named).chain(&hardware).map(PathBuf::as_path);
    let inputs = inputs.chain(args.matrices.paths());
    files::check_outputs(&reports, &Vec::from_iter(inputs)).map_err(Failure::bad_input)?;
    let formats: Result<Vec<_>, _> = reports.iter().map(|path| Format::of(path)).collect();
    let formats = formats.map_err(Failure::bad_input)?;
    let (platform, hardware) = (args.platform.platform()?, args.platform.hardware()?);

    args.matrices.require_routine(args.sizes.routine)?;
    let trace = args.trace.as_ref().map(Trace::read).transpose()?;
    let source = match (&args.counts, &trace, args.sizes.routine) {
        (Some(path), ..) => Source::Counts(LogicalCounts::read(path).map_err(Failure::bad_input)?),
        (_, Some(trace), _) => Source::Trace(trace),
        (.., Some(kind)) => Source::Routine(routine::source(kind, &args, global)?),
        _ if args.problem.is_empty() => Source::Sizes(args.sizes_source()),
        _ if args.has_sizes() => return Err(Failure::bad_input(HAS_ITS_SIZES)),
        _ => Source::Members(args.problem.iter().cloned().map(Member::File).collect()),
    };
    let mut request = Request::new(source);
    request.name = named.map(|path| path.display().to_string());
    request.eps = args.eps.clone();
    request.algorithm = args.algorithm.algorithm();
    request.minimize = args.planner.minimize;
    request.platform = platform;
    (request.seed, request.seeds) = (global.seed, args.seeds);
    request.lists.preset = args.algorithm.preset.clone();
    request.lists.qram = args.algorithm.qram.clone();
    request.lists.hardware = hardware;
    request.lists.architecture = args.platform.architecture.clone();
    request.shows_counts = global.json;
    let estimate = estimate::run(request, &SolveDisplay::new(global, false))?;

    let delivered = deliver(&args, &formats, &estimate, global);
    let shortfalls = estimate.shortfalls().into_iter().map(|(name, reason)| {
        let cause = "the solve did not reach --eps, so it would cost more than this";
        Err(Failure::not_reached(format!("{}: {cause}: {reason}", name.unwrap_or_default())))
    });
    Failure::all([delivered, require_every_point(&estimate)].into_iter().chain(shortfalls))
}

fn require_every_point(estimate: &Estimate) -> Outcome {
    let cause = "some points of the sweep have no estimate; the warnings say why";
    match estimate.failures() {
        [] => Ok(()),
        all if all.iter().any(|failure| failure.refused) => Err(Failure::bad_input(cause)),
        _ => Err(Failure::not_reached(cause)),
    }
}

/// Writes the reports, and then prints the estimate.
fn deliver(
    args: &Args,
    formats: &[Format],
    estimate: &Document<Estimate>,
    global: &Global,
) -> Outcome {
    let report = LazyCell::new(|| {
        let mut report = Report::of_estimate(estimate);
        report.command = global.command_line();
        report
    });
    // An estimate may have taken a whole solve, so one failed output does not lose the others.
    let write = |(path, &format): (&PathBuf, _)| {
        files::write_file(path, report.render(format)).map_err(Failure::not_reached)
    };
    let mut outcomes: Vec<_> = args.report.iter().zip(formats).map(write).collect();
    outcomes.push(print(if global.json {
        global.json(estimate.clone())
    } else if args.csv {
        estimate_csv(estimate)
    } else {
        report.render(Format::Text)
    }));
    Failure::all(outcomes)
}
