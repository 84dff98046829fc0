//! Block-encoding by sparse access (the paper's Section 2.2, after Lemma 48 of Gilyén et al.,
//! arXiv:1806.01838).
//!
//! An entry has two names: its column and its slot among that column's entries, or its row and its
//! slot among that row's. The lemma's two index oracles together turn one name into the other, and
//! so does `relabel` here, on log s ancillas where the lemma has a second index register.

use nalgebra::DMatrix;

use super::Padded;
use crate::circuit::{Builder, Register, Routine, index_bits};
use crate::routines::encoding::{declare, permutation, stored};
use crate::routines::qram::Qram;
use crate::routines::scalar::Scalar;
use crate::routines::{BlockEncoding, state};

/// The most entries that are not zero in any one row, and in any one column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sparsity {
    pub per_row: usize,
    pub per_column: usize,
}

impl Sparsity {
    pub fn of<S: Scalar>(matrix: &DMatrix<S>) -> Self {
        let most = |matrix: &DMatrix<S>| {
            let entries = |column: &[S]| column.iter().filter(|entry| !entry.is_zero()).count();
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
    /// Stores a non-zero matrix of order N as three tables of N·s words in QRAM. By shape, its
    /// largest entry is 1.
    fn stored<S: Scalar>(matrix: Padded<S>, sparsity: Sparsity, qram: Qram, error: f64) -> Self {
        let index_bits = matrix.row_bits.max(matrix.column_bits);
        let name_bits = index_bits + sparsity.slot_bits();
        let (values, by_row) =
            matrix.values.map(|entries| name_entries(entries, index_bits, name_bits)).unzip();
        let relabel = permutation::by_lookups("relabel", name_bits, by_row, qram);
        let largest = matrix.values.map_or(1.0, |entries| entries.map(S::modulus).max());
        let entry = stored::diagonal("entry", name_bits, values.as_deref(), largest, qram, error);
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
pub(crate) fn encode<S: Scalar>(
    matrix: Padded<S>,
    sparsity: Sparsity,
    qram: Qram,
    error: f64,
) -> BlockEncoding {
    let access = Access::stored(matrix, sparsity, qram, error);
    access.encode("sparse_encoding", matrix.row_bits, matrix.column_bits)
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
fn name_entries<S: Scalar>(
    matrix: &DMatrix<S>,
    index_bits: u128,
    name_bits: u128,
) -> (Vec<S>, Vec<u128>) {
    let (mut values, mut moves) = (vec![S::zero(); 1 << name_bits], Vec::new());
    let mut slots_used = vec![0; matrix.nrows()];
    for (column, entries) in matrix.column_iter().enumerate() {
        let entries = entries.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        for (slot, (row, &entry)) in entries.enumerate() {
            let (from, to) = (slot << index_bits | column, slots_used[row] << index_bits | row);
            slots_used[row] += 1;
            values[from] = entry;
            moves.push((from, to));
        }
    }
    (values, permutation::completed(name_bits, moves))
}
