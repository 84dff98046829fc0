//! The simulator that stores only non-zero amplitudes.

use std::mem;

use indexmap::IndexMap;
use num_complex::Complex64;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::kernel::{GateMatrix, IDENTITY, Kernel, Place};
use super::sliced::{self, WORD_BITS};
use super::state::Slots;
use super::transform::PlacedTransform;

/// An amplitude of smaller square is the rounding error of a cancellation, and is dropped.
const CANCELLED: f64 = 1e-28;

/// Basis states are bit-sliced, so a reversible gate is a few operations on every 64 of them.
pub(super) struct Sparse {
    /// One column for each slot, with a row for each amplitude. Spare bits are zero.
    columns: Vec<Vec<u64>>,
    amplitudes: Vec<Complex64>,
}

impl Sparse {
    pub fn zero_state(slots: usize) -> Self {
        Self { columns: vec![vec![0]; slots], amplitudes: vec![Complex64::ONE] }
    }

    pub fn amplitudes(&self) -> &[Complex64] {
        &self.amplitudes
    }

    pub fn bit(&self, row: usize, slot: usize) -> bool {
        sliced::bit(&self.columns[slot], row)
    }

    /// The amplitude of the basis state whose slots have these values.
    pub fn amplitude(&self, value: impl Fn(usize) -> bool) -> Complex64 {
        let mut rows = self.all_rows();
        for (slot, column) in self.columns.iter().enumerate() {
            sliced::restrict(&mut rows, column, value(slot));
        }
        ones(&rows).map(|row| self.amplitudes[row]).sum()
    }

    /// The probabilities that a slot reads 0 and 1.
    pub fn probabilities(&self, slot: usize) -> [f64; 2] {
        let mut totals = [0.0; 2];
        for (row, amplitude) in self.amplitudes.iter().enumerate() {
            totals[usize::from(self.bit(row, slot))] += amplitude.norm_sqr();
        }
        totals
    }

    fn all_rows(&self) -> Vec<u64> {
        let rows = self.amplitudes.len();
        let word = |start: usize| u64::MAX >> WORD_BITS.saturating_sub(rows - start);
        (0..rows).step_by(WORD_BITS).map(word).collect()
    }

    pub fn apply(&mut self, kernel: &Kernel, slots: &Slots) {
        let mut active = self.all_rows();
        let column = |place: Place| &self.columns[slots.of(place)][..];
        if let Some(target) = kernel.target.filter(|_| kernel.is_flip()) {
            sliced::restrict_to_flipped(&mut active, kernel, column);
            return sliced::toggle(&mut self.columns[slots.of(target)], &active);
        }
        for &(place, value) in &kernel.controls {
            sliced::restrict(&mut active, column(place), value);
        }
        let selects: Vec<_> = kernel.selects.iter().rev().map(|&place| column(place)).collect();
        let entry = |row| {
            let bits = selects.iter().map(|column| usize::from(sliced::bit(column, row)));
            &kernel.table[bits.fold(0, |entry, bit| entry << 1 | bit)]
        };
        let Some(target) = kernel.target else {
            return ones(&active).for_each(|row| self.amplitudes[row] *= entry(row)[0][0]);
        };
        let mut matrices = vec![&IDENTITY; self.amplitudes.len()];
        ones(&active).for_each(|row| matrices[row] = entry(row));
        self.mix(slots.of(target), &matrices);
    }

    /// Applies a matrix to the target in each row. Rows that differ only there have the same one.
    fn mix(&mut self, target: usize, matrices: &[&GateMatrix]) {
        // Columns of zeros stay so, and need not be carried along.
        let is_used = |&slot: &usize| self.columns[slot].iter().any(|&word| word != 0);
        let others: Vec<_> =
            (0..self.columns.len()).filter(|&at| at != target).filter(is_used).collect();
        let width = others.len().div_ceil(WORD_BITS).max(1);
        let keys = self.rows_of(&others, width);

        let mut pairs = Vec::with_capacity(matrices.len());
        let mut pair_of = FxHashMap::default();
        pair_of.reserve(matrices.len());
        for (row, (key, matrix)) in keys.chunks_exact(width).zip(matrices).enumerate() {
            let pair = *pair_of.entry(key).or_insert_with(|| {
                pairs.push((key, [Complex64::ZERO; 2]));
                pairs.len() - 1
            });
            let from = usize::from(self.bit(row, target));
            for (sum, matrix_row) in pairs[pair].1.iter_mut().zip(*matrix) {
                *sum += matrix_row[from] * self.amplitudes[row];
            }
        }
        drop(pair_of);

        let (mut new_keys, mut values) = (Vec::with_capacity(keys.len()), Vec::new());
        self.amplitudes.clear();
        for (key, pair) in pairs {
            for (value, amplitude) in (0..).zip(pair).filter(|(_, z)| z.norm_sqr() > CANCELLED) {
                let row = self.amplitudes.len();
                values.resize(row / WORD_BITS + 1, 0);
                values[row / WORD_BITS] |= value << (row % WORD_BITS);
                new_keys.extend_from_slice(key);
                self.amplitudes.push(amplitude);
            }
        }
        self.columns.iter_mut().for_each(|column| column.resize(values.len(), 0));
        self.columns[target] = values;
        self.set_rows(&others, width, &new_keys);
    }

    pub fn transform(&mut self, placed: &PlacedTransform, slots: &Slots) {
        let inside: Vec<_> = placed.places.iter().map(|&place| slots.of(place)).collect();
        let others: Vec<_> = (0..self.columns.len()).filter(|at| !inside.contains(at)).collect();
        let width = others.len().div_ceil(WORD_BITS).max(1);
        let (states, keys) = (self.rows_of(&inside, 1), self.rows_of(&others, width));
        let mut homes = FxHashMap::default();
        for block in &placed.transform.blocks {
            homes.extend(block.states.iter().zip(0..).map(|(&state, at)| (state, (block, at))));
        }
        let mut sums = IndexMap::<_, Complex64, FxBuildHasher>::default();
        for ((state, key), amplitude) in states.iter().zip(keys.chunks(width)).zip(&self.amplitudes)
        {
            let mut add =
                |to: usize, factor: f64| *sums.entry((to, key)).or_default() += amplitude * factor;
            match homes.get(&(*state as usize)) {
                Some(&(block, at)) => {
                    block
                        .states
                        .iter()
                        .zip(&block.images.row(at))
                        .for_each(|(&to, &it)| add(to, it));
                }
                None => add(*state as usize, 1.0),
            }
        }
        sums.retain(|_, amplitude| amplitude.norm_sqr() > CANCELLED);
        self.amplitudes = sums.values().copied().collect();
        self.columns.iter_mut().for_each(|column| column.resize(sums.len().div_ceil(WORD_BITS), 0));
        self.set_rows(&inside, 1, &Vec::from_iter(sums.keys().map(|&(state, _)| state as u64)));
        self.set_rows(&others, width, &Vec::from_iter(sums.keys().flat_map(|it| it.1).copied()));
    }

    /// The values of some slots, row by row, in `width` words each.
    fn rows_of(&self, slots: &[usize], width: usize) -> Vec<u64> {
        let mut rows = vec![0; self.amplitudes.len() * width];
        for (word, rows) in rows.chunks_mut(WORD_BITS * width).enumerate() {
            for (part, slots) in slots.chunks(WORD_BITS).enumerate() {
                let block = transposed(slots.iter().map(|&slot| self.columns[slot][word]));
                rows[part..].iter_mut().step_by(width).zip(block).for_each(|(to, row)| *to = row);
            }
        }
        rows
    }

    fn set_rows(&mut self, slots: &[usize], width: usize, rows: &[u64]) {
        for (word, rows) in rows.chunks(WORD_BITS * width).enumerate() {
            for (part, slots) in slots.chunks(WORD_BITS).enumerate() {
                let block = transposed(rows[part..].iter().step_by(width).copied());
                slots.iter().zip(block).for_each(|(&slot, bits)| self.columns[slot][word] = bits);
            }
        }
    }

    /// Each amplitude with its index, if there are no more slots than an index has bits.
    pub fn indexed(&self) -> impl Iterator<Item = (usize, Complex64)> {
        let slots: Vec<_> = (0..self.columns.len()).collect();
        let indices = self.rows_of(&slots, 1).into_iter().map(|index| index as usize);
        indices.zip(self.amplitudes.iter().copied())
    }

    /// About the most memory that the next kernel can take.
    pub fn working_bytes(&self) -> usize {
        let row = mem::size_of::<Complex64>() + self.columns.len().div_ceil(8);
        self.amplitudes.len() * (PAIRING_BYTES + 4 * row)
    }
}

/// The bytes that each row takes while a kernel pairs the rows: its matrix, its place in a hash
/// table and two sums.
const PAIRING_BYTES: usize = 96;

fn transposed(words: impl Iterator<Item = u64>) -> [u64; WORD_BITS] {
    let mut block = [0; WORD_BITS];
    block.iter_mut().zip(words).for_each(|(to, word)| *to = word);
    sliced::transpose(&mut block);
    block
}

/// The rows that are set.
fn ones(rows: &[u64]) -> impl Iterator<Item = usize> {
    rows.iter().enumerate().flat_map(|(index, &word)| {
        let remainders =
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        let remainders = remainders.take_while(|&rest| rest != 0);
        remainders.map(move |rest| index * WORD_BITS + rest.trailing_zeros() as usize)
    })
}
