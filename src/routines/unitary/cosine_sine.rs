//! A rotation of order N = 2ᵇ as N − 1 multiplexed rotations, by the recursive cosine–sine
//! decomposition (Möttönen et al., arXiv:quant-ph/0404089).
//!
//! Q = (U₁ ⊕ U₂)·[C −S; S C]·(V₁ ⊕ V₂)ᵀ, and the middle factor turns the highest qubit. All four
//! blocks are given the determinant 1, so the recursion ends in rotations with no sign left over.

use nalgebra::DMatrix;

use crate::linalg::{Matrix, Number, directions, hermitian_eigen, orthogonalise};

/// Returns the qubit that rotation `step` turns. The other qubits, in their order, address it.
pub(super) fn target(step: usize) -> u128 {
    step.trailing_ones().into()
}

/// Returns the N/2 angles of each rotation, in the order in which they are applied. The matrix
/// must be orthogonal, with the determinant 1.
pub(super) fn angles(rotation: &Matrix) -> Vec<Vec<f64>> {
    if rotation.nrows() == 2 {
        return vec![vec![2.0 * rotation[(1, 0)].atan2(rotation[(0, 0)])]];
    }
    let Split { before, middle, after } = Split::of(rotation, proper);
    let [before, after] = [before, after].map(|blocks| side_by_side(blocks.each_ref().map(angles)));
    [before, vec![middle], after].concat()
}

/// Joins the tables of two diagonal blocks, step by step.
pub(super) fn side_by_side([first, second]: [Vec<Vec<f64>>; 2]) -> Vec<Vec<f64>> {
    first.into_iter().zip(second).map(|(low, high)| [low, high].concat()).collect()
}

/// One level of the decomposition, in the order in which its factors are applied.
pub(super) struct Split<T> {
    /// The blocks V₁† and V₂†.
    pub before: [DMatrix<T>; 2],
    /// The angles by which the highest qubit is turned.
    pub middle: Vec<f64>,
    /// The blocks U₁ and U₂.
    pub after: [DMatrix<T>; 2],
}

impl<T: Number> Split<T> {
    /// Splits a unitary of even order. `orient` may negate a column of U₁, U₂ or V₁.
    pub fn of(unitary: &DMatrix<T>, orient: fn(DMatrix<T>) -> DMatrix<T>) -> Self {
        let half = unitary.nrows() / 2;
        let block = |row, column| unitary.view((row * half, column * half), (half, half));
        let v1 = orient(hermitian_eigen(&(block(0, 0).adjoint() * block(0, 0))).1);
        let mut columns = [block(0, 0) * &v1, block(1, 0) * &v1, v1];
        orthogonalise(&mut columns);
        let [top, bottom, v1] = columns;
        let (u1, u2) = (orient(directions(&top)), orient(directions(&bottom)));

        let (upper, lower) = (u1.adjoint() * block(0, 1), u2.adjoint() * block(1, 1));
        let along =
            |u: &DMatrix<T>, columns: &DMatrix<T>, i| u.column(i).dotc(&columns.column(i)).real();
        let turns = (0..half).map(|i| along(&u2, &bottom, i).atan2(along(&u1, &top, i)));
        let turns: Vec<_> = turns.collect();
        let sin_cos: Vec<_> = turns.iter().map(|turn| turn.sin_cos()).collect();
        let v2_adjoint = DMatrix::from_fn(half, half, |i, j| {
            lower[(i, j)].scale(sin_cos[i].1) - upper[(i, j)].scale(sin_cos[i].0)
        });
        let middle = turns.iter().map(|turn| 2.0 * turn).collect();
        Self { before: [v1.adjoint(), v2_adjoint], middle, after: [u1, u2] }
    }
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
