//! The constraint matrices in a scaled frame, and their Schur complement.

use std::cmp::Reverse;

use super::scaling::Frame;
use crate::ipm::flops::{self, Flops};
use crate::linalg::{Block, Entry, Matrix};
use crate::sdp::Problem;

/// This many operations of a dense product run in the time of one scattered term.
const DENSE_SPEED_UP: f64 = 32.0;

/// The entries that one constraint has in one block.
struct Piece<'a> {
    constraint: usize,
    entries: &'a [Entry],
}

impl Piece<'_> {
    /// Returns G·A·Gᵀ, where A is the matrix of these entries.
    fn congruence(&self, g: &Block, flops: &Flops) -> Block {
        flops.add(flops::CONGRUENCE * flops::volume(g.shape()));
        let mut a = Block::scalar(g.shape(), 0.0);
        for entry in self.entries {
            a.add_symmetric(entry.row, entry.column, entry.value);
        }
        g.congruence(&a)
    }

    /// Returns A•U, for the symmetric U with these entries.
    fn dot(&self, u: impl Fn(usize, usize) -> f64) -> f64 {
        let term = |entry: &Entry| entry.multiplicity() * entry.value * u(entry.row, entry.column);
        self.entries.iter().map(term).sum()
    }
}

/// Returns, for each block, the constraints that touch it, the densest first.
fn pieces(problem: &Problem) -> Vec<Vec<Piece<'_>>> {
    let mut blocks: Vec<Vec<Piece>> = problem.structure.shapes().iter().map(|_| vec![]).collect();
    for (constraint, a) in problem.a.iter().enumerate() {
        for entries in a.entries().chunk_by(|left, right| left.block == right.block) {
            blocks[entries[0].block].push(Piece { constraint, entries });
        }
    }
    for pieces in &mut blocks {
        pieces.sort_by_key(|piece| Reverse(piece.entries.len()));
    }
    blocks
}

/// The D × m matrix whose columns are svec(T⁻ᵀAᵢT⁻¹).
pub(super) fn scaled_constraints(problem: &Problem, frame: &Frame, flops: &Flops) -> Matrix {
    let mut scaled = Matrix::zeros(problem.structure.svec_len(), problem.constraint_count());
    for (block, pieces) in pieces(problem).iter().enumerate() {
        let g = frame.inverse.blocks[block].transpose();
        let rows = problem.structure.svec_range(block);
        for piece in pieces {
            let column = piece.congruence(&g, flops).svec();
            scaled.view_range_mut(rows.clone(), piece.constraint).copy_from(&column);
        }
    }
    scaled
}

/// The Gram matrix of [`scaled_constraints`], with entries Aᵢ•(W·Aⱼ·W) for W = T⁻¹T⁻ᵀ.
///
/// W·Aⱼ·W is formed whole only where that is quicker than summing for the entries needed. Where
/// the cells are scalars it always is: the map is diagonal, or for a second-order cone a multiple of
/// the identity plus rank 2.
pub(super) fn schur_complement(problem: &Problem, frame: &Frame, flops: &Flops) -> Matrix {
    let m = problem.constraint_count();
    let mut schur = Matrix::zeros(m, m);
    for (pieces, inverse) in pieces(problem).iter().zip(&frame.inverse.blocks) {
        let w = inverse.gram();
        let dense_work = flops::CONGRUENCE * flops::volume(w.shape()) / DENSE_SPEED_UP;
        let mut entries_left: usize = pieces.iter().map(|piece| piece.entries.len()).sum();
        for (index, piece) in pieces.iter().enumerate() {
            let terms = (piece.entries.len() * entries_left) as f64;
            let is_whole = w.shape().cell_order() == 1 || terms > dense_work;
            let whole = is_whole.then(|| piece.congruence(&w, flops));
            flops.add(if is_whole { 2.0 * entries_left as f64 } else { 6.0 * terms });
            let entry = |i, j| match &whole {
                Some(product) => product.get(i, j),
                None => {
                    piece.dot(|p, q| 0.5 * (w.get(p, i) * w.get(q, j) + w.get(q, i) * w.get(p, j)))
                }
            };
            for other in &pieces[index..] {
                let (i, j) = (other.constraint, piece.constraint);
                schur[(i.max(j), i.min(j))] += other.dot(entry);
            }
            entries_left -= piece.entries.len();
        }
    }
    schur.fill_upper_triangle_with_lower_triangle();
    schur
}
