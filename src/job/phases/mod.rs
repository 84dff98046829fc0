//! Phase factors of the quantum singular value transformation (QSVT): those that invert a matrix,
//! and in [`function`] those of any other function.
//!
//! ```
//! use qipm::job::phases;
//!
//! let inversion = phases::run(phases::Request::new(10.0, 1e-3), &())?;
//! assert_eq!(inversion.phases.len() as u128, inversion.degree + 1);
//! assert!(inversion.error <= 1e-3 && inversion.shortfall().is_none());
//! # Ok::<(), qipm::Error>(())
//! ```

pub mod function;

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::{Job, Monitor, Progress};
use crate::cancellation::Cancellation;
use crate::document::Document;
use crate::error::{Error, require_fraction};
use crate::limit::beside;
pub use crate::qsp::PhaseConvention;
use crate::qsp::{KappaEff, MAX_KAPPA, PhaseError, Phases, Polynomial};

/// Below this error, rounding in double precision is a noticeable part of it.
const MIN_ERROR: f64 = 1e-14;
/// Rounding in the phases moves p by less than this times √degree (measured up to degree 10⁶).
const ROUNDING: f64 = 1e-15;
/// The error is measured at this many points, spaced evenly in ln x from 1/κ to 1.
const POINTS: u32 = 128;
/// The job first finds the phases, and then measures their error.
const STAGES: u64 = 2;

/// The inverse that the phases are to approximate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The ratio α/σ_min of the block-encoding: singular values from 1/`kappa` to 1 are inverted.
    pub kappa: f64,
    /// The relative error that the inverse may have.
    pub eps: f64,
    /// The convention in which the angles are given. The default is that of qipm's own circuits.
    pub convention: PhaseConvention,
}

impl Request {
    /// A request for 1/x on [1/`kappa`, 1], to the relative error `eps`.
    pub fn new(kappa: f64, eps: f64) -> Self {
        Self { kappa, eps, convention: PhaseConvention::Qipm }
    }

    fn resolve(self) -> Result<PhasesOptions, Error> {
        let Self { kappa, eps, convention } = self;
        if kappa.is_nan() || kappa < 1.0 {
            return Err(Error::option("kappa", format!("is {kappa}, and must be at least 1")));
        }
        if kappa > MAX_KAPPA {
            return Err(Error::option("kappa", format!("is limited to {MAX_KAPPA:e}")));
        }
        Ok(PhasesOptions { kappa, eps: reachable(eps)?, convention })
    }
}

fn reachable(eps: f64) -> Result<f64, Error> {
    let cause = || format!("must be at least {MIN_ERROR:e}: phases have double precision");
    (require_fraction("eps", eps)? >= MIN_ERROR)
        .then_some(eps)
        .ok_or_else(|| Error::option("eps", cause()))
}

fn shortfall(error: f64, eps: f64) -> Option<String> {
    (error > eps).then(|| format!("rounding leaves an error of {}", beside(error, eps)))
}

fn failure(error: PhaseError) -> Error {
    match error {
        PhaseError::Cancelled(_) => Error::Cancelled,
        error => Error::out_of_reach(error),
    }
}

/// The options that phases were computed with, defaults included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PhasesOptions {
    /// The ratio α/σ_min of the block-encoding: singular values from 1/`kappa` to 1 are inverted.
    pub kappa: f64,
    /// The relative error that the inverse may have.
    pub eps: f64,
    /// The convention in which the angles are given.
    pub convention: PhaseConvention,
}

/// An odd polynomial p that is proportional to 1/x, and its phase factors.
///
/// It displays as comments and then one phase a line, which `numpy.loadtxt` reads as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Inversion {
    /// The options that the phases were computed with.
    pub options: PhasesOptions,
    /// The degree of p, which is the number of calls to the block-encoding.
    pub degree: u128,
    /// The factor for which scale·p(x) ≈ 1/x.
    pub scale: f64,
    /// The largest |scale·x·p(x) − 1| measured, with p multiplied out from the phases.
    pub error: f64,
    /// The largest distance measured between p from the phases and p in closed form.
    pub phase_error: f64,
    /// The convention in which the angles are given.
    pub convention: PhaseConvention,
    /// The circuit that this convention puts the angles in, in words.
    pub definition: String,
    /// The degree + 1 angles in radians, in the order that they are applied.
    pub phases: Vec<f64>,
}

impl Inversion {
    /// Says how large the error is, if rounding has left it above the `eps` that was asked for.
    pub fn shortfall(&self) -> Option<String> {
        shortfall(self.error, self.options.eps)
    }
}

/// Finds the polynomial of least degree, computes its phases, and measures their error.
///
/// Near the limit of double precision that error may exceed `eps`: see [`Inversion::shortfall`].
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Document<Inversion>, Error> {
    let options = request.resolve()?;
    let PhasesOptions { eps, convention, .. } = options;
    let kappa_eff = KappaEff::given(options.kappa);
    let job = Job::new(monitor);
    let cancellation = Cancellation(&|| monitor.is_cancelled());
    let report = |done| monitor.progress(Progress::Parts { name: "stages", done, total: STAGES });

    let ideal = Polynomial::inverse(kappa_eff, eps);
    let rounding = ROUNDING * (ideal.degree() as f64).sqrt() * ideal.scale();
    let polynomial = Polynomial::inverse(kappa_eff, eps - rounding.min(eps / 2.0));
    report(0);
    let phases = Phases::compute(&polynomial, cancellation).map_err(failure)?;
    let phases = phases.angles(convention);
    report(1);

    let (scale, exact) = (polynomial.scale(), polynomial.evaluator());
    let point = |index| kappa_eff.get().powf(-f64::from(index) / f64::from(POINTS - 1));
    let points: Vec<f64> = (0..POINTS).map(point).collect();
    let values = convention.response(&phases, &points, cancellation)?;
    let (mut error, mut phase_error) = (0.0, 0.0);
    for (&x, value) in points.iter().zip(values) {
        error = (scale * x * value - 1.0).abs().max(error);
        phase_error = (value - exact(x)).abs().max(phase_error);
    }
    report(STAGES);
    let (degree, definition) = (polynomial.degree(), convention.definition().into());
    let inversion =
        Inversion { options, degree, scale, error, phase_error, convention, definition, phases };
    Ok(job.finish(0, inversion))
}

impl Display for Inversion {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "# degree       {}", self.degree)?;
        writeln!(
            out,
            "# polynomial   p(x) ≈ 1/({}·x) on [1/{}, 1]",
            self.scale, self.options.kappa
        )?;
        writeln!(out, "# error        {:.3e}, relative, measured at {POINTS} points", self.error)?;
        writeln!(out, "# phase error  {:.1e}", self.phase_error)?;
        writeln!(out, "# convention   {}", self.definition)?;
        self.phases.iter().try_for_each(|phase| writeln!(out, "{phase:?}"))
    }
}
