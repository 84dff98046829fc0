//! Estimates as rows of a spreadsheet, under the names that the JSON has.

use indexmap::{IndexMap, IndexSet};

use super::point::{Key, Point};
use super::tables::{Column, RESOURCES, qubits, seconds};
use super::{runtime, shown};
use crate::choice::Choice;
use crate::cost::Cost;
use crate::estimate::LogicalEstimate;
use crate::estimate::companion::CompanionKind;
use crate::estimate::platform::FaultTolerance;
use crate::estimate::routine::RoutineEstimate;
use crate::estimate::sizes::Sizes;
use crate::estimate::sweep::{Sweep, SweepPoint};
use crate::job::estimate::{Estimate, Inputs, Resources};
use crate::report::{Cell, ReportTable};

type Fields = Vec<(String, Cell)>;

/// An estimate as CSV with every digit: one row, or one for each point of a sweep.
pub fn estimate_csv(estimate: &Estimate) -> String {
    estimate_table(estimate).csv()
}

/// The table of [`estimate_csv`] as a JSON object that has a list of values for each column.
///
/// Counts are whole numbers with every digit, and an empty field is null.
pub fn estimate_columns(estimate: &Estimate) -> String {
    estimate_table(estimate).json_columns()
}

fn estimate_table(estimate: &Estimate) -> ReportTable {
    let row = |(own, point): (Fields, Point)| [own, shared_fields(&point)].concat();
    table(own_fields(estimate).into_iter().zip(Point::all(estimate)).map(row).collect())
}

/// The first columns of each row, which depend on what was estimated. Programs may rely on their
/// places, so a new column goes after the [`shared_fields`].
fn own_fields(estimate: &Estimate) -> Vec<Fields> {
    match &estimate.resources {
        Resources::Solve(solve) => {
            let fields = solve_fields(solve.sizes.as_ref(), &solve.logical, &solve.machine);
            let measured = named([
                ("adapted_iterations", solve.logical.adapted_iterations.into()),
                ("kappa_guess", solve.logical.kappa_guess.into()),
            ]);
            vec![[fields, measured].concat()]
        }
        Resources::Sweep(sweep) => sweep_rows(sweep),
        Resources::Routine(routine) => vec![routine_fields(&estimate.options.inputs, routine)],
        Resources::Counts(machine) => vec![machine_fields(Some(machine))],
        Resources::Batch(batch) => {
            batch.points.iter().flat_map(|it| own_fields(&it.estimate)).collect()
        }
    }
}

/// Each row repeats the exponents of the QRAM queries and the T gates that its series follows.
fn sweep_rows(sweep: &Sweep) -> Vec<Fields> {
    let row = |point: &SweepPoint| {
        let series = sweep.series.iter().find(|series| series.label == point.label);
        let all = series.map_or(&sweep.exponents, |series| &series.exponents);
        let exponents = ["qram_queries", "t_total"].into_iter().flat_map(|metric| {
            all.get(metric).into_iter().flatten().flatten().map(move |(variable, exponent)| {
                (format!("{metric}_exponent_{variable}"), shown(*exponent))
            })
        });
        let fields = solve_fields(Some(&point.sizes), &point.logical, &point.machine);
        fields.into_iter().chain(exponents).collect()
    };
    sweep.points.iter().map(row).collect()
}

/// The columns that end the row of every kind of estimate.
fn shared_fields(point: &Point) -> Fields {
    let label = Key::LABELS.map(|key| (key.title().to_lowercase(), key.cell(point)));
    let classical = point.classical.as_deref();
    let mut fields = [
        label.into(),
        named([
            ("cones", point.sizes.and_then(|it| it.cones.as_ref()).map(ToString::to_string).into()),
            ("status", point.status.map(|status| status.to_string()).into()),
            (
                "depth_limited_seconds",
                seconds(point.physical.and_then(|it| it.depth_limited_seconds)),
            ),
            ("quantum_seconds", seconds(classical.map(|it| it.quantum_seconds))),
            ("classical_seconds", seconds(classical.map(|it| it.classical_seconds))),
        ]),
    ]
    .concat();
    let ends = [("low", point.range.map(|it| &it.low)), ("high", point.range.map(|it| &it.high))];
    for (side, end) in ends {
        let values = [
            ("t_total", shown(end.map(|end| &end.t_total))),
            ("qram_queries", shown(end.map(|end| &end.qram_queries))),
            ("physical_qubits", shown(end.map(qubits))),
            ("runtime_seconds", seconds(end.and_then(|end| end.runtime_seconds))),
        ];
        fields.extend(values.map(|(name, value)| (format!("{name}_{side}"), value)));
    }
    let mut causes = Vec::new();
    for &kind in CompanionKind::ALL {
        let companion = point.companion(kind).transpose().unwrap_or_else(|cause| {
            causes.push(format!("{kind}: {cause}"));
            None
        });
        let companion = companion.unwrap_or_default();
        let names =
            ["qubits", "t_total", "t_depth", "qram_queries", "physical_qubits", "runtime_seconds"];
        let column = |(name, (_, read)): (_, Column)| (format!("{kind}_{name}"), read(&companion));
        fields.extend(names.into_iter().zip(RESOURCES).map(column));
    }
    let last = named([
        ("not_compared", causes.join("; ").into()),
        ("qram_error_tolerated", point.qram_error.map(|it| it.tolerated).into()),
        ("qram_error_expected", point.qram_error.map(|it| it.expected).into()),
    ]);
    [fields, last].concat()
}

fn routine_fields(inputs: &Inputs, estimate: &RoutineEstimate) -> Fields {
    let shape = if let Inputs::Routine(shape) = inputs { Some(shape) } else { None };
    let contract = named([
        ("kind", shape.map(|shape| shape.kind.to_string()).into()),
        ("n", shape.map(|shape| shape.n).filter(|&n| n > 0).into()),
        ("alpha", estimate.alpha.into()),
        ("ancillas", estimate.ancillas.into()),
        ("error", estimate.error.into()),
        ("degree", estimate.degree.into()),
    ]);
    [contract, cost_fields(&estimate.cost), machine_fields(estimate.machine.as_ref())].concat()
}

fn solve_fields(
    sizes: Option<&Sizes>,
    estimate: &LogicalEstimate,
    machine: &FaultTolerance,
) -> Fields {
    let solve = named([
        ("n", sizes.map(|sizes| sizes.n).into()),
        ("m", sizes.map(|sizes| sizes.m).into()),
        ("kappa", sizes.map(|sizes| sizes.kappa).into()),
        ("eps", sizes.map(|sizes| sizes.eps).into()),
        ("case", estimate.case.to_string().into()),
        ("extrapolates", (!estimate.extrapolates.is_empty()).to_string().into()),
        ("adapted_basis", estimate.adapted_basis.map(|it| it.to_string()).into()),
        ("encoding", estimate.encoding.map(|it| it.to_string()).into()),
        ("iterations", shown(&estimate.iterations)),
        ("kappa_eff", estimate.kappa_eff.into()),
        ("qram_words", shown(&estimate.qram_words)),
    ]);
    [solve, cost_fields(&estimate.cost), machine_fields(Some(machine))].concat()
}

fn cost_fields(cost: &Cost) -> Fields {
    named([
        ("qubits", shown(&cost.qubits)),
        ("toffoli", shown(&cost.toffoli)),
        ("t_gates", shown(&cost.t_gates)),
        ("rotations", shown(&cost.rotations)),
        ("measurements", shown(&cost.measurements)),
        ("t_total", shown(&cost.t_total)),
        ("t_depth", shown(&cost.t_depth)),
        ("qram_queries", shown(&cost.qram_queries)),
        ("qram_writes", cost.qram_writes.as_ref().into()),
        ("block_encoding_calls", shown(&cost.block_encoding_calls)),
        ("circuit_runs", cost.circuit_runs.as_ref().into()),
        ("classical_flops", cost.classical_flops.as_ref().into()),
        ("exact", cost.exact.to_string().into()),
        ("excludes", Vec::from_iter(cost.excludes.iter().cloned()).join("; ").into()),
    ])
}

fn machine_fields(machine: Option<&FaultTolerance>) -> Fields {
    let physical = machine.map(|machine| &machine.physical);
    named([
        ("code_distance", physical.map(|physical| physical.code_distance).into()),
        ("physical_qubits", physical.map(|physical| &physical.physical_qubits).into()),
        ("factories", physical.map(|physical| &physical.factories).into()),
        ("runtime_seconds", machine.map(runtime).into()),
    ])
}

fn named<const N: usize>(fields: [(&str, Cell); N]) -> Fields {
    fields.map(|(name, value)| (name.into(), value)).into()
}

/// A row that lacks one of the columns leaves it empty.
fn table(rows: Vec<Fields>) -> ReportTable {
    let columns: IndexSet<_> = rows.iter().flatten().map(|(name, _)| name.clone()).collect();
    let cells = |row: Fields| {
        let mut row = IndexMap::<_, _>::from_iter(row);
        Vec::from_iter(columns.iter().map(|name| shown(row.swap_remove(name))))
    };
    ReportTable::new(&columns, rows.into_iter().map(cells))
}
