//! The real matrix that the simulation of a routine's gates has given.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::kernel::{NEGLIGIBLE, Places};
use crate::linalg::Matrix;

/// The most entries that the blocks of a transform may have together, which take 32 MiB.
pub(super) const MOST_ENTRIES: usize = 1 << 22;

/// Basis states that a transform mixes only with each other.
pub(super) struct TransformBlock {
    pub states: Vec<usize>,
    /// The images of those states as rows, which is the transpose of the block.
    pub images: Matrix,
}

/// A block-diagonal matrix on a routine's interface. It keeps the states that no block lists.
pub(super) struct Transform {
    pub blocks: Vec<TransformBlock>,
    /// The gates that it stands for.
    pub gates: u128,
    /// The memory of its blocks.
    pub bytes: usize,
}

/// A transform, and the qubits that it acts on.
pub(super) struct PlacedTransform {
    pub transform: std::sync::Arc<Transform>,
    pub places: Places,
}

impl Transform {
    /// Finds the blocks of the matrix with these (row, column, value), unless they are too large.
    pub fn new(order: usize, entries: &[(usize, usize, f64)], gates: u128) -> Option<Self> {
        let mut sets = UnionFind::<usize>::new(order);
        entries.iter().for_each(|&(row, column, _)| _ = sets.union(row, column));
        let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<usize>>::new());
        let mut locate = |state| {
            let number = *numbers.entry(sets.find_mut(state)).or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push(state);
            (number, groups[number].len() - 1)
        };
        let locations: Vec<_> = (0..order).map(&mut locate).collect();
        if groups.iter().map(|states| states.len().pow(2)).sum::<usize>() > MOST_ENTRIES {
            return None;
        }
        let empty = |states: Vec<usize>| TransformBlock {
            images: Matrix::zeros(states.len(), states.len()),
            states,
        };
        let mut blocks: Vec<_> = groups.into_iter().map(empty).collect();
        for &(row, column, value) in entries {
            let ((block, to), (_, from)) = (locations[row], locations[column]);
            blocks[block].images[(from, to)] = value;
        }
        blocks.retain(|block| block.states.len() > 1 || (block.images[0] - 1.0).abs() > NEGLIGIBLE);
        let bytes = |block: &TransformBlock| {
            size_of_val(block)
                + size_of_val(&block.states[..])
                + size_of_val(block.images.as_slice())
        };
        blocks.shrink_to_fit();
        Some(Self { bytes: blocks.iter().map(bytes).sum(), blocks, gates })
    }
}
