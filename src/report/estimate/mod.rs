//! The reports of `estimate`, one for each of its forms.

mod beside;
mod bound;
mod circuit;
mod classical;
mod course;
mod growth;
mod plots;
mod point;
mod range;
mod rows;
mod solve;
mod sweep;
mod tables;

use std::path::Path;

use indexmap::IndexSet;

use super::{
    Cell, Digits, Graph, Report, ReportTable, Section, breakdown_tree, physical_section,
    plan_section,
};
use crate::budget::{Budget, Part};
use crate::cost::{Breakdown, Cost};
use crate::estimate::platform::{FaultTolerance, Protection};
use crate::estimate::{Case, LogicalEstimate};
use crate::files::fields_of;
use crate::ipm::options::Options;
use crate::job::estimate::{Estimate, Inputs, Resources};
use point::Point;
pub use rows::{estimate_columns, estimate_csv};

impl Report {
    /// The report on an estimate of any kind.
    pub fn of_estimate(estimate: &Estimate) -> Self {
        let point = || Point::all(estimate).swap_remove(0);
        let mut report = match (&estimate.resources, &estimate.options.inputs) {
            (Resources::Solve(solve), _) => solve::solve(solve, &point(), &estimate.options),
            (Resources::Sweep(sweep), Inputs::Grid(grid)) => sweep::of_grid(estimate, grid, sweep),
            (Resources::Batch(_), _) => sweep::of_batch(estimate),
            (Resources::Routine(routine), Inputs::Routine(shape)) => {
                circuit::routine(shape, routine, &point())
            }
            (Resources::Counts(machine), _) => circuit::counts(machine, &point()),
            _ => {
                Self { headline: "The estimate's options do not fit it.".into(), ..Self::default() }
            }
        };
        report.sections.extend(algorithm_section(estimate));
        report.sections.extend(estimate.plan.as_ref().map(plan_section));
        report
    }
}

/// The name of a problem or a trace, without its folders.
fn file_name(name: &str) -> &str {
    Path::new(name).file_name().and_then(|file| file.to_str()).unwrap_or(name)
}

/// An expected case rests on a fit, which gives it no more than two digits.
fn digits(estimate: &LogicalEstimate) -> Digits {
    if estimate.case == Case::Expected { Digits::Two } else { Digits::All }
}

/// A number for a sentence.
fn shown(value: impl Into<Cell>) -> Cell {
    value.into()
}

fn runtime(machine: &FaultTolerance) -> Cell {
    Cell::Seconds(machine.physical.runtime_seconds)
}

/// The headline numbers.
fn figures(point: &Point) -> Vec<(String, Cell)> {
    let all = tables::RESOURCES.map(|(name, read)| (name.into(), point.digits().of(read(point))));
    all.into_iter().filter(|(_, value)| *value != Cell::Missing).collect()
}

/// The machine's size and time, to end a sentence.
fn on_machine(machine: &FaultTolerance, cost: Option<&Cost>, digits: Digits) -> String {
    let (physical, time) = (&machine.physical, digits.of(runtime(machine)));
    let (qubits, hardware) = (digits.of(&physical.physical_qubits), &physical.hardware.name);
    let apart = match cost.is_some_and(|cost| !cost.excludes.is_empty()) {
        true if physical.qram_seconds > 0.0 => ", without the QRAM's hardware",
        true => ", with the QRAM taken as free",
        false => "",
    };
    format!("{time} on {qubits} physical qubits of {hardware}{apart}")
}

fn machine_section(
    machine: &FaultTolerance,
    qram: Option<(&Cost, Cell)>,
    digits: Digits,
) -> Section {
    let section = physical_section("Physical resources", &machine.physical, digits);
    match qram {
        Some((cost, words)) if !cost.excludes.is_empty() => {
            section.caution(oracle_caution(&digits.of(words), machine.physical.qram_seconds > 0.0))
        }
        _ => section,
    }
}

/// The QRAM `is_timed` if the user has stated its latency or its time to write.
fn oracle_caution(words: &Cell, is_timed: bool) -> String {
    let missing = if is_timed { "hardware is" } else { "hardware and time are" };
    format!(
        "The QRAM's {missing} left out. It would hold {words} words and answer queries in \
         superposition; --qram bucket-brigade or --qram select-swap counts one made of gates."
    )
}

fn breakdown_section(roots: &[Breakdown]) -> Section {
    Section::new("Where the cost goes").with(breakdown_tree(roots)).with(Graph::of(roots))
}

/// What may go wrong, and how much of each is allowed.
fn budget_section(readout: Option<&Budget>, machine: &FaultTolerance) -> Section {
    let name = |part| match part {
        Part::Tomography => "Tomography",
        Part::Polynomial => "Polynomial",
        Part::Angles => "Angles in the QRAM",
        Part::Synthesis => "Synthesis of rotations",
        Part::ErrorCorrection => "Error correction",
        Part::Distillation => "Distillation",
    };
    let budgets = readout.into_iter().chain([&machine.failure_budget]);
    let mut parts: Vec<Part> = Vec::new();
    for (part, _) in budgets.clone().flat_map(Budget::parts) {
        parts.extend((!parts.contains(&part)).then_some(part));
    }
    let row = |label: &str, amount: &dyn Fn(&Budget) -> f64| {
        let amounts = budgets
            .clone()
            .map(|budget| shown(Some(amount(budget)).filter(|amount| *amount > 0.0)));
        std::iter::once(label.into()).chain(amounts).collect::<Vec<Cell>>()
    };
    let rows = parts.iter().map(|&part| row(name(part), &|budget| budget.of(part)));
    let columns =
        [Some("Source"), readout.map(|_| "Error of a read-out"), Some("Probability of failure")];
    let table = ReportTable::new(
        columns.into_iter().flatten(),
        rows.chain([row("In all", &Budget::total)]),
    );
    let scope = match machine.error_correction_holds_for {
        Protection::Solve => "The probability of failure holds for the whole solve.",
        Protection::Circuit => "The probability of failure holds for one run of one circuit.",
    };
    let retries = readout.map_or("", |_| {
        " A read-out that misses its error is no failure: the residual, which is checked \
         classically, shows the miss, and the cost includes the next try."
    });
    Section::new("Error budget").with(table).paragraph(format!("{scope}{retries}"))
}

/// The options of each algorithm that was counted.
fn algorithm_section(estimate: &Estimate) -> Option<Section> {
    let of_points: Vec<_> = match &estimate.resources {
        Resources::Sweep(it) => {
            it.points.iter().flat_map(|it| &it.options).map(|it| &it.algorithm).collect()
        }
        Resources::Batch(it) => {
            it.points.iter().flat_map(|it| &it.estimate.options.algorithm).collect()
        }
        _ => Vec::new(),
    };
    let mut all = Vec::from_iter(estimate.options.algorithm.iter().chain(of_points));
    all.dedup();
    let all: IndexSet<_> = all.into_iter().map(settings).collect();
    (!all.is_empty()).then(|| all.iter().fold(Section::new("Algorithm"), Section::paragraph))
}

fn settings(options: &Options) -> String {
    let options = fields_of(options);
    let word =
        |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let setting = |(name, value): (&String, &serde_json::Value)| {
        let value = value
            .as_array()
            .map_or_else(|| word(value), |all| all.iter().map(word).collect::<Vec<_>>().join(", "));
        (value != "null" && !value.is_empty())
            .then(|| format!("{} {value}", name.replace('_', "-")))
    };
    let settings: Vec<_> = options.iter().filter_map(setting).collect();
    settings.join("; ") + "."
}
