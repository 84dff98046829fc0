//! Writing one circuit as OpenQASM, with a manifest that says what it does.

mod general;
mod source;

pub use self::general::General;
pub use self::source::Source;
use super::{Job, Monitor, Progress, unreached};
pub use crate::algebra::Construction;
pub use crate::circuit::GateSet;
use crate::document::Document;
use crate::error::{Error, Remedy, require_fraction};
pub use crate::export::manifest::{
    Details, ExportOptions, Manifest, NewtonRecord, PointRecord, RegisterRecord,
};
use crate::export::{Compiled, solver_for};
pub use crate::export::{Kind, SymKronConstruction};
use crate::ipm::algorithm::Algorithm;
use crate::limit::beside;
use crate::qasm::Extent;
pub use crate::qasm::Version;
pub use crate::routines::coherent::Decoding;
use crate::routines::qram::QramModel;

/// A circuit to export, and the form of its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The data.
    pub source: Source<'a>,
    /// The name of the data, which an error about them starts with.
    pub name: Option<String>,
    /// The algorithm. Its defaults here give a file of gates with no measurement.
    pub algorithm: Algorithm,
    /// The most error that the manifest may promise, both absolute and relative to the matrix. By
    /// default it is that of the source's block-encoding, or 10⁻⁶, or for a tomography 0.25.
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
            name: None,
            algorithm: Algorithm::default(),
            eps: None,
            qasm: Version::Two,
            gates: GateSet::Native,
            optimise: false,
            flat: false,
        }
    }

    fn resolve(&self) -> Result<ExportOptions, Error> {
        self.algorithm.check()?;
        let (kind, newton) = (self.source.kind(), self.source.newton_system());
        let (mut algorithm, matrix) = (kind.for_writing(&self.algorithm), self.source.encoding());
        if algorithm.qram == Some(QramModel::Oracle) {
            let cause = "the QRAM model `oracle` has no gates to write";
            return Err(Error::refused(cause, [Remedy::QramOfGates, Remedy::EstimateRoutine]));
        }
        if let (Kind::LinearSolve, Some(matrix)) = (kind, matrix) {
            algorithm.solver = solver_for(matrix, algorithm.solver)?;
        }
        let eps = self.eps.or(matrix.and_then(|matrix| matrix.eps));
        Ok(ExportOptions {
            algorithm: algorithm.options(),
            eps: require_fraction("eps", eps.unwrap_or(kind.usual_eps()))?,
            qasm: self.qasm,
            flat: self.flat,
            gates: self.gates,
            optimise: self.optimise,
            iteration: newton.map(|(_, iteration)| iteration),
            minimize: matrix.and_then(|matrix| matrix.goal),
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
    let options = request.resolve()?;
    let export = export(request.source, options, Job::new(monitor));
    export.map_err(|error| request.name.iter().fold(error, Error::about))
}

fn export(source: Source, options: ExportOptions, mut job: Job) -> Result<Export, Error> {
    source.check()?;
    if let Some((problem, _)) = source.newton_system() {
        job.warn_all(&problem.0.warnings);
    }
    let (eps, qasm, layout) = (options.eps, options.qasm, options.layout());
    let contract = source.contract(&options.algorithm, eps, &job)?;
    let compiled = Compiled::new(contract, options, || job.proceed())?;

    if compiled.manifest.options.flat {
        let Extent { statements, bytes } = compiled.program.extent(layout);
        job.monitor.progress(Progress::Flattening { statements, bytes });
    }
    let error = compiled.manifest.error;
    if error > compiled.allowed_error {
        let relative = if error > eps { "" } else { " relative to the matrix" };
        job.warn(format_args!(
            "at this matrix's scale doubles cannot reach eps {eps:e}{relative}; the manifest \
             promises {}",
            beside(error, eps)
        ));
    } else if let Manifest {
        alpha: Some(alpha), details: Details { formula: Some(_), .. }, ..
    } = compiled.manifest
    {
        job.warn_all(unreached(alpha * compiled.manifest.synthesis_error, alpha, eps));
    }
    job.proceed()?;
    let qasm = compiled.program.text(qasm, layout, &compiled.header());
    Ok(Export {
        qasm: qasm.map_err(Error::out_of_reach)?,
        manifest: job.finish(0, compiled.manifest),
    })
}
