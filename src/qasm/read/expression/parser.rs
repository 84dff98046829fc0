//! Parsing one expression, of either version, into postfix order.

use std::f64::consts::E;

use num_bigint::BigUint;
use num_traits::{Num, ToPrimitive};

use super::{Context, Domain, Expressions, Function, Term};
use crate::qasm::Version;
use crate::qasm::read::fault::{MAX_EXPRESSION_DEPTH, StatementFault};
use crate::qasm::read::scanner::Scanner;
use crate::qasm::read::value::{Operator, ParameterValue};

/// How tightly a sign binds: more than a product, less than a power.
const SIGN_STRENGTH: u8 = 3;

/// The longest integer literal, which is enough for 4096 bits with an underscore after each.
const MAX_LITERAL_BYTES: usize = 2 + 2 * 4096;

pub(super) fn read(
    scanner: &mut Scanner,
    context: Context,
    list: &mut Expressions,
) -> Result<(), StatementFault> {
    let mut parser = Parser { scanner, context, list };
    if context.takes_labels && parser.eat_label() {
        parser.list.terms.push(Term::Constant(ParameterValue::NotReal));
        return Ok(());
    }
    parser.expression(0, 0).map(drop)
}

/// The value of a literal of version 3 such as `12`, `1_000`, `0b101`, `0o17` or `0xff`.
pub(in crate::qasm::read) fn integer_literal(word: &str) -> Option<BigUint> {
    let (radix, digits) = match word.split_at_checked(2) {
        Some(("0b" | "0B", digits)) => (2, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0x" | "0X", digits)) => (16, digits),
        _ => (10, word),
    };
    (word.len() <= MAX_LITERAL_BYTES).then(|| BigUint::from_str_radix(digits, radix).ok())?
}

/// The functions of each version, and those that Qiskit adds.
fn function(name: &str, version: Version) -> Option<Function> {
    Some(match (name, version) {
        ("sin", _) => f64::sin,
        ("cos", _) => f64::cos,
        ("tan", _) => f64::tan,
        ("exp", _) => f64::exp,
        ("sqrt", _) => f64::sqrt,
        ("ln", _) | ("log", Version::Three) => f64::ln,
        ("asin", _) | ("arcsin", Version::Three) => f64::asin,
        ("acos", _) | ("arccos", Version::Three) => f64::acos,
        ("atan", _) | ("arctan", Version::Three) => f64::atan,
        ("floor", Version::Three) => f64::floor,
        ("ceiling", Version::Three) => f64::ceil,
        ("abs", Version::Three) => f64::abs,
        _ => return None,
    })
}

fn constant(name: &str, version: Version) -> Option<ParameterValue> {
    match (name, version) {
        ("pi", _) | ("π", Version::Three) => Some(ParameterValue::TimesPi(1.0)),
        ("tau" | "τ", Version::Three) => Some(ParameterValue::TimesPi(2.0)),
        ("euler" | "ℇ", Version::Three) => Some(ParameterValue::Plain(E)),
        _ => None,
    }
}

/// The operator that comes next: its length, and how tightly it binds to its left and its right.
fn operator(scanner: &Scanner) -> Option<(Operator, usize, u8, u8)> {
    Some(match (scanner.rest.as_bytes(), scanner.version) {
        ([b'+', ..], _) => (Operator::Add, 1, 1, 2),
        ([b'-', ..], _) => (Operator::Subtract, 1, 1, 2),
        ([b'*', b'*', ..], _) => (Operator::Power, 2, 4, 4),
        // In version 3 this sign is the exclusive or.
        ([b'^', ..], Version::Two) => (Operator::Power, 1, 4, 4),
        ([b'*', ..], _) => (Operator::Multiply, 1, 2, 3),
        ([b'/', ..], _) => (Operator::Divide, 1, 2, 3),
        ([b'%', ..], Version::Three) => (Operator::Remainder, 1, 2, 3),
        _ => return None,
    })
}

struct Parser<'p, 'a> {
    scanner: &'p mut Scanner<'a>,
    context: Context<'p>,
    list: &'p mut Expressions,
}

/// Each method that takes a part of an expression returns the type of that part.
impl Parser<'_, '_> {
    /// An expression whose operators bind at least as tightly as `strength`.
    fn expression(&mut self, strength: u8, depth: usize) -> Result<Domain, StatementFault> {
        if depth > MAX_EXPRESSION_DEPTH {
            return Err(StatementFault::ExpressionTooDeep);
        }
        let mut domain = self.operand(depth + 1)?;
        loop {
            self.scanner.skip_blanks();
            let next = operator(self.scanner).filter(|&(_, _, left, _)| left >= strength);
            let Some((mut operator, len, _, right)) = next else { return Ok(domain) };
            self.scanner.take(len);
            if self.expression(right, depth + 1)? == Domain::Real {
                domain = Domain::Real;
            }
            if let (Operator::Divide, Domain::Whole) = (operator, domain) {
                match self.context.domain {
                    Domain::Whole => operator = Operator::Quotient,
                    Domain::Real => self.list.divides_integers = true,
                }
            }
            self.list.terms.push(Term::Combine(operator));
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Domain, StatementFault> {
        self.scanner.skip_blanks();
        let (term, domain) = match self.scanner.peek() {
            Some(b'0'..=b'9' | b'.') => self.number()?,
            Some(b'(') => return self.bracket(depth),
            Some(sign @ (b'+' | b'-')) => {
                self.scanner.take(1);
                let domain = self.expression(SIGN_STRENGTH, depth)?;
                let factor = if sign == b'-' { -1.0 } else { 1.0 };
                self.list.terms.push(Term::Constant(ParameterValue::Plain(factor)));
                (Term::Combine(Operator::Multiply), domain)
            }
            _ => self.named(depth)?,
        };
        self.list.terms.push(term);
        Ok(domain)
    }

    fn named(&mut self, depth: usize) -> Result<(Term, Domain), StatementFault> {
        let (name, version) = (self.scanner.word(), self.scanner.version);
        if let Some(found) = self.context.scope.find(name) {
            return Ok(found);
        }
        if let Some(function) = function(name, version) {
            return self.bracket(depth).map(|_| (Term::Apply(function), Domain::Real));
        }
        let value = constant(name, version).ok_or_else(|| match (name, version) {
            ("", _) => self.fault("expected a number or a name"),
            (_, Version::Two) => StatementFault::undeclared(name, "parameter or function"),
            ("int" | "uint" | "float" | "angle" | "bit" | "bool", _) => {
                StatementFault::unsupported(name, "it is a cast")
            }
            ("mod" | "pow" | "popcount" | "rotl" | "rotr" | "sizeof" | "real" | "imag", _) => {
                StatementFault::unsupported(name, "only functions of one real number are")
            }
            _ => StatementFault::undeclared(name, "constant, parameter or function"),
        })?;
        Ok((Term::Constant(value), Domain::Real))
    }

    /// Takes a whole item that names a state, as in `initialize(+,r)`, or is a Pauli string.
    fn eat_label(&mut self) -> bool {
        self.scanner.skip_blanks();
        let mut ahead = *self.scanner;
        let label = match ahead.peek() {
            Some(b'+' | b'-') => ahead.take(1),
            _ => ahead.word(),
        };
        ahead.skip_blanks();
        let is_pauli = !label.is_empty() && label.chars().all(|letter| "IXYZ".contains(letter));
        let is_label = (is_pauli || matches!(label, "+" | "-" | "l" | "r"))
            && matches!(ahead.peek(), None | Some(b',' | b')'))
            && self.context.scope.find(label).is_none();
        if is_label {
            *self.scanner = ahead;
        }
        is_label
    }

    fn bracket(&mut self, depth: usize) -> Result<Domain, StatementFault> {
        if !self.scanner.eat_token("(") {
            return Err(self.fault("expected `(`"));
        }
        let domain = self.expression(0, depth)?;
        if self.scanner.eat_token(")") { Ok(domain) } else { Err(self.fault("expected `)`")) }
    }

    fn number(&mut self) -> Result<(Term, Domain), StatementFault> {
        let start = *self.scanner;
        let is_three = start.version == Version::Three;
        let not_a_number = |text| StatementFault::syntax(text, "not a number");
        if is_three && let [b'0', b'b' | b'B' | b'o' | b'x' | b'X', ..] = start.rest.as_bytes() {
            let word = self.scanner.word();
            let number = integer_literal(word).and_then(|number| number.to_f64());
            let value = ParameterValue::Plain(number.ok_or_else(|| not_a_number(word))?);
            return Ok((Term::Constant(value), Domain::Whole));
        }
        let is_digit = |byte: u8| byte.is_ascii_digit() || is_three && byte == b'_';
        let whole_part = self.scanner.take_while(is_digit);
        self.scanner.take_while(|byte| is_digit(byte) || byte == b'.');
        if self.scanner.eat("e") || self.scanner.eat("E") {
            _ = self.scanner.eat("-") || self.scanner.eat("+");
            self.scanner.take_while(is_digit);
        }
        let text = self.scanner.since(start);
        let value = match text {
            _ if self.scanner.eat("j") => ParameterValue::NotReal,
            "0" => ParameterValue::TimesPi(0.0),
            _ => {
                let number = text.parse().or_else(|_| text.replace('_', "").parse());
                ParameterValue::Plain(number.map_err(|_| not_a_number(text))?)
            }
        };
        let is_whole = is_three && text.len() == whole_part.len();
        Ok((Term::Constant(value), if is_whole { Domain::Whole } else { Domain::Real }))
    }

    fn fault(&self, expected: &'static str) -> StatementFault {
        StatementFault::syntax(self.context.text, expected)
    }
}
