//! Applying a run of reversible kernels to bit-sliced rows, one cached tile of rows at a time.

use std::mem;

use indexmap::IndexSet;
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::sim::kernel::{Kernel, NOT};
use crate::sim::sliced;
use crate::sim::state::Slots;

/// The words of each column in a tile. A few hundred such columns fit in the level-2 cache.
const TILE_WORDS: usize = 256;
/// A run ends at this many operations on each word, so that a cancellation is soon noticed.
const LONGEST_RUN: usize = 1 << 12;
/// Fewer operations on words than this are not worth handing to another thread.
const SHARED_WORK: usize = 1 << 20;
/// The numbers below this stand for the constant functions 0 and 1 in a decision diagram.
const CONSTANTS: usize = 2;

/// A function in a decision diagram: it is `high` where a column is 1, and `low` elsewhere.
#[derive(PartialEq, Eq, Hash)]
struct Decision {
    column: usize,
    low: usize,
    high: usize,
}

/// A kernel that only flips. Its columns are numbered within the run.
struct Flip {
    target: usize,
    controls: SmallVec<[(usize, bool); 2]>,
    /// The table as a reduced decision diagram, each function after those that it chooses from.
    diagram: Vec<Decision>,
    /// The function that is 1 where the table flips.
    root: usize,
}

/// Consecutive kernels that only permute basis states.
#[derive(Default)]
pub(super) struct FlipRun {
    slots: IndexSet<usize, FxBuildHasher>,
    flips: Vec<Flip>,
    largest_diagram: usize,
    /// About the operations that it takes on each word of rows.
    pub work: usize,
}

impl FlipRun {
    /// Takes as many flips from the start of `kernels` as make a run.
    pub fn new(kernels: &[Kernel], slots: &Slots) -> Self {
        let mut run = Self::default();
        for kernel in kernels {
            match kernel.target {
                Some(target) if run.work < LONGEST_RUN && kernel.is_flip() => {
                    run.push(kernel, slots.of(target), slots);
                }
                _ => break,
            }
        }
        run
    }

    pub fn len(&self) -> usize {
        self.flips.len()
    }

    fn push(&mut self, kernel: &Kernel, target: usize, slots: &Slots) {
        let mut column_of = |slot| self.slots.insert_full(slot).0;
        let target = column_of(target);
        let controls = kernel.controls.iter().map(|&(at, value)| (column_of(slots.of(at)), value));
        let controls: SmallVec<_> = controls.collect();
        let mut diagram = IndexSet::<_, FxBuildHasher>::default();
        let mut functions: SmallVec<[_; 2]> =
            kernel.table.iter().map(|matrix| usize::from(*matrix == NOT)).collect();
        for &select in &kernel.selects {
            let column = column_of(slots.of(select));
            let decide = |&[low, high]: &[usize; 2]| match low == high {
                true => low,
                false => CONSTANTS + diagram.insert_full(Decision { column, low, high }).0,
            };
            functions = functions.as_chunks().0.iter().map(decide).collect();
        }
        self.work += 1 + controls.len() / 2 + diagram.len();
        self.largest_diagram = self.largest_diagram.max(diagram.len());
        let diagram = diagram.into_iter().collect();
        self.flips.push(Flip { target, controls, diagram, root: functions[0] });
    }

    /// Applies the run to the columns of all slots, which have so many rows.
    pub fn apply(&self, arch: Arch, columns: &mut [Vec<u64>], rows: usize) {
        let words = rows.div_ceil(sliced::WORD_BITS);
        let mut own: Vec<_> = self.slots.iter().map(|&at| mem::take(&mut columns[at])).collect();
        let mut pieces: Vec<_> = own.iter_mut().map(|it| it.chunks_mut(TILE_WORDS)).collect();
        let tiles = (0..words.div_ceil(TILE_WORDS)).map(|_| Tile {
            run: self,
            columns: pieces.iter_mut().filter_map(Iterator::next).collect(),
        });
        if words > TILE_WORDS && words * self.work >= SHARED_WORK {
            Vec::from_iter(tiles).into_par_iter().for_each(|tile| arch.dispatch(tile));
        } else {
            tiles.for_each(|tile| arch.dispatch(tile));
        }
        for (&slot, mut column) in self.slots.iter().zip(own) {
            sliced::clear_spare_bits(&mut column, rows);
            columns[slot] = column;
        }
    }
}

/// The same words of each of a run's columns.
struct Tile<'a> {
    run: &'a FlipRun,
    columns: Vec<&'a mut [u64]>,
}

impl WithSimd for Tile<'_> {
    type Output = ();

    /// The loops are plain, and the compiler widens them to the instruction set of the dispatch.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { run, mut columns } = self;
        let words = columns[0].len();
        let mut functions = vec![0; (CONSTANTS + run.largest_diagram + 1) * words];
        let (active, functions) = functions.split_at_mut(words);
        functions[words..2 * words].fill(u64::MAX);
        for flip in &run.flips {
            let target = mem::take(&mut columns[flip.target]);
            if let ([first, last] | [first @ last], 1) = (&flip.controls[..], flip.root) {
                let inverts = [sliced::inverter(first.1), sliced::inverter(last.1)];
                let (a, b) = (&columns[first.0][..words], &columns[last.0][..words]);
                for (at, word) in target[..words].iter_mut().enumerate() {
                    *word ^= (a[at] ^ inverts[0]) & (b[at] ^ inverts[1]);
                }
            } else {
                evaluate(&flip.diagram, &columns, functions, words);
                active.copy_from_slice(&functions[flip.root * words..][..words]);
                for &(column, value) in &flip.controls {
                    sliced::restrict(active, columns[column], value);
                }
                sliced::toggle(target, active);
            }
            columns[flip.target] = target;
        }
    }
}

/// Writes the values of each function of a diagram, in so many words, after those of the constants.
#[inline(always)]
fn evaluate(diagram: &[Decision], columns: &[&mut [u64]], functions: &mut [u64], words: usize) {
    for (number, decision) in diagram.iter().enumerate() {
        let (known, rest) = functions.split_at_mut((CONSTANTS + number) * words);
        let low = &known[decision.low * words..][..words];
        let high = &known[decision.high * words..][..words];
        let column = &columns[decision.column][..words];
        for (at, word) in rest[..words].iter_mut().enumerate() {
            *word = low[at] & !column[at] | high[at] & column[at];
        }
    }
}
