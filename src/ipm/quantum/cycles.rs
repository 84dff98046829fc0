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

/// A round that makes progress leaves at most this share of the residual.
const PROGRESS: f64 = 0.8;
/// A round's noise explains a residual of up to this share of its correction.
const NOISE: f64 = 0.6;
/// A cycle ends when a round at no more than this κ makes no progress.
const LAST_KAPPA: f64 = 4.0;
/// A cycle that leaves more than this share of the residual has missed most of it.
const MISSED: f64 = 0.3;
/// The cycle after one that has missed starts at this multiple of its κ.
const GROWTH: f64 = 4.0;
/// The next system starts at this share of the last κ, if that κ needed only one cycle. Trying too
/// low a κ costs little, as each cycle costs a fraction of the next.
const AFTER_ONE_CYCLE: f64 = 0.4;
/// It starts at this share if κ had to grow, and so has probably overshot.
const AFTER_GROWTH: f64 = 0.7;
/// Only faulty read-outs make a cycle end on a residual this many times the right side.
const DIVERGENCE: f64 = 1e6;
/// Below this κ, another cycle costs less than the shorter steps of a rough direction.
const COSTLY_KAPPA: f64 = 16.0;
/// The least guess at ‖x‖. The residual of noise has ‖M‖‖x‖/‖r‖ above 1, as ‖M‖ is its largest gain.
const LEAST_NORM: f64 = 1.3;
/// A correction is cut to this multiple of its guessed length, past which it is mostly noise.
const LONGEST_CORRECTION: f64 = 3.0;

impl Controller<'_, '_> {
    pub(super) fn refine_in_cycles(&mut self) -> Result<Accepted, BackendError> {
        let (mut direction, mut residual) = self.starting_point();
        let (mut share, mut has_grown) = (AFTER_ONE_CYCLE, false);
        loop {
            let before = residual.norm();
            self.cycle(&mut direction, &mut residual)?;
            let is_solved = self.system.accepts(&residual);
            let has_missed = !is_solved && residual.norm() > MISSED * before;
            if is_solved || has_missed && self.will_do(&direction, &residual) {
                self.guesses.kappa_eff = Some(self.kappa_eff.scaled(share));
                let accepted = self.accepted(direction, plan::refined_precision(self.options));
                return Ok(Accepted { is_early: !is_solved, ..accepted });
            }
            if residual.norm() > DIVERGENCE * self.system.rhs().norm() {
                return Err(self.failure());
            } else if has_missed {
                (self.kappa_eff, has_grown) = (self.kappa_eff.scaled(GROWTH), true);
            }
            share = if has_grown { AFTER_GROWTH } else { 1.0 };
        }
    }

    /// Whether to take a direction that misses its tolerance, and not to raise κ.
    ///
    /// Along an optimal face that is more than a point, the tiny singular values only move the
    /// iterate towards the face's centre. The method needs that just when its steps get short.
    fn will_do(&self, direction: &Vector, residual: &Vector) -> bool {
        self.options.uses(Technique::EarlyAcceptance)
            && self.kappa_eff.get() >= COSTLY_KAPPA
            && self.system.loosened().accepts(residual)
            && self.system.allows_long_step(direction)
    }

    /// Corrects `direction` until its `residual` is accepted or stops falling.
    fn cycle(&mut self, direction: &mut Vector, residual: &mut Vector) -> Result<(), BackendError> {
        let precision = plan::refined_precision(self.options);
        // Only the kernel solver's read-out shows the true length when its guess is wrong.
        let can_guess =
            self.options.uses(Technique::NormReuse) && self.options.solver == Solver::Kernel;
        let (mut kappa_eff, mut guess) = (self.kappa_eff, None::<f64>);
        while !self.system.accepts(residual) {
            self.start_round(residual)?;
            let norm = match guess.filter(|_| can_guess) {
                Some(guess) => guess.clamp(LEAST_NORM, kappa_eff.get()),
                None => self.sampler.find_norm(kappa_eff, residual)?,
            };
            let read = self.sampler.read_reached_part(kappa_eff, norm, precision, residual)?;
            let solution = read.cap_magnitude(LONGEST_CORRECTION * norm);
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
            kappa_eff = kappa_eff.scaled(if is_stuck { 0.25 } else { 0.5 });
            guess = Some(plan::TYPICAL_ERROR * precision * size / after);
        }
        Ok(())
    }
}
