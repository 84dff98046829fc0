//! Writing one circuit as OpenQASM, with a manifest that says what it does.

use super::{Job, Monitor, Progress};
use crate::api::Problem;
pub use crate::circuit::GateSet;
use crate::circuit::Uncompute;
use crate::document::Document;
use crate::error::{Error, Remedy, require_between, require_fraction};
pub use crate::export::manifest::{
    Details, ExportOptions, Manifest, NewtonRecord, PointRecord, RegisterRecord,
};
use crate::export::{Compiled, Contract, MAX_EXPONENT};
pub use crate::export::{Construction, Kind, SymKronConstruction};
use crate::ipm::algorithm::Algorithm;
use crate::ipm::newton::NewtonSystem;
use crate::ipm::options::Options;
use crate::ipm::probe;
use crate::ipm::solve::IpmSettings;
use crate::limit::beside;
use crate::linalg::{Matrix, Vector, check_entries};
pub use crate::qasm::Version;
pub use crate::routines::coherent::Decoding;
use crate::routines::qram::QramModel;
use crate::sdp::Point;

/// The solve that leads to an exported iteration goes on as long as doubles allow.
const SOLVE_EPS: f64 = 1e-12;

/// The data of a circuit. Each variant makes the [`Kind`] of the same name.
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
}

/// A circuit to export, and the form of its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The data.
    pub source: Source<'a>,
    /// The algorithm. Its defaults here give a file of gates with no measurement.
    pub algorithm: Algorithm,
    /// The most error that the manifest may promise, both absolute and relative to the matrix. By
    /// default it is 10⁻⁶, and for a tomography 0.25.
    pub eps: Option<f64>,
    /// The version of OpenQASM.
    pub qasm: Version,
    /// The gates that the file may hold.
    pub gates: GateSet,
    /// Whether to cancel and merge gates, after which the counts depend on the data.
    pub optimise: bool,
    /// Whether to write every gate out, with no definitions.
    pub flat: bool,
}

/// An exported circuit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The OpenQASM text.
    pub qasm: String,
    /// What the circuit does and costs.
    pub manifest: Document<Manifest>,
}

impl<'a> Request<'a> {
    /// The circuit as OpenQASM 2 on native gates, with one definition for each routine.
    pub fn new(source: Source<'a>) -> Self {
        Self {
            source,
            algorithm: Algorithm::default(),
            eps: None,
            qasm: Version::Two,
            gates: GateSet::Native,
            optimise: false,
            flat: false,
        }
    }

    fn resolve(&self) -> Result<ExportOptions, Error> {
        super::check_algorithm(&self.algorithm)?;
        let mut algorithm = self.algorithm.clone();
        algorithm.uncompute.get_or_insert(Uncompute::Unitary);
        if *algorithm.qram.get_or_insert(QramModel::Multiplexor) == QramModel::Oracle {
            let cause = "the QRAM model `oracle` has no gates to write";
            return Err(Error::refused(cause, [Remedy::QramOfGates, Remedy::EstimateRoutine]));
        }
        let (kind, newton) = (self.source.kind(), self.source.newton_system());
        let algorithm = kind.with_defaults(&algorithm);
        Ok(ExportOptions {
            algorithm: match newton {
                Some((problem, _)) => super::resolve_for(problem, &algorithm),
                None => algorithm.options(),
            },
            eps: require_fraction("eps", self.eps.unwrap_or(kind.usual_eps()))?,
            qasm: self.qasm,
            flat: self.flat,
            gates: self.gates,
            optimise: self.optimise,
            iteration: newton.map(|(_, iteration)| iteration),
        })
    }
}

/// Builds the circuit and writes it as text.
///
/// ```
/// use qipm::job::export::{self, Request, Source};
/// use qipm::nalgebra::dvector;
///
/// let export = export::run(Request::new(Source::State(dvector![3.0, 4.0])), &())?;
/// assert_eq!(export.manifest.alpha, Some(5.0));
/// assert!(export.qasm.contains("OPENQASM 2.0;"));
/// # Ok::<(), qipm::Error>(())
/// ```
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Export, Error> {
    let (options, mut job) = (request.resolve()?, Job::new(monitor));
    request.source.check()?;
    if let Some((problem, _)) = request.source.newton_system() {
        job.warn_all(&problem.0.warnings);
    }
    let (eps, qasm, layout) = (options.eps, options.qasm, options.layout());
    let contract = request.source.contract(&options.algorithm, eps, &job)?;
    let compiled = Compiled::new(contract, options, || job.proceed())?;

    let extent = compiled.program.extent(layout);
    monitor.progress(Progress::Writing { statements: extent.statements, bytes: extent.bytes });
    let error = compiled.manifest.error;
    if error > compiled.allowed_error {
        let relative = if error > eps { "" } else { " relative to the matrix" };
        job.warn(format_args!(
            "at this matrix's scale doubles cannot reach eps {eps:e}{relative}; the manifest \
             promises {}",
            beside(error, eps)
        ));
    }
    job.proceed()?;
    let qasm = compiled.program.text(qasm, layout, &compiled.header());
    Ok(Export {
        qasm: qasm.map_err(Error::out_of_reach)?,
        manifest: job.finish(0, compiled.manifest),
    })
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
        }
    }

    fn newton_system(&self) -> Option<(&'a Problem, usize)> {
        match *self {
            Self::Newton { problem, iteration } | Self::Step { problem, iteration } => {
                Some((problem, iteration))
            }
            _ => None,
        }
    }

    /// Refuses a parameter or an entry that is out of range.
    fn check(&self) -> Result<(), Error> {
        let arrays = match self {
            Self::State(vector) | Self::Qram(vector) | Self::Tomography(vector) => {
                vec![vector.as_slice()]
            }
            Self::Block { construction, q: Some(_), .. } if *construction != Construction::Mu => {
                return Err(Error::option("q", "belongs to the construction `mu`"));
            }
            Self::Block { matrix, q, .. } => {
                q.map_or(Ok(()), |q| require_between("q", q, 0.0..=2.0))?;
                vec![matrix.as_slice()]
            }
            Self::SymKron { left, right, .. } => vec![left.as_slice(), right.as_slice()],
            Self::Inverse(matrix) => vec![matrix.as_slice()],
            Self::Power { matrix, exponent } => {
                require_between("exponent", *exponent, -MAX_EXPONENT..=MAX_EXPONENT)?;
                vec![matrix.as_slice()]
            }
            Self::Combination { matrices, .. } if matrices.is_empty() => {
                return Err(Error::bad_input("a combination needs at least one matrix"));
            }
            Self::Combination { matrices, weights } => {
                matrices.iter().map(Matrix::as_slice).chain([weights.as_slice()]).collect()
            }
            Self::LinearSolve { matrix, vector } => vec![matrix.as_slice(), vector.as_slice()],
            Self::Newton { .. } | Self::Step { .. } => Vec::new(),
        };
        arrays.into_iter().try_for_each(check_entries).map_err(Error::BadInput)
    }

    fn contract(self, options: &Options, eps: f64, job: &Job) -> Result<Contract, Error> {
        let kind = self.kind();
        Ok(match self {
            Self::State(vector) => Contract::state(vector, eps),
            Self::Block { matrix, construction, q } => {
                Contract::block_by(construction, q, matrix, options, eps)
            }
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
    let seen =
        probe::at_iteration(&problem.0, &settings, iteration, admit, |_| job.flow(), inspect);
    job.proceed()?;
    // No other back end would help an export, but its circuit can be counted at any size.
    seen.map_err(|error| match error.into() {
        Error::OutOfReach(cause) | Error::Refused { cause, .. } => {
            Error::refused(cause, [Remedy::EstimateRoutine])
        }
        other => other,
    })
}
