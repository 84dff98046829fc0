//! The matrices X and S of a solution.

use nalgebra::{DMatrix, DVector};

use super::Cone;
use crate::error::Error;
use crate::linalg::{BlockShape, BlockStructure, Entry, SparseMatrix};
use crate::sdp::limits::MAX_STORED_ENTRIES;

/// A symmetric block-diagonal matrix. It holds its non-zero entries, and is made dense on request.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockDiagonal {
    blocks: Vec<Cone>,
    matrix: SparseMatrix,
}

/// The cone of each block, in which a diagonal block is a non-negative one.
pub(super) fn cones(structure: &BlockStructure) -> Vec<Cone> {
    let cones = structure.shapes().iter().map(|shape| match *shape {
        BlockShape::Diagonal(order) => Cone::nonnegative(order),
        BlockShape::Dense(order) => Cone::semidefinite(order),
    });
    cones.collect()
}

impl BlockDiagonal {
    pub(super) fn new(structure: &BlockStructure, matrix: SparseMatrix) -> Self {
        Self { blocks: cones(structure), matrix }
    }

    /// The blocks, as [`Problem::blocks`](super::Problem::blocks) gives them.
    pub fn blocks(&self) -> &[Cone] {
        &self.blocks
    }

    /// The non-zero entries (row, column, value) in the lower triangle of a block, by columns.
    /// A block that does not exist has none.
    pub fn triplets(&self, block: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let entries = self.matrix.entries();
        let from_block = &entries[entries.partition_point(|entry| entry.block < block)..];
        let within = from_block.iter().take_while(move |entry| entry.block == block);
        within.map(|&Entry { row, column, value, .. }| (row, column, value))
    }

    /// The diagonal of a block. It fails if there is no such block.
    pub fn diagonal(&self, block: usize) -> Result<DVector<f64>, Error> {
        let order = self.order_of(block)?;
        Ok(DVector::from_fn(order, |i, _| self.matrix.get(block, i, i)))
    }

    /// A block as a dense matrix. It fails if there is no such block, or if its order is above
    /// 8192, as only that of a diagonal block can be.
    pub fn block(&self, block: usize) -> Result<DMatrix<f64>, Error> {
        dense(self.order_of(block)?, self.triplets(block))
    }

    /// The whole matrix, with its blocks along the diagonal. It fails if its order is above 8192.
    pub fn to_dense(&self) -> Result<DMatrix<f64>, Error> {
        let mut order = 0;
        let mut place = |cone: &Cone| {
            order += cone.size;
            order - cone.size
        };
        let first_rows: Vec<_> = self.blocks.iter().map(&mut place).collect();
        let triplets = self.matrix.entries().iter().map(|&Entry { block, row, column, value }| {
            (first_rows[block] + row, first_rows[block] + column, value)
        });
        dense(order, triplets)
    }

    fn order_of(&self, block: usize) -> Result<usize, Error> {
        let count = self.blocks.len();
        let cause = || format!("there are {count} block(s), and none with the index {block}");
        self.blocks.get(block).map(|cone| cone.size).ok_or_else(|| Error::BadInput(cause()))
    }
}

/// The symmetric matrix that has these entries in one of its triangles.
fn dense(
    order: usize,
    triplets: impl Iterator<Item = (usize, usize, f64)>,
) -> Result<DMatrix<f64>, Error> {
    let limit = MAX_STORED_ENTRIES.isqrt();
    if order > limit {
        let cause = format!("the dense matrix would have order {order}; the limit is {limit}");
        return Err(Error::OutOfReach(cause));
    }
    let mut matrix = DMatrix::zeros(order, order);
    for (i, j, value) in triplets {
        (matrix[(i, j)], matrix[(j, i)]) = (value, value);
    }
    Ok(matrix)
}
