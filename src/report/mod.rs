//! Results as text, tables, pictures and pages.
//!
//! A command fills a [`Report`], which renders itself in any [`Format`].

pub(crate) mod diagram;
mod document;
pub(crate) mod estimate;
mod plan;
mod render;
mod resources;
pub(crate) mod solve;

pub(crate) use document::{Axis, Cell, Graph, Part, Plot, Report, Section, Table, Tree, TreeNode};
pub(crate) use plan::plan_section;
pub(crate) use render::Format;
pub(crate) use resources::{breakdown_tree, cost_section, physical_section};
