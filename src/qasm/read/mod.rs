//! Reading OpenQASM 2 and 3.
//!
//! Each version has its own statements, in [`two`] and [`three`], and they share all else. A
//! definition becomes one routine for each value of its parameters, so nothing is unrolled.
//! Barriers are checked and then dropped.

mod budget;
mod cursor;
mod definition;
mod expression;
mod fault;
mod gate_table;
mod gates;
mod global_phase;
mod instance;
mod library;
mod modifiers;
mod operations;
mod position;
mod power;
mod registers;
mod scanner;
mod sources;
mod three;
mod two;
mod value;
mod warning;

pub(crate) use self::global_phase::is_global_phase;

use std::path::Path;

use indexmap::IndexMap;

use crate::circuit::{Builder, Routine};
use crate::files::{FileError, ParseError};
use crate::qasm::Version;
use cursor::{Cursor, Item};
use fault::StatementFault;
use gates::{Gates, Totals};
use registers::Registers;
pub(crate) use sources::Sources;
use sources::{Includes, SourceText};
use warning::ReadWarning;

/// What a circuit is read for. Either way, a library gate takes no routine for each of its angles.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReadPurpose {
    /// Library gates keep their names, and forget the angles on which no count depends. An angle
    /// within rounding of a multiple of π/4 becomes that multiple.
    Count,
    /// Library gates keep their angles, and those that have any are opened.
    Run,
}

/// A circuit that has been read.
pub(crate) struct ParsedCircuit {
    /// The circuit, whose interface is the file's quantum registers, in order.
    pub routine: Routine,
    /// The gates and calls that a run goes through, with every definition unrolled.
    pub unrolled: f64,
    /// The warnings, each of which names its line and any file.
    pub warnings: Vec<String>,
}

/// Reads a file and those that it includes. The sources can be parsed again for another purpose.
pub(crate) fn read(
    path: &Path,
    purpose: ReadPurpose,
) -> Result<(ParsedCircuit, Sources), FileError> {
    let main = SourceText::read(path)?;
    let mut texts = vec![main.clone()];
    let circuit = parse(&main, Includes::on_disk(&mut texts), purpose)?;
    Ok((circuit, Sources::new(texts)))
}

fn parse(
    main: &SourceText,
    includes: Includes,
    purpose: ReadPurpose,
) -> Result<ParsedCircuit, FileError> {
    let version = cursor::version_of(&main.text);
    let mut reader = QasmReader {
        version,
        circuit: Builder::default(),
        declarations: Declarations {
            gates: Gates::new(purpose, version),
            registers: Registers::default(),
            constants: three::Constants::default(),
        },
        totals: Totals::default(),
        includes,
        warnings: IndexMap::new(),
    };
    reader.file(main)?;
    let name = main.path.as_deref().and_then(Path::file_stem).unwrap_or_default();
    let routine = reader.circuit.finish(name.to_string_lossy());
    if routine.width() == 0 {
        return Err(main.locate(ParseError::new(match version {
            Version::Two => "the file declares no qubits: expected a `qreg`",
            Version::Three => "the file declares no qubits: expected a `qubit`",
        })));
    }
    Ok(ParsedCircuit {
        routine: reader.declarations.gates.with_global_phase(routine, reader.totals),
        unrolled: reader.totals.unrolled,
        warnings: reader.warnings.into_values().collect(),
    })
}

/// What the statements so far have declared.
struct Declarations {
    gates: Gates,
    registers: Registers,
    constants: three::Constants,
}

struct QasmReader<'a> {
    /// The version of the main text, which those that it includes share.
    version: Version,
    circuit: Builder,
    declarations: Declarations,
    totals: Totals,
    includes: Includes<'a>,
    /// The text of each warning, with the place where it first arose.
    warnings: IndexMap<ReadWarning, String>,
}

impl QasmReader<'_> {
    fn file(&mut self, source: &SourceText) -> Result<(), FileError> {
        self.declarations.gates.budget.allow_for(source.text.len());
        self.includes.enter(source);
        let mut cursor = Cursor::new(&source.text, self.version);
        let mut memory = two::ParserMemory::default();
        loop {
            let included = self.until_include(&mut cursor, &mut memory, source);
            let fail = |fault| source.locate(cursor.error(fault));
            let Some(name) = included.map_err(fail)? else { break };
            let included = self.includes.load(name, source, fail)?;
            self.file(&included)?;
        }
        self.includes.leave();
        Ok(())
    }

    /// Reads to the end of the text, or to the next `include`, and returns the name of its file.
    fn until_include<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        memory: &mut two::ParserMemory<'t>,
        source: &SourceText,
    ) -> Result<Option<&'t str>, StatementFault> {
        loop {
            let Self { circuit, declarations, .. } = self;
            match cursor.advance()? {
                Item::Statement => {
                    self.totals += match self.version {
                        Version::Two => two::read_statement(cursor, memory, declarations, circuit)?,
                        Version::Three => three::read_statement(cursor, declarations, circuit)?,
                    };
                    self.place_warnings(cursor, source);
                }
                Item::Mark(mark) => circuit.mark(mark),
                Item::Signature => declarations.gates.is_export = true,
                Item::Version(number) => match (self.version, number) {
                    (Version::Two, "2" | "2.0") | (Version::Three, "3" | "3.0" | "3.1") => {}
                    _ => return Err(StatementFault::Version(number.into())),
                },
                Item::Include(name) if declarations.gates.table.is_library(name) => {
                    declarations.gates.table.include_library();
                }
                Item::Include(name) => return Ok(Some(name)),
                Item::Close => return Err(StatementFault::Misplaced("`}`")),
                Item::End => return Ok(None),
            }
        }
    }

    /// Records the warnings that the latest statement is the first to raise, with its place.
    fn place_warnings(&mut self, cursor: &Cursor, source: &SourceText) {
        for warning in self.declarations.gates.raised_warnings.drain() {
            self.warnings.entry(warning).or_insert_with(|| {
                let file = source.path.as_ref().map(|path| format!("{}: ", path.display()));
                format!("{}line {}: {}", file.unwrap_or_default(), cursor.line(), warning.message())
            });
        }
    }
}
