//! The classical solution of the pair's Newton equations, by eliminating ΔX and ΔS:
//!
//! ```text
//! A(ΔX) = primal,    AᵀΔy + ΔS = dual,    ΔX̂ + 𝒟(ΔŜ) = centring,
//! ```
//!
//! with 𝒟(U) = over_s(times_x(U)), which is the identity for the NT direction.

use super::constraints::scaled_constraints;
use super::room::require_room;
use super::scaling::Scaling;
use crate::ipm::flops::{self, Flops};
use crate::ipm::formulation::Formulation;
use crate::ipm::options::SearchDirection;
use crate::ipm::schur::{Factorised, Spare};
use crate::linalg::{Block, BlockMatrix, Matrix, Vector, dense};
use crate::sdp::{Point, Problem};

/// A Cholesky pivot this small beside its diagonal entry leaves too few digits to refine from.
const SMALLEST_PIVOT: f64 = 1e-10;

/// The pair's Newton equations, factorised.
pub(super) struct Elimination<'a> {
    pub problem: &'a Problem,
    pub scaling: Scaling,
    factors: Factorisation<'a>,
}

enum Factorisation<'a> {
    /// The Cholesky factor of the Schur complement ÂÂᵀ uses the sparsity of A, but squares its
    /// condition number.
    Schur { factorised: Factorised<'a>, solve_flops: f64 },
    /// Â = triangle · basisᵀ, and core is the inverse of basisᵀ·𝒟·basis, which is near I.
    Orthogonal { basis: Matrix, triangle: Matrix, core: Matrix },
}

/// Whether to solve with 𝒟 or with 𝒟ᵀ, which is how the transposed equations differ.
#[derive(Clone, Copy)]
pub(super) enum Coupling {
    Plain,
    Transposed,
}

impl<'a> Elimination<'a> {
    /// Gives `None` if the scaled constraints are dependent to working precision.
    pub fn new(formulation: &'a Formulation, scaling: Scaling, flops: &Flops) -> Option<Self> {
        let problem = &formulation.problem;
        let factors = Factorisation::schur(formulation, &scaling, flops)
            .or_else(|| Factorisation::orthogonal(problem, &scaling, flops))?;
        Some(Self { problem, scaling, factors })
    }

    /// Solves for the right sides `primal`, `dual` and `centring`, the last in the scaled frame.
    pub fn solve(
        &self,
        (primal, dual, centring): (&Vector, &BlockMatrix, &BlockMatrix),
        coupling: Coupling,
        flops: &Flops,
    ) -> Point {
        let (problem, frame) = (self.problem, &self.scaling.frame);
        flops.add_blockwise(6.0 * flops::CONGRUENCE, &problem.structure);
        let free = centring - &coupling.apply(&self.scaling, &frame.scale_dual(dual));
        let lift = |x: &BlockMatrix| {
            let (y, image) = self.lift(&(primal - problem.apply(x)), coupling, flops);
            (y, coupling.apply(&self.scaling, &image))
        };
        // The two terms of ΔX cancel in the scaled frame, where they are far smaller.
        let (mut y, image) = lift(&frame.unscale_primal(&free));
        let mut x = frame.unscale_primal(&(&free + &image));
        // A second pass removes what rounding left of the first one's residual.
        let (dy, image) = lift(&x);
        x.add_scaled(1.0, &frame.unscale_primal(&image));
        y += dy;
        Point { x, s: dual - &problem.apply_transpose(&y), y }
    }

    /// The y with Â𝒟Âᵀy = `residual`, and Âᵀy.
    fn lift(&self, residual: &Vector, coupling: Coupling, flops: &Flops) -> (Vector, BlockMatrix) {
        match &self.factors {
            Factorisation::Schur { factorised, solve_flops } => {
                flops.add(*solve_flops);
                let y = factorised.solve(residual);
                let image = self.scaling.frame.scale_dual(&self.problem.apply_transpose(&y));
                (y, image)
            }
            Factorisation::Orthogonal { basis, triangle, core } => {
                flops.add(
                    flops::matrix_vector(triangle.shape()) + flops::matrix_vector(basis.shape()),
                );
                let reduced = dense::solve_lower(triangle, residual.clone());
                let weights = match coupling {
                    Coupling::Plain => core * reduced,
                    Coupling::Transposed => core.tr_mul(&reduced),
                };
                let image = BlockMatrix::smat(
                    &self.problem.structure,
                    dense::apply(basis, &weights).as_slice(),
                );
                (dense::solve_lower_transposed(triangle, weights), image)
            }
        }
    }
}

impl Coupling {
    fn apply(self, scaling: &Scaling, u: &BlockMatrix) -> BlockMatrix {
        match (scaling.direction, self) {
            (SearchDirection::Nt, _) => u.clone(),
            (_, Self::Plain) => scaling.over_s(&scaling.times_x(u)),
            (_, Self::Transposed) => scaling.times_x(&scaling.over_s(u)),
        }
    }
}

impl<'a> Factorisation<'a> {
    fn has_room(problem: &Problem) -> bool {
        require_room(problem.structure.svec_len(), problem.constraint_count()).is_ok()
    }

    fn schur(formulation: &'a Formulation, scaling: &Scaling, flops: &Flops) -> Option<Self> {
        if scaling.direction != SearchDirection::Nt {
            return None;
        }
        let (schur, inverse) = (formulation.schur(), &scaling.frame.inverse);
        let w = inverse.blockwise(|_, block| block.gram());
        let image = |block: usize, a: &Block| w.blocks[block].congruence(a);
        flops.add(schur.factorisation_flops());
        let factorised = schur.factorise([&w, &w], &image, 0.0, Spare::default())?;
        (factorised.least_pivot() > SMALLEST_PIVOT || !Self::has_room(&formulation.problem))
            .then(|| Self::Schur { factorised, solve_flops: schur.solve_flops() })
    }

    fn orthogonal(problem: &Problem, scaling: &Scaling, flops: &Flops) -> Option<Self> {
        if !Self::has_room(problem) || problem.structure.svec_len() < problem.constraint_count() {
            return None;
        }
        let mut columns = scaled_constraints(problem, &scaling.frame, flops);
        flops.add(3.0 * flops::qr(columns.shape()));
        let weights = scaling.weights();
        columns.column_iter_mut().for_each(|mut column| column.component_mul_assign(&weights));
        let (mut basis, triangle) = dense::thin_qr(columns);
        let mut images = basis.clone();
        for (mut column, mut image) in basis.column_iter_mut().zip(images.column_iter_mut()) {
            column.zip_apply(&weights, |entry, weight| *entry /= weight);
            let matrix = BlockMatrix::smat(&problem.structure, column.as_slice());
            image.copy_from(&Coupling::Plain.apply(scaling, &matrix).svec());
        }
        let core = dense::transposed_product(&basis, &images).lu().try_inverse()?;
        let is_regular = triangle.diagonal().iter().all(|pivot| pivot.is_normal());
        is_regular.then(|| Self::Orthogonal { basis, triangle: triangle.transpose(), core })
    }
}
