//! Reading files as people save them, and writing them whole or not at all.

mod destination;
mod draft;
mod error;
mod json;
mod read;
mod warnings;
mod words;
mod write;

pub use destination::{is_standard_output, is_system_stream};
pub use draft::{DraftLock, discard_drafts};
pub use error::{FileError, ParseError};
pub(crate) use json::{JsonObject, fields_of, parse_json, read_by_parts};
pub(crate) use read::{decode, read_bytes, read_text, read_with};
pub(crate) use warnings::{Warnings, name_file};
pub(crate) use words::{
    SourceLine, complex_number, finite_number, numbered_lines, parse_count, parse_real, quoted,
    source_lines,
};
pub(crate) use write::StagedFile;
pub use write::{check_outputs, write_file, write_files, write_new_file};
