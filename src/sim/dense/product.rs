//! Multiplying the state by the matrix of a routine.

use nalgebra::{DMatrixView, DMatrixViewMut};

use super::VectorLayout;
use super::real::Real;
use crate::cancellation::{Cancelled, Throttled};
use crate::sim::state::Slots;
use crate::sim::transform::{PlacedTransform, Transform};

/// The amplitudes that one product gathers. With its result they stay in the level-2 cache.
const GATHERED: usize = 1 << 13;
/// Up to this many vectors, dot products are faster than a product that first packs the matrix.
const FEW_VECTORS: usize = 5;

/// A transform, with its basis states as offsets among the numbers of the state.
pub(super) struct Product {
    /// The bits of an offset that the transform's qubits stand for.
    pub inside: usize,
    factors: Vec<(usize, f64)>,
    /// The blocks of two states, each with its matrix by rows.
    pairs: Vec<([usize; 2], [f64; 4])>,
    /// The larger blocks, each with its number in the transform.
    blocks: Vec<(usize, Vec<usize>)>,
    gathered: Vec<f64>,
    results: Vec<f64>,
}

impl Product {
    pub fn new(placed: &PlacedTransform, slots: &Slots, layout: VectorLayout) -> Self {
        let bits: Vec<_> =
            placed.places.iter().map(|&at| layout.offset(1 << slots.of(at))).collect();
        let offset =
            |state: usize| bits.iter().zip(0..).map(|(bit, at)| bit * (state >> at & 1)).sum();
        let (mut factors, mut pairs, mut blocks) = (Vec::new(), Vec::new(), Vec::new());
        let mut room = 0;
        for (number, block) in placed.transform.blocks.iter().enumerate() {
            match (&block.states[..], block.images.as_slice()) {
                (&[state], &[factor]) => factors.push((offset(state), factor)),
                (&[low, high], &[a, b, c, d]) => {
                    pairs.push(([low, high].map(offset), [a, b, c, d]))
                }
                (states, _) => {
                    room = GATHERED;
                    blocks.push((number, states.iter().copied().map(offset).collect()));
                }
            }
        }
        let (gathered, results) = (vec![0.0; room], vec![0.0; room]);
        Self { inside: bits.iter().sum(), factors, pairs, blocks, gathered, results }
    }

    /// Applies the transform once for each value of the bits `outside`.
    pub fn apply<T: Real>(
        &mut self,
        transform: &Transform,
        outside: usize,
        numbers: &mut [T],
        cancellation: &mut Throttled,
    ) -> Result<(), Cancelled> {
        let next = |&base: &usize| (base != outside).then(|| base.wrapping_sub(outside) & outside);
        let bases = || std::iter::successors(Some(0), next);
        if self.factors.len() + self.pairs.len() > 0 {
            for base in bases() {
                cancellation.spend(self.factors.len() + self.pairs.len())?;
                self.apply_small_blocks(&mut numbers[base..]);
            }
        }
        let mut batch = Vec::new();
        for (number, offsets) in &self.blocks {
            let (images, order, mut bases) =
                (&transform.blocks[*number].images, offsets.len(), bases());
            loop {
                batch.clear();
                batch.extend(bases.by_ref().take(GATHERED / order));
                if batch.is_empty() {
                    break;
                }
                cancellation.spend(batch.len() * order * order)?;
                for (vector, base) in self.gathered.chunks_exact_mut(order).zip(&batch) {
                    vector
                        .iter_mut()
                        .zip(offsets)
                        .for_each(|(to, at)| *to = numbers[base | at].into());
                }
                let vectors = DMatrixView::from_slice(&self.gathered, order, batch.len());
                let mut results = DMatrixViewMut::from_slice(&mut self.results, order, batch.len());
                if batch.len().min(order) <= FEW_VECTORS {
                    results.gemm_tr(1.0, images, &vectors, 0.0);
                } else {
                    let block = DMatrixView::from_slice_with_strides(
                        images.as_slice(),
                        order,
                        order,
                        order,
                        1,
                    );
                    results.gemm(1.0, &block, &vectors, 0.0);
                }
                for (vector, base) in self.results.chunks_exact(order).zip(&batch) {
                    vector
                        .iter()
                        .zip(offsets)
                        .for_each(|(&from, at)| numbers[base | at] = T::rounded(from));
                }
            }
        }
        Ok(())
    }

    fn apply_small_blocks<T: Real>(&self, numbers: &mut [T]) {
        for &(at, factor) in &self.factors {
            numbers[at] = T::rounded(factor * numbers[at].into());
        }
        for &([low, high], [a, b, c, d]) in &self.pairs {
            let (x, y): (f64, f64) = (numbers[low].into(), numbers[high].into());
            (numbers[low], numbers[high]) = (T::rounded(a * x + b * y), T::rounded(c * x + d * y));
        }
    }
}
