//! Cutting a text into statements, each of which the `qasm` crate parses.
//!
//! That crate's lexer rounds reals to `f32`, and its parser takes time quadratic in the number of
//! tokens. So the tokens are made here, and it sees few at a time: a parameter list is one token,
//! a definition comes statement by statement, and a long list of qubits comes in pieces.

use std::rc::Rc;

use qasm::{AstNode, Token};
use rustc_hash::FxHashMap;

use super::fault::StatementFault;
use super::position;
use super::scanner::Scanner;
use crate::circuit::Mark;
use crate::files::ParseError;
use crate::qasm::marks;

/// A list of qubits is cut at the first comma after this many tokens.
const PIECE_TOKENS: usize = 32;

/// No valid piece of a statement has more tokens than this.
const MAX_TOKENS: usize = 2 * PIECE_TOKENS;

/// The most statements that are remembered: enough for every one- and two-qubit statement of a
/// compiled circuit on some dozens of qubits.
const MAX_REMEMBERED: usize = 1 << 14;

/// The `qasm` crate parses only a list of tokens that starts with these.
const PREAMBLE: [Token; 3] = [Token::OpenQASM, Token::Real(2.0), Token::Semicolon];

/// A barrier is parsed as a gate, because the crate's `barrier` takes a single argument.
pub(super) const BARRIER: &str = "barrier";

pub(super) enum ParsedStatement<'a> {
    Version(&'a str),
    Include(&'a str),
    Plain(Rc<AstNode>, IfCondition<'a>),
    /// The heading of a definition, parsed as the `opaque` declaration that it resembles.
    Open(AstNode),
    Close,
    Mark(Mark),
    /// The comment that says that qipm wrote the file.
    Signature,
}

/// The parts of an `if` that the crate cannot hold.
#[derive(Clone, Copy, Default)]
pub(super) struct IfCondition<'a> {
    /// The one bit of the register that is tested, as in PennyLane's `if(c[0]==1)`.
    pub bit: Option<i32>,
    /// The number that it is compared with, which need not fit an `i32`.
    pub digits: &'a str,
}

pub(super) struct Statements<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    /// Where the latest statement began.
    start: Scanner<'a>,
    tokens: Vec<Token>,
    /// The statements parsed so far, by their text. Most statements of a long file have occurred
    /// before, unless they hold a decimal.
    remembered: FxHashMap<&'a str, (Rc<AstNode>, IfCondition<'a>)>,
}

impl<'a> Statements<'a> {
    pub fn new(text: &'a str) -> Self {
        let scanner = Scanner { rest: text };
        Self { text, scanner, start: scanner, tokens: Vec::new(), remembered: FxHashMap::default() }
    }

    /// The line on which the latest statement began.
    pub fn line(&self) -> usize {
        1 + self.start.since(Scanner { rest: self.text }).matches('\n').count()
    }

    /// A fault of the latest statement, at the line and column of the word that it is about.
    pub fn error(&self, fault: StatementFault) -> ParseError {
        let start = self.text.len() - self.start.rest.len();
        let before = &self.text[..start + position::offset(&fault, self.scanner.since(self.start))];
        let column = 1 + before.chars().rev().take_while(|&letter| letter != '\n').count();
        ParseError::at(1 + before.matches('\n').count(), fault).in_column(column)
    }

    pub fn next(&mut self) -> Result<Option<ParsedStatement<'a>>, StatementFault> {
        loop {
            match self.scanner.comment() {
                Some(comment) if marks::is_signature(comment) => {
                    return Ok(Some(ParsedStatement::Signature));
                }
                Some(comment) => {
                    if let Some(mark) = marks::from_comment(comment) {
                        return Ok(Some(ParsedStatement::Mark(mark)));
                    }
                }
                None if self.scanner.rest.is_empty() => return Ok(None),
                None if !self.scanner.eat(";") => break,
                None => {}
            }
        }
        self.start = self.scanner;
        if self.scanner.eat("}") {
            return Ok(Some(ParsedStatement::Close));
        }
        let ahead = self.text_without_decimal();
        if let Some((node, compared)) = self.remembered.get(ahead) {
            self.scanner.take(ahead.len());
            return Ok(Some(ParsedStatement::Plain(Rc::clone(node), *compared)));
        }
        let statement = match self.scanner.word() {
            "OPENQASM" => self.version()?,
            "include" => self.include()?,
            "gate" => ParsedStatement::Open(self.parse("opaque", b'{')?.0),
            first_word => {
                let (node, compared) = self.parse(first_word, b';')?;
                let node = Rc::new(node);
                let is_whole = self.scanner.since(self.start).len() == ahead.len();
                if is_whole && self.remembered.len() < MAX_REMEMBERED {
                    self.remembered.insert(ahead, (Rc::clone(&node), compared));
                }
                ParsedStatement::Plain(node, compared)
            }
        };
        Ok(Some(statement))
    }

    /// The text up to and with the next `;`, or nothing if a `.` comes first.
    fn text_without_decimal(&self) -> &'a str {
        let mut ahead = self.scanner;
        ahead.take_while(|byte| !matches!(byte, b';' | b'.' | b'}'));
        if ahead.eat(";") { ahead.since(self.scanner) } else { "" }
    }

    fn version(&mut self) -> Result<ParsedStatement<'a>, StatementFault> {
        self.scanner.skip_blanks();
        let number = self.scanner.take_while(|byte| byte.is_ascii_digit() || byte == b'.');
        self.expect(";", "expected `OPENQASM 2.0;`")?;
        Ok(ParsedStatement::Version(number))
    }

    fn include(&mut self) -> Result<ParsedStatement<'a>, StatementFault> {
        const EXPECTED: &str = "expected a file's name in straight quotes, then `;`";
        self.scanner.skip_blanks();
        let quote = if self.scanner.rest.starts_with('\'') { "'" } else { "\"" };
        self.expect(quote, EXPECTED)?;
        let name = self.scanner.take_while(|byte| byte != quote.as_bytes()[0] && byte != b'\n');
        self.expect(quote, EXPECTED)?;
        self.expect(";", EXPECTED)?;
        Ok(ParsedStatement::Include(name))
    }

    fn expect(&mut self, text: &str, expected: &'static str) -> Result<(), StatementFault> {
        self.scanner.skip_blanks();
        if self.scanner.eat(text) { Ok(()) } else { Err(self.fault(expected)) }
    }

    fn fault(&self, expected: &'static str) -> StatementFault {
        StatementFault::syntax(self.start.rest, expected)
    }

    /// The statement that ends with `terminator`, and what its `if` compares.
    fn parse(
        &mut self,
        first_word: &str,
        terminator: u8,
    ) -> Result<(AstNode, IfCondition<'a>), StatementFault> {
        let unterminated = if terminator == b';' { "expected `;`" } else { "expected `{`" };
        let (mut node, mut compared) = (None, IfCondition::default());
        self.begin_piece();
        if first_word.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(self.fault("expected a name"));
        }
        self.tokens.extend((!first_word.is_empty()).then(|| word_token(first_word)));
        while self.tokens.len() < MAX_TOKENS {
            self.scanner.skip_blanks();
            match self.scanner.peek() {
                Some(byte) if byte == terminator => {
                    self.scanner.take(1);
                    return Ok((self.end_piece(node)?, compared));
                }
                None | Some(b';' | b'{' | b'}') => break,
                Some(b',') if self.comma_is_last(terminator) => _ = self.scanner.take(1),
                Some(b',') if self.tokens.len() > PIECE_TOKENS => {
                    self.scanner.take(1);
                    node = Some(self.end_piece(node)?);
                    self.begin_piece();
                    self.tokens.push(Token::Id(String::new()));
                    self.scanner.skip_blanks();
                    if self.scanner.peek() == Some(b'(') {
                        return Err(self.fault("expected a name"));
                    }
                }
                Some(b'(') if matches!(self.tokens.last(), Some(Token::Id(_))) => {
                    let parameters = Token::Id(self.parameter_list()?.into());
                    self.tokens.extend([Token::LParen, parameters, Token::RParen]);
                }
                Some(b'0'..=b'9') if self.tokens.last() == Some(&Token::Equals) => {
                    compared =
                        IfCondition { bit: self.take_tested_bit(), digits: self.scanner.digits() };
                    self.tokens.push(Token::NNInteger(0));
                }
                Some(byte) => {
                    let token = self.token(byte)?;
                    self.tokens.push(token);
                }
            }
        }
        Err(self.fault(unterminated))
    }

    fn comma_is_last(&self, terminator: u8) -> bool {
        let mut ahead = self.scanner;
        ahead.take(1);
        ahead.skip_blanks();
        ahead.peek() == Some(terminator)
    }

    /// Takes the index out of the tokens `[index] ==`, if they are the latest.
    fn take_tested_bit(&mut self) -> Option<i32> {
        let [.., Token::LSParen, Token::NNInteger(bit), Token::RSParen, _] = self.tokens[..] else {
            return None;
        };
        let equals = self.tokens.len() - 1;
        self.tokens.drain(equals - 3..equals);
        Some(bit)
    }

    /// Whether the tokens apply a gate to no qubit, as `barrier;` does.
    fn lacks_qubits(&self) -> bool {
        use Token::{Id, If, LParen, RParen};
        let tokens = match &self.tokens[PREAMBLE.len()..] {
            [If, LParen, _, _, _, RParen, rest @ ..] => rest,
            all => all,
        };
        matches!(tokens, [Id(name)] | [Id(name), LParen, _, RParen] if !name.is_empty())
    }

    fn token(&mut self, first_byte: u8) -> Result<Token, StatementFault> {
        let (token, len) = match first_byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => return Ok(word_token(self.scanner.word())),
            b'0'..=b'9' => {
                let number = self.scanner.digits().parse().map(Token::NNInteger);
                return number.map_err(|_| self.fault("a size or index is over the limit"));
            }
            b'[' => (Token::LSParen, 1),
            b']' => (Token::RSParen, 1),
            b'(' => (Token::LParen, 1),
            b')' => (Token::RParen, 1),
            b',' => (Token::Comma, 1),
            b'-' if self.scanner.rest.starts_with("->") => (Token::Arrow, 2),
            b'=' if self.scanner.rest.starts_with("==") => (Token::Equals, 2),
            _ => {
                return Err(StatementFault::Character(
                    self.scanner.rest.chars().next().unwrap_or(' '),
                ));
            }
        };
        self.scanner.take(len);
        Ok(token)
    }

    /// The text between the bracket that comes next and its partner.
    fn parameter_list(&mut self) -> Result<&'a str, StatementFault> {
        self.scanner.take(1);
        let (inside, mut depth) = (self.scanner, 0);
        loop {
            self.scanner.take_while(|byte| !matches!(byte, b'(' | b')' | b'/' | b';'));
            match self.scanner.peek() {
                Some(b')') if depth == 0 => break,
                Some(b')') => depth -= 1,
                Some(b'(') => depth += 1,
                Some(b'/') if self.scanner.comment().is_some() => continue,
                Some(b'/') => {}
                _ => return Err(self.fault("expected `)`")),
            }
            self.scanner.take(1);
        }
        let list = self.scanner.since(inside);
        self.scanner.take(1);
        Ok(list)
    }

    fn begin_piece(&mut self) {
        self.tokens.clear();
        self.tokens.extend(PREAMBLE);
    }

    /// Parses the tokens, which continue the list of qubits of `earlier` if there is one.
    fn end_piece(&mut self, earlier: Option<AstNode>) -> Result<AstNode, StatementFault> {
        // The crate insists on a qubit, so it is lent one.
        let lacks_qubits = self.lacks_qubits();
        self.tokens.extend(lacks_qubits.then(|| Token::Id(String::new())));
        self.tokens.push(Token::Semicolon);
        let mut nodes = qasm::parse(&mut self.tokens).map_err(|error| {
            self.fault(match error {
                qasm::Error::MissingSemicolon => "expected `,` or `;`",
                qasm::Error::MissingIdentifier => "expected a name",
                qasm::Error::MissingInt => "expected a whole number",
                _ => "it is no statement of OpenQASM 2",
            })
        })?;
        match (earlier, nodes.swap_remove(0)) {
            (None, mut node) => {
                if let Some(qubits) = qubit_list(&mut node).filter(|_| lacks_qubits) {
                    qubits.clear();
                }
                Ok(node)
            }
            (Some(mut node), AstNode::ApplyGate(_, more, _)) => {
                qubit_list(&mut node).ok_or_else(|| self.fault("expected `;`"))?.extend(more);
                Ok(node)
            }
            (Some(_), _) => unreachable!("a later piece starts with a name"),
        }
    }
}

/// The text of a parameter list. The whole list reaches the crate's parser as one token, and so
/// comes back as one parameter.
pub(super) fn parameter_list(parameters: &[String]) -> &str {
    parameters.first().map_or("", String::as_str)
}

fn qubit_list(node: &mut AstNode) -> Option<&mut Vec<qasm::Argument>> {
    match node {
        AstNode::ApplyGate(_, list, _) | AstNode::Opaque(_, list, _) => Some(list),
        AstNode::If(_, _, inner) => qubit_list(inner),
        _ => None,
    }
}

fn word_token(word: &str) -> Token {
    match word {
        "qreg" => Token::QReg,
        "creg" => Token::CReg,
        "measure" => Token::Measure,
        "reset" => Token::Reset,
        "opaque" => Token::Opaque,
        "if" => Token::If,
        "gate" | "include" | "OPENQASM" => Token::Illegal,
        _ => Token::Id(word.into()),
    }
}
