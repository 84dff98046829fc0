//! Circuits that solve A·x = b, where A = M/α and ‖b‖ = 1, so that 1 ≤ ‖x‖ ≤ κ.
//!
//! Each leaves a real *flagged vector* on its data register where its ancillas are zero. The
//! length of that vector carries ‖x‖, so one tomography reads both direction and norm.

mod dense;
mod kernel;
mod products;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::formula::{Compilation, Formula};
use super::{BlockEncoding, Space, amplitude, qsvt, state};
use crate::circuit::Detail;
use crate::linalg::Vector;
use crate::qsp::{KappaEff, PhaseError, Polynomial};

/// Amplification stops below this angle. A copy costs least at 1.17, but past π/2 the length of the
/// vector would no longer tell the norm.
const AMPLIFIED_ANGLE: f64 = 1.05;

/// A read-out's noise hides an overlap with the kernel that is smaller than this.
const LEAST_OVERLAP: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Procedure {
    /// QSVT inversion and amplitude amplification: up to κ² calls.
    Inversion,
    /// Projection onto the kernel of the augmented system. It succeeds with probability cos²θ,
    /// where tan θ = ‖x‖/guess.
    KernelProjection,
    /// Reflection about that kernel, which leaves (sin 2θ·x/‖x‖, cos 2θ): κ calls and a logarithm.
    KernelReflection,
}

/// One circuit for a linear system.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SolverCircuit {
    pub procedure: Procedure,
    /// The guess at α/σ_min.
    #[serde(rename = "kappa")]
    pub kappa_eff: KappaEff,
    /// The guess at ‖x‖.
    pub norm: f64,
    /// The error of the polynomial.
    pub polynomial_error: f64,
    /// The amount that the block-encodings and state preparations may add to the error of the
    /// flagged vector.
    pub angle_error: f64,
}

impl SolverCircuit {
    pub fn polynomial(&self) -> Polynomial {
        let (kappa_eff, error) = (self.kappa_eff, self.polynomial_error);
        match self.procedure {
            Procedure::Inversion => Polynomial::inverse(kappa_eff, error),
            Procedure::KernelProjection => Polynomial::KernelProjection { kappa_eff, error },
            Procedure::KernelReflection => Polynomial::KernelReflection { kappa_eff, error },
        }
    }

    /// The rounds of amplitude amplification.
    pub fn rounds(&self) -> u128 {
        if self.procedure != Procedure::Inversion {
            return 0;
        }
        let angle = (self.norm / self.polynomial().scale()).min(1.0).asin();
        ((AMPLIFIED_ANGLE / angle - 1.0) / 2.0).floor().max(0.0) as u128
    }

    /// The block error that M and b may each have. A power of two, so that similar circuits share
    /// one block-encoding.
    pub fn allowed_block_error(&self) -> f64 {
        let growth = (2 * self.rounds() + 1) as f64 * qsvt::error_growth(&self.polynomial());
        // The kernel solver's block holds the error of M once and that of b twice.
        (self.angle_error / growth / 3.0).log2().floor().exp2()
    }

    /// The circuit for M = `matrix` and b ∝ `rhs`, which is `None` by shape.
    pub fn build(
        &self,
        matrix: &Formula,
        rhs: Option<&Vector>,
        how: Compilation,
    ) -> Result<BlockEncoding, PhaseError> {
        let error = self.allowed_block_error();
        let rhs = state::encode("rhs", &matrix.rows(), rhs, how.qram, error);
        self.around(&matrix.encode(how, error)?, &rhs, &matrix.columns(), how.detail)
    }

    /// Builds the circuit from encodings that meet
    /// [`allowed_block_error`](Self::allowed_block_error). The result has α = 1, and its error is
    /// relative to [`flagged_vector`](Self::flagged_vector).
    pub fn around(
        &self,
        matrix: &BlockEncoding,
        rhs: &BlockEncoding,
        unknowns: &Space,
        detail: Detail,
    ) -> Result<BlockEncoding, PhaseError> {
        let state = self.before_amplification(matrix, rhs, unknowns, detail)?;
        Ok(amplitude::amplify(&state, self.rounds()))
    }

    pub fn before_amplification(
        &self,
        matrix: &BlockEncoding,
        rhs: &BlockEncoding,
        unknowns: &Space,
        detail: Detail,
    ) -> Result<BlockEncoding, PhaseError> {
        let polynomial = self.polynomial();
        if self.procedure != Procedure::Inversion {
            let extent = unknowns.extent();
            return kernel::filter(&matrix.counted(), rhs, extent, self.norm, &polynomial, detail);
        }
        let inverse = qsvt::transform("inverse", &matrix.counted().adjoint(), &polynomial, detail)?;
        Ok(BlockEncoding { alpha: 1.0, ..BlockEncoding::product(&[inverse, rhs.clone()]) })
    }

    /// The coordinates of the flagged vector: those of x, and one more for the kernel solver.
    pub fn dimension(&self, unknowns: usize) -> usize {
        unknowns + usize::from(self.procedure != Procedure::Inversion)
    }

    /// The basis state of each of those coordinates.
    pub fn positions(&self, unknowns: &Space) -> Vec<usize> {
        let mut positions = unknowns.positions();
        positions.resize(self.dimension(positions.len()), unknowns.extent() as usize);
        positions
    }

    /// One more than the last of those basis states.
    pub fn extent(&self, unknowns: &Space) -> u128 {
        unknowns.extent() + self.dimension(0) as u128
    }

    /// The length of the flagged vector's x part if the norm is guessed exactly.
    pub fn expected_amplitude(&self) -> f64 {
        let scale = self.polynomial().scale();
        match self.procedure {
            Procedure::Inversion => {
                let amplitude = (self.norm / scale).min(1.0);
                amplitude * amplitude::gain(amplitude, self.rounds())
            }
            Procedure::KernelProjection => 0.5 / scale,
            Procedure::KernelReflection => 1.0 / scale,
        }
    }

    /// Returns ‖x‖ from the length of the flagged vector. It panics for a reflection, which keeps
    /// lengths.
    pub fn norm_from_amplitude(&self, amplitude: f64) -> f64 {
        let scale = self.polynomial().scale();
        match self.procedure {
            Procedure::Inversion => {
                scale * (amplitude.min(1.0).asin() / (2 * self.rounds() + 1) as f64).sin()
            }
            Procedure::KernelProjection => self.norm * (amplitude * scale).min(1.0).acos().tan(),
            Procedure::KernelReflection => unreachable!("a reflection always succeeds"),
        }
    }

    /// Returns x from a read-out of the flagged vector of an inversion or a reflection.
    pub fn solution(&self, read_out: &Vector) -> Vector {
        let unknowns = read_out.len() - self.dimension(0);
        let direction = read_out.rows(0, unknowns);
        let length = direction.norm();
        let norm = match self.procedure {
            Procedure::Inversion => self.norm_from_amplitude(length),
            _ => self.norm * (length.atan2(read_out[unknowns]) / 2.0).tan(),
        };
        direction * if length > 0.0 { norm / length } else { 0.0 }
    }

    /// Returns the part of x that the polynomial reaches, which [`Self::solution`] takes to be all.
    ///
    /// If some of b is out of reach, the reflection of the new unknown e is only partial. But e and
    /// its image still add up to a multiple of (x, guess).
    pub fn reached_solution(&self, read_out: &Vector) -> Vector {
        if self.procedure == Procedure::Inversion {
            return self.solution(read_out);
        }
        let unknowns = read_out.len() - 1;
        let overlap = self.polynomial().scale().recip() + read_out[unknowns];
        read_out.rows(0, unknowns) * (self.norm / overlap.max(LEAST_OVERLAP))
    }
}
