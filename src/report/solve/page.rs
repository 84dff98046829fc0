//! The full report of a solve: the summary, its course in pictures, and the machine it would take.

use super::{IterationTable, objective, rough, summary};
use crate::api::Problem;
use crate::circuit::GateSet;
use crate::cost::Cost;
use crate::estimate::platform::Platform;
use crate::files::fields_of;
use crate::ipm::outcome::{Iteration, Outcome, Status};
use crate::job::solve::{Solution, SolveOptions};
use crate::report::{
    Axis, Cell, Digits, Plot, Report, ReportTable, Section, breakdown_tree, physical_section,
    plan_section,
};

/// How deep the tree of routines goes.
const TREE_LEVELS: usize = 6;
/// A line of more points than this is thinned.
const MOST_POINTS: usize = 200;

impl Report {
    /// The full report on the `solution` of `problem`, which it calls by `name`.
    ///
    /// It shows the conditioning only if the solve measured the spectrum.
    pub fn of_solve(name: &str, problem: &Problem, solution: &Solution) -> Self {
        let (outcome, options) = (&solution.outcome, &solution.summary().options);
        let (iterations, cost) = (&outcome.iterations, solution.cost());
        let mut sections = summary(outcome);
        if !iterations.is_empty() {
            sections.insert(1, course(iterations));
            sections.extend(dearest_iteration(iterations, options));
            sections.extend(cost.as_ref().map(machine));
            let table = IterationTable::whole(iterations, options.algorithm.steps);
            sections.push(Section::new("Iterations").with(table));
        }
        sections.push(inputs(problem, options));
        sections.extend(solution.summary().plan.as_ref().map(plan_section));

        let mut figures = vec![("Iterations".into(), iterations.len().into())];
        if let Some(cost) = cost {
            figures.push(("Logical qubits".into(), cost.qubits.into()));
            figures.push(("QRAM queries".into(), cost.qram_queries.into()));
            figures.push(("T gates".into(), cost.t_total.into()));
        }
        figures.push(("Classical operations".into(), outcome.classical_flops().into()));
        let title = format!("Solving {name}");
        Self { title, headline: headline(outcome), figures, sections, command: String::new() }
    }
}

fn headline(outcome: &Outcome) -> String {
    let verdict = &outcome.verdict;
    let Some(quality) = verdict.quality else {
        let status = if verdict.is_unbounded { "unbounded" } else { &verdict.status.to_string() };
        let proof = if verdict.warnings.is_empty() {
            "and a certificate shows it"
        } else {
            "but see the warning"
        };
        return format!("The problem is {status}, {proof}.");
    };
    let (value, error) = (objective(quality.objective), rough(quality.worst_error()));
    match verdict.status {
        Status::Optimal => {
            format!("The optimum is {value}, with DIMACS errors of at most {error}.")
        }
        _ => format!(
            "Not solved. The best point has the objective {value} and errors up to {error}."
        ),
    }
}

fn course(iterations: &[Iteration]) -> Section {
    type Line = (&'static str, fn(&Iteration) -> Option<f64>);
    let plots: [(&str, &str, &[Line]); 3] = [
        (
            "Convergence",
            "Size",
            &[
                ("Largest DIMACS error", |it| Some(it.quality.worst_error())),
                ("Gap ν", |it| Some(it.gap)),
            ],
        ),
        (
            "Conditioning of the Newton matrix",
            "Ratio",
            &[
                ("κ = σ_max / σ_min", |it| it.matrix?.kappa),
                ("α / σ_min", |it| Some(it.work.alpha? / it.matrix?.sigma_min?)),
            ],
        ),
        (
            "Cost of each iteration",
            "Count",
            &[
                ("QRAM queries", |it| Some(it.work.cost.as_ref()?.qram_queries.to_f64())),
                ("Classical operations", |it| Some(it.classical_flops.to_f64())),
            ],
        ),
    ];
    let points = |value: fn(&Iteration) -> Option<f64>| -> Vec<_> {
        let thinned = iterations.iter().enumerate().step_by(iterations.len().div_ceil(MOST_POINTS));
        thinned.filter_map(|(index, iteration)| Some((index as f64, value(iteration)?))).collect()
    };
    let plots = plots.into_iter().map(|(title, unit, lines)| {
        let lines = lines.iter().map(|&(name, value)| (name, points(value)));
        let plot = Plot::new(title, Axis::linear("Iteration"), Axis::log(unit));
        lines
            .filter(|(_, line)| !line.is_empty())
            .fold(plot, |plot, (name, line)| plot.line(name, line))
    });
    plots.filter(|plot| !plot.series.is_empty()).fold(Section::new("Along the path"), Section::with)
}

fn dearest_iteration(iterations: &[Iteration], options: &SolveOptions) -> Option<Section> {
    let t_gates =
        |iteration: &Iteration| iteration.work.cost.as_ref().map(|cost| cost.t_total.clone());
    let (index, iteration) = iterations.iter().enumerate().max_by_key(|(_, it)| t_gates(it))?;
    let breakdown = iteration.work.bill.as_ref()?.breakdown(&options.algorithm, TREE_LEVELS);
    let section = Section::new("Where the gates go")
        .paragraph(format!("The routines of iteration {index}, the dearest."))
        .with(breakdown_tree(&breakdown));
    Some(match options.gates {
        GateSet::Native => section,
        _ => section
            .caution("This table has modelled rotations, and so fewer T gates than the bill."),
    })
}

fn machine(cost: &Cost) -> Section {
    const TITLE: &str = "On a surface-code machine";
    match Platform::default().machine(cost) {
        Ok(machine) => {
            let section = physical_section(TITLE, &machine.physical, Digits::All).paragraph(
                "The error budget holds for the whole solve, with its circuits run one by one.",
            );
            let left_out = cost.excludes.iter().map(|what| format!("This machine lacks {what}."));
            left_out.fold(section, Section::caution)
        }
        Err(cause) => Section::new(TITLE).caution(format!("There is no estimate: {cause}.")),
    }
}

fn inputs(problem: &Problem, options: &SolveOptions) -> Section {
    let sizes: [(String, Cell); _] = [
        ("Order n".into(), problem.order().into()),
        ("Constraints m".into(), problem.constraint_count().into()),
        ("Blocks".into(), problem.blocks().len().into()),
        ("eps".into(), rough(options.eps).into()),
    ];
    let errors = [("gate_error", options.gate_error), ("qram_error", options.qram_error)];
    let errors = errors.into_iter().filter(|&(_, error)| error > 0.0);
    let sizes = sizes.into_iter().chain([("gates".into(), options.gates.to_string().into())]);
    let sizes = sizes.chain(errors.map(|(name, error)| (name.into(), rough(error).into())));
    let options = fields_of(&options.algorithm).into_iter().map(|(name, value)| {
        let words = value.to_string().replace(['"', '[', ']'], "").replace(',', ", ");
        (name, if words.is_empty() || value.is_null() { Cell::Missing } else { words.into() })
    });
    Section::new("Problem and options").with(ReportTable::facts(sizes.chain(options)))
}
