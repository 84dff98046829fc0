//! Lists of expressions: parsed once, and evaluated at each value of a definition's parameters or
//! of a loop's variable.

mod parser;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::fault::StatementFault;
use super::scanner::Scanner;
use super::value::{Operator, ParameterValue, ParameterValues};
use crate::qasm::Version;
pub(super) use parser::integer_literal;

/// The names of a definition's parameters or qubits, in order.
pub(super) type Formals = IndexSet<String, FxBuildHasher>;

type Function = fn(f64) -> f64;

#[derive(Clone, Copy)]
pub(super) enum Term {
    Constant(ParameterValue),
    /// One of the values that the list is evaluated at.
    Parameter(usize),
    Apply(Function),
    Combine(Operator),
}

/// The type of an expression, or the type that its place calls for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Domain {
    Whole,
    Real,
}

/// The names that an expression may use, besides those of the language.
pub(super) trait Scope {
    fn find(&self, name: &str) -> Option<(Term, Domain)>;
}

impl Scope for Formals {
    fn find(&self, name: &str) -> Option<(Term, Domain)> {
        self.get_index_of(name).map(|index| (Term::Parameter(index), Domain::Real))
    }
}

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// The text that a fault of syntax quotes.
    pub text: &'a str,
    pub scope: &'a dyn Scope,
    pub domain: Domain,
    /// Whether one of Qiskit's labels may stand in place of the expression.
    pub takes_labels: bool,
}

/// A list of expressions in postfix order, which leaves their values on the stack.
#[derive(Default)]
pub(super) struct Expressions {
    terms: Vec<Term>,
    len: usize,
    /// Whether whole numbers are called for, so that no step may round.
    is_whole: bool,
    /// Whether one whole number is divided by another where a real is called for.
    pub divides_integers: bool,
}

impl Expressions {
    /// Parses the whole of a list of version 2, in which the `parameters` may be named.
    pub fn parse(
        text: &str,
        parameters: &Formals,
        takes_labels: bool,
    ) -> Result<Self, StatementFault> {
        let context = Context { text, scope: parameters, domain: Domain::Real, takes_labels };
        let (mut scanner, mut list) = (Scanner::new(text, Version::Two), Self::default());
        scanner.skip_blanks();
        while !scanner.rest.is_empty() {
            list.read(&mut scanner, context)?;
            if !scanner.eat_token(",") && !scanner.rest.is_empty() {
                return Err(StatementFault::syntax(text, "expected an operator or `,`"));
            }
            scanner.skip_blanks();
        }
        Ok(list)
    }

    /// Adds the expression that comes next, and leaves `scanner` where it ends or fails.
    pub fn read(&mut self, scanner: &mut Scanner, context: Context) -> Result<(), StatementFault> {
        parser::read(scanner, context, self)?;
        self.is_whole = context.domain == Domain::Whole;
        self.len += 1;
        Ok(())
    }

    pub fn push_constant(&mut self, value: ParameterValue) {
        self.terms.push(Term::Constant(value));
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the list names no parameter and no loop variable.
    pub fn is_constant(&self) -> bool {
        !self.terms.iter().any(|term| matches!(term, Term::Parameter(_)))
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
                    let (right, left) = (pop(), pop());
                    if matches!(operator, Operator::Remainder) {
                        left.require_unrounded()?;
                    }
                    left.combine(operator, right)
                }
            };
            if value != ParameterValue::NotReal && !value.number().is_finite() {
                return Err(StatementFault::NotFinite);
            }
            if self.is_whole {
                value.require_unrounded()?;
            }
            stack.push(value);
        }
        Ok(stack)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::circuit::Angle;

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
