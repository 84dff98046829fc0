//! Amplitude amplification (Brassard, Høyer, Mosca and Tapp).

use super::BlockEncoding;
use super::encoding::negate;
use super::zero_test::gate_if_zero;
use crate::circuit::{Builder, Kind, Register};

/// Turns the amplitude sin θ with which `state` leaves its ancillas at zero into
/// sin((2·rounds + 1)θ). The caller, who knows θ, sets the new α.
pub(crate) fn amplify(state: &BlockEncoding, rounds: u128) -> BlockEncoding {
    assert_eq!(state.input_bits, 0, "only a state is amplified");
    if rounds == 0 {
        return state.clone();
    }
    let amplified = state.rebuilt("amplify", |c, wires| {
        state.apply(c, wires);
        c.repeat(rounds, |c| {
            negate_zero(c, wires.above(state.output_bits));
            c.conjugate(|c| c.call(&state.routine.adjoint(), wires), |c| negate_zero(c, wires));
        });
        // Each round is the usual one times −1, and the sign of the solution matters.
        if rounds % 2 == 1 {
            negate(c, wires.at(0));
        }
    });
    BlockEncoding { block_error: (2 * rounds + 1) as f64 * state.block_error, ..amplified }
}

/// Returns what [`amplify`] multiplies a flagged vector of norm `amplitude` by.
pub(crate) fn gain(amplitude: f64, rounds: u128) -> f64 {
    let turns = (2 * rounds + 1) as f64;
    if amplitude == 0.0 { turns } else { (turns * amplitude.min(1.0).asin()).sin() / amplitude }
}

/// Applies the reflection I − 2|0⟩⟨0|.
fn negate_zero(c: &mut Builder, register: Register) {
    let first = register.at(0);
    c.conjugate(|c| c.x(first), |c| gate_if_zero(c, Kind::Z, register.above(1), first));
}
