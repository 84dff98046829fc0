//! CSV, with every digit.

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
}

/// Text that a spreadsheet will not take for a formula.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
