//! `qipm estimate`.

mod args;
mod solves;

use std::cell::{LazyCell, OnceCell};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::output::{Failure, Global, Outcome, command_line, print};
use crate::circuit::GateSet;
use crate::cost::{Cost, LogicalCounts};
use crate::estimate::machine::{Machine, Platform};
use crate::estimate::planner::Plan;
use crate::estimate::routine::{RoutineEstimate, Shape};
use crate::estimate::sweep::{Grid, Sweep};
use crate::estimate::{Case, Estimator, SolveEstimate};
use crate::export::{Construction, Kind};
use crate::files;
use crate::ipm::options::{Options, Preset, Readout, Tomography};
use crate::report::{Format, Report, Table, estimate as report, plan_section};
pub(super) use args::Args;

const DEFAULT_EPS: f64 = 1e-6;
const DEFAULT_WORD_BITS: u8 = 32;
const DEFAULT_EXPONENT: f64 = 0.5;
const DEFAULT_TERMS: u8 = 2;

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let reports: Vec<_> = args.report.iter().map(PathBuf::as_path).collect();
    let inputs = [&args.problem, &args.trace, &args.counts].into_iter().flatten();
    let inputs: Vec<_> = inputs.chain([&args.platform.hardware]).map(PathBuf::as_path).collect();
    files::check_outputs(&reports, &inputs).map_err(Failure::bad_input)?;
    let formats: Result<Vec<_>, _> = reports.iter().map(|path| Format::of(path)).collect();
    let formats = formats.map_err(Failure::bad_input)?;
    let command = Command {
        args: &args,
        global,
        formats,
        platform: args.platform.resolve()?,
        plan: OnceCell::new(),
    };

    let is_trace = |path: &&PathBuf| path.extension().is_some_and(|extension| extension == "jsonl");
    if let Some(path) = args.trace.as_ref().or(args.problem.as_ref().filter(is_trace)) {
        command.of_trace(path)
    } else if let Some(path) = &args.problem {
        command.of_problem(path)
    } else if let Some(path) = &args.counts {
        command.of_counts(path)
    } else if let Some(kind) = args.sizes.routine {
        command.of_routine(kind)
    } else {
        command.of_sizes()
    }
}

struct Command<'a> {
    args: &'a Args,
    global: &'a Global,
    formats: Vec<Format>,
    platform: Platform,
    plan: OnceCell<Option<Plan>>,
}

/// An estimate in each of its forms. Only those that are asked for are made.
struct Answer<'a, T> {
    /// What the estimate was made from.
    basis: &'static str,
    algorithm: Option<&'a Options>,
    /// The other options, as resolved.
    inputs: serde_json::Value,
    body: &'a T,
    document: &'a dyn Fn() -> Report,
    table: &'a dyn Fn() -> Table,
}

impl Command<'_> {
    /// The options, chosen by `count` if the user asked for a plan.
    fn options(&self, count: impl FnMut(&Options) -> Option<Cost>) -> Options {
        let (options, plan) = self.args.planner.resolve(&self.args.algorithm, count);
        self.plan.get_or_init(|| plan);
        options
    }

    fn of_sizes(&self) -> Outcome {
        let Args { sizes, assumptions, planner, eps, .. } = self.args;
        if sizes.kappa.is_empty() {
            return Err(Failure::bad_input("an estimate from sizes needs --kappa as well as --n"));
        }
        let eps = if eps.is_empty() { vec![DEFAULT_EPS] } else { eps.clone() };
        let grid = Grid {
            cone: sizes.cone(),
            n: sizes.n.clone(),
            m: sizes.m.clone(),
            kappa: sizes.kappa.clone(),
            eps,
        };
        let points = grid.sizes().map_err(Failure::bad_input)?;
        if planner.minimize.is_some() && points.len() > 1 {
            return Err(Failure::bad_input("--minimize plans for one size, and not for a sweep"));
        }
        let estimator = |options: Options| {
            // The paper plans its one read-out for the worst case, so that is what its bound means.
            let usual =
                if options.readout == Readout::OneShot { Case::Worst } else { Case::Expected };
            Estimator::new(options, assumptions.case.unwrap_or(usual), assumptions.given())
        };
        let count =
            |options: &Options| Some(estimator(options.clone()).estimate(&points[0]).ok()?.cost);
        let estimator = estimator(self.options(count));
        let (options, platform) = (&estimator.options, &self.platform);
        if let [sizes] = points[..] {
            let appraisal =
                SolveEstimate::of_sizes(sizes, &estimator, platform).map_err(Failure::bad_input)?;
            return self.deliver_solve(
                "sizes",
                None,
                &sizes.resolve(options),
                json!(sizes),
                &appraisal,
            );
        }
        let sweep = Sweep::new(&grid, &estimator, platform).map_err(Failure::bad_input)?;
        self.deliver(&Answer {
            basis: "sizes",
            algorithm: Some(options),
            inputs: json!(grid),
            body: &sweep,
            document: &|| report::sweep(&grid, &sweep, options, platform),
            table: &|| report::sweep_rows(&sweep),
        })
    }

    fn of_routine(&self, kind: Kind) -> Outcome {
        #[derive(Serialize)]
        struct Body<'a> {
            #[serde(flatten)]
            estimate: &'a RoutineEstimate,
            #[serde(flatten)]
            machine: Option<&'a Machine>,
        }
        let (shape, options) = self.routine(kind)?;
        let estimate = shape.estimate(&options).map_err(Failure::bad_input)?;
        // A lone query of an oracle has no gates, and so no machine.
        let machine =
            (!estimate.cost.t_total.is_zero()).then(|| self.platform.machine(&estimate.cost));
        let machine = machine.transpose().map_err(Failure::bad_input)?;
        self.deliver(&Answer {
            basis: "routine",
            algorithm: Some(&options),
            inputs: json!(shape),
            body: &Body { estimate: &estimate, machine: machine.as_ref() },
            document: &|| report::routine(&shape, &estimate, machine.as_ref(), &options),
            table: &|| report::routine_row(&shape, &estimate, machine.as_ref()),
        })
    }

    fn routine(&self, kind: Kind) -> Outcome<(Shape, Options)> {
        let Args { sizes, assumptions, algorithm, eps, .. } = self.args;
        let kappa = match (single("--kappa", &sizes.kappa)?, kind.inverts()) {
            (None, true) => {
                return Err(Failure::bad_input(format!("`--routine {kind}` needs --kappa")));
            }
            (kappa, _) => kappa.unwrap_or(1.0),
        };
        let (mut options, mut usual_eps) = (algorithm.resolve_for_routine(), Kind::DEFAULT_EPS);
        if kind == Kind::Tomography {
            options.tomography = algorithm.tomography.unwrap_or(Tomography::Coherent);
            usual_eps = Kind::DEFAULT_TOMOGRAPHY_EPS;
        }
        let construction = sizes.construction.unwrap_or(Construction::Frobenius);
        if matches!(construction, Construction::Mu | Construction::Sparse) {
            return Err(Failure::bad_input(
                "that construction depends on the entries; `qipm export block` counts it",
            ));
        }
        for (is_given, flag, owner) in [
            (sizes.construction.is_some(), "--construction", Kind::Block),
            (sizes.exponent.is_some(), "--exponent", Kind::Power),
            (sizes.terms.is_some(), "--terms", Kind::Combination),
        ] {
            if is_given && kind != owner {
                return Err(Failure::bad_input(format!("{flag} belongs to `--routine {owner}`")));
            }
        }
        let shape = Shape {
            kind,
            cone: sizes.cone(),
            n: single("--n", &sizes.n)?.expect("clap requires a source"),
            m: single("--m", &sizes.m)?,
            kappa,
            eps: single("--eps", eps)?.unwrap_or(usual_eps),
            alpha_ratio: assumptions.alpha_ratio,
            norm_exponent: assumptions.norm_exponent.unwrap_or(0.0),
            word_bits: sizes.word_bits.unwrap_or(DEFAULT_WORD_BITS).into(),
            construction,
            exponent: sizes.exponent.unwrap_or(DEFAULT_EXPONENT),
            terms: sizes.terms.unwrap_or(DEFAULT_TERMS).into(),
            gates: sizes.gates.unwrap_or(GateSet::Native),
        };
        Ok((shape, options))
    }

    fn refuse_options(&self, cause: &str) -> Outcome {
        let Args { algorithm, planner, eps, .. } = self.args;
        if algorithm.resolve() == Options::of(Preset::Best)
            && planner.minimize.is_none()
            && eps.is_empty()
        {
            return Ok(());
        }
        Err(Failure::bad_input(format!("{cause}, so the algorithm's flags cannot be used")))
    }

    fn of_counts(&self, path: &Path) -> Outcome {
        self.refuse_options("--counts already says what runs")?;
        let counts = LogicalCounts::read(path).map_err(Failure::bad_input)?;
        let machine = self.platform.for_counts(counts).map_err(|cause| in_file(path, cause))?;
        self.deliver(&Answer {
            basis: "counts",
            algorithm: None,
            inputs: json!({ "counts": path.display().to_string() }),
            body: &machine,
            document: &|| report::counts(&machine),
            table: &|| report::machine_row(&machine),
        })
    }

    fn deliver_solve(
        &self,
        basis: &'static str,
        file: Option<&Path>,
        options: &Options,
        inputs: serde_json::Value,
        appraisal: &SolveEstimate,
    ) -> Outcome {
        let name = file.and_then(Path::file_name).map(|name| name.to_string_lossy());
        self.deliver(&Answer {
            basis,
            algorithm: Some(options),
            inputs,
            body: appraisal,
            document: &|| report::solve(name.as_deref(), appraisal, options, &self.platform),
            table: &|| report::solve_row(appraisal),
        })
    }

    /// Writes the reports, and then prints the estimate.
    fn deliver<T: Serialize>(&self, answer: &Answer<T>) -> Outcome {
        #[derive(Serialize)]
        struct Resolved<'a> {
            #[serde(flatten)]
            inputs: &'a serde_json::Value,
            #[serde(flatten)]
            algorithm: Option<&'a Options>,
            #[serde(flatten)]
            platform: &'a Platform,
        }
        #[derive(Serialize)]
        struct Json<'a, T> {
            options: Resolved<'a>,
            basis: &'static str,
            plan: Option<&'a Plan>,
            #[serde(flatten)]
            body: &'a T,
        }
        let plan = self.plan.get().and_then(Option::as_ref);
        let document = LazyCell::new(|| {
            let mut document = Report { command: command_line(), ..(answer.document)() };
            document.sections.extend(plan.map(plan_section));
            document
        });
        // An estimate may have taken a whole solve, so one failed output does not lose the others.
        let write = |(path, &format): (&PathBuf, _)| {
            files::write_file(path, document.render(format)).map_err(Failure::not_reached)
        };
        let mut outcomes: Vec<_> = self.args.report.iter().zip(&self.formats).map(write).collect();

        outcomes.push(if self.global.json {
            let options = Resolved {
                inputs: &answer.inputs,
                algorithm: answer.algorithm,
                platform: &self.platform,
            };
            print(self.global.document(&Json {
                options,
                basis: answer.basis,
                plan,
                body: answer.body,
            }))
        } else if self.args.csv {
            print((answer.table)().csv())
        } else {
            print(document.render(Format::Text))
        });
        Failure::all(outcomes)
    }
}

/// The value of a flag that may be a list only in a sweep.
fn single<T: Copy>(flag: &str, values: &[T]) -> Outcome<Option<T>> {
    match values {
        [] | [_] => Ok(values.first().copied()),
        _ => Err(Failure::bad_input(format!(
            "{flag} takes a list only in an estimate of a solve from sizes"
        ))),
    }
}

fn in_file(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::bad_input(files::FileError::new(path, cause))
}
