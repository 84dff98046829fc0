//! The kinds of `qipm export`, and the files that each reads.

use std::path::{Path, PathBuf};

use qipm::job::export::{Construction, Source, SymKronConstruction};
use qipm::problem::{read_matrix, read_vector};
use qipm::{Error, Problem};

use super::Common;
use crate::cli::choice::choice;
use crate::cli::numbers;
use crate::cli::output::{Global, Outcome};

/// Matrices and vectors are CSV or plain text, Matrix Market, or .npy.
#[derive(clap::Subcommand)]
pub(super) enum SourceArgs {
    /// Prepare a vector as a state
    State(OfVector),
    /// Block-encode a matrix
    Block {
        /// The construction, which sets the normalisation α
        #[arg(long, aliases = ["normalisation", "normalization"], default_value = "frobenius", value_parser = choice::<Construction>())]
        construction: Construction,
        /// The q of `--construction mu`, from 0 to 2 [default: the one with the least α]
        #[arg(long, value_parser = numbers::finite)]
        q: Option<f64>,
        #[command(flatten)]
        of: OfMatrix,
    },
    /// Block-encode the symmetric Kronecker product of two matrices
    SymKron {
        /// The left factor, a square matrix
        #[arg(long, value_name = "F")]
        left: PathBuf,
        /// The right factor, of the same order
        #[arg(long, value_name = "F")]
        right: PathBuf,
        /// The construction
        #[arg(long, default_value = "direct", value_parser = choice::<SymKronConstruction>())]
        construction: SymKronConstruction,
        #[command(flatten)]
        common: Common,
    },
    /// Block-encode the inverse of a matrix, by QSVT
    Inverse(OfMatrix),
    /// Block-encode a power of a positive definite matrix, by QSVT
    Power {
        /// A real number from -8 to 8
        #[arg(long, allow_negative_numbers = true, value_parser = numbers::finite)]
        exponent: f64,
        #[command(flatten)]
        of: OfMatrix,
    },
    /// Block-encode a linear combination of matrices
    Combination {
        /// The matrices, all of one size
        #[arg(long = "matrix", value_name = "F", required = true, num_args = 1..)]
        matrices: Vec<PathBuf>,
        /// A vector with a weight for each matrix
        #[arg(long, value_name = "F")]
        weights: PathBuf,
        #[command(flatten)]
        common: Common,
    },
    /// Apply an orthogonal matrix exactly
    Orthogonal(OfMatrix),
    /// Reflect exactly about the span of a matrix's rows
    Reflection(OfMatrix),
    /// Block-encode a problem's Newton matrix
    Newton(OfProblem),
    /// Solve a problem's Newton system
    Step(OfProblem),
    /// Solve a linear system
    LinearSolve {
        /// The right side
        #[arg(long, alias = "rhs", value_name = "F")]
        vector: PathBuf,
        #[command(flatten)]
        of: OfMatrix,
    },
    /// Query a table, given as a vector of whole numbers
    Qram(OfVector),
    /// Read a vector out: coherently, or with `--tomography sampling` by the sign test
    Tomography(OfVector),
}

#[derive(clap::Args)]
pub(super) struct OfVector {
    /// CSV or plain text, Matrix Market, or .npy
    #[arg(long, alias = "table", value_name = "F")]
    vector: PathBuf,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(super) struct OfMatrix {
    /// CSV or plain text, Matrix Market, or .npy
    #[arg(long, value_name = "F")]
    matrix: PathBuf,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub(super) struct OfProblem {
    /// SDPA (sparse or dense), CBF or MPS, plain or gzipped
    problem: PathBuf,
    /// How many steps, solved exactly, come before this system
    #[arg(long, value_name = "K", default_value = "0", value_parser = numbers::whole::<usize>)]
    iteration: usize,
    #[command(flatten)]
    common: Common,
}

impl SourceArgs {
    pub fn common(&self) -> &Common {
        match self {
            Self::State(of) | Self::Qram(of) | Self::Tomography(of) => &of.common,
            Self::Block { of, .. } | Self::Power { of, .. } => &of.common,
            Self::Inverse(of) | Self::LinearSolve { of, .. } => &of.common,
            Self::Orthogonal(of) | Self::Reflection(of) => &of.common,
            Self::Newton(of) | Self::Step(of) => &of.common,
            Self::SymKron { common, .. } | Self::Combination { common, .. } => common,
        }
    }

    pub fn inputs(&self) -> Vec<&Path> {
        match self {
            Self::State(of) | Self::Qram(of) | Self::Tomography(of) => vec![&of.vector],
            Self::Block { of, .. } | Self::Power { of, .. } | Self::Inverse(of) => vec![&of.matrix],
            Self::Orthogonal(of) | Self::Reflection(of) => vec![&of.matrix],
            Self::Combination { matrices, weights, .. } => {
                matrices.iter().chain([weights]).map(PathBuf::as_path).collect()
            }
            Self::LinearSolve { of, vector } => vec![&of.matrix, vector],
            Self::Newton(of) | Self::Step(of) => vec![&of.problem],
            Self::SymKron { left, right, .. } => vec![left, right],
        }
    }

    /// Reads the files. A problem is kept in `problem`, which the source then borrows.
    pub fn read<'a>(
        &self,
        problem: &'a mut Option<Problem>,
        global: &Global,
    ) -> Outcome<Source<'a>> {
        let vector = |path: &Path| report(read_vector(path), global);
        let matrix = |path: &Path| report(read_matrix(path), global);
        Ok(match self {
            Self::State(of) => Source::State(vector(&of.vector)?),
            &Self::Block { construction, q, ref of } => {
                Source::Block { matrix: matrix(&of.matrix)?, construction, q }
            }
            &Self::SymKron { ref left, ref right, construction, .. } => {
                Source::SymKron { left: matrix(left)?, right: matrix(right)?, construction }
            }
            Self::Inverse(of) => Source::Inverse(matrix(&of.matrix)?),
            &Self::Power { exponent, ref of } => {
                Source::Power { matrix: matrix(&of.matrix)?, exponent }
            }
            Self::Combination { matrices, weights, .. } => Source::Combination {
                matrices: matrices.iter().map(|path| matrix(path)).collect::<Outcome<_>>()?,
                weights: vector(weights)?,
            },
            Self::Orthogonal(of) => Source::Orthogonal(matrix(&of.matrix)?),
            Self::Reflection(of) => Source::Reflection(matrix(&of.matrix)?),
            Self::Newton(of) => Source::Newton {
                problem: problem.insert(Problem::open(&of.problem)?),
                iteration: of.iteration,
            },
            Self::Step(of) => Source::Step {
                problem: problem.insert(Problem::open(&of.problem)?),
                iteration: of.iteration,
            },
            Self::LinearSolve { of, vector: rhs } => {
                Source::LinearSolve { matrix: matrix(&of.matrix)?, vector: vector(rhs)? }
            }
            Self::Qram(of) => Source::Qram(vector(&of.vector)?),
            Self::Tomography(of) => Source::Tomography(vector(&of.vector)?),
        })
    }
}

/// What a reader has read, once its warnings are given.
fn report<T>(read: Result<(T, Vec<String>), Error>, global: &Global) -> Outcome<T> {
    let (content, warnings) = read?;
    warnings.iter().for_each(|warning| global.warn(warning));
    Ok(content)
}
