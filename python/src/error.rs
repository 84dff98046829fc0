//! The library's errors as Python's exceptions.

use std::io;
use std::path::PathBuf;

use pyo3::{PyErr, import_exception};
use qipm::{Error, FileError};

import_exception!(qipm._errors, InputError);
import_exception!(qipm._errors, ParseError);
import_exception!(qipm._errors, OutOfReachError);
import_exception!(qipm._errors, ComputationError);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Read(error) => file_exception(error),
        Error::Write(error) => {
            io::Error::new(error.io.unwrap_or(io::ErrorKind::Other), message).into()
        }
        Error::Parse(fault) => {
            ParseError::new_err((message, None::<PathBuf>, fault.line, fault.column))
        }
        Error::OutOfReach(_) | Error::Refused { .. } => OutOfReachError::new_err(message),
        Error::Failed(_) | Error::Cancelled => ComputationError::new_err(message),
        _ => InputError::new_err(message),
    }
}

fn file_exception(error: FileError) -> PyErr {
    let message = error.to_string();
    match error.io {
        // These two are what a damaged gzip file gives, which is a fault of its content.
        None | Some(io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof) => {
            ParseError::new_err((message, error.path, error.fault.line, error.fault.column))
        }
        Some(kind) => io::Error::new(kind, message).into(),
    }
}

/// Turns a failure of the library into an exception.
pub trait OrRaise<T> {
    fn or_raise(self) -> Result<T, PyErr>;
}

impl<T, E: Into<Error>> OrRaise<T> for Result<T, E> {
    fn or_raise(self) -> Result<T, PyErr> {
        self.map_err(|error| exception(error.into()))
    }
}
