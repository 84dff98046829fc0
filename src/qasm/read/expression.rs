//! The parameters of a gate: parsed once, evaluated at each value of a definition's own.

use std::f64::consts::PI;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::fault::{MAX_EXPRESSION_DEPTH, StatementFault};
use super::scanner::Scanner;
use crate::circuit::Angle;

/// The names of a definition's parameters or qubits, in order.
pub(super) type Formals = IndexSet<String, FxBuildHasher>;

type Function = fn(f64) -> f64;

/// The functions of the standard, and the three that Qiskit adds.
const FUNCTIONS: [(&str, Function); 9] = [
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("sqrt", f64::sqrt),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
];

/// The most that a decimal of 15 digits, which any double can hold, is rounded by, relatively.
const DECIMAL_ROUNDING: f64 = 5e-15;

/// A number that remembers whether it was written as a multiple of π, and so is exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ParameterValue {
    Plain(f64),
    TimesPi(f64),
    /// A complex amplitude or a label, which Qiskit passes to a definition that ignores it.
    NotReal,
}

pub(super) type ParameterValues = SmallVec<[ParameterValue; 4]>;

impl ParameterValue {
    fn number(self) -> f64 {
        match self {
            Self::Plain(number) => number,
            Self::TimesPi(factor) => factor * PI,
            Self::NotReal => f64::NAN,
        }
    }

    pub fn angle(self) -> Result<Angle, StatementFault> {
        Ok(match self {
            Self::NotReal => return Err(StatementFault::NotFinite),
            Self::TimesPi(factor) if f64::from((4.0 * factor) as i16) == 4.0 * factor => {
                Angle::EighthTurns((4.0 * factor) as i32)
            }
            _ => Angle::Radians(self.number()),
        })
    }

    /// The multiple of π/4 that this angle differs from by rounding alone, if it is not exact.
    pub fn rounded_angle(self) -> Option<Angle> {
        let radians = self.number();
        // Where terms cancel, rounding leaves an error of their size and not of the result's. But a
        // small fraction of `pi` is meant as it is written.
        let least_scale = if matches!(self, Self::Plain(_)) { 1.0 } else { 0.0 };
        let angle = Angle::exact_within(radians, DECIMAL_ROUNDING * radians.abs().max(least_scale));
        (angle.is_exact() && self.angle() != Ok(angle)).then_some(angle)
    }

    /// A key for hash maps. Equal keys mean equal values.
    pub fn key(self) -> (bool, u64) {
        match self {
            Self::TimesPi(factor) => (true, factor.to_bits()),
            _ => (false, self.number().to_bits()),
        }
    }

    fn combine(self, operator: Operator, other: Self) -> Self {
        use {Operator::*, ParameterValue::*};
        match (self, operator, other) {
            (NotReal, _, _) | (_, _, NotReal) => NotReal,
            (TimesPi(a), Add, TimesPi(b)) => TimesPi(a + b),
            (TimesPi(a), Subtract, TimesPi(b)) => TimesPi(a - b),
            (TimesPi(0.0), Multiply, _) | (_, Multiply, TimesPi(0.0)) => TimesPi(0.0),
            (TimesPi(a), Multiply, Plain(b)) | (Plain(b), Multiply, TimesPi(a)) => TimesPi(a * b),
            (TimesPi(a), Divide, Plain(b)) => TimesPi(a / b),
            (a, Add, b) => Plain(a.number() + b.number()),
            (a, Subtract, b) => Plain(a.number() - b.number()),
            (a, Multiply, b) => Plain(a.number() * b.number()),
            (a, Divide, b) => Plain(a.number() / b.number()),
            (a, Power, b) => Plain(a.number().powf(b.number())),
        }
    }
}

#[derive(Clone, Copy)]
enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// How tightly a sign binds: more than a product, less than a power.
const SIGN_STRENGTH: u8 = 3;

/// Each operator's spelling, and how tightly it binds to its left and to its right.
const OPERATORS: [(&str, Operator, u8, u8); 6] = [
    ("+", Operator::Add, 1, 2),
    ("-", Operator::Subtract, 1, 2),
    ("^", Operator::Power, 4, 4),
    ("**", Operator::Power, 4, 4),
    ("*", Operator::Multiply, 2, 3),
    ("/", Operator::Divide, 2, 3),
];

enum Term {
    Constant(ParameterValue),
    Parameter(usize),
    Apply(Function),
    Combine(Operator),
}

/// A list of expressions in postfix order, which leaves their values on the stack.
#[derive(Default)]
pub(super) struct Expressions {
    terms: Vec<Term>,
    len: usize,
}

impl Expressions {
    /// Parses a list with commas, in which the `parameters` may be named. If it `takes_labels`, an
    /// item may also be one of Qiskit's labels.
    pub fn parse(
        text: &str,
        parameters: &Formals,
        takes_labels: bool,
    ) -> Result<Self, StatementFault> {
        let scanner = Scanner { rest: text };
        let mut parser = Parser { text, scanner, parameters, list: Self::default() };
        while !parser.is_at_end() {
            if takes_labels && parser.eat_label() {
                parser.list.terms.push(Term::Constant(ParameterValue::NotReal));
            } else {
                parser.expression(0, 0)?;
            }
            parser.list.len += 1;
            if !parser.eat(",") && !parser.is_at_end() {
                return Err(StatementFault::syntax(text, "expected an operator or `,`"));
            }
        }
        Ok(parser.list)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// A measure of the work that evaluating takes.
    pub fn terms(&self) -> usize {
        self.terms.len()
    }

    pub fn evaluate(
        &self,
        parameters: &[ParameterValue],
    ) -> Result<ParameterValues, StatementFault> {
        let mut stack = ParameterValues::new();
        for term in &self.terms {
            let mut pop = || stack.pop().expect("operands come before their operator");
            let value = match *term {
                Term::Constant(value) => value,
                Term::Parameter(index) => parameters[index],
                Term::Apply(function) => ParameterValue::Plain(function(pop().number())),
                Term::Combine(operator) => {
                    let right = pop();
                    pop().combine(operator, right)
                }
            };
            if value != ParameterValue::NotReal && !value.number().is_finite() {
                return Err(StatementFault::NotFinite);
            }
            stack.push(value);
        }
        Ok(stack)
    }
}

struct Parser<'a> {
    text: &'a str,
    scanner: Scanner<'a>,
    parameters: &'a Formals,
    list: Expressions,
}

impl Parser<'_> {
    /// An expression whose operators bind at least as tightly as `strength`.
    fn expression(&mut self, strength: u8, depth: usize) -> Result<(), StatementFault> {
        if depth > MAX_EXPRESSION_DEPTH {
            return Err(StatementFault::ExpressionTooDeep);
        }
        self.operand(depth + 1)?;
        loop {
            self.scanner.skip_blanks();
            match OPERATORS.iter().find(|(symbol, ..)| self.scanner.rest.starts_with(symbol)) {
                Some(&(symbol, operator, left, right)) if left >= strength => {
                    self.scanner.eat(symbol);
                    self.expression(right, depth + 1)?;
                    self.list.terms.push(Term::Combine(operator));
                }
                _ => return Ok(()),
            }
        }
    }

    fn operand(&mut self, depth: usize) -> Result<(), StatementFault> {
        self.scanner.skip_blanks();
        let term = match self.scanner.peek() {
            Some(b'0'..=b'9' | b'.') => Term::Constant(self.number()?),
            Some(b'(') => return self.bracket(depth),
            Some(sign @ (b'+' | b'-')) => {
                self.scanner.take(1);
                self.expression(SIGN_STRENGTH, depth)?;
                let factor = if sign == b'-' { -1.0 } else { 1.0 };
                self.list.terms.push(Term::Constant(ParameterValue::Plain(factor)));
                Term::Combine(Operator::Multiply)
            }
            _ => self.named(depth)?,
        };
        self.list.terms.push(term);
        Ok(())
    }

    fn named(&mut self, depth: usize) -> Result<Term, StatementFault> {
        let name = self.scanner.word();
        if let Some(index) = self.parameters.get_index_of(name) {
            return Ok(Term::Parameter(index));
        }
        match FUNCTIONS.iter().find(|(known, _)| *known == name) {
            Some(&(_, function)) => self.bracket(depth).map(|()| Term::Apply(function)),
            None if name == "pi" => Ok(Term::Constant(ParameterValue::TimesPi(1.0))),
            None if name.is_empty() => {
                Err(StatementFault::syntax(self.text, "expected a number or a name"))
            }
            None => Err(StatementFault::undeclared(name, "parameter or function")),
        }
    }

    /// Takes a whole item that names a state, as in `initialize(+,r)`, or is a Pauli string.
    fn eat_label(&mut self) -> bool {
        let mut ahead = self.scanner;
        let label = match ahead.peek() {
            Some(b'+' | b'-') => ahead.take(1),
            _ => ahead.word(),
        };
        ahead.skip_blanks();
        let is_pauli = !label.is_empty() && label.chars().all(|letter| "IXYZ".contains(letter));
        let is_label = (is_pauli || matches!(label, "+" | "-" | "l" | "r"))
            && matches!(ahead.peek(), None | Some(b','))
            && !self.parameters.contains(label);
        if is_label {
            self.scanner = ahead;
        }
        is_label
    }

    fn bracket(&mut self, depth: usize) -> Result<(), StatementFault> {
        if !self.eat("(") {
            return Err(StatementFault::syntax(self.text, "expected `(`"));
        }
        self.expression(0, depth)?;
        if self.eat(")") { Ok(()) } else { Err(StatementFault::syntax(self.text, "expected `)`")) }
    }

    fn number(&mut self) -> Result<ParameterValue, StatementFault> {
        let start = self.scanner;
        self.scanner.take_while(|byte| byte.is_ascii_digit() || byte == b'.');
        if self.scanner.eat("e") || self.scanner.eat("E") {
            _ = self.scanner.eat("-") || self.scanner.eat("+");
            self.scanner.digits();
        }
        match self.scanner.since(start) {
            _ if self.scanner.eat("j") => Ok(ParameterValue::NotReal),
            "0" => Ok(ParameterValue::TimesPi(0.0)),
            text => text
                .parse()
                .map(ParameterValue::Plain)
                .map_err(|_| StatementFault::syntax(text, "not a number")),
        }
    }

    fn eat(&mut self, text: &str) -> bool {
        self.scanner.skip_blanks();
        self.scanner.eat(text)
    }

    fn is_at_end(&mut self) -> bool {
        self.scanner.skip_blanks();
        self.scanner.rest.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn angles(text: &str) -> Result<Vec<Angle>, StatementFault> {
        let list = Expressions::parse(text, &Formals::from_iter(["theta".into()]), false)?;
        list.evaluate(&[ParameterValue::TimesPi(0.5)])?
            .into_iter()
            .map(ParameterValue::angle)
            .collect()
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        let text = "1-2-3, 8/2/2, 2^3^2, -2^2, 2^-1, 2*-3+1, sqrt(4)*(1+ // two\n 1), 1e-05, .5E+1";
        let expected = [-4.0, 2.0, 512.0, -4.0, 0.5, -5.0, 4.0, 1e-5, 5.0];
        assert_eq!(angles(text).unwrap(), expected.map(Angle::Radians));
    }

    #[test]
    fn only_multiples_of_pi_and_a_bare_zero_are_exact() {
        let exact = angles("0, -pi, 3*pi/4, pi*-0.5, theta/2, pi-theta, 0*pi").unwrap();
        assert_eq!(exact, [0, -4, 3, -2, 1, 2, 0].map(Angle::EighthTurns));
        let inexact = angles("0.0, 3.141592653589793, pi/8").unwrap();
        assert_eq!(inexact, [0.0, PI, PI / 8.0].map(Angle::Radians));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["1/0", "ln(-1)", "1e999", "(-1)^0.5", "1/(1/0)", "0.6-0.8j"] {
            assert_eq!(angles(text), Err(StatementFault::NotFinite), "{text}");
        }
        for text in ["1 2", "1+", "1.2.3", "2pi", "sin 1", "phi", "1,,2", "1e", "π"] {
            assert!(angles(text).is_err(), "{text}");
        }
        assert_eq!(angles(&"(-".repeat(100_000)), Err(StatementFault::ExpressionTooDeep));
    }
}
