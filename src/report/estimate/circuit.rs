//! The reports on one circuit: a routine by shape, or given logical counts.

use super::point::Point;
use super::{
    beside, breakdown_section, budget_section, figures, machine_section, on_machine, shown,
};
use crate::estimate::platform::FaultTolerance;
use crate::estimate::routine::{RoutineEstimate, RoutineShape};
use crate::report::{Cell, Digits, Report, ReportTable, Section, cost_section};

/// A formula of more characters than this is left out of a title.
const LONGEST_IN_TITLE: usize = 60;

/// Names the circuit, as in "one inverse circuit with n = 8".
pub(super) fn subject(shape: &RoutineShape, formula: Option<&str>) -> String {
    let formula = formula.filter(|text| text.chars().count() <= LONGEST_IN_TITLE);
    let formula = formula.map_or(String::new(), |text| format!(" of {text}"));
    let size = if shape.n == 0 { String::new() } else { format!(" with n = {}", shown(shape.n)) };
    format!("one {} circuit{formula}{size}", shape.kind)
}

pub(super) fn routine(shape: &RoutineShape, estimate: &RoutineEstimate, point: &Point) -> Report {
    let (cost, machine) = (&estimate.cost, estimate.machine.as_ref());
    let facts = [
        ("α", shown(estimate.alpha)),
        ("Ancillas", estimate.ancillas.into()),
        ("Error, at most", estimate.error.into()),
        ("α/σ_min", estimate.kappa_eff.into()),
        ("Degree", estimate.degree.into()),
        ("Words in the QRAM", estimate.qram_words.into()),
    ];
    let facts = ReportTable::facts(facts.into_iter().filter(|(_, value)| *value != Cell::Missing));
    let choices = estimate.choices.iter().flatten().map(ToString::to_string).collect();
    let remarks = [("Built", &choices), ("Assumed", &estimate.assumptions)];
    let remarks = remarks.into_iter().filter(|(_, parts): &(_, &Vec<_>)| !parts.is_empty());
    let contract = remarks.fold(Section::new("Contract").with(facts), |section, (verb, parts)| {
        section.paragraph(format!("{verb}: {}.", parts.join("; ")))
    });
    let [gates, queries, qubits] = [&cost.t_total, &cost.qram_queries, &cost.qubits].map(shown);
    let physical = machine.map_or(String::new(), |machine| {
        format!(" That is {}.", on_machine(machine, Some(cost), Digits::All))
    });
    let sections = [
        Some(contract),
        Some(cost_section("Logical resources", cost)),
        machine.map(|machine| {
            machine_section(machine, Some((cost, estimate.qram_words.into())), Digits::All)
        }),
        beside::side_by_side(point),
        Some(breakdown_section(std::slice::from_ref(&estimate.breakdown))),
        machine.map(|machine| budget_section(None, machine)),
    ];
    Report {
        title: format!("Resources for {}", subject(shape, estimate.formula.as_deref())),
        headline: format!(
            "One run takes {gates} T gates and {queries} QRAM queries, on {qubits} logical qubits.{physical}{}",
            beside::with_qram_sentence(point)
        ),
        figures: figures(point),
        sections: sections.into_iter().flatten().collect(),
        ..Report::default()
    }
}

pub(super) fn counts(machine: &FaultTolerance, point: &Point) -> Report {
    let counts = &machine.logical_counts;
    let facts = [
        ("Logical qubits", &counts.num_qubits),
        ("T gates", &counts.t_count),
        ("CCZ gates", &counts.ccz_count),
        ("Rotations", &counts.rotation_count),
        ("Rotation depth", &counts.rotation_depth),
        ("Measurements", &counts.measurement_count),
    ];
    Report {
        title: "Resources for given logical counts".into(),
        headline: format!("One run takes {}.", on_machine(machine, None, Digits::All)),
        figures: figures(point),
        sections: vec![
            Section::new("Logical counts").with(ReportTable::facts(facts)),
            machine_section(machine, None, Digits::All),
            budget_section(None, machine),
        ],
        ..Report::default()
    }
}
