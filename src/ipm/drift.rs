//! Taking up the rounding errors that a feasible method leaves in the linear equations.
//!
//! Every step keeps the embedding's equations as they are, errors included, so an error of 10⁻¹⁶
//! from the first step is still there in the last. That is too much for a row that is 10¹² times
//! smaller than another. Adding the error to b̄ or C̄ makes the iterate exactly feasible in a new
//! embedding, in which it vanishes with θ as the rest of the infeasibility does.

use super::formulation::{Embedding, Formulation, split};
use crate::sdp::Point;

/// An error is taken up once it is this share of the gap, with which the infeasibility should fall.
const SHARE_OF_GAP: f64 = 1e-2;

/// Below this share of an equation's terms, an error cannot be told from that of computing it.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// θ starts equal to the gap and falls with it. It has drifted if their ratio leaves this range.
const THETA_OVER_GAP: std::ops::Range<f64> = 0.5..2.0;

impl Formulation {
    /// The embedding in which `iterate` is feasible, if it has drifted from the present one. The
    /// iterate's θ is then set to its gap, and nothing else of it changes.
    pub fn corrected_embedding(&self, iterate: &mut Point) -> Option<Embedding> {
        let (problem, mut embedding) = (&self.problem, self.embedding.clone()?);
        let (point, at) = split(iterate.clone());
        let gap = iterate.gap();
        let mut has_drifted = !THETA_OVER_GAP.contains(&(at.theta / gap));
        let mut take_up = |planned: &mut f64, residual: f64, terms: f64| {
            let drift = (residual - at.theta * *planned).abs();
            let is_large = drift > SHARE_OF_GAP * gap && drift > ROUNDING * terms;
            *planned = if is_large { residual } else { at.theta * *planned } / gap;
            has_drifted |= is_large;
        };

        let residuals = &problem.b * at.tau - problem.apply(&point.x);
        let terms = problem.b.abs() * at.tau + problem.row_terms(&point.x);
        for ((planned, &residual), &terms) in embedding.b_bar.iter_mut().zip(&residuals).zip(&terms)
        {
            take_up(planned, residual, terms);
        }
        let residuals = problem.homogeneous_dual_residual(&point, at.tau);
        let terms = problem.column_terms(&point.y, at.tau);
        let entries = embedding.c_bar.values_mut().zip(residuals.values()).zip(terms.values());
        entries.for_each(|((planned, &residual), &terms)| take_up(planned, residual, terms));

        has_drifted.then(|| {
            iterate.y[problem.constraint_count()] = gap;
            // With θ at the gap, the last equation implies the one for ϰ.
            let excess = embedding.normalisation(&point, at.tau) + self.structure.order() as f64;
            embedding.z_bar += excess / at.tau;
            embedding
        })
    }
}
