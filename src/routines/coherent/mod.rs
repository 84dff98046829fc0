//! Coherent tomography (van Apeldoorn, Cornelissen, Gilyén and Nannicini, arXiv:2207.08800): reads
//! a real vector ψ of d entries to error ξ with about πd/(2ξ) calls a run, where sampling needs
//! 2d/ξ².
//!
//! It estimates the gradient of ⟨x, ψ⟩. Each entry has a grid register xⱼ; QSVT turns a
//! block-encoding of the diagonal ⟨x, ψ⟩/√d into a phase, and inverse Fourier transforms read the
//! slopes ψⱼ. Two choices keep the constants small:
//!
//! - The registers start in a sine window, not a uniform one. A reading then has a standard
//!   deviation of half a bin, so one run suffices and no median is taken.
//! - Hamiltonian simulation would combine a cosine with a sine and amplify. We apply the cosine
//!   alone, the mean of the phases for ψ and for −ψ, and a reference qubit tells which was read.
//!   Half of the runs succeed, at a third of the calls.

mod distribution;
mod grid;
mod overlap;
#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_PI_4, PI};

use super::qsvt;
use crate::circuit::{Detail, Kind, Order, Routine};
use crate::qsp::{PhaseError, Polynomial};

/// The phase that the reference qubit gains: ±π/4 leave it in orthogonal states.
const REFERENCE_PHASE: f64 = FRAC_PI_4;
/// The variance of one reading, in bins², wherever the true value lies.
const VARIANCE: f64 = 0.25;
/// A reading is off by more than t bins with probability at most about TAIL/t³.
const TAIL: f64 = 1.0 / (3.0 * PI * PI);
/// The share of the failure probability left to the tails; the rest covers the cosine's error.
const TAIL_SHARE: f64 = 0.75;

/// A plan for reading one vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CoherentTomography {
    entries: u128,
    /// Qubits in each grid register.
    bits: u128,
    /// Bins for each unit of amplitude.
    resolution: f64,
    cosine_error: f64,
}

/// The outcome that a successful run measures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Readings {
    reference: bool,
    bins: Vec<u128>,
}

/// How to turn the measurement of a coherent tomography into a vector.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Decoding {
    /// The rule in words.
    pub rule: String,
    /// The length of the vector.
    pub entries: u128,
    /// The qubits that hold one entry.
    pub bits: u128,
    /// What is subtracted from each reading.
    pub shift: f64,
    /// What the difference is divided by.
    pub resolution: f64,
    /// The probability that the ancillas are found at zero.
    pub success_probability: f64,
}

impl CoherentTomography {
    /// Plans for ‖estimate − ψ‖₂ ≤ `error` in all but a fraction `failure` of the successful runs,
    /// for any ψ of `entries` entries with ‖ψ‖₂ ≤ 1.
    pub fn new(entries: u128, error: f64, failure: f64) -> Self {
        let count = entries as f64;
        // The squared errors add up to their mean, unless a single one lies far out.
        let outlier = (count * TAIL / (TAIL_SHARE * failure)).cbrt();
        let radius = (count * VARIANCE + outlier * outlier).sqrt();
        let resolution = radius / error;
        // No reading within the radius may wrap around.
        let bits = (2.0 * (resolution + radius)).log2().ceil().max(1.0) as u128;
        // The cosine moves the state by √2 times its error, relative to the state's norm.
        let cosine_error = (1.0 - TAIL_SHARE) * failure / 2f64.sqrt();
        Self { entries, bits, resolution, cosine_error }
    }

    /// The polynomial of the QSVT. A run calls the preparation, controlled, once for each degree.
    pub fn polynomial(&self) -> Polynomial {
        Polynomial::Cosine { time: self.time(), error: self.cosine_error }
    }

    /// The probability that a run ends with its ancillas at zero, whatever ψ is: about 0.48.
    pub fn success_probability(&self) -> f64 {
        0.5 / self.polynomial().scale().powi(2)
    }

    /// One run, on the registers (grid, reference, ancillas), all of which are then measured.
    ///
    /// `preparation` takes zero to a state whose amplitudes at 0 to d − 1 are ψ.
    pub fn circuit(&self, preparation: &Routine, detail: Detail) -> Result<Routine, PhaseError> {
        let diagonal = overlap::diagonal(self, preparation);
        let cosine = qsvt::transform("cosine", &diagonal, &self.polynomial(), detail)?.routine;
        let fourier = grid::fourier(self.bits);
        let (window, read) = (grid::sine_window(&fourier), fourier.adjoint());
        Ok(Routine::build("coherent_tomography", |c| {
            let grid = c.register("grid", self.entries * self.bits);
            let reference = c.qubit("reference");
            let ancillas = c.register("ancillas", cosine.width() - grid.len - 1);
            let entry = |index| grid.above(index * self.bits).low(self.bits);

            c.for_each(detail, Order::Parallel, self.entries, |c, j| c.call(&window, entry(j)));
            c.h(reference);
            c.call(&cosine, (grid, reference, ancillas));
            c.gate(Kind::Sdg, [], reference);
            c.h(reference);
            c.for_each(detail, Order::Parallel, self.entries, |c, j| c.call(&read, entry(j)));
        }))
    }

    /// The readings in a measured basis state of `circuit`, or none if that run failed.
    #[cfg(test)]
    pub fn readings(&self, basis_state: u128) -> Option<Readings> {
        let bin = |entry| (basis_state >> (entry * self.bits)) % self.size();
        let rest = basis_state >> (self.entries * self.bits);
        (rest <= 1)
            .then(|| Readings { reference: rest == 1, bins: (0..self.entries).map(bin).collect() })
    }

    /// The estimate of ψ.
    pub fn estimate(&self, readings: &Readings) -> Vec<f64> {
        let amplitude = |&bin: &u128| {
            let signed =
                if 2 * bin > self.size() { -((self.size() - bin) as f64) } else { bin as f64 };
            (signed - grid::WINDOW_SHIFT) / self.slope(readings.reference)
        };
        readings.bins.iter().map(amplitude).collect()
    }

    /// How to decode a measurement, for a manifest.
    pub fn decoding(&self) -> Decoding {
        let rule = "Measure the registers grid, reference and ancillas. The run succeeds if the \
                    ancillas are 0. Entry j is the j-th group of `bits` qubits of the grid: read \
                    it as k, less 2^bits if k > 2^(bits-1). The estimate is (k - shift)/resolution, \
                    negated if the reference is 1.";
        Decoding {
            rule: rule.into(),
            entries: self.entries,
            bits: self.bits,
            shift: grid::WINDOW_SHIFT,
            resolution: self.resolution,
            success_probability: self.success_probability(),
        }
    }

    /// The bins of a grid register.
    fn size(&self) -> u128 {
        1 << self.bits
    }

    /// The bin that an amplitude of 1 points to.
    fn slope(&self, reference: bool) -> f64 {
        if reference { -self.resolution } else { self.resolution }
    }

    /// The phase on ⟨x, ψ⟩/√d that gives the resolution, for x on a grid from 1 down to −1.
    fn overlap_phase(&self) -> f64 {
        PI * self.resolution * (self.entries as f64).sqrt() * (1.0 - (self.size() as f64).recip())
    }

    fn time(&self) -> f64 {
        self.overlap_phase() + REFERENCE_PHASE
    }
}
