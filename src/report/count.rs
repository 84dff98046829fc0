//! The report of a counted circuit.

use super::{Cell, Digits, Report, ReportTable, Section, cost_section, physical_section};
use crate::cost::Count;
use crate::job::count::CircuitCount;

const PHYSICAL: &str = "Physical resources";

impl Report {
    /// The operations of a counted circuit, and its logical and physical resources.
    pub fn of_count(count: &CircuitCount) -> Self {
        let gates = &count.cost.gate_counts;
        let rows = gates.iter().map(|(name, count)| [name.as_str().into(), Cell::from(count)]);
        let physical = match &count.physical {
            Some(physical) => physical_section(PHYSICAL, physical, Digits::All),
            None => {
                let reason = count.no_physical.as_deref().unwrap_or_default();
                Section::new(PHYSICAL).paragraph(format!("Not estimated: {reason}."))
            }
        };
        let total = Cell::from(&gates.values().sum::<Count>());
        let logical = [("Logical qubits", &count.cost.qubits), ("T gates", &count.cost.t_total)];
        let logical = logical.map(|(name, count)| (name, Cell::from(count)));
        let machine = count.physical.iter().flat_map(|it| {
            [
                ("Physical qubits", (&it.physical_qubits).into()),
                ("Run time", Cell::Seconds(it.runtime_seconds)),
            ]
        });
        Self {
            title: count.options.file.as_deref().unwrap_or("Circuit").into(),
            headline: format!("{total} operations on {} qubits.", count.declared_qubits),
            figures: logical
                .into_iter()
                .chain(machine)
                .map(|(name, it)| (name.into(), it))
                .collect(),
            sections: vec![
                Section::new("Operations").with(ReportTable::new(["Name", "Count"], rows)),
                cost_section("Logical resources", &count.cost),
                physical,
            ],
            ..Self::default()
        }
    }
}
