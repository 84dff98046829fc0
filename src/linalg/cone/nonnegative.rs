//! The non-negative orthant. A block is a diagonal matrix, and each of its entries is a cell, so
//! every operation takes O(n) time.

use std::ops::Range;

use nalgebra::DVectorView;

use super::{Block, BlockShape, CongruenceEigen, SymmetricCone};
use crate::linalg::{Entry, Matrix, Vector};

pub(in crate::linalg) struct Nonnegative;

impl SymmetricCone for Nonnegative {
    type Storage = Vector;

    const IS_SEPARABLE: bool = true;

    fn shape(order: usize) -> BlockShape {
        BlockShape::Diagonal(order)
    }

    fn block(storage: Vector) -> Block {
        Block::Diagonal(storage)
    }

    fn storage(block: &Block) -> Option<&Vector> {
        if let Block::Diagonal(diagonal) = block { Some(diagonal) } else { None }
    }

    /// The order is negated, as in an SDPA file.
    fn label(order: usize) -> String {
        format!("-{order}")
    }

    fn cells(order: usize) -> (usize, usize) {
        (order, 1)
    }

    fn svec_len(order: usize) -> usize {
        order
    }

    fn lower_rows(_order: usize, column: usize) -> Range<usize> {
        column..column + 1
    }

    fn sparse_svec(_order: usize, entries: &[Entry]) -> Vec<(usize, f64)> {
        entries.iter().map(|entry| (entry.row, entry.value)).collect()
    }

    fn volume(order: usize) -> f64 {
        order as f64
    }

    fn product_flops(order: usize) -> u128 {
        order as u128
    }

    fn scalar(order: usize, value: f64) -> Vector {
        Vector::from_element(order, value)
    }

    fn from_diagonal(_order: usize, diagonal: Vector) -> Vector {
        diagonal
    }

    fn smat(entries: &[f64]) -> Vector {
        Vector::from_row_slice(entries)
    }

    fn size(block: &Vector) -> usize {
        block.len()
    }

    fn values(block: &Vector) -> &[f64] {
        block.as_slice()
    }

    fn values_mut(block: &mut Vector) -> &mut [f64] {
        block.as_mut_slice()
    }

    #[inline]
    fn get(block: &Vector, row: usize, column: usize) -> f64 {
        if row == column { block[row] } else { 0.0 }
    }

    #[inline]
    fn add_symmetric(block: &mut Vector, row: usize, column: usize, value: f64) {
        assert_eq!(row, column, "a diagonal block has no such entry");
        block[row] += value;
    }

    fn map_entries(block: &Vector, f: impl Fn(usize, usize, f64) -> f64) -> Vector {
        block.map_with_location(|index, _, entry| f(index, index, entry))
    }

    fn scale_symmetrically(point: &mut Vector, scales: DVectorView<f64>, factor: f64) {
        point.zip_apply(&scales, |entry, scale| *entry *= scale * scale * factor);
    }

    fn diagonal(block: &Vector) -> Vector {
        block.clone()
    }

    fn to_dense(block: &Vector) -> Matrix {
        Matrix::from_diagonal(block)
    }

    fn svec(block: &Vector) -> Vector {
        block.clone()
    }

    fn cell_norms(block: &Vector) -> Vec<f64> {
        block.iter().map(|entry| entry.abs()).collect()
    }

    fn product(left: &Vector, right: &Vector) -> Vector {
        left.component_mul(right)
    }

    fn transpose(map: &Vector) -> Vector {
        map.clone()
    }

    fn triple_product(left: &Vector, middle: &Vector, right: &Vector) -> Vector {
        left.component_mul(middle).component_mul(right)
    }

    fn inverse_transpose(factor: &Vector) -> Vector {
        factor.map(f64::recip)
    }

    fn cholesky(point: &Vector) -> Option<Vector> {
        point.iter().all(|&entry| entry > 0.0).then(|| point.map(f64::sqrt))
    }

    fn solve_transposed(factor: &Vector, map: &Vector) -> Option<Vector> {
        factor.iter().all(|&entry| entry != 0.0).then(|| map.component_div(factor))
    }

    fn eigenvalues(point: &Vector) -> Vector {
        point.clone()
    }

    fn eigen(point: &Vector) -> (Vector, Vector) {
        (point.clone(), Self::scalar(point.len(), 1.0))
    }

    fn congruence_eigen(map: &Vector) -> CongruenceEigen {
        let vectors = Self::block(Self::scalar(map.len(), 1.0));
        CongruenceEigen { values: map.map(|entry| entry.powi(4)), vectors, normals: [None, None] }
    }

    fn eigenbasis_rotation(map: &Vector) -> Vector {
        Self::scalar(map.len(), 1.0)
    }

    fn polar_rotation(map: &Vector) -> Vector {
        Self::scalar(map.len(), 1.0)
    }

    fn coupled_part(_point: &Vector) -> Vector {
        Vector::zeros(0)
    }

    fn descent_direction(cost: &Vector) -> Vector {
        cost.map(|entry| (-entry).max(0.0))
    }
}
