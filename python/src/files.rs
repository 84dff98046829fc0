//! Writing files as the command does.

use std::io;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use qipm::job::export::Manifest;
use qipm::report::Format;
use qipm::{Error, FileError, files};

use crate::error::{InputError, OrRaise};

const FORMATS: [(&str, Format); 7] = [
    ("html", Format::Html),
    ("text", Format::Text),
    ("markdown", Format::Markdown),
    ("latex", Format::Latex),
    ("svg", Format::Svg),
    ("graphviz", Format::Graphviz),
    ("notebook", Format::Notebook),
];

pub fn format_named(name: &str) -> PyResult<Format> {
    let found = FORMATS.iter().find(|(known, _)| *known == name);
    found.map(|&(_, format)| format).ok_or_else(|| {
        let all = FORMATS.map(|(name, _)| name).join(", ");
        InputError::new_err(format!("`format` is {name:?}, and must be one of {all}"))
    })
}

/// The name of the format that a report's file asks for.
#[pyfunction]
pub fn report_format(path: PathBuf) -> PyResult<Option<&'static str>> {
    let format = Format::of(&path).map_err(refusal)?;
    Ok(FORMATS.iter().find(|(_, known)| *known == format).map(|&(name, _)| name))
}

#[pyfunction]
pub fn check_outputs(outputs: Vec<PathBuf>, inputs: Vec<PathBuf>) -> PyResult<()> {
    files::check_outputs(&paths(&outputs), &paths(&inputs)).map_err(refusal)
}

#[pyfunction]
pub fn check_manifest(path: PathBuf) -> PyResult<()> {
    Manifest::require_replaceable(path).map_err(refusal)
}

/// Writes all the files, or none of them.
#[pyfunction]
pub fn write_files(py: Python, contents: Vec<(PathBuf, String)>) -> PyResult<()> {
    let contents = Vec::from_iter(contents.iter().map(|(path, text)| (&**path, text.as_bytes())));
    py.detach(|| files::write_files(&contents)).map_err(Error::Write).or_raise()
}

fn paths(all: &[PathBuf]) -> Vec<&Path> {
    all.iter().map(PathBuf::as_path).collect()
}

fn refusal(error: FileError) -> PyErr {
    match error.io {
        Some(kind) => io::Error::new(kind, error.to_string()).into(),
        None => InputError::new_err(error.to_string()),
    }
}
