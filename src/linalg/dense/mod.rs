//! Products and factorisations of dense real matrices.
//!
//! Matrices are stored as nalgebra's, and faer works on views of them. Nothing outside `linalg`
//! names faer.

mod cholesky;
mod eigen;
mod product;
mod qr;
#[cfg(test)]
mod tests;
mod triangular;

use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::{MatMut, MatRef};

pub(crate) use self::cholesky::cholesky;
pub(super) use self::cholesky::cholesky_of_lower;
pub(super) use self::eigen::left_singular;
pub(crate) use self::eigen::{hermitian_eigen, symmetric_eigen, symmetric_eigenvalues};
pub(crate) use self::product::{
    apply, apply_transposed, gram, product, product_flops, transposed_product,
};
pub(super) use self::product::{product_transposed, symmetric_part, transpose};
pub(crate) use self::qr::{Qr, thin_qr};
pub(super) use self::triangular::{inverse_transpose, solve_both_shared};
pub(crate) use self::triangular::{solve_lower, solve_lower_transposed};
use super::Matrix;

/// Up to this order nalgebra's unblocked loops take less time than faer needs to set out.
const SMALL_ORDER: usize = 16;
/// Past this order, a factorisation or a solve is cut into parts that threads can share.
const LARGEST_WHOLE_ORDER: usize = 300;

fn view(matrix: &Matrix) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

fn view_mut(matrix: &mut Matrix) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

/// Runs `work` with the scratch memory that faer asks for.
pub(super) fn with_scratch<T>(need: StackReq, work: impl FnOnce(&mut MemStack) -> T) -> T {
    work(MemStack::new(&mut MemBuffer::new(need)))
}
