//! The command `qipm count`.

use std::path::PathBuf;

use qipm::job::count::{self, Request};
use qipm::physical::{DEFAULT_ERROR_BUDGET, Hardware};
use qipm::report::{Format, Report};
use qipm::{Circuit, Error};

use super::numbers;
use super::output::{Global, Outcome, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// An OpenQASM 2 or 3 file
    file: PathBuf,
    /// One of the six machines of Microsoft's resource estimator, or a hardware file
    #[arg(long, value_name = "NAME|FILE", default_value = Hardware::DEFAULT_NAME)]
    hardware: PathBuf,
    /// The probability that error correction, distillation or synthesis spoils one run
    #[arg(long, default_value_t = DEFAULT_ERROR_BUDGET, value_parser = numbers::fraction)]
    error_budget: f64,
    /// The error of all rotations together, which sets their price in `t_total` and `t_depth`
    /// [default: a third of the error budget]
    #[arg(long, value_parser = numbers::fraction)]
    synthesis_error: Option<f64>,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let hardware = Hardware::find(&args.hardware).map_err(Error::Read)?;
    let mut request = Request::new(Circuit::read_for_counting(&args.file)?);
    request.hardware = hardware;
    request.error_budget = args.error_budget;
    request.synthesis_error = args.synthesis_error;
    let mut count = count::run(request, global)?;
    count.body.options.hardware = args.hardware.display().to_string();
    print(if global.json {
        global.json(count)
    } else {
        Report::of_count(&count).render(Format::Text)
    })
}
