//! The texts of a program: its main one, and the files that it includes.

use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;

use super::fault::{MAX_INCLUDES, StatementFault};
use super::{ParsedCircuit, ReadPurpose};
use crate::files::{FileError, ParseError, read_text};

/// One text of a program. Cloning shares it.
#[derive(Clone)]
pub(super) struct SourceText {
    /// The file that the text came from, unless it was given in memory.
    pub path: Option<PathBuf>,
    pub text: Arc<String>,
}

impl SourceText {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Ok(Self { path: Some(path.to_owned()), text: Arc::new(read_text(path)?) })
    }

    /// Places `error` in this text's file. A text from memory gives it an empty path.
    pub fn locate(&self, error: ParseError) -> FileError {
        error.in_file(self.path.as_deref().unwrap_or(Path::new("")))
    }
}

/// All the texts of a program: the main one, and then one for each `include` in order.
pub(crate) struct Sources(Vec<SourceText>);

impl Sources {
    pub(super) fn new(texts: Vec<SourceText>) -> Self {
        debug_assert!(!texts.is_empty(), "a program has a main text");
        Self(texts)
    }

    /// A program that is given in memory, and so can include no file.
    pub fn of_text(mut text: String) -> Self {
        const BYTE_ORDER_MARK: char = '\u{feff}';
        if text.starts_with(BYTE_ORDER_MARK) {
            text.remove(0);
        }
        Self(vec![SourceText { path: None, text: Arc::new(text) }])
    }

    /// The main file, and then those that it includes.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().filter_map(|source| source.path.as_deref())
    }

    /// Parses these texts, without opening any file.
    pub fn parse(&self, purpose: ReadPurpose) -> Result<ParsedCircuit, FileError> {
        super::parse(&self.0[0], Includes::Recorded(self.0[1..].iter()), purpose)
    }
}

/// Where the reader finds the text of each `include`.
pub(super) enum Includes<'a> {
    /// Each text is read from the file of its name, beside the file that includes it.
    OnDisk {
        /// The texts that have been read so far, the main one first.
        read: &'a mut Vec<SourceText>,
        /// The chain of includes that leads to the file being read.
        open: Vec<PathBuf>,
    },
    /// The texts are those that an earlier reading found, in order.
    Recorded(slice::Iter<'a, SourceText>),
}

impl<'a> Includes<'a> {
    pub fn on_disk(read: &'a mut Vec<SourceText>) -> Self {
        Self::OnDisk { read, open: Vec::new() }
    }

    /// Notes that the reader starts on `source`.
    pub fn enter(&mut self, source: &SourceText) {
        if let Self::OnDisk { open, .. } = self {
            open.push(
                source.path.as_ref().and_then(|path| path.canonicalize().ok()).unwrap_or_default(),
            );
        }
    }

    /// Notes that the reader has finished the text that it entered last.
    pub fn leave(&mut self) {
        if let Self::OnDisk { open, .. } = self {
            open.pop();
        }
    }

    /// The text that `includer` means by `name`. `fail` places a fault at the `include` statement.
    pub fn load(
        &mut self,
        name: &str,
        includer: &SourceText,
        fail: impl Fn(StatementFault) -> FileError,
    ) -> Result<SourceText, FileError> {
        let refusal = |cause| fail(StatementFault::Include { name: name.into(), cause });
        let (read, open) = match self {
            Self::OnDisk { read, open } => (read, open),
            Self::Recorded(texts) => {
                let cause = "a text that is not read from a file may include only `qelib1.inc` or, \
                             in version 3, `stdgates.inc`";
                return texts.next().cloned().ok_or_else(|| refusal(cause));
            }
        };
        let folder = includer.path.as_deref().and_then(Path::parent);
        let path = folder.unwrap_or(Path::new("")).join(name);
        match path.canonicalize() {
            Err(_) => Err(refusal("there is no such file beside this one")),
            Ok(real) if !real.is_file() => Err(refusal("it is not a regular file")),
            Ok(real) if open.contains(&real) => Err(refusal("the includes form a loop")),
            Ok(_) if read.len() > MAX_INCLUDES => Err(fail(StatementFault::TooManyIncludes)),
            Ok(_) => SourceText::read(&path).inspect(|source| read.push(source.clone())),
        }
    }
}
