//! The Newton equations at one iterate, before they are written as a square system.

use super::context::NewtonContext;
use super::direct::{Direct, Residuals};
use super::form::FormKind;
use super::scaling::Scaling;
use super::target::StepTarget;
use crate::ipm::error::BackendError;
use crate::ipm::flops::Flops;
use crate::ipm::options::Method;
use crate::ipm::path::shifted;
use crate::linalg::BlockMatrix;
use crate::routines::formula::Formula;
use crate::sdp::Point;

/// The left sides of the Newton equations at one iterate. A [`StepTarget`] gives the right sides.
pub(crate) struct Equations<'a> {
    pub(super) newton: &'a NewtonContext,
    pub(super) point: &'a Point,
    pub(super) scaling: Scaling,
    iteration: usize,
}

impl NewtonContext {
    /// The equations at `point`, which is the iterate of this `iteration`.
    pub(in crate::ipm) fn equations<'a>(
        &'a self,
        iteration: usize,
        point: &'a Point,
    ) -> Result<Equations<'a>, BackendError> {
        debug_assert_eq!(point.x.structure(), self.formulation.structure);
        let singular = || BackendError::Failed("X or S is singular to working precision".into());
        let scaling =
            Scaling::new(self.options.direction, point, &self.flops).ok_or_else(singular)?;
        Ok(Equations { newton: self, point, scaling, iteration })
    }
}

impl<'a> Equations<'a> {
    /// The number of the iteration, counted from 0.
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// Whether the tables that serve many iterations are new in this one.
    pub fn has_new_tables(&self) -> bool {
        match self.newton.form {
            // The constraints are all that this form keeps, and no embedding changes them.
            FormKind::Reflection => self.iteration == self.newton.first_iteration,
            _ => self.has_new_embedding(),
        }
    }

    /// Whether this is the first iteration with the present data.
    pub(super) fn has_new_embedding(&self) -> bool {
        self.iteration == self.newton.embedding_iteration
    }

    /// The shape of the Newton matrix that the run would fall back to, if it can.
    pub fn fallback_shape(&self) -> Option<Formula> {
        self.newton.has_fallback().then(|| self.newton.shape_in(FormKind::Adapted))
    }

    /// The iterate. In the embedding, τ and ϰ are the last blocks of X and S, and θ ends y.
    pub fn point(&self) -> &Point {
        self.point
    }

    /// Factorises the Schur complement, and returns what gives the exact direction for any target.
    pub fn exact_solver(&self) -> Result<impl Fn(&StepTarget) -> Point, BackendError> {
        let direct = self.factorise(self.flops()).ok_or_else(dependent_constraints)?;
        Ok(move |target: &StepTarget| direct.solve(&self.residuals(target), self.flops()))
    }

    pub(super) fn flops(&self) -> &Flops {
        &self.newton.flops
    }

    pub(super) fn factorise(&self, flops: &Flops) -> Option<Direct<'a>> {
        Direct::new(&self.newton.formulation, self.point, &self.scaling, flops)
    }

    /// The right sides of the equations for a step towards `target`.
    pub(super) fn residuals(&self, target: &StepTarget) -> Residuals {
        let problem = &self.newton.formulation.problem;
        let mut complementarity = self.centring_residual(target);
        if let Some(curvature) = self.curvature(target) {
            complementarity.add_scaled(-1.0, &self.scaling.frame.symmetrise(&curvature));
        }
        let (primal, dual) = match self.newton.options.method {
            Method::Feasible => {
                let zeros = Point::zeros(problem);
                (zeros.y, zeros.s)
            }
            Method::Infeasible => (
                problem.primal_residual(self.point) * (1.0 - target.centring),
                &problem.dual_residual(self.point) * (1.0 - target.centring),
            ),
        };
        Residuals { primal, dual, complementarity }
    }

    /// The target's guess at ΔX·ΔS, shortened so that it at most matches the terms that are known.
    pub(super) fn curvature(&self, target: &StepTarget) -> Option<BlockMatrix> {
        let guess = target.curvature.as_ref()?;
        let known = self.centring_residual(target).norm();
        Some(guess * (known / self.scaling.frame.symmetrise(guess).norm()).min(1.0))
    }

    /// The matrix σνI − H_P(XS).
    fn centring_residual(&self, target: &StepTarget) -> BlockMatrix {
        shifted(&(&self.scaling.products() * -1.0), target.centring * target.gap)
    }
}

pub(super) fn dependent_constraints() -> BackendError {
    BackendError::Failed("the scaled constraints are dependent to working precision".into())
}
