//! The factors of X or of S.

use crate::linalg::BlockMatrix;

/// A point inside the cone, as its Cholesky factor L and as L⁻ᵀ.
#[derive(Debug, Clone)]
pub(in crate::ipm) struct Interior {
    pub(super) factor: BlockMatrix,
    pub(super) inverse: BlockMatrix,
}

impl Interior {
    /// Factorises `matrix`, if it is positive definite.
    pub fn new(matrix: &BlockMatrix) -> Option<Self> {
        let factor = matrix.cholesky()?;
        Some(Self { inverse: factor.blockwise(|_, block| block.inverse_transpose()), factor })
    }

    /// About the longest step up to `limit` that keeps `matrix`, the one factorised, in the cone.
    pub fn step_to_boundary(
        &self,
        matrix: &BlockMatrix,
        direction: &BlockMatrix,
        limit: f64,
    ) -> f64 {
        let blocks = matrix.blocks.iter().zip(&self.inverse.blocks).zip(&direction.blocks);
        blocks.fold(limit, |limit, ((block, inverse), direction)| {
            block.step_to_boundary(inverse, direction, limit)
        })
    }
}
