//! What a design tells its users: how each part is built, and what that assumes.

use std::fmt::{self, Display};
use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::expression::Expression;
use super::plan::Step;
use super::{Construction, Data, Design};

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

    fn product_formula(&self, part: &Expression) -> Option<ProductFormula> {
        let order = *self.choices.product_formulas.get(&part.id())?;
        let splitting = part.splitting()?;
        let steps = self.plan.parts().into_iter().filter_map(|plan| match &plan.step {
            Step::ProductFormula(own, formula) if Arc::ptr_eq(own, splitting) => {
                Some(formula.steps)
            }
            _ => None,
        });
        Some(ProductFormula { order, steps: steps.max()? })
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
            let (construction, product_formula) =
                (self.construction(part), self.product_formula(part));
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
        if self.product_formula(part).is_some() && part.splitting()?.is_computed() {
            return Some(format!("the error of {} was computed classically", part.quoted()));
        }
        let (stored, construction, name) =
            (part.stored()?, self.construction(part)?, part.quoted());
        let Data::Shape(shape) = &stored.leaf.data else {
            let decomposed = format!("the singular vectors of {name} were computed classically");
            return (construction == Construction::Svd).then_some(decomposed);
        };
        let is_given = shape.alpha_ratio.is_some() && construction != Construction::Svd;
        Some(format!(
            "{name} is {} × {} and {}, with norm {} and α = {:.4e}, {}",
            shape.rows,
            shape.columns,
            if shape.is_complex { "complex" } else { "real" },
            shape.norm,
            stored.alpha(construction),
            if is_given { "as given" } else { "the most that its shape allows" },
        ))
    }
}
