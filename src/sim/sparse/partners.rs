//! Finding the pairs of rows that differ in one qubit alone.

use smallvec::SmallVec;

/// The number of a row. The limit on memory keeps it far below the type's largest value.
pub(super) type Row = u32;
/// One bit for each slot that is in use.
pub(super) type Key = SmallVec<[u64; 2]>;

/// The end of a chain.
const END: Row = Row::MAX;
/// The rows that are looked up together.
const BATCH: usize = 64;
/// 2⁶⁴ over the golden ratio, the multiplier of Fibonacci hashing.
const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
/// The hash table has at least this many chains for each row in it, so few chains have two.
const CHAINS_PER_ROW: usize = 2;

/// The result of the latest search, and the memory for the next.
#[derive(Default)]
pub(super) struct Partners {
    /// The row in which the target is 0, and the row in which it is 1.
    pub pairs: Vec<[Row; 2]>,
    /// The rows without a partner, by the value of the target.
    pub singles: [Vec<Row>; 2],
    /// A chained hash table of the rows in which the target is 1: the first of each chain, and the
    /// next after each row.
    firsts: Vec<Row>,
    nexts: Vec<Row>,
    is_taken: Vec<bool>,
}

impl Partners {
    /// Pairs rows in which the `target` bit is 0 with rows in which it is 1. Each key has `width`
    /// words.
    #[inline(always)]
    pub fn find(&mut self, width: usize, keys: &[u64], target: &[u64], [zeros, ones]: [&[Row]; 2]) {
        self.pairs.clear();
        self.singles.iter_mut().for_each(Vec::clear);
        let keys = Keys { width, words: keys, target: &target[..width] };
        // Rows keep their order, so partners often have the same places in both lists.
        let mut in_step = 0;
        while in_step < zeros.len().min(ones.len()) && keys.agree(zeros[in_step], ones[in_step]) {
            in_step += 1;
        }
        self.pairs.extend((0..in_step).map(|place| [zeros[place], ones[place]]));
        let (zeros, ones) = (&zeros[in_step..], &ones[in_step..]);
        if zeros.is_empty() || ones.is_empty() {
            self.singles[0].extend_from_slice(zeros);
            self.singles[1].extend_from_slice(ones);
        } else {
            self.find_by_hash(keys, zeros, ones);
        }
    }

    #[inline(always)]
    fn find_by_hash(&mut self, keys: Keys, zeros: &[Row], ones: &[Row]) {
        let bits = (CHAINS_PER_ROW * ones.len()).next_power_of_two().ilog2();
        let firsts = refilled(&mut self.firsts, 1 << bits, END);
        let nexts = refilled(&mut self.nexts, keys.words.len() / keys.width, END);
        let is_taken = refilled(&mut self.is_taken, nexts.len(), false);
        let last = (nexts.len() - 1) as Row;
        for &one in ones {
            nexts[one as usize] = std::mem::replace(&mut firsts[keys.hash(one, bits)], one);
        }
        for zeros in zeros.chunks(BATCH) {
            // With no branch between them, these loads miss the cache all at once.
            let mut candidates = [(END, false); BATCH];
            for (at, &zero) in zeros.iter().enumerate() {
                let one = firsts[keys.hash(zero, bits)];
                candidates[at] = (one, (one != END) & keys.agree(zero, one.min(last)));
            }
            for (at, &zero) in zeros.iter().enumerate() {
                let (mut one, mut agrees) = candidates[at];
                while !agrees && one != END {
                    one = nexts[one as usize];
                    agrees = one != END && keys.agree(zero, one);
                }
                if agrees {
                    is_taken[one as usize] = true;
                    self.pairs.push([zero, one]);
                } else {
                    self.singles[0].push(zero);
                }
            }
        }
        self.singles[1].extend(ones.iter().filter(|&&one| !is_taken[one as usize]));
    }
}

fn refilled<T: Copy>(list: &mut Vec<T>, len: usize, value: T) -> &mut [T] {
    list.clear();
    list.resize(len, value);
    list
}

/// The keys of all rows, read without the target's bit.
#[derive(Clone, Copy)]
struct Keys<'a> {
    width: usize,
    words: &'a [u64],
    target: &'a [u64],
}

impl Keys<'_> {
    #[inline(always)]
    fn word(self, row: Row, at: usize) -> u64 {
        self.words[row as usize * self.width + at] & !self.target[at]
    }

    #[inline(always)]
    fn agree(self, first: Row, second: Row) -> bool {
        let mut differing = 0;
        for at in 0..self.width {
            differing |= self.word(first, at) ^ self.word(second, at);
        }
        differing == 0
    }

    #[inline(always)]
    fn hash(self, row: Row, bits: u32) -> usize {
        let mut hash = 0u64;
        for at in 0..self.width {
            // A product carries bits only upwards, so the high half is first folded into the low.
            let word = hash ^ self.word(row, at);
            hash = (word ^ word >> 32).wrapping_mul(GOLDEN);
        }
        (hash >> (u64::BITS - bits)) as usize
    }
}
