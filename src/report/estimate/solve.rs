//! The report on one whole solve.

use super::point::Point;
use super::{
    beside, breakdown_section, budget_section, classical, course, figures, file_name,
    machine_section, on_machine, range, shown,
};
use crate::estimate::assumptions::Assumption;
use crate::estimate::measured::{MeasuredIteration, unmeasured_note};
use crate::estimate::qram_error::QramError;
use crate::estimate::sizes::{ProblemClass, Sizes};
use crate::estimate::solve::SolveEstimate;
use crate::estimate::{Case, LogicalEstimate};
use crate::ipm::outcome::fallback_warning;
use crate::job::estimate::{EstimateOptions, Inputs};
use crate::report::{Axis, Cell, Digits, Plot, Report, ReportTable, Section, cost_section};

const RECOMPILED: &str = "The solve ran with other options for its QRAM or for uncomputing. They \
                          change no amplitude, so its circuits were compiled again and counted.";

pub(super) fn solve(solve: &SolveEstimate, point: &Point, given: &EstimateOptions) -> Report {
    let SolveEstimate { sizes, logical: estimate, machine, .. } = solve;
    let (options, platform, digits) = (given.algorithm.as_ref(), &given.platform, point.digits());
    let name = given.inputs.name().map(|name| file_name(name).into());
    let subject = name.or(sizes.as_ref().map(subject)).unwrap_or("a solve".into());
    let qram = (&estimate.cost, shown(&estimate.qram_words));
    let recompiled =
        matches!(given.inputs, Inputs::Trace { recompiled: true, .. }).then_some(RECOMPILED);
    let logical = cost_section("Logical resources", &estimate.cost).rounded(digits);
    let sections = [
        beside::side_by_side(point),
        range::of_solve(solve),
        Some(recompiled.into_iter().fold(logical, Section::paragraph)),
        Some(machine_section(machine, Some(qram), digits)),
        solve.qram_error.as_ref().map(qram_error_section),
        classical::comparison_section(solve, platform).map(|section| section.rounded(digits)),
        classical::phase_factor_section(estimate, platform),
        Some(breakdown_section(&estimate.breakdown.children).rounded(digits)),
        solve.path.as_deref().map(path_section),
        course::rounds_section(estimate),
        Some(assumptions_section(estimate)),
        Some(course::kappa_section(estimate, sizes.as_ref(), options)),
        Some(budget_section(Some(&estimate.readout_error), machine)),
        solve.big_o.as_deref().map(classical::bounds_section),
    ];
    Report {
        title: format!("Resources for {subject}"),
        headline: headline(solve, point),
        figures: figures(point),
        sections: sections.into_iter().flatten().collect(),
        ..Report::default()
    }
}

fn subject(&Sizes { cone, n, m, kappa, eps, .. }: &Sizes) -> String {
    let (n, m, kappa, eps) = (shown(n as f64), shown(m as f64), shown(kappa), shown(eps));
    format!("an {} with n = {n}, m = {m}, κ = {kappa} and ε = {eps}", cone_name(cone))
}

pub(super) fn cone_name(cone: ProblemClass) -> &'static str {
    match cone {
        ProblemClass::Sdp => "SDP",
        ProblemClass::Lp => "LP",
        ProblemClass::Socp => "SOCP",
    }
}

fn headline(
    SolveEstimate { status, logical: estimate, machine, classical, solves, .. }: &SolveEstimate,
    point: &Point,
) -> String {
    let (LogicalEstimate { case, cost, .. }, digits) = (estimate, point.digits());
    let opening = match (case, status) {
        (Case::Expected, _) => "The solve is expected to take".into(),
        (Case::Worst, _) => "In a pessimistic estimate, which is no bound, the solve takes".into(),
        (Case::Bound, _) => "Under the bound's hypotheses, the solve takes at most".into(),
        (Case::Measured, Some(status)) if !status.is_answer() => {
            format!("The solve did not reach its answer ({status}). Until then it took")
        }
        (Case::Measured, _) => match solves {
            Some(all) => format!("The median of {} solves takes", all.len()),
            None => "This solve takes".into(),
        },
    };
    let [iterations, gates, queries, qubits] =
        [&estimate.iterations, &cost.t_total, &cost.qram_queries, &cost.qubits]
            .map(|it| digits.of(it));
    let range = point.range.map_or(String::new(), |range| {
        format!(" ({} to {})", digits.of(&range.low.t_total), digits.of(&range.high.t_total))
    });
    let rival = classical.as_ref().map_or(String::new(), |comparison| {
        format!(
            " A classical computer needs {}.",
            digits.of(Cell::Seconds(comparison.classical_seconds))
        )
    });
    let reach = if estimate.extrapolates.is_empty() {
        ""
    } else {
        " This extrapolates from small problems."
    };
    let fallback = match estimate.adapted_iterations {
        0 => String::new(),
        count => format!(" For {count} of the iterations it fell back to the adapted basis."),
    };
    format!(
        "{opening} {iterations} iterations, {gates} T gates{range} and {queries} QRAM queries, on {qubits} \
         logical qubits. That is {}.{}{rival}{fallback}{reach}",
        on_machine(machine, Some(cost), digits),
        beside::with_qram_sentence(point)
    )
}

fn qram_error_section(error: &QramError) -> Section {
    let row = |label: &str, value, basis: &str| [shown(label), Digits::Two.of(value), shown(basis)];
    let rows = [
        row("The solve could stand", error.tolerated, &error.tolerated_basis),
        row("This QRAM would have", error.expected, &error.expected_basis),
    ];
    let section =
        Section::new("The error of a query").with(ReportTable::new(["", "Error", "Model"], rows));
    if error.expected > error.tolerated {
        section.paragraph("So this QRAM would be too noisy for the solve.")
    } else {
        section
    }
}

pub(super) fn assumptions_section(estimate: &LogicalEstimate) -> Section {
    let is_measured = estimate.case == Case::Measured;
    let row = |Assumption { meaning, value, source, flag, .. }: &Assumption| {
        let source = if is_measured { source.clone() } else { format!("{source} [{flag}]") };
        [shown(meaning), shown(*value), source.into()]
    };
    let table =
        ReportTable::new(["Quantity", "Value", "Source"], estimate.assumptions.iter().map(row));
    let section =
        Section::new(if is_measured { "Measured along the solve" } else { "Assumptions" })
            .with(table);
    let section = super::bound::with_guarantee(section, estimate);
    let fallback =
        fallback_warning(estimate.adapted_iterations, estimate.iterations.to_f64() as usize);
    let section = fallback
        .into_iter()
        .fold(section, |section, warning| section.caution(format!("In this solve, {warning}.")));
    match estimate.extrapolates.as_slice() {
        [] => section,
        notes => section.caution(format!("This estimate extrapolates: {}.", notes.join("; "))),
    }
}

fn path_section(steps: &[MeasuredIteration]) -> Section {
    type Line = (&'static str, fn(&MeasuredIteration) -> Option<f64>);
    let plot = |title, label, lines: &[Line]| {
        let mut plot = Plot::new(title, Axis::linear("Iteration"), Axis::log(label));
        for &(name, read) in lines {
            let point = |(step, index)| Some((f64::from(index), read(step)?));
            let points: Vec<_> = steps.iter().zip(0..).filter_map(point).collect();
            if !points.is_empty() {
                plot = plot.line(name, points);
            }
        }
        plot
    };
    let plots = [
        plot("Convergence", "Gap ν", &[("ν", |step| Some(step.nu))]),
        plot(
            "Conditioning",
            "Ratio",
            &[
                ("α/σ_min", MeasuredIteration::kappa_eff),
                ("κ", |step| step.kappa),
                ("Circuits' κ", |step| step.kappa_guess),
            ],
        ),
    ];
    let plots = plots.into_iter().filter(|plot| !plot.series.is_empty());
    let section = plots.fold(Section::new("Along the path"), Section::with);
    match unmeasured_note(steps) {
        Some(note) => section.caution(format!("In this trace, {note}.")),
        None => section,
    }
}
