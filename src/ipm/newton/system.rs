//! A square system M·d = r: an iterate's Newton matrix, with the right side for one target.

use serde::{Deserialize, Serialize};

use super::operator::NewtonOperator;
use super::target::{StepTarget, Tolerance};
use crate::linalg::{BlockMatrix, Vector};
use crate::routines::formula::Formula;
use crate::sdp::Point;

/// Whatever the target allows, a direction must do this much better than d = 0.
const LOOSEST_TOLERANCE: f64 = 0.5;

/// M·d = r, to be solved until ‖r − M·d‖ ≤ tolerance · ‖r‖.
pub(crate) struct NewtonSystem<'a> {
    pub operator: &'a NewtonOperator<'a>,
    target: &'a StepTarget,
    rhs: Vector,
    tolerance: f64,
    curvature: Option<BlockMatrix>,
}

/// What is known of one Newton system after the event. No back end but `model` sees σ_min.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Measurements {
    /// The order of the Newton matrix M.
    pub dimension: usize,
    /// The relative residual ‖r − M·d‖ / ‖r‖ of the accepted d.
    pub residual: f64,
    /// The most that `residual` was allowed to be.
    pub tolerance: f64,
    /// The ratio ‖d‖ / ‖r‖.
    pub gain: f64,
    /// The smallest singular value of M, if it was measured.
    pub sigma_min: Option<f64>,
    /// The largest singular value of M, if it was measured.
    pub sigma_max: Option<f64>,
    /// The condition number σ_max / σ_min.
    pub kappa: Option<f64>,
}

impl NewtonOperator<'_> {
    /// The system whose solution is the step towards `target`.
    pub fn system<'a>(&'a self, target: &'a StepTarget) -> NewtonSystem<'a> {
        let (rhs, reference) = self.form.right_side(target);
        debug_assert_eq!(rhs.len(), self.dimension());
        let allowed = match target.tolerance {
            Tolerance::Relative(share) => share * reference,
            Tolerance::Absolute(allowed) => allowed,
        };
        let tolerance = (allowed / rhs.norm()).min(LOOSEST_TOLERANCE);
        let curvature = self.equations.curvature(target);
        NewtonSystem { operator: self, target, rhs, tolerance, curvature }
    }
}

impl NewtonSystem<'_> {
    pub fn matrix(&self) -> &Formula {
        self.operator.formula()
    }

    pub fn rhs(&self) -> &Vector {
        &self.rhs
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The step that d stands for.
    pub fn direction(&self, d: &Vector) -> Point {
        self.operator.form.direction(d, self.target)
    }

    /// The gap σν that a full step aims for.
    pub fn target_gap(&self) -> f64 {
        self.target.centring * self.target.gap
    }

    /// The guess at ΔX·ΔS that the right side allows for, if there is one.
    pub fn curvature(&self) -> Option<&BlockMatrix> {
        self.curvature.as_ref()
    }

    /// Computes ‖r − M·d‖ / ‖r‖. The work is not billed.
    pub fn relative_residual(&self, d: &Vector) -> f64 {
        (&self.rhs - self.operator.form.apply(d)).norm() / self.rhs.norm()
    }

    /// The record of this system, with d as its solution.
    pub fn measure(&self, d: &Vector) -> Measurements {
        let [sigma_min, sigma_max] = self.operator.recorded_spectrum();
        Measurements {
            dimension: d.len(),
            residual: self.relative_residual(d),
            tolerance: self.tolerance,
            gain: d.norm() / self.rhs.norm(),
            sigma_min,
            sigma_max,
            kappa: sigma_max.zip(sigma_min).map(|(largest, smallest)| largest / smallest),
        }
    }
}
