//! A whole circuit, as the jobs take it.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::Routine;
use crate::error::Error;
use crate::files::{FileError, check_outputs};
use crate::qasm::{self, ParsedCircuit, ReadPurpose, Sources};
use crate::sim;

/// A circuit to count, simulate or draw: an OpenQASM 2 or 3 program, or a [`Routine`].
///
/// It keeps all that it has read, so a later change to its files does not affect it. Cloning
/// shares it.
///
/// ```
/// use qipm::{Circuit, Error};
///
/// let bell = Circuit::from_qasm(r#"include "qelib1.inc"; qreg q[2]; h q[0]; cx q[0], q[1];"#)?;
/// assert_eq!(bell.qubits(), 2);
///
/// let Err(Error::Parse(error)) = Circuit::from_qasm("qreg q[2];\nCX q[0], q[2];") else {
///     panic!("there is no q[2]");
/// };
/// assert_eq!((error.line, error.column), (Some(2), Some(10)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Circuit(Arc<Forms>);

/// A circuit as it was first read, and as it is read for the other purpose once a job needs that.
struct Forms {
    first: ParsedCircuit,
    /// The texts that `first` came from, and its purpose. A routine has none, and serves both.
    origin: Option<(Sources, ReadPurpose)>,
    second: OnceLock<Result<ParsedCircuit, Error>>,
}

impl Circuit {
    /// Reads an OpenQASM 2 or 3 file, and the files that it includes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_for(path.as_ref(), ReadPurpose::Run)
    }

    /// Reads a file as [`read`](Self::read) does, into the form that counting needs.
    ///
    /// Either function's circuit serves every job, but the text is parsed a second time if the
    /// job needs the other form.
    pub fn read_for_counting(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_for(path.as_ref(), ReadPurpose::Count)
    }

    /// Reads OpenQASM 2 or 3 from a string. It may include its version's standard library,
    /// `qelib1.inc` or `stdgates.inc`, which is built in, but no file.
    pub fn from_qasm(text: impl Into<String>) -> Result<Self, Error> {
        let sources = Sources::of_text(text.into());
        let first = parse(&sources, ReadPurpose::Run)?;
        Ok(Self::new(first, Some((sources, ReadPurpose::Run))))
    }

    /// The file that it was read from, as the caller named it.
    pub fn path(&self) -> Option<&Path> {
        self.files().next()
    }

    /// The qubits that it declares, scratch included.
    pub fn qubits(&self) -> u128 {
        self.0.first.routine.qubits()
    }

    /// Where the circuit may differ from what its text meant. Each warning names its line.
    ///
    /// Some concern only counting and others only running, so a job lists those that apply to it.
    pub fn warnings(&self) -> &[String] {
        &self.0.first.warnings
    }

    /// Refuses an output file that cannot be written, or that would replace the circuit's own
    /// file or one that it includes.
    pub fn check_output(&self, output: impl AsRef<Path>) -> Result<(), Error> {
        check_outputs(&[output.as_ref()], &Vec::from_iter(self.files())).map_err(Error::bad_input)
    }

    /// The circuit in the form that `purpose` needs.
    pub(crate) fn parsed(&self, purpose: ReadPurpose) -> Result<&ParsedCircuit, Error> {
        match &self.0.origin {
            Some((sources, first)) if *first != purpose => {
                self.0.second.get_or_init(|| parse(sources, purpose)).as_ref().map_err(Error::clone)
            }
            _ => Ok(&self.0.first),
        }
    }

    /// The name of its file, as documents give it.
    pub(crate) fn file_name(&self) -> Option<String> {
        self.path().map(|path| path.display().to_string())
    }

    /// Puts the name of the circuit's file, if it has one, before the cause of `error`.
    pub(crate) fn name_in(&self, error: Error) -> Error {
        match self.path() {
            Some(path) => error.about(path.display()),
            None => error,
        }
    }

    fn new(first: ParsedCircuit, origin: Option<(Sources, ReadPurpose)>) -> Self {
        Self(Arc::new(Forms { first, origin, second: OnceLock::new() }))
    }

    fn read_for(path: &Path, purpose: ReadPurpose) -> Result<Self, Error> {
        let (first, sources) = qasm::read(path, purpose).map_err(Error::Read)?;
        Ok(Self::new(first, Some((sources, purpose))))
    }

    fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.origin.iter().flat_map(|(sources, _)| sources.files())
    }
}

fn parse(sources: &Sources, purpose: ReadPurpose) -> Result<ParsedCircuit, Error> {
    sources.parse(purpose).map_err(|error: FileError| match sources.files().next() {
        Some(_) => Error::Read(error),
        None => Error::Parse(error.fault),
    })
}

impl From<Routine> for Circuit {
    fn from(Routine(routine): Routine) -> Self {
        let unrolled = sim::unrolled_operations(&routine);
        Self::new(ParsedCircuit { routine, unrolled, warnings: Vec::new() }, None)
    }
}

impl From<&Routine> for Circuit {
    fn from(routine: &Routine) -> Self {
        routine.clone().into()
    }
}

impl fmt::Debug for Circuit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Circuit");
        fields.field("path", &self.path()).field("qubits", &self.qubits()).finish_non_exhaustive()
    }
}
