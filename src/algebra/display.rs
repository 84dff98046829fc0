//! An expression as text, in the language that [`parse`](super::parse) reads.

use std::fmt::{self, Display};

use num_complex::Complex64;

use super::expression::{Expression, Grid, Operation};
use super::transform::Transform;
use crate::files::quoted;
use crate::qsp::Function;

impl Expression {
    /// The start of the text, for a message.
    pub fn quoted(&self) -> String {
        quoted(&self.to_string())
    }

    /// The text as an operand of `*`, or if `is_base` of `'`.
    fn operand(&self, is_base: bool) -> String {
        match self.operation {
            Operation::Sum | Operation::Scaled(_) => format!("({self})"),
            Operation::Product if is_base => {
                format!("({self})")
            }
            _ => self.to_string(),
        }
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let all = || self.operands.iter().map(Self::to_string);
        let call = |out: &mut fmt::Formatter, name: &str, numbers: &[f64]| {
            let numbers = numbers.iter().map(|number| format!("{number:?}"));
            write!(out, "{name}({})", Vec::from_iter(all().chain(numbers)).join(", "))
        };
        let first = || &self.operands[0];
        match &self.operation {
            Operation::Leaf(stored) => out.write_str(&stored.leaf.name),
            Operation::Identity => write!(out, "eye({})", self.size[0]),
            Operation::Adjoint => write!(out, "{}'", first().operand(true)),
            Operation::Scaled(factor) => {
                write!(out, "{}*{}", number(*factor), first().operand(false))
            }
            Operation::Sum => out.write_str(&Vec::from_iter(all()).join(" + ")),
            Operation::Product => {
                let factors = self.operands.iter().map(|factor| factor.operand(false));
                out.write_str(&Vec::from_iter(factors).join("*"))
            }
            Operation::Kronecker => call(out, "kron", &[]),
            Operation::SymKron => call(out, "symkron", &[]),
            Operation::Blocks(Grid { lengths, places }) => {
                let mut rows = vec![vec!["0".to_string(); lengths[1].len()]; lengths[0].len()];
                places.iter().zip(all()).for_each(|([i, j], block)| rows[*i][*j] = block);
                write!(
                    out,
                    "[{}]",
                    Vec::from_iter(rows.iter().map(|row| row.join(", "))).join("; ")
                )
            }
            Operation::Transform(Transform::Amplified) => call(out, "amplify", &[]),
            Operation::Transform(Transform::Inverse { least, neglected }) => {
                let is_plain = neglected.is_none() && self.size[0] == self.size[1];
                call(out, if is_plain { "inv" } else { "pinv" }, least.kappa.as_slice())
            }
            Operation::Transform(Transform::Root { exponent, least }) => {
                call(out, "power", &[&[*exponent], least.kappa.as_slice()].concat())
            }
            Operation::Transform(Transform::Function(Function::Chebyshev { coefficients })) => {
                call(out, "chebyshev", coefficients)
            }
            Operation::Transform(Transform::Function(function)) => {
                let (name, parameters) = function.by_name().expect("a named function");
                let numbers = Vec::from_iter(parameters.given().map(|(_, value)| value));
                call(out, &name.to_string(), &numbers)
            }
        }
    }
}

fn number(Complex64 { re, im }: Complex64) -> String {
    match (re, im) {
        (_, 0.0) => format!("{re:?}"),
        (0.0, _) => format!("{im:?}i"),
        _ => format!("({re:?}{im:+?}i)"),
    }
}
