//! The reflection about a subspace, as a leaf of a formula.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Compilation, Formula};
use crate::circuit::Shared;
use crate::linalg::{ComponentShape, Subspace};
use crate::routines::qram::Qram;
use crate::routines::unitary::reflection::{Addressing, Coordinates, Mirror, Sequence};
use crate::routines::{BlockEncoding, Space};

/// The reflection I − 2P, where P projects on a subspace. It is encoded exactly, with α = 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Reflection {
    pub name: String,
    pub space: Space,
    pub coordinates: Coordinates,
    pub components: Vec<ComponentShape>,
    pub addressing: Addressing,
    pub sequence: Sequence,
    /// Whether the subspace is written to the QRAM once for a whole solve.
    pub permanent: bool,
    /// The operations of one projection.
    pub projection_flops: f64,
    /// The operations that the orthonormal basis takes, once the subspace is factorised.
    pub basis_flops: f64,
    #[serde(skip)]
    pub values: Option<Arc<Subspace>>,
}

impl Reflection {
    pub fn new(name: &str, space: Space, subspace: Arc<Subspace>) -> Self {
        assert_eq!(space.dimension(), subspace.dimension(), "the size of {name}");
        let coordinates = if is_first_diagonal(&space, &subspace) {
            Coordinates::FirstDiagonal
        } else {
            Coordinates::Listed(subspace.coordinates().len())
        };
        let shape = Self::structured(name, space, coordinates, subspace.component_shapes());
        Self {
            projection_flops: subspace.projection_flops() as f64,
            basis_flops: subspace.basis_flops() as f64,
            values: Some(subspace),
            ..shape
        }
    }

    /// Returns the shape of the reflection about `count` dense vectors.
    pub fn by_shape(name: &str, space: Space, count: usize) -> Self {
        let dense = ComponentShape { copies: 1, vectors: count, support: space.dimension() };
        Self::structured(name, space, Coordinates::Listed(0), vec![dense])
    }

    /// Returns the shape of the reflection about some coordinates and some components, all with
    /// disjoint supports. Each component is taken to be dense on its support.
    pub fn structured(
        name: &str,
        space: Space,
        coordinates: Coordinates,
        mut components: Vec<ComponentShape>,
    ) -> Self {
        components.retain(|shape| shape.entries() > 0);
        let total = |each: fn(ComponentShape) -> u128| -> f64 {
            components.iter().fold(0.0, |sum, &shape| sum + each(shape) as f64)
        };
        Self {
            name: name.into(),
            space,
            coordinates,
            addressing: Addressing::Direct,
            sequence: Sequence::Chain,
            permanent: false,
            projection_flops: total(ComponentShape::projection_flops),
            basis_flops: 0.0,
            components,
            values: None,
        }
    }

    pub fn permanent(self) -> Self {
        Self { permanent: true, ..self }
    }

    /// Returns this reflection in each way to build it.
    pub(super) fn constructions(&self) -> Vec<Self> {
        if self.components.is_empty() {
            return vec![self.clone()];
        }
        let with = |addressing| {
            [Sequence::Chain, Sequence::Walk].map(|sequence| Self {
                addressing,
                sequence,
                ..self.clone()
            })
        };
        [Addressing::Direct, Addressing::Labelled, Addressing::Packed].map(with).concat()
    }

    pub(super) fn encode(&self, how: Compilation, error: f64) -> BlockEncoding {
        // All the iterations of a solve share one routine, which a simulator then compiles once.
        static PERMANENT: Shared<(u64, String, Qram, u64)> = Shared::keeping(2);
        let values = how.values(self.values.as_deref());
        let build = || self.mirror(values).encode(&self.name, how.qram, error);
        let Some(subspace) = values.filter(|_| self.permanent) else { return build() };
        let (bits, block_error) = (self.space.bits(), how.qram.error_within(error));
        let shape = serde_json::to_string(self).expect("plain data");
        let key = (subspace.id(), shape, how.qram, block_error.to_bits());
        let routine = PERMANENT.get(key, || build().routine);
        BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error }
    }

    pub(super) fn mirror<'a>(&'a self, values: Option<&'a Subspace>) -> Mirror<'a> {
        let Self { ref space, coordinates, ref components, addressing, sequence, .. } = *self;
        Mirror { space, coordinates, components, addressing, sequence, values }
    }

    /// Returns whether the subspace fits in its space, which must itself be sound.
    pub(super) fn fits(&self) -> bool {
        let dimension = self.space.dimension();
        let listed = match (self.coordinates, &self.space) {
            (Coordinates::Listed(count), _) => count,
            (Coordinates::FirstDiagonal, Space::Svec(_)) => 1,
            (Coordinates::FirstDiagonal, _) => return false,
        };
        let is_sound =
            |it: &ComponentShape| it.copies > 0 && (1..=it.support).contains(&it.vectors);
        let sizes = self.components.iter().map(|it| it.copies.saturating_mul(it.support));
        // No factorisation of a subspace takes as many operations as this.
        let most_flops = 64.0 * (dimension as f64).powi(3);
        self.components.iter().all(is_sound)
            && sizes.fold(listed, usize::saturating_add) <= dimension
            && [self.projection_flops, self.basis_flops]
                .iter()
                .all(|it| (0.0..=most_flops).contains(it))
    }
}

fn is_first_diagonal(space: &Space, subspace: &Subspace) -> bool {
    let Space::Svec(structure) = space else { return false };
    let Some(first) = structure.shapes().first() else { return false };
    let mut coordinates: Vec<_> = subspace.coordinates().collect();
    coordinates.sort_unstable();
    let order = first.cell_order();
    coordinates.into_iter().eq((0..order).map(|i| crate::linalg::svec_index(order, i, i)))
}

impl From<Reflection> for Formula {
    fn from(leaf: Reflection) -> Self {
        Self::Reflection(leaf)
    }
}
