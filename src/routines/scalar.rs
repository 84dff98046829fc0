//! The kind of number that stored data and read-outs hold.
//!
//! State preparation, the stored block-encodings and a device's read-out see their entries only
//! through [`Scalar`], which real and complex numbers implement.

use std::sync::Arc;

use num_complex::Complex64;

use super::qram::Qram;
use crate::circuit::{Builder, Kind, Qubit, Routine};
use crate::linalg::Number;

/// An entry of a stored vector or matrix.
///
/// Norms are real whatever the entries are, so all but the last level of a state preparation are
/// the same for every scalar. This trait holds the rest: the two rotations that carry an entry's
/// sign or phase, and the way back from an amplitude.
///
/// Each rotation acts on the registers (address, target), and errs by at most `error` in operator
/// norm, global phase included. Without values it is built by shape, and must then have the qubits
/// and queries that it has with them.
pub(crate) trait Scalar: Number {
    /// The rotations of a [`Self::pair_rotation`], which share its error equally.
    const PAIR_ROTATIONS: f64;

    /// Returns the scalar that is nearest to `amplitude`. Call [`from_amplitudes`] instead, which
    /// checks what this discards.
    fn nearest(amplitude: Complex64) -> Self;

    /// Returns the rotation |a⟩|0⟩ → |a⟩(u|0⟩ + v|1⟩)/‖(u, v)‖, where u and v are the entries 2a
    /// and 2a + 1 of `pairs`. Two zeros give |0⟩. It may do anything at an address that is not
    /// `reached`.
    fn pair_rotation(
        address_bits: u128,
        pairs: Option<&[Self]>,
        reached: Option<Arc<[bool]>>,
        qram: Qram,
        error: f64,
    ) -> Routine;

    /// Returns a rotation that leaves entries\[a\]/`alpha` as the amplitude of |a⟩|0⟩ in the image
    /// of |a⟩|0⟩. No entry is larger than `alpha`.
    fn entry_rotation(
        address_bits: u128,
        entries: Option<&[Self]>,
        alpha: f64,
        qram: Qram,
        error: f64,
    ) -> Routine;
}

/// A real entry needs only rotations about Y, whose angles carry its sign.
impl Scalar for f64 {
    const PAIR_ROTATIONS: f64 = 1.0;

    fn nearest(amplitude: Complex64) -> Self {
        amplitude.re
    }

    fn pair_rotation(
        address_bits: u128,
        pairs: Option<&[Self]>,
        reached: Option<Arc<[bool]>>,
        qram: Qram,
        error: f64,
    ) -> Routine {
        qram.partial_rotation(address_bits, pairs.map(pair_angles), reached, error)
    }

    fn entry_rotation(
        address_bits: u128,
        entries: Option<&[Self]>,
        alpha: f64,
        qram: Qram,
        error: f64,
    ) -> Routine {
        let angle = |&entry: &f64| {
            let cosine = if entry == 0.0 { 0.0 } else { entry / alpha };
            2.0 * cosine.clamp(-1.0, 1.0).acos()
        };
        qram.rotation(address_bits, entries.map(|all| all.iter().map(angle).collect()), error)
    }
}

/// A complex entry has the rotation of its magnitude, and rotations about Z for its phase. The
/// target starts at |0⟩, so one of those before the other rotations is a phase of the address.
impl Scalar for Complex64 {
    const PAIR_ROTATIONS: f64 = 3.0;

    fn nearest(amplitude: Complex64) -> Self {
        amplitude
    }

    fn pair_rotation(
        address_bits: u128,
        pairs: Option<&[Self]>,
        reached: Option<Arc<[bool]>>,
        qram: Qram,
        error: f64,
    ) -> Routine {
        let rotation = |angle: fn(Self, Self) -> f64| {
            let angles =
                pairs.map(|all| all.chunks_exact(2).map(|it| angle(it[0], it[1])).collect());
            qram.partial_rotation(
                address_bits,
                angles,
                reached.clone(),
                error / Self::PAIR_ROTATIONS,
            )
        };
        Routine::build("complex_rotation", |c| {
            let (address, target) = (c.register("address", address_bits), c.qubit("target"));
            let turn = |c: &mut Builder, angle| c.call(&rotation(angle), (address, target));
            about_z(c, target, |c| turn(c, |u, v| -phase(u) - phase(v)));
            turn(c, |u, v| 2.0 * v.norm().atan2(u.norm()));
            about_z(c, target, |c| turn(c, |u, v| phase(v) - phase(u)));
        })
    }

    fn entry_rotation(
        address_bits: u128,
        entries: Option<&[Self]>,
        alpha: f64,
        qram: Qram,
        error: f64,
    ) -> Routine {
        let angles = entries.map(|all| all.iter().map(|&entry| -2.0 * phase(entry)).collect());
        let phases = qram.rotation(address_bits, angles, error / 2.0);
        let sizes = entries.map(|all| Vec::from_iter(all.iter().map(|entry| entry.norm())));
        let sizes = f64::entry_rotation(address_bits, sizes.as_deref(), alpha, qram, error / 2.0);
        Routine::build("complex_rotation", |c| {
            let (address, target) = (c.register("address", address_bits), c.qubit("target"));
            about_z(c, target, |c| c.call(&phases, (address, target)));
            c.call(&sizes, (address, target));
        })
    }
}

/// Makes the rotations of `target` about Y that `body` applies into the same rotations about Z.
pub(super) fn about_z(c: &mut Builder, target: Qubit, body: impl FnOnce(&mut Builder)) {
    c.conjugate(|c| [Kind::H, Kind::S].into_iter().for_each(|kind| c.gate(kind, [], target)), body);
}

/// Returns the argument, which is 0 for a zero of either sign.
fn phase(entry: Complex64) -> f64 {
    if entry == Complex64::ZERO { 0.0 } else { entry.arg() }
}

/// Returns, for each pair (u, v) of neighbours, the angle of the Ry that turns |0⟩ towards (u, v).
pub(super) fn pair_angles(pairs: &[f64]) -> Arc<[f64]> {
    // Adding zero turns −0 into 0, for which atan2 would give a half turn.
    pairs.chunks_exact(2).map(|pair| 2.0 * pair[1].atan2(pair[0] + 0.0)).collect()
}

/// A state that should be real has a larger imaginary part than rounding explains.
#[derive(Debug, thiserror::Error)]
#[error("the state has an imaginary part of norm {0:.1e}, although its data are real")]
pub(crate) struct ImaginaryPart(f64);

/// Reads `amplitudes` as scalars, unless that discards a vector whose norm is over `tolerance`.
pub(crate) fn from_amplitudes<S: Scalar>(
    amplitudes: impl IntoIterator<Item = Complex64>,
    tolerance: f64,
) -> Result<Vec<S>, ImaginaryPart> {
    let mut squares = 0.0;
    let read = |amplitude: Complex64| {
        let scalar = S::nearest(amplitude);
        squares += (amplitude - scalar.into()).norm_sqr();
        scalar
    };
    let scalars = amplitudes.into_iter().map(read).collect();
    let discarded = f64::sqrt(squares);
    if discarded <= tolerance { Ok(scalars) } else { Err(ImaginaryPart(discarded)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_imaginary_part_within_the_tolerance_is_discarded() {
        let read = |imaginary| {
            from_amplitudes::<f64>([0.6, -0.8].map(|real| Complex64::new(real, imaginary)), 1e-6)
        };
        assert_eq!(read(7e-7).unwrap(), [0.6, -0.8]);
        assert!(read(8e-7).is_err() && read(f64::NAN).is_err());
    }
}
