//! The reflection about m orthonormal vectors qⱼ, from about π√m/2 reflections about one of them.
//!
//! An index register starts in a state u, with the amplitude sin(π/2k) on each j < m. Data along
//! qⱼ make the reflection about Σⱼ|qⱼ, j⟩⟨qⱼ, j| mark j, so k steps of Grover's search turn u by
//! exactly π. Data orthogonal to all qⱼ mark nothing, and leave u as it is.

use super::signs::negate_if;
use super::{damping, quarter_turn_steps};
use crate::circuit::{Angle, Builder, Qubit, Register, Routine, index_bits};
use crate::routines::encoding::negate;

/// Returns how many reflections the walk over `count` vectors takes.
pub(super) fn steps(count: u128) -> u128 {
    quarter_turn_steps(count)
}

/// Applies the walk. `reflect` must reflect about the vector that `index` numbers, where `is_live`
/// is 1. The rest of u lies where it is 0.
pub(super) fn write(
    c: &mut Builder,
    count: u128,
    index: Register,
    is_live: Qubit,
    reflect: impl Fn(&mut Builder),
) {
    let (start, steps) = (start(count), steps(count));
    c.conjugate(
        |c| c.call(&start, (index, is_live)),
        |c| {
            c.repeat(steps - 1, |c| {
                reflect(c);
                c.conjugate(
                    |c| c.call(&start.adjoint(), (index, is_live)),
                    |c| negate_if(c, index.equals(0).into_iter().chain([is_live.off()])),
                );
            });
            // The state is now ±u, which a last reflection about u would not change.
            reflect(c);
        },
    );
    // Each reflection about u has negated u, where Grover's keeps it.
    if steps % 2 == 0 {
        negate(c, is_live);
    }
}

/// Prepares u on (index, is_live), with a gate or two for each qubit and no query.
fn start(count: u128) -> Routine {
    Routine::build("walk_start", |c| {
        let (index, is_live) = (c.register("index", index_bits(count)), c.qubit("is_live"));
        c.ry(2.0 * damping(count, steps(count)).asin(), is_live);
        let last = count - 1;
        for bit in (0..index.len).rev() {
            c.ry(Angle::EighthTurns(2), index.at(bit));
            // Only the branch that leads to the last index does not split evenly.
            let (below, half) = (last % (2 << bit) + 1, 1 << bit);
            if below < 2 * half {
                let [zeros, ones] = [below.min(half), below.saturating_sub(half)];
                let angle = 2.0 * (ones as f64).sqrt().atan2((zeros as f64).sqrt());
                let correction = match ones {
                    0 => Angle::EighthTurns(-2),
                    _ => Angle::Radians(angle - std::f64::consts::FRAC_PI_2),
                };
                let on_branch = index.above(bit + 1).equals(last >> (bit + 1));
                c.when(on_branch, |c| c.ry(correction, index.at(bit)));
            }
        }
    })
}
