//! The shapes of a block-diagonal matrix's blocks.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{BlockShape, Entry};

/// The blocks of a matrix, and where each lies in the matrix's svec.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<BlockShape>", into = "Vec<BlockShape>")]
pub(crate) struct BlockStructure {
    shapes: Vec<BlockShape>,
    /// The index in svec at which each block starts, followed by the whole length D.
    svec_offsets: Vec<usize>,
}

impl BlockStructure {
    pub fn new(shapes: impl IntoIterator<Item = BlockShape>) -> Self {
        let shapes: Vec<_> = shapes.into_iter().collect();
        let mut svec_offsets = vec![0];
        for (block, shape) in shapes.iter().enumerate() {
            svec_offsets.push(svec_offsets[block] + shape.svec_len());
        }
        Self { shapes, svec_offsets }
    }

    pub fn shapes(&self) -> &[BlockShape] {
        &self.shapes
    }

    /// Returns n, the order of the whole matrix, which is the barrier parameter.
    pub fn order(&self) -> usize {
        self.shapes.iter().map(|shape| shape.order()).sum()
    }

    /// Returns D, the length of svec over all blocks.
    pub fn svec_len(&self) -> usize {
        self.svec_offsets[self.shapes.len()]
    }

    pub fn svec_range(&self, block: usize) -> Range<usize> {
        self.svec_offsets[block]..self.svec_offsets[block + 1]
    }

    /// Returns the blocks with each cone as a cone of matrices.
    pub fn lifted(&self) -> Self {
        Self::new(self.shapes.iter().map(|shape| shape.lifted()))
    }

    /// The index, in the whole matrix, of each block's first row.
    pub fn first_rows(&self) -> Vec<usize> {
        let advance = |next: &mut usize, shape: &BlockShape| {
            Some(std::mem::replace(next, *next + shape.order()))
        };
        self.shapes.iter().scan(0, advance).collect()
    }

    /// The function that gives the two diagonal entries of the whole matrix that an entry couples.
    pub fn whole_indices(&self) -> impl Fn(&Entry) -> [usize; 2] + use<> {
        let blocks: Vec<_> = self.first_rows().into_iter().zip(self.shapes.clone()).collect();
        move |entry| {
            let (first, shape) = blocks[entry.block];
            shape.diagonal_indices(entry.row, entry.column).map(|index| first + index)
        }
    }
}

impl From<Vec<BlockShape>> for BlockStructure {
    fn from(shapes: Vec<BlockShape>) -> Self {
        Self::new(shapes)
    }
}

impl From<BlockStructure> for Vec<BlockShape> {
    fn from(structure: BlockStructure) -> Self {
        structure.shapes
    }
}

impl fmt::Display for BlockStructure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shapes: Vec<_> = self.shapes.iter().map(BlockShape::to_string).collect();
        f.write_str(&shapes.join(" "))
    }
}
