//! The `model` back end's stand-in for a circuit whose κ may lie far below α/σ_min.
//!
//! The polynomial can be applied exactly, by as many products with M as its degree. Where that is
//! more work, we find all the singular values that it may miss, by bidiagonalising M⁻¹, and take
//! the rest of the solution from an exact solve. The vectors found serve every circuit of one M.

use indexmap::IndexMap;

use super::krylov::Krylov;
use crate::ipm::error::BackendError;
use crate::ipm::newton::{Inverse, NewtonOperator};
use crate::linalg::{Matrix, Vector};
use crate::routines::solver::SolverCircuit;

/// A step takes two solves, which are about as much work as this many products with M.
const PRODUCTS_A_STEP: f64 = 10.0;
/// The most entries of the singular vectors of either side, which then take 512 MiB.
const MOST_ENTRIES: usize = 1 << 26;
/// The highest degree that is applied by products.
const MOST_PRODUCTS: u128 = 1 << 20;
/// Singular values are grouped into this many bands for each factor of ten.
const BANDS_A_DECADE: f64 = 8.0;

/// The smallest singular values of M/α that have been found so far.
pub(super) struct Deflation {
    krylov: Krylov,
    triplets: Option<Triplets>,
}

/// Orthonormal columns with (M/α)⁻¹·`left` = `right`·diag(`gains`).
struct Triplets {
    left: Matrix,
    right: Matrix,
    gains: Vector,
}

impl Deflation {
    pub fn new(dimension: usize) -> Self {
        // The start has no pattern, but is fixed, so that it draws nothing from the generator.
        let start = Vector::from_fn(dimension, |i, _| ((i + 1) as f64).powi(2).sin());
        Self { krylov: Krylov::new(start.normalize()), triplets: None }
    }

    pub fn flagged_vector(
        &mut self,
        circuit: &SolverCircuit,
        rhs: &Vector,
        operator: &NewtonOperator,
        alpha: f64,
    ) -> Result<Vector, BackendError> {
        let (kappa, degree) = (circuit.kappa_eff.get(), circuit.polynomial().degree());
        let most_steps = (degree as f64 / PRODUCTS_A_STEP).min((MOST_ENTRIES / rhs.len()) as f64);
        if self.krylov.remaining_gain() > kappa && (self.krylov.steps() as f64) < most_steps {
            let inverse = operator.inverse()?;
            // A cycle's later rounds have lower κ, so we go on while a step saves their products.
            while self.krylov.remaining_gain() > kappa.min(self.krylov.steps() as f64)
                && (self.krylov.steps() as f64) < most_steps
            {
                self.krylov.step(&inverse, alpha);
            }
            self.triplets = None;
        }
        if self.krylov.remaining_gain() <= kappa {
            let triplets = self.triplets.take().or_else(|| Triplets::new(&self.krylov));
            let Some(triplets) = triplets else { return Ok(rhs * f64::NAN) };
            let triplets = self.triplets.insert(triplets);
            return Ok(triplets.flagged_vector(circuit, rhs, &operator.inverse()?, alpha));
        }
        if degree > MOST_PRODUCTS {
            return Err(BackendError::out_of_reach(format!(
                "`model` would need {degree} products with the Newton matrix for one circuit (its \
                 limit is {MOST_PRODUCTS})"
            )));
        }
        Ok(circuit.flagged_vector_by_products(rhs, |vector, transposed| {
            operator.unbilled_product(vector, transposed) / alpha
        }))
    }
}

impl Triplets {
    /// Gives `None` if a solve was not finite.
    fn new(krylov: &Krylov) -> Option<Self> {
        let (left, triangle, right) = krylov.factors();
        let is_finite = triangle.iter().all(|entry| entry.is_finite());
        let svd = is_finite.then(|| triangle.svd_unordered(true, true))?;
        let (left, right) = (left * svd.v_t?.transpose(), right * svd.u?);
        Some(Self { left, right, gains: svd.singular_values })
    }

    /// Each band of singular values, and the rest of the spectrum, counts as one value.
    fn flagged_vector(
        &self,
        circuit: &SolverCircuit,
        rhs: &Vector,
        inverse: &Inverse,
        alpha: f64,
    ) -> Vector {
        let known = self.left.tr_mul(rhs);
        let other_rhs = rhs - &self.left * &known;
        let mut rest = inverse.solve(&other_rhs) * alpha;
        let overlaps = self.right.tr_mul(&rest);
        rest -= &self.right * &overlaps;
        let solution = known.component_mul(&self.gains) + overlaps;

        // For each band, these are the squared lengths of its shares of b and of x.
        let mut bands = IndexMap::<_, [f64; 2]>::new();
        let band_of = |gain: f64| Some((BANDS_A_DECADE * gain.log10()).floor() as i32);
        for (&entry, &gain) in solution.iter().zip(&self.gains) {
            let [b, x] = bands.entry(band_of(gain)).or_default();
            (*b, *x) = (*b + (entry / gain).powi(2), *x + entry.powi(2));
        }
        // No singular value exceeds 1, whatever rounding has left of the rest.
        bands
            .insert(None, [other_rhs.norm_squared().min(rest.norm_squared()), rest.norm_squared()]);
        bands.retain(|_, [b, _]| *b != 0.0);
        let lengths = |side: usize| {
            Vector::from_iterator(bands.len(), bands.values().map(|band| band[side].sqrt()))
        };
        let (b, x) = (lengths(0), lengths(1));
        let block = Matrix::from_diagonal(&b.component_div(&x));
        if !block.iter().all(|entry| entry.is_finite()) {
            return rhs * f64::NAN;
        }
        let reduced = circuit.flagged_vector(&block, &b.normalize());

        let factor = |band| bands.get_index_of(&band).map_or(0.0, |at| reduced[at] / x[at]);
        let filtered = solution.zip_map(&self.gains, |entry, gain| entry * factor(band_of(gain)));
        let lifted = &self.right * filtered + rest * factor(None);
        reduced.get(bands.len()).map_or(lifted.clone(), |&new_unknown| lifted.push(new_unknown))
    }
}
