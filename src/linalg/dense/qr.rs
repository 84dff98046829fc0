//! The QR factorisation by Householder's reflections.

use faer::linalg::householder::{
    apply_block_householder_sequence_on_the_left_in_place_scratch as apply_scratch,
    apply_block_householder_sequence_on_the_left_in_place_with_conj as apply,
    apply_block_householder_sequence_transpose_on_the_left_in_place_with_conj as apply_transpose,
};
use faer::linalg::qr::no_pivoting::factor::{
    qr_in_place, qr_in_place_scratch, recommended_block_size,
};
use faer::{Conj, MatMut, Par};

use super::{SMALL_ORDER, view, view_mut, with_scratch};
use crate::linalg::{Matrix, Vector};

/// A = QR, where the square Q is kept as its reflections. Applying it costs as much as applying A,
/// and its last columns span the orthogonal complement of A's.
pub(crate) struct Qr {
    /// R, with the reflections' normals below it.
    packed: Matrix,
    /// The triangular factors that join the reflections in blocks.
    coefficients: Matrix,
    rank: usize,
}

impl Qr {
    pub fn new(mut matrix: Matrix) -> Self {
        let (rows, columns) = matrix.shape();
        let block = recommended_block_size::<f64>(rows, columns);
        let mut coefficients = Matrix::zeros(block, rows.min(columns));
        let need = qr_in_place_scratch::<f64>(rows, columns, block, Par::Seq, Default::default());
        let rank = with_scratch(need, |stack| {
            let (matrix, coefficients) = (view_mut(&mut matrix), view_mut(&mut coefficients));
            qr_in_place(matrix, coefficients, Par::Seq, stack, Default::default()).rank
        });
        Self { packed: matrix, coefficients, rank }
    }

    /// The first this many columns of Q span a space that holds those of A.
    pub fn spanning(&self) -> usize {
        self.coefficients.ncols()
    }

    /// Returns Q·vector.
    pub fn apply(&self, mut vector: Vector) -> Vector {
        self.reflect(vector.as_mut_slice(), false);
        vector
    }

    /// Returns Qᵀ·vector.
    pub fn apply_transpose(&self, mut vector: Vector) -> Vector {
        self.reflect(vector.as_mut_slice(), true);
        vector
    }

    /// Returns `count` columns of Q, from the column `first` on.
    pub fn columns(&self, first: usize, count: usize) -> Matrix {
        let is_unit = |row, column| f64::from(row == first + column);
        let mut columns = Matrix::from_fn(self.packed.nrows(), count, is_unit);
        self.reflect(columns.as_mut_slice(), false);
        columns
    }

    fn reflect(&self, columns: &mut [f64], is_transposed: bool) {
        if self.spanning() == 0 {
            return;
        }
        let order = self.packed.nrows();
        let count = columns.len() / order;
        let columns = MatMut::from_column_major_slice_mut(columns, order, count);
        let (normals, coefficients) =
            (view(&self.packed).subcols(0, self.spanning()), view(&self.coefficients));
        let reflect = if is_transposed { apply_transpose } else { apply };
        with_scratch(apply_scratch::<f64>(order, coefficients.nrows(), count), |stack| {
            reflect(normals, coefficients, Conj::No, columns, Par::Seq, stack)
        });
    }
}

/// Returns the orthonormal columns Q and the upper triangular R of a tall matrix QR. The diagonal
/// of R is not negative.
pub(crate) fn thin_qr(matrix: Matrix) -> (Matrix, Matrix) {
    // faer skips a column that depends on the others to about twelve digits, and the last Newton
    // systems of a problem with no interior have such columns. nalgebra is slower, but keeps them.
    let is_whole = |qr: &Qr| qr.rank == qr.spanning();
    let blocked = (matrix.ncols() > SMALL_ORDER).then(|| Qr::new(matrix.clone())).filter(is_whole);
    let Some(qr) = blocked else { return matrix.qr().unpack() };
    let mut basis = qr.columns(0, qr.spanning());
    let mut triangle = qr.packed.rows(0, qr.spanning()).upper_triangle();
    for index in 0..qr.spanning() {
        if triangle[(index, index)] < 0.0 {
            triangle.row_mut(index).neg_mut();
            basis.column_mut(index).neg_mut();
        }
    }
    (basis, triangle)
}
