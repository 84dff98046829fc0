//! The parser's state, and its steps over tokens and expressions.

use std::cell::Cell;

use super::statement::{Action, Statement};
use super::{Constants, keywords};
use crate::circuit::Builder;
use crate::qasm::read::Declarations;
use crate::qasm::read::cursor::Cursor;
use crate::qasm::read::expression::{Context, Domain, Expressions, Formals, Scope, Term};
use crate::qasm::read::fault::StatementFault;
use crate::qasm::read::warning::ReadWarning;

pub(super) struct Parser<'p, 'a> {
    pub cursor: &'p mut Cursor<'a>,
    pub declarations: &'p mut Declarations,
    /// The circuit, in which the parser only declares registers.
    pub circuit: &'p mut Builder,
    /// The parameters of the definition that is being read, if one is.
    pub parameters: Formals,
    /// The variables of the loops around the current statement, outermost first.
    pub variables: Vec<LoopVariable<'a>>,
    /// The number of blocks around the current statement.
    pub depth: usize,
}

pub(super) struct LoopVariable<'a> {
    pub name: &'a str,
    pub domain: Domain,
    pub is_used: Cell<bool>,
}

/// No loop is inside a definition, so parameters and variables never share a place.
struct VisibleNames<'p> {
    parameters: &'p Formals,
    variables: &'p [LoopVariable<'p>],
    constants: &'p Constants,
}

impl Scope for VisibleNames<'_> {
    fn find(&self, name: &str) -> Option<(Term, Domain)> {
        if let Some(index) = self.variables.iter().rposition(|variable| variable.name == name) {
            self.variables[index].is_used.set(true);
            return Some((Term::Parameter(index), self.variables[index].domain));
        }
        let constant = || self.constants.get(name).map(|&(value, it)| (Term::Constant(value), it));
        self.parameters.find(name).or_else(constant)
    }
}

impl<'p, 'a> Parser<'p, 'a> {
    pub fn new(
        cursor: &'p mut Cursor<'a>,
        declarations: &'p mut Declarations,
        circuit: &'p mut Builder,
    ) -> Self {
        let (parameters, variables) = Default::default();
        Self { cursor, declarations, circuit, parameters, variables, depth: 0 }
    }

    /// The statement that starts with `word`, which has been taken.
    pub fn statement(&mut self, word: &'a str) -> Result<Statement<'a>, StatementFault> {
        let action = match word {
            "if" => self.branch()?,
            "for" => self.for_loop()?,
            "else" => return Err(StatementFault::Misplaced("`else` with no `if`")),
            "qubit" | "bit" | "qreg" | "creg" | "gate" | "const" | "include" => {
                return Err(StatementFault::unsupported(word, "it must be outside all blocks"));
            }
            "int" | "uint" | "float" => {
                self.number_type(word)?;
                let reason =
                    "it is a classical variable, and only a `bit` or a `const` has a value";
                return Err(StatementFault::unsupported(self.name()?, reason));
            }
            "" => return Err(keywords::refusal_of_opening(self.cursor.scanner.rest)),
            _ => self.operation(word)?,
        };
        Ok(self.finish(action))
    }

    pub fn finish(&self, action: Action<'a>) -> Statement<'a> {
        Statement { span: self.cursor.span(), action }
    }

    pub fn peek(&mut self) -> Option<u8> {
        self.cursor.scanner.skip_blanks();
        self.cursor.scanner.peek()
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.cursor.scanner.eat_token(token)
    }

    /// Takes `keyword` if it is the next word. If not, comments stay, since they may be marks.
    pub fn eat_word(&mut self, keyword: &str) -> bool {
        let mut ahead = self.cursor.scanner;
        ahead.skip_blanks();
        let is_next = ahead.word() == keyword;
        if is_next {
            self.cursor.scanner = ahead;
        }
        is_next
    }

    pub fn expect(&mut self, token: &str, expected: &'static str) -> Result<(), StatementFault> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    pub fn unexpected(&self, expected: &'static str) -> StatementFault {
        keywords::refusal_of_operator(self.cursor.scanner.rest)
            .unwrap_or_else(|| self.cursor.fault(expected))
    }

    pub fn name(&mut self) -> Result<&'a str, StatementFault> {
        self.cursor.scanner.skip_blanks();
        let word = self.cursor.scanner.word();
        if word.starts_with(|first: char| !first.is_ascii_digit()) {
            return Ok(word);
        }
        Err(self.cursor.fault("expected a name"))
    }

    /// Calls `item` for each item of a list with commas, and takes the byte that ends the list.
    pub fn list(
        &mut self,
        end: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), StatementFault>,
    ) -> Result<(), StatementFault> {
        while self.peek() != Some(end) {
            item(self)?;
            if !self.eat(",") && self.peek() != Some(end) {
                return Err(self.unexpected(match end {
                    b';' => "expected `,` or `;`",
                    b'{' => "expected `,` or `{`",
                    b'}' => "expected an operator, `,` or `}`",
                    _ => "expected an operator, `,` or `)`",
                }));
            }
        }
        self.cursor.scanner.take(1);
        Ok(())
    }

    /// Adds the next expression to `list`.
    pub fn expression_into(
        &mut self,
        list: &mut Expressions,
        domain: Domain,
        takes_labels: bool,
    ) -> Result<(), StatementFault> {
        let Declarations { constants, gates, .. } = self.declarations;
        let scope =
            &VisibleNames { parameters: &self.parameters, variables: &self.variables, constants };
        let context = Context { text: self.cursor.start.rest, scope, domain, takes_labels };
        list.read(&mut self.cursor.scanner, context)?;
        if list.divides_integers {
            gates.raised_warnings.insert(ReadWarning::IntegersDividedAsReals);
        }
        Ok(())
    }

    pub fn expression(&mut self, domain: Domain) -> Result<Expressions, StatementFault> {
        let mut list = Expressions::default();
        self.expression_into(&mut list, domain, false)?;
        Ok(list)
    }

    /// A size or a number of controls, which must be known as it is read.
    pub fn count(&mut self) -> Result<usize, StatementFault> {
        let expression = self.expression(Domain::Whole)?;
        if !expression.is_constant() {
            return Err(StatementFault::Unsupported("a size or `ctrl` count that is not constant"));
        }
        let count = expression.evaluate(&[])?[0].whole()?;
        usize::try_from(count).map_err(|_| self.cursor.fault("a size or count is negative"))
    }
}
