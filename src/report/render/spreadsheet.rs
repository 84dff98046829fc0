//! Tables for programs, with every digit.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::printable;
use crate::report::{Cell, ReportTable};

impl ReportTable {
    pub fn csv(&self) -> String {
        let field = |cell: &Cell| if cell.is_text() { inert(&cell.exact()) } else { cell.exact() };
        let header = self.columns.iter().map(|title| inert(title)).collect::<Vec<_>>();
        let rows = self.rows.iter().map(|row| row.iter().map(field).collect());
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        for record in [header].into_iter().filter(|header| !header.is_empty()).chain(rows) {
            writer.write_record(record).expect("memory accepts any record");
        }
        let bytes = writer.into_inner().expect("memory needs no flushing");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn json_columns(&self) -> String {
        let column = |index: usize| Vec::from_iter(self.rows.iter().map(|row| &row[index]));
        let columns = self.columns.iter().enumerate().map(|(index, name)| (name, column(index)));
        serde_json::to_string(&IndexMap::<_, _>::from_iter(columns)).expect("the keys are strings")
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(serializer),
            Self::Count(count) => count.serialize(serializer),
            Self::Real(value) | Self::Seconds(value) => value.serialize(serializer),
            Self::About(number) => number.serialize(serializer),
            Self::Missing => serializer.serialize_none(),
        }
    }
}

/// Text that a spreadsheet will not take for a formula.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
