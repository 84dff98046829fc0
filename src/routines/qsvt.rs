//! The quantum singular value transformation (Gilyén, Su, Low and Wiebe, arXiv:1806.01838).

use std::f64::consts::SQRT_2;

use super::BlockEncoding;
use super::encoding::declare;
use super::zero_test::gate_if_zero;
use crate::circuit::{Builder, Detail, Kind, Routine, Shared};
use crate::qsp::{KappaEff, PhaseConvention, PhaseError, Phases, Polynomial};

/// An amplified matrix gets α = √2‖A‖, as in the paper's pre-amplified product.
const AMPLIFIED_HEADROOM: f64 = SQRT_2;
/// An error in the unitary adds up over the calls. An error in an amplified block, whose norm is
/// at most 1/√2, is one of this many times the size in the unitary (Gilyén et al., robustness of
/// QSVT).
pub(crate) const ERROR_OF_A_CALL: f64 = 2.0;

/// Encodes p(A/α), by singular values, with α = 1 and one more ancilla. An odd p keeps the two
/// sides of A; an even p maps the input side to itself.
pub(crate) fn transform(
    name: &str,
    encoding: &BlockEncoding,
    polynomial: &Polynomial,
    detail: Detail,
) -> Result<BlockEncoding, PhaseError> {
    let output_flip = flip_if_zero(encoding.width(), encoding.output_bits);
    transform_within(name, encoding, &output_flip, polynomial, detail)
}

/// Applies [`transform`] to the rows of A that `output_flip` marks, by flipping its last qubit.
pub(super) fn transform_within(
    name: &str,
    encoding: &BlockEncoding,
    output_flip: &Routine,
    polynomial: &Polynomial,
    detail: Detail,
) -> Result<BlockEncoding, PhaseError> {
    let phases = (detail == Detail::Values).then(|| Phases::of(polynomial)).transpose()?;
    Ok(by_phases_within(name, encoding, output_flip, polynomial.degree(), phases))
}

/// Acts as [`transform`] does, for the polynomial that has these `phases`, or by shape without them.
pub(crate) fn by_phases(
    name: &str,
    encoding: &BlockEncoding,
    degree: u128,
    phases: Option<Phases>,
) -> BlockEncoding {
    let output_flip = flip_if_zero(encoding.width(), encoding.output_bits);
    by_phases_within(name, encoding, &output_flip, degree, phases)
}

fn by_phases_within(
    name: &str,
    encoding: &BlockEncoding,
    output_flip: &Routine,
    degree: u128,
    phases: Option<Phases>,
) -> BlockEncoding {
    let angles = phases.map(|phases| phases.angles(PhaseConvention::Qipm));
    let input_flip = flip_if_zero(encoding.width(), encoding.input_bits);
    let is_odd = degree % 2 == 1;
    let output_bits = if is_odd { encoding.output_bits } else { encoding.input_bits };

    let routine = Routine::build(name, |c| {
        let wires = declare(c, encoding.input_bits.max(output_bits), encoding.width() + 1);
        let flag = wires.at(encoding.width());
        let phase = |c: &mut Builder, flip: &Routine, index: u128| {
            let angle = angles.as_ref().map(|angles| angles[index as usize]);
            c.conjugate(|c| c.call(flip, wires), |c| c.ry(angle, flag));
        };
        let call_and_return = |c: &mut Builder, pair: u128| {
            c.conjugate(|c| encoding.apply(c, wires), |c| phase(c, output_flip, 2 * pair + 1));
            phase(c, &input_flip, 2 * pair + 2);
        };
        phase(c, &input_flip, 0);
        match Detail::of(&angles) {
            Detail::Values => (0..degree / 2).for_each(|pair| call_and_return(c, pair)),
            Detail::Shape => c.repeat(degree / 2, |c| call_and_return(c, 0)),
        }
        if is_odd {
            encoding.apply(c, wires);
            phase(c, output_flip, degree);
        }
    });
    let block_error = ERROR_OF_A_CALL * degree as f64 * encoding.block_error;
    BlockEncoding { routine, output_bits, alpha: 1.0, block_error, ..*encoding }
}

/// The factor by which a transformation magnifies the error of its block.
pub(crate) fn error_growth(polynomial: &Polynomial) -> f64 {
    ERROR_OF_A_CALL * polynomial.degree() as f64
}

/// Flips the qubit after `width` others where all but the first `data_bits` of those are zero.
pub(super) fn flip_if_zero(width: u128, data_bits: u128) -> Routine {
    static BUILT: Shared<(u128, u128)> = Shared::new();
    let write = |c: &mut Builder| {
        let ancillas = declare(c, data_bits, width).above(data_bits);
        let flag = c.qubit("flag");
        gate_if_zero(c, Kind::X, ancillas, flag);
    };
    BUILT.get((width, data_bits), || Routine::build("flag_block", write))
}

/// Encodes A⁻¹, if no singular value of A/α is below 1/`kappa_eff`. The polynomial errs by at most the
/// fraction `error` on each singular value.
pub(crate) fn inverse(
    encoding: &BlockEncoding,
    kappa_eff: KappaEff,
    error: f64,
    detail: Detail,
) -> Result<BlockEncoding, PhaseError> {
    let polynomial = Polynomial::inverse(kappa_eff, error);
    // With A = UΣV†, inverting the singular values of A† gives VΣ⁻¹U† = A⁻¹.
    let mut inverse = transform("inverse", &encoding.counted().adjoint(), &polynomial, detail)?;
    inverse.alpha = polynomial.scale() / encoding.alpha;
    inverse.block_error += error * kappa_eff.get() / polynomial.scale();
    Ok(inverse)
}

/// Uniform singular value amplification, which lowers α to √2 times a bound on ‖A‖.
pub(crate) struct Amplification {
    pub polynomial: Polynomial,
    pub alpha: f64,
    error: f64,
}

impl Amplification {
    /// Plans for a block error of `error` in the result. It returns `None` if α is that low
    /// already.
    pub fn new(alpha: f64, norm_bound: f64, error: f64) -> Option<Self> {
        let lowered = AMPLIFIED_HEADROOM * norm_bound;
        let margin = 1.0 - 1.0 / AMPLIFIED_HEADROOM;
        let polynomial =
            Polynomial::Amplification { gain: alpha / lowered, margin, error: error / 2.0 };
        (0.0 < lowered && lowered < alpha).then_some(Self { polynomial, alpha: lowered, error })
    }

    /// The block error that the encoding to be amplified may have.
    pub fn allowed_input_error(&self) -> f64 {
        self.error / 2.0 / error_growth(&self.polynomial)
    }

    pub fn of(
        &self,
        encoding: &BlockEncoding,
        detail: Detail,
    ) -> Result<BlockEncoding, PhaseError> {
        let name = format!("amplified_{}", encoding.routine.name());
        let mut amplified = transform(&name, encoding, &self.polynomial, detail)?;
        amplified.alpha = self.alpha;
        amplified.block_error += self.error / 2.0;
        Ok(amplified)
    }
}
