//! The report on a sweep, over sizes, problems, algorithms or machines.

use std::collections::HashSet;

use super::plots::{FEW_SERIES, groups, plots};
use super::point::{Key, Point};
use super::solve::{assumptions_section, cone_name};
use super::tables::{Column, RESOURCES, TIMES, table};
use super::{beside, budget_section, course, file_name, growth, oracle_caution, range, shown};
use crate::estimate::Case;
use crate::estimate::sweep::{Grid, Sweep};
use crate::job::estimate::{Basis, Estimate, Inputs};
use crate::report::{Cell, Report, Section};

/// Past so many, the points without an estimate are left to the warnings and the JSON.
const MOST_FAILURES: usize = 20;

/// The report on a sweep over sizes.
pub(super) fn of_grid(estimate: &Estimate, grid: &Grid, sweep: &Sweep) -> Report {
    let points = Point::all(estimate);
    // Unless m is given, it follows n.
    let sizes = Key::SIZES.into_iter().filter(|&key| key != Key::M || !grid.m.is_empty());
    let sizes = Vec::from_iter(sizes);
    let across = Key::changing(&sizes, &points).first().copied();
    let mut report = report(estimate, &points, &[&Key::LABELS[..], &sizes].concat(), across);
    report.title =
        format!("Resources for an {}, at {}", cone_name(grid.cone), so_many(points.len()));
    report.sections.extend(growth::section(sweep, &Key::changing(&Key::LABELS, &points)));

    let by_gates = sweep.points.iter().max_by_key(|point| &point.logical.cost.t_total);
    let Some(dearest) = by_gates else { return report };
    let own = dearest.options.as_ref().map(|options| &options.algorithm);
    let options = own.or(estimate.options.algorithm.as_ref());
    let at_dearest =
        |section: Section| Section { title: section.title + " at the dearest point", ..section };
    report.sections.extend([
        at_dearest(assumptions_section(&dearest.logical)),
        at_dearest(course::kappa_section(&dearest.logical, None, options)),
        at_dearest(budget_section(Some(&dearest.logical.readout_error), &dearest.machine)),
    ]);
    report
}

/// The report on a sweep of problems, traces, a routine or counts.
pub(super) fn of_batch(estimate: &Estimate) -> Report {
    let mut points = Point::all(estimate);
    shorten_names(&mut points);
    let has_problems = !Key::changing(&[Key::Problem], &points).is_empty();
    let has_sizes = points.iter().all(|point| point.sizes.is_some());
    let across = Key::changing(&[Key::N], &points).pop().filter(|_| has_problems && has_sizes);
    let mut report = report(estimate, &points, &Key::LABELS, across);
    let subject = match (&estimate.options.inputs, estimate.basis) {
        (Inputs::Members { problems }, Basis::Trace) => format!("{} traces", problems.len()),
        (Inputs::Members { problems }, _) => format!("{} problems", problems.len()),
        (Inputs::Routine(it), _) => super::circuit::subject(it, None),
        (Inputs::Counts { .. }, _) => "given logical counts".into(),
        (inputs, _) => inputs.name().map_or("a solve", file_name).into(),
    };
    report.title = format!("Resources for {subject}, at {}", so_many(points.len()));
    report.sections.extend(solves_section(&points));
    report
}

/// A sweep is left with one point if the others fail.
fn so_many(points: usize) -> String {
    format!("{points} point{}", if points == 1 { "" } else { "s" })
}

/// Drops the folders from the names of the problems, unless that would make two the same.
fn shorten_names(points: &mut [Point]) {
    let names: HashSet<_> = points.iter().filter_map(|it| it.label.problem.as_deref()).collect();
    if HashSet::<_>::from_iter(names.iter().map(|name| file_name(name))).len() == names.len() {
        for name in points.iter_mut().filter_map(|point| point.label.problem.as_mut()) {
            *name = file_name(name).into();
        }
    }
}

/// What every sweep shows. The `keys` tell its points apart, and the plots run `across` a size.
fn report(estimate: &Estimate, points: &[Point], keys: &[Key], across: Option<Key>) -> Report {
    let changing = Key::changing(keys, points);
    let (companion_sections, companions) = beside::of_points(points, keys);
    let mut sections = vec![
        estimates_section(estimate, points, keys),
        plots_section(points, companions, keys, across),
    ];
    sections.extend(range::of_points(points, &changing));
    sections.extend(companion_sections);
    if points.iter().any(|point| point.cost.is_some()) {
        sections.push(Section::new("Times").with(table(points, &changing, &TIMES)));
    }
    Report { headline: headline(points), sections, ..Report::default() }
}

fn headline(points: &[Point]) -> String {
    let span = |(_, read): Column| {
        let cells = points.iter().map(|point| point.digits().of(read(point)));
        let mut cells = Vec::from_iter(cells.filter_map(|it| Some((it.exact().parse().ok()?, it))));
        cells.sort_by(|a, b| f64::total_cmp(&a.0, &b.0));
        let [least, most] = [cells.first()?, cells.last()?].map(|(_, cell)| cell.to_string());
        Some(if least == most { least } else { format!("{least} to {most}") })
    };
    let [_, gates, _, _, qubits, time] = RESOURCES.map(span);
    let opening = match points.first().and_then(|point| point.solve).map(|solve| solve.case) {
        Some(Case::Expected) => "A solve is expected to take",
        Some(Case::Worst) => "In a pessimistic estimate, which is no bound, a solve takes",
        Some(Case::Bound) => "The bound on a solve is",
        Some(Case::Measured) => "A solve takes",
        None => "One run takes",
    };
    let machine =
        time.zip(qubits).map(|(time, qubits)| format!("{time} on {qubits} physical qubits"));
    let spent = Vec::from_iter(gates.map(|it| it + " T gates").into_iter().chain(machine));
    let mut headline = format!("{opening} {}.", spent.join(", and "));
    if points.iter().any(has_oracle) {
        headline += " Under the QRAM model oracle, that leaves the QRAM's hardware out.";
    }
    let races = Vec::from_iter(points.iter().filter_map(|point| point.classical.as_deref()));
    let wins = races.iter().filter(|it| it.quantum_seconds < it.classical_seconds).count();
    if let all @ 1.. = races.len() {
        let wins = if wins == 0 { "none".into() } else { wins.to_string() };
        let all = so_many(all);
        headline += &format!(" It is faster than a classical computer at {wins} of the {all}.");
    }
    let solves = points.iter().filter_map(|point| point.solve);
    if let count @ 1.. = solves.filter(|solve| !solve.extrapolates.is_empty()).count() {
        headline += &format!(" At {count} of them it extrapolates from small problems.");
    }
    headline
}

fn has_oracle(point: &Point) -> bool {
    point.cost.is_some_and(|cost| !cost.excludes.is_empty())
}

fn estimates_section(estimate: &Estimate, points: &[Point], keys: &[Key]) -> Section {
    let changing = Key::changing(keys, points);
    let setting = |key: &Key| {
        let value = Some(key.cell(points.first()?)).filter(|value| *value != Cell::Missing)?;
        Some(format!("{}{} {value}", key.title(), if value.is_text() { ":" } else { " =" }))
    };
    let shared = keys.iter().filter(|key| !changing.contains(key)).filter_map(setting);
    let mut shared = Vec::from_iter(shared);
    if let Inputs::Grid(Grid { cones: Some(cones), .. }) = &estimate.options.inputs {
        shared.push(format!("Cones: {cones}"));
    }
    let mut section = Section::new("Estimates").with(table(points, &changing, &RESOURCES));
    if !shared.is_empty() {
        section = section.paragraph(shared.join("; ") + ".");
    }
    let oracles = points.iter().filter(|point| has_oracle(point));
    if let Some(words) = oracles.clone().filter_map(|it| Some(&it.solve?.qram_words)).max() {
        let is_timed = oracles.filter_map(|it| it.physical).any(|it| it.qram_seconds > 0.0);
        let words = format!("up to {}", points[0].digits().of(words));
        section = section.caution(oracle_caution(&words.into(), is_timed));
    }
    let shortfalls = estimate.shortfalls().into_iter().map(|(name, reason)| {
        let name = name.unwrap_or("the problem");
        format!("A solve of {name} did not reach its answer, which would cost more: {reason}.")
    });
    let failures = estimate.failures();
    let listed = failures.iter().take(MOST_FAILURES).map(|it| format!("No estimate: {it}."));
    let more = failures.len().saturating_sub(MOST_FAILURES);
    let rest = (more > 0).then(|| format!("The JSON lists {more} more such failures."));
    shortfalls.chain(listed).chain(rest).fold(section, Section::caution)
}

/// The `companions` are drawn too, if every series can still have a colour of its own.
fn plots_section<'a>(
    points: &[Point<'a>],
    companions: Vec<Point<'a>>,
    keys: &[Key],
    across: Option<Key>,
) -> Section {
    let mut seen = HashSet::new();
    let all = points.iter().cloned().chain(companions);
    let all = Vec::from_iter(all.filter(|point| seen.insert(Key::values(keys, point))));
    let is_across = |key: Key| Some(key) == across || (key == Key::Problem && across.is_some());
    let others = Vec::from_iter(keys.iter().copied().filter(|&key| !is_across(key)));
    let drawn = if groups(&all, &others).len() <= FEW_SERIES { &all } else { points };
    plots(drawn, &others, across).into_iter().fold(Section::new("Plots"), Section::with)
}

/// What each solve measured. The QRAM and the machine do not change that.
fn solves_section(points: &[Point]) -> Option<Section> {
    const MEASURED: [Column; 6] = [
        ("n", |it| Key::N.cell(it)),
        ("m", |it| Key::M.cell(it)),
        ("κ", |it| Key::Kappa.cell(it)),
        ("ε", |it| Key::Eps.cell(it)),
        ("Iterations", |it| shown(it.solve.map(|solve| &solve.iterations))),
        ("In the adapted basis", |it| {
            shown(it.solve.map(|it| it.adapted_iterations).filter(|&it| it > 0))
        }),
    ];
    let (keys, mut seen) = ([Key::Problem, Key::Preset], HashSet::new());
    let solves =
        points.iter().filter(|it| it.solve.is_some() && seen.insert(Key::values(&keys, it)));
    let solves = Vec::from_iter(solves.cloned());
    (!solves.is_empty()).then(|| Section::new("The solves").with(table(&solves, &keys, &MEASURED)))
}
