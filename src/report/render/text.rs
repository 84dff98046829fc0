//! Plain text, for a terminal.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, presets};

use super::printable;
use crate::report::{Report, ReportTable, Section, SectionPart};

/// The width is fixed, so that the output does not depend on the terminal.
const WIDTH: u16 = 100;
const COLUMN_GAP: u16 = 2;

/// Columns whose cells are no longer than this are never wrapped.
const UNBROKEN_WIDTH: u16 = 32;

pub(super) fn document(document: &Report) -> String {
    let opening = [&document.title, &document.headline].into_iter().filter(|text| !text.is_empty());
    let blocks = opening.map(|text| wrapped(text)).chain(document.written_sections().map(section));
    blocks.collect::<Vec<_>>().join("\n")
}

fn section(section: &Section) -> String {
    let parts = section.parts.iter().filter_map(|part| match part {
        SectionPart::Paragraph(text) => Some(wrapped(text)),
        SectionPart::Caution(text) => Some(wrapped(&format!("Note: {text}"))),
        SectionPart::Table(table) => Some(table.text()),
        SectionPart::Tree(tree) => Some(tree.flattened("· ").text()),
        SectionPart::Plot(_) | SectionPart::Graph(_) => None,
    });
    let title = printable(&section.title);
    let rule = "─".repeat(title.chars().count());
    format!("{title}\n{rule}\n{}", parts.collect::<Vec<_>>().join("\n"))
}

fn wrapped(text: &str) -> String {
    ReportTable::new([""; 0], [[text.into()]]).text()
}

impl ReportTable {
    /// Writes the table in aligned columns, with long text wrapped.
    pub fn text(&self) -> String {
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_width(WIDTH);
        table.set_content_arrangement(ContentArrangement::Dynamic);
        if !self.columns.is_empty() {
            table.set_header(self.columns.iter().map(|title| printable(title)));
        }
        table.add_rows(
            self.rows.iter().map(|row| row.iter().map(|cell| printable(&cell.to_string()))),
        );
        let kinds = self.numeric_columns().into_iter().zip(table.column_max_content_widths());
        for (column, (is_numeric, width)) in table.column_iter_mut().zip(kinds) {
            column.set_padding((0, COLUMN_GAP));
            if is_numeric {
                column.set_cell_alignment(CellAlignment::Right);
            }
            if width <= UNBROKEN_WIDTH {
                column.set_constraint(ColumnConstraint::ContentWidth);
            }
        }
        table.trim_fmt() + "\n"
    }
}
