//! The command `qipm phases`.

use qipm::job::phases::{self, PhaseConvention, Request};

use super::choice::choice;
use super::numbers;
use super::output::{Failure, Global, Outcome, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// α/σ_min: the polynomial inverts singular values from 1/KAPPA to 1
    #[arg(long, value_parser = numbers::condition_number, allow_negative_numbers = true)]
    kappa: f64,
    /// Relative error of the inverse
    #[arg(long, value_parser = numbers::fraction, allow_negative_numbers = true)]
    eps: f64,
    /// What the angles mean
    #[arg(long, default_value = "qipm", value_parser = choice::<PhaseConvention>())]
    convention: PhaseConvention,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let mut request = Request::new(args.kappa, args.eps);
    request.convention = args.convention;
    let inversion = phases::run(request, global)?;
    let shortfall = inversion.shortfall();
    if global.json { print(global.json(inversion)) } else { print(&inversion.body) }?;
    shortfall.map_or(Ok(()), |cause| Err(Failure::not_reached(format!("{cause}, above --eps"))))
}
