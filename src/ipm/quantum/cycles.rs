//! Refinement in cycles of falling κ, for a matrix whose smallest singular values may not matter.
//!
//! A read-out's noise is spread over all directions, and few of those have small singular values.
//! So one round at a high κ nearly removes the error in those few, and the noise that it leaves
//! in the others needs only a low κ. Each round halves both the error and κ, which makes a cycle
//! cost about twice its first round.
//!
//! What a cycle leaves is what its first κ could not reach. Only if that is more than the tolerance
//! allows does another cycle start higher. On a degenerate problem κ thus stays far below 1/σ_min.

use super::controller::{Accepted, Controller};
use super::plan;
use crate::ipm::error::BackendError;
use crate::ipm::options::{Solver, Technique};
use crate::linalg::Vector;
use crate::qsp::KappaEff;

/// A round that makes progress leaves at most this share of the residual.
const PROGRESS: f64 = 0.8;
/// A round's noise explains a residual of up to this share of its correction.
const NOISE: f64 = 0.6;
/// A cycle ends when a round at no more than this κ makes no progress.
const LAST_KAPPA: f64 = 4.0;
/// A cycle that leaves more than this share of the residual has missed most of it.
const MISSED: f64 = 0.3;
/// The first κ of a system is the last system's highest, times the first of these if that one took
/// a single cycle, and otherwise times the second. Trying a lower κ costs little when it fails.
const NEXT_START: [f64; 2] = [0.4, 0.7];
/// The least guess at ‖x‖. The residual of noise has ‖M‖‖x‖/‖r‖ above 1, as ‖M‖ is its largest gain.
const LEAST_NORM: f64 = 1.3;
/// A correction is cut to this multiple of its guessed length, past which it is mostly noise.
const LONGEST_CORRECTION: f64 = 3.0;

impl Controller<'_, '_> {
    pub(super) fn refine_in_cycles(&mut self) -> Result<Accepted, BackendError> {
        let (mut direction, mut residual) = self.starting_point();
        let mut norm = self.guesses.gain;
        for cycle in 0.. {
            let before = residual.norm();
            self.cycle(&mut direction, &mut residual, norm.take())?;
            if self.system.accepts(&residual) {
                let next = self.kappa_eff.get() * NEXT_START[usize::from(cycle > 0)];
                self.guesses.kappa_eff = Some(KappaEff::guessed(next));
                break;
            }
            let has_missed = residual.norm() > MISSED * before;
            self.kappa_eff = self.kappa_eff.doubled();
            if has_missed {
                self.kappa_eff = self.kappa_eff.doubled();
            }
        }
        Ok(self.accepted(direction, plan::refined_precision(self.options)))
    }

    /// Corrects `direction` until its `residual` is accepted or stops falling. `first_norm` is a
    /// guess at ‖x‖ for the first round.
    fn cycle(
        &mut self,
        direction: &mut Vector,
        residual: &mut Vector,
        first_norm: Option<f64>,
    ) -> Result<(), BackendError> {
        let precision = plan::refined_precision(self.options);
        // Only the kernel solver's read-out shows the true length when its guess is wrong.
        let can_guess =
            self.options.uses(Technique::NormReuse) && self.options.solver == Solver::Kernel;
        let (mut kappa_eff, mut guess) = (self.kappa_eff, first_norm);
        while !self.system.accepts(residual) {
            self.start_round(residual)?;
            let norm = match guess.filter(|_| can_guess) {
                Some(guess) => guess.clamp(LEAST_NORM, kappa_eff.get()),
                None => self.sampler.find_norm(kappa_eff, residual)?,
            };
            let read = self.sampler.read_reached_part(kappa_eff, norm, precision, residual)?;
            let solution = read.cap_magnitude(LONGEST_CORRECTION * norm);
            if self.rounds == 1 {
                self.guesses.gain = Some(solution.norm());
            }
            let before = residual.norm();
            let correction = solution * (before / self.alpha);
            *residual -= self.system.operator.apply(&correction);
            *direction += &correction;

            let (size, after) = (self.alpha * correction.norm(), residual.norm());
            let is_stuck = after > PROGRESS * before && after > NOISE * size;
            if is_stuck && kappa_eff.get() <= LAST_KAPPA {
                break;
            }
            // A residual that is mostly out of reach keeps the kernel solver from reflecting, and
            // the less so the lower κ is.
            kappa_eff = KappaEff::guessed(kappa_eff.get() / if is_stuck { 4.0 } else { 2.0 });
            guess = Some(plan::TYPICAL_ERROR * precision * size / after);
        }
        Ok(())
    }
}
