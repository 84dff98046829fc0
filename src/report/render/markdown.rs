//! Markdown, with GitHub's tables.

use super::printable;
use crate::report::{Report, ReportTable, SectionPart};

pub(super) fn document(document: &Report) -> String {
    let mut blocks = vec![format!("# {}", escape(&document.title)), escape(&document.headline)];
    for section in document.written_sections() {
        blocks.push(format!("## {}", escape(&section.title)));
        blocks.extend(section.parts.iter().filter_map(|part| match part {
            SectionPart::Paragraph(text) => Some(escape(text)),
            SectionPart::Caution(text) => Some(format!("> **Note:** {}", escape(text))),
            SectionPart::Table(content) => Some(table(content)),
            SectionPart::Tree(tree) => Some(table(&tree.flattened("· "))),
            SectionPart::Plot(_) | SectionPart::Graph(_) => None,
        }));
    }
    blocks.push(format!("Made by:\n\n    {}\n", printable(&document.command)));
    blocks.join("\n\n")
}

fn table(table: &ReportTable) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let numeric = table.numeric_columns();
    let title = |column: usize| table.columns.get(column).map(|title| escape(title));
    let titles = (0..numeric.len()).map(|column| title(column).unwrap_or_default());
    let rules = numeric.iter().map(|&is_numeric| if is_numeric { "--:" } else { "---" }.into());
    let rows =
        table.rows.iter().map(|row| row.iter().map(|cell| escape(&cell.to_string())).collect());
    let lines = [titles.collect(), rules.collect()].into_iter().chain(rows).map(line);
    lines.collect::<Vec<_>>().join("\n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in printable(text).chars() {
        if "\\`*_[]<>|#&~$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
