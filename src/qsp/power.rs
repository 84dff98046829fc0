//! Odd polynomials for x^c on [1/κ, 1], for −1 ≤ c < 1.
//!
//! With s = (1 − c)/2, x^c = x·(sin πs/π)·∫ t^(−s)/(x² + t) dt. The filter turns each 1/(x² + t)
//! into a polynomial whose relative error is at most its ripple, and the weights are positive, so
//! the sum has that relative error too. At c = −1 only t = 0 is left, which gives the inversion
//! polynomial (1 − T_k(z(x))/T_k(z(0)))/x. By Chebyshev's theorem no odd polynomial of its degree
//! has a smaller relative error.

use std::f64::consts::PI;

use super::filter::Filter;

/// The trapezoid rule in ln t errs by about exp(−2π²/STEP), which is below rounding.
const STEP: f64 = 0.5;
/// Nodes this far in ln t outside [a², 1] act as t = 0 or t = ∞, to rounding.
const MARGIN: f64 = 36.0;
/// Each step of the search shrinks the interval by 0.618; the maximum is then right to 10⁻¹².
const SEARCH_STEPS: usize = 32;

pub(super) struct PowerApproximation {
    exponent: f64,
    filter: Filter,
    /// The nodes t of the quadrature, each with its weight.
    nodes: Vec<(f64, f64)>,
    /// What the nodes at t = ∞ add to the slope.
    slope: f64,
}

impl PowerApproximation {
    pub fn new(exponent: f64, filter: Filter) -> Self {
        if exponent == -1.0 {
            return Self { exponent, filter, nodes: vec![(0.0, 1.0)], slope: 0.0 };
        }
        let s = (1.0 - exponent) / 2.0;
        let weight = |log: f64| STEP * (PI * s).sin() / PI * ((1.0 - s) * log).exp();
        let first = 2.0 * filter.gap().ln() - MARGIN;
        let steps = ((MARGIN - first) / STEP).ceil() as u32;
        let last = first + STEP * f64::from(steps);
        let logs = (0..=steps).map(|step| first + STEP * f64::from(step));
        let mut nodes: Vec<_> = logs.map(|log| (log.exp(), weight(log))).collect();
        // Both tails are geometric series.
        nodes.push((0.0, weight(first) / ((1.0 - s) * STEP).exp_m1()));
        let slope = weight(last) / last.exp() / (s * STEP).exp_m1();
        Self { exponent, filter, nodes, slope }
    }

    pub fn value(&self, x: f64) -> f64 {
        if x * x == 0.0 {
            return 0.0;
        }
        let term = |&(shift, weight): &(f64, f64)| {
            weight * self.filter.complement(x, shift) / (x * x + shift)
        };
        x * (self.slope + self.nodes.iter().map(term).sum::<f64>())
    }

    /// The maximum on [−1, 1]: exact for the inverse, and otherwise high by at most the ripple.
    pub fn maximum(&self) -> f64 {
        let envelope = |x: f64| (1.0 + self.filter.ripple()) * x.powf(self.exponent);
        if self.exponent >= 0.0 {
            return envelope(1.0);
        }
        let trough = self.filter.first_trough();
        single_peak(|x| self.value(x), trough).max(envelope(trough))
    }
}

/// The maximum of a function that rises and then falls on [0, end], by golden-section search.
fn single_peak(function: impl Fn(f64) -> f64, end: f64) -> f64 {
    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    let (mut near, mut far) = (0.0, end);
    let mut best = ratio * end;
    let mut peak = function(best);
    for _ in 0..SEARCH_STEPS {
        let probe = near + ratio * (best - near);
        let value = function(probe);
        if value > peak {
            (far, best, peak) = (best, probe, value);
        } else {
            (near, far) = (far, probe);
        }
    }
    peak
}
