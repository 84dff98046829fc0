//! What a step aims for, which sets the right side of the Newton equations.

use crate::linalg::BlockMatrix;

/// What a step aims for. The Newton matrix does not depend on it.
#[derive(Debug, Clone)]
pub(crate) struct StepTarget {
    /// σ is the gap that a full step leaves, as a share of `gap`. In the II-QIPM the infeasibility
    /// falls by the same factor.
    pub centring: f64,
    /// The gap ν that the step starts from.
    pub gap: f64,
    pub tolerance: Tolerance,
    /// A guess at ΔX·ΔS, the term that Newton's method leaves out.
    pub curvature: Option<BlockMatrix>,
    /// The share of ν that λ_min(XS) must stay above, if the step may be of any length.
    pub floor: Option<f64>,
}

/// The residual that an inexact direction may leave.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Tolerance {
    /// The residual's norm may be this share of the complementarity equation's right side.
    Relative(f64),
    /// The residual's norm may be this large.
    Absolute(f64),
}
