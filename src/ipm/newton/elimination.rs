//! The classical solution of the pair's Newton equations, by eliminating ΔX and ΔS:
//!
//! ```text
//! A(ΔX) = primal,    AᵀΔy + ΔS = dual,    ΔX̂ + 𝒟(ΔŜ) = centring,
//! ```
//!
//! with 𝒟(U) = over_s(times_x(U)), which is the identity for the NT direction.

use nalgebra::{Cholesky, Dyn};

use super::constraints::{scaled_constraints, schur_complement};
use super::room::require_room;
use super::scaling::Scaling;
use crate::ipm::flops::{self, Flops};
use crate::ipm::options::SearchDirection;
use crate::linalg::{BlockMatrix, Matrix, Vector};
use crate::sdp::{Point, Problem};

/// A Cholesky pivot this small beside its diagonal entry leaves too few digits to refine from.
const SMALLEST_PIVOT: f64 = 1e-10;

/// The pair's Newton equations, factorised.
pub(super) struct Elimination<'a> {
    pub problem: &'a Problem,
    pub scaling: Scaling,
    factors: Factorisation,
}

enum Factorisation {
    /// The Cholesky factor of the Schur complement ÂÂᵀ uses the sparsity of A, but squares its
    /// condition number.
    Schur(Cholesky<f64, Dyn>),
    /// Âᵀ = basis · triangle, and core is the inverse of basisᵀ·𝒟·basis, which is near I.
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
    pub fn new(problem: &'a Problem, scaling: Scaling, flops: &Flops) -> Option<Self> {
        let factors = Factorisation::schur(problem, &scaling, flops)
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
        flops.add(flops::matrix_vector((residual.len(), residual.len())));
        match &self.factors {
            Factorisation::Schur(cholesky) => {
                let y = cholesky.solve(residual);
                let image = self.scaling.frame.scale_dual(&self.problem.apply_transpose(&y));
                (y, image)
            }
            Factorisation::Orthogonal { basis, triangle, core } => {
                flops.add(flops::matrix_vector(basis.shape()));
                let reduced = triangle.tr_solve_upper_triangular_unchecked(residual);
                let weights = match coupling {
                    Coupling::Plain => core * reduced,
                    Coupling::Transposed => core.tr_mul(&reduced),
                };
                let image =
                    BlockMatrix::smat(&self.problem.structure, (basis * &weights).as_slice());
                (triangle.solve_upper_triangular_unchecked(&weights), image)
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

impl Factorisation {
    fn has_room(problem: &Problem) -> bool {
        require_room(problem.structure.svec_len(), problem.constraint_count()).is_ok()
    }

    fn schur(problem: &Problem, scaling: &Scaling, flops: &Flops) -> Option<Self> {
        if scaling.direction != SearchDirection::Nt {
            return None;
        }
        let schur = schur_complement(problem, &scaling.frame, flops);
        flops.add(flops::CHOLESKY * (schur.nrows() as f64).powi(3));
        let diagonal = schur.diagonal();
        let cholesky = schur.cholesky()?;
        let is_sound = |i| cholesky.l_dirty()[(i, i)].powi(2) > SMALLEST_PIVOT * diagonal[i];
        (!Self::has_room(problem) || (0..diagonal.len()).all(is_sound))
            .then_some(Self::Schur(cholesky))
    }

    fn orthogonal(problem: &Problem, scaling: &Scaling, flops: &Flops) -> Option<Self> {
        if !Self::has_room(problem) || problem.structure.svec_len() < problem.constraint_count() {
            return None;
        }
        let mut columns = scaled_constraints(problem, &scaling.frame, flops);
        flops.add(3.0 * flops::qr(columns.shape()));
        let weights = scaling.weights();
        columns.column_iter_mut().for_each(|mut column| column.component_mul_assign(&weights));
        let (mut basis, triangle) = columns.qr().unpack();
        let mut images = basis.clone();
        for (mut column, mut image) in basis.column_iter_mut().zip(images.column_iter_mut()) {
            column.zip_apply(&weights, |entry, weight| *entry /= weight);
            let matrix = BlockMatrix::smat(&problem.structure, column.as_slice());
            image.copy_from(&Coupling::Plain.apply(scaling, &matrix).svec());
        }
        let core = (basis.transpose() * images).lu().try_inverse()?;
        let is_regular = triangle.diagonal().iter().all(|pivot| pivot.is_normal());
        is_regular.then_some(Self::Orthogonal { basis, triangle, core })
    }
}
