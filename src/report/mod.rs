//! Results as text, tables, pictures and pages.
//!
//! A [`Report`] is made from a job's result, and renders itself in any [`Format`].
//!
//! ```
//! use qipm::job::estimate::{self, Request, SizesSource, Source};
//! use qipm::report::{Format, Report};
//!
//! let estimate = estimate::run(Request::new(Source::Sizes(SizesSource::new(8, 10.0))), &())?;
//! assert!(Report::of_estimate(&estimate).render(Format::Latex).contains("tabular"));
//! # Ok::<(), qipm::Error>(())
//! ```

mod content;
mod count;
mod diagram;
pub mod draw;
mod estimate;
mod machine;
mod plan;
mod render;
mod resources;
mod solve;

pub use content::Report;
use content::{Axis, Cell, Digits, Graph, Plot, ReportTable, Section, SectionPart, Tree, TreeNode};
pub use diagram::{Diagram, View};
pub use estimate::{estimate_columns, estimate_csv};
use machine::physical_section;
use plan::plan_section;
pub use render::Format;
use resources::{breakdown_tree, cost_section};
pub use solve::IterationTable;
