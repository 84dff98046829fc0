//! Cones, each written as a linear image of a block of the pair.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use crate::choice::choice;
use crate::linalg::{BlockShape, Entry, svec_index, svec_len, svec_positions};

choice! {
    /// A kind of convex cone. The free and the zero cone are each other's duals, and each of the
    /// others is its own.
    pub enum ConeKind {
        /// Any vector lies in this cone.
        Free = "free",
        /// Only the zero vector lies in this cone, so a constraint with it is an equality.
        Zero = "zero",
        /// Every entry is at least 0.
        Nonnegative = "nonnegative",
        /// Every entry is at most 0.
        Nonpositive = "nonpositive",
        /// The vector has x₀ ≥ ‖(x₁, x₂, …)‖.
        SecondOrder = "second-order",
        /// The vector has 2·x₀·x₁ ≥ ‖(x₂, x₃, …)‖², and x₀ and x₁ are at least 0.
        Rotated = "rotated",
        /// The symmetric matrix has no negative eigenvalue. Its coordinates are its lower triangle
        /// by columns, with the entries off the diagonal multiplied by √2.
        Semidefinite = "semidefinite",
    }
}

/// A convex cone of a given size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cone {
    /// The kind of the cone.
    pub kind: ConeKind,
    /// The length of its vectors, or the order of its matrices.
    pub size: usize,
}

/// One coordinate of a list of cones. Only a semidefinite cone has columns other than 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Coordinate {
    pub cone: usize,
    pub row: usize,
    pub column: usize,
}

impl Coordinate {
    pub fn scalar(cone: usize, row: usize) -> Self {
        Self { cone, row, column: 0 }
    }
}

impl Cone {
    /// The cone of this kind and size.
    pub fn new(kind: ConeKind, size: usize) -> Self {
        Self { kind, size }
    }

    /// The cone of all vectors of this length.
    pub fn free(length: usize) -> Self {
        Self::new(ConeKind::Free, length)
    }

    /// The cone that holds only the zero vector of this length.
    pub fn zero(length: usize) -> Self {
        Self::new(ConeKind::Zero, length)
    }

    /// The cone of the vectors with no negative entry.
    pub fn nonnegative(length: usize) -> Self {
        Self::new(ConeKind::Nonnegative, length)
    }

    /// The cone of the vectors with no positive entry.
    pub fn nonpositive(length: usize) -> Self {
        Self::new(ConeKind::Nonpositive, length)
    }

    /// The cone x₀ ≥ ‖(x₁, x₂, …)‖, whose length is at least 1.
    pub fn second_order(length: usize) -> Self {
        Self::new(ConeKind::SecondOrder, length)
    }

    /// The cone 2·x₀·x₁ ≥ ‖(x₂, x₃, …)‖² with x₀, x₁ ≥ 0, whose length is at least 2.
    pub fn rotated(length: usize) -> Self {
        Self::new(ConeKind::Rotated, length)
    }

    /// The cone of the positive semidefinite matrices of this order, which is at least 1.
    pub fn semidefinite(order: usize) -> Self {
        Self::new(ConeKind::Semidefinite, order)
    }

    pub(crate) fn dual(self) -> Self {
        match self.kind {
            ConeKind::Free => Self { kind: ConeKind::Zero, ..self },
            ConeKind::Zero => Self { kind: ConeKind::Free, ..self },
            _ => self,
        }
    }

    /// The number of its coordinates.
    pub fn dimension(self) -> usize {
        if self.kind == ConeKind::Semidefinite { svec_len(self.size) } else { self.size }
    }

    /// The coordinates in order, for the cone with this `number` in its list.
    pub(crate) fn coordinates(self, number: usize) -> impl Iterator<Item = Coordinate> {
        // The first column of svec runs through the rows, as a vector does.
        let positions = svec_positions(self.size).take(self.dimension());
        positions.map(move |(row, column)| Coordinate { cone: number, row, column })
    }

    /// The coordinate with this index, for the cone with this `number` in its list.
    pub(crate) fn coordinate(self, number: usize, index: usize) -> Coordinate {
        debug_assert!(index < self.dimension());
        if self.kind != ConeKind::Semidefinite {
            return Coordinate::scalar(number, index);
        }
        // Counted from the end, the columns of svec have the lengths 1, 2, 3 and so on.
        let from_end = self.dimension() - 1 - index;
        let column = self.size - (8 * from_end + 1).isqrt().div_ceil(2);
        let row = column + index - svec_index(self.size, column, column);
        Coordinate { cone: number, row, column }
    }

    /// The factor from an entry to its coordinate, which is √2 off the diagonal of a matrix.
    pub(crate) fn weight(self, Coordinate { row, column, .. }: Coordinate) -> f64 {
        if self.kind == ConeKind::Semidefinite && row != column { SQRT_2 } else { 1.0 }
    }

    pub(crate) fn index(self, coordinate: Coordinate) -> usize {
        svec_index(self.size, coordinate.row, coordinate.column)
    }

    /// The block that this cone is an image of.
    pub(crate) fn block(self) -> BlockShape {
        match self.kind {
            ConeKind::Zero => BlockShape::Diagonal(0),
            ConeKind::Free => BlockShape::Diagonal(2 * self.size),
            ConeKind::Nonnegative | ConeKind::Nonpositive => BlockShape::Diagonal(self.size),
            ConeKind::SecondOrder if self.size == 1 => BlockShape::Diagonal(1),
            ConeKind::SecondOrder | ConeKind::Rotated if self.size == 2 => BlockShape::Dense(2),
            ConeKind::SecondOrder | ConeKind::Rotated => BlockShape::SecondOrder(self.size),
            ConeKind::Semidefinite => BlockShape::Dense(self.size),
        }
    }

    /// The entries, in block 0, of the F that gives a coordinate as F•X for X in [`Self::block`].
    ///
    /// A point [a w; w b] of a second-order block has ab ≥ ‖w‖². So (a + b, a − b, 2w) ranges over
    /// the second-order cone, and (2a, b, 2w) over the rotated one.
    pub(crate) fn functional(self, Coordinate { row, column, .. }: Coordinate) -> Vec<Entry> {
        let entry = |i, j, value| Entry::new(0, i, j, value);
        let diagonal = |first, others| {
            let value = |i| if i == 0 { first } else { others };
            (0..self.block().order()).map(|i| entry(i, i, value(i))).collect()
        };
        match (self.kind, row) {
            (ConeKind::Zero, _) => Vec::new(),
            (ConeKind::Free, _) => {
                vec![entry(2 * row, 2 * row, 1.0), entry(2 * row + 1, 2 * row + 1, -1.0)]
            }
            (ConeKind::Nonnegative, _) => vec![entry(row, row, 1.0)],
            (ConeKind::Nonpositive, _) => vec![entry(row, row, -1.0)],
            (ConeKind::SecondOrder, 0) => diagonal(1.0, 1.0),
            (ConeKind::SecondOrder, 1) => diagonal(1.0, -1.0),
            (ConeKind::Rotated, 0) => diagonal(2.0, 0.0),
            (ConeKind::Rotated, 1) => diagonal(0.0, 1.0),
            (ConeKind::SecondOrder | ConeKind::Rotated, _) => vec![entry(row - 1, 0, 1.0)],
            (ConeKind::Semidefinite, _) if row == column => vec![entry(row, row, 1.0)],
            (ConeKind::Semidefinite, _) => vec![entry(row, column, FRAC_1_SQRT_2)],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coordinate_is_found_by_its_index() {
        for cone in (1..9).flat_map(|size| [Cone::semidefinite(size), Cone::free(size)]) {
            let found = (0..cone.dimension()).map(|index| cone.coordinate(3, index));
            assert!(found.eq(cone.coordinates(3)), "{cone:?}");
        }
    }
}
