//! Block-diagonal matrices, with the algebra that an interior-point method needs.

use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

use super::{Block, BlockShape, BlockStructure, Matrix, Vector, parallel};

/// A block-diagonal matrix, not necessarily symmetric. Operands must have the same structure.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct BlockMatrix {
    pub blocks: Vec<Block>,
}

impl BlockMatrix {
    pub fn zeros(structure: &BlockStructure) -> Self {
        structure.shapes().iter().map(|&shape| Block::scalar(shape, 0.0)).collect()
    }

    pub fn identity(structure: &BlockStructure) -> Self {
        structure.shapes().iter().map(|&shape| Block::scalar(shape, 1.0)).collect()
    }

    /// The symmetric matrix whose svec is `entries`.
    pub fn smat(structure: &BlockStructure, entries: &[f64]) -> Self {
        assert_eq!(entries.len(), structure.svec_len());
        let block = |(index, &shape): (usize, &BlockShape)| {
            Block::smat(shape, &entries[structure.svec_range(index)])
        };
        structure.shapes().iter().enumerate().map(block).collect()
    }

    /// Returns svec of a symmetric matrix, block after block.
    pub fn svec(&self) -> Vector {
        concatenate(self.blocks.iter().map(Block::svec))
    }

    pub fn structure(&self) -> BlockStructure {
        BlockStructure::new(self.blocks.iter().map(Block::shape))
    }

    pub fn to_dense(&self) -> Matrix {
        block_diagonal(self.blocks.iter().map(Block::to_dense).collect())
    }

    /// The trace inner product, tr(selfᵀ·other).
    pub fn dot(&self, other: &Self) -> f64 {
        let pairs = self.blocks.iter().zip(&other.blocks);
        pairs.map(|(left, right)| left.as_vector().dot(&right.as_vector())).sum()
    }

    /// The Frobenius norm.
    pub fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn trace(&self) -> f64 {
        let trace = |block: &Block| (0..block.shape().order()).map(|i| block.get(i, i)).sum();
        self.blocks.iter().map::<f64, _>(trace).sum()
    }

    /// The diagonal of the whole matrix.
    pub fn diagonal(&self) -> Vector {
        concatenate(self.blocks.iter().map(Block::diagonal))
    }

    /// Replaces self by factor·D·self·D, where D is the diagonal matrix of `scales`.
    pub fn scale_symmetrically(&mut self, scales: &Vector, factor: f64) {
        let mut first = 0;
        for block in &mut self.blocks {
            let d = scales.rows(first, block.shape().order());
            first += d.len();
            block.scale_symmetrically(d, factor);
        }
    }

    pub fn is_finite(&self) -> bool {
        // With no early exit, the loop runs on whole registers.
        self.values().fold(true, |all, entry| all & entry.is_finite())
    }

    /// Adds factor·other to self.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        for (block, other) in self.blocks.iter_mut().zip(&other.blocks) {
            assert_eq!(block.shape(), other.shape());
            parallel::for_each_part(block.values_mut(), &|first, part| {
                let terms = &other.values()[first..];
                part.iter_mut().zip(terms).for_each(|(entry, term)| *entry += factor * term);
            });
        }
    }

    pub fn transpose(&self) -> Self {
        self.blocks.iter().map(Block::transpose).collect()
    }

    /// Returns (self + selfᵀ) / 2, for a point up to rounding or for a product of two points.
    pub fn symmetric_part(&self) -> Self {
        self.blocks.iter().map(Block::symmetric_part).collect()
    }

    /// Returns the eigenvalues of a symmetric matrix, in no particular order.
    pub fn eigenvalues(&self) -> Vector {
        concatenate(self.blocks.iter().map(Block::eigenvalues))
    }

    /// Returns the least eigenvalue of a symmetric matrix. It is NaN if an entry is not finite.
    pub fn min_eigenvalue(&self) -> f64 {
        if !self.is_finite() {
            return f64::NAN;
        }
        self.eigenvalues().iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// Returns f(self) for a symmetric matrix, so `map_eigenvalues(f64::sqrt)` is its square root.
    #[cfg(test)]
    pub fn map_eigenvalues(&self, f: impl Fn(f64) -> f64) -> Self {
        let of_block = |block: &Block| {
            let (values, vectors) = block.eigen();
            vectors.congruence(&Block::from_diagonal(block.shape(), values.map(&f)))
        };
        self.blocks.iter().map(of_block).collect::<Self>().symmetric_part()
    }

    /// An L with LLᵀ = self, if self is positive definite.
    pub fn cholesky(&self) -> Option<Self> {
        self.blocks.iter().map(Block::cholesky).collect()
    }

    /// Returns the inverse, unless the matrix is singular.
    #[cfg(test)]
    pub fn inverse(&self) -> Option<Self> {
        let of_block = |block: &Block| {
            // LU serves at every order, since nalgebra's formulas for orders up to 4 lose accuracy.
            let inverse = block.to_dense().lu().try_inverse()?;
            Some(block.map_entries(|row, column, _| inverse[(row, column)]))
        };
        self.blocks.iter().map(of_block).collect()
    }

    /// Returns self ⊗ₛ other as a dense D × D matrix.
    #[cfg(test)]
    pub fn sym_kron(&self, other: &Self) -> Matrix {
        let [left, right] = [self, other].map(|matrix| matrix.blocks.iter().flat_map(Block::cells));
        let cells = left.zip(right).map(|(g, k)| super::sym_kron(&g.into_owned(), &k.into_owned()));
        block_diagonal(cells.collect())
    }

    /// Returns self·u·selfᵀ for a symmetric u. The result is exactly symmetric.
    pub fn congruence(&self, u: &Self) -> Self {
        debug_assert_eq!(self.blocks.len(), u.blocks.len());
        self.blockwise(|index, map| map.congruence(&u.blocks[index]))
    }

    /// The matrix of `make(index, block)` for each block, where that takes a few products. Threads
    /// share the blocks.
    pub fn blockwise(&self, make: impl Fn(usize, &Block) -> Block + Sync) -> Self {
        let make = |index| make(index, &self.blocks[index]);
        Self { blocks: parallel::map(self.blocks.len(), self.congruence_flops(), &make) }
    }

    /// The operations of two products with this matrix.
    pub fn congruence_flops(&self) -> f64 {
        self.blocks.iter().map(|block| 2.0 * block.shape().product_flops() as f64).sum()
    }

    /// The stored entries, block after block.
    pub fn values(&self) -> impl Iterator<Item = &f64> {
        self.blocks.iter().flat_map(Block::values)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.blocks.iter_mut().flat_map(Block::values_mut)
    }
}

fn concatenate(parts: impl Iterator<Item = Vector>) -> Vector {
    Vector::from_vec(parts.flat_map(|part| Vec::from(part.data)).collect())
}

fn block_diagonal(blocks: Vec<Matrix>) -> Matrix {
    let order = blocks.iter().map(Matrix::nrows).sum();
    let (mut whole, mut start) = (Matrix::zeros(order, order), 0);
    for block in blocks {
        whole.view_mut((start, start), block.shape()).copy_from(&block);
        start += block.nrows();
    }
    whole
}

impl FromIterator<Block> for BlockMatrix {
    fn from_iter<I: IntoIterator<Item = Block>>(blocks: I) -> Self {
        Self { blocks: blocks.into_iter().collect() }
    }
}

impl Add for &BlockMatrix {
    type Output = BlockMatrix;

    fn add(self, other: Self) -> BlockMatrix {
        let mut sum = self.clone();
        sum.add_scaled(1.0, other);
        sum
    }
}

impl Sub for &BlockMatrix {
    type Output = BlockMatrix;

    fn sub(self, other: Self) -> BlockMatrix {
        let mut difference = self.clone();
        difference.add_scaled(-1.0, other);
        difference
    }
}

impl Mul for &BlockMatrix {
    type Output = BlockMatrix;

    fn mul(self, other: Self) -> BlockMatrix {
        self.blocks.iter().zip(&other.blocks).map(|(left, right)| left.product(right)).collect()
    }
}

impl Mul<f64> for &BlockMatrix {
    type Output = BlockMatrix;

    fn mul(self, factor: f64) -> BlockMatrix {
        let mut scaled = self.clone();
        scaled.values_mut().for_each(|entry| *entry *= factor);
        scaled
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(seed: f64) -> BlockMatrix {
        let shapes = [BlockShape::Dense(2), BlockShape::Dense(3), BlockShape::Diagonal(2)];
        let entries: Vec<_> = (1..=11).map(|k| (seed * f64::from(k * k)).sin()).collect();
        BlockMatrix::smat(&BlockStructure::new(shapes), &entries)
    }

    #[test]
    fn block_algebra_agrees_with_dense_algebra() {
        let (a, b) = (sample(1.0), sample(2.0));
        let (dense_a, dense_b) = (a.to_dense(), b.to_dense());
        let close = |ours: BlockMatrix, dense: Matrix| (ours.to_dense() - dense).norm() < 1e-10;
        assert!(close(&a * &b, &dense_a * &dense_b));
        assert!(close(a.inverse().unwrap(), dense_a.clone().try_inverse().unwrap()));
        assert!(close(a.map_eigenvalues(|value| value * value), &dense_a * &dense_a));
        assert!((a.dot(&b) - a.svec().dot(&b.svec())).abs() < 1e-13);
        assert!((a.min_eigenvalue() - dense_a.symmetric_eigenvalues().min()).abs() < 1e-13);
    }

    #[test]
    fn a_congruence_is_the_symmetric_kronecker_square() {
        let (g, u) = (&sample(1.0) * &sample(2.0), sample(5.0));
        assert!((g.congruence(&u).svec() - g.sym_kron(&g) * u.svec()).norm() < 1e-13);
    }
}
