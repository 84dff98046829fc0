//! Many basis states at once: a column holds one qubit's value in each, 64 to a word.

use super::kernel::{GateMatrix, Kernel, NOT, Place, is_equal};

pub(super) const WORD_BITS: usize = u64::BITS as usize;
/// So many words of 64 columns are transposed at once, which take 16 KiB of the level-1 cache.
const TRANSPOSED_WORDS: usize = 32;

#[inline]
pub(super) fn bit(column: &[u64], row: usize) -> bool {
    column[row / WORD_BITS] >> (row % WORD_BITS) & 1 == 1
}

#[inline]
pub(super) fn is_zero(column: &[u64]) -> bool {
    // Whole chunks are tested at once, which takes vector instructions.
    column.chunks(WORD_BITS).all(|chunk| chunk.iter().fold(0, |any, word| any | word) == 0)
}

/// The word whose exclusive or with a column leaves the rows that hold `value`.
#[inline(always)]
pub(super) fn inverter(value: bool) -> u64 {
    if value { 0 } else { u64::MAX }
}

/// Clears the rows of `rows` in which `column` does not hold `value`.
#[inline(always)]
pub(super) fn restrict(rows: &mut [u64], column: &[u64], value: bool) {
    let (invert, column) = (inverter(value), &column[..rows.len()]);
    for (at, rows) in rows.iter_mut().enumerate() {
        *rows &= column[at] ^ invert;
    }
}

#[inline(always)]
pub(super) fn toggle(column: &mut [u64], rows: &[u64]) {
    let rows = &rows[..column.len()];
    for (at, word) in column.iter_mut().enumerate() {
        *word ^= rows[at];
    }
}

/// Clears the bits of a column's last word that are beyond so many rows.
#[inline]
pub(super) fn clear_spare_bits(column: &mut [u64], rows: usize) {
    if let Some(last) = column.last_mut() {
        *last &= u64::MAX >> (rows.wrapping_neg() % WORD_BITS);
    }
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
        return if is_equal(&table[0], &NOT) { u64::MAX } else { 0 };
    };
    let (low, high) = table.split_at(table.len() / 2);
    let among = |rows: u64, half| if rows == 0 { 0 } else { rows & look_up(half, rest, word) };
    among(!top[word], low) | among(top[word], high)
}

/// The words that a row of so many slots takes.
#[inline]
pub(super) fn row_words(slots: usize) -> usize {
    slots.div_ceil(WORD_BITS).max(1)
}

/// Replaces `keys` by the values of some slots, row by row.
pub(super) fn read_rows(columns: &[Vec<u64>], slots: &[usize], rows: usize, keys: &mut Vec<u64>) {
    let (width, mut room) = (row_words(slots.len()), Vec::new());
    keys.resize(rows * width, 0);
    if slots.is_empty() {
        keys.fill(0);
    }
    for (tile, keys) in keys.chunks_mut(TRANSPOSED_WORDS * WORD_BITS * width).enumerate() {
        let words = keys.len().div_ceil(WORD_BITS * width);
        for (part, slots) in slots.chunks(WORD_BITS).enumerate() {
            room.clear();
            for &slot in slots {
                room.extend_from_slice(&columns[slot][tile * TRANSPOSED_WORDS..][..words]);
            }
            room.resize(WORD_BITS * words, 0);
            transpose(&mut room);
            for (word, keys) in keys.chunks_mut(WORD_BITS * width).enumerate() {
                for row in 0..keys.len() / width {
                    keys[row * width + part] = room[row * words + word];
                }
            }
        }
    }
}

/// Undoes [`read_rows`]. All columns get as many rows as there are keys, so any that are not
/// written must be zero.
pub(super) fn write_rows(columns: &mut [Vec<u64>], slots: &[usize], keys: &[u64]) {
    let (width, mut room) = (row_words(slots.len()), Vec::new());
    columns.iter_mut().for_each(|it| it.resize(keys.len().div_ceil(WORD_BITS * width), 0));
    for (tile, keys) in keys.chunks(TRANSPOSED_WORDS * WORD_BITS * width).enumerate() {
        let words = keys.len().div_ceil(WORD_BITS * width);
        for (part, slots) in slots.chunks(WORD_BITS).enumerate() {
            room.clear();
            room.resize(WORD_BITS * words, 0);
            for (word, keys) in keys.chunks(WORD_BITS * width).enumerate() {
                for row in 0..keys.len() / width {
                    room[row * words + word] = keys[row * width + part];
                }
            }
            transpose(&mut room);
            for (&slot, line) in slots.iter().zip(room.chunks_exact(words)) {
                columns[slot][tile * TRANSPOSED_WORDS..][..words].copy_from_slice(line);
            }
        }
    }
}

/// Transposes 64×64 matrices of bits, by exchanging ever larger blocks. They lie side by side in 64
/// lines, with one word of each line to a matrix.
fn transpose(lines: &mut [u64]) {
    let words = lines.len() / WORD_BITS;
    for (level, upper) in COUNTING_BITS.into_iter().enumerate() {
        let size = 1 << level;
        for pair in lines.chunks_exact_mut(2 * size * words) {
            let (firsts, seconds) = pair.split_at_mut(size * words);
            let seconds = &mut seconds[..firsts.len()];
            for (at, first) in firsts.iter_mut().enumerate() {
                let second = &mut seconds[at];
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
