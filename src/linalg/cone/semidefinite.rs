//! The cone of positive semidefinite matrices. A block is a full matrix, and is one cell.

use std::ops::Range;

use nalgebra::DVectorView;

use super::{
    Block, BlockShape, CongruenceEigen, EIGENVALUE_TOLERANCE, SymmetricCone, step_before_zero,
};
use crate::linalg::dense::{self, symmetric_eigen, symmetric_eigenvalues};
use crate::linalg::{Entry, Matrix, Vector, lanczos, svec};

/// Up to this order, all the eigenvalues of a step cost less than Lanczos's estimate of one.
const LARGEST_ORDER_WITHOUT_LANCZOS: usize = 24;
/// Lanczos's method is tested for its end after this many steps at a time.
const LANCZOS_STRIDE: usize = 4;

pub(in crate::linalg) struct Semidefinite;

impl SymmetricCone for Semidefinite {
    type Storage = Matrix;

    const IS_SEPARABLE: bool = false;

    fn shape(order: usize) -> BlockShape {
        BlockShape::Dense(order)
    }

    fn block(storage: Matrix) -> Block {
        Block::Dense(storage)
    }

    fn storage(block: &Block) -> Option<&Matrix> {
        if let Block::Dense(matrix) = block { Some(matrix) } else { None }
    }

    fn label(order: usize) -> String {
        order.to_string()
    }

    fn cells(order: usize) -> (usize, usize) {
        (1, order)
    }

    fn svec_len(order: usize) -> usize {
        svec::svec_len(order)
    }

    fn lower_rows(order: usize, column: usize) -> Range<usize> {
        column..order
    }

    fn sparse_svec(order: usize, entries: &[Entry]) -> Vec<(usize, f64)> {
        let coordinate = |entry: &Entry| {
            let index = svec::svec_index(order, entry.row, entry.column);
            (index, entry.multiplicity().sqrt() * entry.value)
        };
        entries.iter().map(coordinate).collect()
    }

    fn volume(order: usize) -> f64 {
        (order as f64).powi(3)
    }

    fn product_flops(order: usize) -> u128 {
        2 * (order as u128).pow(3)
    }

    fn scalar(order: usize, value: f64) -> Matrix {
        Matrix::from_diagonal_element(order, order, value)
    }

    fn from_diagonal(_order: usize, diagonal: Vector) -> Matrix {
        Matrix::from_diagonal(&diagonal)
    }

    fn smat(entries: &[f64]) -> Matrix {
        svec::smat(entries)
    }

    fn size(block: &Matrix) -> usize {
        block.nrows()
    }

    fn values(block: &Matrix) -> &[f64] {
        block.as_slice()
    }

    fn values_mut(block: &mut Matrix) -> &mut [f64] {
        block.as_mut_slice()
    }

    #[inline]
    fn get(block: &Matrix, row: usize, column: usize) -> f64 {
        block[(row, column)]
    }

    #[inline]
    fn add_symmetric(block: &mut Matrix, row: usize, column: usize, value: f64) {
        block[(row, column)] += value;
        if row != column {
            block[(column, row)] += value;
        }
    }

    fn map_entries(block: &Matrix, f: impl Fn(usize, usize, f64) -> f64) -> Matrix {
        block.map_with_location(f)
    }

    fn scale_symmetrically(point: &mut Matrix, scales: DVectorView<f64>, factor: f64) {
        let (order, scales) = (point.nrows().max(1), scales.as_slice());
        for (column, right) in point.as_mut_slice().chunks_exact_mut(order).zip(scales) {
            column.iter_mut().zip(scales).for_each(|(entry, left)| *entry *= left * right * factor);
        }
    }

    fn diagonal(block: &Matrix) -> Vector {
        block.diagonal()
    }

    fn to_dense(block: &Matrix) -> Matrix {
        block.clone()
    }

    fn svec(block: &Matrix) -> Vector {
        svec::svec(block)
    }

    fn cell_norms(block: &Matrix) -> Vec<f64> {
        vec![block.norm()]
    }

    fn product(left: &Matrix, right: &Matrix) -> Matrix {
        dense::product(left, right)
    }

    fn transpose(map: &Matrix) -> Matrix {
        dense::transpose(map)
    }

    fn symmetric_part(block: &Matrix) -> Matrix {
        dense::symmetric_part(block)
    }

    fn gram(map: &Matrix) -> Matrix {
        dense::gram(map)
    }

    fn congruence(map: &Matrix, point: &Matrix) -> Matrix {
        dense::symmetric_part(&dense::product_transposed(&dense::product(map, point), map))
    }

    fn triple_product(left: &Matrix, middle: &Matrix, right: &Matrix) -> Matrix {
        dense::symmetric_part(&dense::product(&dense::product(left, middle), right))
    }

    fn factored_triple_product(
        left: &Matrix,
        core: Option<&Matrix>,
        middle: &Matrix,
        right: &Matrix,
    ) -> Matrix {
        let scaled = dense::product(&dense::transposed_product(left, middle), right);
        let scaled = core.map(|core| dense::product(core, &scaled)).unwrap_or(scaled);
        dense::symmetric_part(&dense::product_transposed(&dense::product(left, &scaled), right))
    }

    fn cholesky(point: &Matrix) -> Option<Matrix> {
        dense::cholesky(point.clone())
    }

    fn solve_transposed(factor: &Matrix, map: &Matrix) -> Option<Matrix> {
        let is_regular = (0..factor.nrows()).all(|index| factor[(index, index)] != 0.0);
        is_regular.then(|| dense::solve_lower_transposed(factor, map.clone()))
    }

    fn inverse_transpose(factor: &Matrix) -> Matrix {
        dense::inverse_transpose(factor)
    }

    fn step_to_boundary(point: &Matrix, inverse: &Matrix, direction: &Matrix, limit: f64) -> f64 {
        let fastest_fall = if point.nrows() > LARGEST_ORDER_WITHOUT_LANCZOS {
            let (order, unit) = (point.nrows(), limit.recip());
            let fall = |v: &Vector| {
                let moved = dense::apply_transposed(direction, &dense::apply(inverse, v));
                -dense::apply_transposed(inverse, &moved)
            };
            let (estimate, doubt) = lanczos::largest_eigenvalue(order, unit, LANCZOS_STRIDE, &fall);
            estimate + doubt
        } else if dense::cholesky(direction * limit + point).is_some() {
            // Among many blocks, few shorten the step that the earlier ones allow.
            return limit;
        } else {
            let scaled = dense::transposed_product(inverse, &dense::product(direction, inverse));
            -symmetric_eigenvalues(&scaled).min()
        };
        step_before_zero(fastest_fall, limit)
    }

    fn eigenvalues(point: &Matrix) -> Vector {
        symmetric_eigenvalues(point)
    }

    fn eigen(point: &Matrix) -> (Vector, Matrix) {
        symmetric_eigen(point)
    }

    fn congruence_eigen(map: &Matrix) -> CongruenceEigen {
        let (singular, vectors) = dense::left_singular(map);
        let w = singular.map(|value| value * value);
        let values = svec::svec_positions(w.len()).map(|(i, j)| w[i] * w[j]);
        let values = Vector::from_iterator(svec::svec_len(w.len()), values);
        CongruenceEigen { values, vectors: Self::block(vectors), normals: [None, None] }
    }

    fn eigenbasis_rotation(map: &Matrix) -> Matrix {
        dense::left_singular(map).1.transpose()
    }

    fn polar_rotation(map: &Matrix) -> Matrix {
        let (_, left) = dense::left_singular(map);
        // With G = UΣVᵀ, factorising GᵀU = VΣ keeps V orthogonal however small Σ gets.
        let (right, _) = dense::thin_qr(dense::transposed_product(map, &left));
        dense::product_transposed(&right, &left)
    }

    fn coupled_part(point: &Matrix) -> Matrix {
        let is_coupled =
            |&j: &usize| point.column(j).iter().enumerate().any(|(i, &x)| i != j && x != 0.0);
        let coupled: Vec<_> = (0..point.nrows()).filter(is_coupled).collect();
        if coupled.len() == point.nrows() {
            return point.clone();
        }
        Matrix::from_fn(coupled.len(), coupled.len(), |i, j| point[(coupled[i], coupled[j])])
    }

    fn descent_direction(cost: &Matrix) -> Matrix {
        let (values, vectors) = symmetric_eigen(cost);
        let lowest = vectors.column(values.imin());
        let is_negative = values.min() < -EIGENVALUE_TOLERANCE * values.amax();
        lowest * lowest.transpose() * if is_negative { -values.min() } else { 0.0 }
    }
}
