//! The matrices X and S of a solution.

use nalgebra::{DMatrix, DVector};

use super::Cone;
use crate::error::Error;
use crate::linalg::{BlockShape, BlockStructure, Entry, SparseMatrix};
use crate::sdp::lifting::{arrow_entries, primal_entries};
use crate::sdp::limits::MAX_STORED_ENTRIES;

/// A symmetric block-diagonal matrix. It holds its non-zero entries, and is made dense on request.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockDiagonal {
    blocks: Vec<Cone>,
    /// The blocks that `matrix` is in, of which the second-order ones are lifted on request.
    shapes: Vec<BlockShape>,
    matrix: SparseMatrix,
    /// Whether there are such blocks and they lift as those of X do, and not as those of S.
    lifts_as_primal: bool,
}

/// The cone of each block, in which a diagonal block is a non-negative one and a second-order block
/// is lifted.
pub(super) fn cones(structure: &BlockStructure) -> Vec<Cone> {
    let cones = structure.shapes().iter().map(|shape| match *shape {
        BlockShape::Diagonal(order) => Cone::nonnegative(order),
        BlockShape::Dense(_) | BlockShape::SecondOrder(_) => {
            Cone::semidefinite(shape.lifted().order())
        }
    });
    cones.collect()
}

impl BlockDiagonal {
    pub(super) fn primal(structure: &BlockStructure, x: SparseMatrix) -> Self {
        Self { lifts_as_primal: structure.lifted() != *structure, ..Self::dual(structure, x) }
    }

    pub(super) fn dual(structure: &BlockStructure, s: SparseMatrix) -> Self {
        let (blocks, shapes) = (cones(structure), structure.shapes().to_vec());
        Self { blocks, shapes, matrix: s, lifts_as_primal: false }
    }

    /// The blocks, as [`Problem::blocks`](super::Problem::blocks) gives them.
    pub fn blocks(&self) -> &[Cone] {
        &self.blocks
    }

    /// The non-zero entries (row, column, value) in the lower triangle of a block, by columns.
    /// A block that does not exist has none.
    pub fn triplets(&self, block: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        self.lifted(block, usize::MAX)
    }

    /// The triplets of a block, but only the first `depth` of each column that lifting fills.
    fn lifted(&self, block: usize, depth: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let lifted = self.shapes.get(block).into_iter().flat_map(move |&shape| {
            let entries = self.stored(block);
            let (primal, dual) =
                entries.split_at(if self.lifts_as_primal { entries.len() } else { 0 });
            let arrow = dual.iter().flat_map(move |&entry| arrow_entries(shape, entry));
            primal_entries(shape, primal, depth).chain(arrow)
        });
        lifted.map(|Entry { row, column, value, .. }| (row, column, value))
    }

    /// The diagonal of a block. It fails if there is no such block.
    pub fn diagonal(&self, block: usize) -> Result<DVector<f64>, Error> {
        let mut diagonal = DVector::zeros(self.order_of(block)?);
        self.lifted(block, 1).filter(|(i, j, _)| i == j).for_each(|(i, _, it)| diagonal[i] = it);
        Ok(diagonal)
    }

    /// A block as a dense matrix. It fails if there is no such block, or if its order is above
    /// 8192, as only that of a diagonal block or of a second-order cone can be.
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
        let triplets = first_rows.into_iter().enumerate().flat_map(|(block, first)| {
            self.triplets(block)
                .map(move |(row, column, value)| (first + row, first + column, value))
        });
        dense(order, triplets)
    }

    fn stored(&self, block: usize) -> &[Entry] {
        let entries = self.matrix.entries();
        let from_block = &entries[entries.partition_point(|entry| entry.block < block)..];
        &from_block[..from_block.partition_point(|entry| entry.block == block)]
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
