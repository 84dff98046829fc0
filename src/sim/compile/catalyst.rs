//! Qubits that are known to be in the state (|0⟩ + exp(iφ)|1⟩)/√2, unentangled with all others.
//!
//! Such a qubit may be a catalyst, as |−⟩ and the qubits of a phase gradient are: reversible gates
//! on it [kick a phase back](super::kickback) and leave it as it was. So it stays out of the state
//! until some gate entangles it.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2, TAU};

use num_complex::Complex64;

use crate::sim::kernel::{Domain, GateMatrix, Kernel, Literals, NEGLIGIBLE, Place};

/// An angle in units of 2⁻⁶⁴ of a turn, so that wrapping sums are exact.
pub(super) type Phase = u64;
/// The φ of each catalyst.
pub(super) type Catalysts = BTreeMap<Place, Phase>;

/// Any further qubits of one routine enter the state at once, which bounds the work of following
/// them.
pub(super) const MOST_CATALYSTS: usize = 128;
/// A catalyst's φ is a fraction of a turn with so many bits. Their steps are a hundred times the
/// rounding error.
const PHASE_BITS: u32 = 44;

/// Returns exp(iφ).
pub(super) fn factor(phase: Phase) -> Complex64 {
    Complex64::cis(TAU * phase.cast_signed() as f64 / 2f64.powi(Phase::BITS as i32))
}

/// The kernel that takes a qubit from |0⟩ to a catalyst's state.
pub(super) fn preparation(place: Place, phase: Phase) -> Option<Kernel> {
    let [zero, one] = amplitudes(Some(phase));
    Kernel::gate([[zero, zero], [one, -one]], Literals::new(), place).simplified()
}

/// The amplitudes of a catalyst, or with `None` those of |0⟩.
fn amplitudes(state: Option<Phase>) -> [Complex64; 2] {
    let catalyst = |phase| [FRAC_1_SQRT_2.into(), FRAC_1_SQRT_2 * factor(phase)];
    state.map_or([Complex64::ONE, Complex64::ZERO], catalyst)
}

/// The qubit of a kernel that has only one, and its matrix on that qubit.
pub(super) fn on_one_qubit(kernel: &Kernel) -> Option<(Place, GateMatrix)> {
    let mut places = kernel.reads().chain(kernel.target);
    let place = places.next().filter(|_| places.next().is_none())?;
    let domain = Domain::new(Some(place), Literals::new(), std::iter::empty());
    Some((place, domain.reader(kernel).matrix(0)))
}

/// What a matrix makes of a catalyst, or with `None` of |0⟩, if that is again one of the two. The
/// number is the global phase that comes with it.
pub(super) fn after(
    matrix: &GateMatrix,
    state: Option<Phase>,
) -> Option<(Option<Phase>, Complex64)> {
    let [x, y] = amplitudes(state);
    let [zero, one] = matrix.map(|[a, b]| a * x + b * y);
    if one.norm() < NEGLIGIBLE {
        return Some((None, zero));
    }
    let steps = ((one * zero.conj()).arg() / TAU * 2f64.powi(PHASE_BITS as i32)).round() as i64;
    let phase = steps.cast_unsigned() << (Phase::BITS - PHASE_BITS);
    ((zero * factor(phase) - one).norm() < NEGLIGIBLE).then_some((Some(phase), SQRT_2 * zero))
}
