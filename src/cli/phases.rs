//! The command `qipm phases`.

use std::fmt::Display;

use qipm::Document;
use qipm::job::phases::{self, PhaseConvention, Request, function};
use serde::Serialize;

use super::choice::choice;
use super::function::FunctionArgs;
use super::numbers;
use super::output::{Failure, Global, Outcome, print};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("polynomial").required(true).args(["kappa", "chebyshev", "function"]))]
pub(super) struct Args {
    /// α/σ_min: the polynomial inverts singular values from 1/KAPPA to 1
    #[arg(long, requires = "eps", conflicts_with = "FunctionArgs", value_parser = numbers::condition_number, allow_negative_numbers = true)]
    kappa: Option<f64>,
    /// Relative error of the inverse, or absolute error of a function on [−1, 1] [default for a
    /// function: 1e-6]
    #[arg(long, value_parser = numbers::fraction, allow_negative_numbers = true)]
    eps: Option<f64>,
    /// What the angles mean
    #[arg(long, default_value = "qipm", value_parser = choice::<PhaseConvention>())]
    convention: PhaseConvention,
    #[command(flatten)]
    function: FunctionArgs,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    if let Some((kappa, eps)) = args.kappa.zip(args.eps) {
        let mut request = Request::new(kappa, eps);
        request.convention = args.convention;
        let inversion = phases::run(request, global)?;
        return deliver(inversion.shortfall(), inversion, global);
    }
    let mut request =
        function::Request::new(args.function.read(global)?.expect("clap requires one"));
    request.eps = args.eps.unwrap_or(request.eps);
    request.convention = args.convention;
    let phases = function::run(request, global)?;
    deliver(phases.shortfall(), phases, global)
}

fn deliver<T: Serialize + Display>(
    shortfall: Option<String>,
    phases: Document<T>,
    global: &Global,
) -> Outcome {
    if global.json { print(global.json(phases)) } else { print(&phases.body) }?;
    shortfall.map_or(Ok(()), |cause| Err(Failure::not_reached(format!("{cause}, above --eps"))))
}
