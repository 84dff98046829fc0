//! The answer of a solve, and its bill.

use super::{objective, rough};
use crate::ipm::outcome::{Outcome, Stage, StageGoal};
use crate::job::solve::Solution;
use crate::report::{Cell, Report, ReportTable, Section, cost_section, plan_section};

impl Report {
    /// The answer of a solve and its bill, as the command prints them.
    pub fn summary_of(solution: &Solution) -> Self {
        let mut sections = summary(&solution.outcome);
        sections.extend(solution.summary().plan.as_ref().map(plan_section));
        Self { sections, ..Self::default() }
    }
}

pub(super) fn summary(outcome: &Outcome) -> Vec<Section> {
    let bill = outcome.cost().map(|cost| {
        [cost_section("What a quantum computer would spend", &cost), simulation(outcome)]
    });
    [answer(outcome)].into_iter().chain(bill.into_iter().flatten()).collect()
}

fn answer(outcome: &Outcome) -> Section {
    let verdict = &outcome.verdict;
    let mut facts: Vec<(_, Cell)> = vec![("Status", verdict.status.to_string().into())];
    facts.extend(verdict.reason.as_ref().map(|reason| ("Reason", reason.into())));
    if verdict.is_unbounded {
        facts.push(("Meaning", "unbounded: a feasible point was found too".into()));
    }
    facts.extend(verdict.warnings.iter().map(|warning| ("Warning", warning.into())));
    if let Some(quality) = verdict.quality {
        facts.push(("Objective", objective(quality.objective).into()));
        facts.push(("Dual objective", objective(quality.dual_objective).into()));
        facts.push(("DIMACS errors", quality.dimacs.map(rough).join(", ").into()));
    }
    facts.extend(verdict.certificate_error.map(|error| ("Certificate error", rough(error).into())));
    let by_backend = outcome.iterations_by_backend().into_iter();
    let parts: Vec<_> = by_backend.map(|(name, count)| format!("{count} on {name}")).collect();
    facts.push((
        "Iterations",
        if parts.is_empty() { "none".into() } else { parts.join(", ").into() },
    ));
    if !matches!(outcome.stages[..], [Stage { dropped_bounds: 0, .. }]) {
        let stages: Vec<_> = outcome.stages.iter().map(stage).collect();
        facts.push(("Stages", stages.join("; ").into()));
    }
    if outcome.cost().is_none() {
        facts.push(("Classical operations", outcome.classical_flops().into()));
    }
    Section::new("Answer").with(ReportTable::facts(facts))
}

fn stage(&Stage { goal, dropped_bounds, iterations, predictor_corrector }: &Stage) -> String {
    let goal = if goal == StageGoal::Optimum { "the optimum" } else { "a feasible point" };
    let without = match dropped_bounds {
        0 => String::new(),
        1 => " without a far bound".into(),
        count => format!(" without {count} far bounds"),
    };
    let steps = if predictor_corrector { " by predictor–corrector steps" } else { "" };
    format!("{iterations} for {goal}{without}{steps}")
}

fn simulation(outcome: &Outcome) -> Section {
    let simulated = outcome.simulated();
    let gates = if simulated.gates.is_zero() {
        "No gates were simulated.".into()
    } else {
        let (gates, qubits) = (Cell::from(&simulated.gates), simulated.qubits);
        format!("The simulator ran {gates} gates, on up to {qubits} qubits.")
    };
    let stand_ins = simulated.substitutions.iter().map(|what| ("Stand-in", what));
    let section = Section::new("What ran here").paragraph(gates);
    if simulated.substitutions.is_empty() {
        section
    } else {
        section.with(ReportTable::facts(stand_ins))
    }
}
