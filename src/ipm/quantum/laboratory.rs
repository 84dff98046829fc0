//! Running circuits, measuring their states, and keeping the bill.

use rand_chacha::ChaCha8Rng;

use super::bill::{Bill, coherent_tomography};
use super::machine::{Emulation, Machine};
use super::plan::{self, PROBE_SHOTS, Readout};
use crate::ipm::backend::{BackendError, Simulated};
use crate::ipm::options::{Options, Solver, Tomography};
use crate::linalg::Vector;
use crate::routines::formula::Formula;
use crate::routines::sampling;

/// A probe measures a norm well if it is within this factor of the guess.
const PROBE_RANGE: f64 = 2.5;
/// Fewer successes than this tell too little, and amplification by `PROBE_RANGE` cannot overshoot.
const ENOUGH_SUCCESSES: f64 = 5.0;

/// In its methods, x solves (M/α)·x = b for the unit vector b along `rhs`.
pub(super) struct Laboratory<'a> {
    pub options: &'a Options,
    machine: Machine<'a>,
    rng: &'a mut ChaCha8Rng,
    bill: Bill,
    /// The right side that the QRAM holds.
    stored_rhs: Option<Vector>,
}

impl<'a> Laboratory<'a> {
    pub fn new(
        machine: Machine<'a>,
        matrix: &Formula,
        options: &'a Options,
        rng: &'a mut ChaCha8Rng,
    ) -> Self {
        Self { options, machine, rng, bill: Bill::new(matrix.clone()), stored_rhs: None }
    }

    pub fn alpha(&self) -> f64 {
        self.machine.alpha
    }

    /// ‖x‖ to about 20%, between 1 and `kappa`.
    pub fn find_norm(&mut self, kappa: f64, rhs: &Vector) -> Result<f64, BackendError> {
        let norm = match self.options.solver {
            Solver::Kernel => self.bisect_norm(kappa, rhs)?,
            Solver::Qsvt => self.amplify_until_seen(kappa, rhs)?,
        };
        Ok(norm.clamp(1.0, kappa))
    }

    /// A projection succeeds less often the more ‖x‖ exceeds the guess, so log log κ probes do.
    fn bisect_norm(&mut self, kappa: f64, rhs: &Vector) -> Result<f64, BackendError> {
        let (mut low, mut high) = (1.0, kappa);
        loop {
            let guess = f64::sqrt(low * high);
            let (_, norm) = self.probe(kappa, guess, rhs)?;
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

    /// A smaller guess means more rounds of amplification.
    fn amplify_until_seen(&mut self, kappa: f64, rhs: &Vector) -> Result<f64, BackendError> {
        let mut guess = 0.85 * plan::probe(self.options, kappa, 1.0).solver.polynomial().scale();
        loop {
            let (successes, norm) = self.probe(kappa, guess, rhs)?;
            if successes >= ENOUGH_SUCCESSES || guess <= 1.0 {
                return Ok(norm);
            }
            guess /= PROBE_RANGE;
        }
    }

    /// The successes of one probe, and the norm that they point to.
    fn probe(&mut self, kappa: f64, guess: f64, rhs: &Vector) -> Result<(f64, f64), BackendError> {
        self.store(rhs);
        let run = plan::probe(self.options, kappa, guess);
        let shots = f64::from(PROBE_SHOTS);
        let chance = self.machine.flagged_vector(&run.solver, rhs)?.norm_squared();
        let successes = sampling::successes(shots, chance, self.rng);
        let norm = run.solver.norm_from_amplitude(((successes + 0.5) / (shots + 1.0)).sqrt());
        self.bill.runs.push(run);
        Ok((successes, norm))
    }

    /// x, by tomography, to the relative error `precision` if the guesses are good.
    pub fn read(
        &mut self,
        kappa: f64,
        norm: f64,
        precision: f64,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        self.store(rhs);
        let readout = Readout::new(self.options, kappa, norm, precision);
        let vector = self.machine.flagged_vector(&readout.solver, rhs)?;
        self.bill.qram_writes += readout.words(rhs.len());
        let estimate = match self.options.tomography {
            Tomography::Sampling => {
                self.bill.runs.extend(readout.runs(rhs.len()));
                self.machine
                    .note("the sign test's distribution is computed from the solver's state");
                sampling::read_out(&vector, readout.shots(rhs.len()), self.rng)
            }
            Tomography::Coherent => self.read_coherently(&readout, &vector),
        };
        Ok(readout.solver.solution(&estimate))
    }

    fn read_coherently(&mut self, readout: &Readout, vector: &Vector) -> Vector {
        self.machine.note("coherent tomography is drawn from its outcome distribution");
        let unknowns = self.bill.matrix.columns();
        let tomography = coherent_tomography(&readout.solver, &unknowns, readout.error);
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

    pub fn finish(self) -> (Bill, Emulation, Simulated) {
        (self.bill, self.machine.fidelity, self.machine.simulated)
    }
}
