//! The polynomial that stands for a user's function.
//!
//! A jump is smoothed by Kaiser's window, at a degree of about ln(1/error)/gap. The other functions
//! are entire, so their Chebyshev series are cut: Bernstein's ellipses bound the degree in closed
//! form, and the computed coefficients then lower it.

use std::f64::consts::{FRAC_2_PI, PI};

use super::fourier::{Fourier, chebyshev_series};
use super::polynomial::PEAK;
use super::window::kaiser;
use super::{Function, MAX_DEGREE, MAX_KAPPA, PhaseError};

/// Past this degree the closed form is within a thousandth of the least, and is left as it is.
const MOST_SHARPENED: f64 = 65_536.0;
/// The share of the error that is left for the terms that are never computed.
const UNCOMPUTED: f64 = 0.01;
/// The ellipses that are tried have the semi-axes cosh s and sinh s, for s = 2^(k/8) with these k.
const ELLIPSES: std::ops::Range<i32> = -960..72;
/// A step of 1 has two edges in the angle, each of which ripples by at most 1.6·exp(−β)/√β.
const STEP_RIPPLE: f64 = 3.2;
/// A polynomial is sampled at this many points for each degree, which finds its maximum to 0.12%.
const SAMPLES_PER_DEGREE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    Even = 0,
    Odd = 1,
}

/// A polynomial p in y that approximates f(radius·y) for |y| ≤ 1, outside the gap of a jump.
#[derive(Clone, Debug)]
pub(crate) struct Approximation {
    pub function: Function,
    radius: f64,
    pub degree: u128,
    /// The bound on |p − f|.
    pub error: f64,
    /// The bound on |p|.
    pub maximum: f64,
    /// Kaiser's β, if the function jumps.
    sharpness: f64,
}

impl Approximation {
    /// Finds the polynomial for the absolute `error`, unless its degree or its values overflow. A
    /// jump must have its gap.
    pub fn new(function: &Function, radius: f64, error: f64) -> Option<Self> {
        let (function, maximum) = (function.clone(), function.bound(radius));
        let error = error.min(maximum / 2.0);
        let mut it = Self { function, radius, degree: 0, error, maximum, sharpness: 0.0 };
        let degree = match (&it.function, it.function.jump()) {
            (Function::Chebyshev { coefficients }, _) => {
                it.degree = coefficients.iter().rposition(|&it| it != 0.0)? as u128;
                (it.error, it.maximum) = (0.0, maximum_of(&it.series(it.degree as usize)));
                it.degree as f64
            }
            (_, Some((centre, gap))) => it.smooth_jump(centre, gap.expect("a gap")),
            _ => it.cut_series(),
        };
        (degree <= MAX_KAPPA).then_some(())?;
        it.maximum += it.error;
        // A polynomial of no parity is built of at least one call.
        let parity = it.function.parity().map(|parity| parity as u128);
        it.degree = parity.map_or((degree as u128).max(1), |odd| {
            degree as u128 + u128::from(degree as u128 % 2 != odd)
        });
        it.maximum.is_normal().then_some(it)
    }

    /// The α of a circuit, by which it divides p.
    pub fn scale(&self) -> f64 {
        self.maximum / PEAK
    }

    /// The coefficients of p/`scale`, from T₀ up. For an evolution they are those of cos + sin.
    pub fn chebyshev(&self, scale: f64) -> Result<Vec<f64>, PhaseError> {
        if self.degree > MAX_DEGREE {
            return Err(PhaseError::DegreeTooHigh(self.degree));
        }
        Ok(self.series(self.degree as usize).iter().map(|term| term / scale).collect())
    }

    /// The real coefficients of zᵈ·p/scale for y = (z + 1/z)/2. For an evolution, −iz stands for z,
    /// and they are the Bessel functions from J₋d to J_d.
    pub fn laurent(&self) -> Result<Vec<f64>, PhaseError> {
        let series = self.chebyshev(self.scale())?;
        let term = |power: isize| {
            let n = power.unsigned_abs();
            let negations = n / 2 + if power < 0 { n } else { 0 };
            let sign = if self.is_evolution() && negations % 2 == 1 { -1.0 } else { 1.0 };
            sign * series[n] / if n == 0 { 1.0 } else { 2.0 }
        };
        Ok((-(self.degree as isize)..=self.degree as isize).map(term).collect())
    }

    pub fn is_evolution(&self) -> bool {
        matches!(self.function, Function::Evolution { .. })
    }

    /// Sets the window, and returns the degree at which its main lobe fits in the gap.
    fn smooth_jump(&mut self, centre: f64, gap: f64) -> f64 {
        let height = if self.function.parity().is_some() { 2.0 } else { 1.0 };
        let least = (STEP_RIPPLE * height / self.error).ln();
        // This is a step towards the β with β + ln √β = `least`, which stays above it.
        self.sharpness = least - (least - least.ln() / 2.0).max(1.0).ln() / 2.0;
        let angle = |x: f64| (x / self.radius).clamp(-1.0, 1.0).asin();
        let sides = [centre - gap, centre + gap].into_iter().filter(|x| x.abs() <= self.radius);
        let half_width = sides.map(|x| (angle(x) - angle(centre)).abs()).fold(PI / 2.0, f64::min);
        (self.sharpness / half_width).ceil()
    }

    /// Returns the degree past which the coefficients add up to at most the error.
    fn cut_series(&self) -> f64 {
        let most = self.bernstein_degree(UNCOMPUTED * self.error);
        if most > MOST_SHARPENED {
            return self.bernstein_degree(self.error);
        }
        let mut left = (1.0 - UNCOMPUTED) * self.error;
        let is_needed = |term: &f64| {
            left -= term.abs();
            left < 0.0
        };
        self.series(most as usize).iter().rposition(is_needed).unwrap_or(0) as f64
    }

    /// If |f| ≤ M on the ellipse of s, the terms past degree d add up to at most
    /// 2M·exp(−sd)/(exp s − 1).
    fn bernstein_degree(&self, error: f64) -> f64 {
        let log_bound = |s: f64| match self.function {
            Function::Exp { rate } => rate.abs() * self.radius * s.cosh(),
            Function::Gaussian { width, .. } => (self.radius * s.sinh() / width).powi(2) / 2.0,
            Function::Cos { time } | Function::Sin { time } | Function::Evolution { time } => {
                time.abs() * self.radius * s.sinh()
            }
            _ => unreachable!("{} is not cut", self.function),
        };
        let degree = |s: f64| (log_bound(s) + (2.0 / s.exp_m1()).ln() - error.ln()) / s;
        let degrees = ELLIPSES.map(|k| degree((f64::from(k) / 8.0).exp2()));
        degrees.fold(f64::INFINITY, f64::min).ceil().max(0.0)
    }

    fn series(&self, degree: usize) -> Vec<f64> {
        let mut series = match (&self.function, self.function.jump()) {
            (Function::Chebyshev { coefficients }, _) if self.radius == 1.0 => coefficients.clone(),
            (_, Some((centre, _))) => self.windowed_jump(centre, degree),
            _ => self.projection(degree),
        };
        series.resize(degree + 1, 0.0);
        if let Some(parity) = self.function.parity() {
            series.iter_mut().skip(1 - parity as usize).step_by(2).for_each(|term| *term = 0.0);
        }
        series
    }

    fn windowed_jump(&self, centre: f64, degree: usize) -> Vec<f64> {
        let edge = (centre / self.radius).clamp(-1.0, 1.0).acos();
        let height = if self.function.parity().is_some() { 2.0 } else { 1.0 };
        let taper = kaiser(self.sharpness, degree as f64);
        let term = |k: f64| height * FRAC_2_PI * (k * edge).sin() / k * taper(k);
        std::iter::once(edge / PI).chain((1..=degree).map(|k| term(k as f64))).collect()
    }

    /// The function's own Chebyshev coefficients, up to `degree` or one more.
    fn projection(&self, degree: usize) -> Vec<f64> {
        let real = |y: f64| {
            let value = self.function.value(self.radius * y);
            value.re - value.im
        };
        // The grid of a low degree would fold terms back that are not yet negligible.
        let even = 2 * (degree.max(SAMPLES_PER_DEGREE) / 2);
        let evens = chebyshev_series(|y| (real(y) + real(-y)) / 2.0, even);
        let mut series = chebyshev_series(|y| (real(y) - real(-y)) / 2.0, even + 1);
        series.iter_mut().zip(evens).for_each(|(odd, even)| *odd += even);
        series
    }
}

/// A bound on the magnitude of a Chebyshev series on [−1, 1].
fn maximum_of(series: &[f64]) -> f64 {
    let size = (2 * SAMPLES_PER_DEGREE * series.len()).next_power_of_two();
    let values = Fourier::default().values(series.to_vec(), size);
    let sampled = values.iter().map(|value| value.re.abs()).max_by(f64::total_cmp);
    // Between samples, it falls from a peak no faster than the cosine of its degree does.
    sampled.expect("samples") / (PI * (series.len() - 1) as f64 / size as f64).cos()
}
