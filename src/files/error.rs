//! Errors that name the file, the line and the cause.

use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};

/// A fault in a text, and its place.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ParseError {
    /// The line, counted from 1. A fault of the whole text has none.
    pub line: Option<usize>,
    /// The character in that line, counted from 1. A fault of a whole line has none.
    pub column: Option<usize>,
    /// What is wrong there.
    pub cause: String,
}

impl Display for ParseError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.line.iter().try_for_each(|line| write!(out, "line {line}: "))?;
        out.write_str(&self.cause)?;
        self.column.iter().try_for_each(|column| write!(out, " (column {column})"))
    }
}

impl ParseError {
    pub(crate) fn at(line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// A fault of the whole text rather than of one line.
    pub(crate) fn new(cause: impl Display) -> Self {
        Self { line: None, column: None, cause: cause.to_string() }
    }

    pub(crate) fn in_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> FileError {
        FileError { path: path.to_owned(), fault: self, io: None }
    }
}

/// A file that cannot be read, understood or written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}: {fault}", path.display())]
#[non_exhaustive]
pub struct FileError {
    /// The file, as the caller named it.
    pub path: PathBuf,
    /// What is wrong, and where.
    pub fault: ParseError,
    /// The kind of the failure, if the system refused to read or write the file.
    pub io: Option<io::ErrorKind>,
}

impl FileError {
    pub(crate) fn new(path: &Path, cause: impl Display) -> Self {
        ParseError::new(cause).in_file(path)
    }

    pub(super) fn io(path: &Path, action: &str, error: &io::Error) -> Self {
        // The text of the kind, because tempfile's message names a file that the user never sees.
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder".into(),
            kind @ (io::ErrorKind::PermissionDenied | io::ErrorKind::NotADirectory) => {
                kind.to_string()
            }
            _ => error.to_string(),
        };
        Self { io: Some(error.kind()), ..Self::new(path, format!("cannot {action}: {cause}")) }
    }
}
