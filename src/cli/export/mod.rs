//! `qipm export`.

mod manifest_file;
mod source;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use qipm::job::export::{self, Export, GateSet, Kind, Manifest, Request, Version};
use qipm::job::{Monitor, Progress};
use qipm::{Cost, Count, files};

use super::algorithm::AlgorithmArgs;
use super::choice::choice;
use super::numbers;
use super::output::{Failure, Global, Outcome, note, print, print_summary};
use source::SourceArgs;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    source: SourceArgs,
}

/// The flags of every kind.
#[derive(clap::Args)]
struct Common {
    /// The OpenQASM file to write; its manifest goes beside it, as .json
    #[arg(short, long, value_name = "F.qasm")]
    output: PathBuf,
    /// The most error that the manifest may promise, both absolute and relative to the matrix
    /// [default: 1e-6; for tomography, 0.25]
    #[arg(long, value_parser = numbers::fraction)]
    eps: Option<f64>,
    /// The version of OpenQASM
    #[arg(long, default_value = "2", value_parser = choice::<Version>())]
    qasm: Version,
    /// The gates that the file may hold
    #[arg(long, default_value = "native", value_parser = choice::<GateSet>())]
    gates: GateSet,
    /// Cancel and merge gates, and drop zero or unreached rotations; the counts then depend on the data
    #[arg(long, alias = "optimize")]
    optimise: bool,
    /// Write every gate out, with no definitions; PennyLane needs this
    #[arg(long)]
    flat: bool,
    #[command(flatten)]
    algorithm: AlgorithmArgs,
}

/// Announces a flat file, which can be far larger than its circuit suggests.
struct Announcer<'a>(&'a Global);

impl Monitor for Announcer<'_> {
    fn progress(&self, progress: Progress) {
        if let Progress::Flattening { statements, bytes, .. } = progress {
            note(format_args!(
                "the flat file has {statements} statements, in at most {bytes} bytes"
            ));
        }
    }

    fn warning(&self, warning: &str) {
        self.0.warn(warning);
    }
}

pub(super) fn run(Args { source }: Args, global: &Global) -> Outcome {
    let common = source.common();
    let manifest_path = manifest_file::beside(&common.output, global);
    let paths: Vec<_> =
        [&common.output].into_iter().chain(&manifest_path).map(PathBuf::as_path).collect();
    files::check_outputs(&paths, &source.inputs()).map_err(Failure::bad_input)?;
    let require_replaceable = || {
        manifest_path.iter().try_for_each(Manifest::require_replaceable).map_err(Failure::bad_input)
    };
    require_replaceable()?;

    let mut problem = None;
    let name = names(&source.inputs());
    let mut request = Request::new(source.read(&name, &mut problem, global)?);
    request.algorithm = common.algorithm.algorithm();
    request.name = Some(name).filter(|name| !name.is_empty());
    request.eps = common.eps;
    request.qasm = common.qasm;
    request.gates = common.gates;
    request.optimise = common.optimise;
    request.flat = common.flat;
    let Export { qasm, manifest, .. } = export::run(request, &Announcer(global))?;
    let (summary, manifest) = (summary(&manifest), global.json(manifest));
    // An export can take minutes, in which the name may have been taken.
    require_replaceable()?;
    let contents: Vec<_> =
        paths.iter().copied().zip([&qasm, &manifest].map(String::as_bytes)).collect();
    files::write_files(&contents).map_err(Failure::not_reached)?;
    if global.json {
        return print(manifest);
    }
    print_summary(&common.output, format_args!("wrote {}\n{summary}", names(&paths)))
}

fn names(paths: &[&Path]) -> String {
    paths.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>().join(" and ")
}

fn summary(manifest: &Manifest) -> String {
    let mut text = String::new();
    let mut line =
        |label: &str, value: String| writeln!(text, "{label:<14}{value}").expect("a string");
    let Manifest { kind, qubits, alpha, error, degree, cost, unoptimised_cost, .. } = manifest;
    let gates = |cost: &Cost| cost.gate_counts.values().sum::<Count>();
    let tally: Vec<_> =
        cost.gate_counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
    line("kind", kind.to_string());
    line("qubits", qubits.to_string());
    alpha.iter().for_each(|alpha| line("alpha", format!("{alpha:.6e}")));
    line("error", format!("at most {error:.1e}"));
    degree.iter().for_each(|degree| line("degree", degree.to_string()));
    if manifest.kind == Kind::Formula || manifest.options.minimize.is_some() {
        manifest.details.choices.iter().flatten().for_each(|part| line("built", part.to_string()));
    }
    line("gates", format!("{} ({})", gates(cost), tally.join(", ")));
    let modelled = cost.t_per_rotation.filter(|_| !cost.rotations.is_zero());
    let modelled =
        modelled.map_or(String::new(), |each| format!(" (modelled at {each} a rotation)"));
    line("as T gates", format!("{}{modelled}", cost.t_total));
    line("QRAM queries", cost.qram_queries.to_string());
    if let Some(before) = unoptimised_cost {
        line("unoptimised", format!("{} gates, or {} as T gates", gates(before), before.t_total));
    }
    if manifest.details.formula.is_some() {
        manifest.details.assumes.iter().for_each(|assumed| line("assumes", assumed.clone()));
    }
    text
}
