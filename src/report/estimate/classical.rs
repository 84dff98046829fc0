//! The comparison with classical methods.

use super::shown;
use crate::estimate::SolveEstimate;
use crate::estimate::classical::{Bound, Crossover, Heat};
use crate::estimate::machine::Platform;
use crate::report::{Axis, Cell, Plot, Section, Table};

pub(super) fn race_section(appraisal: &SolveEstimate, platform: &Platform) -> Option<Section> {
    let (race, cost) = (appraisal.classical.as_ref()?, &appraisal.estimate.cost);
    let classical = |name: &str, flops: Option<&crate::cost::Count>| {
        let seconds = Cell::Seconds(flops?.to_f64() / platform.flops_per_second);
        Some([name.into(), Cell::Missing, flops.into(), seconds])
    };
    let quantum = [
        "This quantum solve".into(),
        shown(&cost.t_total),
        cost.classical_flops.as_ref().into(),
        Cell::Seconds(race.quantum_seconds),
    ];
    let rows = [
        Some(quantum),
        classical("Classical IPM (exact)", Some(&race.exact_flops)),
        classical("Dequantised IPM (chebyshev)", race.chebyshev_flops.as_ref()),
    ];
    let table = Table::new(
        ["Method", "T gates", "Classical operations", "Time"],
        rows.into_iter().flatten(),
    );
    let counted = if appraisal.path.is_some() {
        "were counted in a solve"
    } else {
        "are the leading terms for dense data"
    };
    let section = Section::new("Against a classical computer").with(table).paragraph(format!(
        "Classical operations {counted}. Their time assumes {} a second and unlimited memory.",
        shown(platform.flops_per_second)
    ));
    Some(match &appraisal.crossover {
        Some(crossover) => with_crossover(section, crossover),
        None => section,
    })
}

fn with_crossover(section: Section, Crossover { n, tried }: &Crossover) -> Section {
    let Some(last) = tried.last() else { return section };
    let verdict = match tried.iter().find(|heat| Some(heat.n) == *n) {
        Some(heat) => format!(
            "the quantum side is first faster at n = {}, where it takes {}",
            shown(heat.n as f64),
            Cell::Seconds(heat.quantum_seconds)
        ),
        None => format!("there is no crossover up to n = {}", shown(last.n as f64)),
    };
    let line = |read: fn(&Heat) -> f64| tried.iter().map(move |heat| (heat.n as f64, read(heat)));
    let plot = Plot::new("Time against size", Axis::log("n"), Axis::log("Seconds"))
        .line("quantum", line(|heat| heat.quantum_seconds))
        .line("classical", line(|heat| heat.classical_seconds));
    section
        .paragraph(format!(
            "Among powers of ten, with the same κ, ε and share of constraints, {verdict}."
        ))
        .with(plot)
}

pub(super) fn bounds_section(bounds: &[Bound]) -> Section {
    let row = |bound: &Bound| {
        let side = if bound.quantum { "quantum" } else { "classical" };
        [bound.method.into(), side.into(), bound.bound.into(), shown(bound.value)]
    };
    Section::new("The paper's comparison")
        .with(Table::new(["Method", "Computer", "Bound", "Value"], bounds.iter().map(row)))
        .caution(
            "These are big-O bounds for an SDP with m ≈ n², without constants or logarithms, and \
             with R, r, ρ, κ_A and ‖A‖_F set to 1. They are not counts.",
        )
}
