//! Select-swap (Low, Kliuchnikov and Schaeffer, arXiv:1812.00954), of which `unary` is the case
//! K = 1.
//!
//! The high bits of the address select a row of K words, and the low bits then bring one of them to
//! the front. Only that one is read, so each controlled swap is cut to its Toffoli, and the table
//! is stored XORed over subsets to make up for the CNOTs. N words of b bits take
//! N/K − 2 + (K − 1)b Toffolis.

use super::{Table, unary};
use crate::circuit::{Bits, Builder, Kind, Order, Register, Routine};

/// Unloading uses at most 16 leaves for each word loaded, which mostly fit in the words themselves.
/// A limit that followed their width would make a wider word cost less.
const LEAF_BITS_PER_WORD: u128 = 4;

/// The log₂K with the fewest Toffolis: doubling K saves N/2K, and costs Kb.
pub(super) fn cheapest_swap_bits(table: &Table) -> u128 {
    let pays = |bits: &u128| 1 << (table.address_bits - bits - 1) > table.word_bits << bits;
    (0..table.address_bits).take_while(pays).count() as u128
}

/// Adds table\[address\] to the first word, on (address, words). The others, which must start at
/// zero, are left in use.
pub(super) fn load(table: &Table, swap_bits: u128) -> Routine {
    Routine::build(if swap_bits == 0 { "select" } else { "select_swap" }, |c| {
        let Wiring { table, slot, row, words } = Wiring::declare(c, table, swap_bits);
        unary::for_each_row(c, table.detail(), row, &mut |c, at_row, row| {
            table.for_each_one(c, row << slot.len, 1 << slot.len, |c, slot, place| {
                c.x_if(at_row, words.at(slot * table.word_bits + place));
            });
        });
        for stage in (0..slot.len).rev() {
            let half = table.word_bits << stage;
            c.for_each(table.detail(), Order::Sequential, half, |c, at| {
                c.x_if([slot.at(stage).on(), words.at(half + at).on()], words.at(at));
            });
        }
    })
}

/// Undoes [`load`] by measuring the words in the X basis, which leaves signs to repair (Berry et
/// al., arXiv:1902.02134). A CZ repairs what each Toffoli added. The rest depends on the row alone,
/// and takes about 2√(N/K) Toffolis, or N/16K² if that is more.
pub(super) fn measured_unload(table: &Table, swap_bits: u128) -> Routine {
    Routine::build("unload", |c| {
        let wiring = Wiring::declare(c, table, swap_bits);
        let outcomes = wiring.measure_words(c);
        wiring.repair_rows(c, &outcomes);
    })
}

struct Wiring {
    /// The table as it is stored, XORed over subsets.
    table: Table,
    /// The low bits of the address.
    slot: Register,
    /// The high bits of the address.
    row: Register,
    words: Register,
}

impl Wiring {
    fn declare(c: &mut Builder, table: &Table, swap_bits: u128) -> Self {
        let address = c.register("address", table.address_bits);
        Self {
            table: table.xored_over_subsets(swap_bits),
            slot: address.low(swap_bits),
            row: address.above(swap_bits),
            words: c.register("words", table.word_bits << swap_bits),
        }
    }

    /// Returns the outcome of each qubit. By shape, only the first is in its place.
    fn measure_words(&self, c: &mut Builder) -> Vec<Bits> {
        let Self { table, slot, words, .. } = self;
        let measure = |c: &mut Builder, part: Register, outcomes: &mut Vec<Bits>| {
            c.for_each(table.detail(), Order::Parallel, part.len, |c, at| {
                let outcome = c.bits(format!("outcome{}", outcomes.len()), 1);
                c.h(part.at(at));
                c.measure(part.at(at), outcome.at(0));
                c.if_bits(outcome, 1, |c| c.x(part.at(at)));
                outcomes.push(outcome);
            });
        };
        let mut outcomes = Vec::new();
        measure(c, words.low(table.word_bits), &mut outcomes);
        for stage in 0..slot.len {
            let half = table.word_bits << stage;
            c.for_each(table.detail(), Order::Sequential, half, |c, at| {
                let (chooser, added) = (slot.at(stage).on(), words.at(half + at));
                c.if_bits(outcomes[at as usize], 1, |c| c.gate(Kind::Z, [chooser], added));
            });
            measure(c, words.slice(half..2 * half), &mut outcomes);
        }
        outcomes
    }

    /// Flips the sign of each row once for every 1 of it whose outcome was 1. The row's low bits are
    /// spread over a one-hot register, so that only its high bits are visited in turn.
    fn repair_rows(&self, c: &mut Builder, outcomes: &[Bits]) {
        let Self { table, slot, row, words } = self;
        let detail = table.detail();
        let spread_bits = (row.len / 2).min(slot.len + LEAF_BITS_PER_WORD);
        // The measured words are free again, and any further leaves follow straight after them.
        let leaves = Register { start: words.start, len: 1 << spread_bits };
        c.scratch("leaves", leaves.len.saturating_sub(words.len));
        let spread = |c: &mut Builder| {
            c.x(leaves.at(0));
            for bit in 0..spread_bits {
                unary::split_leaves(c, detail, Order::Sequential, leaves.low(2 << bit), |_| {
                    row.at(bit)
                });
            }
        };
        let mut repair = |c: &mut Builder, at_rows, high: u128| {
            let (first, count) = (high << (spread_bits + slot.len), leaves.len << slot.len);
            table.for_each_one(c, first, count, |c, offset, place| {
                let (leaf, word) = (offset >> slot.len, offset % (1 << slot.len));
                let outcome = outcomes[(word * table.word_bits + place) as usize];
                c.if_bits(outcome, 1, |c| c.gate(Kind::Z, at_rows, leaves.at(leaf)));
            });
        };
        c.conjugate(spread, |c| {
            unary::for_each_row(c, detail, row.above(spread_bits), &mut repair)
        });
    }
}
