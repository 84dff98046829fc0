//! The reader's place in a text, and the items of a text that both versions write alike.

use std::ops::Range;

use super::fault::StatementFault;
use super::position;
use super::scanner::Scanner;
use crate::circuit::Mark;
use crate::files::ParseError;
use crate::qasm::{Version, marks};

/// What comes next in a text.
pub(super) enum Item<'a> {
    /// A statement of the text's own version, which is yet to be taken.
    Statement,
    Version(&'a str),
    Include(&'a str),
    Mark(Mark),
    /// The comment that says that qipm wrote the file.
    Signature,
    /// The `}` that ends a definition or a block.
    Close,
    End,
}

pub(super) struct Cursor<'a> {
    text: &'a str,
    pub scanner: Scanner<'a>,
    /// Where the current statement began.
    pub start: Scanner<'a>,
}

/// The version that a program names. Both let it name none, and then its first word tells.
pub(super) fn version_of(text: &str) -> Version {
    let mut scanner = Scanner::new(text, Version::Three);
    scanner.skip_blanks();
    let word = scanner.word();
    scanner.skip_blanks();
    let is_three = match word {
        "OPENQASM" => scanner.digits() == "3",
        "include" => scanner.rest.trim_start_matches(['"', '\'']).starts_with("stdgates.inc"),
        _ => matches!(word, "qubit" | "bit" | "const" | "input"),
    };
    if is_three { Version::Three } else { Version::Two }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, version: Version) -> Self {
        let scanner = Scanner::new(text, version);
        Self { text, scanner, start: scanner }
    }

    /// Moves past blanks, comments and empty statements to the next item.
    pub fn advance(&mut self) -> Result<Item<'a>, StatementFault> {
        loop {
            match self.scanner.comment() {
                Some(comment) if marks::is_signature(comment) => return Ok(Item::Signature),
                Some(comment) => {
                    if let Some(mark) = marks::from_comment(comment) {
                        return Ok(Item::Mark(mark));
                    }
                }
                None if self.scanner.rest.is_empty() => return Ok(Item::End),
                None if !self.scanner.eat(";") => break,
                None => {}
            }
        }
        self.start = self.scanner;
        if self.scanner.eat("}") {
            return Ok(Item::Close);
        }
        // The first letter spares nearly every statement from having its first word taken twice.
        if !matches!(self.scanner.peek(), Some(b'O' | b'i')) {
            return Ok(Item::Statement);
        }
        match self.scanner.word() {
            "OPENQASM" => self.version(),
            "include" => self.include(),
            _ => {
                self.scanner = self.start;
                Ok(Item::Statement)
            }
        }
    }

    /// What has been taken of the current statement.
    pub fn statement(&self) -> &'a str {
        self.scanner.since(self.start)
    }

    /// The bytes of the text that have been taken of the current statement.
    pub fn span(&self) -> Range<usize> {
        self.text.len() - self.start.rest.len()..self.text.len() - self.scanner.rest.len()
    }

    /// Makes an earlier statement the current one, so that a fault is placed in it.
    pub fn return_to(&mut self, span: Range<usize>) {
        self.start.rest = &self.text[span.start..];
        self.scanner.rest = &self.text[span.end..];
    }

    /// The line on which the current statement began.
    pub fn line(&self) -> usize {
        1 + self.text[..self.span().start].matches('\n').count()
    }

    /// A fault of the current statement, at the line and column of the word that it is about.
    pub fn error(&self, fault: StatementFault) -> ParseError {
        let offset = position::offset(&fault, self.statement(), self.scanner.version);
        let before = &self.text[..self.span().start + offset];
        let column = 1 + before.chars().rev().take_while(|&letter| letter != '\n').count();
        ParseError::at(1 + before.matches('\n').count(), fault).in_column(column)
    }

    /// A fault of syntax, which quotes the current statement.
    pub fn fault(&self, expected: &'static str) -> StatementFault {
        StatementFault::syntax(self.start.rest, expected)
    }

    fn version(&mut self) -> Result<Item<'a>, StatementFault> {
        self.scanner.skip_blanks();
        let number = self.scanner.take_while(|byte| byte.is_ascii_digit() || byte == b'.');
        let expected = match self.scanner.version {
            Version::Two => "expected `OPENQASM 2.0;`",
            Version::Three => "expected `OPENQASM 3.0;`",
        };
        self.expect(";", expected)?;
        Ok(Item::Version(number))
    }

    fn include(&mut self) -> Result<Item<'a>, StatementFault> {
        const EXPECTED: &str = "expected a file's name in straight quotes, then `;`";
        self.scanner.skip_blanks();
        let quote = if self.scanner.rest.starts_with('\'') { "'" } else { "\"" };
        self.expect(quote, EXPECTED)?;
        let name = self.scanner.take_while(|byte| byte != quote.as_bytes()[0] && byte != b'\n');
        self.expect(quote, EXPECTED)?;
        self.expect(";", EXPECTED)?;
        Ok(Item::Include(name))
    }

    fn expect(&mut self, text: &str, expected: &'static str) -> Result<(), StatementFault> {
        if self.scanner.eat_token(text) { Ok(()) } else { Err(self.fault(expected)) }
    }
}
