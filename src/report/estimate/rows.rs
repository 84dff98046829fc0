//! Estimates as rows of a spreadsheet, under the names that the JSON has.

use super::{runtime, shown};
use crate::cost::Cost;
use crate::estimate::machine::Machine;
use crate::estimate::routine::{RoutineEstimate, Shape};
use crate::estimate::sizes::Sizes;
use crate::estimate::sweep::Sweep;
use crate::estimate::{Estimate, SolveEstimate};
use crate::report::{Cell, Table};

type Fields = Vec<(String, Cell)>;

pub(crate) fn solve_row(SolveEstimate { sizes, estimate, machine, .. }: &SolveEstimate) -> Table {
    table(vec![solve_fields(sizes.as_ref(), estimate, machine)])
}

/// Each row repeats the fitted exponents of the QRAM queries and the T gates.
pub(crate) fn sweep_rows(sweep: &Sweep) -> Table {
    let exponents = ["qram_queries", "t_total"].into_iter().flat_map(|metric| {
        let fitted = sweep.exponents[metric].iter().flatten();
        fitted.map(move |(variable, exponent)| {
            (format!("{metric}_exponent_{variable}"), shown(*exponent))
        })
    });
    let row = |point: &crate::estimate::sweep::Point| {
        let fields = solve_fields(Some(&point.sizes), &point.estimate, &point.machine);
        fields.into_iter().chain(exponents.clone()).collect()
    };
    table(sweep.points.iter().map(row).collect())
}

pub(crate) fn routine_row(
    shape: &Shape,
    estimate: &RoutineEstimate,
    machine: Option<&Machine>,
) -> Table {
    let contract = named([
        ("kind", shape.kind.to_string().into()),
        ("n", shape.n.into()),
        ("alpha", estimate.alpha.into()),
        ("ancillas", estimate.ancillas.into()),
        ("error", estimate.error.into()),
        ("degree", estimate.degree.into()),
    ]);
    table(vec![[contract, cost_fields(&estimate.cost), machine_fields(machine)].concat()])
}

pub(crate) fn machine_row(machine: &Machine) -> Table {
    table(vec![machine_fields(Some(machine))])
}

fn solve_fields(sizes: Option<&Sizes>, estimate: &Estimate, machine: &Machine) -> Fields {
    let case = serde_json::to_value(estimate.case).expect("a name");
    let solve = named([
        ("n", sizes.map(|sizes| sizes.n).into()),
        ("m", sizes.map(|sizes| sizes.m).into()),
        ("kappa", sizes.map(|sizes| sizes.kappa).into()),
        ("eps", sizes.map(|sizes| sizes.eps).into()),
        ("case", case.as_str().into()),
        ("extrapolates", (!estimate.extrapolates.is_empty()).to_string().into()),
        ("adapted_basis", estimate.adapted_basis.to_string().into()),
        ("encoding", estimate.encoding.to_string().into()),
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

fn machine_fields(machine: Option<&Machine>) -> Fields {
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

fn table(rows: Vec<Fields>) -> Table {
    let columns: Vec<_> = rows[0].iter().map(|(name, _)| name.clone()).collect();
    Table::new(
        columns,
        rows.into_iter().map(|row| row.into_iter().map(|(_, value)| value).collect::<Vec<_>>()),
    )
}
