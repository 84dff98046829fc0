//! `qipm export`.

mod manifest_file;
mod source;

use std::fmt::{Display, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::algorithm::AlgorithmArgs;
use super::numbers;
use super::output::{Failure, Global, Outcome, note, print, print_summary};
use crate::circuit::GateSet;
use crate::cli::choice::choice;
use crate::export::{Export, Format, Manifest};
use crate::files;
use crate::ipm::options::Options;
use crate::limit::beside;
use crate::qasm::{Layout, Version};
use crate::routines::qram::Model;
use source::Source;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    source: Source,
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

#[derive(Serialize)]
struct Document<'a> {
    options: Resolved<'a>,
    #[serde(flatten)]
    manifest: &'a Manifest,
}

#[derive(Serialize)]
struct Resolved<'a> {
    #[serde(flatten)]
    algorithm: &'a Options,
    eps: f64,
    qasm: Version,
    flat: bool,
    #[serde(flatten)]
    format: Format,
    #[serde(skip_serializing_if = "Option::is_none")]
    iteration: Option<usize>,
}

pub(super) fn run(Args { source }: Args, global: &Global) -> Outcome {
    let common = source.common();
    let (mut options, eps) = source.settings();
    if options.qram.model == Model::Oracle {
        return Err(Failure::bad_input(
            "`--qram oracle` has no gates to write; choose another model, or count the circuit \
             with `qipm estimate --routine`",
        ));
    }
    let manifest_path = manifest_file::beside(&common.output, global);
    let paths: Vec<_> =
        [&common.output].into_iter().chain(&manifest_path).map(PathBuf::as_path).collect();
    files::check_outputs(&paths, &source.inputs()).map_err(Failure::bad_input)?;
    let require_replaceable =
        || manifest_path.as_deref().map_or(Ok(()), manifest_file::require_replaceable);
    require_replaceable()?;

    let format = Format { gates: common.gates, optimise: common.optimise };
    let layout = if common.flat { Layout::Flat } else { Layout::Definitions };
    let request = source.request(&mut options, eps, global)?;
    let export = Export::new(request, &options, format, layout)
        .map_err(|cause| in_inputs(&source, cause))?;
    if common.flat {
        let extent = export.program.extent(layout);
        note(format_args!(
            "the flat file has {} statements, in at most {} bytes",
            extent.statements, extent.bytes
        ));
    }
    if export.manifest.error > export.allowed_error {
        let relative = if export.manifest.error > eps { "" } else { " relative to the matrix" };
        global.warn(format_args!(
            "at this matrix's scale doubles cannot reach --eps {eps:e}{relative}; the manifest \
             promises {}",
            beside(export.manifest.error, eps)
        ));
    }

    let text = export
        .program
        .text(common.qasm, layout, &export.header())
        .map_err(|cause| in_inputs(&source, cause))?;
    let (qasm, flat, iteration) = (common.qasm, common.flat, source.iteration());
    let options = Resolved { algorithm: &options, eps, qasm, flat, format, iteration };
    let manifest = global.document(&Document { options, manifest: &export.manifest });
    // An export can take minutes, in which the name may have been taken.
    require_replaceable()?;
    let contents: Vec<_> =
        paths.iter().copied().zip([&text, &manifest].map(String::as_bytes)).collect();
    files::write_files(&contents).map_err(Failure::not_reached)?;
    if global.json {
        return print(manifest);
    }
    let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
    let summary = summary(&export.manifest);
    print_summary(&common.output, format_args!("wrote {}\n{summary}", names.join(" and ")))
}

fn in_inputs(source: &Source, cause: impl Display) -> Failure {
    let names: Vec<_> = source.inputs().into_iter().map(Path::to_string_lossy).collect();
    Failure::bad_input(format!("{}: {cause}", names.join(" and ")))
}

fn summary(manifest: &Manifest) -> String {
    let mut text = String::new();
    let mut line =
        |label: &str, value: String| writeln!(text, "{label:<14}{value}").expect("a string");
    let Manifest { kind, qubits, alpha, error, degree, cost, unoptimised_cost, .. } = manifest;
    let gates = |cost: &crate::cost::Cost| cost.gate_counts.values().sum::<crate::cost::Count>();
    let tally: Vec<_> =
        cost.gate_counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
    line("kind", kind.to_string());
    line("qubits", qubits.to_string());
    alpha.iter().for_each(|alpha| line("alpha", format!("{alpha:.6e}")));
    line("error", format!("at most {error:.1e}"));
    degree.iter().for_each(|degree| line("degree", degree.to_string()));
    line("gates", format!("{} ({})", gates(cost), tally.join(", ")));
    let modelled = cost.t_per_rotation.filter(|_| !cost.rotations.is_zero());
    let modelled =
        modelled.map_or(String::new(), |each| format!(" (modelled at {each} a rotation)"));
    line("as T gates", format!("{}{modelled}", cost.t_total));
    line("QRAM queries", cost.qram_queries.to_string());
    if let Some(before) = unoptimised_cost {
        line("unoptimised", format!("{} gates, or {} as T gates", gates(before), before.t_total));
    }
    text
}
