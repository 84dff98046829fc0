//! The problem that the iterates belong to: the pair itself, or its self-dual embedding.
//!
//! With b̄ = b − A(I), C̄ = C − I and z̄ = C•I + 1, the embedding asks for
//!
//! ```text
//! A(X) − bτ + b̄θ = 0            bᵀy − C•X + z̄θ − ϰ = 0
//! −Aᵀy + Cτ − C̄θ − S = 0        −b̄ᵀy + C̄•X − z̄τ = −(n + 1)
//! ```
//!
//! Its points are [`Point`]s too: τ and ϰ are a last 1 × 1 block of X and S, and θ ends y.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::schur::Schur;
use crate::linalg::{Block, BlockMatrix, BlockShape, BlockStructure, Vector};
use crate::sdp::{Point, Problem};

/// A presolved problem, embedded or not.
pub(super) struct Formulation {
    pub problem: Problem,
    pub embedding: Option<Embedding>,
    /// The blocks of an iterate.
    pub structure: BlockStructure,
    schur: OnceLock<Schur>,
}

/// The data that the embedding adds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Embedding {
    pub b_bar: Vector,
    pub c_bar: BlockMatrix,
    pub z_bar: f64,
}

/// The variables that the embedding adds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scalars {
    pub tau: f64,
    /// The variable ϰ, which is the slack of the inequality bᵀy − C•X + z̄θ ≥ 0 on the gap.
    pub gap_slack: f64,
    pub theta: f64,
}

impl Formulation {
    pub fn plain(problem: Problem) -> Self {
        Self {
            structure: problem.structure.clone(),
            problem,
            embedding: None,
            schur: OnceLock::new(),
        }
    }

    pub fn embedded(problem: Problem) -> Self {
        let identity = BlockMatrix::identity(&problem.structure);
        let embedding = Embedding {
            b_bar: &problem.b - problem.apply(&identity),
            c_bar: &problem.c.to_blocks(&problem.structure) - &identity,
            z_bar: problem.c.dot(&identity) + 1.0,
        };
        let structure = embedded_structure(&problem.structure);
        Self { problem, embedding: Some(embedding), structure, schur: OnceLock::new() }
    }

    /// The layout of the pair's Schur complement, which is worked out at the first call.
    pub fn schur(&self) -> &Schur {
        self.schur.get_or_init(|| Schur::new(&self.problem))
    }

    /// Returns the point X = S = ρI and y = 0. With ρ = 1 this lies on the embedding's central
    /// path.
    pub fn multiple_of_identity(&self, rho: f64) -> Point {
        let x = &BlockMatrix::identity(&self.problem.structure) * rho;
        let point = Point { s: x.clone(), x, y: Vector::zeros(self.problem.constraint_count()) };
        match self.embedding {
            Some(_) => join(point, Scalars { tau: rho, gap_slack: rho, theta: rho }),
            None => point,
        }
    }

    /// The embedding's τ/ϰ, which grows on the way to a solution and falls on the way to a ray.
    pub fn tau_over_gap_slack(&self, iterate: &Point) -> Option<f64> {
        let corner = |matrix: &BlockMatrix| matrix.blocks.last().map(|block| block.get(0, 0));
        self.embedding.as_ref().and(Some(corner(&iterate.x)? / corner(&iterate.s)?))
    }

    /// The pair's share of an iterate, and the τ by which to divide it.
    pub fn pair(&self, iterate: &Point) -> (Point, f64) {
        match self.embedding {
            Some(_) => {
                let (point, scalars) = split(iterate.clone());
                (point, scalars.tau)
            }
            None => (iterate.clone(), 1.0),
        }
    }
}

impl Embedding {
    /// The left side of the last equation, which fixes the scale of a point.
    pub fn normalisation(&self, point: &Point, tau: f64) -> f64 {
        self.c_bar.dot(&point.x) - self.b_bar.dot(&point.y) - self.z_bar * tau
    }
}

/// The blocks of the embedding of a problem with these blocks.
pub(super) fn embedded_structure(structure: &BlockStructure) -> BlockStructure {
    BlockStructure::new(structure.shapes().iter().copied().chain([BlockShape::Diagonal(1)]))
}

/// A point of the embedding from its parts.
pub(super) fn join(Point { x, y, s }: Point, scalars: Scalars) -> Point {
    Point { x: append(x, scalars.tau), y: y.push(scalars.theta), s: append(s, scalars.gap_slack) }
}

/// The parts of a point of the embedding.
pub(super) fn split(Point { x, y, s }: Point) -> (Point, Scalars) {
    let ((x, tau), (s, gap_slack), m) = (detach(x), detach(s), y.len() - 1);
    let theta = y[m];
    (Point { x, y: y.remove_row(m), s }, Scalars { tau, gap_slack, theta })
}

pub(super) fn append(mut matrix: BlockMatrix, corner: f64) -> BlockMatrix {
    matrix.blocks.push(Block::scalar(BlockShape::Diagonal(1), corner));
    matrix
}

pub(super) fn detach(mut matrix: BlockMatrix) -> (BlockMatrix, f64) {
    let corner = matrix.blocks.pop().expect("the embedding adds a block").get(0, 0);
    (matrix, corner)
}
