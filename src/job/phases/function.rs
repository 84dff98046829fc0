//! The phase factors of a polynomial or a named function on [−1, 1].
//!
//! ```
//! use qipm::encoding::Function;
//! use qipm::job::phases::function::{self, Request};
//!
//! let cosine = function::run(Request::new(Function::Cos { time: 10.0 }), &())?;
//! assert_eq!(cosine.phases.as_ref().unwrap().len() as u128, cosine.degree + 1);
//! assert!(cosine.error <= 1e-6 && cosine.shortfall().is_none());
//! # Ok::<(), qipm::Error>(())
//! ```

use std::f64::consts::PI;
use std::fmt::{self, Display};

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{POINTS, PhaseConvention, ROUNDING, failure, reachable, shortfall};
use crate::algebra::check_function;
use crate::cancellation::Cancellation;
use crate::document::Document;
use crate::error::Error;
use crate::job::{Job, Monitor};
use crate::qsp::{self, Approximation, Function, MAX_KAPPA, Parity};

const DEFAULT_EPS: f64 = 1e-6;
/// A polynomial that stays below this needs no scaling for its phases to be found.
const HIGHEST_UNSCALED: f64 = 0.9999;

/// The function that the phases are to approximate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "FunctionPhasesOptions"))]
#[non_exhaustive]
pub struct Request {
    /// The function on [−1, 1]. One that jumps needs its gap.
    pub function: Function,
    /// The absolute error that it may have.
    pub eps: f64,
    /// The convention in which the angles are given.
    pub convention: PhaseConvention,
}

impl Request {
    /// A request for `function` to within 10⁻⁶, in the convention of qipm's own circuits.
    pub fn new(function: Function) -> Self {
        Self { function, eps: DEFAULT_EPS, convention: PhaseConvention::Qipm }
    }
}

/// The phases of a polynomial p for which scale·p approximates the function.
///
/// A sequence of phases gives a polynomial that is even or odd. Any other p has a sequence for each
/// of its two parts: p = even + odd, or for an evolution p = even − i·odd.
///
/// It displays as comments and then one phase a line, which `numpy.loadtxt` reads as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Phases {
    /// The options that the phases were computed with.
    pub options: Request,
    /// The degree of p.
    pub degree: u128,
    /// The factor from p to the function. It is 1 if the function stays below 1.
    pub scale: f64,
    /// The largest |scale·p(x) − f(x)| measured, with p multiplied out from the phases.
    pub error: f64,
    /// The convention in which the angles are given.
    pub convention: PhaseConvention,
    /// The circuit that this convention puts the angles in, in words.
    pub definition: String,
    /// The degree + 1 angles of an even or odd p in radians, in the order that they are applied.
    pub phases: Option<Vec<f64>>,
    /// The angles of the even part of any other p.
    pub even_phases: Option<Vec<f64>>,
    /// The angles of its odd part.
    pub odd_phases: Option<Vec<f64>>,
}

impl Phases {
    /// Says how large the error is, if rounding has left it above the `eps` that was asked for.
    pub fn shortfall(&self) -> Option<String> {
        shortfall(self.error, self.options.eps)
    }
}

/// Finds the polynomial, computes its phases, and measures their error.
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Document<Phases>, Error> {
    let Request { ref function, convention, .. } = request;
    check_function(function)?;
    if let Some((_, None)) = function.jump() {
        return Err(Error::option("gap", "is needed for a function that jumps"));
    }
    let (job, cancellation) = (Job::new(monitor), Cancellation(&|| monitor.is_cancelled()));
    let approximate = |eps| {
        let cause =
            || format!("needs a degree above {MAX_KAPPA:e}, or values out of the range of doubles");
        Approximation::new(function, 1.0, eps).ok_or_else(|| Error::option("function", cause()))
    };
    let ideal = approximate(reachable(request.eps)?)?;
    let rounding = ROUNDING * (ideal.degree as f64).sqrt() * ideal.scale();
    let polynomial = approximate(request.eps - rounding.min(request.eps / 2.0))?;
    let scale = if polynomial.maximum <= HIGHEST_UNSCALED { 1.0 } else { polynomial.scale() };
    let series = polynomial.chebyshev(scale).map_err(failure)?;

    let points = points(function);
    let mut values = vec![Complex64::ZERO; points.len()];
    let mut part = |parity: Parity| -> Result<_, Error> {
        if function.parity().is_some_and(|own| own != parity) {
            return Ok(None);
        }
        let phases = qsp::Phases::of_series(&part_of(&series, parity), cancellation);
        let angles = phases.map_err(failure)?.angles(convention);
        let is_imaginary = polynomial.is_evolution() && parity == Parity::Odd;
        let factor = scale * if is_imaginary { -Complex64::I } else { Complex64::ONE };
        let response = convention.response(&angles, &points, cancellation)?;
        values.iter_mut().zip(response).for_each(|(value, own)| *value += factor * own);
        Ok(Some(angles))
    };
    let (phases, even_phases, odd_phases) = match (part(Parity::Even)?, part(Parity::Odd)?) {
        (Some(even), Some(odd)) => (None, Some(even), Some(odd)),
        (even, odd) => (even.or(odd), None, None),
    };
    let misses = points.iter().zip(values).map(|(&x, value)| (value - function.value(x)).norm());
    let phases = Phases {
        degree: polynomial.degree,
        error: misses.fold(0.0, f64::max),
        definition: convention.definition().into(),
        options: request,
        scale,
        convention,
        phases,
        even_phases,
        odd_phases,
    };
    Ok(job.finish(0, phases))
}

/// The terms of one parity, up to the last that `series` has room for.
fn part_of(series: &[f64], parity: Parity) -> Vec<f64> {
    let is_own = |index: usize| index % 2 == parity as usize;
    let length = series.len() - usize::from(!is_own(series.len() - 1));
    (0..length).map(|index| if is_own(index) { series[index] } else { 0.0 }).collect()
}

/// The points at which the error is measured. They crowd towards ±1, and end at the gap of a jump.
fn points(function: &Function) -> Vec<f64> {
    let (centre, gap) = function.jump().map_or((0.0, 0.0), |(at, gap)| (at, gap.unwrap_or(0.0)));
    let grid = (0..POINTS).map(|index| (PI * f64::from(index) / f64::from(POINTS - 1)).cos());
    let outside = grid.filter(|x| (x - centre).abs() >= gap);
    outside.chain([centre - gap, centre + gap]).filter(|x| x.abs() <= 1.0).collect()
}

impl Display for Phases {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let polynomial = match (&self.phases, &self.options.function) {
            (Some(_), _) => "p(x)",
            (None, Function::Evolution { .. }) => "(even(x) − i·odd(x))",
            (None, _) => "(even(x) + odd(x))",
        };
        writeln!(out, "# degree       {}", self.degree)?;
        writeln!(out, "# function     {} ≈ {}·{polynomial}", self.options.function, self.scale)?;
        writeln!(out, "# error        {:.3e}, measured at about {POINTS} points", self.error)?;
        writeln!(out, "# convention   {}", self.definition)?;
        let parts = [("p", &self.phases), ("even", &self.even_phases), ("odd", &self.odd_phases)];
        for (name, phases) in
            parts.iter().filter_map(|(name, phases)| Some((name, phases.as_ref()?)))
        {
            writeln!(out, "# {name:<12} the next {} lines", phases.len())?;
            phases.iter().try_for_each(|phase| writeln!(out, "{phase:?}"))?;
        }
        Ok(())
    }
}
