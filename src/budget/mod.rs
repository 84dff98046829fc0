//! How an allowed error or failure probability is split among parts.
//!
//! Errors add by the triangle inequality and failure probabilities by the union bound, so one type
//! serves both.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// A source of error or of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Part {
    /// The error of reading a state out.
    Tomography,
    /// The error of approximating a function by a polynomial.
    Polynomial,
    /// The error of storing angles with finitely many bits, and other errors of a block-encoding.
    Angles,
    /// The error of approximating rotations by Clifford+T gates.
    Synthesis,
    /// Logical faults of the surface code.
    ErrorCorrection,
    /// Faults in distilled T states.
    Distillation,
}

/// An allowance, and the amounts of it that the parts may use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Budget {
    total: f64,
    parts: IndexMap<Part, f64>,
}

impl Budget {
    /// Splits `total` in proportion to the weights. A part named twice gets both shares.
    pub fn split(total: f64, weights: &[(Part, f64)]) -> Self {
        let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let mut parts = IndexMap::new();
        for &(part, weight) in weights {
            *parts.entry(part).or_default() += total * weight / sum;
        }
        Self { total, parts }
    }

    pub fn total(&self) -> f64 {
        self.total
    }

    /// Returns what `part` may use, which is nothing if the split did not name it.
    pub fn of(&self, part: Part) -> f64 {
        self.parts.get(&part).copied().unwrap_or(0.0)
    }

    #[cfg_attr(not(any(test, feature = "report")), expect(dead_code))]
    pub fn parts(&self) -> impl Iterator<Item = (Part, f64)> {
        self.parts.iter().map(|(part, amount)| (*part, *amount))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_add_up_to_the_total() {
        let weights = [(Part::Tomography, 6.0), (Part::Angles, 1.0), (Part::Angles, 1.0)];
        let budget = Budget::split(0.5, &weights);
        assert_eq!(budget.of(Part::Tomography), 0.375);
        assert_eq!(budget.of(Part::Synthesis), 0.0);
        assert_eq!(budget.parts().map(|(_, amount)| amount).sum::<f64>(), budget.total());
    }
}
