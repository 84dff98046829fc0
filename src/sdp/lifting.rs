//! Second-order blocks as semidefinite ones, for the methods and the formats that know no other.
//!
//! The point [a w; w b] of the cone lifts to the arrow matrix [a wᵀ; w bI], which is positive
//! semidefinite exactly if the point lies in the cone. C, the Aᵢ and S lift in that way. X lifts
//! to any [a wᵀ; w B] ⪰ 0 with tr B = b, which keeps every inner product with them. y is the same
//! on both sides.

use std::borrow::Cow;

use super::{Model, Problem, limits};
use crate::linalg::{BlockShape, BlockStructure, Entry, SparseMatrix};

/// Whether an entry of a block of this shape is the b of a second-order cone.
fn is_shared(shape: BlockShape, entry: &Entry) -> bool {
    entry.column == 1 && shape.lifted() != shape
}

/// The entries of the arrow matrix that `entry`, of a block of this shape, stands for.
pub(crate) fn arrow_entries(shape: BlockShape, entry: Entry) -> impl Iterator<Item = Entry> {
    let copies = if is_shared(shape, &entry) { shape.lifted().order() - 1 } else { 1 };
    (0..copies).map(move |it| Entry { row: entry.row + it, column: entry.column + it, ..entry })
}

/// The entries of a lifted X, by columns, that one `block` of X with this shape stands for. B is
/// b·wwᵀ/‖w‖², or a multiple of I if w = 0. Its entries are too many to store, and so are made on demand,
/// and only the first `depth` of each of its columns.
pub(crate) fn primal_entries(
    shape: BlockShape,
    block: &[Entry],
    depth: usize,
) -> impl Iterator<Item = Entry> {
    let (kept, shared) = block.split_at(block.partition_point(|it| !is_shared(shape, it)));
    let corner = shared.iter().flat_map(move |&b| {
        let w = &kept[kept.partition_point(|entry| entry.row == 0)..];
        let length = w.iter().fold(0.0, |length: f64, entry| length.hypot(entry.value));
        let outer = w.iter().enumerate().flat_map(move |(index, right)| {
            w[index..].iter().take(depth).map(move |left| {
                let share = (left.value / length) * (right.value / length);
                Entry::new(b.block, left.row, right.row, b.value * share)
            })
        });
        let even = b.scaled(((shape.lifted().order() - 1) as f64).recip());
        outer.chain(arrow_entries(shape, even).take_while(move |_| w.is_empty()))
    });
    kept.iter().copied().chain(corner.filter(|entry| entry.value != 0.0))
}

fn arrow(structure: &BlockStructure, matrix: &SparseMatrix) -> SparseMatrix {
    let lift = |&entry: &Entry| arrow_entries(structure.shapes()[entry.block], entry);
    matrix.entries().iter().flat_map(lift).collect()
}

impl Model {
    /// Whether lifting would change the model.
    pub fn has_cones_to_lift(&self) -> bool {
        self.declared_structure().shapes().iter().any(|&shape| shape.lifted() != shape)
    }

    /// The declared pair in semidefinite and diagonal blocks alone.
    pub fn lifted_pair(&self) -> Cow<'_, Problem> {
        let pair = self.declared();
        if !self.has_cones_to_lift() {
            return pair;
        }
        Cow::Owned(pair.mapped(pair.structure.lifted(), |matrix| arrow(&pair.structure, matrix)))
    }

    /// The model of [`Self::lifted_pair`]. It fails if its blocks are past the limits.
    pub fn lifted(&self) -> Result<Cow<'_, Self>, String> {
        if !self.has_cones_to_lift() {
            return Ok(Cow::Borrowed(self));
        }
        limits::check_blocks(self.declared_structure().lifted().shapes())?;
        let model = Self {
            problem: self.lifted_pair().into_owned(),
            split: None,
            convention: self.convention,
            conic: self.conic.clone(),
            is_lifted: true,
            warnings: self.warnings.clone(),
        };
        Ok(Cow::Owned(model.with_split_blocks()))
    }
}
