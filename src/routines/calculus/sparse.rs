//! Block-encoding by sparse access (the paper's Section 2.2, after Lemma 48 of Gilyén et al.,
//! arXiv:1806.01838).
//!
//! An entry has two names: its column and its slot among that column's entries, or its row and its
//! slot among that row's. The lemma's two index oracles together turn one name into the other, and
//! so does `relabel` here, on log s ancillas where the lemma has a second index register.

use super::{padded, side_bits};
use crate::circuit::{Builder, Register, Routine, index_bits};
use crate::linalg::Matrix;
use crate::routines::encoding::{declare, stored};
use crate::routines::qram::{Qram, Table};
use crate::routines::{BlockEncoding, state};

/// The most entries that are not zero in any one row, and in any one column.
#[derive(Clone, Copy)]
pub(crate) struct Sparsity {
    pub per_row: usize,
    pub per_column: usize,
}

impl Sparsity {
    pub fn of(matrix: &Matrix) -> Self {
        let most = |matrix: &Matrix| {
            let entries = |column: &[f64]| column.iter().filter(|&&entry| entry != 0.0).count();
            matrix.as_slice().chunks(matrix.nrows()).map(entries).fold(1, usize::max)
        };
        Self { per_row: most(&matrix.transpose()), per_column: most(matrix) }
    }

    pub fn most(self) -> usize {
        self.per_row.max(self.per_column)
    }

    fn slot_bits(self) -> u128 {
        index_bits(self.most() as u128)
    }

    /// Returns α for a matrix with no entry larger than `largest`.
    pub fn alpha(self, largest: f64) -> f64 {
        (self.per_row as f64 * self.per_column as f64).sqrt() * largest
    }
}

/// Sparse access to a matrix, as one routine for its entries and one for their places.
pub(crate) struct Access {
    pub sparsity: Sparsity,
    pub largest: f64,
    /// The routine on (column, slot, flag) that leaves the entry over `largest` as the amplitude of
    /// flag 0.
    pub entry: Routine,
    /// The permutation of (index, slot) that takes each entry's name by column to its name by row.
    pub relabel: Routine,
    /// The error of `entry`.
    pub error: f64,
}

impl Access {
    /// Stores a non-zero matrix of order N as three tables of N·s words in QRAM.
    pub fn stored(matrix: &Matrix, qram: Qram, error: f64) -> Self {
        let sparsity = Sparsity::of(matrix);
        let index_bits = side_bits(matrix).into_iter().fold(0, u128::max);
        let name_bits = index_bits + sparsity.slot_bits();
        let (values, by_row) = name_entries(&padded(matrix), index_bits, name_bits);
        let mut by_column = vec![0; by_row.len()];
        by_row.iter().zip(0..).for_each(|(&to, from)| by_column[to as usize] = from);
        let [forward, backward] = [by_row, by_column]
            .map(|names| qram.lookup(&Table::new(name_bits, name_bits, Some(names))));

        let relabel = Routine::build("relabel", |c| {
            let name = c.register("name", name_bits);
            let other = c.scratch("other", name_bits);
            c.call(&forward, (name, other));
            c.call(&backward, (other, name));
            stored::move_to_data(c, other, name);
        });
        let largest = matrix.amax();
        let entry = stored::diagonal("entry", name_bits, Some(&values), largest, qram, error);
        Self { sparsity, largest, entry: entry.routine, relabel, error: entry.block_error }
    }

    /// The block-encoding, with α = √(s_r·s_c)·`largest` and ⌈log₂ s⌉ + 1 ancillas.
    pub fn encode(&self, name: &str, output_bits: u128, input_bits: u128) -> BlockEncoding {
        let slot_bits = self.sparsity.slot_bits();
        let index_bits = self.relabel.width() - slot_bits;
        let routine = Routine::build(name, |c| {
            let wires = declare(c, index_bits, index_bits + slot_bits + 1);
            let slot = wires.above(index_bits).low(slot_bits);
            spread(c, slot, self.sparsity.per_column);
            c.call(&self.entry, wires);
            c.call(&self.relabel, wires.low(index_bits + slot_bits));
            c.undo(|c| spread(c, slot, self.sparsity.per_row));
        });
        let alpha = self.sparsity.alpha(self.largest);
        BlockEncoding { routine, input_bits, output_bits, alpha, block_error: self.error }
    }
}

/// Encodes a non-zero `matrix` that is stored by its entries alone.
pub(crate) fn encode(matrix: &Matrix, qram: Qram, error: f64) -> BlockEncoding {
    let [row_bits, column_bits] = side_bits(matrix);
    Access::stored(matrix, qram, error).encode("sparse_encoding", row_bits, column_bits)
}

/// The uniform superposition of the first `count` slots.
fn spread(c: &mut Builder, slot: Register, count: usize) {
    let slot = slot.low(index_bits(count as u128));
    if count.is_power_of_two() {
        return slot.iter().for_each(|qubit| c.h(qubit));
    }
    let mut amplitudes = vec![1.0; count];
    amplitudes.resize(1 << slot.len, 0.0);
    c.call(&state::prepare_constant("spread", slot.len, &amplitudes), slot);
}

/// Returns, for each name by column, |slot⟩|column⟩, the entry and its name by row. Names that no
/// entry has hold zero, and are paired off in order so that the whole is a permutation.
fn name_entries(matrix: &Matrix, index_bits: u128, name_bits: u128) -> (Vec<f64>, Vec<u128>) {
    let names = 1 << name_bits;
    let (mut values, mut by_row, mut is_taken) =
        (vec![0.0; names], vec![None; names], vec![false; names]);
    let mut slots_used = vec![0; matrix.nrows()];
    for (column, entries) in matrix.column_iter().enumerate() {
        let entries = entries.iter().enumerate().filter(|(_, entry)| **entry != 0.0);
        for (slot, (row, &entry)) in entries.enumerate() {
            let (from, to) = (slot << index_bits | column, slots_used[row] << index_bits | row);
            slots_used[row] += 1;
            (values[from], by_row[from], is_taken[to]) = (entry, Some(to), true);
        }
    }
    let mut free = (0..names).filter(|&name| !is_taken[name]);
    let paired = by_row.into_iter().filter_map(|to| to.or_else(|| free.next()));
    (values, paired.map(|to| to as u128).collect())
}
