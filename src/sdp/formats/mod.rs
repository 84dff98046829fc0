//! Problem and solution files.

mod cbf;
mod cbf_writer;
mod mps;
mod numbers;
mod sdpa;
mod solution;
#[cfg(test)]
mod tests;

use std::path::Path;

pub(crate) use solution::sdpa_text;

use super::Model;
use crate::files::{self, FileError, ParseError, quoted};

/// Reads a problem in sparse or dense SDPA, CBF or MPS format, plain or gzipped.
pub(crate) fn read(path: &Path) -> Result<Model, FileError> {
    let name = path.to_string_lossy().to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
    let model = files::read_with(path, |text| parse(text, extension))?;
    Ok(Model { warnings: files::name_file(model.warnings, path), ..model }.with_split_blocks())
}

/// Reads a problem's text. Its first word tells the format, and `extension` counts only where it
/// does not.
pub(crate) fn parse(text: &str, extension: &str) -> Result<Model, ParseError> {
    let Some(line) = sdpa::content_lines(text).next() else {
        return Err(ParseError::new("the file is empty, or holds only comments"));
    };
    let word = line.text.split_whitespace().next().unwrap_or_default();
    match (word.to_uppercase().as_str(), extension) {
        ("VER", _) => cbf::parse(text),
        ("NAME" | "ROWS", _) => mps::parse(text),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => sdpa::parse(text, extension),
        (_, "cbf") => cbf::parse(text),
        (_, "mps") | ("OBJSENSE" | "OBJNAME", _) => mps::parse(text),
        (_, "dat" | "dat-s") => sdpa::parse(text, extension),
        _ => {
            let cause = format!("{} does not start an SDPA, CBF or MPS file", quoted(word));
            Err(line.error_at(word, cause))
        }
    }
}
