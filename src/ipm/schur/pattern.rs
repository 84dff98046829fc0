//! Which entries of the Schur complement can be non-zero.

use super::uses::{Piece, Uses};
use crate::linalg::{BlockShape, Pattern};

/// Below this order, a dense factorisation takes less time than finding a sparse one.
const LEAST_SPARSE_ORDER: usize = 100;
/// A matrix that fills more than this share of its triangle has a factor that is dense.
const MOST_DENSITY: f64 = 0.25;

/// Two constraints meet in the matrix if they share a block, or a scalar of a separable block.
pub(super) fn of(
    order: usize,
    shapes: &[BlockShape],
    pieces: &[Vec<Piece>],
    uses: &[Uses],
) -> Pattern {
    let most = (MOST_DENSITY * (order * order / 2) as f64) as usize;
    let sparse = (order >= LEAST_SPARSE_ORDER).then(|| {
        let mut cliques: Vec<Vec<usize>> = Vec::new();
        for ((shape, pieces), uses) in shapes.iter().zip(pieces).zip(uses) {
            if shape.is_separable() {
                let places = |at| uses.users(at).iter().map(|user| user.place).collect();
                cliques.extend(uses.positions.iter().map(places));
            } else {
                cliques.push(pieces.iter().map(|piece| piece.place).collect());
            }
        }
        columns(order, &cliques, most)
    });
    sparse.flatten().map_or(Pattern::Dense(order), |columns| Pattern::of_columns(&columns))
}

/// The rows of each column, from the diagonal down, unless there are more than `most` in all.
fn columns(order: usize, cliques: &[Vec<usize>], most: usize) -> Option<Vec<Vec<usize>>> {
    if cliques.iter().any(|clique| clique.len().pow(2) / 2 > most) {
        return None;
    }
    let mut cliques_of = vec![Vec::new(); order];
    for clique in cliques {
        clique.iter().for_each(|&place| cliques_of[place].push(clique));
    }
    let (mut last_seen_in, mut count) = (vec![usize::MAX; order], 0);
    let column = |(place, cliques): (usize, &Vec<&Vec<usize>>)| {
        let mut rows = vec![place];
        for &row in cliques.iter().copied().flatten().filter(|&&row| row > place) {
            if std::mem::replace(&mut last_seen_in[row], place) != place {
                rows.push(row);
            }
        }
        rows.sort_unstable();
        count += rows.len();
        (count <= most).then_some(rows)
    };
    cliques_of.iter().enumerate().map(column).collect()
}
