//! How far a matrix lies outside its cone.

use super::violation::negative_part;
use crate::linalg::{Block, BlockMatrix};

/// Returns max(0, −λ_min), where λ_min is the least eigenvalue of `matrix`.
pub(super) fn negativity(matrix: &BlockMatrix) -> f64 {
    let parts = matrix.blocks.iter().flat_map(split_off_diagonal);
    let doubtful: BlockMatrix = parts.filter(|part| part.cholesky().is_none()).collect();
    negative_part(doubtful.min_eigenvalue())
}

/// The rows that are coupled to others, and the whole diagonal: their least eigenvalue is the
/// block's. The zero rows that presolve leaves would otherwise defeat every Cholesky test.
fn split_off_diagonal(block: &Block) -> [Block; 2] {
    [block.coupled_part(), Block::Diagonal(block.diagonal())]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::Matrix;

    #[test]
    fn negativity_is_found_in_coupled_and_in_lone_rows() {
        let of = |entries: [f64; 9]| {
            negativity(&BlockMatrix {
                blocks: vec![Block::Dense(Matrix::from_row_slice(3, 3, &entries))],
            })
        };
        assert!((of([1., 0., 3., 0., 0., 0., 3., 0., 1.]) - 2.0).abs() < 1e-14);
        assert_eq!(of([2., 0., 1., 0., -5., 0., 1., 0., 2.]), 5.0);
        assert_eq!(of([0.0; 9]), 0.0);
        assert!(of([f64::NAN; 9]).is_nan());
    }
}
