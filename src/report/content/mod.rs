//! What a report says, apart from how it looks. All text is plain: renderers escape it.

mod cell;
mod graph;
mod plot;
mod table;

pub(crate) use cell::{Cell, superscript, time_unit};
pub(crate) use graph::Graph;
pub(crate) use plot::{Axis, Plot, Series};
pub(crate) use table::{Table, Tree, TreeNode};

/// A result for people to read, which renders itself in any [`Format`](super::Format).
#[derive(Debug, Clone, Default)]
pub struct Report {
    /// The heading.
    pub title: String,
    /// The result in a sentence or two.
    pub(crate) headline: String,
    /// The few numbers that a reader wants first.
    pub(crate) figures: Vec<(String, Cell)>,
    pub(crate) sections: Vec<Section>,
    /// The command that made the report, which it quotes unless this is empty.
    pub command: String,
}

#[derive(Debug, Clone)]
pub(crate) struct Section {
    pub title: String,
    pub parts: Vec<Part>,
}

#[derive(Debug, Clone)]
pub(crate) enum Part {
    Paragraph(String),
    /// What the reader must not miss, such as a cost that is left out.
    Caution(String),
    Table(Table),
    Tree(Tree),
    /// Only pages and SVG files show pictures.
    Plot(Plot),
    Graph(Graph),
}

impl Report {
    pub(super) fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sections.iter().flat_map(|section| &section.parts)
    }

    /// The sections that have more than pictures.
    pub(super) fn written_sections(&self) -> impl Iterator<Item = &Section> {
        let is_written = |part: &Part| !matches!(part, Part::Plot(_) | Part::Graph(_));
        self.sections.iter().filter(move |section| section.parts.iter().any(is_written))
    }
}

impl Section {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), parts: Vec::new() }
    }

    /// Adds a table, a tree, a plot or a call graph.
    pub fn with(mut self, part: impl Into<Part>) -> Self {
        self.parts.push(part.into());
        self
    }

    pub fn paragraph(self, text: impl Into<String>) -> Self {
        self.with(Part::Paragraph(text.into()))
    }

    pub fn caution(self, text: impl Into<String>) -> Self {
        self.with(Part::Caution(text.into()))
    }
}

macro_rules! part_from {
    ($($variant:ident($content:ty)),+) => {$(
        impl From<$content> for Part {
            fn from(content: $content) -> Self {
                Self::$variant(content)
            }
        }
    )+};
}

part_from!(Table(Table), Tree(Tree), Plot(Plot), Graph(Graph));
