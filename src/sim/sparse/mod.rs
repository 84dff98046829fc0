//! The simulator that stores only non-zero amplitudes.
//!
//! Basis states are bit-sliced, so a [reversible gate](flips) is a few operations on every 64 of
//! them. For gates that mix amplitudes they are transposed into [rows].

mod flips;
mod partners;
mod rows;
mod runner;

use indexmap::IndexMap;
use num_complex::Complex64;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::kernel::{GateMatrix, Kernel};
use super::sliced::{self, WORD_BITS};
use super::state::Slots;
use super::transform::PlacedTransform;
pub(super) use runner::SparseRunner;

/// An amplitude of smaller square is the rounding error of a cancellation, and is dropped.
const CANCELLED: f64 = 1e-28;
/// A kernel takes up to about this many nanoseconds for each amplitude.
pub(super) const WORK_PER_AMPLITUDE: usize = 16;
/// Up to so many selects, finding the rows of each entry is faster than the entry of each row.
const FEW_SELECTS: usize = 3;
/// The most bytes that each row takes in the lists and the hash table that find its partner.
const PAIRING_BYTES: usize = 48;

/// A state as its non-zero amplitudes and their basis states.
pub(super) struct Sparse {
    /// One column for each slot, with a row for each amplitude. Spare bits are zero.
    columns: Vec<Vec<u64>>,
    amplitudes: Vec<Complex64>,
}

impl Sparse {
    pub fn zero_state(slots: usize) -> Self {
        Self { columns: vec![vec![0]; slots], amplitudes: vec![Complex64::ONE] }
    }

    /// The most amplitudes on so many slots to which a kernel can be applied within `bytes`. It may
    /// double their number, and holds each basis state both as a row and in the columns.
    pub fn most_rows(slots: usize, bytes: f64) -> usize {
        let row = size_of::<Complex64>() + 2 * size_of::<u64>() * sliced::row_words(slots);
        bytes as usize / (PAIRING_BYTES + 2 * row)
    }

    pub fn amplitudes(&self) -> &[Complex64] {
        &self.amplitudes
    }

    /// The number of slots that are 1 in some row.
    pub fn used_slots(&self) -> usize {
        self.columns.iter().filter(|column| !sliced::is_zero(column)).count()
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
        let word = rows.iter().position(|&word| word != 0);
        let row = word.map(|word| word * WORD_BITS + rows[word].trailing_zeros() as usize);
        row.map_or(Complex64::ZERO, |row| self.amplitudes[row])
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
        let mut rows = vec![u64::MAX; self.amplitudes.len().div_ceil(WORD_BITS)];
        sliced::clear_spare_bits(&mut rows, self.amplitudes.len());
        rows
    }

    fn apply_phases(&mut self, kernel: &Kernel, slots: &Slots) {
        let mut active = self.all_rows();
        for &(place, value) in &kernel.controls {
            sliced::restrict(&mut active, &self.columns[slots.of(place)], value);
        }
        let selects = Vec::from_iter(kernel.selects.iter().map(|&place| slots.of(place)));
        let table = &kernel.table[..];
        if selects.len() > FEW_SELECTS {
            let entries = self.rows_of(&selects);
            for (word, &rows) in active.iter().enumerate() {
                for_ones(word, rows, |row| {
                    scale(&mut self.amplitudes[row], &table[entries[row] as usize])
                });
            }
            return;
        }
        for (word, &active) in active.iter().enumerate().filter(|(_, rows)| **rows != 0) {
            for (entry, matrix) in table.iter().enumerate() {
                let mut rows = if matrix[0][0] == Complex64::ONE { 0 } else { active };
                for (bit, &slot) in selects.iter().enumerate() {
                    rows &= self.columns[slot][word] ^ sliced::inverter(entry >> bit & 1 == 1);
                }
                for_ones(word, rows, |row| scale(&mut self.amplitudes[row], matrix));
            }
        }
    }

    pub fn transform(&mut self, placed: &PlacedTransform, slots: &Slots) {
        let inside: Vec<_> = placed.places.iter().map(|&place| slots.of(place)).collect();
        let others: Vec<_> = (0..self.columns.len()).filter(|at| !inside.contains(at)).collect();
        let width = sliced::row_words(others.len());
        let (states, keys) = (self.rows_of(&inside), self.rows_of(&others));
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
        let states = Vec::from_iter(sums.keys().map(|&(state, _)| state as u64));
        let keys = Vec::from_iter(sums.keys().flat_map(|it| it.1).copied());
        sliced::write_rows(&mut self.columns, &inside, &states);
        sliced::write_rows(&mut self.columns, &others, &keys);
    }

    /// The values of some slots, row by row.
    fn rows_of(&self, slots: &[usize]) -> Vec<u64> {
        let mut keys = Vec::new();
        sliced::read_rows(&self.columns, slots, self.amplitudes.len(), &mut keys);
        keys
    }

    /// Each amplitude with its index, if there are no more slots than an index has bits.
    pub fn indexed(&self) -> impl Iterator<Item = (usize, Complex64)> {
        let slots: Vec<_> = (0..self.columns.len()).collect();
        let indices = self.rows_of(&slots).into_iter().map(|index| index as usize);
        indices.zip(self.amplitudes.iter().copied())
    }
}

/// Visits the rows that are set in the word of a column with this number.
#[inline(always)]
fn for_ones(word: usize, mut rows: u64, mut visit: impl FnMut(usize)) {
    while rows != 0 {
        visit(word * WORD_BITS + rows.trailing_zeros() as usize);
        rows &= rows - 1;
    }
}

/// Multiplies by an entry of a diagonal kernel. The operator `*=` would not be inlined.
#[inline(always)]
fn scale(amplitude: &mut Complex64, entry: &GateMatrix) {
    *amplitude = entry[0][0] * *amplitude;
}
