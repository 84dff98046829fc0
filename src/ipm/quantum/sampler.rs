//! Running circuits, measuring their states, and keeping the bill.

use rand_chacha::ChaCha8Rng;

use super::bill::{Bill, coherent_tomography};
use super::emulation::Emulation;
use super::emulator::Emulator;
use super::plan::{self, PROBE_SHOTS, Purpose, SolverPlan};
use crate::ipm::backend::Simulated;
use crate::ipm::error::BackendError;
use crate::ipm::options::{Options, Solver, Tomography};
use crate::linalg::Vector;
use crate::qsp::KappaEff;
use crate::routines::sampling;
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
    emulator: Emulator<'a>,
    rng: &'a mut ChaCha8Rng,
    bill: Bill,
    /// The right side that the QRAM holds.
    stored_rhs: Option<Vector>,
}

impl<'a> Sampler<'a> {
    /// The first bill includes writing `matrix_words` of M's tables to the QRAM.
    pub fn new(emulator: Emulator<'a>, matrix_words: u128, rng: &'a mut ChaCha8Rng) -> Self {
        let mut bill = Bill::new(emulator.matrix.clone());
        bill.qram_writes += matrix_words;
        Self { options: emulator.options, emulator, rng, bill, stored_rhs: None }
    }

    pub fn alpha(&self) -> f64 {
        self.emulator.alpha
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
        let shots = f64::from(PROBE_SHOTS);
        let chance = self.emulator.flagged_vector(&run.solver, rhs)?.norm_squared();
        let successes = sampling::successes(shots, chance, self.rng);
        let norm = run.solver.norm_from_amplitude(((successes + 0.5) / (shots + 1.0)).sqrt());
        self.bill.runs.push(run);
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
        let vector = self.emulator.flagged_vector(&readout.solver, rhs)?;
        self.bill.qram_writes += readout.words(rhs.len());
        let estimate = match self.options.tomography {
            Tomography::Sampling => {
                self.bill.runs.extend(readout.runs(rhs.len()));
                self.emulator
                    .note("the sign test's distribution is computed from the solver's state");
                sampling::read_out(&vector, readout.shots(rhs.len()), self.rng)
            }
            Tomography::Coherent => self.read_coherently(&readout, &vector),
        };
        Ok((readout.solver, estimate))
    }

    fn read_coherently(&mut self, readout: &SolverPlan, vector: &Vector) -> Vector {
        self.emulator.note("coherent tomography is drawn from its outcome distribution");
        let unknowns = self.bill.matrix.columns();
        let tomography = coherent_tomography(&readout.solver, &unknowns, readout.tomography_error);
        let positions = readout.solver.positions(&unknowns);
        let mut padded = vec![0.0; readout.solver.extent(&unknowns) as usize];
        positions.iter().zip(vector).for_each(|(&position, &entry)| padded[position] = entry);
        loop {
            self.bill.runs.extend(readout.runs(unknowns.dimension()));
            if let Some(readings) = tomography.draw(&padded, self.rng) {
                let estimate = tomography.estimate(&readings);
                return Vector::from_iterator(
                    vector.len(),
                    positions.iter().map(|&at| estimate[at]),
                );
            }
        }
    }

    fn store(&mut self, rhs: &Vector) {
        if self.stored_rhs.as_ref() != Some(rhs) {
            self.bill.qram_writes += rhs.len();
            self.stored_rhs = Some(rhs.clone());
        }
    }

    /// Whether any circuit has run since the last record was handed over.
    pub fn has_run(&self) -> bool {
        !self.bill.runs.is_empty()
    }

    /// Hands over the record of all that has run since the last call, and starts a new one.
    pub fn take_record(&mut self) -> (Bill, Emulation, Simulated) {
        let empty = Bill::new(self.bill.matrix.clone());
        let bill = std::mem::replace(&mut self.bill, empty);
        (bill, self.emulator.emulation, std::mem::take(&mut self.emulator.simulated))
    }
}
