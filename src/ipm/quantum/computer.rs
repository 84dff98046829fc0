//! The quantum computer as the sampler sees it: it runs circuits, shows their measurements, and
//! keeps the bill.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::bill::{Bill, Measurement, Run, coherent_tomography};
use super::emulation::Emulation;
use super::emulator::Emulator;
use super::imperfections::{self, Imperfections, random_vector};
use super::plan::SolverPlan;
use super::policy::Simulations;
use super::shots::{RunRecord, WholeCircuit};
use crate::circuit::{GateSet, Uncompute};
use crate::cost::Cost;
use crate::ipm::backend::Simulated;
use crate::ipm::error::BackendError;
use crate::ipm::options::Options;
use crate::linalg::Vector;
use crate::routines::sampling;

/// The computer for one Newton matrix.
pub(super) struct Computer<'a> {
    emulator: Emulator<'a>,
    imperfections: Imperfections,
    rng: &'a mut ChaCha8Rng,
    bill: Bill,
    /// The indices of the runs on the bill that were counted by their values, and their cost.
    counted: (Vec<usize>, Cost),
    /// The cost of one shot of each circuit that noise has asked about. Most are run many times.
    shot_costs: Vec<(Run, Cost)>,
}

/// Where the outcomes of a solver's circuits come from.
enum Outcomes {
    /// They are drawn from this flagged vector.
    Drawn(Vector),
    /// Each shot is run.
    Run(WholeCircuit),
}

/// All that has run for one Newton system.
pub(super) struct Record {
    pub bill: Bill,
    pub cost: Cost,
    pub emulation: Emulation,
    pub simulated: Simulated,
}

impl<'a> Computer<'a> {
    pub fn new(
        emulator: Emulator<'a>,
        imperfections: Imperfections,
        rng: &'a mut ChaCha8Rng,
    ) -> Self {
        let bill = Bill::new(emulator.matrix.clone());
        Self {
            emulator,
            imperfections,
            rng,
            bill,
            counted: Default::default(),
            shot_costs: Vec::new(),
        }
    }

    pub fn options(&self) -> &'a Options {
        self.emulator.options
    }

    pub fn alpha(&self) -> f64 {
        self.emulator.alpha
    }

    /// Bills the writing of so many words to the QRAM.
    pub fn write(&mut self, words: u128) {
        self.bill.qram_writes += words;
    }

    /// The shots of a probe whose ancillas are all zero.
    pub fn count_successes(&mut self, run: Run, rhs: &Vector) -> Result<f64, BackendError> {
        Ok(match self.prepare(&run, rhs)? {
            Outcomes::Drawn(vector) => {
                let chance = vector.norm_squared() * self.clean_chance(&run)?;
                let successes = sampling::successes(run.shots.to_f64(), chance, self.rng);
                self.bill.runs.push(run);
                successes
            }
            Outcomes::Run(circuit) => self.take_shots(&circuit, &run, None)?.iter().sum(),
        })
    }

    /// The estimate of the flagged vector from its magnitudes and its sign test.
    pub fn read_by_sampling(
        &mut self,
        readout: &SolverPlan,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        let (runs, shots) = (readout.runs(rhs.len()), readout.shots(rhs.len()));
        let outcomes = self.prepare(&runs[0], rhs)?;
        self.write(readout.words(rhs.len()));
        if let Outcomes::Drawn(_) = outcomes {
            self.bill.runs.extend(runs.iter().cloned());
            self.emulator.note("the sign test's distribution is computed from the solver's state");
        }
        sampling::read_out(shots, |reference| {
            let run = &runs[usize::from(reference.is_some())];
            match &outcomes {
                Outcomes::Drawn(vector) => {
                    let survival = self.clean_chance(run)?;
                    Ok(sampling::draw_counts(vector, reference, [shots, survival], self.rng))
                }
                Outcomes::Run(circuit) => self.take_shots(circuit, run, reference),
            }
        })
    }

    /// The estimate of the flagged vector from the first try of coherent tomography that succeeds.
    pub fn read_coherently(
        &mut self,
        readout: &SolverPlan,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        let run = readout.runs(rhs.len()).swap_remove(0);
        let Outcomes::Drawn(vector) = self.prepare(&run, rhs)? else {
            unreachable!("coherent tomography is never run")
        };
        self.emulator.note("coherent tomography is drawn from its outcome distribution");
        let (unknowns, clean_chance) = (self.bill.matrix.columns(), self.clean_chance(&run)?);
        let tomography = coherent_tomography(&readout.solver, &unknowns, readout.tomography_error);
        let positions = readout.solver.positions(&unknowns);
        let mut padded = vec![0.0; readout.solver.extent(&unknowns) as usize];
        positions.iter().zip(&vector).for_each(|(&position, &entry)| padded[position] = entry);
        loop {
            self.bill.runs.push(run.clone());
            let Some(readings) = tomography.draw(&padded, self.rng) else { continue };
            if clean_chance < 1.0 && !self.rng.random_bool(clean_chance) {
                return Ok(random_vector(vector.len(), 1.0, self.rng));
            }
            let estimate = tomography.estimate(&readings);
            return Ok(Vector::from_iterator(
                vector.len(),
                positions.iter().map(|&at| estimate[at]),
            ));
        }
    }

    /// Chooses the emulation for `run`, and finds what its outcomes will come from.
    fn prepare(&mut self, run: &Run, rhs: &Vector) -> Result<Outcomes, BackendError> {
        let (options, solver) = (self.options(), &run.solver);
        imperfections::require_resolution(options, solver)?;
        let is_coherent = matches!(run.measurement, Measurement::Coherent { .. });
        let runs_shots = self.imperfections != Imperfections::NONE && !is_coherent;
        let simulations = if runs_shots { self.simulations(run)? } else { Simulations::ONE };
        let is_on_gates = self.emulator.choose(solver, simulations)? == Emulation::Gate;
        if is_on_gates && runs_shots {
            let is_lowered = self.imperfections.need_lowering();
            return self.emulator.whole_circuit(solver, rhs, is_lowered).map(Outcomes::Run);
        }

        let mut vector = match options.qram.angle_bits.filter(|_| !is_on_gates) {
            Some(bits) => {
                self.emulator.note(imperfections::ROUNDING);
                let error = imperfections::rounding_error(bits, solver, self.cost_of_shot(run));
                let change = random_vector(rhs.len(), error * solver.norm, self.rng);
                self.emulator.flagged_vector(solver, &(rhs.normalize() + change))?
            }
            None => self.emulator.flagged_vector(solver, rhs)?,
        };
        if self.imperfections.gates == GateSet::CliffordT {
            self.emulator.note(imperfections::SYNTHESIS);
            vector += random_vector(vector.len(), run.synthesis_error, self.rng);
            vector = vector.cap_magnitude(1.0);
        }
        if self.imperfections.is_noisy() {
            self.emulator.note(if is_coherent {
                imperfections::SPOILT_TRIES
            } else {
                imperfections::LOST_SHOTS
            });
        }
        Ok(Outcomes::Drawn(vector))
    }

    /// What it takes to run the shots of `run`, and those of the sign test that may follow it.
    fn simulations(&mut self, run: &Run) -> Result<Simulations, BackendError> {
        let options = self.options();
        let is_lowered = self.imperfections.need_lowering();
        // Shots that measure on their way part company even without a fault.
        let measures = is_lowered && options.uncompute == Uncompute::Measured;
        let apart = if measures { 1.0 } else { 1.0 - self.clean_chance(run)? };
        let circuits = if run.measurement == Measurement::Magnitudes { 2.0 } else { 1.0 };
        let calls = (2 * run.solver.rounds() + 1) as f64;
        Ok(Simulations {
            count: circuits * calls * (1.0 + apart * run.shots.to_f64()),
            lowering: is_lowered.then(|| self.imperfections.target(options, run.synthesis_error)),
        })
    }

    fn take_shots(
        &mut self,
        circuit: &WholeCircuit,
        run: &Run,
        reference: Option<&Vector>,
    ) -> Result<Vec<f64>, BackendError> {
        let machine = (self.options(), self.imperfections);
        let RunRecord { counts, cost, gates, qubits } =
            circuit.take_shots(run, reference, machine, self.emulator.device, self.rng)?;
        self.emulator.record(gates, qubits);
        if let Some(cost) = cost {
            self.counted.0.push(self.bill.runs.len());
            self.counted.1 += &cost.in_rounds_of(run.shots.clone()).runs(run.shots.clone());
        }
        self.bill.runs.push(run.clone());
        Ok(counts)
    }

    fn clean_chance(&mut self, run: &Run) -> Result<f64, BackendError> {
        let imperfections = self.imperfections;
        if imperfections.is_noisy() {
            imperfections.clean_chance(self.cost_of_shot(run))
        } else {
            Ok(1.0)
        }
    }

    fn cost_of_shot(&mut self, run: &Run) -> &Cost {
        let known = self.shot_costs.iter().position(|(earlier, _)| earlier.has_the_shape_of(run));
        let index = known.unwrap_or_else(|| {
            let cost = self.bill.cost_of_shot(run, self.imperfections.gates, self.options());
            self.shot_costs.push((run.clone(), cost));
            self.shot_costs.len() - 1
        });
        &self.shot_costs[index].1
    }

    /// Whether any circuit has run since the last record was handed over.
    pub fn has_run(&self) -> bool {
        !self.bill.runs.is_empty()
    }

    /// Hands over the record of all that has run since the last call, and starts a new one.
    pub fn take_record(&mut self) -> Record {
        let empty = Bill::new(self.bill.matrix.clone());
        let bill = std::mem::replace(&mut self.bill, empty);
        let (counted, by_values) = std::mem::take(&mut self.counted);
        let mut by_shape = bill.clone();
        counted.iter().rev().for_each(|&index| _ = by_shape.runs.remove(index));
        let mut cost = by_shape.cost(self.imperfections.gates, self.options());
        cost += &by_values;
        let simulated = std::mem::take(&mut self.emulator.simulated);
        Record { bill, cost, emulation: self.emulator.emulation, simulated }
    }
}
