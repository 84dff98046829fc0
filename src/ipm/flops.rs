//! Counting classical floating-point operations.
//!
//! Each piece of work adds the leading term of its textbook count (Golub and Van Loan, *Matrix
//! Computations*), so totals are estimates, made in the same way for every preset and back end.

use std::cell::Cell;

use crate::linalg::{BlockShape, BlockStructure};

/// These weights are the operations per n³ of each kind of work on matrices of order n.
pub(super) const CHOLESKY: f64 = 1.0 / 3.0;
pub(super) const PRODUCT: f64 = 2.0;
pub(super) const CONGRUENCE: f64 = 2.0 * PRODUCT;
pub(super) const EIGENVECTORS: f64 = 9.0;
pub(super) const LEFT_SINGULAR_VECTORS: f64 = 12.0;

/// A running total that shared references can add to.
#[derive(Default)]
pub(super) struct Flops(Cell<f64>);

impl Flops {
    pub fn add(&self, operations: f64) {
        self.0.set(self.0.get() + operations);
    }

    /// Adds work of `weight` times the [`volume`] of each block.
    pub fn add_blockwise(&self, weight: f64, structure: &BlockStructure) {
        self.add(weight * structure.shapes().iter().copied().map(volume).sum::<f64>());
    }

    /// Returns the total and starts again from zero.
    pub fn take(&self) -> u128 {
        self.0.take().ceil() as u128
    }
}

/// Returns the size that a weight multiplies: n³ for a dense block, and n for a diagonal one.
pub(super) fn volume(shape: BlockShape) -> f64 {
    shape.volume()
}

/// A Householder QR factorisation of a tall matrix.
pub(super) fn qr((rows, columns): (usize, usize)) -> f64 {
    2.0 * rows as f64 * (columns as f64).powi(2)
}

/// One product of a matrix with a vector.
pub(super) fn matrix_vector((rows, columns): (usize, usize)) -> f64 {
    2.0 * rows as f64 * columns as f64
}

/// Finding how far a point may move. Lanczos's method takes about a dozen steps of three products
/// with a vector, and on a small block all the eigenvalues cost less.
pub(super) fn step_length(structure: &BlockStructure) -> f64 {
    let of_block = |&shape: &BlockShape| {
        let by_eigenvalues = (CONGRUENCE + 4.0 * CHOLESKY) * volume(shape);
        by_eigenvalues.min(12.0 * 3.0 * 2.0 * shape.stored_len() as f64)
    };
    structure.shapes().iter().map(of_block).sum()
}
