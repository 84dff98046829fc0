//! Reading a formula.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "@" | "/") signed }
//! signed  = ("+" | "-") signed | postfix [ ("^" | "**") signed ]
//! postfix = atom { "'" | ".T" | ".H" }
//! atom    = number | name | name "(" list ")" | "(" sum ")" | "[" list { ";" list } "]"
//! list    = sum { "," sum }
//! ```

mod call;
mod value;

use indexmap::IndexMap;
use num_complex::Complex64;

use self::value::Value;
use super::BlockEncoding;
use super::expression::MAX_DEPTH;
use crate::error::Error;
use crate::files::{ParseError, quoted};

/// A formula has at most this many bytes.
const MAX_BYTES: usize = 1 << 20;

pub(super) fn formula(
    text: &str,
    mut matrix: impl FnMut(&str) -> Option<BlockEncoding>,
) -> Result<BlockEncoding, ParseError> {
    if text.len() > MAX_BYTES {
        return Err(ParseError::new(format!("a formula is limited to {MAX_BYTES} bytes")));
    }
    let mut parser = Parser { text, at: 0, depth: 0, matrix: &mut matrix, known: IndexMap::new() };
    let value = parser.sum()?;
    if !parser.rest().is_empty() {
        return Err(parser.unexpected("an operator, such as `*`"));
    }
    parser.placed(0, value.into_matrix())
}

struct Parser<'a> {
    text: &'a str,
    /// The offset of the first byte that is not read yet.
    at: usize,
    depth: usize,
    matrix: &'a mut dyn FnMut(&str) -> Option<BlockEncoding>,
    /// The names so far. All uses of one name share a leaf, and so its tables.
    known: IndexMap<&'a str, BlockEncoding>,
}

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Result<Value, ParseError> {
        let mut sum = self.product()?;
        while let Some((at, sign)) = self.take(&["+", "-", "\u{2212}"]) {
            let term = self.product()?;
            let term = if sign == "+" { Ok(term) } else { term.negated() };
            sum = self.placed(at, term.and_then(|term| sum.plus(term)))?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Value, ParseError> {
        let mut product = self.signed()?;
        while let Some((at, operator)) = self.take(&["*", "@", "·", "/"]) {
            let factor = self.signed()?;
            let factor = if operator == "/" { factor.reciprocal() } else { Ok(factor) };
            product = self.placed(at, factor.and_then(|factor| product.times(factor)))?;
        }
        Ok(product)
    }

    /// Every nesting passes through here, so here its depth is limited.
    fn signed(&mut self) -> Result<Value, ParseError> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.fault(self.at, format!("a formula may nest at most {MAX_DEPTH} deep")));
        }
        let value = if let Some((at, sign)) = self.take(&["+", "-", "\u{2212}"]) {
            let value = self.signed()?;
            self.placed(at, if sign == "+" { Ok(value) } else { value.negated() })?
        } else {
            let base = self.postfix()?;
            match self.take(&["^", "**"]) {
                Some((at, _)) => self.signed().and_then(|it| self.placed(at, base.power(it)))?,
                None => base,
            }
        };
        self.depth -= 1;
        Ok(value)
    }

    fn postfix(&mut self) -> Result<Value, ParseError> {
        let mut value = self.atom()?;
        while let Some((at, mark)) = self.take(&["'", "\u{2019}", "†", ".H", ".T", ".'"]) {
            let name = if [".T", ".'"].contains(&mark) { "transpose" } else { "adjoint" };
            value = self.placed(at, call::call(name, vec![value]))?;
        }
        Ok(value)
    }

    fn atom(&mut self) -> Result<Value, ParseError> {
        if self.take(&["("]).is_some() {
            let inner = self.sum()?;
            return self.expect(")").map(|()| inner);
        } else if let Some((at, _)) = self.take(&["["]) {
            let mut rows = vec![self.list()?];
            while self.take(&[";"]).is_some() {
                rows.push(self.list()?);
            }
            self.expect("]")?;
            return self.placed(at, Value::blocks(rows));
        }
        let (rest, at) = (self.rest(), self.at);
        if rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let name = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
        if name.is_empty() {
            return Err(self.unexpected("a matrix or a number"));
        }
        self.at += name.len();
        if self.take(&["("]).is_some() {
            let arguments = self.list()?;
            self.expect(")")?;
            return self.placed(at, call::call(name, arguments));
        }
        Ok(match name {
            "I" => Value::Identity(Complex64::ONE),
            "pi" | "π" => Value::Number(std::f64::consts::PI.into()),
            _ => {
                let matrix = self.known.get(name).cloned().or_else(|| (self.matrix)(name));
                let unknown = || self.fault(at, format!("no matrix is named {}", quoted(name)));
                let matrix = matrix.ok_or_else(unknown)?;
                Value::Matrix(self.known.entry(name).or_insert(matrix).clone())
            }
        })
    }

    fn list(&mut self) -> Result<Vec<Value>, ParseError> {
        let mut values = vec![self.sum()?];
        while self.take(&[","]).is_some() {
            values.push(self.sum()?);
        }
        Ok(values)
    }

    /// Reads a decimal number, which `i` or `j` after it makes imaginary.
    fn number(&mut self) -> Result<Value, ParseError> {
        let rest = self.rest();
        let mut last = ' ';
        let mut continues = |c: char| {
            let is_exponent_sign = "+-".contains(c) && "eE".contains(last);
            last = c;
            is_in_name(c) || c == '.' || is_exponent_sign
        };
        let word = &rest[..rest.find(|c| !continues(c)).unwrap_or(rest.len())];
        let (digits, unit) = match word.strip_suffix(['i', 'j']) {
            Some(digits) => (digits, Complex64::I),
            None => (word, Complex64::ONE),
        };
        let value = digits.parse::<f64>().ok().filter(|value| value.is_finite());
        let cause = || format!("{} is no finite number; write a product with `*`", quoted(word));
        let value = value.ok_or_else(|| self.fault(self.at, cause()))?;
        self.at += word.len();
        Ok(Value::Number(unit * value))
    }

    /// The text that is left, once spaces are skipped.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// Reads the first of the `symbols` that comes next, and returns it with its offset.
    fn take(&mut self, symbols: &[&'static str]) -> Option<(usize, &'static str)> {
        let rest = self.rest();
        let symbol = symbols.iter().find(|symbol| rest.starts_with(**symbol))?;
        self.at += symbol.len();
        Some((self.at - symbol.len(), symbol))
    }

    fn expect(&mut self, symbol: &'static str) -> Result<(), ParseError> {
        self.take(&[symbol]).map(drop).ok_or_else(|| self.unexpected(&quoted(symbol)))
    }

    fn unexpected(&mut self, expected: &str) -> ParseError {
        let found = match self.rest() {
            "" => "the end".into(),
            rest => quoted(rest),
        };
        self.fault(self.at, format!("expected {expected}, found {found}"))
    }

    /// Puts the fault of an operation at its place.
    fn placed<T>(&self, at: usize, result: Result<T, Error>) -> Result<T, ParseError> {
        result.map_err(|error| self.fault(at, error.to_string()))
    }

    fn fault(&self, at: usize, cause: String) -> ParseError {
        ParseError::new(cause).in_column(self.text[..at].chars().count() + 1)
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
