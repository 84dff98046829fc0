//! What a way of writing the Newton equations as a square system M·d = r must provide.

use super::target::StepTarget;
use crate::ipm::options::{Encoding, Method, Options, Readout, SearchDirection, Technique};
use crate::linalg::Vector;
use crate::routines::formula::Formula;
use crate::sdp::Point;

/// The forms, which differ in what the unknown d means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FormKind {
    Fixed,
    Adapted,
    Reflection,
    Full,
}

impl FormKind {
    pub fn of(options: &Options) -> Self {
        let uses = |technique| options.uses(technique) && options.direction == SearchDirection::Nt;
        match options.method {
            Method::Infeasible => Self::Full,
            Method::Feasible if uses(Technique::Reflection) => Self::Reflection,
            Method::Feasible if uses(Technique::AdaptedBasis) => Self::Adapted,
            Method::Feasible => Self::Fixed,
        }
    }
}

impl Options {
    /// Whether the reflection form's matrix is formed, by a classical product for each column.
    pub(crate) fn assembles_reflection_form(&self) -> bool {
        FormKind::of(self) == FormKind::Reflection && self.encoding == Encoding::Assembled
    }

    /// Whether a Newton system is refined in cycles of falling κ.
    pub(crate) fn refines_in_cycles(&self) -> bool {
        FormKind::of(self) == FormKind::Reflection
            && self.readout == Readout::Refined
            && self.uses(Technique::KappaCycles)
    }

    /// Whether the Newton equations are written for every cone. The paper's forms, which the other
    /// directions need too, are defined for matrices alone.
    pub(crate) fn has_native_cones(&self) -> bool {
        !matches!(
            FormKind::of(&self.without_predictor_corrector()),
            FormKind::Fixed | FormKind::Full
        )
    }
}

/// One way of writing the Newton equations of an iterate as a square system.
pub(super) trait Form {
    /// The matrix M, which is the same for every target.
    fn matrix(&self) -> &Formula;

    /// The right side r for `target`, and the norm of which a relative tolerance is a share.
    fn right_side(&self, target: &StepTarget) -> (Vector, f64);

    /// The weight of each row in the norm that a residual is judged by, if they are not all 1.
    fn row_weights(&self) -> Option<&Vector> {
        None
    }

    /// The search direction that d stands for in the system for `target`.
    fn direction(&self, d: &Vector, target: &StepTarget) -> Point;

    /// The product M·d. A form may know a quicker way to it than factor by factor.
    fn apply(&self, d: &Vector) -> Vector {
        self.matrix().apply(d)
    }

    /// The product Mᵀ·r.
    fn apply_transpose(&self, r: &Vector) -> Vector {
        self.matrix().apply_transpose(r)
    }

    /// The operations that one product with M or Mᵀ is billed.
    fn apply_flops(&self) -> f64 {
        self.matrix().flops() as f64
    }

    /// Factorises M at the first call. Gives `None` if M is singular to working precision.
    fn factorisation(&self) -> Option<Box<dyn Factorisation + '_>>;

    /// A lower bound on σ_min that follows from M's structure, if there is one.
    fn sigma_min_floor(&self) -> Option<f64> {
        None
    }
}

/// M, factorised classically. It stands in for the quantum computer, and is not billed.
pub(super) trait Factorisation {
    /// The solution M⁻¹·r.
    fn solve(&self, r: &Vector) -> Vector;

    /// The solution M⁻ᵀ·d.
    fn solve_transpose(&self, d: &Vector) -> Vector;
}
