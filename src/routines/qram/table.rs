//! The data behind a query.

use crate::circuit::{Builder, Detail, Mark, Order};

/// A word for each address, or only the shape of such a table.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub address_bits: u128,
    pub word_bits: u128,
    words: Option<Vec<u128>>,
    /// Whether the words serve only to count the gates of a sketch.
    is_outlined: bool,
}

impl Table {
    /// The widest word that a table can hold by values.
    pub const MAX_WORD_BITS: u128 = u128::BITS as u128;

    /// Addresses past the last of `words` hold zero. Without `words`, the table is a shape.
    pub fn new(address_bits: u128, word_bits: u128, mut words: Option<Vec<u128>>) -> Self {
        if let Some(words) = &mut words {
            let fits = |word: &u128| u128::from(u128::BITS - word.leading_zeros()) <= word_bits;
            assert!(word_bits <= Self::MAX_WORD_BITS && words.iter().all(fits));
            assert!(words.len() <= 1 << address_bits);
            words.resize(1 << address_bits, 0);
        }
        Self { address_bits, word_bits, words, is_outlined: false }
    }

    pub(super) fn outlined_if(self, is_outlined: bool) -> Self {
        Self { is_outlined, ..self }
    }

    pub fn words(&self) -> Option<&[u128]> {
        self.words.as_deref().filter(|_| !self.is_outlined)
    }

    pub(super) fn detail(&self) -> Detail {
        Detail::of(&self.words())
    }

    /// Calls `body` with the offset from `first` and the place of each bit that is 1, among `count`
    /// words. By shape, every bit counts as 1, and in outline the words have their mean number of
    /// ones.
    pub(super) fn for_each_one(
        &self,
        c: &mut Builder,
        first: u128,
        count: u128,
        mut body: impl FnMut(&mut Builder, u128, u128),
    ) {
        match &self.words {
            None => c.mark(Mark::UpperBound),
            Some(words) if self.is_outlined => {
                let ones: u128 = words.iter().map(|word| u128::from(word.count_ones())).sum();
                let share = ones * count / words.len() as u128;
                return c.for_each(Detail::Shape, Order::Sequential, share, |c, _| body(c, 0, 0));
            }
            Some(_) => {}
        }
        c.for_each(self.detail(), Order::Sequential, count, |c, offset| {
            c.for_each(self.detail(), Order::Sequential, self.word_bits, |c, place| {
                if self.words().is_none_or(|all| all[(first + offset) as usize] >> place & 1 == 1) {
                    body(c, offset, place);
                }
            });
        });
    }

    /// The table whose entry s, in each row of 2^`bits` words, is the XOR of the entries at all the
    /// subsets of s. The XOR over subsets of that gives this table back.
    pub(super) fn xored_over_subsets(&self, bits: u128) -> Self {
        let mut table = self.clone();
        if let Some(words) = &mut table.words {
            for bit in (0..bits).map(|place| 1 << place) {
                (0..words.len())
                    .filter(|at| at & bit != 0)
                    .for_each(|at| words[at] ^= words[at ^ bit]);
            }
        }
        table
    }
}
