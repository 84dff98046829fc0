//! Builds the Max-Cut relaxation of a five-cycle, solves it on simulated gates, prices it with a
//! QRAM of gates, and writes a report. It reads no file.
//!
//!     cargo run --release --example in_memory -- report.html

use qipm::algorithm::QramModel;
use qipm::job::{estimate, solve};
use qipm::problem::{Cone, SdpBuilder, Symmetric};
use qipm::report::{Format, Report};
use qipm::{Backend, Error, Problem, files};

const VERTICES: usize = 5;
const EPS: f64 = 1e-4;

/// max L•X/4 with a unit diagonal, where L is the cycle's Laplacian.
fn max_cut() -> Result<Problem, Error> {
    let entries = (0..VERTICES).flat_map(|i| [(i, i, 0.5), (i, (i + 1) % VERTICES, -0.25)]);
    let objective = Symmetric::new().triplets(0, entries);
    let mut sdp = SdpBuilder::maximise([Cone::semidefinite(VERTICES)], objective);
    for i in 0..VERTICES {
        sdp.constraint(Symmetric::new().triplets(0, [(i, i, 1.0)]), 1.0);
    }
    sdp.build()
}

fn main() -> Result<(), Error> {
    let problem = max_cut()?;

    let mut request = solve::Request::new(&problem);
    request.backend = Backend::Gate;
    request.eps = EPS;
    let solution = solve::run(request, &())?;
    println!(
        "{}: the cut is at most {:.4}",
        solution.status(),
        solution.objective().unwrap_or(f64::NAN)
    );
    println!("X = {:.4}", solution.values().x().to_dense()?);
    println!("y = {:.4}", solution.values().y().transpose());

    let mut request = estimate::Request::new(estimate::Source::Problem(&problem));
    request.name = Some("Max-Cut on a five-cycle".into());
    request.eps = vec![EPS];
    request.algorithm.qram = Some(QramModel::SelectSwap);
    let estimate = estimate::run(request, &())?;
    if let (Some(free), Some(of_gates)) = (solution.cost(), estimate.cost()) {
        println!("T gates with a free QRAM: {}", free.t_total);
        println!("T gates with select-swap: {}", of_gates.t_total);
    }

    let path = std::env::args().nth(1).unwrap_or("report.html".into());
    let page = Report::of_estimate(&estimate).render(Format::Html);
    files::write_file(path.as_ref(), page).map_err(Error::Write)?;
    println!("wrote {path}");
    Ok(())
}
