//! The polynomials that our circuits apply to singular values.

use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::fourier::{chebyshev_series, chebyshev_sum};
use super::power::PowerApproximation;
use super::window::Window;
use super::{KappaEff, cosine};

/// The largest κ, gain or time for which every degree fits in a `u128`.
pub(crate) const MAX_KAPPA: f64 = 1e35;

/// The maximum that a polynomial is scaled to. The work of finding phases grows as
/// 1/√(1 − PEAK), while the 1% is only a known factor in [`Polynomial::scale`].
pub(super) const PEAK: f64 = 0.99;

/// A real polynomial p of definite parity, with |p| ≤ 1 on [−1, 1], given by what `scale`·p
/// approximates. Here κ stands for α/σ_min.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "function", rename_all = "snake_case")]
pub(crate) enum Polynomial {
    /// The odd polynomial for x^exponent on [1/κ, 1] to relative `error`, for −1 ≤ exponent < 1.
    Power {
        exponent: f64,
        #[serde(rename = "kappa")]
        kappa_eff: KappaEff,
        error: f64,
    },
    /// The even polynomial that is exactly 1 at 0, and within `error` of 0 on [1/κ, 1] (Dalzell,
    /// arXiv:2406.12086).
    KernelProjection {
        #[serde(rename = "kappa")]
        kappa_eff: KappaEff,
        error: f64,
    },
    /// The even polynomial that is exactly 1 at 0, and between −1 and −1 + `error` on [1/κ, 1]
    /// (Dalzell, arXiv:2406.12086).
    KernelReflection {
        #[serde(rename = "kappa")]
        kappa_eff: KappaEff,
        error: f64,
    },
    /// The odd polynomial for gain·x on [0, (1 − margin)/gain] to relative `error`, with scale 1.
    /// The degree is about (gain/margin)·ln(2/error).
    Amplification { gain: f64, margin: f64, error: f64 },
    /// The even polynomial for cos(time·x) on [−1, 1], within `error`.
    Cosine { time: f64, error: f64 },
}

impl Polynomial {
    /// The odd polynomial for 1/x on [1/κ, 1] to relative `error`, at the least possible degree,
    /// about κ·ln(2/error).
    pub fn inverse(kappa_eff: KappaEff, error: f64) -> Self {
        Self::Power { exponent: -1.0, kappa_eff, error }
    }

    /// The number of calls to the block-encoding.
    pub fn degree(&self) -> u128 {
        match *self {
            Self::Power { kappa_eff, error, .. } => Filter::new(kappa_eff, error).degree() - 1,
            Self::KernelProjection { kappa_eff, error } => Filter::new(kappa_eff, error).degree(),
            Self::KernelReflection { kappa_eff, error } => {
                reflection_filter(kappa_eff, error).degree()
            }
            Self::Amplification { gain, margin, error } => {
                Window::new(gain, margin, error).degree()
            }
            Self::Cosine { time, error } => cosine::degree(time, error),
        }
    }

    /// The factor by which p is smaller than the function that it approximates.
    pub fn scale(&self) -> f64 {
        match *self {
            Self::Power { exponent, kappa_eff, error } => {
                PowerApproximation::new(exponent, Filter::new(kappa_eff, error)).maximum() / PEAK
            }
            Self::KernelProjection { .. } | Self::KernelReflection { .. } => 1.0 / PEAK,
            Self::Amplification { .. } => 1.0,
            Self::Cosine { error, .. } => (1.0 + error) / PEAK,
        }
    }

    /// The polynomial p as a function on [−1, 1]. A value costs O(1) at any degree, except for
    /// `Amplification` and `Cosine`, which have no closed form and cost O(degree).
    pub fn evaluator(&self) -> Box<dyn Fn(f64) -> f64 + Send + Sync> {
        let scale = self.scale();
        match *self {
            Self::Power { exponent, kappa_eff, error } => {
                let power = PowerApproximation::new(exponent, Filter::new(kappa_eff, error));
                Box::new(move |x| power.value(x) / scale)
            }
            Self::KernelProjection { kappa_eff, error } => {
                let filter = Filter::new(kappa_eff, error);
                Box::new(move |x| (1.0 - filter.complement(x, 0.0)) / scale)
            }
            Self::KernelReflection { kappa_eff, error } => {
                let filter = reflection_filter(kappa_eff, error);
                let stretch = 2.0 / (1.0 + filter.ripple());
                Box::new(move |x| (1.0 - stretch * filter.complement(x, 0.0)) / scale)
            }
            Self::Amplification { .. } | Self::Cosine { .. } => {
                let series = self.chebyshev();
                Box::new(move |x| chebyshev_sum(&series, x))
            }
        }
    }

    /// The coefficients of T₀ to T_degree.
    pub fn chebyshev(&self) -> Vec<f64> {
        let degree = usize::try_from(self.degree()).expect("a series that fits in memory");
        match *self {
            Self::Amplification { gain, margin, error } => {
                Window::new(gain, margin, error).chebyshev()
            }
            Self::Cosine { time, .. } => {
                let scale = self.scale();
                chebyshev_series(|x| (time * x).cos() / scale, degree)
            }
            _ => chebyshev_series(self.evaluator(), degree),
        }
    }
}

/// The filter of a kernel reflection. One with ripple η gives a reflection that errs by 4η/(1 + η).
fn reflection_filter(kappa_eff: KappaEff, error: f64) -> Filter {
    Filter::new(kappa_eff, error / (4.0 - error))
}
