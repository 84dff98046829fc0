//! Probes and read-outs: which circuits run for them, and what their measurements mean.

use super::computer::Computer;
use super::plan::{self, PROBE_SHOTS, Purpose, SolverPlan};
use crate::ipm::error::BackendError;
use crate::ipm::options::{Options, Solver, Tomography};
use crate::linalg::Vector;
use crate::qsp::KappaEff;
use crate::routines::solver::SolverCircuit;

/// A probe measures a norm well if it is within this factor of the guess.
const PROBE_RANGE: f64 = 2.5;
/// Fewer successes than this tell too little, and amplification by `PROBE_RANGE` cannot overshoot.
const ENOUGH_SUCCESSES: f64 = 5.0;

/// Runs the circuits of one Newton matrix M, and gives back only what their measurements show.
///
/// In its methods, x solves (M/α)·x = b for the unit vector b along `rhs`.
pub(super) struct Sampler<'a> {
    pub options: &'a Options,
    pub computer: Computer<'a>,
    /// The right side that the QRAM holds.
    stored_rhs: Option<Vector>,
}

impl<'a> Sampler<'a> {
    pub fn new(computer: Computer<'a>) -> Self {
        Self { options: computer.options(), computer, stored_rhs: None }
    }

    /// Finds ‖x‖ to about 20%, between 1 and `kappa_eff`.
    pub fn find_norm(&mut self, kappa_eff: KappaEff, rhs: &Vector) -> Result<f64, BackendError> {
        let norm = match self.options.solver {
            Solver::Kernel => self.bisect_norm(kappa_eff, rhs)?,
            Solver::Qsvt => self.amplify_until_seen(kappa_eff, rhs)?,
        };
        Ok(norm.clamp(1.0, kappa_eff.get()))
    }

    /// Bisects for ‖x‖ in log log κ probes: a projection succeeds less often the more ‖x‖ exceeds
    /// the guess.
    fn bisect_norm(&mut self, kappa_eff: KappaEff, rhs: &Vector) -> Result<f64, BackendError> {
        let (mut low, mut high) = (1.0, kappa_eff.get());
        loop {
            let guess = f64::sqrt(low * high);
            let (_, norm) = self.probe(kappa_eff, guess, rhs)?;
            if norm > guess * PROBE_RANGE {
                low = 2.0 * guess;
            } else if norm < guess / PROBE_RANGE {
                high = guess / 2.0;
            } else {
                return Ok(norm);
            }
            if low >= high {
                return Ok(norm);
            }
        }
    }

    /// Lowers the guess at ‖x‖, which adds rounds of amplification, until successes are seen.
    fn amplify_until_seen(
        &mut self,
        kappa_eff: KappaEff,
        rhs: &Vector,
    ) -> Result<f64, BackendError> {
        let mut guess =
            0.85 * plan::probe(self.options, kappa_eff, 1.0).solver.polynomial().scale();
        loop {
            let (successes, norm) = self.probe(kappa_eff, guess, rhs)?;
            if successes >= ENOUGH_SUCCESSES || guess <= 1.0 {
                return Ok(norm);
            }
            guess /= PROBE_RANGE;
        }
    }

    /// The successes of one probe, and the norm that they point to.
    fn probe(
        &mut self,
        kappa_eff: KappaEff,
        guess: f64,
        rhs: &Vector,
    ) -> Result<(f64, f64), BackendError> {
        self.store(rhs);
        let run = plan::probe(self.options, kappa_eff, guess);
        let (solver, shots) = (run.solver, f64::from(PROBE_SHOTS));
        let successes = self.computer.count_successes(run, rhs)?;
        let norm = solver.norm_from_amplitude(((successes + 0.5) / (shots + 1.0)).sqrt());
        Ok((successes, norm))
    }

    /// Reads x by tomography, to the relative error `precision` if the guesses are good.
    pub fn read(
        &mut self,
        kappa_eff: KappaEff,
        norm: f64,
        precision: f64,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        let (solver, estimate) = self.measure(kappa_eff, norm, precision, rhs)?;
        Ok(solver.solution(&estimate))
    }

    /// Reads the part of x that a polynomial for `kappa_eff` reaches.
    pub fn read_reached_part(
        &mut self,
        kappa_eff: KappaEff,
        norm: f64,
        precision: f64,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        let (solver, estimate) = self.measure(kappa_eff, norm, precision, rhs)?;
        Ok(solver.reached_solution(&estimate))
    }

    /// Returns the solver that ran, and the tomography's estimate of its flagged vector.
    fn measure(
        &mut self,
        kappa_eff: KappaEff,
        norm: f64,
        precision: f64,
        rhs: &Vector,
    ) -> Result<(SolverCircuit, Vector), BackendError> {
        self.store(rhs);
        let readout = SolverPlan::new(Purpose::Readout, self.options, kappa_eff, norm, precision);
        let estimate = match self.options.tomography {
            Tomography::Sampling => self.computer.read_by_sampling(&readout, rhs)?,
            Tomography::Coherent => self.computer.read_coherently(&readout, rhs)?,
        };
        Ok((readout.solver, estimate))
    }

    fn store(&mut self, rhs: &Vector) {
        if self.stored_rhs.as_ref() != Some(rhs) {
            self.computer.write(rhs.len() as u128);
            self.stored_rhs = Some(rhs.clone());
        }
    }
}
