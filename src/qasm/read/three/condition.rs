//! Parsing the condition of an `if`.

use num_bigint::BigInt;

use super::parser::Parser;
use super::statement::Reference;
use crate::qasm::read::expression::{Domain, Expressions, integer_literal};
use crate::qasm::read::fault::{MAX_CONDITION_TERMS, StatementFault};
use crate::qasm::read::registers::Sort;

pub(super) enum Condition<'a> {
    Bits(Reference<'a>),
    Boolean(bool),
    /// An integer or a string of bits, which may be wider than any machine integer.
    Literal(BigInt),
    /// Arithmetic on constants and loop variables.
    Arithmetic(Expressions),
    /// The operator `!`, or with `is_bitwise` the operator `~`.
    Not {
        is_bitwise: bool,
        operand: Box<Self>,
    },
    Binary(Connective, Box<[Self; 2]>),
}

#[derive(Clone, Copy)]
pub(super) enum Connective {
    Or { is_bitwise: bool },
    And { is_bitwise: bool },
    Xor,
    Compare(Relation),
}

/// The orders of its left side to its right that a comparison accepts.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

const fn compare(less: bool, equal: bool, greater: bool) -> Connective {
    Connective::Compare(Relation { less, equal, greater })
}

/// Each operator's spelling and how tightly it binds. A spelling comes before those that start it.
const CONNECTIVES: [(&str, Connective, u8); 11] = [
    ("||", Connective::Or { is_bitwise: false }, 1),
    ("&&", Connective::And { is_bitwise: false }, 2),
    ("|", Connective::Or { is_bitwise: true }, 3),
    ("^", Connective::Xor, 4),
    ("&", Connective::And { is_bitwise: true }, 5),
    ("==", compare(false, true, false), 6),
    ("!=", compare(true, false, true), 6),
    ("<=", compare(true, true, false), 7),
    (">=", compare(false, true, true), 7),
    ("<", compare(true, false, false), 7),
    (">", compare(false, false, true), 7),
];

impl<'a> Parser<'_, 'a> {
    /// A condition with its brackets.
    pub fn condition(&mut self) -> Result<Condition<'a>, StatementFault> {
        self.condition_in_brackets(&mut 0)
    }

    /// Here and below, `terms` counts the operands so far, which bounds every recursion.
    fn condition_in_brackets(
        &mut self,
        terms: &mut usize,
    ) -> Result<Condition<'a>, StatementFault> {
        self.expect("(", "expected `(`")?;
        let condition = self.connected(0, terms)?;
        if matches!(self.peek(), Some(b'+' | b'-' | b'*' | b'/' | b'%')) {
            return Err(StatementFault::Unsupported("arithmetic on measured bits"));
        }
        self.expect(")", "expected an operator or `)`").map(|()| condition)
    }

    /// A condition whose operators bind more tightly than `strength`.
    fn connected(
        &mut self,
        strength: u8,
        terms: &mut usize,
    ) -> Result<Condition<'a>, StatementFault> {
        let mut left = self.term(terms)?;
        loop {
            self.peek();
            let rest = self.cursor.scanner.rest;
            let is_shift = rest.starts_with("<<") || rest.starts_with(">>");
            match CONNECTIVES.iter().find(|(symbol, ..)| rest.starts_with(symbol)) {
                Some(&(symbol, connective, binding)) if binding > strength && !is_shift => {
                    self.cursor.scanner.take(symbol.len());
                    let right = self.connected(binding, terms)?;
                    left = Condition::Binary(connective, Box::new([left, right]));
                }
                _ => return Ok(left),
            }
        }
    }

    fn term(&mut self, terms: &mut usize) -> Result<Condition<'a>, StatementFault> {
        *terms += 1;
        if *terms > MAX_CONDITION_TERMS {
            return Err(StatementFault::ConditionTooLong);
        }
        match self.peek() {
            Some(sign @ (b'!' | b'~')) => {
                self.cursor.scanner.take(1);
                let operand = self.term(terms)?;
                // Arithmetic is taken whole, but a negation would bind to its first operand.
                if matches!(operand, Condition::Arithmetic(_)) {
                    let what = "`!` or `~` on a number, in place of a comparison with 0,";
                    return Err(StatementFault::Unsupported(what));
                }
                return Ok(Condition::Not { is_bitwise: sign == b'~', operand: Box::new(operand) });
            }
            Some(b'"') => return self.bit_string(),
            _ if self.eat_word("true") => return Ok(Condition::Boolean(true)),
            _ if self.eat_word("false") => return Ok(Condition::Boolean(false)),
            _ => {}
        }
        if let Some(literal) = self.lone_literal() {
            return Ok(Condition::Literal(literal));
        }
        let start = self.cursor.scanner;
        let word = self.cursor.scanner.word();
        let is_variable = self.variables.iter().any(|variable| variable.name == word);
        if !is_variable && self.declarations.registers.contains(word) {
            return self.reference(Sort::Classical, word).map(Condition::Bits);
        }
        // A bracket holds arithmetic or a condition, and only trying the first tells which.
        self.cursor.scanner = start;
        match self.expression(Domain::Whole) {
            Err(_) if start.peek() == Some(b'(') => {
                self.declarations
                    .gates
                    .budget
                    .spend_on_items(self.cursor.scanner.since(start).len())?;
                self.cursor.scanner = start;
                self.condition_in_brackets(terms)
            }
            Err(StatementFault::Undeclared { name, .. }) if name == word => {
                Err(StatementFault::undeclared(word, "classical register"))
            }
            arithmetic => arithmetic.map(Condition::Arithmetic),
        }
    }

    /// Takes an integer that is no part of any arithmetic, if one comes next.
    fn lone_literal(&mut self) -> Option<BigInt> {
        let mut ahead = self.cursor.scanner;
        let literal = integer_literal(ahead.word())?;
        ahead.skip_blanks();
        if ahead.peek().is_some_and(|next| b"+-*/%.".contains(&next)) {
            return None;
        }
        self.cursor.scanner = ahead;
        Some(literal.into())
    }

    fn bit_string(&mut self) -> Result<Condition<'a>, StatementFault> {
        const EXPECTED: &str = "expected a string of at most 4096 bits";
        self.cursor.scanner.take(1);
        let value = integer_literal(&["0b", self.cursor.scanner.word()].concat());
        match value.filter(|_| self.cursor.scanner.eat("\"")) {
            Some(value) => Ok(Condition::Literal(value.into())),
            None => Err(self.cursor.fault(EXPECTED)),
        }
    }
}
