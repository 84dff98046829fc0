//! The kinds of `qipm export`, and the files that each reads.

use std::path::{Path, PathBuf};

use qipm::job::export::{Source, SymKronConstruction};
use qipm::{BlockEncoding, Error, Problem, encoding, problem};

use super::Common;
use crate::cli::choice::choice;
use crate::cli::function::FunctionArgs;
use crate::cli::numbers;
use crate::cli::operands::{Compiler, NamedFiles, Operand};
use crate::cli::output::{Failure, Global, Outcome};

/// Matrices and vectors are CSV or plain text, Matrix Market, or .npy.
#[derive(clap::Subcommand)]
pub(super) enum SourceArgs {
    /// Prepare a vector as a state
    State(OfVector),
    /// Block-encode a matrix
    Block {
        /// The q of `--construction mu`, from 0 to 2 [default: the one with the least α]
        #[arg(long, value_parser = numbers::finite)]
        q: Option<f64>,
        #[command(flatten)]
        of: OfOperand,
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
    /// Block-encode the inverse of a matrix, or the pseudo-inverse of one that is not square
    Inverse(OfOperand),
    /// Block-encode a power of a positive definite matrix, by QSVT
    Power {
        /// A real number from -8 to 8
        #[arg(long, allow_negative_numbers = true, value_parser = numbers::finite)]
        exponent: f64,
        #[command(flatten)]
        of: OfOperand,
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
        compiler: Compiler,
        #[command(flatten)]
        common: Common,
    },
    /// Block-encode an expression in matrices, such as 'A*B + 2*symkron(C, D)'
    Formula {
        /// Has + - * / ^, ' (adjoint), .T, [A, B; C, 0], I, and the functions adjoint, transpose,
        /// conj, kron, symkron, eye, inv, pinv, sqrt, power, amplify, chebyshev, sign, step, exp, cos, sin,
        /// gaussian and evolution
        #[arg(allow_hyphen_values = true)]
        formula: String,
        #[command(flatten)]
        files: NamedFiles,
        #[command(flatten)]
        compiler: Compiler,
        #[command(flatten)]
        common: Common,
    },
    /// Block-encode a polynomial or a function of a matrix
    #[command(group = clap::ArgGroup::new("polynomial").required(true).args(["chebyshev", "function"]))]
    Qsvt {
        #[command(flatten)]
        of: OfOperand,
        #[command(flatten)]
        function: FunctionArgs,
    },
    /// Block-encode exp(−iHT) for a Hermitian matrix H
    Evolution {
        /// The time T
        #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = numbers::finite)]
        time: f64,
        #[command(flatten)]
        of: OfOperand,
    },
    /// Apply an orthogonal or unitary matrix exactly
    Orthogonal(OfMatrix),
    /// Reflect exactly about the span of a matrix's rows
    Reflection(OfMatrix),
    /// Block-encode a problem's Newton matrix
    Newton(OfProblem),
    /// Solve a problem's Newton system
    Step(OfProblem),
    /// Solve a linear system, by least squares if it is not square
    LinearSolve {
        /// The right side
        #[arg(long, alias = "rhs", value_name = "F")]
        vector: PathBuf,
        #[command(flatten)]
        of: OfOperand,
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
pub(super) struct OfOperand {
    #[command(flatten)]
    operand: Operand,
    #[command(flatten)]
    compiler: Compiler,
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
            Self::Qsvt { of, .. } | Self::Evolution { of, .. } => &of.common,
            Self::Inverse(of) | Self::LinearSolve { of, .. } => &of.common,
            Self::Orthogonal(of) | Self::Reflection(of) => &of.common,
            Self::Newton(of) | Self::Step(of) => &of.common,
            Self::SymKron { common, .. } | Self::Combination { common, .. } => common,
            Self::Formula { common, .. } => common,
        }
    }

    pub fn inputs(&self) -> Vec<&Path> {
        match self {
            Self::State(of) | Self::Qram(of) | Self::Tomography(of) => vec![&of.vector],
            Self::Block { of, .. } | Self::Power { of, .. } => vec![of.operand.path()],
            Self::Inverse(of) | Self::Evolution { of, .. } => vec![of.operand.path()],
            Self::Qsvt { of, function } => {
                [of.operand.path()].into_iter().chain(function.path()).collect()
            }
            Self::Orthogonal(of) | Self::Reflection(of) => vec![&of.matrix],
            Self::Combination { matrices, weights, .. } => {
                matrices.iter().chain([weights]).map(PathBuf::as_path).collect()
            }
            Self::Formula { files, .. } => files.paths(),
            Self::LinearSolve { of, vector } => vec![of.operand.path(), vector],
            Self::Newton(of) | Self::Step(of) => vec![&of.problem],
            Self::SymKron { left, right, .. } => vec![left, right],
        }
    }

    /// Reads the files, which errors call by `name`. A problem is kept in `problem`, which the
    /// source then borrows.
    pub fn read<'a>(
        &self,
        name: &str,
        problem: &'a mut Option<Problem>,
        global: &Global,
    ) -> Outcome<Source<'a>> {
        let real_vector = |path: &Path| global.read(problem::read_vector(path));
        let vector = |path: &Path| global.read(encoding::read_vector(path));
        let matrix = |path: &Path| global.read(encoding::read_matrix(path));
        let operand = |of: &OfOperand, q| of.operand.read(&of.compiler, q, global);
        let source: Result<_, Error> = match self {
            Self::State(of) => Source::state(vector(&of.vector)?),
            Self::Block { q, of } => Ok(Source::block(operand(of, *q)?)),
            Self::SymKron { left, right, construction, .. } => {
                let factor = |path, name| Compiler::default().matrix(path, name, global);
                Source::sym_kron(&factor(left, "G")?, &factor(right, "K")?, *construction)
            }
            Self::Inverse(of) => Source::inverse(&operand(of, None)?),
            Self::Power { exponent, of } => Source::power(&operand(of, None)?, *exponent),
            Self::Combination { matrices, weights, compiler, .. } => {
                let term =
                    |(path, at): (&PathBuf, u32)| compiler.matrix(path, &format!("A{at}"), global);
                let terms: Vec<BlockEncoding> =
                    matrices.iter().zip(1..).map(term).collect::<Outcome<_>>()?;
                Source::combination(&terms, &vector(weights)?)
            }
            Self::Formula { formula, files, compiler, .. } => {
                Ok(Source::formula(files.formula(formula, compiler, None, global)?))
            }
            Self::Qsvt { of, function } => {
                let function = function.read(global)?.expect("clap requires a function");
                Source::qsvt(&operand(of, None)?, function)
            }
            Self::Evolution { time, of } => Source::evolution(&operand(of, None)?, *time),
            Self::Orthogonal(of) => Source::orthogonal(matrix(&of.matrix)?),
            Self::Reflection(of) => Source::reflection(matrix(&of.matrix)?),
            Self::Newton(of) => Ok(Source::Newton {
                problem: problem.insert(Problem::open(&of.problem)?),
                iteration: of.iteration,
            }),
            Self::Step(of) => Ok(Source::Step {
                problem: problem.insert(Problem::open(&of.problem)?),
                iteration: of.iteration,
            }),
            Self::LinearSolve { of, vector: rhs } => {
                Source::linear_solve(operand(of, None)?, vector(rhs)?)
            }
            Self::Qram(of) => Ok(Source::Qram(real_vector(&of.vector)?)),
            Self::Tomography(of) => Ok(Source::Tomography(real_vector(&of.vector)?)),
        };
        source.map_err(|error| Failure::about(name, error))
    }
}
