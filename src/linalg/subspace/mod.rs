//! The span of sparse vectors, and the orthogonal projection P on it.
//!
//! The span is split into coordinates that lie in it, and components with disjoint supports. Only
//! a component needs a factorisation.

mod columns;
mod component;
mod factor;
mod shape;
mod split;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexMap;

pub(crate) use self::component::Component;
pub(crate) use self::shape::ComponentShape;
use self::split::Pivot;
use super::Vector;

/// The non-zero entries of a vector, each with its coordinate.
type Entries = Vec<(usize, f64)>;

/// Vectors of unit length with a larger condition number are dependent to working precision:
/// fewer than three digits of their span would be right.
const LARGEST_CONDITION: f64 = 1e13;

/// The span of independent vectors aᵢ.
#[derive(Debug)]
pub(crate) struct Subspace {
    id: u64,
    dimension: usize,
    /// The vectors that put a coordinate in the span, in the order in which they were found.
    pivots: Vec<Pivot>,
    /// For each vector, its entries at the coordinates that other vectors put in the span.
    couplings: Vec<Entries>,
    components: Vec<Component>,
}

impl Subspace {
    /// Returns the span of `vectors`, unless they are dependent to working precision or not finite.
    /// Entries may come in any order, and those at one coordinate add up.
    pub fn new(dimension: usize, vectors: Vec<Entries>) -> Option<Self> {
        let mut vectors: Vec<_> = vectors.into_iter().map(split::tidied).collect::<Option<_>>()?;
        let (pivots, couplings) = split::peel(dimension, &mut vectors)?;
        let mut places = vec![0; dimension];
        let components = split::connected(dimension, &vectors)
            .into_iter()
            .map(|(members, support)| {
                support.iter().enumerate().for_each(|(place, &at)| places[at] = place);
                let local = |&member: &usize| {
                    let mut entries = std::mem::take(&mut vectors[member]);
                    entries.iter_mut().for_each(|(at, _)| *at = places[*at]);
                    entries
                };
                let vectors = members.iter().map(local).collect();
                Component::new(members, support, vectors)
            })
            .collect::<Option<_>>()?;
        static MADE: AtomicU64 = AtomicU64::new(0);
        Some(Self {
            id: MADE.fetch_add(1, Ordering::Relaxed),
            dimension,
            pivots,
            couplings,
            components,
        })
    }

    /// Returns a number that no other subspace of this process has, as the key of a cache.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Returns the dimension of the space that holds the vectors.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Returns the coordinates whose unit vectors were found to lie in the span.
    pub fn coordinates(&self) -> impl ExactSizeIterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.coordinate)
    }

    /// Returns the rest of the span, as parts with disjoint supports.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// Returns the distinct sizes of the components.
    pub fn component_shapes(&self) -> Vec<ComponentShape> {
        let mut copies = IndexMap::<_, usize>::new();
        for component in &self.components {
            *copies.entry((component.rank(), component.support().len())).or_default() += 1;
        }
        let shape = |((vectors, support), copies)| ComponentShape { copies, vectors, support };
        copies.into_iter().map(shape).collect()
    }

    /// Returns P·v.
    pub fn project(&self, vector: &Vector) -> Vector {
        let mut image = Vector::zeros(self.dimension);
        self.coordinates().for_each(|at| image[at] = vector[at]);
        self.components.iter().for_each(|component| component.project(vector, &mut image));
        image
    }

    /// Returns P·v, and the y with Σ yᵢaᵢ = P·v.
    pub fn decompose(&self, vector: &Vector) -> (Vector, Vector) {
        let (mut image, mut y) =
            (Vector::zeros(self.dimension), Vector::zeros(self.couplings.len()));
        self.coordinates().for_each(|at| image[at] = vector[at]);
        self.components
            .iter()
            .for_each(|component| component.decompose(vector, &mut image, &mut y));
        let mut rest = vector.clone();
        let subtract = |rest: &mut Vector, member: usize, coefficient: f64| {
            self.couplings[member].iter().for_each(|&(at, value)| rest[at] -= coefficient * value);
        };
        self.members().for_each(|member| subtract(&mut rest, member, y[member]));
        for pivot in self.pivots.iter().rev() {
            y[pivot.vector] = rest[pivot.coordinate] / pivot.value;
            subtract(&mut rest, pivot.vector, y[pivot.vector]);
        }
        (image, y)
    }

    /// Returns the x in the span with aᵢ·x = bᵢ, which is the shortest solution of those equations.
    pub fn least_norm(&self, b: &Vector) -> Vector {
        let mut x = Vector::zeros(self.dimension);
        let coupled = |x: &Vector, member: usize| -> f64 {
            self.couplings[member].iter().map(|&(at, value)| value * x[at]).sum()
        };
        for pivot in &self.pivots {
            x[pivot.coordinate] = (b[pivot.vector] - coupled(&x, pivot.vector)) / pivot.value;
        }
        let mut rest = b.clone();
        self.members().for_each(|member| rest[member] -= coupled(&x, member));
        self.components.iter().for_each(|component| component.least_norm(&rest, &mut x));
        x
    }

    /// Returns the operations that [`Self::new`] took.
    pub fn factorisation_flops(&self) -> u128 {
        self.components.iter().map(Component::factorisation_flops).sum()
    }

    /// Returns the further operations that an orthonormal basis of each component takes.
    pub fn basis_flops(&self) -> u128 {
        self.components.iter().map(Component::basis_flops).sum()
    }

    /// Returns the operations of one projection. They also cover [`Self::decompose`] and
    /// [`Self::least_norm`], but for a triangular solve, and two for each entry at a coordinate that
    /// lies in the span.
    pub fn projection_flops(&self) -> u128 {
        self.components.iter().map(Component::projection_flops).sum()
    }

    /// Returns the vectors that belong to a component.
    fn members(&self) -> impl Iterator<Item = usize> {
        self.components.iter().flat_map(|component| component.members().iter().copied())
    }
}

/// Returns the Euclidean norm, without overflow or underflow in the squares.
fn norm(entries: &[(usize, f64)]) -> f64 {
    let largest = entries.iter().map(|(_, value)| value.abs()).fold(0.0, f64::max);
    largest * entries.iter().map(|(_, value)| (value / largest).powi(2)).sum::<f64>().sqrt()
}
