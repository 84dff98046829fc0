//! The block-encodings that a Newton step does not need.

mod alias;
pub(crate) mod combination;
pub(crate) mod mu;
pub(crate) mod pauli;
pub(crate) mod power;
pub(crate) mod pre_rotated;
pub(crate) mod sparse;
pub(crate) mod sparse_sym_kron;
pub(crate) mod svd;
#[cfg(test)]
mod tests;

use nalgebra::DMatrix;

use super::BlockEncoding;
use crate::circuit::Routine;

/// A matrix with zeros added up to a power of two on each side.
#[derive(Clone, Copy)]
pub(crate) struct Padded<'a, S> {
    pub row_bits: u128,
    pub column_bits: u128,
    /// The entries, which lie in memory by |column⟩|row⟩, or `None` to build by shape.
    pub values: Option<&'a DMatrix<S>>,
}

impl<S> Padded<'_, S> {
    /// The contract of a `routine` that encodes this matrix.
    pub fn encoded_by(&self, routine: Routine, alpha: f64, block_error: f64) -> BlockEncoding {
        let (input_bits, output_bits) = (self.column_bits, self.row_bits);
        BlockEncoding { routine, input_bits, output_bits, alpha, block_error }
    }
}
