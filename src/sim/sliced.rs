//! Many basis states at once: a column holds one qubit's value in each, 64 to a word.

use super::kernel::{GateMatrix, Kernel, NOT, Place};

pub(super) const WORD_BITS: usize = u64::BITS as usize;

pub(super) fn bit(column: &[u64], row: usize) -> bool {
    column[row / WORD_BITS] >> (row % WORD_BITS) & 1 == 1
}

/// Clears the rows of `rows` in which `column` does not hold `value`.
pub(super) fn restrict(rows: &mut [u64], column: &[u64], value: bool) {
    let invert = if value { 0 } else { u64::MAX };
    rows.iter_mut().zip(column).for_each(|(rows, word)| *rows &= word ^ invert);
}

pub(super) fn toggle(column: &mut [u64], rows: &[u64]) {
    column.iter_mut().zip(rows).for_each(|(word, rows)| *word ^= rows);
}

/// Clears the rows of `rows` in which a kernel that only flips does nothing.
pub(super) fn restrict_to_flipped<'a>(
    rows: &mut [u64],
    kernel: &Kernel,
    column: impl Fn(Place) -> &'a [u64],
) {
    for &(place, value) in &kernel.controls {
        restrict(rows, column(place), value);
    }
    if !kernel.selects.is_empty() {
        let selects: Vec<_> = kernel.selects.iter().map(|&place| column(place)).collect();
        for (word, rows) in rows.iter_mut().enumerate().filter(|(_, rows)| **rows != 0) {
            *rows &= look_up(&kernel.table, &selects, word);
        }
    }
}

/// The rows of one word whose entry of the table is a flip.
fn look_up(table: &[GateMatrix], selects: &[&[u64]], word: usize) -> u64 {
    let Some((top, rest)) = selects.split_last() else {
        return if table[0] == NOT { u64::MAX } else { 0 };
    };
    let (low, high) = table.split_at(table.len() / 2);
    let among = |rows: u64, half| if rows == 0 { 0 } else { rows & look_up(half, rest, word) };
    among(!top[word], low) | among(top[word], high)
}

/// Transposes a 64×64 matrix of bits, by exchanging ever smaller blocks.
pub(super) fn transpose(block: &mut [u64; WORD_BITS]) {
    for (level, upper) in COUNTING_BITS.into_iter().enumerate() {
        let size = 1 << level;
        for pair in block.chunks_exact_mut(2 * size) {
            let (firsts, seconds) = pair.split_at_mut(size);
            for (first, second) in firsts.iter_mut().zip(seconds) {
                let differing = (*first ^ *second << size) & upper;
                *first ^= differing;
                *second ^= differing >> size;
            }
        }
    }
}

/// Bit k of the numbers 0 to 63, for each k.
pub(super) const COUNTING_BITS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];
