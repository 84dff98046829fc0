//! What the shape of a block tells without its values. [`SymmetricCone`] has the contracts.

use std::fmt;

use super::Entry;
use super::cone::{BlockShape, SymmetricCone, dispatch};

impl BlockShape {
    /// Returns n, the number of eigenvalues of a point of the cone, and of its diagonal entries.
    pub fn order(self) -> usize {
        dispatch!(Self, self, |C, size| C::order(size))
    }

    /// Returns the cone of a principal submatrix of this order, which is at least 2.
    pub fn with_order(self, order: usize) -> Self {
        if order == self.order() { self } else { dispatch!(Self, self, |C, _| C::shape(order)) }
    }

    /// Returns the cone of matrices that stands for this one where only those will do.
    pub fn lifted(self) -> Self {
        dispatch!(Self, self, |C, size| C::lifted(size))
    }

    /// Returns the two diagonal entries that the entry (row, column), row ≥ column, couples.
    pub fn diagonal_indices(self, row: usize, column: usize) -> [usize; 2] {
        [row.min(self.order() - 1), column]
    }

    /// Returns whether the cone is no cone of matrices as it stands, so that lifting changes it.
    pub fn needs_lifting(self) -> bool {
        self.lifted() != self
    }

    /// Returns whether each row of the block is a non-negative scalar variable of its own.
    pub fn is_separable(self) -> bool {
        dispatch!(Self, self, |C, _| C::IS_SEPARABLE)
    }

    /// Returns the number of cells, which are the equal square matrices along the block's diagonal.
    pub fn cell_count(self) -> usize {
        dispatch!(Self, self, |C, size| C::cells(size).0)
    }

    /// Returns the order of each cell.
    pub fn cell_order(self) -> usize {
        dispatch!(Self, self, |C, size| C::cells(size).1)
    }

    /// Returns how many numbers a block stores.
    pub fn stored_len(self) -> usize {
        self.cell_count() * self.cell_order().pow(2)
    }

    /// Returns the length of the block's svec.
    pub fn svec_len(self) -> usize {
        dispatch!(Self, self, |C, size| C::svec_len(size))
    }

    /// Returns the non-zero coordinates of svec, for a block with these entries in their order.
    pub(super) fn sparse_svec(self, entries: &[Entry]) -> Vec<(usize, f64)> {
        dispatch!(Self, self, |C, size| C::sparse_svec(size, entries))
    }

    /// Returns the (row, column) of each entry of the lower triangle, by columns.
    pub fn positions(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.order()).flat_map(move |column| {
            let rows = dispatch!(Self, self, |C, size| C::lower_rows(size, column));
            rows.map(move |row| (row, column))
        })
    }

    /// Returns whether the entry (i, j), in either triangle, can be non-zero.
    pub fn holds(self, i: usize, j: usize) -> bool {
        dispatch!(Self, self, |C, size| C::lower_rows(size, i.min(j)).contains(&i.max(j)))
    }

    /// Returns the size that the work of a factorisation or a congruence is proportional to.
    pub fn volume(self) -> f64 {
        dispatch!(Self, self, |C, size| C::volume(size))
    }

    /// Returns the floating-point operations of one product of two blocks.
    pub fn product_flops(self) -> u128 {
        dispatch!(Self, self, |C, size| C::product_flops(size))
    }
}

impl fmt::Display for BlockShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&dispatch!(Self, *self, |C, size| C::label(size)))
    }
}
