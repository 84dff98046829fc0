//! `qipm generate`.

use std::path::PathBuf;

use serde_json::json;

use super::numbers;
use super::output::{Failure, Global, Outcome, print, print_summary};
use crate::cli::choice::choice;
use crate::files;
use crate::sdp::{self, Family};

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
    let problem = sdp::generate(family, n, m, global.seed).map_err(Failure::bad_input)?;
    let m_flag = m.map(|m| format!(" --m {m}")).unwrap_or_default();
    let title = format!("qipm generate {family} --n {n}{m_flag} --seed {}", global.seed);
    files::write_file(&output, sdp::sdpa_text(&problem, &title)).map_err(Failure::not_reached)?;

    let (file, constraints) = (output.display().to_string(), problem.constraint_count());
    if global.json {
        let options = json!({ "family": family, "n": n, "m": m });
        let body = json!({ "options": options, "file": file, "constraints": constraints });
        return print(global.document(&body));
    }
    print_summary(&output, format_args!("Wrote {file}: order {n}, {constraints} constraints\n"))
}
