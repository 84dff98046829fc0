//! The classical solution of a program's Newton equations, and of their transpose.

use super::elimination::{Coupling, Elimination};
use super::scaling::Scaling;
use crate::ipm::flops::Flops;
use crate::ipm::formulation::{Embedding, Formulation, Scalars, append, detach, join, split};
use crate::ipm::path::shifted;
use crate::linalg::{BlockMatrix, Vector};
use crate::sdp::Point;

/// The right sides of the Newton equations.
pub(super) struct Residuals {
    /// The value of A(ΔX). It is zero in a feasible method.
    pub primal: Vector,
    /// The value of AᵀΔy + ΔS. It is zero in a feasible method.
    pub dual: BlockMatrix,
    /// The value of H_T(ΔX·S + X·ΔS).
    pub complementarity: BlockMatrix,
}

/// The Newton equations at one iterate, factorised.
pub(super) struct Direct<'a> {
    pair: Elimination<'a>,
    border: Option<Border<'a>>,
}

/// What the embedding's variables add to the pair's equations.
///
/// Its equation for ϰ would lose every digit near the optimum. We use in its place an identity
/// that the other three give: the trace of the complementarity equation is (n + 1)·Δθ.
struct Border<'a> {
    embedding: &'a Embedding,
    at: Scalars,
    /// The pair's solution for Δθ = 1 and no other right side.
    per_theta: Point,
    /// The pair's solution for Δτ = τ and no other right side.
    per_tau: Point,
}

impl<'a> Direct<'a> {
    pub fn new(
        formulation: &'a Formulation,
        point: &Point,
        scaling: &Scaling,
        flops: &Flops,
    ) -> Option<Self> {
        let problem = &formulation.problem;
        let pair = Elimination::new(
            formulation,
            scaling.leading(problem.structure.shapes().len()),
            flops,
        )?;
        let border = formulation.embedding.as_ref().map(|embedding| {
            let (point, at) = split(point.clone());
            let Point { x: zero, y: none, .. } = Point::zeros(problem);
            let sides = (&-&embedding.b_bar, &(&embedding.c_bar * -1.0), &zero);
            let per_theta = pair.solve(sides, Coupling::Plain, flops);
            // The iterate itself meets the linear equations for (τ, θ). Starting from it keeps
            // every term as small as the answer, where starting from b and C would not.
            let excess = pair.scaling.over_s(&(&pair.scaling.products() * 2.0));
            let excess = pair.solve((&none, &zero, &excess), Coupling::Plain, flops);
            let per_tau = point.moved(-at.theta, &per_theta).moved(-1.0, &excess);
            Border { embedding, at, per_theta, per_tau }
        });
        Some(Self { pair, border })
    }

    pub fn solve(&self, residuals: &Residuals, flops: &Flops) -> Point {
        let Residuals { primal, dual, complementarity } = residuals;
        let solve_pair = |complementarity: &BlockMatrix| {
            let centring = self.pair.scaling.over_s(complementarity);
            self.pair.solve((primal, dual, &centring), Coupling::Plain, flops)
        };
        let Some(border @ Border { embedding, at, per_theta, per_tau }) = &self.border else {
            return solve_pair(complementarity);
        };
        let theta = complementarity.trace() / self.embedded_order();
        let (leading, corner) = detach(complementarity.clone());
        let direction = solve_pair(&leading).moved(theta, per_theta);
        let growth = -embedding.normalisation(&direction, 0.0) / border.pivot();
        let gap_slack = corner / at.tau - growth * at.gap_slack;
        join(direction.moved(growth, per_tau), Scalars { tau: growth * at.tau, gap_slack, theta })
    }

    /// The transpose of the linear map [`Self::solve`]. A weight on Δθ is not supported.
    pub fn solve_transpose(&self, weights: Point, flops: &Flops) -> Residuals {
        let scaling = &self.pair.scaling;
        let solve_pair = |weights: &Point| {
            let sides = (&weights.y, &weights.x, &scaling.frame.scale_primal(&weights.s));
            let Point { x, y, s } = self.pair.solve(sides, Coupling::Transposed, flops);
            let complementarity = scaling.over_s(&scaling.frame.scale_dual(&s));
            Residuals { primal: y, dual: x, complementarity }
        };
        let Some(border @ Border { embedding, at, per_theta, per_tau }) = &self.border else {
            return solve_pair(&weights);
        };
        let (mut weights, on) = split(weights);
        let on_growth = weights.dot(per_tau) + on.tau * at.tau - on.gap_slack * at.gap_slack;
        let on_normalisation = -on_growth / border.pivot();
        weights.x.add_scaled(on_normalisation, &embedding.c_bar);
        weights.y.axpy(-on_normalisation, &embedding.b_bar, 1.0);
        let mut residuals = solve_pair(&weights);
        let complementarity = append(residuals.complementarity, on.gap_slack / at.tau);
        let on_trace = weights.dot(per_theta) / self.embedded_order();
        residuals.complementarity = shifted(&complementarity, on_trace);
        residuals
    }

    fn embedded_order(&self) -> f64 {
        (self.pair.problem.structure.order() + 1) as f64
    }
}

impl Border<'_> {
    fn pivot(&self) -> f64 {
        self.embedding.normalisation(&self.per_tau, self.at.tau)
    }
}
