//! Uniform singular-value amplification: γx times an even polynomial that is 1 up to (1 − δ)/γ
//! and has fallen to ½ at 1/γ (as in Gilyén, Su, Low and Wiebe, arXiv:1806.01838).
//!
//! The even factor is a low-pass filter in the angle asin x, designed with Kaiser's window. That
//! needs half the degree of the usual error function.

use std::f64::consts::{FRAC_2_PI, PI};

#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    gain: f64,
    /// The angle at which the filter is ½.
    edge: f64,
    /// Kaiser's β. Each edge of the filter ripples by at most 1.6·exp(−β)/√β.
    sharpness: f64,
    /// The filter has degree 2·order.
    order: f64,
}

impl Window {
    pub fn new(gain: f64, margin: f64, error: f64) -> Self {
        if gain <= 1.0 {
            // There is nothing to cut off, so the filter is the constant 1.
            return Self { gain, edge: PI / 2.0, sharpness: 0.0, order: 0.0 };
        }
        // The ripple must not lift γx over 1, either below the edge or at x = 1.
        let ripple = error.min(margin / 4.0).min(0.5 / gain);
        let sharpness = (2.0 / ripple).ln();
        let edge = gain.recip().asin();
        let half_width = edge - ((1.0 - margin) / gain).asin();
        Self { gain, edge, sharpness, order: (sharpness / (2.0 * half_width)).ceil() }
    }

    pub fn degree(&self) -> u128 {
        (2.0 * self.order) as u128 + 1
    }

    pub fn chebyshev(&self) -> Vec<f64> {
        let order = self.order as usize;
        let mut series = vec![0.0; 2 * order + 2];
        series[1] = self.gain * self.edge * FRAC_2_PI;
        let taper = kaiser(self.sharpness, self.order);
        for index in 1..=order {
            let j = index as f64;
            let harmonic = FRAC_2_PI * (2.0 * j * self.edge).sin() / j * taper(j);
            // cos(2j·asin x) = (−1)^j T_2j(x), and x·T_n = (T_(n−1) + T_(n+1))/2.
            let half = if index % 2 == 0 { 0.5 } else { -0.5 } * self.gain * harmonic;
            series[2 * index - 1] += half;
            series[2 * index + 1] += half;
        }
        series
    }
}

/// Kaiser's window with β = `sharpness`, as a function of the harmonic, up to the `last` one.
pub(super) fn kaiser(sharpness: f64, last: f64) -> impl Fn(f64) -> f64 {
    let centre = bessel_i0(sharpness);
    move |harmonic| bessel_i0(sharpness * (1.0 - (harmonic / last).powi(2)).sqrt()) / centre
}

/// The modified Bessel function I₀, by its series of positive terms.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut index) = (1.0, 1.0, 0.0);
    while term > sum * f64::EPSILON {
        index += 1.0;
        term *= (x / (2.0 * index)).powi(2);
        sum += term;
    }
    sum
}
