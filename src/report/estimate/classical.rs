//! The comparison with classical methods.

use super::shown;
use crate::estimate::classical::{BigOBound, Crossover, Timing};
use crate::estimate::platform::Platform;
use crate::estimate::solve::SolveEstimate;
use crate::report::{Axis, Cell, Plot, ReportTable, Section};

pub(super) fn comparison_section(solve: &SolveEstimate, platform: &Platform) -> Option<Section> {
    let (comparison, cost) = (solve.classical.as_ref()?, &solve.logical.cost);
    let classical = |name: &str, flops: Option<&crate::cost::Count>| {
        let seconds = Cell::Seconds(flops?.to_f64() / platform.classical_speed);
        Some([name.into(), Cell::Missing, flops.into(), seconds])
    };
    let quantum = [
        "This quantum solve".into(),
        shown(&cost.t_total),
        cost.classical_flops.as_ref().into(),
        Cell::Seconds(comparison.quantum_seconds),
    ];
    let rows = [
        Some(quantum),
        classical("Classical IPM (exact)", Some(&comparison.exact_flops)),
        classical("Dequantised IPM (chebyshev)", comparison.chebyshev_flops.as_ref()),
    ];
    let table = ReportTable::new(
        ["Method", "T gates", "Classical operations", "Time"],
        rows.into_iter().flatten(),
    );
    let counted = if solve.path.is_some() {
        "were counted in a solve"
    } else {
        "are the leading terms for dense data"
    };
    let section = Section::new("Against a classical computer").with(table).paragraph(format!(
        "Classical operations {counted}. Their time assumes {} a second and unlimited memory.",
        shown(platform.classical_speed)
    ));
    Some(match &solve.crossover {
        Some(crossover) => with_crossover(section, crossover),
        None => section,
    })
}

fn with_crossover(section: Section, Crossover { n, tried }: &Crossover) -> Section {
    let Some(last) = tried.last() else { return section };
    let verdict = match tried.iter().find(|timing| Some(timing.n) == *n) {
        Some(timing) => format!(
            "the quantum side is first faster at n = {}, where it takes {}",
            shown(timing.n as f64),
            Cell::Seconds(timing.quantum_seconds)
        ),
        None => format!("there is no crossover up to n = {}", shown(last.n as f64)),
    };
    let line =
        |read: fn(&Timing) -> f64| tried.iter().map(move |timing| (timing.n as f64, read(timing)));
    let plot = Plot::new("Time against size", Axis::log("n"), Axis::log("Seconds"))
        .line("quantum", line(|timing| timing.quantum_seconds))
        .line("classical", line(|timing| timing.classical_seconds));
    section
        .paragraph(format!(
            "Among powers of ten, with the same κ, ε and share of constraints, {verdict}."
        ))
        .with(plot)
}

pub(super) fn bounds_section(bounds: &[BigOBound]) -> Section {
    let row = |bound: &BigOBound| {
        let side = if bound.quantum { "quantum" } else { "classical" };
        [shown(&bound.method), side.into(), shown(&bound.bound), shown(bound.value)]
    };
    Section::new("The paper's comparison")
        .with(ReportTable::new(["Method", "Computer", "Bound", "Value"], bounds.iter().map(row)))
        .caution(
            "These are big-O bounds for an SDP with m ≈ n², without constants or logarithms, and \
             with R, r, ρ, κ_A and ‖A‖_F set to 1. They are not counts.",
        )
}
