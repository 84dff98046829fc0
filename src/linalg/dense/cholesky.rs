//! The Cholesky factorisation.

use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, Par};

use super::{LARGEST_WHOLE_ORDER, SMALL_ORDER, view_mut, with_scratch};
use crate::linalg::{Matrix, parallel};

/// A large matrix is factorised in panels of this many columns.
const PANEL: usize = 96;

/// Returns the L with LLᵀ = `matrix`, if that is positive definite. It reads the lower triangle.
pub(crate) fn cholesky(matrix: Matrix) -> Option<Matrix> {
    let mut matrix = cholesky_of_lower(matrix)?;
    let order = matrix.nrows();
    if order <= SMALL_ORDER {
        return Some(matrix);
    }
    let flops = parallel::FLOPS_PER_ENTRY * matrix.len() as f64;
    let mut columns: Vec<_> = matrix.as_mut_slice().chunks_exact_mut(order).collect();
    parallel::for_each(&mut columns, flops, &|index, column| column[..index].fill(0.0));
    Some(matrix)
}

/// Like [`cholesky`], but a large matrix keeps meaningless entries above its diagonal.
pub(in crate::linalg) fn cholesky_of_lower(mut matrix: Matrix) -> Option<Matrix> {
    if matrix.nrows() <= SMALL_ORDER {
        return Some(matrix.cholesky()?.unpack());
    }
    factorise_by_panels(view_mut(&mut matrix))?;
    Some(matrix)
}

/// faer's own threads spin while they wait for one another, which on a busy machine takes longer
/// than one thread would. So a large matrix is cut into panels here, and the pool shares their work.
fn factorise_by_panels(mut matrix: MatMut<f64>) -> Option<()> {
    while matrix.nrows() > LARGEST_WHOLE_ORDER {
        let (mut corner, _, mut below, mut rest) = matrix.split_at_mut(PANEL, PANEL);
        factorise_whole(corner.as_mut())?;
        let (corner, flops) = (corner.as_ref(), (below.nrows() * PANEL * PANEL) as f64);
        let mut strips = column_strips(below.as_mut().transpose_mut());
        parallel::for_each(&mut strips, flops, &|_, strip| {
            solve_lower_triangular_in_place(corner, strip.as_mut(), Par::Seq);
        });
        let (below, flops) = (below.as_ref(), (rest.nrows().pow(2) * PANEL) as f64);
        parallel::for_each(&mut column_strips(rest.as_mut()), flops, &|index, strip| {
            // What this writes above the diagonal is never read.
            let lower = below.get(index * PANEL.., ..);
            let top = lower.subrows(0, strip.ncols()).transpose();
            matmul(
                strip.as_mut().get_mut(index * PANEL.., ..),
                Accum::Add,
                lower,
                top,
                -1.0,
                Par::Seq,
            );
        });
        matrix = rest;
    }
    factorise_whole(matrix)
}

fn column_strips(mut matrix: MatMut<f64>) -> Vec<MatMut<f64>> {
    let mut strips = Vec::new();
    while matrix.ncols() > PANEL {
        let (strip, rest) = matrix.split_at_col_mut(PANEL);
        strips.push(strip);
        matrix = rest;
    }
    strips.push(matrix);
    strips
}

fn factorise_whole(matrix: MatMut<f64>) -> Option<()> {
    let need = cholesky_in_place_scratch::<f64>(matrix.nrows(), Par::Seq, Default::default());
    with_scratch(need, |stack| {
        cholesky_in_place(matrix, Default::default(), Par::Seq, stack, Default::default()).ok()
    })
    .map(drop)
}
