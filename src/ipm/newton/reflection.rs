//! The feasible Newton system in reflection form, whose matrix is encoded with α = 1.
//!
//! A feasible step has ΔX ⊥ ΔS. So with ρ = ‖X‖/‖S‖ and the unknown d = ΔX + ρΔS, there is an
//! orthogonal R with ΔX = (d + Rd)/2 and ρΔS = (d − Rd)/2, and any d gives a feasible step.
//!
//! The NT equation is ΔX + H·ΔS = F, where H = U·diag(h)·Uᵀ. In that eigenbasis, with each row
//! scaled to unit length and tan θ = h/ρ, it becomes
//!
//! ```text
//! cos θ·UᵀΔX + sin θ·Uᵀ(ρΔS) = cos θ·UᵀF.
//! ```
//!
//! The matrix tends to the Jacobian of the optimality conditions, so its condition number stops
//! growing where the problem is non-degenerate and strictly complementary.

use std::cell::OnceCell;
use std::sync::Arc;

use super::direct::{Direct, Residuals};
use super::equations::Equations;
use super::form::{Factorisation, Form};
use super::formulas::{self, ReflectionLeaf};
use super::mirror::{Border, Mirror};
use super::target::StepTarget;
use crate::ipm::flops::{self, Flops};
use crate::linalg::{BlockMatrix, Eigenbasis, Subspace, Vector};
use crate::routines::formula::{Congruence, Formula};
use crate::sdp::Point;

struct ReflectionForm<'a> {
    equations: &'a Equations<'a>,
    mirror: Mirror<'a>,
    /// The orthogonal matrix U.
    frame: Formula,
    cosines: Vector,
    weights: Vector,
    matrix: Formula,
    direct: OnceCell<Option<Direct<'a>>>,
}

/// Gives `None` if the constraints are dependent, or the iterate is not finite.
pub(super) fn form<'a>(equations: &'a Equations<'a>) -> Option<impl Form + 'a> {
    let Equations { newton, point, scaling, .. } = equations;
    let (formulation, flops) = (&newton.formulation, equations.flops());
    let structure = &formulation.structure;
    let span = newton.constraint_span()?;
    let border = newton.border.get_or_init(|| Border::new(formulation, span));
    // What serves many iterations is billed to the first, so a resumed solve pays only once.
    if equations.has_new_tables() {
        flops.add(span.factorisation_flops() as f64);
    }
    if equations.has_new_embedding() && border.is_some() {
        flops.add(Border::PROJECTIONS * span.projection_flops() as f64);
    }

    let rho = point.x.norm() / point.s.norm();
    let mirror = Mirror::new(formulation, span, border.as_ref(), rho);
    flops.add_blockwise(flops::LEFT_SINGULAR_VECTORS, structure);
    let Eigenbasis { values: h, vectors, reflections } = scaling.frame.eigenbasis();
    let leaf = |kind: ReflectionLeaf, normals| {
        let normals = Subspace::new(structure.svec_len(), normals)?;
        Some(kind.with_values(structure, Arc::new(normals)))
    };
    let mut frame =
        Formula::from(Congruence::new(formulas::EIGENVECTORS, Congruence::oriented(vectors)));
    for (kind, normals) in ReflectionLeaf::OF_CONES.into_iter().zip(reflections) {
        if !normals.is_empty() {
            frame = frame * leaf(kind, normals)?;
        }
    }
    let mut reflection = ReflectionLeaf::Constraints.with_values(structure, Arc::clone(span));
    for (kind, normal) in ReflectionLeaf::OF_EMBEDDING.into_iter().zip(mirror.normals()) {
        reflection = reflection * leaf(kind, vec![normal.iter().copied().enumerate().collect()])?;
    }

    let angles = h.map(|h| h.atan2(rho));
    let matrix = formulas::reflection(reflection, frame.clone(), Some(angles), &newton.options);
    let cosines = h.map(|h| rho / h.hypot(rho));
    // Row i is cos θᵢ·√hᵢ times that of the equation in the NT frame.
    let weights = cosines.zip_map(&h, |cosine, h| (cosine * h.sqrt()).recip());
    let direct = OnceCell::new();
    Some(ReflectionForm { equations, mirror, frame, cosines, weights, matrix, direct })
}

impl ReflectionForm<'_> {
    fn matrix_of(&self, entries: &Vector) -> BlockMatrix {
        BlockMatrix::smat(&self.equations.newton.formulation.structure, entries.as_slice())
    }
}

impl Form for ReflectionForm<'_> {
    fn matrix(&self) -> &Formula {
        &self.matrix
    }

    fn right_side(&self, target: &StepTarget) -> (Vector, f64) {
        let Equations { newton, scaling, .. } = self.equations;
        newton.flops.add_blockwise(2.0 * flops::CONGRUENCE, &newton.formulation.structure);
        let scaled = scaling.over_s(&self.equations.residuals(target).complementarity);
        let turned = self.frame.apply_transpose(&scaling.frame.unscale_primal(&scaled).svec());
        (turned.component_mul(&self.cosines), scaled.norm())
    }

    fn row_weights(&self) -> Option<&Vector> {
        Some(&self.weights)
    }

    fn direction(&self, d: &Vector, _: &StepTarget) -> Point {
        self.mirror.step(d, self.equations.flops())
    }

    fn factorisation(&self) -> Option<Box<dyn Factorisation + '_>> {
        let direct = self.direct.get_or_init(|| self.equations.factorise(&Flops::default()));
        Some(Box::new((self, direct.as_ref()?)))
    }
}

impl Factorisation for (&ReflectionForm<'_>, &Direct<'_>) {
    fn solve(&self, r: &Vector) -> Vector {
        let (form, direct) = self;
        let Equations { newton, scaling, .. } = form.equations;
        let unscaled = form.matrix_of(&form.frame.apply(&r.component_div(&form.cosines)));
        let complementarity = scaling.times_s(&scaling.frame.scale_primal(&unscaled));
        let zeros = Point::zeros(&newton.formulation.problem);
        let residuals = Residuals { primal: zeros.y, dual: zeros.s, complementarity };
        let Point { x, s, .. } = direct.solve(&residuals, &Flops::default());
        x.svec() + s.svec() * form.mirror.rho
    }

    fn solve_transpose(&self, d: &Vector) -> Vector {
        let (form, direct) = self;
        let Equations { point, scaling, .. } = form.equations;
        let x = form.matrix_of(d);
        let weights = Point { s: &x * form.mirror.rho, x, y: Vector::zeros(point.y.len()) };
        let scaled = direct.solve_transpose(weights, &Flops::default()).complementarity;
        let unscaled = scaling.frame.unscale_dual(&scaling.times_s(&scaled));
        form.frame.apply_transpose(&unscaled.svec()).component_div(&form.cosines)
    }
}
