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
    /// Order of the matrix X: the vertices of the graph, or the variables of the LP; or the assets
    #[arg(long, value_parser = numbers::positive_whole::<usize>)]
    n: usize,
    /// Edges, constraints or epochs [default: half of all edges, ⌈n²/4⌉ for random, ⌈n/2⌉ for lp, 2n
    /// for portfolio]
    #[arg(long, value_parser = numbers::positive_whole::<usize>)]
    m: Option<usize>,
    /// The file to write: in sparse SDPA format, or for portfolio in CBF
    #[arg(short, long, value_name = "F.dat-s")]
    output: PathBuf,
}

pub(super) fn run(args: Args, global: &Global) -> Outcome {
    let Args { family, n, m, output } = args;
    let mut request = Request::new(family, n);
    request.check_output(&output)?;
    (request.m, request.seed) = (m, global.seed);
    let Generated { sdpa_text, cbf_text, mut document, .. } = generate::run(request, global)?;
    files::write_file(&output, cbf_text.unwrap_or(sdpa_text)).map_err(Failure::not_reached)?;

    let (file, constraints) = (output.display().to_string(), document.constraints);
    if global.json {
        document.body.file = Some(file);
        return print(global.json(document));
    }
    let size =
        if family == Family::Portfolio { format!("{n} assets") } else { format!("order {n}") };
    print_summary(&output, format_args!("Wrote {file}: {size}, {constraints} constraints\n"))
}
