//! Moving the rows and columns of block matrices into other blocks.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use super::{Point, Problem};
use crate::linalg::{Block, BlockMatrix, BlockShape, BlockStructure, Entry, SparseMatrix};

/// A block, and an index within it.
pub(super) type Index = (usize, usize);

/// Some rows and columns of the blocks `from`, arranged as the blocks `to`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Selection {
    pub from: BlockStructure,
    pub to: BlockStructure,
    /// For each new block, the old index of each of its rows.
    sources: Vec<Vec<Index>>,
    /// For each old block, the new index of each of its rows, if selected.
    targets: Vec<Vec<Option<Index>>>,
}

/// The sets of indices that the entries of A and C connect, in the order of their first indices.
pub(super) fn connected_parts(problem: &Problem) -> Vec<Vec<Index>> {
    let (first_rows, indices) = (problem.structure.first_rows(), problem.structure.whole_indices());
    let mut sets = UnionFind::new(problem.structure.order());
    for entry in problem.a.iter().chain([&problem.c]).flat_map(SparseMatrix::entries) {
        let [row, column] = indices(entry);
        sets.union(row, column);
    }
    let mut parts: IndexMap<usize, Vec<Index>> = IndexMap::new();
    for (block, shape) in problem.structure.shapes().iter().enumerate() {
        for index in 0..shape.order() {
            parts.entry(sets.find_mut(first_rows[block] + index)).or_default().push((block, index));
        }
    }
    parts.into_values().collect()
}

impl Selection {
    /// Makes a block of each part, in the cone that the part comes from. The lone indices of a
    /// group share one diagonal block, which follows the group's other blocks.
    pub fn new(from: &BlockStructure, groups: impl IntoIterator<Item = Vec<Vec<Index>>>) -> Self {
        let (mut shapes, mut sources) = (Vec::new(), Vec::new());
        for parts in groups {
            let (coupled, scalars): (Vec<_>, Vec<_>) =
                parts.into_iter().partition(|part| part.len() > 1);
            shapes
                .extend(coupled.iter().map(|part| from.shapes()[part[0].0].with_order(part.len())));
            sources.extend(coupled);
            if !scalars.is_empty() {
                shapes.push(BlockShape::Diagonal(scalars.len()));
                sources.push(scalars.concat());
            }
        }
        let mut targets: Vec<_> =
            from.shapes().iter().map(|shape| vec![None; shape.order()]).collect();
        for (new_block, part) in sources.iter().enumerate() {
            for (new_index, &(block, index)) in part.iter().enumerate() {
                targets[block][index] = Some((new_block, new_index));
            }
        }
        Self { from: from.clone(), to: BlockStructure::new(shapes), sources, targets }
    }

    /// Cuts each block into the parts that the data connect. It is `None` if all stay whole.
    pub fn splitting(problem: &Problem) -> Option<Self> {
        let shapes = problem.structure.shapes();
        let mut groups = vec![Vec::new(); shapes.len()];
        connected_parts(problem).into_iter().for_each(|part| groups[part[0].0].push(part));
        let falls_apart =
            |(shape, parts): (&BlockShape, &Vec<_>)| !shape.is_separable() && parts.len() > 1;
        shapes.iter().zip(&groups).any(falls_apart).then(|| Self::new(&problem.structure, groups))
    }

    pub fn holds(&self, entry: &Entry) -> bool {
        self.targets[entry.block][entry.column].is_some()
    }

    /// The old block that a new block's first row comes from.
    pub fn source_block(&self, block: usize) -> usize {
        self.sources[block][0].0
    }

    pub fn select(&self, matrix: &SparseMatrix) -> SparseMatrix {
        let moved = |entry: &Entry| {
            let shape = self.from.shapes()[entry.block];
            let [row, column] = shape.diagonal_indices(entry.row, entry.column);
            let (block, i) = self.targets[entry.block][row]?;
            let (other_block, j) = self.targets[entry.block][column]?;
            let fits = block == other_block && self.to.shapes()[block].holds(i, j);
            // A row past the order stays that far past it, since such a block moves only as a whole.
            fits.then(|| Entry::new(block, i + (entry.row - row), j, entry.value))
        };
        matrix.entries().iter().filter_map(moved).collect()
    }

    pub fn select_problem(&self, problem: &Problem) -> Problem {
        problem.mapped(self.to.clone(), |matrix| self.select(matrix))
    }

    pub fn select_point(&self, point: Point) -> Point {
        let select = |matrix| self.select(&SparseMatrix::from_blocks(matrix)).to_blocks(&self.to);
        Point { x: select(&point.x), s: select(&point.s), y: point.y }
    }

    /// The inverse of [`Self::select`], with zeros elsewhere.
    pub fn embed(&self, matrix: &SparseMatrix) -> SparseMatrix {
        let moved = |entry: &Entry| {
            let part = &self.sources[entry.block];
            let shape = self.to.shapes()[entry.block];
            let [row, column] = shape.diagonal_indices(entry.row, entry.column);
            let ((block, i), (_, j)) = (part[row], part[column]);
            Entry::new(block, i + (entry.row - row), j, entry.value)
        };
        matrix.entries().iter().map(moved).collect()
    }

    pub fn embed_blocks(&self, matrix: BlockMatrix) -> BlockMatrix {
        let mut embedded: Vec<Option<Block>> = vec![None; self.targets.len()];
        for (block, part) in matrix.blocks.into_iter().zip(&self.sources) {
            let (shape, home) = (block.shape(), part[0].0);
            let is_in_place = |(index, &source): (usize, &Index)| source == (home, index);
            if shape == self.from.shapes()[home] && part.iter().enumerate().all(is_in_place) {
                embedded[home] = Some(block);
                continue;
            }
            // Only a block that moves as a whole has rows past its order.
            for (row, column) in shape.positions() {
                let ((home, i), (_, j)) = (part[row], part[column]);
                let zeros = || Block::scalar(self.from.shapes()[home], 0.0);
                embedded[home].get_or_insert_with(zeros).add_symmetric(
                    i,
                    j,
                    block.get(row, column),
                );
            }
        }
        let blocks = embedded.into_iter().zip(self.from.shapes());
        blocks.map(|(block, &shape)| block.unwrap_or_else(|| Block::scalar(shape, 0.0))).collect()
    }
}
