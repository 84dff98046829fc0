//! Drawing a circuit as a job: from a request to a document, with the picture or its file.
//!
//! [`Diagram`] gives the same picture directly.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Diagram, View};
use crate::api::Circuit;
use crate::document::Document;
use crate::error::Error;
use crate::files::write_file;
use crate::job::{Job, Monitor};
use crate::qasm::ReadPurpose;

/// A circuit to draw, and where the picture goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The circuit to draw.
    pub circuit: Circuit,
    /// How much of the circuit the picture shows.
    pub view: View,
    /// A file for the picture, which is SVG if the name ends in `.svg` and otherwise text. Without
    /// one, the result holds the picture as text.
    pub output: Option<PathBuf>,
}

impl Request {
    /// A request for the text of `circuit` in the default view.
    pub fn new(circuit: impl Into<Circuit>) -> Self {
        Self { circuit: circuit.into(), view: View::default(), output: None }
    }
}

/// The options that a circuit was drawn with, defaults included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct DrawOptions {
    /// The circuit's file. It is null for a circuit that was made in memory.
    pub file: Option<String>,
    /// The levels of definitions that were opened.
    pub depth: usize,
    /// The characters at which the picture folds.
    pub width: usize,
    /// The most gates and boxes that the picture shows.
    pub limit: usize,
    /// The file that the picture was written to, if it was.
    pub output: Option<String>,
}

/// The picture of a circuit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Drawing {
    /// The options that the circuit was drawn with.
    pub options: DrawOptions,
    /// The picture as text. It is null if the picture went to a file.
    pub picture: Option<String>,
}

/// Draws the circuit. An output that would replace one of the circuit's own files is refused.
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Document<Drawing>, Error> {
    let Request { circuit, view, output } = request;
    let mut job = Job::new(monitor);
    job.warn_all(&circuit.parsed(ReadPurpose::Run)?.warnings);
    output.iter().try_for_each(|path| circuit.check_output(path))?;
    let diagram = Diagram::new(&circuit, view)?;
    job.proceed()?;
    if let Some(path) = &output {
        let is_svg = path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("svg"));
        let picture = if is_svg { diagram.svg() } else { diagram.text() };
        write_file(path, picture).map_err(Error::Write)?;
    }
    let picture = output.is_none().then(|| diagram.text());
    let View { depth, width, limit } = view;
    let (file, output) = (circuit.file_name(), output.map(|path| path.display().to_string()));
    let options = DrawOptions { file, depth, width, limit, output };
    Ok(job.finish(0, Drawing { options, picture }))
}
