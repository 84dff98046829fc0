//! The cone of positive semidefinite matrices. A block is a full matrix, and is one cell.

use std::ops::Range;

use nalgebra::DVectorView;

use super::{Block, BlockShape, CongruenceEigen, EIGENVALUE_TOLERANCE, SymmetricCone};
use crate::linalg::eigen::{
    gram_eigen, left_singular_vectors, symmetric_eigen, symmetric_eigenvalues,
};
use crate::linalg::{Entry, Matrix, Vector, svec};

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
        point.component_mul_assign(&(scales * scales.transpose() * factor));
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
        left * right
    }

    fn transpose(map: &Matrix) -> Matrix {
        map.transpose()
    }

    fn cholesky(point: &Matrix) -> Option<Matrix> {
        Some(point.clone().cholesky()?.unpack())
    }

    fn solve_transposed(factor: &Matrix, map: &Matrix) -> Option<Matrix> {
        factor.tr_solve_lower_triangular(map)
    }

    fn eigenvalues(point: &Matrix) -> Vector {
        symmetric_eigenvalues(point)
    }

    fn eigen(point: &Matrix) -> (Vector, Matrix) {
        symmetric_eigen(point)
    }

    fn congruence_eigen(map: &Matrix) -> CongruenceEigen {
        let (w, vectors) = gram_eigen(map);
        let values = svec::svec_positions(w.len()).map(|(i, j)| w[i] * w[j]);
        let values = Vector::from_iterator(svec::svec_len(w.len()), values);
        CongruenceEigen { values, vectors: Self::block(vectors), normals: [None, None] }
    }

    fn eigenbasis_rotation(map: &Matrix) -> Matrix {
        left_singular_vectors(map).transpose()
    }

    fn polar_rotation(map: &Matrix) -> Matrix {
        let left = left_singular_vectors(map);
        // With G = UΣVᵀ, factorising GᵀU = VΣ keeps V orthogonal however small Σ gets.
        let (right, triangle) = map.tr_mul(&left).qr().unpack();
        right * Matrix::from_diagonal(&triangle.diagonal().map(f64::signum)) * left.transpose()
    }

    fn coupled_part(point: &Matrix) -> Matrix {
        let is_coupled =
            |&j: &usize| point.column(j).iter().enumerate().any(|(i, &x)| i != j && x != 0.0);
        let coupled: Vec<_> = (0..point.nrows()).filter(is_coupled).collect();
        Matrix::from_fn(coupled.len(), coupled.len(), |i, j| point[(coupled[i], coupled[j])])
    }

    fn descent_direction(cost: &Matrix) -> Matrix {
        let (values, vectors) = symmetric_eigen(cost);
        let lowest = vectors.column(values.imin());
        let is_negative = values.min() < -EIGENVALUE_TOLERANCE * values.amax();
        lowest * lowest.transpose() * if is_negative { -values.min() } else { 0.0 }
    }
}
