//! Where a point stands relative to the central path, and how far it may move.

use std::ops::Range;

use crate::linalg::BlockMatrix;
use crate::sdp::Point;

/// A step length is found to within 2⁻⁶ of itself.
const BISECTIONS: u32 = 6;
/// Below this share of the longest step allowed, there is no step.
const SHORTEST_STEP: f64 = 1e-6;

impl Point {
    /// Returns the duality measure ν = X•S / n.
    pub(super) fn gap(&self) -> f64 {
        self.x.dot(&self.s) / self.x.structure().order() as f64
    }

    /// Returns self + length · direction.
    pub(crate) fn moved(&self, length: f64, direction: &Self) -> Self {
        let mut point = self.clone();
        point.x.add_scaled(length, &direction.x);
        point.y.axpy(length, &direction.y, 1.0);
        point.s.add_scaled(length, &direction.s);
        point
    }

    /// The inner product of all three parts.
    pub(super) fn dot(&self, other: &Self) -> f64 {
        self.x.dot(&other.x) + self.y.dot(&other.y) + self.s.dot(&other.s)
    }

    /// Returns the paper's distance d(X, S) / ν = ‖X^½ S X^½ − νI‖_F / ν. It is infinite unless X ≻
    /// 0.
    pub(super) fn distance_to_path(&self) -> f64 {
        let nu = self.gap();
        self.products().map_or(f64::INFINITY, |products| shifted(&products, -nu).norm() / nu.abs())
    }

    /// Returns whether X ≻ 0 and every eigenvalue of XS lies inside `range`, which starts at 0 or
    /// above.
    pub(super) fn has_products_in(&self, range: Range<f64>) -> bool {
        let is_definite = |matrix: BlockMatrix| matrix.is_finite() && matrix.cholesky().is_some();
        range.start >= 0.0
            && self.products().is_some_and(|products| {
                is_definite(shifted(&products, -range.start))
                    && (range.end == f64::INFINITY
                        || is_definite(shifted(&(&products * -1.0), range.end)))
            })
    }

    /// Returns whether X ≻ 0 and λ_min(XS) > floor · ν.
    pub(super) fn is_above(&self, floor: f64) -> bool {
        self.has_products_in(floor * self.gap()..f64::INFINITY)
    }

    /// A symmetric matrix that is similar to XS.
    fn products(&self) -> Option<BlockMatrix> {
        Some(self.x.cholesky()?.transpose().congruence(&self.s))
    }
}

/// Returns matrix + shift · I.
pub(super) fn shifted(matrix: &BlockMatrix, shift: f64) -> BlockMatrix {
    let mut sum = matrix.clone();
    sum.add_scaled(shift, &BlockMatrix::identity(&matrix.structure()));
    sum
}

/// The longest step up to `longest` that is allowed, or 0. Shorter steps are taken to be allowed too.
pub(super) fn longest_step(longest: f64, mut allows: impl FnMut(f64) -> bool) -> f64 {
    let mut allowed = longest;
    while !allows(allowed) {
        allowed /= 2.0;
        if allowed < SHORTEST_STEP * longest {
            return 0.0;
        }
    }
    if allowed < longest {
        let mut refused = 2.0 * allowed;
        for _ in 0..BISECTIONS {
            let middle = allowed.midpoint(refused);
            *(if allows(middle) { &mut allowed } else { &mut refused }) = middle;
        }
    }
    allowed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{Block, Vector};

    #[test]
    fn the_longest_step_is_approached_from_below() {
        for limit in [0.9, 0.3, 1e-3] {
            let step = longest_step(1.0, |step| step <= limit);
            assert!(step <= limit && step > 0.98 * limit, "{limit}: {step}");
        }
        assert_eq!(longest_step(0.5, |_| true), 0.5);
        assert_eq!(longest_step(1.0, |_| false), 0.0);
    }

    #[test]
    fn a_point_with_both_matrices_negative_is_in_no_neighbourhood() {
        let diagonal = |value| BlockMatrix {
            blocks: vec![Block::Diagonal(Vector::from_row_slice(&[value, 2.0 * value]))],
        };
        let point = |value| Point { x: diagonal(value), y: Vector::zeros(0), s: diagonal(value) };
        assert!(point(1.0).has_products_in(0.9..4.1));
        assert!(!point(1.0).has_products_in(1.1..4.1) && !point(1.0).has_products_in(0.9..3.9));
        assert!(!point(-1.0).has_products_in(0.0..f64::INFINITY));
    }
}
