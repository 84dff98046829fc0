//! The singular value decomposition, by Jacobi's rotations of columns.
//!
//! Its factors become circuits, so they must be unitary to rounding however degenerate the matrix
//! is.

use nalgebra::DMatrix;

use super::{ComplexMatrix, Number, Vector, as_real, complex_product, hermitian_eigen, to_complex};

/// Jacobi's method converges quadratically. LAPACK's `dgesvj` gives up after as many sweeps.
const MOST_SWEEPS: usize = 30;

/// A = U·diag(σ)·V†, where U and V have as many orthonormal columns as A's shorter side.
#[derive(Debug)]
pub(crate) struct Svd {
    pub left: ComplexMatrix,
    /// The singular values, from the largest down.
    pub values: Vector,
    pub right: ComplexMatrix,
}

impl Svd {
    /// Decomposes a matrix of finite entries. The factors of a real matrix are real.
    pub fn of(matrix: &ComplexMatrix) -> Self {
        if matrix.nrows() < matrix.ncols() {
            let Self { left, values, right } = Self::of(&matrix.adjoint());
            return Self { left: right, values, right: left };
        }
        as_real(matrix).map_or_else(|| Self::of_tall(matrix), |real| Self::of_tall(&real))
    }

    fn of_tall<T: Number>(matrix: &DMatrix<T>) -> Self {
        let largest = matrix.camax().max(f64::MIN_POSITIVE);
        let mut unit = matrix.unscale(largest);
        let norm = unit.norm().max(1.0);
        unit.unscale_mut(norm);
        let right = hermitian_eigen(&(unit.adjoint() * &unit)).1;
        let mut columns = [unit * &right, right];
        orthogonalise(&mut columns);
        let order = longest_first(&columns[0]);
        let [images, right] = columns.map(|matrix| matrix.select_columns(&order));
        let values = images.column_iter().map(|column| column.norm() * norm * largest);
        Self {
            left: to_complex(&directions(&images)),
            values: Vector::from_iterator(order.len(), values),
            right: to_complex(&right),
        }
    }

    /// Returns U·diag(f(σ))·V†.
    pub fn mapped(&self, function: impl Fn(f64) -> f64) -> ComplexMatrix {
        let mut left = self.left.clone();
        for (mut column, &value) in left.column_iter_mut().zip(&self.values) {
            column.scale_mut(function(value));
        }
        complex_product(&left, &self.right.adjoint())
    }
}

/// Turns pairs of columns of all the `matrices` alike, until those of the first are orthogonal
/// relative to their lengths. Eigenvectors leave short columns orthogonal only relative to 1.
///
/// No column may be longer than 1. The second matrix must be unitary, or complete the first to
/// orthonormal columns, in which case its own columns end orthogonal too.
pub(crate) fn orthogonalise<T: Number>(matrices: &mut [DMatrix<T>]) {
    let order = matrices[0].ncols();
    let tolerance = f64::EPSILON * order as f64;
    // The method converges quadratically. It reaches the limit only if it chases the input's own
    // rounding, which does no harm.
    for _ in 0..MOST_SWEEPS {
        let lengths =
            |matrices: &[DMatrix<T>], i| [0, 1].map(|side| matrices[side].column(i).norm_squared());
        let mut known: Vec<_> = (0..order).map(|i| lengths(matrices, i)).collect();
        let mut is_done = true;
        for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
            // The two products are opposite, and that of the shorter columns is the more accurate.
            let side = usize::from(known[i][1] + known[j][1] < 0.5);
            let (first, second) = (known[i][side], known[j][side]);
            let product = matrices[side].column(i).dotc(&matrices[side].column(j));
            if product.modulus() <= tolerance * first.max(second).sqrt().max(tolerance) {
                continue;
            }
            let (sin, cos) = ((2.0 * product.modulus() / (first - second)).atan() / 2.0).sin_cos();
            let sin = product.signum().scale(sin);
            for matrix in matrices.iter_mut() {
                let (mut left, mut right) = matrix.columns_range_pair_mut(i, j);
                for (a, b) in left.iter_mut().zip(right.iter_mut()) {
                    (*a, *b) = (a.scale(cos) + sin.conjugate() * *b, b.scale(cos) - sin * *a);
                }
            }
            (known[i], known[j], is_done) = (lengths(matrices, i), lengths(matrices, j), false);
        }
        if is_done {
            return;
        }
    }
}

/// Returns orthonormal columns that lie along the orthogonal `columns`, some of which may vanish.
pub(crate) fn directions<T: Number>(columns: &DMatrix<T>) -> DMatrix<T> {
    let order = longest_first(columns);
    let sorted = columns.select_columns(&order).qr().q();
    let mut directions = sorted.clone();
    for (column, &place) in sorted.column_iter().zip(&order) {
        directions.set_column(place, &column);
    }
    directions
}

fn longest_first<T: Number>(columns: &DMatrix<T>) -> Vec<usize> {
    let lengths: Vec<_> = columns.column_iter().map(|column| column.norm()).collect();
    let mut order: Vec<_> = (0..lengths.len()).collect();
    order.sort_by(|&i, &j| lengths[j].total_cmp(&lengths[i]));
    order
}

#[cfg(test)]
mod tests {
    use num_complex::c64;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_factors_are_isometries_and_multiply_to_the_matrix_at_any_rank_and_scale() {
        let rng = &mut ChaCha8Rng::seed_from_u64(0);
        for _ in 0..300 {
            let [rows, columns, rank] = [(); 3].map(|()| rng.random_range(1..9));
            let imaginary = f64::from(rng.random_bool(0.5));
            let [scale, decay] = [[1.0, 1e-100, 1e100], [1.0, 1e-3, 1e-40f64]]
                .map(|choices| choices[rng.random_range(0..3)]);
            let mut whole = || f64::from(rng.random_range(-1..2));
            let mut random = |rows, columns| {
                let entry = |i, _| c64(whole(), imaginary * whole()) * decay.powi(i as i32);
                ComplexMatrix::from_fn(rows, columns, entry)
            };
            let matrix = (random(rows, rank) * random(rank, columns)).scale(scale);

            let svd = Svd::of(&matrix);
            let error = (svd.mapped(|value| value) - &matrix).camax();
            assert!(error <= 1e-13 * matrix.camax() + 1e-300, "{matrix}");
            for factor in [&svd.left, &svd.right] {
                let identity = ComplexMatrix::identity(factor.ncols(), factor.ncols());
                assert!((factor.adjoint() * factor - identity).norm() < 1e-13, "{matrix}");
            }
            assert!(svd.values.as_slice().is_sorted_by(|a, b| a >= b));
        }
    }
}
