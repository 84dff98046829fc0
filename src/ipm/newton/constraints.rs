//! The constraint matrices in a scaled frame.

use super::scaling::Frame;
use crate::ipm::flops::{self, Flops};
use crate::linalg::{Block, Matrix};
use crate::sdp::Problem;

/// The D × m matrix whose columns are svec(T⁻ᵀAᵢT⁻¹).
pub(super) fn scaled_constraints(problem: &Problem, frame: &Frame, flops: &Flops) -> Matrix {
    let mut scaled = Matrix::zeros(problem.structure.svec_len(), problem.constraint_count());
    let maps = frame.inverse.transpose().blocks;
    for (constraint, a) in problem.a.iter().enumerate() {
        for entries in a.pieces() {
            let (block, map) = (entries[0].block, &maps[entries[0].block]);
            flops.add(flops::CONGRUENCE * flops::volume(map.shape()));
            let column = map.congruence(&Block::from_entries(map.shape(), entries)).svec();
            let rows = problem.structure.svec_range(block);
            scaled.view_range_mut(rows, constraint).copy_from(&column);
        }
    }
    scaled
}
