//! A uniformly controlled rotation as 2ᵏ rotations and 2ᵏ CNOTs (Möttönen et al.,
//! arXiv:quant-ph/0407010).

use std::f64::consts::TAU;

use super::optimise::ROUNDING;
use crate::circuit::{Angle, Builder, Detail, Multiplexor, Order, Qubit};

/// The period of Ry.
const PERIOD: f64 = 2.0 * TAU;

/// What a multiplexor does at the addresses that no amplitude reaches.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unreached {
    /// The target turns by the given angles, as at any other address.
    Kept,
    /// The target turns by whatever leaves the fewest rotations to synthesise.
    Free,
}

/// The angles φ of the rotations that make up a multiplexor, unless it is built by shape.
///
/// The CNOTs walk a Gray code, so that step i turns by ±φᵢ according to the parity of the address
/// bits in the i-th code word. The φᵢ are therefore the Walsh transform of the angles.
pub(super) fn spectrum(rotation: &Multiplexor, unreached: Unreached) -> Option<Vec<f64>> {
    let angles = rotation.angles.as_deref()?;
    let whole = walsh_transform(angles);
    let reached = rotation.reached.as_deref().filter(|_| unreached == Unreached::Free);
    let sparse = reached.map(|reached| {
        let mut spectrum = vec![0.0; angles.len()];
        interpolate(&mut angles.to_vec(), reached, &mut spectrum);
        spectrum
    });
    Some(sparse.filter(|sparse| price(sparse) < price(&whole)).unwrap_or(whole))
}

/// Writes `rotation`, without its controls and with every angle multiplied by `share`.
pub(super) fn write(rotation: &Multiplexor, spectrum: Option<&[f64]>, share: f64, c: &mut Builder) {
    let bits = rotation.address.len() as u32;
    let steps = 1u128.checked_shl(bits).expect("an address has fewer than 128 bits");
    let address = |bit: u32| -> Option<Qubit> { rotation.address.iter().nth(bit as usize) };
    c.for_each(Detail::of(&spectrum), Order::Sequential, steps, |c, step| {
        let code_word = (step ^ (step >> 1)) as usize;
        c.ry(spectrum.map(|all| all[code_word] * share), rotation.target);
        let changing = (step + 1).trailing_zeros().min(bits.saturating_sub(1));
        if let Some(control) = address(changing) {
            c.cx(control, rotation.target);
        }
    });
}

fn walsh_transform(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    for half in (0..values.len().ilog2()).map(|level| 1 << level) {
        for block in values.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + *b, *a - *b));
        }
    }
    values.iter().map(|sum| sum / values.len() as f64).collect()
}

/// Fills a zero `spectrum` so that it gives the `angles` at the r reached addresses with at most r
/// terms. It leaves in `angles` what that spectrum gives at every address.
///
/// The angles are g + h where the highest address bit is 0, and g − h where it is 1. Only an
/// address that is reached in both halves fixes h. One that is reached in either then fixes g.
fn interpolate(angles: &mut [f64], reached: &[bool], spectrum: &mut [f64]) {
    if !reached.contains(&true) {
        return angles.fill(0.0);
    }
    if angles.len() == 1 {
        return spectrum.copy_from_slice(angles);
    }
    let half = angles.len() / 2;
    let (low, high) = angles.split_at_mut(half);
    let (of_g, of_h) = spectrum.split_at_mut(half);
    let halves = || reached[..half].iter().zip(&reached[half..]);

    let mut h: Vec<_> = low.iter().zip(&*high).map(|(a, b)| (a - b) / 2.0).collect();
    interpolate(&mut h, &Vec::from_iter(halves().map(|(a, b)| a & b)), of_h);
    let g = halves().enumerate().map(|(at, halves)| match halves {
        (true, true) => (low[at] + high[at]) / 2.0,
        (true, false) => low[at] - h[at],
        (false, _) => high[at] + h[at],
    });
    // Unreduced, the angles grow exponentially with the address bits, and rounding with them.
    let mut g: Vec<_> = g.map(|angle| angle % PERIOD).collect();
    interpolate(&mut g, &Vec::from_iter(halves().map(|(a, b)| a | b)), of_g);
    for at in 0..half {
        (low[at], high[at]) = (g[at] + h[at], g[at] - h[at]);
    }
}

/// The arbitrary rotations, the T gates and the Clifford rotations of a spectrum.
fn price(spectrum: &[f64]) -> [usize; 3] {
    let mut counts = [0; 3];
    for &radians in spectrum {
        match Angle::exact_within(radians, ROUNDING) {
            Angle::EighthTurns(0) => {}
            Angle::EighthTurns(turns) => counts[if turns % 2 == 0 { 2 } else { 1 }] += 1,
            _ => counts[0] += 1,
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_wide_spectrum_meets_each_reached_angle_with_one_term_for_each() {
        let (len, mut rng) = (1 << 14, ChaCha8Rng::seed_from_u64(0));
        for density in [0.001, 0.1, 0.5, 0.9] {
            let angles: Vec<f64> = (0..len).map(|_| rng.random_range(-TAU..TAU)).collect();
            let reached: Vec<_> = (0..len).map(|_| rng.random_bool(density)).collect();
            let mut spectrum = vec![0.0; len];
            interpolate(&mut angles.clone(), &reached, &mut spectrum);

            let addresses = Vec::from_iter((0..len).filter(|&at| reached[at]));
            assert!(spectrum.iter().filter(|&&term| term != 0.0).count() <= addresses.len());
            let made = walsh_transform(&spectrum);
            for at in addresses {
                let error = made[at] * len as f64 - angles[at];
                assert!((error - PERIOD * (error / PERIOD).round()).abs() < 1e-12, "{density}");
            }
        }
    }
}
