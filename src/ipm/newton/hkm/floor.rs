//! How much of the primal residual a step leaves, on a problem with no interior.

use crate::linalg::Vector;
use crate::sdp::{Point, Problem};

/// A residual is taken for that of a problem with no interior once yᵀr passes this share of ν.
const NO_INTERIOR: f64 = 0.1;
/// It is then kept above this share of b, or above the second times ε if that is less. On graph
/// partitioning, a tenth of this loses solves to rounding, and ten times it costs iterations.
const HIGHEST_FLOOR: f64 = 1e-11;
const FLOOR_OVER_EPS: f64 = 1e-4;
/// What is kept of it may make up this share of the duality gap.
const KEPT_GAP_SHARE: f64 = 0.05;

/// The share of the primal residual r that a full step should remove, where X•S is `gap`.
///
/// Without an interior, X has an eigenvalue of the size of r, and y must grow to about ν/‖r‖. That
/// shows as a yᵀr of the size of ν. Removing r as fast as possible would let y outgrow what doubles
/// can carry, so such an r stops at a floor, unless it would keep the duality gap open.
pub(super) fn share_to_remove(
    problem: &Problem,
    point: &Point,
    residual: &Vector,
    gap: f64,
    eps: f64,
) -> f64 {
    let effect = point.y.dot(residual).abs();
    if effect <= NO_INTERIOR * gap / problem.structure.order() as f64 {
        return 1.0;
    }
    let floor = HIGHEST_FLOOR.min(FLOOR_OVER_EPS * eps) * problem.b.norm();
    1.0 - (floor / residual.norm()).min(KEPT_GAP_SHARE * gap / effect).min(1.0)
}
