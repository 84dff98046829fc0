//! The data of an exported circuit, and the contract that they make.

use super::General;
use crate::algebra::{BlockEncoding, Construction, Leaf};
use crate::api::Problem;
use crate::error::{Error, Remedy};
use crate::export::{Contract, Kind, SymKronConstruction, check_exponent};
use crate::ipm::newton::NewtonSystem;
use crate::ipm::options::Options;
use crate::ipm::probe;
use crate::ipm::solve::IpmSettings;
use crate::job::Job;
use crate::linalg::{Matrix, Vector, check_entries};
use crate::sdp::Point;

/// The solve that leads to an exported iteration goes on as long as doubles allow.
const SOLVE_EPS: f64 = 1e-12;

/// The data of a circuit. Each variant but the last makes the [`Kind`] of the same name from real
/// data. The associated functions also take complex data, and any [`BlockEncoding`] as a matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// Prepares the vector as a state.
    State(Vector),
    /// Block-encodes a matrix.
    Block {
        /// The matrix.
        matrix: Matrix,
        /// The construction, which sets the normalisation α.
        construction: Construction,
        /// The q of the construction `mu`, from 0 to 2. By default it is the one with the least α.
        q: Option<f64>,
    },
    /// Block-encodes the symmetric Kronecker product of two square matrices of one order.
    SymKron {
        /// The left factor.
        left: Matrix,
        /// The right factor.
        right: Matrix,
        /// The construction, which sets the normalisation α.
        construction: SymKronConstruction,
    },
    /// Block-encodes the inverse of the matrix, by QSVT.
    Inverse(Matrix),
    /// Block-encodes a power of a positive definite matrix, by QSVT.
    Power {
        /// The matrix A.
        matrix: Matrix,
        /// The exponent c of Aᶜ, from −8 to 8.
        exponent: f64,
    },
    /// Block-encodes a linear combination of matrices of one size.
    Combination {
        /// The matrices.
        matrices: Vec<Matrix>,
        /// A weight for each matrix.
        weights: Vector,
    },
    /// Block-encodes a Newton matrix of a problem.
    Newton {
        /// The problem.
        problem: &'a Problem,
        /// How many steps, solved exactly, come before this system.
        iteration: usize,
    },
    /// Solves a Newton system of a problem.
    Step {
        /// The problem.
        problem: &'a Problem,
        /// How many steps, solved exactly, come before this system.
        iteration: usize,
    },
    /// Solves a linear system.
    LinearSolve {
        /// The square matrix.
        matrix: Matrix,
        /// The right side.
        vector: Vector,
    },
    /// Queries the table of whole numbers.
    Qram(Vector),
    /// Reads the vector out: coherently, or under `sampling` by the sign test.
    Tomography(Vector),
    /// Applies the orthogonal matrix exactly, with α = 1.
    Orthogonal(Matrix),
    /// Applies I − 2P exactly, where P projects on the span of the matrix's independent rows.
    Reflection(Matrix),
    /// Any other data, as one of the associated functions has taken them.
    General(General),
}

impl<'a> Source<'a> {
    /// The kind of circuit that these data make.
    pub fn kind(&self) -> Kind {
        match self {
            Self::State(_) => Kind::State,
            Self::Block { .. } => Kind::Block,
            Self::SymKron { .. } => Kind::SymKron,
            Self::Inverse(_) => Kind::Inverse,
            Self::Power { .. } => Kind::Power,
            Self::Combination { .. } => Kind::Combination,
            Self::Newton { .. } => Kind::Newton,
            Self::Step { .. } => Kind::Step,
            Self::LinearSolve { .. } => Kind::LinearSolve,
            Self::Qram(_) => Kind::Qram,
            Self::Tomography(_) => Kind::Tomography,
            Self::Orthogonal(_) => Kind::Orthogonal,
            Self::Reflection(_) => Kind::Reflection,
            Self::General(general) => general.kind,
        }
    }

    pub(super) fn encoding(&self) -> Option<&BlockEncoding> {
        if let Self::General(general) = self { general.encoding() } else { None }
    }

    pub(super) fn newton_system(&self) -> Option<(&'a Problem, usize)> {
        match *self {
            Self::Newton { problem, iteration } | Self::Step { problem, iteration } => {
                Some((problem, iteration))
            }
            _ => None,
        }
    }

    /// Refuses a parameter or an entry that is out of range.
    pub(super) fn check(&self) -> Result<(), Error> {
        let arrays = match self {
            Self::State(vector) | Self::Qram(vector) | Self::Tomography(vector) => {
                vec![vector.as_slice()]
            }
            Self::Block { construction, q: Some(_), .. } if *construction != Construction::Mu => {
                return Err(Error::misplaced("q", "construction", Construction::Mu));
            }
            Self::Block { q: Some(q), .. } if !(0.0..=2.0).contains(q) => {
                return Err(Error::option("q", "must be from 0 to 2"));
            }
            Self::Block { matrix, .. } => vec![matrix.as_slice()],
            Self::SymKron { left, right, .. } => vec![left.as_slice(), right.as_slice()],
            Self::Inverse(matrix) | Self::Orthogonal(matrix) | Self::Reflection(matrix) => {
                vec![matrix.as_slice()]
            }
            Self::Power { matrix, exponent } => {
                check_exponent(*exponent)?;
                vec![matrix.as_slice()]
            }
            Self::Combination { matrices, .. } if matrices.is_empty() => {
                return Err(Error::bad_input("a combination needs at least one matrix"));
            }
            Self::Combination { matrices, weights } => {
                matrices.iter().map(Matrix::as_slice).chain([weights.as_slice()]).collect()
            }
            Self::LinearSolve { matrix, vector } => vec![matrix.as_slice(), vector.as_slice()],
            Self::Newton { .. } | Self::Step { .. } | Self::General(_) => Vec::new(),
        };
        arrays.into_iter().try_for_each(check_entries).map_err(Error::BadInput)
    }

    pub(super) fn contract(
        self,
        options: &Options,
        eps: f64,
        job: &Job,
    ) -> Result<Contract, Error> {
        let kind = self.kind();
        Ok(match self {
            Self::State(vector) => Contract::state(vector.map(Into::into), eps),
            Self::Block { matrix, construction: Construction::Frobenius, .. } => {
                Contract::block(matrix, options, eps)
            }
            Self::Block { matrix, construction, q } => {
                let matrix = BlockEncoding::of(Leaf { q, ..Leaf::from(matrix).by(construction) })?;
                return Contract::expression(kind, &matrix, options, eps, &|| job.proceed());
            }
            Self::General(general) => return general.contract(options, eps, job),
            Self::SymKron { left, right, construction } => match construction {
                SymKronConstruction::Direct => Contract::sym_kron(left, right, options, eps),
                SymKronConstruction::Paper => Contract::paper_sym_kron(left, right, options, eps),
            },
            Self::Inverse(matrix) => Contract::inverse(matrix, options, eps),
            Self::Power { matrix, exponent } => Contract::power(matrix, exponent, options, eps),
            Self::Combination { matrices, weights } => {
                Contract::combination(matrices, &weights, options, eps)
            }
            Self::Newton { problem, iteration } | Self::Step { problem, iteration } => {
                let inspect = |system: &NewtonSystem, point: &Point| {
                    Contract::newton(kind, system, point, options, eps)
                };
                Ok(at_newton_system(problem, iteration, options, job, inspect)??)
            }
            Self::LinearSolve { matrix, vector } => {
                Contract::linear_solve(matrix, vector, options, eps)
            }
            Self::Qram(table) => Contract::qram(&table, eps),
            Self::Tomography(vector) => Contract::tomography(vector, options, eps),
            Self::Orthogonal(matrix) => Contract::orthogonal(matrix, options, eps),
            Self::Reflection(matrix) => Contract::reflection(&matrix, options, eps),
        }?)
    }
}

/// What `inspect` makes of the Newton system that follows so many exact steps.
fn at_newton_system<T>(
    problem: &Problem,
    iteration: usize,
    options: &Options,
    job: &Job,
    inspect: impl FnMut(&NewtonSystem, &Point) -> T,
) -> Result<T, Error> {
    let settings = IpmSettings::new(options.clone(), SOLVE_EPS);
    let admit = |order| Contract::admit_newton(order).map_err(|cause| cause.to_string());
    let model = crate::job::model_for(problem, options)?;
    let seen = probe::at_iteration(&model, &settings, iteration, admit, |_| job.flow(), inspect);
    job.proceed()?;
    // No other back end would help an export, but its circuit can be counted at any size.
    seen.map_err(|error| match error.into() {
        Error::OutOfReach(cause) | Error::Refused { cause, .. } => {
            Error::refused(cause, [Remedy::EstimateRoutine])
        }
        other => other,
    })
}
