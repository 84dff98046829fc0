//! Weights of a linear combination by alias sampling (Babbush et al., arXiv:1805.03662), which needs
//! no rotation.
//!
//! An index and a coin are both uniform. One query tells how likely the index is to stay, and which
//! index replaces it otherwise. That choice is a classical function of the two registers, so here
//! it is computed in scratch and undone after its use, which measurements do almost for free.

use crate::circuit::{Builder, Kind, Qubit, Register};
use crate::routines::qram::{Qram, Table};

/// With a coin of this many bits, the rounding of the weights is far below that of a double.
const MOST_COIN_BITS: f64 = 64.0;

/// Returns the bits of a coin that leaves at most `error` in the 1-norm of weights that add to 1.
pub(super) fn coin_bits(error: f64) -> u128 {
    (-error.log2()).ceil().clamp(1.0, MOST_COIN_BITS) as u128
}

/// Applies `body` to a register that holds each index with its share of the `weights`, which are
/// `None` by shape. The block is that in which `index` and `coin` start and end at zero.
pub(super) fn with_sample(
    c: &mut Builder,
    [index, coin]: [Register; 2],
    weights: Option<&[f64]>,
    qram: Qram,
    body: impl FnOnce(&mut Builder, Register),
) {
    let words = weights.map(|weights| words(weights, index.len, coin.len));
    let table = Table::new(index.len, coin.len + index.len, words);
    let choose = |c: &mut Builder, word: Register| {
        let (stays, chosen) = (carry(c, word.low(coin.len), coin), c.scratch("chosen", index.len));
        for ((own, change), chosen) in
            index.iter().zip(word.above(coin.len).iter()).zip(chosen.iter())
        {
            c.gate(Kind::And, [stays.off(), change.on()], chosen);
            c.cx(own, chosen);
        }
        chosen
    };
    c.conjugate(
        |c| index.iter().chain(coin.iter()).for_each(|qubit| c.h(qubit)),
        |c| qram.with_word(c, table, index, |c, word| c.compute(|c| choose(c, word), body)),
    );
}

/// Computes the carry out of `left` + `right` in fresh scratch, with one temporary AND for each bit.
/// It scrambles both until it is undone.
fn carry(c: &mut Builder, left: Register, right: Register) -> Qubit {
    let carries = c.scratch("carries", left.len);
    let mut incoming = None;
    for ((a, b), outgoing) in left.iter().zip(right.iter()).zip(carries.iter()) {
        incoming.into_iter().for_each(|carry| [a, b].into_iter().for_each(|bit| c.cx(carry, bit)));
        c.gate(Kind::And, [a.on(), b.on()], outgoing);
        incoming.replace(outgoing).into_iter().for_each(|carry| c.cx(carry, outgoing));
    }
    carries.at(left.len - 1)
}

/// Returns, for each index, the values of the coin at which it stays, and above those bits its XOR
/// with the index that replaces it (Walker's method, in whole numbers).
fn words(weights: &[f64], index_bits: u128, coin_bits: u128) -> Vec<u128> {
    let (faces, total) = (1u128 << coin_bits, weights.iter().sum::<f64>());
    let outcomes = (faces << index_bits) as f64;
    // Rounding the partial sums keeps the total, and moves each share by less than one outcome.
    let (mut sum, mut given) = (0.0, 0);
    let share = |weight: &f64| {
        sum += weight;
        let so_far = (sum / total * outcomes).round() as u128;
        so_far - std::mem::replace(&mut given, so_far)
    };
    let mut shares: Vec<_> = weights.iter().map(share).collect();
    shares.resize(1 << index_bits, 0);

    let mut words = vec![0; shares.len()];
    let mut short: Vec<_> = (0..shares.len()).filter(|&at| shares[at] < faces).collect();
    let mut over: Vec<_> = (0..shares.len()).filter(|&at| shares[at] > faces).collect();
    while let (Some(own), Some(&alias)) = (short.pop(), over.last()) {
        words[own] = ((own ^ alias) as u128) << coin_bits | shares[own];
        shares[alias] -= faces - shares[own];
        if shares[alias] <= faces {
            short.extend(over.pop().filter(|_| shares[alias] < faces));
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::routines::encoding::check::generator;

    #[test]
    fn each_index_gets_its_weight_to_within_the_error_and_padding_gets_none() {
        let rng = &mut generator(0);
        for (count, error) in [(2, 0.5), (5, 1e-2), (8, 1e-6), (29, 1e-13), (3, 1e-30)] {
            let weights = Vec::from_iter((0..count).map(|_| rng.random::<f64>().powi(6)));
            let (index_bits, bits) = (crate::circuit::index_bits(count as u128), coin_bits(error));
            let mut outcomes = vec![0; 1 << index_bits];
            for (own, word) in words(&weights, index_bits, bits).into_iter().enumerate() {
                let stays = word % (1 << bits);
                outcomes[own] += stays;
                outcomes[own ^ (word >> bits) as usize] += (1 << bits) - stays;
            }
            assert!(outcomes[count..].iter().all(|&outcomes| outcomes == 0));
            let (all, total) = (((bits + index_bits) as f64).exp2(), weights.iter().sum::<f64>());
            let misses = outcomes.iter().zip(&weights).map(|(&n, w)| n as f64 / all - w / total);
            assert!(misses.map(f64::abs).sum::<f64>() <= error.max(1e-15), "{count}");
        }
    }
}
