//! Results as text, tables, pictures and pages.
//!
//! A command fills a [`Report`], which renders itself in any [`Format`].

mod count;
mod diagram;
mod document;
pub mod draw;
pub(crate) mod estimate;
mod plan;
mod render;
mod resources;
pub(crate) mod solve;

pub use diagram::{Diagram, View};
pub use document::Report;
pub(crate) use document::{Axis, Cell, Graph, Part, Plot, Section, Table, Tree, TreeNode};
pub(crate) use plan::plan_section;
pub use render::Format;
pub(crate) use resources::{breakdown_tree, cost_section, physical_section};
