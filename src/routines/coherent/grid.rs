//! What acts on one grid register.

use std::f64::consts::PI;

use crate::circuit::{Angle, Builder, Kind, Routine, Shared};

/// The bins by which the window's own phase moves every reading.
pub(super) const WINDOW_SHIFT: f64 = 0.5;

/// Builds the Fourier transform |k⟩ → Σₘ exp(2πi·km/M)|m⟩/√M, with M = 2^bits.
pub(super) fn fourier(bits: u128) -> Routine {
    static BUILT: Shared<u128> = Shared::new();
    let write = |c: &mut Builder| {
        let grid = c.register("grid", bits);
        for high in (0..bits).rev() {
            c.h(grid.at(high));
            for low in (0..high).rev() {
                c.gate(Kind::Phase(half_turn_over(high - low)), [grid.at(low).on()], grid.at(high));
            }
        }
        (0..bits / 2).for_each(|low| c.swap(grid.at(low), grid.at(bits - 1 - low)));
    };
    BUILT.get(bits, || Routine::build("qft", write))
}

/// Prepares the amplitudes sin(π(m + ½)/M)·exp(iπm/M), which have only two Fourier components.
pub(super) fn sine_window(fourier: &Routine) -> Routine {
    Routine::build("sine_window", |c| {
        let grid = c.register("grid", fourier.width());
        c.x(grid.at(0));
        c.h(grid.at(0));
        c.gate(Kind::Phase(half_turn_over(grid.len)), [], grid.at(0));
        c.call(fourier, grid);
    })
}

/// Returns the angle π/2^halvings.
fn half_turn_over(halvings: u128) -> Angle {
    match halvings {
        0..=2 => Angle::EighthTurns(4 >> halvings),
        _ => Angle::Radians(PI / (1u128 << halvings) as f64),
    }
}
