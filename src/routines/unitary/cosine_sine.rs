//! A rotation of order N = 2ᵇ as N − 1 multiplexed rotations, by the recursive cosine–sine
//! decomposition (Möttönen et al., arXiv:quant-ph/0404089).
//!
//! Q = (U₁ ⊕ U₂)·[C −S; S C]·(V₁ ⊕ V₂)ᵀ, and the middle factor turns the highest qubit. All four
//! blocks are given the determinant 1, so the recursion ends in rotations with no sign left over.

use crate::linalg::{Matrix, symmetric_eigen};

/// Jacobi's method converges quadratically, and starts here from eigenvectors. It reaches this
/// limit only if it chases the input's own rounding, which does no harm.
const MOST_SWEEPS: usize = 30;

/// Returns the qubit that rotation `step` turns. The other qubits, in their order, address it.
pub(super) fn target(step: usize) -> u128 {
    step.trailing_ones().into()
}

/// Returns the N/2 angles of each rotation, in the order in which they are applied. The matrix
/// must be orthogonal, with the determinant 1.
pub(super) fn angles(rotation: &Matrix) -> Vec<Vec<f64>> {
    let half = rotation.nrows() / 2;
    if half == 1 {
        return vec![vec![2.0 * rotation[(1, 0)].atan2(rotation[(0, 0)])]];
    }
    let block = |row, column| rotation.view((row * half, column * half), (half, half));
    let v1 = proper(symmetric_eigen(&(block(0, 0).transpose() * block(0, 0))).1);
    let mut columns = [block(0, 0) * &v1, block(1, 0) * &v1, v1];
    orthogonalise(&mut columns);
    let [top, bottom, v1] = columns;
    let (u1, u2) = (directions(&top), directions(&bottom));

    let (upper, lower) = (u1.transpose() * block(0, 1), u2.transpose() * block(1, 1));
    let along = |u: &Matrix, columns: &Matrix, i| u.column(i).dot(&columns.column(i));
    let turns = (0..half).map(|i| along(&u2, &bottom, i).atan2(along(&u1, &top, i)));
    let turns: Vec<_> = turns.collect();
    let sin_cos: Vec<_> = turns.iter().map(|turn| turn.sin_cos()).collect();
    let v2_transposed = Matrix::from_fn(half, half, |i, j| {
        sin_cos[i].1 * lower[(i, j)] - sin_cos[i].0 * upper[(i, j)]
    });

    let side_by_side = |first: &Matrix, second: &Matrix| {
        angles(first).into_iter().zip(angles(second)).map(|(low, high)| [low, high].concat())
    };
    let middle = turns.iter().map(|turn| 2.0 * turn).collect();
    let right = side_by_side(&v1.transpose(), &v2_transposed);
    right.chain([middle]).chain(side_by_side(&u1, &u2)).collect()
}

/// Returns the operations of [`angles`].
///
/// One split into blocks of order h takes 26h³: 10 for a Gram matrix and its eigenvectors, 8 for
/// four products, 5 for two QR factorisations, 2 for three determinants and 1 for a sweep (Golub
/// and Van Loan's counts). Each level of the recursion takes half as much as the one above.
pub(super) fn flops(order: u128) -> u128 {
    let levels = (1..order.ilog2()).map(|level| 4u128.pow(level - 1) * (order >> level).pow(3));
    26 * levels.sum::<u128>()
}

/// Turns pairs of columns of all three matrices alike, until those of the first two are orthogonal
/// relative to their lengths. Eigenvectors leave short columns orthogonal only relative to 1.
fn orthogonalise(matrices: &mut [Matrix; 3]) {
    let order = matrices[0].ncols();
    let tolerance = f64::EPSILON * order as f64;
    for _ in 0..MOST_SWEEPS {
        let squares = |matrix: &Matrix, i| matrix.column(i).norm_squared();
        let lengths = |matrices: &[Matrix; 3], i| [0, 1].map(|side| squares(&matrices[side], i));
        let mut known: Vec<_> = (0..order).map(|i| lengths(matrices, i)).collect();
        let mut is_done = true;
        for (i, j) in (0..order).flat_map(|j| (0..j).map(move |i| (i, j))) {
            // The two products are opposite, and that of the shorter columns is the more accurate.
            let side = usize::from(known[i][1] + known[j][1] < 0.5);
            let (first, second) = (known[i][side], known[j][side]);
            let product = matrices[side].column(i).dot(&matrices[side].column(j));
            if product.abs() <= tolerance * first.max(second).sqrt() {
                continue;
            }
            let (sin, cos) = ((2.0 * product / (first - second)).atan() / 2.0).sin_cos();
            for matrix in matrices.iter_mut() {
                for row in 0..order {
                    let (a, b) = (matrix[(row, i)], matrix[(row, j)]);
                    (matrix[(row, i)], matrix[(row, j)]) = (cos * a + sin * b, cos * b - sin * a);
                }
            }
            (known[i], known[j], is_done) = (lengths(matrices, i), lengths(matrices, j), false);
        }
        if is_done {
            return;
        }
    }
}

/// Returns a rotation whose columns lie along the orthogonal `columns`, some of which may vanish.
fn directions(columns: &Matrix) -> Matrix {
    let lengths: Vec<_> = columns.column_iter().map(|column| column.norm()).collect();
    let mut longest_first: Vec<_> = (0..lengths.len()).collect();
    longest_first.sort_by(|&i, &j| lengths[j].total_cmp(&lengths[i]));
    let sorted = columns.select_columns(&longest_first).qr().q();
    let mut directions = sorted.clone();
    for (column, &place) in sorted.column_iter().zip(&longest_first) {
        directions.set_column(place, &column);
    }
    proper(directions)
}

/// Returns whether an orthogonal matrix has the determinant −1.
pub(super) fn is_improper(orthogonal: Matrix) -> bool {
    orthogonal.lu().determinant() < 0.0
}

/// Negates the first column of an orthogonal matrix if that makes it a rotation.
fn proper(mut orthogonal: Matrix) -> Matrix {
    if is_improper(orthogonal.clone()) {
        orthogonal.column_mut(0).neg_mut();
    }
    orthogonal
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::routines::encoding::check::{generator, random_matrix};

    fn product(rotations: &[Vec<f64>]) -> Matrix {
        let mut matrix = Matrix::identity(rotations.len() + 1, rotations.len() + 1);
        for (step, angles) in rotations.iter().enumerate() {
            let bit = 1 << target(step);
            for (low, angle) in (0..=rotations.len()).filter(|row| row & bit == 0).zip(angles) {
                let (sin, cos) = (angle / 2.0).sin_cos();
                let (a, b) = (matrix.row(low).into_owned(), matrix.row(low | bit).into_owned());
                matrix.set_row(low, &(&a * cos - &b * sin));
                matrix.set_row(low | bit, &(a * sin + b * cos));
            }
        }
        matrix
    }

    #[test]
    fn the_rotations_multiply_to_the_matrix_however_degenerate_it_is() {
        let rng = &mut generator(1);
        for order in [2, 4, 8, 16, 32] {
            let mut cases = vec![Matrix::identity(order, order)];
            let sign = |i: usize, j: usize| 1.0 - 2.0 * f64::from((i & j).count_ones() % 2);
            cases.push(Matrix::from_fn(order, order, sign) / (order as f64).sqrt());
            for size in [0.0, 1e-160, 1e-15, 1e-12, 1e-8, 1e-4, 1.0] {
                let near = cases[0].clone() + random_matrix(order, order, rng) * size;
                let mut places: Vec<_> = (0..order).collect();
                places.shuffle(rng);
                cases.extend([near.select_rows(&places).qr().q(), near.qr().q()]);
                let mut angle = |_| [0.0, size, 1.0, std::f64::consts::PI][rng.random_range(0..4)];
                let rotations = (1..order).map(|_| (0..order / 2).map(&mut angle).collect());
                cases.push(product(&rotations.collect::<Vec<_>>()));
            }
            for (case, matrix) in cases.into_iter().map(proper).enumerate() {
                let error = (product(&angles(&matrix)) - matrix).norm();
                assert!(error < 1e-12, "order {order}, case {case}: {error:e}");
            }
        }
    }
}
