//! The effective condition number of a block-encoding.

use serde::{Deserialize, Serialize};

/// A solver's polynomials need a gap between 0 and σ_min/α, and one between σ_min/α and 1.
const SMALLEST_KAPPA: f64 = 2.0;

/// The ratio α/σ_min that a polynomial is made for: it reaches the singular values of A/α from the
/// reciprocal of this ratio to 1.
///
/// It exceeds the matrix's condition number σ_max/σ_min, a bare `f64`, by the factor α/σ_max.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct KappaEff(f64);

impl KappaEff {
    /// The ratio for a block-encoding with the normalisation `alpha`, raised to the floor.
    pub fn of_encoding(alpha: f64, sigma_min: f64) -> Self {
        Self::guessed(alpha / sigma_min)
    }

    /// The ratio for σ_max/σ_min = `kappa` and α/σ_max = `alpha_ratio`, raised to the floor.
    pub fn of_condition_number(kappa: f64, alpha_ratio: f64) -> Self {
        Self::guessed(kappa * alpha_ratio)
    }

    /// A guess at α/σ_min, raised to the floor.
    pub fn guessed(ratio: f64) -> Self {
        Self(ratio.max(SMALLEST_KAPPA))
    }

    /// The α/σ_min that a caller asked for. It may lie below the floor.
    pub fn given(ratio: f64) -> Self {
        Self(ratio)
    }

    pub fn get(self) -> f64 {
        self.0
    }

    /// Multiplies a guess by `factor`, but does not take it below the floor.
    pub fn scaled(self, factor: f64) -> Self {
        Self::guessed(self.0 * factor)
    }

    /// Raises a guess to `ratio`, if it is lower.
    pub fn raised_to(self, ratio: f64) -> Self {
        Self(self.0.max(ratio))
    }

    /// Lowers a guess to `ratio`, if it is higher, but not below the floor.
    pub fn lowered_to(self, ratio: f64) -> Self {
        Self(ratio.clamp(SMALLEST_KAPPA, self.0))
    }
}
