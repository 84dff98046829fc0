//! Sparse symmetric block-diagonal matrices.

use serde::{Deserialize, Serialize};

use super::{BlockMatrix, BlockStructure};

/// An entry of the lower triangle (row ≥ column), which stands for its mirror image too.
/// Indices count from 0, within the block.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub block: usize,
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

impl Entry {
    /// The entry at (i, j), which may be in either triangle.
    pub fn new(block: usize, i: usize, j: usize, value: f64) -> Self {
        Self { block, row: i.max(j), column: i.min(j), value }
    }

    /// A key that sorts by blocks, and then by columns.
    pub fn position(&self) -> (usize, usize, usize) {
        (self.block, self.column, self.row)
    }

    /// Returns how many entries of the matrix this one stands for.
    pub fn multiplicity(&self) -> f64 {
        if self.row == self.column { 1.0 } else { 2.0 }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { value: self.value * factor, ..self }
    }
}

/// A symmetric matrix as its non-zero entries, by blocks and then by columns.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct SparseMatrix(Vec<Entry>);

impl SparseMatrix {
    /// The lower triangle of a symmetric matrix.
    pub fn from_blocks(matrix: &BlockMatrix) -> Self {
        let entries = matrix.blocks.iter().enumerate().flat_map(|(index, block)| {
            block.shape().positions().map(move |(i, j)| Entry::new(index, i, j, block.get(i, j)))
        });
        entries.collect()
    }

    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// The entries of each block that has any.
    pub fn pieces(&self) -> impl Iterator<Item = &[Entry]> {
        self.0.chunk_by(|left, right| left.block == right.block)
    }

    /// A block's entry (row, column), row ≥ column.
    pub fn get(&self, block: usize, row: usize, column: usize) -> f64 {
        let found = self.0.binary_search_by_key(&(block, column, row), Entry::position);
        found.map_or(0.0, |index| self.0[index].value)
    }

    /// The trace inner product with any matrix, symmetric or not.
    pub fn dot(&self, other: &BlockMatrix) -> f64 {
        self.pieces().map(|entries| other.blocks[entries[0].block].dot_entries(entries)).sum()
    }

    /// The Frobenius norm.
    pub fn norm(&self) -> f64 {
        self.0.iter().map(|entry| entry.multiplicity() * entry.value.powi(2)).sum::<f64>().sqrt()
    }

    /// The largest magnitude of an entry.
    pub fn max_abs(&self) -> f64 {
        self.0.iter().map(|entry| entry.value.abs()).fold(0.0, f64::max)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.0.iter().map(|entry| entry.scaled(factor)).collect()
    }

    /// The matrix of the entries' absolute values.
    pub fn magnitudes(&self) -> Self {
        Self(self.0.iter().map(|entry| entry.scaled(entry.value.signum())).collect())
    }

    /// Adds factor·self to `target`.
    pub fn add_to(&self, factor: f64, target: &mut BlockMatrix) {
        self.pieces()
            .for_each(|entries| target.blocks[entries[0].block].add_entries(factor, entries));
    }

    pub fn to_blocks(&self, structure: &BlockStructure) -> BlockMatrix {
        let mut matrix = BlockMatrix::zeros(structure);
        self.add_to(1.0, &mut matrix);
        matrix
    }

    /// The non-zero entries of svec, as (index, value) in rising order.
    pub fn svec(&self, structure: &BlockStructure) -> impl Iterator<Item = (usize, f64)> {
        self.pieces().flat_map(|entries| {
            let block = entries[0].block;
            let first = structure.svec_range(block).start;
            let within = structure.shapes()[block].sparse_svec(entries);
            within.into_iter().map(move |(index, value)| (first + index, value))
        })
    }
}

/// Entries at the same position add up.
impl FromIterator<Entry> for SparseMatrix {
    fn from_iter<I: IntoIterator<Item = Entry>>(entries: I) -> Self {
        let mut entries: Vec<Entry> = entries.into_iter().collect();
        entries.sort_by_key(Entry::position);
        entries.dedup_by(|next, kept| {
            let is_same = next.position() == kept.position();
            if is_same {
                kept.value += next.value;
            }
            is_same
        });
        entries.retain(|entry| entry.value != 0.0);
        Self(entries)
    }
}
