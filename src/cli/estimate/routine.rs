//! The flags of `qipm estimate --routine` that describe its matrices.

use std::path::Path;

use qipm::job::estimate::RoutineSource;
use qipm::job::export::{Construction, Kind};

use super::Args;
use crate::cli::function::FunctionArgs;
use crate::cli::numbers::positive_whole;
use crate::cli::operands::{Compiler, Named, NamedFiles, construction_help, named_construction};
use crate::cli::output::{Failure, Global, Outcome};

#[derive(clap::Args, Default, PartialEq)]
#[command(
    next_help_heading = "Matrices of a routine (of order --n and norm 1, unless a file gives them)"
)]
pub(super) struct MatrixArgs {
    /// The expression of `--routine formula`, as `export formula` reads it
    #[arg(long, allow_hyphen_values = true)]
    formula: Option<String>,
    #[command(flatten)]
    files: NamedFiles,
    /// How the matrices are encoded: frobenius, mu, sparse, pre-rotated, svd or pauli
    #[arg(long, long_help = construction_help(), value_parser = named_construction)]
    construction: Vec<Named<Construction>>,
    /// The most entries of a row or a column that are not zero [default: all]
    #[arg(long, value_name = "S", value_parser = positive_whole::<usize>)]
    sparsity: Option<usize>,
    /// The data are complex
    #[arg(long)]
    complex: bool,
    #[command(flatten)]
    function: FunctionArgs,
}

impl MatrixArgs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.paths().into_iter().chain(self.function.path())
    }

    pub fn require_routine(&self, routine: Option<Kind>) -> Outcome {
        let cause =
            "--formula, --matrix, --construction and the other flags of matrices need --routine";
        (routine.is_some() || *self == Self::default())
            .then_some(())
            .ok_or(Failure::bad_input(cause))
    }
}

pub(super) fn source(kind: Kind, args: &Args, global: &Global) -> Outcome<RoutineSource> {
    let Args { sizes, assumptions, matrices, .. } = args;
    let compiler = Compiler { construction: matrices.construction.clone(), minimize: None };
    let n = single("--n", &sizes.n)?;
    let mut source = RoutineSource::new(kind, n.unwrap_or(0));
    source.cone = args.cone();
    source.m = single("--m", &sizes.m)?;
    source.kappa = single("--kappa", &sizes.kappa)?;
    source.alpha_ratio = assumptions.alpha_ratio;
    source.norm_exponent = assumptions.norm_exponent;
    source.word_bits = sizes.word_bits;
    source.construction = compiler.construction(None);
    source.exponent = sizes.exponent;
    source.terms = sizes.terms;
    source.gates = sizes.gates;
    (source.complex, source.sparsity) = (matrices.complex, matrices.sparsity);
    source.function = matrices.function.read(global)?;
    source.time = matrices.function.lone_time();

    let positional = args.problem.iter().map(|text| text.to_string_lossy().into_owned());
    source.matrix = match (kind, &Vec::from_iter(positional.chain(matrices.formula.clone()))[..]) {
        (Kind::Formula, [formula]) => {
            Some(matrices.files.formula(formula, &compiler, n.map(|_| source.leaf()), global)?)
        }
        (Kind::Formula, _) => return Err(Failure::bad_input("give one formula, in quotes")),
        (_, []) => matrices.files.only(&compiler, global)?,
        _ => {
            return Err(Failure::bad_input(format!(
                "`--routine {kind}` cannot be used with a problem or a formula"
            )));
        }
    };
    if kind != Kind::Formula && source.matrix.is_some() && n.is_some() {
        return Err(Failure::bad_input("--n cannot be used with a file that gives the matrix"));
    }
    Ok(source)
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
