//! Phase factors, in our circuits' convention and in those of other tools.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use num_complex::Complex64;
use rayon::prelude::*;

use super::complement::complement;
use super::{Polynomial, layers};
use crate::cancellation::{Cancellation, Cancelled};
use crate::choice::choice;

/// The highest degree for which we compute phases. It takes up to 5 GiB.
pub(crate) const MAX_DEGREE: u128 = 2_000_000;

/// π/4 − `FRAC_PI_4`. Left out of every angle, it would add up to 10⁻¹² at degree 10⁴.
const FRAC_PI_4_REMAINDER: f64 = 3.061_616_997_868_383e-17;

choice! {
    /// How d + 1 angles, in the order that they are applied, define a polynomial of degree d.
    pub enum PhaseConvention {
        /// Angles of Ry on one flag qubit, as in the circuits that qipm exports.
        Qipm = "qipm",
        /// Angles of PCPhase, for PennyLane's QSVT template.
        Pennylane = "pennylane",
        /// Angles for pyqsp's signal operator Wx.
        Pyqsp = "pyqsp",
    }
}

impl PhaseConvention {
    /// The circuit that this convention puts the angles in, in words.
    pub(crate) fn definition(self) -> &'static str {
        match self {
            Self::Qipm => {
                "Around the calls U, U†, U, … stand the steps [X on the flag if the ancillas are \
                 zero; Ry(phase) on the flag; the same X]. The block with flag and ancillas zero is p."
            }
            Self::Pennylane => {
                "Around the calls U, U†, U, … stand the steps exp(i·phase·(2Π − 1)), where Π \
                 projects on zero ancillas. The real part of the block is p."
            }
            Self::Pyqsp => {
                "Around the rotations exp(i·acos(x)·X) stand the steps exp(i·phase·Z). The real \
                 part of the top left entry is p(x)."
            }
        }
    }

    /// The polynomial that `angles` define, at each point, by multiplying out the 2×2 matrices.
    pub(crate) fn response(
        self,
        angles: &[f64],
        points: &[f64],
        cancellation: Cancellation,
    ) -> Result<Vec<f64>, Cancelled> {
        let factor = if self == Self::Qipm { 0.5 } else { 1.0 };
        let turns: Vec<_> = angles.iter().map(|angle| Complex64::cis(factor * angle)).collect();
        let at = |&x: &f64| {
            let sine = ((1.0 - x) * (1.0 + x)).sqrt();
            let (across, corner) = match self {
                Self::Pyqsp => (Complex64::new(0.0, sine), x),
                Self::Qipm | Self::Pennylane => (Complex64::from(sine), -x),
            };
            let (mut top, mut bottom) = (turns[0], Complex64::ZERO);
            for turn in &turns[1..] {
                (top, bottom) = (
                    (top * x + bottom * across) * turn,
                    (top * across + bottom * corner) * turn.conj(),
                );
            }
            // x² + sine² misses 1 by rounding, which every step has multiplied in.
            top.re / (top.norm_sqr() + bottom.norm_sqr()).sqrt()
        };
        points.par_iter().map(|x| cancellation.check().map(|()| at(x))).collect()
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum PhaseError {
    #[error("the polynomial has degree {0}, and phases are computed up to degree {MAX_DEGREE}")]
    DegreeTooHigh(u128),
    #[error("the polynomial of degree {0} comes too close to ±1 for its phases to be computed")]
    TooCloseToOne(u128),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Returns the angles θ₀, …, θₙ for which ⟨1|Ry(θₙ)·D ⋯ D·Ry(θ₁)·D·Ry(θ₀)|0⟩ = Σ bₖzᵏ, where
/// D = diag(1, z). The sum must stay within the unit disc for |z| = 1.
pub(crate) fn walk_angles(b: &[f64]) -> Result<Vec<f64>, PhaseError> {
    let too_close = PhaseError::TooCloseToOne(b.len() as u128 / 2);
    let a = complement(b, Cancellation::NEVER)?.ok_or(too_close)?;
    Ok(layers::angles(&a, b, Cancellation::NEVER)?.iter().rev().map(|half| 2.0 * half).collect())
}

/// The symmetric phases ψ for which p(x) = Im ⟨0| e^(iψ₀Z) Π e^(i·acos(x)·X) e^(iψₖZ) |0⟩.
#[derive(Clone, Debug)]
pub(crate) struct Phases(Vec<f64>);

impl Phases {
    pub fn of(polynomial: &Polynomial) -> Result<Self, PhaseError> {
        Self::compute(polynomial, Cancellation::NEVER)
    }

    /// The phases of `polynomial`, unless the work is cancelled between two of its FFTs.
    pub fn compute(
        polynomial: &Polynomial,
        cancellation: Cancellation,
    ) -> Result<Self, PhaseError> {
        let degree = polynomial.degree();
        if degree > MAX_DEGREE {
            return Err(PhaseError::DegreeTooHigh(degree));
        }
        cancellation.check()?;
        Self::of_series(&polynomial.chebyshev(), cancellation)
    }

    /// The phases of a Chebyshev series that has the parity of its degree, and stays within ±1.
    pub fn of_series(series: &[f64], cancellation: Cancellation) -> Result<Self, PhaseError> {
        let degree = series.len() - 1;
        if degree == 1 {
            // This is the one case in which a polynomial of ours may reach 1.
            return Ok(Self(vec![series[1].asin() / 2.0; 2]));
        }
        // b(e^(2it)) = e^(idt)·p(cos t).
        let term = |k: usize| match degree.abs_diff(2 * k) {
            0 => series[0],
            n => series[n] / 2.0,
        };
        let b: Vec<f64> = (0..=degree).map(term).collect();
        let a = complement(&b, cancellation)?.ok_or(PhaseError::TooCloseToOne(degree as u128))?;
        // b is a palindrome, and so the phases are one too.
        let half = layers::angles(&a[..=degree / 2], &b[..=degree / 2], cancellation)?;
        Ok(Self((0..=degree).map(|k| half[k.min(degree - k)]).collect()))
    }

    /// The degree + 1 angles, in the order that they are applied.
    pub fn angles(&self, convention: PhaseConvention) -> Vec<f64> {
        let degree = self.0.len() - 1;
        let mut angles = self.0.clone();
        if convention == PhaseConvention::Pyqsp {
            // A factor −i turns the imaginary part into the real part.
            angles[0] -= FRAC_PI_4;
            angles[degree] -= FRAC_PI_4;
            return angles;
        }
        // A call is the reflection −i·e^(iπZ/4)·e^(i·acos(x)·X)·e^(iπZ/4). Its neighbours take
        // back the quarter turns, and the first angle the d factors −i, all but one.
        for (k, angle) in angles.iter_mut().enumerate() {
            let calls = f64::from(u8::from(k > 0) + u8::from(k < degree));
            *angle = (*angle - calls * FRAC_PI_4_REMAINDER) - calls * FRAC_PI_4;
        }
        angles[0] += [-1.0, 0.0, 1.0, 2.0][degree % 4] * FRAC_PI_2;
        if convention == PhaseConvention::Qipm {
            angles.iter_mut().for_each(|angle| *angle *= 2.0);
        }
        angles
    }
}
