//! Where the coordinates of a list of cones lie in the paper's pair.

use super::{Cone, ConeKind, Coordinate};
use crate::linalg::{BlockShape, BlockStructure, Entry};
use crate::sdp::limits;

/// Cones laid out as blocks of X. All the linear ones share one diagonal block, the last.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Blocks {
    pub structure: BlockStructure,
    /// The cones, each with its block and its first index there.
    places: Vec<(Cone, usize, usize)>,
}

impl Blocks {
    pub fn new(cones: Vec<Cone>) -> Result<Self, String> {
        let has_own_block = |cone: &&Cone| !cone.block().is_separable();
        let diagonal_block = cones.iter().filter(has_own_block).count();
        let (mut shapes, mut scalars, mut places) = (Vec::new(), 0, Vec::new());
        for cone in cones {
            if cone.block().is_separable() {
                places.push((cone, diagonal_block, scalars));
                scalars += cone.block().order();
            } else {
                places.push((cone, shapes.len(), 0));
                shapes.push(cone.block());
            }
        }
        shapes.extend((scalars > 0).then_some(BlockShape::Diagonal(scalars)));
        limits::check_blocks(&shapes)?;
        Ok(Self { structure: BlockStructure::new(shapes), places })
    }

    /// The entries of the F with F•X = factor · coordinate.
    pub fn functional(&self, coordinate: Coordinate, factor: f64) -> impl Iterator<Item = Entry> {
        let (cone, block, first) = self.places[coordinate.cone];
        cone.functional(coordinate).into_iter().map(move |Entry { row, column, value, .. }| {
            Entry::new(block, first + row, first + column, factor * value)
        })
    }
}

/// Cones laid out as constraints of the pair. Each coordinate has one, except in a free cone.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Rows {
    pub cones: Vec<Cone>,
    /// The index of each cone's first constraint, and last the number of all constraints.
    starts: Vec<usize>,
}

impl Rows {
    pub fn new(cones: Vec<Cone>) -> Self {
        let mut starts = vec![0];
        for (number, cone) in cones.iter().enumerate() {
            let count = if cone.kind == ConeKind::Free { 0 } else { cone.dimension() };
            starts.push(starts[number] + count);
        }
        Self { cones, starts }
    }

    pub fn count(&self) -> usize {
        self.starts[self.cones.len()]
    }

    pub fn index(&self, coordinate: Coordinate) -> Option<usize> {
        let cone = self.cones[coordinate.cone];
        (cone.kind != ConeKind::Free).then(|| self.starts[coordinate.cone] + cone.index(coordinate))
    }

    /// The coordinates that have constraints, in the order of those.
    pub fn coordinates(&self) -> impl Iterator<Item = Coordinate> {
        let binding = self.cones.iter().enumerate().filter(|(_, cone)| cone.kind != ConeKind::Free);
        binding.flat_map(|(number, cone)| cone.coordinates(number))
    }
}
