//! Orthogonal and unitary matrices as exact circuits: α = 1, and every helper qubit returns to zero.

pub(crate) mod complex;
pub(crate) mod congruence;
mod cosine_sine;
pub(crate) mod mixture;
pub(crate) mod orthogonal;
pub(crate) mod reflection;
mod signs;
mod walk;

use std::f64::consts::FRAC_PI_2;

use super::BlockEncoding;
use super::qram::Qram;
use crate::circuit::{Builder, Register, Routine};

/// Builds an orthogonal matrix on `bits` qubits, which `write` is given with `helper_bits` others.
///
/// Exact rotations return the helpers to zero, so they are scratch. Rounded angles leave up to
/// `error` in them, so they are then ancillas, which the block's projector sees.
fn with_helpers(
    name: &str,
    [bits, helper_bits]: [u128; 2],
    qram: Qram,
    error: f64,
    write: impl FnOnce(&mut Builder, Register, Register),
) -> BlockEncoding {
    let block_error = qram.error_within(error);
    let routine = Routine::build(name, |c| {
        let data = c.register("data", bits);
        let helpers = if block_error == 0.0 {
            c.scratch("helpers", helper_bits)
        } else {
            c.register("ancilla", helper_bits)
        };
        write(c, data, helpers);
    });
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error }
}

/// Returns the least k with sin(π/2k) ≤ 1/√`count`: the steps in which amplitude amplification
/// makes a quarter turn from one of `count` equal amplitudes.
fn quarter_turn_steps(count: u128) -> u128 {
    let steps = FRAC_PI_2 / (count as f64).sqrt().recip().asin();
    // The quotient is a whole number for 1, 2 and 4, which rounding must not push up.
    (steps * (1.0 - 4.0 * f64::EPSILON)).ceil() as u128
}

/// Returns the factor that lowers the amplitude 1/√`count` to sin(π/2k), for k = `steps`.
fn damping(count: u128, steps: u128) -> f64 {
    ((count as f64).sqrt() * (FRAC_PI_2 / steps as f64).sin()).min(1.0)
}
