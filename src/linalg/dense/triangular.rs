//! Solves with a lower triangular matrix. Nothing above its diagonal is read.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, MatMut, MatRef, Par};
use nalgebra::{DefaultAllocator, Dim, Dyn, OMatrix, allocator::Allocator};

use super::{LARGEST_WHOLE_ORDER, view, view_mut};
use crate::linalg::{Matrix, Vector, parallel};

/// Returns L⁻ᵀ for a lower triangular L.
pub(in crate::linalg) fn inverse_transpose(factor: &Matrix) -> Matrix {
    let mut inverse = Matrix::zeros(factor.nrows(), factor.nrows());
    invert_lower_triangular(view_mut(&mut inverse), view(factor), Par::Seq);
    super::transpose(&inverse)
}

/// Returns L⁻¹·sides for a lower triangular L, where `sides` is a vector or a matrix.
pub(crate) fn solve_lower<C: Dim>(factor: &Matrix, mut sides: Sides<C>) -> Sides<C>
where
    DefaultAllocator: Allocator<Dyn, C>,
{
    solve_lower_in_place(factor, sides.as_mut_slice(), false);
    sides
}

/// Returns L⁻ᵀ·sides for a lower triangular L, where `sides` is a vector or a matrix.
pub(crate) fn solve_lower_transposed<C: Dim>(factor: &Matrix, mut sides: Sides<C>) -> Sides<C>
where
    DefaultAllocator: Allocator<Dyn, C>,
{
    solve_lower_in_place(factor, sides.as_mut_slice(), true);
    sides
}

type Sides<C> = OMatrix<f64, Dyn, C>;

/// Solves for the right sides that are stored one after another in `sides`.
fn solve_lower_in_place(factor: &Matrix, sides: &mut [f64], is_transposed: bool) {
    let order = factor.nrows();
    let count = sides.len().checked_div(order).unwrap_or(0);
    let sides = MatMut::from_column_major_slice_mut(sides, order, count);
    solve_whole(view(factor), sides, is_transposed);
}

fn solve_whole(factor: MatRef<f64>, sides: MatMut<f64>, is_transposed: bool) {
    if is_transposed {
        solve_upper_triangular_in_place(factor.transpose(), sides, Par::Seq);
    } else {
        solve_lower_triangular_in_place(factor, sides, Par::Seq);
    }
}

/// Returns (LLᵀ)⁻¹·side. Threads share the work, in pieces so short that it pays only under
/// [`parallel::with_standby`].
pub(in crate::linalg) fn solve_both_shared(factor: &Matrix, mut side: Vector) -> Vector {
    for is_transposed in [false, true] {
        let column = MatMut::from_column_major_slice_mut(side.as_mut_slice(), factor.nrows(), 1);
        solve_by_halves(view(factor), column, is_transposed);
    }
    side
}

/// Solves with the two halves of the diagonal in turn. Threads share the block between them, which
/// over all levels holds most of the factor.
fn solve_by_halves(factor: MatRef<f64>, sides: MatMut<f64>, is_transposed: bool) {
    if factor.nrows() <= LARGEST_WHOLE_ORDER {
        return solve_whole(factor, sides, is_transposed);
    }
    let half = factor.nrows() / 2;
    let (upper, _, between, lower) = factor.split_at(half, half);
    let (top, bottom) = sides.split_at_row_mut(half);
    let ((first, mut known), between, (second, mut unknown)) = match is_transposed {
        true => ((lower, bottom), between.transpose(), (upper, top)),
        false => ((upper, top), between, (lower, bottom)),
    };
    solve_by_halves(first, known.as_mut(), is_transposed);
    subtract_product(unknown.as_mut(), between, known.as_ref());
    solve_by_halves(second, unknown, is_transposed);
}

fn subtract_product(target: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    let flops = parallel::FLOPS_PER_ENTRY * (left.nrows() * left.ncols()) as f64;
    let middle = left.nrows() / 2;
    let ((top, bottom), (upper, lower)) =
        (target.split_at_row_mut(middle), left.split_at_row(middle));
    let subtract = |rows, left| matmul(rows, Accum::Add, left, right, -1.0, Par::Seq);
    parallel::join(flops, || subtract(top, upper), || subtract(bottom, lower));
}
