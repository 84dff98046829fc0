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
    let [forward, backward] =
        [images, origins].map(|words| qram.lookup(&Table::new(bits, bits, words)));
    Routine::build(name, |c| {
        let (name, other) = (c.register("name", bits), c.scratch("other", bits));
        c.call(&forward, (name, other));
        c.call(&backward, (other, name));
        move_to_data(c, other, name);
    })
}

/// Returns the images of a permutation that makes these `moves`, each from one basis state to
/// another. The other states are paired off in order.
pub(crate) fn completed(bits: u128, moves: impl IntoIterator<Item = (usize, usize)>) -> Vec<u128> {
    let (mut images, mut is_taken) = (vec![None; 1 << bits], vec![false; 1 << bits]);
    moves.into_iter().for_each(|(from, to)| (images[from], is_taken[to]) = (Some(to), true));
    let mut free = (0..is_taken.len()).filter(|&state| !is_taken[state]);
    images.into_iter().filter_map(|to| to.or_else(|| free.next())).map(|to| to as u128).collect()
}
