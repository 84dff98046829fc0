//! The Newton equations of the HKM direction at an infeasible iterate, solved classically:
//!
//! ```text
//! A(ΔX) = b − A(X),    AᵀΔy + ΔS = C − Aᵀy − S,    ΔX + sym(X·ΔS·S⁻¹) = F.
//! ```
//!
//! They need no eigenvectors. On a problem with no interior, the Schur complement loses all its
//! digits well before the solve ends. Its factor then only preconditions conjugate gradients, whose
//! products are formed between the factors of X and S⁻¹ and so keep their digits.

mod floor;
mod interior;

use serde::{Deserialize, Serialize};

use self::floor::share_to_remove;
pub(in crate::ipm) use self::interior::Interior;
use crate::ipm::flops::{self, Flops};
use crate::ipm::schur::{Factorised, Schur, Spare};
use crate::linalg::{Block, BlockMatrix, Vector, dense, parallel};
use crate::sdp::{Point, Problem};

/// A Schur complement that rounding has made indefinite has its diagonal enlarged by the first of
/// these shares that makes it definite.
const SHIFTS: [f64; 7] = [0.0, 1e-15, 1e-14, 1e-13, 1e-11, 1e-8, 1e-4];

/// A direction may leave this share of the primal residual, or else an error that could move the
/// duality gap by the second share of itself.
const RESIDUAL_SHARE: f64 = 0.1;
const GAP_SHARE: f64 = 1e-3;

/// Conjugate gradients end at a step whose squared norm is this share of ν, which moves X by a
/// hundredth of its distance from the boundary.
const NEGLIGIBLE: f64 = 1e-4;

/// Conjugate gradients neglect the well-determined part of the residual, which this many steps of
/// iterative refinement then remove.
const REFINEMENTS: usize = 2;

/// A dual residual below this share of its block of S is rounding error, and no step removes it.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What rounding has forced on a run so far. Later iterates are no better, so it stays.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(in crate::ipm) struct Precautions {
    /// The index in `SHIFTS` that the last Schur complement needed.
    shift: usize,
    /// Whether products are formed between the factors, at twice the cost.
    is_careful: bool,
}

/// The equations at one iterate, factorised.
pub(in crate::ipm) struct Hkm<'a> {
    problem: &'a Problem,
    schur: &'a Schur,
    factorised: Factorised<'a>,
    map: Map<'a>,
    pub precautions: Precautions,
    pub flops: Flops,
    /// The part of the primal residual that a full step removes.
    primal_residual: Vector,
    dual_residual: Option<BlockMatrix>,
    /// −X − sym(X·R·S⁻¹) for the dual residual R, which every ΔX starts from.
    common: BlockMatrix,
    /// The norm of the error in A(ΔX) that a direction may have.
    tolerance: f64,
    /// A change in Δy is negligible if the Schur complement gives it a squared norm below this.
    negligible: f64,
}

/// The map U ↦ sym(X·U·S⁻¹).
struct Map<'a> {
    x: &'a BlockMatrix,
    s_inverse: BlockMatrix,
    factors: &'a [Interior; 2],
}

impl Map<'_> {
    fn apply(&self, block: usize, u: &Block, is_careful: bool) -> Block {
        let [x, s] = self.factors;
        if is_careful {
            x.factor.blocks[block].factored_triple_product(None, u, &s.inverse.blocks[block])
        } else {
            self.x.blocks[block].triple_product(u, &self.s_inverse.blocks[block])
        }
    }
}

impl<'a> Hkm<'a> {
    /// `factors` are those of X and S, and the solve aims for `eps`. It gives `None` if no
    /// shift makes the Schur complement definite.
    pub fn new(
        (problem, schur): (&'a Problem, &'a Schur),
        point: &'a Point,
        factors: &'a [Interior; 2],
        mut precautions: Precautions,
        eps: f64,
        mut spare: Spare,
    ) -> Option<Self> {
        let (s_inverse, (primal_residual, dual_residual)) = parallel::join(
            point.s.congruence_flops(),
            || factors[1].inverse.blockwise(|_, block| block.gram()),
            || (problem.primal_residual(point), problem.dual_residual(point)),
        );
        let (map, flops) = (Map { x: &point.x, s_inverse, factors }, Flops::default());
        flops.add_blockwise(flops::PRODUCT / 2.0, &problem.structure);
        let factorised = loop {
            let (shift, is_careful) = (*SHIFTS.get(precautions.shift)?, precautions.is_careful);
            let image = |block: usize, a: &Block| map.apply(block, a, is_careful);
            flops.add(schur.factorisation_flops());
            match schur.factorise(
                [&point.x, &map.s_inverse],
                &image,
                shift,
                std::mem::take(&mut spare),
            ) {
                Some(factorised) => break factorised,
                None => {
                    precautions = Precautions { shift: precautions.shift + 1, is_careful: true }
                }
            }
        };
        let (size, gap) = (primal_residual.norm(), point.x.dot(&point.s));
        let primal_residual =
            &primal_residual * share_to_remove(problem, point, &primal_residual, gap, eps);
        let is_rounding = |(residual, s): (&Block, &Block)| residual.norm() <= ROUNDING * s.norm();
        let is_feasible = dual_residual.blocks.iter().zip(&point.s.blocks).all(is_rounding);
        let mut equations = Self {
            problem,
            schur,
            factorised,
            map,
            precautions,
            flops,
            tolerance: (RESIDUAL_SHARE * size).max(GAP_SHARE * gap / (1.0 + point.y.norm())),
            negligible: NEGLIGIBLE * gap / problem.structure.order() as f64,
            primal_residual,
            dual_residual: (!is_feasible).then_some(dual_residual),
            common: &point.x * -1.0,
        };
        if let Some(residual) = &equations.dual_residual {
            let image = equations.image(residual);
            equations.common.add_scaled(-1.0, &image);
        }
        Some(equations)
    }

    /// The direction towards XS = `target`·I, with Mehrotra's correction for the product ΔX·ΔS of a
    /// `predictor` if there is one. It takes at most `most_steps` steps of conjugate gradients.
    pub fn direction(
        &mut self,
        target: f64,
        predictor: Option<&Point>,
        most_steps: usize,
    ) -> Point {
        let mut x = self.common.clone();
        x.add_scaled(target, &self.map.s_inverse);
        if let Some(predictor) = predictor {
            x.add_scaled(-1.0, &self.second_order_term(predictor));
        }
        let error = self.error(&x);
        let mut y = self.precondition(&error);
        let mut image = self.lift(&y);
        if !self.precautions.is_careful
            && (error - self.problem.apply(&image)).norm() > self.tolerance
        {
            self.precautions.is_careful = true;
            image = self.lift(&y);
        }
        x.add_scaled(1.0, &image);
        self.refine(&mut x, &mut y, most_steps);

        let mut s = self.problem.apply_transpose(&-&y);
        self.dual_residual.iter().for_each(|residual| s.add_scaled(1.0, residual));
        Point { x, y, s }
    }

    pub fn into_spare(self) -> Spare {
        self.factorised.into_spare()
    }

    /// Brings A(ΔX) within the tolerance, as far as it can. ΔX gathers the very images that the
    /// errors were computed from, so their rounding is corrected too.
    fn refine(&self, x: &mut BlockMatrix, y: &mut Vector, most_steps: usize) {
        let mut earlier: Vec<[Vector; 2]> = Vec::new();
        let mut refinements = 0;
        loop {
            let error = self.error(x);
            if error.norm() <= self.tolerance || refinements == REFINEMENTS {
                return;
            }
            let mut search = self.precondition(&error);
            let is_conjugate = refinements == 0 && earlier.len() < most_steps;
            if is_conjugate {
                let plain = search.clone();
                for [along, product] in &earlier {
                    search.axpy(-product.dot(&plain) / product.dot(along), along, 1.0);
                }
            }
            let image = self.lift(&search);
            let product = self.problem.apply(&image);
            let curvature = search.dot(&product);
            let length = match is_conjugate {
                true if curvature > 0.0 => search.dot(&error) / curvature,
                true => 0.0,
                false => 1.0,
            };
            x.add_scaled(length, &image);
            y.axpy(length, &search, 1.0);
            // A shifted factor hides errors, which only later steps bring out.
            let has_settled =
                self.precautions.shift == 0 && length * length * curvature < self.negligible;
            if is_conjugate && curvature > 0.0 && !has_settled {
                earlier.push([search, product]);
            } else {
                refinements += 1;
            }
        }
    }

    /// By how much A(`x`) misses the primal residual.
    fn error(&self, x: &BlockMatrix) -> Vector {
        &self.primal_residual - self.problem.apply(x)
    }

    fn precondition(&self, error: &Vector) -> Vector {
        self.flops.add(self.schur.solve_flops());
        self.factorised.solve_shared(error)
    }

    /// What a change in Δy adds to ΔX.
    fn lift(&self, y: &Vector) -> BlockMatrix {
        self.image(&self.problem.apply_transpose(y))
    }

    fn image(&self, u: &BlockMatrix) -> BlockMatrix {
        self.count_triple_product();
        let (map, is_careful) = (&self.map, self.precautions.is_careful);
        u.blockwise(|block, u| map.apply(block, u, is_careful))
    }

    /// Returns sym(ΔX·ΔS·S⁻¹).
    fn second_order_term(&self, Point { x: dx, s: ds, .. }: &Point) -> BlockMatrix {
        self.count_triple_product();
        let (Map { s_inverse, factors: [x, s], .. }, ds) = (&self.map, &ds.blocks);
        if !self.precautions.is_careful {
            return dx.blockwise(|at, dx| dx.triple_product(&ds[at], &s_inverse.blocks[at]));
        }
        self.flops.add_blockwise(flops::CONGRUENCE + flops::PRODUCT, &self.problem.structure);
        dx.blockwise(|at, dx| {
            let scaled = x.inverse.blocks[at].transpose().congruence(dx);
            x.factor.blocks[at].factored_triple_product(
                Some(&scaled),
                &ds[at],
                &s.inverse.blocks[at],
            )
        })
    }

    /// Counts a triple product whose middle has the constraints' entries, and their application.
    fn count_triple_product(&self) {
        for (block, &shape) in self.problem.structure.shapes().iter().enumerate() {
            let whole = shape.product_flops() as f64;
            self.flops.add(match self.precautions.is_careful {
                true => 4.0 * whole,
                false => whole + dense::product_flops(shape, self.schur.used_entries(block)),
            });
        }
        self.flops.add(6.0 * self.problem.entry_count() as f64);
    }
}
