//! A rotation about Z as a word of H, S and T, by the method of Ross and Selinger
//! (arXiv:1403.2975) as `rsgridsynth` implements it.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Mutex, Once, PoisonError};

use rsgridsynth::common::{TAU, fb_with_prec, set_prec_bits};
use rsgridsynth::config::config_from_theta_epsilon;
use rsgridsynth::gridsynth::gridsynth_gates;

use crate::circuit::Kind;

/// No file asks for a finer rotation. An estimate may, and then counts it by the allowance.
pub(super) const FINEST_ERROR: f64 = 1e-40;
/// The search factors numbers near 1/ε, which is quick down to here. Below, it waits for a prime.
const FINEST_FACTORED: f64 = 1e-18;
/// The largest error that is searched for. A coarser one would save few gates.
const COARSEST_ERROR: f64 = 0.1;
/// Bits of π for the search, which only uses it to see that the angle needs no reduction.
const PI_BITS: usize = 320;

/// A rotation's gates in time order. They make the rotation once multiplied by
/// exp(iπ/4)^`eighth_turns`.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Word {
    pub gates: Vec<Kind>,
    pub eighth_turns: i32,
}

/// The formula of [`t_gate_allowance`] in words, for reports.
pub(crate) const T_GATE_ALLOWANCE: &str = "⌈3·log₂(1/ε) + 6⌉ T gates, which nearly always suffice";

/// The T gates that suffice for nearly every angle: the method needs 3 log₂(1/ε) on average, and
/// the offset covers its spread, as a test measures.
pub(super) fn t_gate_allowance(error: f64) -> u128 {
    const OFFSET: f64 = 6.0;
    (OFFSET - 3.0 * error.clamp(f64::MIN_POSITIVE, COARSEST_ERROR).log2()).ceil() as u128
}

/// An angle as whole quarter turns and a rest of at most an eighth turn either way.
pub(super) fn split_quarter_turns(angle: f64) -> (i32, f64) {
    // The half angle's sine and cosine reduce it exactly, however large it is.
    let reduced = 2.0 * (angle / 2.0).sin().atan2((angle / 2.0).cos());
    let quarter_turns = (reduced / FRAC_PI_2).round();
    (quarter_turns as i32, reduced - quarter_turns * FRAC_PI_2)
}

/// The word for Rz(−`angle`), with 0 ≤ `angle` ≤ π/4, to within `error` in operator norm, global
/// phase included. The same arguments always give the same word.
pub(super) fn clockwise_rz(angle: f64, error: f64) -> Word {
    let error = error.min(COARSEST_ERROR);
    let mut word = Word::default();
    if angle / 2.0 > error {
        for letter in search(-angle, error).chars().rev() {
            match letter {
                'H' => word.gates.push(Kind::H),
                'S' => word.gates.push(Kind::S),
                'T' => word.gates.push(Kind::T),
                'X' => word.gates.push(Kind::X),
                'W' => word.eighth_turns += 1,
                'I' => {}
                _ => unreachable!("gridsynth has no gate {letter}"),
            }
        }
    }
    word
}

/// Runs `rsgridsynth`, which keeps its precision and its caches in globals, and gives up factoring
/// by the clock. So searches take turns, start afresh, and factor with no time limit or not at all.
fn search(angle: f64, error: f64) -> String {
    static TURN: Mutex<()> = Mutex::new(());
    static PI_IS_COMPUTED: Once = Once::new();
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    PI_IS_COMPUTED.call_once(|| {
        set_prec_bits(PI_BITS);
        _ = TAU.precision();
    });
    rsgridsynth::clear_caches();

    let (seed, verbose, up_to_phase) = (0, false, false);
    let mut config = config_from_theta_epsilon(angle, error, seed, verbose, up_to_phase);
    // The region to search is ε² thick, and its ellipse holds ε⁻⁴.
    set_prec_bits((64.0 - 4.0 * error.log2()) as usize);
    config.theta = fb_with_prec(config.theta);
    config.epsilon = fb_with_prec(error.try_into().expect("the error is finite"));
    config.diophantine_data.diophantine_timeout = u128::MAX;
    config.diophantine_data.factoring_timeout = if error < FINEST_FACTORED { 0 } else { u128::MAX };
    gridsynth_gates(&mut config).gates
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_4;

    use nalgebra::Matrix2;
    use num_complex::Complex64;

    use super::*;

    fn matrix(kind: Kind) -> Matrix2<Complex64> {
        Matrix2::from(kind.matrix().unwrap()).transpose()
    }

    /// The T gates of the word, after checking its error.
    fn checked_t_gates(angle: f64, error: f64) -> u128 {
        let word = clockwise_rz(angle, error);
        let phase = Matrix2::identity() * Complex64::cis(FRAC_PI_4 * f64::from(word.eighth_turns));
        let product = word.gates.iter().fold(phase, |so_far, &gate| matrix(gate) * so_far);
        // Two rotations differ by equal singular values.
        let distance = (product - matrix(Kind::Rz((-angle).into()))).norm() / 2f64.sqrt();
        assert!(distance <= error + 1e-13, "{angle} errs by {distance:e}, over {error:e}");
        word.gates.iter().filter(|&&gate| gate == Kind::T).count() as u128
    }

    #[test]
    fn words_meet_their_error_within_the_allowance_of_t_gates() {
        for error in [0.3, 1e-2, 1e-5, 1e-11] {
            let counts = (1..=12).map(|step| checked_t_gates(0.061 * f64::from(step), error));
            let most = counts.max().unwrap();
            assert!(most <= t_gate_allowance(error), "{most} T gates at {error:e}");
        }
    }

    #[test]
    fn awkward_angles_are_synthesised() {
        let error = 1e-7;
        for angle in [0.0, error, 2.1 * error, 1e-4, FRAC_PI_4 - error, FRAC_PI_4, 0.5f64.atan()] {
            checked_t_gates(angle, error);
        }
        assert!(checked_t_gates(0.3, 1e-30) > 3 * 95);
    }

    #[test]
    fn a_word_does_not_depend_on_earlier_searches() {
        let first = clockwise_rz(0.4, 1e-9);
        clockwise_rz(0.2, 1e-2);
        assert_eq!(clockwise_rz(0.4, 1e-9), first);
    }
}
