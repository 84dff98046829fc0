//! Cutting a text into statements, each of which the `qasm` crate parses.
//!
//! That crate's lexer rounds reals to `f32`, and its parser takes time quadratic in the number of
//! tokens. So the tokens are made here, and it sees few at a time: a parameter list is one token,
//! a definition comes statement by statement, and a long list of qubits comes in pieces.

use std::rc::Rc;

use qasm::{AstNode, Token};
use rustc_hash::FxHashMap;

use crate::qasm::read::cursor::Cursor;
use crate::qasm::read::fault::StatementFault;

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
    Plain(Rc<AstNode>, IfCondition<'a>),
    /// The heading of a definition, parsed as the `opaque` declaration that it resembles.
    Open(AstNode),
}

/// The parts of an `if` that the crate cannot hold.
#[derive(Clone, Copy, Default)]
pub(super) struct IfCondition<'a> {
    /// The one bit of the register that is tested, as in PennyLane's `if(c[0]==1)`.
    pub bit: Option<i32>,
    /// The number that it is compared with, which need not fit an `i32`.
    pub digits: &'a str,
}

/// What the parser keeps from one statement of a text to the next.
#[derive(Default)]
pub(in crate::qasm::read) struct ParserMemory<'a> {
    tokens: Vec<Token>,
    /// The statements parsed so far, by their text. Most statements of a long file have occurred
    /// before, unless they hold a decimal.
    remembered: FxHashMap<&'a str, (Rc<AstNode>, IfCondition<'a>)>,
}

pub(super) struct Statements<'p, 'a> {
    pub cursor: &'p mut Cursor<'a>,
    tokens: &'p mut Vec<Token>,
    remembered: &'p mut FxHashMap<&'a str, (Rc<AstNode>, IfCondition<'a>)>,
}

impl<'p, 'a> Statements<'p, 'a> {
    pub fn new(cursor: &'p mut Cursor<'a>, memory: &'p mut ParserMemory<'a>) -> Self {
        Self { cursor, tokens: &mut memory.tokens, remembered: &mut memory.remembered }
    }

    /// Parses the statement that the cursor has come to.
    pub fn statement(&mut self) -> Result<ParsedStatement<'a>, StatementFault> {
        let ahead = self.text_without_decimal();
        if !ahead.is_empty()
            && let Some((node, compared)) = self.remembered.get(ahead)
        {
            self.cursor.scanner.take(ahead.len());
            return Ok(ParsedStatement::Plain(Rc::clone(node), *compared));
        }
        let statement = match self.cursor.scanner.word() {
            "gate" => ParsedStatement::Open(self.parse("opaque", b'{')?.0),
            first_word => {
                let (node, compared) = self.parse(first_word, b';')?;
                let node = Rc::new(node);
                let is_whole = self.cursor.statement().len() == ahead.len();
                if is_whole && self.remembered.len() < MAX_REMEMBERED {
                    self.remembered.insert(ahead, (Rc::clone(&node), compared));
                }
                ParsedStatement::Plain(node, compared)
            }
        };
        Ok(statement)
    }

    /// The text up to and with the next `;`, or nothing if a `.` comes first.
    fn text_without_decimal(&self) -> &'a str {
        let mut ahead = self.cursor.scanner;
        ahead.take_while(|byte| !matches!(byte, b';' | b'.' | b'}'));
        if ahead.eat(";") { ahead.since(self.cursor.scanner) } else { "" }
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
            return Err(self.cursor.fault("expected a name"));
        }
        self.tokens.extend((!first_word.is_empty()).then(|| word_token(first_word)));
        while self.tokens.len() < MAX_TOKENS {
            self.cursor.scanner.skip_blanks();
            match self.cursor.scanner.peek() {
                Some(byte) if byte == terminator => {
                    self.cursor.scanner.take(1);
                    return Ok((self.end_piece(node)?, compared));
                }
                None | Some(b';' | b'{' | b'}') => break,
                Some(b',') if self.comma_is_last(terminator) => _ = self.cursor.scanner.take(1),
                Some(b',') if self.tokens.len() > PIECE_TOKENS => {
                    self.cursor.scanner.take(1);
                    node = Some(self.end_piece(node)?);
                    self.begin_piece();
                    self.tokens.push(Token::Id(String::new()));
                    self.cursor.scanner.skip_blanks();
                    if self.cursor.scanner.peek() == Some(b'(') {
                        return Err(self.cursor.fault("expected a name"));
                    }
                }
                Some(b'(') if matches!(self.tokens.last(), Some(Token::Id(_))) => {
                    let parameters = Token::Id(self.parameter_list()?.into());
                    self.tokens.extend([Token::LParen, parameters, Token::RParen]);
                }
                Some(b'0'..=b'9') if self.tokens.last() == Some(&Token::Equals) => {
                    compared = IfCondition {
                        bit: self.take_tested_bit(),
                        digits: self.cursor.scanner.digits(),
                    };
                    self.tokens.push(Token::NNInteger(0));
                }
                Some(byte) => {
                    let token = self.token(byte)?;
                    self.tokens.push(token);
                }
            }
        }
        Err(self.cursor.fault(unterminated))
    }

    fn comma_is_last(&self, terminator: u8) -> bool {
        let mut ahead = self.cursor.scanner;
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
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => return Ok(word_token(self.cursor.scanner.word())),
            b'0'..=b'9' => {
                let number = self.cursor.scanner.digits().parse().map(Token::NNInteger);
                return number.map_err(|_| self.cursor.fault("a size or index is over the limit"));
            }
            b'[' => (Token::LSParen, 1),
            b']' => (Token::RSParen, 1),
            b'(' => (Token::LParen, 1),
            b')' => (Token::RParen, 1),
            b',' => (Token::Comma, 1),
            b'-' if self.cursor.scanner.rest.starts_with("->") => (Token::Arrow, 2),
            b'=' if self.cursor.scanner.rest.starts_with("==") => (Token::Equals, 2),
            _ => {
                return Err(StatementFault::Character(
                    self.cursor.scanner.rest.chars().next().unwrap_or(' '),
                ));
            }
        };
        self.cursor.scanner.take(len);
        Ok(token)
    }

    /// The text between the bracket that comes next and its partner.
    fn parameter_list(&mut self) -> Result<&'a str, StatementFault> {
        self.cursor.scanner.take(1);
        let (inside, mut depth) = (self.cursor.scanner, 0);
        loop {
            self.cursor.scanner.take_while(|byte| !matches!(byte, b'(' | b')' | b'/' | b';'));
            match self.cursor.scanner.peek() {
                Some(b')') if depth == 0 => break,
                Some(b')') => depth -= 1,
                Some(b'(') => depth += 1,
                Some(b'/') if self.cursor.scanner.comment().is_some() => continue,
                Some(b'/') => {}
                _ => return Err(self.cursor.fault("expected `)`")),
            }
            self.cursor.scanner.take(1);
        }
        let list = self.cursor.scanner.since(inside);
        self.cursor.scanner.take(1);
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
        let mut nodes = qasm::parse(self.tokens).map_err(|error| {
            self.cursor.fault(match error {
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
                qubit_list(&mut node)
                    .ok_or_else(|| self.cursor.fault("expected `;`"))?
                    .extend(more);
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
