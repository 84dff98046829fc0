//! `qipm count`.

use std::path::PathBuf;

use serde::Serialize;

use super::numbers;
use super::output::{Failure, Global, Outcome, print};
use crate::circuit::{Target, Uncompute};
use crate::cost::{Cost, Count, DEFAULT_ERROR_BUDGET, Hardware, LogicalCounts, Physical};
use crate::qasm::{self, Purpose};
use crate::report::{Cell, Format, Report, Section, Table, cost_section, physical_section};

/// The physical model gives rotations this share of the error budget.
const SYNTHESIS_SHARE: f64 = 1.0 / 3.0;

#[derive(clap::Args, Serialize)]
pub(super) struct Args {
    /// An OpenQASM 2 file
    file: PathBuf,
    /// One of the six machines of Microsoft's resource estimator, or a hardware file
    #[arg(long, value_name = "NAME|FILE", default_value = Hardware::DEFAULT_NAME)]
    hardware: PathBuf,
    /// The probability that error correction, distillation or synthesis spoils one run
    #[arg(long, default_value_t = DEFAULT_ERROR_BUDGET, value_parser = numbers::fraction)]
    error_budget: f64,
    /// The error of all rotations together, which sets their price in `t_total` and `t_depth`
    /// [default: a third of the error budget]
    #[arg(long, value_parser = numbers::fraction)]
    synthesis_error: Option<f64>,
}

#[derive(Serialize)]
struct Bill {
    options: Args,
    /// `cost.qubits` adds the scratch that gates with three or more controls need.
    declared_qubits: u128,
    cost: Cost,
    logical_counts: LogicalCounts,
    physical: Option<Physical>,
    /// Why `physical` is null, if it is.
    no_physical: Option<String>,
}

pub(super) fn run(mut args: Args, global: &Global) -> Outcome {
    let hardware = Hardware::find(&args.hardware).map_err(Failure::bad_input)?;
    let source = qasm::read(&args.file, Purpose::Count).map_err(Failure::bad_input)?;
    source.warnings.iter().for_each(|warning| global.warn(warning));
    let routine = source.routine;
    let synthesis_error = *args.synthesis_error.get_or_insert(args.error_budget * SYNTHESIS_SHARE);
    let cost = Cost::of(&routine, Target::native(Uncompute::Unitary, synthesis_error));
    let logical_counts = LogicalCounts::of(&cost);
    let physical = Physical::estimate(&logical_counts, &hardware, args.error_budget);
    let bill = Bill {
        options: args,
        declared_qubits: routine.width(),
        cost,
        logical_counts,
        no_physical: physical.as_ref().err().map(ToString::to_string),
        physical: physical.ok(),
    };
    print(if global.json { global.document(&bill) } else { bill.document().render(Format::Text) })
}

impl Bill {
    fn document(&self) -> Report {
        const PHYSICAL: &str = "Physical resources";
        let gates = &self.cost.gate_counts;
        let rows = gates.iter().map(|(name, count)| [name.as_str().into(), Cell::from(count)]);
        let physical = match &self.physical {
            Some(physical) => physical_section(PHYSICAL, physical),
            None => Section::new(PHYSICAL).paragraph(format!(
                "Not estimated: {}.",
                self.no_physical.as_deref().unwrap_or("")
            )),
        };
        let total = Cell::from(&gates.values().sum::<Count>());
        Report {
            title: self.options.file.display().to_string(),
            headline: format!("{total} operations on {} qubits.", self.declared_qubits),
            sections: vec![
                Section::new("Operations").with(Table::new(["Name", "Count"], rows)),
                cost_section("Logical resources", &self.cost),
                physical,
            ],
            ..Report::default()
        }
    }
}
