//! What the shape of a block tells without its values. [`SymmetricCone`] has the contracts.

use std::fmt;

use super::cone::{BlockShape, SymmetricCone, dispatch};

impl BlockShape {
    /// Returns the same cone at another order.
    pub fn with_order(self, order: usize) -> Self {
        dispatch!(Self, self, |C, _| C::shape(order))
    }

    /// Returns whether each row of the block is a non-negative scalar variable of its own.
    pub fn is_separable(self) -> bool {
        dispatch!(Self, self, |C, _| C::IS_SEPARABLE)
    }

    /// Returns the number of cells, which are the equal square matrices along the block's diagonal.
    pub fn cell_count(self) -> usize {
        dispatch!(Self, self, |C, order| C::cells(order).0)
    }

    /// Returns the order of each cell.
    pub fn cell_order(self) -> usize {
        dispatch!(Self, self, |C, order| C::cells(order).1)
    }

    /// Returns how many numbers a block stores.
    pub fn stored_len(self) -> usize {
        self.cell_count() * self.cell_order().pow(2)
    }

    /// Returns the length of the block's svec.
    pub fn svec_len(self) -> usize {
        dispatch!(Self, self, |C, order| C::svec_len(order))
    }

    /// Returns where the block's svec keeps the entry (row, column), row ≥ column.
    pub fn svec_index(self, row: usize, column: usize) -> usize {
        dispatch!(Self, self, |C, order| C::svec_index(order, row, column))
    }

    /// Returns the (row, column) of each entry of the block's svec, in order.
    pub fn positions(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.order()).flat_map(move |column| {
            let rows = dispatch!(Self, self, |C, order| C::lower_rows(order, column));
            rows.map(move |row| (row, column))
        })
    }

    /// Returns whether the entry (i, j), in either triangle, can be non-zero.
    pub fn holds(self, i: usize, j: usize) -> bool {
        dispatch!(Self, self, |C, order| C::lower_rows(order, i.min(j)).contains(&i.max(j)))
    }

    /// Returns the size that the work of a factorisation or a congruence is proportional to.
    pub fn volume(self) -> f64 {
        dispatch!(Self, self, |C, order| C::volume(order))
    }

    /// Returns the floating-point operations of one product of two blocks.
    pub fn product_flops(self) -> u128 {
        dispatch!(Self, self, |C, order| C::product_flops(order))
    }
}

impl fmt::Display for BlockShape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&dispatch!(Self, *self, |C, order| C::label(order)))
    }
}
