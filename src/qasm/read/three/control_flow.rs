//! Parsing `if`, `for` and their blocks.

use std::cell::Cell;

use super::parser::{LoopVariable, Parser};
use super::statement::{Action, Branch, Loop, LoopValues, NumberType, Statement};
use crate::qasm::read::cursor::Item;
use crate::qasm::read::expression::{Domain, Expressions};
use crate::qasm::read::fault::{MAX_BLOCK_DEPTH, StatementFault};

impl<'a> Parser<'_, 'a> {
    pub fn branch(&mut self) -> Result<Action<'a>, StatementFault> {
        let (condition, then) = (self.condition()?, self.block()?);
        let otherwise = if self.eat_word("else") { self.block()? } else { Vec::new() };
        Ok(Action::Branch(Box::new(Branch { condition, then, otherwise })))
    }

    pub fn for_loop(&mut self) -> Result<Action<'a>, StatementFault> {
        const EXPECTED: &str = "expected `in`";
        let first = self.name()?;
        // Early drafts of the language, and the Qiskit of that time, gave the variable no type.
        let (variable, name) = if self.eat_word("in") {
            (NumberType::INT, first)
        } else {
            let declared = (self.number_type(first)?, self.name()?);
            self.eat_word("in").then_some(declared).ok_or_else(|| self.cursor.fault(EXPECTED))?
        };
        let values = self.loop_values(variable.domain)?;
        self.variables.push(LoopVariable {
            name,
            domain: variable.domain,
            is_used: Cell::new(false),
        });
        let body = self.block()?;
        let uses_variable = self.variables.pop().is_some_and(|it| it.is_used.get());
        Ok(Action::Loop(Box::new(Loop { variable, values, uses_variable, body })))
    }

    fn loop_values(&mut self, domain: Domain) -> Result<LoopValues, StatementFault> {
        const EXPECTED: &str = "expected `[first:last]`, `[first:step:last]` or a set in braces";
        let mut list = Expressions::default();
        if self.eat("{") {
            self.list(b'}', |parser| parser.expression_into(&mut list, domain, false))?;
            return Ok(LoopValues::Set(list));
        }
        for separator in ["[", ":"] {
            self.expect(separator, EXPECTED)?;
            self.expression_into(&mut list, Domain::Whole, false)?;
        }
        if self.eat(":") {
            self.expression_into(&mut list, Domain::Whole, false)?;
        }
        self.expect("]", EXPECTED)?;
        Ok(LoopValues::Range(list))
    }

    /// The statements in braces, or else the one statement, that an `if` or a `for` governs.
    fn block(&mut self) -> Result<Vec<Statement<'a>>, StatementFault> {
        if self.depth == MAX_BLOCK_DEPTH {
            return Err(StatementFault::BlocksTooDeep);
        }
        self.depth += 1;
        let heading = self.cursor.start;
        let statements = if self.eat("{") {
            self.braced_statements()?
        } else if matches!(self.peek(), None | Some(b';' | b'}')) {
            return Err(self.cursor.fault("expected a statement or `{`"));
        } else {
            self.cursor.start = self.cursor.scanner;
            vec![self.held_statement()?]
        };
        self.cursor.start = heading;
        self.depth -= 1;
        Ok(statements)
    }

    fn braced_statements(&mut self) -> Result<Vec<Statement<'a>>, StatementFault> {
        let (heading, mut statements) = (self.cursor.start, Vec::new());
        loop {
            match self.cursor.advance()? {
                Item::Statement => statements.push(self.held_statement()?),
                Item::Mark(mark) => statements.push(self.finish(Action::Mark(mark))),
                Item::Signature => {}
                Item::Close => return Ok(statements),
                Item::Version(_) => return Err(StatementFault::Misplaced("`OPENQASM`")),
                Item::Include(_) => return Err(StatementFault::Misplaced("`include`")),
                Item::End => {
                    self.cursor.start = heading;
                    return Err(self.cursor.fault("the file ends inside its block"));
                }
            }
        }
    }

    fn held_statement(&mut self) -> Result<Statement<'a>, StatementFault> {
        self.declarations.gates.budget.hold_statement()?;
        let word = self.cursor.scanner.word();
        self.statement(word)
    }
}
