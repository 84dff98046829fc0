//! What a design tells its users: how each part is built, and what that assumes.

use std::fmt::{self, Display};
use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::expression::{Expression, Operation};
use super::plan::Step;
use super::transform::{Least, Transform};
use super::{Construction, Data, Design};
use crate::routines::product_formula::Suzuki;

/// How the compiler has built one part of an expression.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ChosenPart {
    /// The name of a matrix, or the text of a subexpression.
    pub part: String,
    /// The construction, if the part is one matrix.
    pub construction: Option<Construction>,
    /// The α of that construction.
    pub alpha: Option<f64>,
    /// Whether the compiler has chosen to amplify the part, which lowers its α to √2 times its norm.
    pub amplified: bool,
    /// The product formula, if the part is an evolution that the compiler has made one of.
    pub product_formula: Option<ProductFormula>,
}

/// A product formula of Suzuki's, which evolves under one group of Pauli strings after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ProductFormula {
    /// The order of the formula.
    pub order: u32,
    /// The number of its steps, or the most if its uses differ.
    pub steps: u128,
}

impl Display for ChosenPart {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.part)?;
        if let Some((construction, alpha)) = self.construction.zip(self.alpha) {
            write!(out, " by {construction} (α = {alpha:.4e})")?;
        }
        if let Some(ProductFormula { order, steps }) = self.product_formula {
            write!(out, " by a product formula (order {order}, steps {steps})")?;
        }
        out.write_str(if self.amplified { ", amplified" } else { "" })
    }
}

impl Design {
    /// The parts that have a circuit, which the Hamiltonian of a product formula has not.
    fn built_parts(&self) -> Vec<&Expression> {
        self.expression
            .parts_but_within(&|part| self.choices.product_formulas.contains_key(&part.id()))
    }

    fn construction(&self, part: &Expression) -> Option<Construction> {
        self.choices.constructions.get(&part.id()).copied()
    }

    /// The longest product formula that stands for `part`.
    fn product_formula(&self, part: &Expression) -> Option<Suzuki> {
        let splitting =
            self.choices.product_formulas.get(&part.id()).and_then(|_| part.splitting())?;
        let formulas = self.plan.parts().into_iter().filter_map(|plan| match &plan.step {
            Step::ProductFormula(own, formula) if Arc::ptr_eq(own, splitting) => Some(*formula),
            _ => None,
        });
        formulas.max_by_key(|formula| formula.steps)
    }

    /// The words that the QRAM holds for the leaves.
    pub fn words(&self) -> u128 {
        let words = |part: &Expression| Some(part.stored()?.words(self.construction(part)?));
        self.built_parts().into_iter().filter_map(words).fold(0, u128::saturating_add)
    }

    /// The q of the only leaf, if its construction is `mu`.
    pub fn q(&self) -> Option<f64> {
        let is_mu = self.construction(&self.expression) == Some(Construction::Mu);
        self.expression.stored().filter(|_| is_mu)?.q()
    }

    /// The construction of each leaf, and the other parts that the compiler has changed.
    pub fn chosen(&self) -> Vec<ChosenPart> {
        let chosen = |part: &Expression| {
            let construction = self.construction(part);
            let listed = |Suzuki { order, steps, .. }| ProductFormula { order, steps };
            let product_formula = self.product_formula(part).map(listed);
            let alpha = part.stored().zip(construction).map(|(stored, it)| stored.alpha(it));
            let amplified = self.choices.amplified.contains(&part.id());
            let is_listed = construction.is_some() || amplified || product_formula.is_some();
            let part = is_listed.then(|| part.to_string())?;
            Some(ChosenPart { part, construction, alpha, amplified, product_formula })
        };
        self.built_parts().into_iter().filter_map(chosen).collect()
    }

    /// What is assumed of the data, or was computed from them classically.
    pub fn assumptions(&self) -> Vec<String> {
        let all = self.built_parts().into_iter();
        let all = all.filter_map(|part| self.assumption(part).or_else(|| part.assumption()));
        all.collect::<IndexSet<_>>().into_iter().collect()
    }

    /// What the way in which `part` is built assumes.
    fn assumption(&self, part: &Expression) -> Option<String> {
        if self.product_formula(part).is_some_and(|formula| formula.is_computed) {
            return Some(format!("the error of {} was computed classically", part.quoted()));
        }
        let (stored, construction, name) =
            (part.stored()?, self.construction(part)?, part.quoted());
        let Data::Shape(shape) = &stored.leaf.data else {
            let decomposed = format!("the singular vectors of {name} were computed classically");
            return (construction == Construction::Svd).then_some(decomposed);
        };
        let source = match (construction, shape.alpha_ratio) {
            (Construction::Svd, _) => "from a classical decomposition that is not counted",
            (_, Some(_)) => "as given",
            (_, None) => "the most that its shape allows",
        };
        Some(format!(
            "{name} is {} × {} and {}, with norm {} and α = {:.4e}, {source}",
            shape.rows,
            shape.columns,
            if shape.is_complex { "complex" } else { "real" },
            shape.norm,
            stored.alpha(construction),
        ))
    }
}

impl Expression {
    /// What this expression's own transform takes to be true of its operand, or has computed.
    fn assumption(&self) -> Option<String> {
        let Operation::Transform(transform) = &self.operation else { return None };
        let operand = &self.operands[0];
        let (name, is_known) = (operand.quoted(), operand.has_matrix());
        let source = if is_known { "as was checked classically" } else { "which is not checked" };
        Some(match transform {
            Transform::Inverse { least: Least { value: least, .. }, .. } => {
                format!(
                    "the singular values of {name} that are not 0 are at least {least:.4e}, {source}"
                )
            }
            Transform::Root { least: Least { value: least, .. }, .. } => {
                format!("the eigenvalues of {name} are at least {least:.4e}, {source}")
            }
            Transform::Function(function) => {
                let form = match function.parity() {
                    _ if operand.is_hermitian() => None,
                    Some(_) => Some(format!("`{function}` acts on the singular values of {name}")),
                    None => Some(format!("{name} is Hermitian, {source}")),
                };
                let gap = function.jump().and_then(|(centre, gap)| {
                    Some(format!(
                        "the spectrum of {name} stays {:.4e} from {centre}, {source}",
                        gap?
                    ))
                });
                [form, gap].into_iter().flatten().reduce(|form, gap| format!("{form}; {gap}"))?
            }
            Transform::Amplified => {
                format!("the norm of {name} is at most {:.4e}", operand.norm())
            }
        })
    }
}
