//! Estimates as rows of a spreadsheet, under the names that the JSON has.

use super::{runtime, shown};
use crate::cost::Cost;
use crate::estimate::LogicalEstimate;
use crate::estimate::platform::FaultTolerance;
use crate::estimate::routine::RoutineEstimate;
use crate::estimate::sizes::Sizes;
use crate::estimate::sweep::Sweep;
use crate::job::estimate::{Estimate, Inputs, Resources};
use crate::report::{Cell, ReportTable};

type Fields = Vec<(String, Cell)>;

/// An estimate as CSV with every digit: one row, or one for each point of a sweep.
pub fn estimate_csv(estimate: &Estimate) -> String {
    let rows = match &estimate.resources {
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
    };
    table(rows).csv()
}

/// Each row repeats the fitted exponents of the QRAM queries and the T gates.
fn sweep_rows(sweep: &Sweep) -> Vec<Fields> {
    let exponents = ["qram_queries", "t_total"].into_iter().flat_map(|metric| {
        let fitted = sweep.exponents.get(metric).into_iter().flatten().flatten();
        fitted.map(move |(variable, exponent)| {
            (format!("{metric}_exponent_{variable}"), shown(*exponent))
        })
    });
    let row = |point: &crate::estimate::sweep::SweepPoint| {
        let fields = solve_fields(Some(&point.sizes), &point.logical, &point.machine);
        fields.into_iter().chain(exponents.clone()).collect()
    };
    sweep.points.iter().map(row).collect()
}

fn routine_fields(inputs: &Inputs, estimate: &RoutineEstimate) -> Fields {
    let shape = if let Inputs::Routine(shape) = inputs { Some(shape) } else { None };
    let contract = named([
        ("kind", shape.map(|shape| shape.kind.to_string()).into()),
        ("n", shape.map(|shape| shape.n).into()),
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

fn table(rows: Vec<Fields>) -> ReportTable {
    let columns: Vec<_> =
        rows.first().into_iter().flatten().map(|(name, _)| name.clone()).collect();
    ReportTable::new(
        columns,
        rows.into_iter().map(|row| row.into_iter().map(|(_, value)| value).collect::<Vec<_>>()),
    )
}
