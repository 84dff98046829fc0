//! `qipm phases`.

use std::fmt::{self, Display};

use serde::Serialize;

use super::numbers;
use super::output::{Failure, Global, Outcome, print};
use crate::cli::choice::choice;
use crate::limit::beside;
use crate::qsp::{Convention, MAX_KAPPA, Phases, Polynomial};

/// Below this, rounding in double precision is a noticeable part of the error.
const MIN_ERROR: f64 = 1e-14;
/// Rounding in the phases moves p by less than this times √degree (measured up to degree 10⁶).
const ROUNDING: f64 = 1e-15;
/// The error is measured at this many points, spaced evenly in ln x from 1/κ to 1.
const POINTS: u32 = 128;

#[derive(clap::Args, Serialize)]
pub(super) struct Args {
    /// α/σ_min: the polynomial inverts singular values from 1/KAPPA to 1
    #[arg(long, value_parser = numbers::condition_number, allow_negative_numbers = true)]
    kappa: f64,
    /// Relative error of the inverse
    #[arg(long, value_parser = numbers::fraction, allow_negative_numbers = true)]
    eps: f64,
    /// What the angles mean
    #[arg(long, default_value = "qipm", value_parser = choice::<Convention>())]
    convention: Convention,
}

#[derive(Serialize)]
struct Inversion {
    options: Args,
    degree: u128,
    /// scale·p(x) ≈ 1/x.
    scale: f64,
    /// The largest |scale·x·p(x) − 1| measured, with p multiplied out from the phases.
    error: f64,
    /// The largest distance measured between that p and the polynomial's closed form.
    phase_error: f64,
    convention: Convention,
    definition: &'static str,
    phases: Vec<f64>,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    if args.kappa > MAX_KAPPA {
        return Err(Failure::bad_input(format!("--kappa is limited to {MAX_KAPPA:e}")));
    }
    if args.eps < MIN_ERROR {
        let cause = format!("--eps must be at least {MIN_ERROR:e}: phases have double precision");
        return Err(Failure::bad_input(cause));
    }
    let inversion = Inversion::new(args)?;
    if global.json { print(global.document(&inversion)) } else { print(&inversion) }?;
    if inversion.error > inversion.options.eps {
        let cause = format!(
            "rounding leaves an error of {}, above --eps",
            beside(inversion.error, inversion.options.eps)
        );
        return Err(Failure::not_reached(cause));
    }
    Ok(())
}

impl Inversion {
    fn new(options: Args) -> Outcome<Self> {
        let Args { kappa, eps, convention } = options;
        let ideal = Polynomial::inverse(kappa, eps);
        let rounding = ROUNDING * (ideal.degree() as f64).sqrt() * ideal.scale();
        let polynomial = Polynomial::inverse(kappa, eps - rounding.min(eps / 2.0));
        let phases = Phases::of(&polynomial).map_err(Failure::bad_input)?.angles(convention);
        let (scale, exact) = (polynomial.scale(), polynomial.evaluator());
        let point = |index| kappa.powf(-f64::from(index) / f64::from(POINTS - 1));
        let points: Vec<f64> = (0..POINTS).map(point).collect();
        let (mut error, mut phase_error) = (0.0, 0.0);
        for (&x, value) in points.iter().zip(convention.response(&phases, &points)) {
            error = (scale * x * value - 1.0).abs().max(error);
            phase_error = (value - exact(x)).abs().max(phase_error);
        }
        let (degree, definition) = (polynomial.degree(), convention.definition());
        Ok(Self { options, degree, scale, error, phase_error, convention, definition, phases })
    }
}

/// Comments and then one phase a line, which `numpy.loadtxt` reads as it is.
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
