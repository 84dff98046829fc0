//! The triangular factor L of a Gram matrix AᵀA = LLᵀ.

use crate::linalg::{Matrix, Vector, dense};

/// The steps of the power method, at each end of the spectrum, that estimate a condition number.
/// Only its order of magnitude matters.
const POWER_STEPS: u128 = 3;

#[derive(Debug)]
pub(super) struct Factor(pub Matrix);

impl Factor {
    /// Returns L⁻¹·v.
    pub fn solve(&self, vector: Vector) -> Vector {
        dense::solve_lower(&self.0, vector)
    }

    /// Returns L⁻ᵀ·v.
    pub fn solve_transposed(&self, vector: Vector) -> Vector {
        dense::solve_lower_transposed(&self.0, vector)
    }

    /// Returns (LLᵀ)⁻¹·v.
    pub fn solve_gram(&self, vector: Vector) -> Vector {
        self.solve_transposed(self.solve(vector))
    }

    /// Returns A·L⁻ᵀ, whose columns are orthonormal.
    pub fn orthonormalise(&self, columns: &Matrix) -> Matrix {
        dense::solve_lower(&self.0, columns.transpose()).transpose()
    }

    /// Estimates σ_max/σ_min of A, which is infinite or NaN if L is singular. The pivots alone can
    /// understate it by any factor.
    pub fn condition(&self) -> f64 {
        let largest = |times: &dyn Fn(Vector) -> Vector| {
            // The sines follow no pattern that the data could share.
            let mut vector = Vector::from_fn(self.0.nrows(), |i, _| ((i * i + 1) as f64).sin());
            for _ in 0..POWER_STEPS {
                vector = times(vector.normalize());
            }
            vector.norm()
        };
        let gram = largest(&|vector| &self.0 * self.0.tr_mul(&vector));
        (gram * largest(&|vector| self.solve_gram(vector))).sqrt()
    }

    /// Returns the operations of [`Self::condition`] for a factor of this order.
    pub fn condition_flops(order: u128) -> u128 {
        4 * POWER_STEPS * order * order
    }
}
