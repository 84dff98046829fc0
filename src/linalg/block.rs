//! The linear algebra of one block, in any cone. [`SymmetricCone`] has the contracts.

use nalgebra::{DMatrixView, DVectorView};

use super::cone::{Block, BlockShape, CongruenceEigen, SymmetricCone, dispatch};
use super::{Entry, Matrix, Vector};

impl Block {
    /// Returns `value` times the identity.
    pub fn scalar(shape: BlockShape, value: f64) -> Self {
        dispatch!(BlockShape, shape, |C, size| C::block(C::scalar(size, value)))
    }

    /// Returns the block with this diagonal and no other entry.
    pub fn from_diagonal(shape: BlockShape, diagonal: Vector) -> Self {
        debug_assert_eq!(diagonal.len(), shape.order());
        dispatch!(BlockShape, shape, |C, size| C::block(C::from_diagonal(size, diagonal)))
    }

    /// Returns the symmetric block with these entries.
    pub fn from_entries(shape: BlockShape, entries: &[Entry]) -> Self {
        let mut block = Self::scalar(shape, 0.0);
        block.add_entries(1.0, entries);
        block
    }

    /// Returns the symmetric block whose svec is `entries`.
    pub fn smat(shape: BlockShape, entries: &[f64]) -> Self {
        debug_assert_eq!(entries.len(), shape.svec_len());
        dispatch!(BlockShape, shape, |C, _| C::block(C::smat(entries)))
    }

    /// Returns the block's cone and size.
    pub fn shape(&self) -> BlockShape {
        dispatch!(Self, self, |C, block| C::shape(C::size(block)))
    }

    /// Returns the stored entries, cell after cell and each cell by columns.
    pub fn values(&self) -> &[f64] {
        dispatch!(Self, self, |C, block| C::values(block))
    }

    /// Returns the stored entries, to be changed.
    pub fn values_mut(&mut self) -> &mut [f64] {
        dispatch!(Self, self, |C, block| C::values_mut(block))
    }

    /// Returns the equal square matrices along the diagonal, outside which the block is zero.
    pub fn cells(&self) -> impl Iterator<Item = DMatrixView<'_, f64>> {
        let order = self.shape().cell_order();
        let cells = self.values().chunks(order * order);
        cells.map(move |cell| DMatrixView::from_slice(cell, order, order))
    }

    /// Returns the stored entries as one vector.
    pub(super) fn as_vector(&self) -> DVectorView<'_, f64> {
        DVectorView::from_slice(self.values(), self.values().len())
    }

    /// Returns the Frobenius norm.
    pub fn norm(&self) -> f64 {
        self.as_vector().norm()
    }

    /// Returns the Frobenius norm of each cell.
    pub fn cell_norms(&self) -> Vec<f64> {
        dispatch!(Self, self, |C, block| C::cell_norms(block))
    }

    /// Returns the entry (row, column), which is zero if it is not stored.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        dispatch!(Self, self, |C, block| C::get(block, row, column))
    }

    /// Adds `value` to the entry (row, column) and to its mirror image.
    #[inline]
    pub fn add_symmetric(&mut self, row: usize, column: usize, value: f64) {
        dispatch!(Self, self, |C, block| C::add_symmetric(block, row, column, value))
    }

    /// Adds `factor` times the symmetric block that has these entries.
    pub fn add_entries(&mut self, factor: f64, entries: &[Entry]) {
        dispatch!(Self, self, |C, block| for entry in entries {
            C::add_symmetric(block, entry.row, entry.column, factor * entry.value);
        })
    }

    /// Returns the trace inner product with the symmetric block that has these entries.
    pub fn dot_entries(&self, entries: &[Entry]) -> f64 {
        dispatch!(Self, self, |C, block| {
            let term = |&Entry { row: i, column: j, value, .. }: &Entry| {
                value * (C::get(block, i, j) + if i == j { 0.0 } else { C::get(block, j, i) })
            };
            entries.iter().map(term).sum()
        })
    }

    /// Returns the block with each entry replaced by `f(i, j, entry)`, where it couples the
    /// diagonal entries i and j.
    pub fn map_entries(&self, f: impl Fn(usize, usize, f64) -> f64) -> Self {
        dispatch!(Self, self, |C, block| C::block(C::map_entries(block, f)))
    }

    /// Replaces the block U by factor·DUD, where D is the diagonal matrix of `scales`.
    pub fn scale_symmetrically(&mut self, scales: DVectorView<f64>, factor: f64) {
        dispatch!(Self, self, |C, block| C::scale_symmetrically(block, scales, factor))
    }

    /// Returns the diagonal entries.
    pub fn diagonal(&self) -> Vector {
        dispatch!(Self, self, |C, block| C::diagonal(block))
    }

    /// Returns the block as a full matrix.
    pub fn to_dense(&self) -> Matrix {
        dispatch!(Self, self, |C, block| C::to_dense(block))
    }

    /// Returns svec of a symmetric block.
    pub fn svec(&self) -> Vector {
        dispatch!(Self, self, |C, block| C::svec(block))
    }

    /// Returns self·other.
    pub fn product(&self, other: &Self) -> Self {
        dispatch!(Self, self, |C, left| C::block(C::product(left, other.operand::<C>())))
    }

    /// Returns selfᵀ.
    pub fn transpose(&self) -> Self {
        dispatch!(Self, self, |C, map| C::block(C::transpose(map)))
    }

    /// Returns (self + selfᵀ)/2 for a point up to rounding, or for a product of two points.
    pub fn symmetric_part(&self) -> Self {
        dispatch!(Self, self, |C, block| C::block(C::symmetric_part(block)))
    }

    /// Returns the symmetric part of self·product·inverse, for a `product` of two points and the
    /// `inverse` of self.
    pub fn symmetrised(&self, product: &Self, inverse: &Self) -> Self {
        dispatch!(Self, self, |C, map| {
            C::block(C::symmetrised(map, product.operand::<C>(), inverse.operand::<C>()))
        })
    }

    /// Returns the point self·selfᵀ.
    pub fn gram(&self) -> Self {
        dispatch!(Self, self, |C, map| C::block(C::gram(map)))
    }

    /// Returns the point self·point·selfᵀ.
    pub fn congruence(&self, point: &Self) -> Self {
        dispatch!(Self, self, |C, map| C::block(C::congruence(map, point.operand::<C>())))
    }

    /// Returns the symmetric part of self·middle·right, for three points.
    pub fn triple_product(&self, middle: &Self, right: &Self) -> Self {
        dispatch!(Self, self, |C, left| {
            C::block(C::triple_product(left, middle.operand::<C>(), right.operand::<C>()))
        })
    }

    /// Returns the triple product of self·core·selfᵀ, `middle` and right·rightᵀ, without forming the
    /// outer two. A missing `core` is the identity.
    pub fn factored_triple_product(
        &self,
        core: Option<&Self>,
        middle: &Self,
        right: &Self,
    ) -> Self {
        dispatch!(Self, self, |C, left| {
            let (core, middle) = (core.map(Self::operand::<C>), middle.operand::<C>());
            C::block(C::factored_triple_product(left, core, middle, right.operand::<C>()))
        })
    }

    /// Returns self⁻ᵀ for a Cholesky factor.
    pub fn inverse_transpose(&self) -> Self {
        dispatch!(Self, self, |C, factor| C::block(C::inverse_transpose(factor)))
    }

    /// Returns about the longest step along `direction`, up to `limit`, that keeps self in its
    /// cone. `inverse` is the [`Self::inverse_transpose`] of its factor.
    pub fn step_to_boundary(&self, inverse: &Self, direction: &Self, limit: f64) -> f64 {
        dispatch!(Self, self, |C, point| {
            C::step_to_boundary(point, inverse.operand::<C>(), direction.operand::<C>(), limit)
        })
    }

    /// Returns an L with LLᵀ = self, if self is positive definite.
    pub fn cholesky(&self) -> Option<Self> {
        dispatch!(Self, self, |C, point| C::cholesky(point).map(C::block))
    }

    /// Returns self⁻ᵀ·map for a Cholesky factor, unless that factor is singular.
    pub fn solve_transposed(&self, map: &Self) -> Option<Self> {
        dispatch!(Self, self, |C, factor| {
            C::solve_transposed(factor, map.operand::<C>()).map(C::block)
        })
    }

    /// Returns the eigenvalues of a symmetric block, in no particular order.
    pub fn eigenvalues(&self) -> Vector {
        dispatch!(Self, self, |C, point| C::eigenvalues(point))
    }

    /// Returns the eigenvalues of a symmetric block, and its eigenvectors as columns.
    pub fn eigen(&self) -> (Vector, Self) {
        dispatch!(Self, self, |C, point| {
            let (values, vectors) = C::eigen(point);
            (values, C::block(vectors))
        })
    }

    /// Returns the eigendecomposition of the congruence by self·selfᵀ.
    pub(super) fn congruence_eigen(&self) -> CongruenceEigen {
        dispatch!(Self, self, |C, map| C::congruence_eigen(map))
    }

    /// Returns an orthogonal O for which O·self has orthogonal rows.
    pub fn eigenbasis_rotation(&self) -> Self {
        dispatch!(Self, self, |C, map| C::block(C::eigenbasis_rotation(map)))
    }

    /// Returns the orthogonal O that makes O·self symmetric and positive definite, for a scaling.
    pub fn polar_rotation(&self) -> Self {
        dispatch!(Self, self, |C, map| C::block(C::polar_rotation(map)))
    }

    /// Returns a principal submatrix with all the rows that have a non-zero entry off the diagonal.
    pub fn coupled_part(&self) -> Self {
        dispatch!(Self, self, |C, point| C::block(C::coupled_part(point)))
    }

    /// Returns an X in the cone with self•X < 0, or zero if there is none.
    pub fn descent_direction(&self) -> Self {
        dispatch!(Self, self, |C, cost| C::block(C::descent_direction(cost)))
    }

    /// Returns the numbers of a second operand, which must belong to the first one's cone `C`.
    fn operand<C: SymmetricCone>(&self) -> &C::Storage {
        C::storage(self).expect("both operands belong to one cone")
    }
}
