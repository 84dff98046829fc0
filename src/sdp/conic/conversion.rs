//! Reads a conic program's own variables and duals off a point of the paper's pair.
//!
//! The program optimises cᵀx + offset with Ax + d in its constraints' cones. The duals λ are those
//! of the Lagrangian cᵀx − λᵀ(Ax + d), whether it is minimised or maximised.

use rustc_hash::FxHashMap;

use super::layout::{Blocks, Rows};
use super::{ConicProgram, Coordinate, Declarations};
use crate::linalg::Entry;
use crate::sdp::DeclaredPoint;
use crate::sdp::lifting::arrow_entries;

/// A conic program, and where its conversion put it in the pair.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Conversion {
    pub program: ConicProgram,
    pub(super) variables: Placement,
    /// The place of the duals of the program as a minimisation.
    pub(super) duals: Placement,
}

/// The side of the program that was converted lies in X, and the other side in y.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Placement {
    X(Blocks),
    Y(Rows),
}

impl Placement {
    fn read(&self, DeclaredPoint { x, y, is_lifted, .. }: &DeclaredPoint, at: Coordinate) -> f64 {
        match self {
            Self::X(blocks) => {
                let term = |f: Entry| f.multiplicity() * f.value * x.get(f.block, f.row, f.column);
                let lift = |f: Entry| arrow_entries(blocks.structure.shapes()[f.block], f);
                match is_lifted {
                    true => blocks.functional(at, 1.0).flat_map(lift).map(term).sum(),
                    false => blocks.functional(at, 1.0).map(term).sum(),
                }
            }
            Self::Y(rows) => rows.index(at).map_or(0.0, |index| y[index]),
        }
    }
}

impl Conversion {
    pub fn variables(&self) -> &Declarations {
        &self.program.variables
    }

    pub fn constraints(&self) -> &Declarations {
        &self.program.constraints
    }

    /// One coordinate of a variable.
    pub fn value(&self, point: &DeclaredPoint, at: Coordinate) -> f64 {
        self.variables.read(point, at)
    }

    /// One coordinate of the dual of a declared constraint.
    pub fn dual(&self, point: &DeclaredPoint, at: Coordinate) -> f64 {
        let parts = self.constraints().list[at.cone].parts.clone();
        parts.map(|cone| self.row_dual(point, Coordinate { cone, ..at })).sum()
    }

    fn row_dual(&self, point: &DeclaredPoint, row: Coordinate) -> f64 {
        self.program.sense() * self.duals.read(point, row)
    }

    /// The coordinates of τc − Aᵀλ that may differ from 0. `tau` is 1 for a point and 0 for a ray.
    ///
    /// A has only the declared constraints, so the duals of an MPS column's bounds are part of its
    /// reduced cost.
    pub fn reduced_costs(&self, point: &DeclaredPoint, tau: f64) -> FxHashMap<Coordinate, f64> {
        let ConicProgram { cost, matrix, constraints, .. } = &self.program;
        let (mut duals, mut sums) = (FxHashMap::default(), FxHashMap::default());
        for &(variable, value) in cost {
            *sums.entry(variable).or_default() += tau * value;
        }
        for &(row, variable, value) in matrix.iter().filter(|it| it.0.cone < constraints.parts()) {
            let dual = *duals.entry(row).or_insert_with(|| self.row_dual(point, row));
            *sums.entry(variable).or_default() -= dual * value;
        }
        sums
    }

    /// The lower triangles of the matrix variables, each as one block.
    pub fn matrix_entries(&self, point: &DeclaredPoint) -> impl Iterator<Item = Entry> {
        self.variables().matrices().enumerate().flat_map(move |(block, (_, index))| {
            let cone = self.variables().list[index].cone;
            cone.coordinates(index).map(move |at| {
                Entry::new(block, at.row, at.column, self.value(point, at) / cone.weight(at))
            })
        })
    }
}
