//! The kinds of `qipm export`, and the files that each reads.

use std::path::{Path, PathBuf};

use super::Common;
use crate::cli::choice::choice;
use crate::cli::numbers;
use crate::cli::output::{Failure, Global, Outcome};
use crate::export::{Construction, Kind, Request};
use crate::files::FileError;
use crate::ipm::options::{Options, Tomography};
use crate::ipm::probe;
use crate::ipm::solve::Settings;
use crate::linalg::{read_matrix, read_vector};
use crate::sdp;

/// The solve that leads to an exported iteration goes on as long as doubles allow.
const SOLVE_EPS: f64 = 1e-12;

/// Matrices and vectors are CSV or plain text, Matrix Market, or .npy.
#[derive(clap::Subcommand)]
pub(super) enum Source {
    /// Prepare a vector as a state
    State(OfVector),
    /// Block-encode a matrix
    Block {
        /// The construction, which sets the normalisation α
        #[arg(long, aliases = ["normalisation", "normalization"], default_value = "frobenius", value_parser = choice::<Construction>())]
        construction: Construction,
        /// The q of `--construction mu`, from 0 to 2 [default: the one with the least α]
        #[arg(long, value_parser = mu_parameter)]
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
        #[arg(long, default_value = "direct")]
        construction: SymKronConstruction,
        #[command(flatten)]
        common: Common,
    },
    /// Block-encode the inverse of a matrix, by QSVT
    Inverse(OfMatrix),
    /// Block-encode a power of a positive definite matrix, by QSVT
    Power {
        /// A real number from -8 to 8
        #[arg(long, allow_negative_numbers = true, value_parser = numbers::exponent)]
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

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum SymKronConstruction {
    /// V (G ⊗ K) Vᵀ with an exact V: α = ‖G‖_F‖K‖_F
    Direct,
    /// ½ V (G ⊗ K + K ⊗ G) Vᵀ with V by sparse access: twice the α
    Paper,
}

fn mu_parameter(text: &str) -> Result<f64, String> {
    numbers::require(numbers::finite(text)?, |q| (0.0..=2.0).contains(q), "must be from 0 to 2")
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

impl Source {
    pub fn common(&self) -> &Common {
        match self {
            Self::State(of) | Self::Qram(of) | Self::Tomography(of) => &of.common,
            Self::Block { of, .. } | Self::Power { of, .. } => &of.common,
            Self::Inverse(of) | Self::LinearSolve { of, .. } => &of.common,
            Self::Newton(of) | Self::Step(of) => &of.common,
            Self::SymKron { common, .. } | Self::Combination { common, .. } => common,
        }
    }

    pub fn inputs(&self) -> Vec<&Path> {
        match self {
            Self::State(of) | Self::Qram(of) | Self::Tomography(of) => vec![&of.vector],
            Self::Block { of, .. } | Self::Power { of, .. } | Self::Inverse(of) => vec![&of.matrix],
            Self::Combination { matrices, weights, .. } => {
                matrices.iter().chain([weights]).map(PathBuf::as_path).collect()
            }
            Self::LinearSolve { of, vector } => vec![&of.matrix, vector],
            Self::Newton(of) | Self::Step(of) => vec![&of.problem],
            Self::SymKron { left, right, .. } => vec![left, right],
        }
    }

    pub fn iteration(&self) -> Option<usize> {
        match self {
            Self::Newton(of) | Self::Step(of) => Some(of.iteration),
            _ => None,
        }
    }

    /// The options and the precision, with this kind's defaults.
    pub fn settings(&self) -> (Options, f64) {
        let Common { algorithm, eps, .. } = self.common();
        let mut options = algorithm.resolve_for_export();
        if !matches!(self, Self::Tomography(_)) {
            return (options, eps.unwrap_or(Kind::DEFAULT_EPS));
        }
        options.tomography = algorithm.tomography.unwrap_or(Tomography::Coherent);
        (options, eps.unwrap_or(Kind::DEFAULT_TOMOGRAPHY_EPS))
    }

    /// For a problem, this also resolves `options` as its solve would.
    pub fn request(&self, options: &mut Options, eps: f64, global: &Global) -> Outcome<Request> {
        let vector = |path: &Path| report(read_vector(path), global);
        let matrix = |path: &Path| report(read_matrix(path), global);
        let names: Vec<_> = self.inputs().iter().map(|path| path.display().to_string()).collect();
        let in_files = |cause: &dyn std::error::Error| {
            Failure::bad_input(format!("{}: {cause}", names.join(" and ")))
        };
        let request = match self {
            Self::State(of) => Request::state(vector(&of.vector)?, eps),
            Self::Block { construction, q: Some(_), .. } if *construction != Construction::Mu => {
                return Err(Failure::bad_input("--q belongs to `--construction mu`"));
            }
            Self::Block { construction, q, of } => {
                Request::block_by(*construction, *q, matrix(&of.matrix)?, options, eps)
            }
            Self::SymKron { left, right, construction, .. } => {
                let request = match construction {
                    SymKronConstruction::Direct => Request::sym_kron,
                    SymKronConstruction::Paper => Request::paper_sym_kron,
                };
                request(matrix(left)?, matrix(right)?, options, eps)
            }
            Self::Power { exponent, of } => {
                Request::power(matrix(&of.matrix)?, *exponent, options, eps)
            }
            Self::Combination { matrices, weights, .. } => {
                let matrices = matrices.iter().map(|path| matrix(path)).collect::<Outcome<_>>()?;
                Request::combination(matrices, &vector(weights)?, options, eps)
            }
            Self::Inverse(of) => Request::inverse(matrix(&of.matrix)?, options, eps),
            Self::LinearSolve { of, vector: rhs } => {
                Request::linear_solve(matrix(&of.matrix)?, vector(rhs)?, options, eps)
            }
            Self::Qram(of) => Request::qram(&vector(&of.vector)?, eps),
            Self::Tomography(of) => Request::tomography(vector(&of.vector)?, options, eps),
            Self::Newton(of) | Self::Step(of) => {
                let kind = if matches!(self, Self::Step(_)) { Kind::Step } else { Kind::Newton };
                let model = sdp::read(&of.problem).map_err(Failure::bad_input)?;
                model.warnings.iter().for_each(|warning| global.warn(warning));
                let settings = Settings::for_model(&model, options, SOLVE_EPS);
                options.clone_from(&settings.options);
                let admit = |order| Request::admit_newton(order).map_err(|cause| cause.to_string());
                probe::at_iteration(&model, &settings, of.iteration, admit, |system, point| {
                    Request::newton(kind, system, point, options, eps)
                })
                .map_err(|cause| qipm::Error::from(cause).about(names.join(" and ")))?
            }
        };
        request.map_err(|cause| in_files(&cause))
    }
}

/// What a reader has read, once its warnings are given.
fn report<T>(read: Result<(T, Vec<String>), FileError>, global: &Global) -> Outcome<T> {
    let (content, warnings) = read.map_err(Failure::bad_input)?;
    warnings.iter().for_each(|warning| global.warn(warning));
    Ok(content)
}
