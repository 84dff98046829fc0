//! The sizes of components, and the work that they take if their vectors are dense.

use serde::{Deserialize, Serialize};

use super::factor::Factor;

/// Some components of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ComponentShape {
    /// The number of such components.
    pub copies: usize,
    /// The number of vectors in each.
    pub vectors: usize,
    /// The number of coordinates at which the vectors of each have entries.
    pub support: usize,
}

impl ComponentShape {
    /// Returns the entries of the components' orthonormal bases.
    pub fn entries(self) -> u128 {
        self.copies as u128 * self.vectors as u128 * self.support as u128
    }

    /// Returns the operations that factorise dense, well-conditioned components of this size, and
    /// form their orthonormal bases.
    pub fn factorisation_flops(self) -> u128 {
        let vectors = self.vectors as u128;
        let own = self.entries().saturating_mul(2 * vectors + 1 + SCALING_FLOPS);
        own.saturating_add(self.copies as u128 * cholesky_flops(vectors))
    }

    /// Returns the operations of one projection on them.
    pub fn projection_flops(self) -> u128 {
        4 * self.entries()
    }
}

/// Scaling a vector to unit length takes a square, a sum and a division for each entry.
pub(super) const SCALING_FLOPS: u128 = 3;

/// Returns the operations of a Cholesky factor and of the estimate of its condition.
pub(super) fn cholesky_flops(order: u128) -> u128 {
    order.saturating_pow(3) / 3 + Factor::condition_flops(order)
}

/// Returns the operations of Householder's QR with its thin Q (Golub and Van Loan, Section 5.2).
pub(super) fn qr_flops(rows: u128, columns: u128) -> u128 {
    4 * columns * columns * (3 * rows - columns) / 3
}
