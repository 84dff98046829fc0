//! A square system M·d = r: an iterate's Newton matrix, with the right side for one target.

use serde::{Deserialize, Serialize};

use super::operator::NewtonOperator;
use super::target::{StepTarget, Tolerance};
use crate::ipm::flops;
use crate::linalg::{BlockMatrix, Vector};
use crate::routines::formula::Formula;
use crate::sdp::Point;

/// Whatever the target allows, a direction must do this much better than d = 0.
const LOOSEST_TOLERANCE: f64 = 0.5;

/// A direction that misses its tolerance may still do, if it allows a step of this length.
const LONG_STEP: f64 = 0.6;

/// M·d = r, to be solved until ‖r − M·d‖ ≤ tolerance · ‖r‖. The reflection form weighs the rows in
/// that norm, so that it is the norm of the NT frame.
#[derive(Clone)]
pub(crate) struct NewtonSystem<'a> {
    pub operator: &'a NewtonOperator<'a>,
    target: &'a StepTarget,
    rhs: Vector,
    /// The norm of the right side.
    rhs_norm: f64,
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
        let rhs_norm = self.weighted_norm(&rhs);
        let tolerance = (allowed / rhs_norm).min(LOOSEST_TOLERANCE);
        let curvature = self.equations.curvature(target);
        NewtonSystem { operator: self, target, rhs, rhs_norm, tolerance, curvature }
    }

    fn weighted_norm(&self, rows: &Vector) -> f64 {
        self.form.row_weights().map_or_else(|| rows.norm(), |it| rows.component_mul(it).norm())
    }
}

impl NewtonSystem<'_> {
    pub fn matrix(&self) -> &Formula {
        self.operator.formula()
    }

    pub fn rhs(&self) -> &Vector {
        &self.rhs
    }

    /// The relative residual, in the Euclidean norm, that is sure to be accepted.
    pub fn tolerance(&self) -> f64 {
        match self.operator.form.row_weights() {
            Some(weights) => self.tolerance * self.rhs_norm / (weights.max() * self.rhs.norm()),
            None => self.tolerance,
        }
    }

    /// Whether a d that leaves this `residual` solves the system.
    pub fn accepts(&self, residual: &Vector) -> bool {
        self.operator.weighted_norm(residual) <= self.tolerance * self.rhs_norm
    }

    /// This system with the loosest tolerance that any may have.
    pub fn loosened(&self) -> Self {
        Self { tolerance: LOOSEST_TOLERANCE, ..self.clone() }
    }

    /// Whether a long step along d stays in the target's neighbourhood of the central path.
    pub fn allows_long_step(&self, d: &Vector) -> bool {
        self.target.floor.is_some_and(|floor| {
            let equations = self.operator.equations;
            let work = 2.0 * flops::CHOLESKY + flops::CONGRUENCE;
            equations.flops().add_blockwise(work, &equations.newton.formulation.structure);
            equations.point.moved(LONG_STEP, &self.direction(d)).is_above(floor)
        })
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

    /// Computes r − M·d. The work is not billed.
    pub fn residual(&self, d: &Vector) -> Vector {
        &self.rhs - self.operator.form.apply(d)
    }

    /// The record of this system, with d as its solution.
    pub fn measure(&self, d: &Vector) -> Measurements {
        let [sigma_min, sigma_max] = self.operator.recorded_spectrum();
        Measurements {
            dimension: d.len(),
            residual: self.operator.weighted_norm(&self.residual(d)) / self.rhs_norm,
            tolerance: self.tolerance,
            gain: d.norm() / self.rhs.norm(),
            sigma_min,
            sigma_max,
            kappa: sigma_max.zip(sigma_min).map(|(largest, smallest)| largest / smallest),
        }
    }
}
