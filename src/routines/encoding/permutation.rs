//! Permutations of basis states.

use super::stored::move_to_data;
use crate::circuit::Routine;
use crate::routines::qram::{Qram, Table};

/// Takes each basis state of `bits` qubits to its entry of `images`, which is `None` by shape. One
/// query writes the image, and one of the inverse table erases the original.
pub(crate) fn by_lookups(name: &str, bits: u128, images: Option<Vec<u128>>, qram: Qram) -> Routine {
    let origins = images.as_ref().map(|images| {
        let mut origins = vec![0; images.len()];
        images.iter().zip(0..).for_each(|(&to, from)| origins[to as usize] = from);
        origins
    });
    let tables = [images, origins].map(|words| Table::new(bits, bits, words));
    let with_queries = |query: &dyn Fn(&Table) -> Routine| {
        Routine::build(name, |c| {
            let (name, other) = (c.register("name", bits), c.scratch("other", bits));
            c.call(&query(&tables[0]), (name, other));
            c.call(&query(&tables[1]), (other, name));
            move_to_data(c, other, name);
        })
    };
    // A control of a query would take a Toffoli for each 1 in its table. That of a copy takes few.
    let by_copies = with_queries(&|table| {
        Routine::build("qram_copy", |c| {
            let (address, word) = (c.register("address", bits), c.register("word", bits));
            qram.with_word(c, table.clone(), address, |c, loaded| {
                loaded.iter().zip(word.iter()).for_each(|(from, to)| c.cx(from, to));
            });
        })
    });
    with_queries(&|table| qram.lookup(table)).controlled_as(&by_copies)
}

/// Returns the images of a permutation that makes these `moves`, each from one basis state to
/// another. The other states are paired off in order.
pub(crate) fn completed(bits: u128, moves: impl IntoIterator<Item = (usize, usize)>) -> Vec<u128> {
    let (mut images, mut is_taken) = (vec![None; 1 << bits], vec![false; 1 << bits]);
    moves.into_iter().for_each(|(from, to)| (images[from], is_taken[to]) = (Some(to), true));
    let mut free = (0..is_taken.len()).filter(|&state| !is_taken[state]);
    images.into_iter().filter_map(|to| to.or_else(|| free.next())).map(|to| to as u128).collect()
}
