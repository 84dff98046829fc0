//! A report in each of its formats.

mod call_graph;
mod html;
mod latex;
mod markdown;
mod plot;
mod spreadsheet;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use super::{Report, SectionPart};
use crate::files::FileError;

/// The forms that a report can take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One page with its pictures, which needs no other file.
    Html,
    /// Plain text, as the command prints it.
    Text,
    /// Markdown, without the pictures.
    Markdown,
    /// LaTeX, without the pictures.
    Latex,
    /// The plots alone, one below another.
    Svg,
    /// The call graphs alone.
    Graphviz,
    /// HTML for a cell of a notebook: the main figures and the cautions, over the folded page.
    Notebook,
}

const EXTENSIONS: [(&str, Format); 8] = [
    ("html", Format::Html),
    ("htm", Format::Html),
    ("txt", Format::Text),
    ("md", Format::Markdown),
    ("tex", Format::Latex),
    ("svg", Format::Svg),
    ("dot", Format::Graphviz),
    ("gv", Format::Graphviz),
];

impl Format {
    /// The format that a file's extension names. A name without one, such as `/dev/stdout`, gets
    /// a page.
    pub fn of(path: &Path) -> Result<Self, FileError> {
        let Some(extension) = path.extension() else { return Ok(Self::Html) };
        let found = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format).ok_or_else(|| {
            let known = EXTENSIONS.map(|(extension, _)| extension).join(", .");
            FileError::new(path, format!("a report's name must end in one of .{known}"))
        })
    }
}

impl Report {
    /// The report as the whole text of a file.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Html => html::page(self),
            Format::Notebook => html::notebook_cell(self),
            Format::Text => text::document(self),
            Format::Markdown => markdown::document(self),
            Format::Latex => latex::document(self),
            Format::Svg => {
                let plots = self.parts().filter_map(|part| match part {
                    SectionPart::Plot(plot) => Some(plot),
                    _ => None,
                });
                plot::svg(&plots.collect::<Vec<_>>())
            }
            Format::Graphviz => {
                let graphs = self.parts().filter_map(|part| match part {
                    SectionPart::Graph(graph) => Some(call_graph::dot(graph)),
                    _ => None,
                });
                graphs.reduce(|all, next| all + &next).unwrap_or_else(|| "digraph {}\n".into())
            }
        }
    }
}

/// The text on one line, and without characters that steer a terminal or spoil XML.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
