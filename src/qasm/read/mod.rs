//! Reading OpenQASM 2.
//!
//! A definition becomes one routine for each value of its parameters, so nothing is unrolled.
//! Barriers are checked and then dropped.

mod definition;
mod expression;
mod fault;
mod gates;
mod library;
mod main_body;
mod position;
mod registers;
mod scanner;
mod sources;
mod syntax;
#[cfg(test)]
mod tests;
mod warning;

use std::path::Path;

use indexmap::IndexMap;
use qasm::AstNode;

use crate::circuit::{Builder, Routine};
use crate::files::{FileError, ParseError};
use definition::{BodyStatement, GateDefinition};
use fault::StatementFault;
use main_body::DeclaredNames;
pub(crate) use sources::Sources;
use sources::{Includes, SourceText};
use syntax::{ParsedStatement, Statements, parameter_list};
use warning::ReadWarning;

/// The standard library is built in, so a file of this name is never opened.
const LIBRARY: &str = "qelib1.inc";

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
    let mut reader = QasmReader {
        circuit: Builder::default(),
        declarations: DeclaredNames::new(purpose),
        includes,
        warnings: IndexMap::new(),
    };
    reader.file(main)?;
    let name = main.path.as_deref().and_then(Path::file_stem).unwrap_or_default();
    let routine = reader.circuit.finish(name.to_string_lossy());
    if routine.width() == 0 {
        return Err(main.locate(ParseError::new("the file declares no qubits: expected a `qreg`")));
    }
    let warnings = reader.warnings.into_values().collect();
    Ok(ParsedCircuit { routine, unrolled: reader.declarations.unrolled, warnings })
}

struct QasmReader<'a> {
    circuit: Builder,
    declarations: DeclaredNames,
    includes: Includes<'a>,
    /// The text of each warning, with the place where it first arose.
    warnings: IndexMap<ReadWarning, String>,
}

impl QasmReader<'_> {
    fn file(&mut self, source: &SourceText) -> Result<(), FileError> {
        self.declarations.gates.allow_for(source.text.len());
        self.includes.enter(source);
        let mut statements = Statements::new(&source.text);
        loop {
            let included = self.until_include(&mut statements, source);
            let fail = |fault| source.locate(statements.error(fault));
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
        statements: &mut Statements<'t>,
        source: &SourceText,
    ) -> Result<Option<&'t str>, StatementFault> {
        while let Some(statement) = statements.next()? {
            match statement {
                ParsedStatement::Plain(node, compared) => {
                    self.declarations.statement(&mut self.circuit, &node, compared)?;
                    self.place_warnings(statements, source);
                }
                ParsedStatement::Open(heading) => self.definition(heading, statements)?,
                ParsedStatement::Mark(mark) => self.circuit.mark(mark),
                ParsedStatement::Signature => self.declarations.gates.is_export = true,
                ParsedStatement::Version("2.0" | "2") => {}
                ParsedStatement::Version(other) => {
                    return Err(StatementFault::Version(other.into()));
                }
                ParsedStatement::Include(LIBRARY) => self.declarations.gates.include_library(),
                ParsedStatement::Include(name) => return Ok(Some(name)),
                ParsedStatement::Close => return Err(StatementFault::Misplaced("`}`")),
            }
        }
        Ok(None)
    }

    /// Records the warnings that the latest statement is the first to raise, with its place.
    fn place_warnings(&mut self, statements: &Statements, source: &SourceText) {
        for warning in self.declarations.gates.raised_warnings.drain() {
            self.warnings.entry(warning).or_insert_with(|| {
                let file = source.path.as_ref().map(|path| format!("{}: ", path.display()));
                format!(
                    "{}line {}: {}",
                    file.unwrap_or_default(),
                    statements.line(),
                    warning.message()
                )
            });
        }
    }

    fn definition(
        &mut self,
        heading: AstNode,
        statements: &mut Statements,
    ) -> Result<(), StatementFault> {
        let AstNode::Opaque(name, qubits, parameters) = heading else {
            unreachable!("a heading starts with the token of `opaque`");
        };
        self.declarations.gates.require_free(&name)?;
        let mut definition = GateDefinition::new(name, parameter_list(&parameters), &qubits)?;
        loop {
            match statements.next()? {
                Some(ParsedStatement::Plain(node, _)) => {
                    definition.add(&self.declarations.gates, node)?
                }
                Some(ParsedStatement::Mark(mark)) => {
                    definition.body.push(BodyStatement::Mark(mark).into())
                }
                Some(ParsedStatement::Signature) => {}
                Some(ParsedStatement::Close) => break,
                Some(_) => return Err(StatementFault::NotAGate(definition.name)),
                None => return Err(StatementFault::Unclosed(definition.name)),
            }
        }
        self.declarations.gates.define(definition);
        Ok(())
    }
}
