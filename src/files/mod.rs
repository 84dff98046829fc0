//! Reading files as people save them, and writing them whole or not at all.

mod destination;
mod draft;
mod error;
mod json;
mod read;
mod warnings;
mod words;
mod write;

pub(crate) use destination::{is_standard_output, is_system_stream};
pub(crate) use draft::discard_drafts;
pub use error::{FileError, ParseError};
pub(crate) use json::{JsonObject, parse_json};
pub(crate) use read::{decode, read_bytes, read_text};
pub(crate) use warnings::{Warnings, name_file};
pub(crate) use words::{
    SourceLine, finite_number, numbered_lines, parse_count, parse_real, quoted, source_lines,
};
pub(crate) use write::{StagedFile, write_files, write_new_file};
pub use write::{check_outputs, write_file};
