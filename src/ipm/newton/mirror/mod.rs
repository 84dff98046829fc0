//! The feasible directions, as the orthogonal matrix R that takes ΔX + ρΔS to ΔX − ρΔS.

mod border;

use self::border::Balanced;
pub(super) use self::border::Border;
use crate::ipm::flops::Flops;
use crate::ipm::formulation::{Formulation, join};
use crate::linalg::{BlockMatrix, Subspace, Vector};
use crate::sdp::Point;

/// The span of the constraints in svec coordinates, and of τ if there is an embedding. It is `None`
/// if they are dependent.
pub(super) fn constraint_span(formulation: &Formulation) -> Option<Subspace> {
    let problem = &formulation.problem;
    let constraints = problem.a.iter().map(|a| a.svec(&problem.structure).collect());
    let tau = formulation.embedding.as_ref().map(|_| vec![(problem.structure.svec_len(), 1.0)]);
    Subspace::new(formulation.structure.svec_len(), constraints.chain(tau).collect())
}

/// R for one ρ. Without an embedding it is the reflection about the constraints.
pub(super) struct Mirror<'a> {
    formulation: &'a Formulation,
    span: &'a Subspace,
    border: Option<Balanced<'a>>,
    pub rho: f64,
}

impl<'a> Mirror<'a> {
    pub fn new(
        formulation: &'a Formulation,
        span: &'a Subspace,
        border: Option<&'a Border>,
        rho: f64,
    ) -> Self {
        Self { formulation, span, border: border.map(|border| border.balanced(rho)), rho }
    }

    /// The normals of the Householder reflections that the embedding adds to R.
    pub fn normals(&self) -> impl Iterator<Item = Vector> {
        self.border.iter().flat_map(Balanced::normals)
    }

    /// The feasible step with ΔX + ρΔS = d.
    pub fn step(&self, d: &Vector, flops: &Flops) -> Point {
        let Formulation { problem, embedding, .. } = self.formulation;
        let (size, m) = (problem.structure.svec_len(), problem.constraint_count());
        flops.add(self.span.projection_flops() as f64);
        let split = self.border.as_ref().map(|border| (border, border.split(d)));
        let z = split.as_ref().map_or(d, |(_, (z, _))| z);
        let (projection, multipliers) = self.span.decompose(z);
        let (mut x, mut y) = (z - projection, multipliers / -self.rho);
        let mut cost = BlockMatrix::zeros(&problem.structure);
        if let (Some((border, (_, scalars))), Some(embedding)) = (&split, embedding) {
            let response = border.response(*scalars);
            (x, y) = (x + response.0, y + response.1);
            problem.c.add_to(scalars.tau, &mut cost);
            cost.add_scaled(-scalars.theta, &embedding.c_bar);
        }
        // ΔS is taken from Δy, so that it is feasible to rounding.
        let y = y.resize_vertically(m, 0.0);
        let x = BlockMatrix::smat(&problem.structure, &x.as_slice()[..size]);
        let step = Point { x, s: &cost - &problem.apply_transpose(&y), y };
        match split {
            Some((_, (_, scalars))) => join(step, scalars),
            None => step,
        }
    }
}
