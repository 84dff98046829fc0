//! `qipm generate`.

use std::path::PathBuf;

use qipm::files;
use qipm::job::generate::{self, Family, Generated, Request};

use super::numbers;
use super::output::{Failure, Global, Outcome, print, print_summary};
use crate::cli::choice::choice;

#[derive(clap::Args)]
pub(super) struct Args {
    #[arg(value_parser = choice::<Family>())]
    family: Family,
    /// Order of the matrix X: the vertices of the graph, or the variables of the LP
    #[arg(long, value_parser = numbers::positive_whole::<usize>)]
    n: usize,
    /// Edges or constraints [default: half of all edges, ⌈n²/4⌉ for random, ⌈n/2⌉ for lp]
    #[arg(long, value_parser = numbers::positive_whole::<usize>)]
    m: Option<usize>,
    /// The sparse SDPA file to write
    #[arg(short, long, value_name = "F.dat-s")]
    output: PathBuf,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let Args { family, n, m, output } = args;
    files::check_outputs(&[&output], &[]).map_err(Failure::bad_input)?;
    let mut request = Request::new(family, n);
    (request.m, request.seed) = (m, global.seed);
    let Generated { sdpa_text, mut document, .. } = generate::run(request, global)?;
    files::write_file(&output, sdpa_text).map_err(Failure::not_reached)?;

    let (file, constraints) = (output.display().to_string(), document.constraints);
    if global.json {
        document.body.file = Some(file);
        return print(global.json(document));
    }
    print_summary(&output, format_args!("Wrote {file}: order {n}, {constraints} constraints\n"))
}
