//! The flags of `qipm estimate`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use qipm::Choice;
use qipm::job::estimate::{Case, Cones, ProblemClass, Quantity, SizesSource};
use qipm::job::export::{GateSet, Kind};

use super::platform::PlatformArgs;
use super::routine::MatrixArgs;
use crate::cli::algorithm::{AlgorithmArgs, PlannerArgs};
use crate::cli::choice::{choice, possible_value};
use crate::cli::numbers::{condition_number, finite, fraction, positive_whole};

const FORMS: &str = "\
qipm estimate --n <N> --kappa <K> [OPTIONS]     from sizes; lists (--n 10,100) sweep
       qipm estimate --cones <LIST> --kappa <K>        from the sizes of several blocks
       qipm estimate <PROBLEM>... [OPTIONS]            from a solve of each problem
       qipm estimate --trace <F.jsonl> [OPTIONS]       from a solve that was run before
       qipm estimate --routine <KIND> --n <N>          one circuit
       qipm estimate --routine formula <FORMULA>       the circuit of an expression
       qipm estimate --counts <F.json> [OPTIONS]       a machine for given logical counts

--preset, --qram, --hardware and --architecture take lists (--preset best,paper), which sweep.";

#[derive(clap::Args)]
#[command(override_usage = FORMS, allow_negative_numbers = true)]
#[command(mut_arg("qram", as_list))]
#[command(mut_arg("preset", |preset| as_list(preset).default_value_if("case", "bound", "paper")))]
#[command(group = clap::ArgGroup::new("source").required(true).multiple(true).args(["problem", "trace", "counts", "n", "cones", "formula", "matrices", "paulis"]))]
pub(in crate::cli) struct Args {
    /// SDPA, CBF or MPS, to be solved on the back end `model`; or a trace, named *.jsonl. Several
    /// make a sweep. With `--routine formula`, the formula
    #[arg(conflicts_with_all = ["trace", "counts", "cones", "formula"])]
    pub(super) problem: Vec<PathBuf>,
    /// Count the circuits of the solve that wrote this trace, with its options or under another
    /// --qram, --angles or --uncompute
    #[arg(long, value_name = "F.jsonl", conflicts_with_all = ["counts", "SizeArgs", "AssumptionArgs", "minimize", "eps"])]
    pub(super) trace: Option<PathBuf>,
    /// Logical counts, under the names of Microsoft's resource estimator
    #[arg(long, value_name = "F.json", conflicts_with_all = ["SizeArgs", "AssumptionArgs", "minimize", "eps", "protect"])]
    pub(super) counts: Option<PathBuf>,
    /// The bound on the DIMACS errors; for a routine, on its error for data of norm 1
    /// [default: 1e-6; for tomography, 0.25]
    #[arg(long, value_delimiter = ',', value_parser = fraction, allow_hyphen_values = true)]
    pub(super) eps: Vec<f64>,
    /// Solve a problem K times, with the seeds from --seed up: the median solve, and their spread
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = positive_whole::<usize>)]
    pub(super) seeds: usize,
    /// Print a table with one row for each estimate, and every digit
    #[arg(long, conflicts_with = "json")]
    pub(super) csv: bool,
    /// Also write a report: a page (.html), tables (.md, .tex, .txt), plots (.svg) or the call
    /// graph (.dot). May be repeated
    #[arg(long, value_name = "F.html")]
    pub(super) report: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) sizes: SizeArgs,
    #[command(flatten)]
    pub(super) matrices: MatrixArgs,
    #[command(flatten)]
    pub(super) assumptions: AssumptionArgs,
    #[command(flatten)]
    pub(super) platform: PlatformArgs,
    #[command(flatten)]
    pub(super) algorithm: AlgorithmArgs,
    #[command(flatten)]
    pub(super) planner: PlannerArgs,
}

fn as_list(flag: clap::Arg) -> clap::Arg {
    flag.action(clap::ArgAction::Append).value_delimiter(',')
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Sizes")]
pub(super) struct SizeArgs {
    /// The order of X; for a routine, of its matrix, or the length of its vector or table
    #[arg(long, value_delimiter = ',', value_parser = positive_whole::<usize>)]
    pub n: Vec<usize>,
    /// The blocks of X in place of --n, such as psd:9,psd:4x3,soc:200,lp:58; x3 repeats one
    #[arg(long, value_name = "LIST", conflicts_with_all = ["n", "lp"])]
    cones: Option<Cones>,
    /// Constraints [default: about half the entries of X, ⌈n²/4⌉ or with --lp ⌈n/2⌉], or the vectors of a reflection [default: 1]
    #[arg(long, value_delimiter = ',', value_parser = positive_whole::<usize>)]
    pub m: Vec<usize>,
    /// The largest σ_max/σ_min along the solve, of the preset's own Newton matrix; or that of a
    /// routine's matrix
    #[arg(long, value_delimiter = ',', value_parser = condition_number)]
    pub kappa: Vec<f64>,
    /// A linear program in n variables
    #[arg(long)]
    lp: bool,
    /// Count one circuit, of any kind that `export` writes
    #[arg(long, value_name = "KIND", conflicts_with_all = ["case", "iterations", "kappa_growth", "readouts", "effective_readouts", "cones", "probes", "protect"], value_parser = choice::<Kind>())]
    pub routine: Option<Kind>,
    /// The bits of a word, for `--routine qram` [default: 32]
    #[arg(long, requires = "routine", value_parser = positive_whole::<u8>)]
    pub word_bits: Option<u8>,
    /// For `--routine power`, from -8 to 8 [default: 0.5]
    #[arg(long, requires = "routine", allow_negative_numbers = true, value_parser = finite)]
    pub exponent: Option<f64>,
    /// The matrices of `--routine combination`, up to 255 [default: 2]
    #[arg(long, requires = "routine", value_parser = positive_whole::<u8>)]
    pub terms: Option<u8>,
    /// The gates that a routine is counted in [default: native]
    #[arg(long, requires = "routine", value_parser = choice::<GateSet>())]
    pub gates: Option<GateSet>,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Assumptions of an estimate from sizes (fitted unless given)")]
pub(super) struct AssumptionArgs {
    /// Which solve to describe. With `bound`, the default preset is `paper` [default: expected; if
    /// all presets read out in one shot, worst-case]
    #[arg(long, value_parser = case())]
    pub case: Option<Case>,
    /// Newton systems solved
    #[arg(long, value_parser = |text: &str| positive_whole::<u64>(text).map(|count| count as f64))]
    iterations: Option<f64>,
    /// α/‖M‖₂ of the block-encoding
    #[arg(long, value_parser = finite)]
    pub alpha_ratio: Option<f64>,
    /// g in κ ∝ 1/gap^g; with 0, every iteration has the largest κ
    #[arg(long, value_parser = finite)]
    kappa_growth: Option<f64>,
    /// s in ‖d‖ = κ^s·‖r‖/‖M‖₂, for the solution d of M·d = r
    #[arg(long, value_parser = finite)]
    pub norm_exponent: Option<f64>,
    /// Read-outs for one Newton system, each billed at its κ unless --effective-readouts is given
    #[arg(long, value_parser = finite)]
    readouts: Option<f64>,
    /// How many read-outs at a system's κ would cost as much as those that it takes
    #[arg(long, value_parser = finite)]
    effective_readouts: Option<f64>,
    /// Probes of the solution's norm for one Newton system
    #[arg(long, value_parser = finite)]
    probes: Option<f64>,
}

/// A measured solve is no case that can be asked for.
fn case() -> impl TypedValueParser<Value = Case> {
    let cases = [
        possible_value(Case::Expected),
        possible_value(Case::Worst).alias("worst"),
        possible_value(Case::Bound),
    ];
    PossibleValuesParser::new(cases).map(|name| Case::named(&name).unwrap_or(Case::Worst))
}

impl Args {
    pub(super) fn sizes_source(&self) -> SizesSource {
        let Self { sizes, assumptions, .. } = self;
        let given = [
            (Quantity::Iterations, assumptions.iterations),
            (Quantity::AlphaRatio, assumptions.alpha_ratio),
            (Quantity::KappaGrowth, assumptions.kappa_growth),
            (Quantity::NormExponent, assumptions.norm_exponent),
            (Quantity::Readouts, assumptions.readouts),
            (Quantity::Probes, assumptions.probes),
            (Quantity::EffectiveReadouts, assumptions.effective_readouts),
        ];
        let mut source = SizesSource::sweep(sizes.n.clone(), sizes.kappa.clone());
        source.cone = self.cone();
        source.cones = sizes.cones.clone();
        source.m = sizes.m.clone();
        source.case = assumptions.case;
        source.given.extend(given.into_iter().filter_map(|(name, value)| Some((name, value?))));
        source
    }

    /// Whether a size or an assumption is given, which a problem would have no use for.
    pub(super) fn has_sizes(&self) -> bool {
        self.sizes != SizeArgs::default() || self.assumptions != AssumptionArgs::default()
    }

    pub(super) fn cone(&self) -> ProblemClass {
        if self.sizes.lp { ProblemClass::Lp } else { ProblemClass::Sdp }
    }
}
