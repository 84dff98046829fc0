//! Angles as fixed-point words, and the rotation by such a word.
//!
//! A word k of b bits stands for θ = 4πk/2ᵇ, since Ry has the period 4π. Rounding moves θ by at
//! most 2π/2ᵇ, and so the rotation by at most π/2ᵇ in operator norm.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::{Angles, Table};
use crate::circuit::{Angle, Builder, Detail, Kind, Order, Register, Routine, Shared};

/// The highest bits of a word turn by 2π, π and π/2, which need no synthesis.
pub(super) const EXACT_BITS: u128 = 3;

/// The bits of a word that gives a rotation to within `error`.
pub(super) fn word_bits(error: f64) -> u128 {
    let bits = PI.log2() - error.max(f64::MIN_POSITIVE).log2();
    (bits.ceil() as u128).max(EXACT_BITS)
}

/// The nearest angles that words of this many bits can hold.
pub(super) fn rounded(angles: &[f64], bits: u128) -> Arc<[f64]> {
    let step = 2.0 * TAU * 0.5f64.powi(bits.min(Table::MAX_WORD_BITS) as i32);
    angles.iter().map(|angle| (angle / step).round() * step).collect()
}

pub(super) fn table(address_bits: u128, word_bits: u128, angles: Option<&[f64]>) -> Table {
    let Some(angles) = angles else {
        return Table::new(address_bits, word_bits, None);
    };
    // More bits than this would only repeat the rounding of a double.
    let word_bits = word_bits.min(Table::MAX_WORD_BITS - 2);
    let steps = 1i128 << word_bits;
    let word = |angle: &f64| {
        let nearest = ((angle / (2.0 * TAU)).fract() * steps as f64).round() as i128;
        nearest.rem_euclid(steps) as u128
    };
    Table::new(address_bits, word_bits, Some(angles.iter().map(word).collect()))
}

/// Builds the rotation Ry by the angle of a word, on (word, target).
pub(super) fn by_word(method: Angles, bits: u128, detail: Detail) -> Routine {
    static BUILT: Shared<(Angles, u128, Detail)> = Shared::new();
    BUILT.get((method, bits, detail), || match method {
        Angles::Rotations => by_rotations(bits, detail),
        Angles::Gradient => by_addition(bits, detail).with_phase_gradient("turn"),
    })
}

/// Each bit turns the target by half its angle, backwards if it is 0 and forwards if it is 1. One
/// more rotation adds all the other halves: b − 2 rotations to synthesise, and not 2b.
fn by_rotations(bits: u128, detail: Detail) -> Routine {
    Routine::build("turn", |c| {
        let (word, target) = (c.register("word", bits), c.qubit("target"));
        let half_angle = |place: u128| TAU * 0.5f64.powi((bits - place) as i32);
        let signed = |c: &mut Builder, place: u128, half: Angle| {
            c.conjugate(|c| c.cx(word.at(place), target), |c| c.ry(-half, target));
        };
        let known = |angle: f64| Angle::from((detail == Detail::Values).then_some(angle));
        c.ry(known(TAU - half_angle(0)), target);
        c.for_each(detail, Order::Sequential, bits - EXACT_BITS, |c, place| {
            signed(c, place, known(half_angle(place)));
        });
        for place in 0..EXACT_BITS {
            signed(c, bits - EXACT_BITS + place, Angle::EighthTurns(1 << place));
        }
    })
}

/// Adding k to a phase gradient multiplies it by exp(−iθ/2). Between two complements the addition
/// is a subtraction, so complementing where the target is 1 makes Rz(θ) (Sanders et al.,
/// arXiv:2007.07391).
fn by_addition(bits: u128, detail: Detail) -> Routine {
    Routine::build("add_to_gradient", |c| {
        let (word, target) = (c.register("word", bits), c.qubit("target"));
        let gradient = c.register("gradient", bits);
        c.conjugate(
            |c| {
                c.gate(Kind::Sdg, [], target);
                c.h(target);
                c.for_each(detail, Order::Sequential, bits, |c, at| c.cx(target, gradient.at(at)));
            },
            |c| add(c, detail, word, gradient),
        );
    })
}

/// Adds `word` to `sum`, which has its highest bit first, with b − 1 temporary ANDs (Gidney,
/// arXiv:1709.06648). Only one CNOT for each bit lies outside the frames.
fn add(c: &mut Builder, detail: Detail, word: Register, sum: Register) {
    let top = word.len - 1;
    let carries = c.scratch("carries", top);
    let digits = |place: u128| (word.at(place), sum.at(top - place));
    let add_digit = |c: &mut Builder, place| c.cx(digits(place).0, digits(place).1);
    let mix_carry = |c: &mut Builder, place| c.cx(carries.at(place - 1), word.at(place));
    let and_digits = |c: &mut Builder, place| {
        let (a, b) = digits(place);
        c.gate(Kind::And, [a.on(), b.on()], carries.at(place));
    };
    let carry_out = |c: &mut Builder, place| {
        c.cx(carries.at(place - 1), digits(place).1);
        and_digits(c, place);
        c.cx(carries.at(place - 1), carries.at(place));
    };

    c.frame(|c| {
        and_digits(c, 0);
        c.for_each(detail, Order::Sequential, top - 1, |c, step| {
            mix_carry(c, 1 + step);
            carry_out(c, 1 + step);
        });
    });
    c.conjugate(|c| mix_carry(c, top), |c| add_digit(c, top));
    c.for_each(detail, Order::Sequential, top - 1, |c, step| {
        let place = top - 1 - step;
        c.frame(|c| c.undo(|c| carry_out(c, place)));
        add_digit(c, place);
        c.frame(|c| mix_carry(c, place));
    });
    c.frame(|c| c.undo(|c| and_digits(c, 0)));
    add_digit(c, 0);
}
