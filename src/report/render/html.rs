//! One self-contained page, with no script and nothing to fetch.

use minijinja::{Environment, Value, context};

use super::{call_graph, plot, printable};
use crate::report::{Cell, Report, ReportTable, Section, SectionPart, TreeNode};

/// A tree starts with the nodes open that hold at least this share, down to this level.
const OPEN_SHARE: f64 = 0.25;
const OPEN_LEVELS: usize = 2;

/// A longer table scrolls within the page.
const LONG_TABLE_ROWS: usize = 25;

/// A text longer than this needs room to wrap in.
const PROSE_LENGTH: usize = 28;

pub(super) fn page(document: &Report) -> String {
    render(include_str!("page.html"), content(document, false))
}

/// The page is in a frame, so that its style and the notebook's leave each other alone.
pub(super) fn notebook_cell(document: &Report) -> String {
    let page = render(include_str!("page.html"), content(document, true));
    let cautions = document.parts().filter_map(|part| match part {
        SectionPart::Caution(content) => Some(prose(content)),
        _ => None,
    });
    let cell = context! { page => page, cautions => list(cautions), ..content(document, true) };
    render(include_str!("notebook.html"), cell)
}

fn content(document: &Report, is_framed: bool) -> Value {
    let figure =
        |(label, value): &(String, Cell)| context! { label => text(label), value => cell(value) };
    context! {
        style => Value::from_safe_string(include_str!("page.css").into()),
        version => env!("CARGO_PKG_VERSION"),
        title => prose(&document.title),
        headline => prose(&document.headline),
        figures => list(document.figures.iter().map(figure)),
        sections => list(document.sections.iter().map(section)),
        command => text(&document.command),
        framed => is_framed,
    }
}

fn render(template: &str, content: Value) -> String {
    // The name's extension turns escaping on.
    let rendered = Environment::new().render_named_str("page.html", template, content);
    rendered.expect("the template is valid") + "\n"
}

fn section(section: &Section) -> Value {
    context! { title => text(&section.title), parts => list(section.parts.iter().map(part)) }
}

fn part(part: &SectionPart) -> Value {
    let picture = |kind: &str, label: &str, svg| {
        context! { kind => kind, label => text(label), svg => Value::from_safe_string(svg) }
    };
    match part {
        SectionPart::Paragraph(content) => context! { kind => "paragraph", text => prose(content) },
        SectionPart::Caution(content) => context! { kind => "caution", text => prose(content) },
        SectionPart::Table(content) => table(content),
        SectionPart::Tree(tree) => context! {
            kind => "tree",
            columns => list(tree.columns.iter().map(|title| text(title))),
            roots => nodes(&tree.roots, 0),
        },
        SectionPart::Plot(content) => picture("plot", &content.title, plot::svg(&[content])),
        SectionPart::Graph(graph) => picture("graph", "Call graph", call_graph::svg(graph)),
    }
}

fn table(table: &ReportTable) -> Value {
    context! {
        kind => "table",
        columns => list(table.columns.iter().map(|title| text(title))),
        numeric => list(table.numeric_columns().into_iter().map(Value::from)),
        rows => list(table.rows.iter().map(|row| list(row.iter().map(cell)))),
        long => table.rows.len() > LONG_TABLE_ROWS,
    }
}

fn nodes(siblings: &[TreeNode], level: usize) -> Value {
    list(siblings.iter().map(|node| {
        context! {
            name => text(&node.name),
            cells => list(node.cells.iter().map(cell)),
            percent => node.percent().to_string(),
            level => level,
            open => level < OPEN_LEVELS && node.share >= OPEN_SHARE,
            children => nodes(&node.children, level + 1),
        }
    }))
}

/// A rounded count shows all its digits when pointed at.
fn cell(cell: &Cell) -> Value {
    let shown = cell.to_string();
    let is_rounded = matches!(cell, Cell::Count(_)) && shown.replace(',', "") != cell.exact();
    context! {
        text => text(&shown),
        exact => if is_rounded { cell.exact() } else { String::new() },
        prose => shown.chars().count() > PROSE_LENGTH,
        number => !cell.is_text() || shown.parse::<f64>().is_ok(),
    }
}

fn text(text: &str) -> Value {
    printable(text).into()
}

/// Running text, whose lines do not break inside `n = 10` or `2 × 10⁶`.
fn prose(text: &str) -> Value {
    printable(text).replace(" = ", "\u{a0}=\u{a0}").replace(" × ", "\u{a0}×\u{a0}").into()
}

fn list(values: impl Iterator<Item = Value>) -> Value {
    values.collect::<Vec<_>>().into()
}
