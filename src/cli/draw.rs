//! The command `qipm draw`.

use std::path::PathBuf;

use qipm::Circuit;
use qipm::report::View;
use qipm::report::draw::{self, Request};

use super::numbers;
use super::output::{Global, Outcome, print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// An OpenQASM 2 or 3 file
    file: PathBuf,
    /// Open this many levels of gate definitions; deeper ones are boxes
    #[arg(long, default_value_t = View::default().depth, value_parser = numbers::whole::<usize>, allow_negative_numbers = true)]
    depth: usize,
    /// Fold the picture at this many characters
    #[arg(long, default_value_t = View::default().width, value_parser = numbers::positive_whole::<usize>, allow_negative_numbers = true)]
    width: usize,
    /// Stop after this many gates and boxes
    #[arg(long, default_value_t = View::default().limit, value_parser = numbers::positive_whole::<usize>, allow_negative_numbers = true)]
    limit: usize,
    /// Write the picture to a file: as SVG if its name ends in .svg, and otherwise as text
    #[arg(short, long, value_name = "F.svg")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let mut request = Request::new(Circuit::read(&args.file)?);
    request.view.depth = args.depth;
    request.view.width = args.width;
    request.view.limit = args.limit;
    request.output = args.output;
    let drawing = draw::run(request, global)?;
    print(if global.json { global.json(drawing) } else { drawing.body.picture.unwrap_or_default() })
}
