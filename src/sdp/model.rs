//! The user's problem: the paper's pair, and how it relates to what the user stated.
//!
//! A problem that was built in memory is treated as if a file had stated it.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::conic::Conversion;
use super::negativity::negativity;
use super::selection::Selection;
use super::violation::worst;
use super::{Certificate, Point, Problem, Side, noise};
use crate::linalg::{BlockMatrix, BlockStructure, SparseMatrix, Vector};

/// A residual below this share of its own terms is rounding error, gathered over a whole solve.
const ROUNDING: f64 = 1e-12;

/// A problem as a file states it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Model {
    /// The pair, in the blocks that its points have.
    pub problem: Problem,
    /// How those blocks were cut from the file's, if they differ.
    pub(super) split: Option<Selection>,
    pub(super) convention: Convention,
    /// The conic program that the file states, if it was converted to the pair.
    pub conic: Option<Arc<Conversion>>,
    /// Whether the second-order blocks of that conversion have been lifted to semidefinite ones.
    pub(super) is_lifted: bool,
    /// What the reader doubted, though it read the file.
    pub warnings: Vec<String>,
}

/// How a file's primal problem and objective relate to the paper's pair.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Convention {
    /// The side of the pair that the file calls its primal.
    pub primal: Side,
    /// The file's objective is sign · (the pair's) + offset.
    pub sign: f64,
    pub offset: f64,
}

/// A point in the blocks that the file declares. It is sparse, since a block may be declared far
/// larger than the data need.
#[derive(Debug, Clone)]
pub(crate) struct DeclaredPoint {
    pub x: SparseMatrix,
    pub y: Vector,
    pub s: SparseMatrix,
    /// Whether the point is one of a lifted model.
    pub(super) is_lifted: bool,
}

/// How good a point is, in the file's convention.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Quality {
    /// The objective of the problem as it is stated.
    pub objective: f64,
    /// The objective of its dual.
    pub dual_objective: f64,
    /// The six DIMACS errors, all relative: the residual and the negativity of X, the residual and
    /// the negativity of S, the duality gap, and X•S.
    pub dimacs: [f64; 6],
}

impl Quality {
    /// The largest DIMACS error in magnitude, which is infinite if one is not a number.
    pub fn worst_error(&self) -> f64 {
        worst(self.dimacs)
    }
}

impl Model {
    /// The pair in SDPA's convention: F₀ = −C, Fᵢ = Aᵢ, c = b and x = −y.
    pub fn sdpa(problem: Problem) -> Self {
        let convention = Convention { primal: Side::Dual, sign: -1.0, offset: 0.0 };
        Self {
            problem,
            split: None,
            convention,
            conic: None,
            is_lifted: false,
            warnings: Vec::new(),
        }
    }

    /// The problem that minimises or maximises C•X + `offset` under the constraints of `stated`.
    pub fn standard(mut stated: Problem, maximise: bool, offset: f64) -> Self {
        let sign = if maximise { -1.0 } else { 1.0 };
        stated.c = stated.c.scaled(sign);
        let coefficients = stated.a.iter().enumerate().flat_map(|(number, a)| {
            a.entries().iter().map(move |entry| (Some(number), entry.value))
        });
        let warning = noise::warning(coefficients, |number| format!("constraint {number}"));
        let convention = Convention { primal: Side::Primal, sign, offset };
        Self { convention, warnings: Vec::from_iter(warning), ..Self::sdpa(stated) }
    }

    /// Cuts each block into the parts that its data connect, so that a point is no larger than the
    /// data make it: a diagonal problem may be declared as one dense block.
    pub fn with_split_blocks(self) -> Self {
        let Some(split) = Selection::splitting(&self.problem) else { return self };
        Self { problem: split.select_problem(&self.problem), split: Some(split), ..self }
    }

    /// The pair in the blocks that the file declares.
    pub fn declared(&self) -> Cow<'_, Problem> {
        match &self.split {
            Some(split) => {
                Cow::Owned(self.problem.mapped(split.from.clone(), |matrix| split.embed(matrix)))
            }
            None => Cow::Borrowed(&self.problem),
        }
    }

    /// A point of [`Self::declared`] as a point of [`Self::problem`].
    pub fn split_point(&self, point: Point) -> Point {
        match &self.split {
            Some(split) => split.select_point(point),
            None => point,
        }
    }

    /// The blocks that the file declares.
    pub fn declared_structure(&self) -> &BlockStructure {
        self.split.as_ref().map_or(&self.problem.structure, |split| &split.from)
    }

    /// A point of [`Self::problem`] in the blocks that the file declares.
    pub fn declared_point(&self, point: &Point) -> DeclaredPoint {
        let declared = |matrix| {
            let matrix = SparseMatrix::from_blocks(matrix);
            self.split.as_ref().map(|split| split.embed(&matrix)).unwrap_or(matrix)
        };
        let (x, s) = (declared(&point.x), declared(&point.s));
        DeclaredPoint { x, y: point.y.clone(), s, is_lifted: self.is_lifted }
    }

    /// The model with the file's constraints alone, so that every feasible point is optimal.
    pub fn without_objective(&self) -> Self {
        let mut model = self.clone();
        model.convention.offset = 0.0;
        match self.convention.primal {
            Side::Primal => model.problem.c = SparseMatrix::default(),
            Side::Dual => model.problem.b.fill(0.0),
        }
        model
    }

    /// If the file is a linear program with no objective, zero solves its dual exactly, and this
    /// puts that in `point`, before or after presolve. Where the feasible set has no interior, an
    /// iterate's own dual would never close the gap.
    pub fn clear_idle_dual(&self, point: &mut Point) {
        let Problem { b, c, .. } = &self.problem;
        match self.convention.primal {
            _ if !self.problem.is_linear() => {}
            Side::Primal if c.entries().is_empty() => {
                point.y.iter_mut().chain(point.s.values_mut()).for_each(|entry| *entry = 0.0);
            }
            Side::Dual if b.iter().all(|&b| b == 0.0) => {
                point.x.values_mut().for_each(|entry| *entry = 0.0);
            }
            _ => {}
        }
    }

    /// Judges a point of [`Self::problem`], at the cost of two Cholesky factorisations.
    pub fn quality(&self, point: &Point) -> Quality {
        self.quality_with(point, [&point.x, &point.s].map(negativity))
    }

    /// Judges a point that is known to lie in the cones.
    pub fn quality_within_cones(&self, point: &Point) -> Quality {
        self.quality_with(point, [0.0; 2])
    }

    fn quality_with(&self, point: &Point, [x_negativity, s_negativity]: [f64; 2]) -> Quality {
        let Self { problem, convention, .. } = self;
        let (primal, dual) = (problem.c.dot(&point.x), problem.b.dot(&point.y));
        let stated = match convention.primal {
            Side::Primal => [primal, dual],
            Side::Dual => [dual, primal],
        };
        let [objective, dual_objective] =
            stated.map(|value| convention.sign * value + convention.offset);
        let b_scale = 1.0 + problem.b.amax();
        let c_scale = 1.0 + problem.c.max_abs();
        let gap_scale = 1.0 + objective.abs() + dual_objective.abs();
        let dimacs = [
            problem.primal_residual(point).norm() / b_scale,
            x_negativity / b_scale,
            self.sum_of_block_norms(&problem.dual_residual(point)) / c_scale,
            s_negativity / c_scale,
            (primal - dual) / gap_scale,
            point.x.dot(&point.s) / gap_scale,
        ];
        Quality { objective, dual_objective, dimacs }
    }

    /// The `quality` of `point`, without the residuals that are rounding error.
    pub fn beyond_rounding(&self, mut quality: Quality, point: &Point) -> Quality {
        let problem = &self.problem;
        let (primal, dual) = problem.residuals_beyond(ROUNDING, point);
        quality.dimacs[0] = primal.norm() / (1.0 + problem.b.amax());
        quality.dimacs[2] = self.sum_of_block_norms(&dual) / (1.0 + problem.c.max_abs());
        quality
    }

    /// The norm that the third DIMACS error is defined with, over the blocks of the file.
    fn sum_of_block_norms(&self, matrix: &BlockMatrix) -> f64 {
        let mut squares = vec![0.0; matrix.blocks.len()];
        for (index, block) in matrix.blocks.iter().enumerate() {
            let declared = self.split.as_ref().map_or(index, |split| split.source_block(index));
            squares[declared] += block.norm().powi(2);
        }
        squares.into_iter().map(f64::sqrt).sum()
    }

    /// The side that the certificate shows to be infeasible, as the file names it.
    pub fn infeasible_side(&self, certificate: &Certificate) -> Side {
        match self.convention.primal {
            Side::Primal => certificate.infeasible,
            Side::Dual => certificate.infeasible.opposite(),
        }
    }
}
