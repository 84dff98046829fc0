//! The feasible Newton system in a null-space basis that is chosen anew at each iterate.
//!
//! In the NT frame X and S are the same matrix V, and the complementarity equation is
//! ΔX̂ + ΔŜ = σνV⁻¹ − V. We solve the scaled constraints for m basic entries of ΔX̂. The unknown d
//! is the other entries of ΔX̂ and the basic ones of ΔŜ; the remaining half of both is T·d, and T
//! is skew because ΔX̂ ⊥ ΔŜ. So M = I + T has σ_min ≥ 1, and pivoting on the largest entries keeps
//! T's entries near 1 or below, however small ν is.
//!
//! The embedding is homogeneous but for the equation that fixes its scale, which we drop: the
//! direction is (σ − 1) times the iterate, which sets Δθ, plus a solution with Δθ = 0.

use std::cell::OnceCell;

use super::constraints::scaled_constraints;
use super::equations::Equations;
use super::form::{Factorisation, Form};
use super::formulas::{self, WholeMatrix};
use super::scaling::Frame;
use super::tableau::{Factorised, Tableau};
use super::target::StepTarget;
use crate::ipm::flops;
use crate::ipm::formulation::{Scalars, join, split};
use crate::ipm::options::Technique;
use crate::linalg::{BlockMatrix, Matrix, Vector};
use crate::routines::formula::Formula;
use crate::sdp::Point;

struct Adapted<'a> {
    equations: &'a Equations<'a>,
    /// The orthogonal matrix that turns the scaling's frame into the one that the rows are in.
    rotation: BlockMatrix,
    /// That turned frame, on the pair's blocks alone.
    frame: Frame,
    /// The iterate in that frame, as svec(V).
    v: Vector,
    /// The basic rows of the scaled Aᵀ.
    basis: Matrix,
    tableau: Tableau,
    matrix: Formula,
    factorised: OnceCell<Option<Factorised>>,
}

/// Gives `None` if the scaled constraints are dependent.
pub(super) fn form<'a>(equations: &'a Equations<'a>) -> Option<impl Form + 'a> {
    let Equations { newton, scaling, .. } = equations;
    let (formulation, problem, flops) =
        (&newton.formulation, &newton.formulation.problem, equations.flops());
    flops.add_blockwise(
        flops::LEFT_SINGULAR_VECTORS + 5.0 * flops::CONGRUENCE,
        &formulation.structure,
    );
    let rotation = if newton.options.uses(Technique::Eigenbasis) {
        scaling.frame.eigenbasis_rotation()
    } else {
        BlockMatrix::identity(&formulation.structure)
    };
    let frame = scaling.frame.rotated(&rotation).leading(problem.structure.shapes().len());
    let v = rotation.congruence(&scaling.x).svec();

    let columns = scaled_constraints(problem, &frame, flops);
    let exchanges = newton.options.uses(Technique::BasisExchange);
    let mut tableau = Tableau::new(columns.clone(), exchanges, flops)?;
    let basis = columns.select_rows(&tableau.basic);
    if let Some(embedding) = &formulation.embedding {
        // θ's column comes from the data. τ's then follows from the iterate, which satisfies the
        // tableau; from b and C it would be the small difference of large numbers.
        let theta = split(equations.point.clone()).1.theta;
        let mut per_theta = frame.scale_dual(&embedding.c_bar).svec();
        per_theta -= tableau.apply(&per_theta);
        let on_basic = solve(basis.transpose(), &embedding.b_bar, equations)?;
        tableau.basic.iter().zip(&on_basic).for_each(|(&row, &value)| per_theta[row] = value);
        let last = v.len() - 1;
        let pair = v.rows(0, last).into_owned();
        let per_tau = (&pair - tableau.apply(&pair) + per_theta * theta) / v[last];
        tableau = tableau.bordered(&per_tau);
    }

    let stored = WholeMatrix::Tableau.with_values(&formulation.structure, tableau.to_dense());
    // A skew matrix has its singular values in equal pairs.
    let norm_bound = stored.frobenius_norm / 2f64.sqrt();
    let matrix = formulas::adapted(stored.with_norm_bound(norm_bound));
    let factorised = OnceCell::new();
    Some(Adapted { equations, rotation, frame, v, basis, tableau, matrix, factorised })
}

/// Solves with the m × m basis or its transpose.
fn solve(basis: Matrix, right_side: &Vector, equations: &Equations) -> Option<Vector> {
    equations.flops().add(2.0 * flops::CHOLESKY * (basis.nrows() as f64).powi(3));
    basis.full_piv_lu().solve(right_side)
}

impl Form for Adapted<'_> {
    fn matrix(&self) -> &Formula {
        &self.matrix
    }

    fn apply(&self, d: &Vector) -> Vector {
        d + self.tableau.apply(d)
    }

    fn apply_transpose(&self, r: &Vector) -> Vector {
        r - self.tableau.apply(r)
    }

    fn apply_flops(&self) -> f64 {
        self.tableau.apply_flops()
    }

    fn right_side(&self, target: &StepTarget) -> (Vector, f64) {
        let Equations { newton, scaling, .. } = self.equations;
        let complementarity = self.equations.residuals(target).complementarity;
        let mut rhs = self.rotation.congruence(&scaling.over_s(&complementarity)).svec();
        let reference = rhs.norm();
        if newton.formulation.embedding.is_some() {
            rhs.axpy(2.0 * (1.0 - target.centring), &self.v, 1.0);
        }
        (rhs, reference)
    }

    fn direction(&self, d: &Vector, target: &StepTarget) -> Point {
        let Equations { newton, point, scaling, .. } = self.equations;
        let problem = &newton.formulation.problem;
        newton.flops.add(self.tableau.apply_flops());
        newton.flops.add_blockwise(2.0 * flops::CONGRUENCE, &problem.structure);
        let (last, basic) =
            (problem.structure.svec_len(), &self.tableau.basic[..problem.constraint_count()]);
        let (mut x, mut s) = (d.clone(), self.tableau.apply(d));
        basic.iter().for_each(|&row| std::mem::swap(&mut x[row], &mut s[row]));

        let scalars = newton.formulation.embedding.as_ref().map(|_| {
            let at = split((*point).clone()).1;
            let v = scaling.x.blocks[problem.structure.shapes().len()].get(0, 0);
            Scalars { tau: x[last] * at.tau / v, gap_slack: s[last] * at.gap_slack / v, theta: 0.0 }
        });
        // ΔS is taken from Δy, so that it is feasible to rounding.
        let cost = &problem.c.to_blocks(&problem.structure) * scalars.map_or(0.0, |step| step.tau);
        let image = self.frame.scale_dual(&cost).svec().select_rows(basic) - s.select_rows(basic);
        let y = solve(self.basis.clone(), &image, self.equations).unwrap_or(image * f64::NAN);
        let x = self
            .frame
            .unscale_primal(&BlockMatrix::smat(&problem.structure, &x.as_slice()[..last]));
        let direction = Point { x, s: &cost - &problem.apply_transpose(&y), y };
        match scalars {
            Some(scalars) => join(direction, scalars).moved(target.centring - 1.0, point),
            None => direction,
        }
    }

    fn factorisation(&self) -> Option<Box<dyn Factorisation + '_>> {
        Some(Box::new(self.factorised.get_or_init(|| self.tableau.factorise()).as_ref()?))
    }

    fn sigma_min_floor(&self) -> Option<f64> {
        Some(1.0)
    }
}
