//! Running a read-out's whole circuits shot by shot, with their faults.
//!
//! A perfect computer's shots all follow from one state, and are drawn from it. An imperfect one's
//! depend on every gate, so here the rounds of amplification and the sign test are run too.

use rand_chacha::ChaCha8Rng;

use super::bill::{Measurement, Run};
use super::device::Device;
use super::imperfections::Imperfections;
use crate::cancellation::Cancellation;
use crate::circuit::{Channel, GateSet, lower};
use crate::cost::Cost;
use crate::ipm::error::BackendError;
use crate::ipm::options::Options;
use crate::linalg::Vector;
use crate::routines::qram::{Qram, WrongWords};
use crate::routines::{BlockEncoding, Space, sampling, state};
use crate::sim::{Depolarising, NoisyCircuit, Shots};

/// A solver's circuit by values, with the rounds of its amplification.
pub(super) struct WholeCircuit {
    pub state: BlockEncoding,
    /// The basis state of each coordinate of its flagged vector.
    pub positions: Vec<usize>,
    pub qram: Qram,
}

/// What the shots of one run showed, and what they took.
pub(super) struct RunRecord {
    /// The shots at each coordinate, or in a sign test at each of its two outcomes.
    pub counts: Vec<f64>,
    /// The cost of one shot, if only the circuit's values can tell it.
    pub cost: Option<Cost>,
    pub gates: u128,
    pub qubits: u128,
}

impl WholeCircuit {
    /// Takes the shots of `run`. A sign test compares the state with `reference`.
    pub fn take_shots(
        &self,
        run: &Run,
        reference: Option<&Vector>,
        (options, imperfections): (&Options, Imperfections),
        device: &mut dyn Device,
        rng: &mut ChaCha8Rng,
    ) -> Result<RunRecord, BackendError> {
        debug_assert_eq!(reference.is_some(), run.measurement == Measurement::Signs);
        let count = run.shots.to_u128().and_then(|shots| u64::try_from(shots).ok());
        let too_many = || BackendError::out_of_reach(format!("{} shots, one by one", run.shots));
        let shots = Shots {
            count: count.ok_or_else(too_many)?,
            cancellation: Cancellation::NEVER,
            progress: &|_| {},
        };

        let mut routine = match reference {
            Some(reference) => sampling::sign_test(&self.state, &self.magnitudes(reference, run)),
            None => self.state.routine.clone(),
        };
        if imperfections.need_lowering() {
            routine = lower(&routine, imperfections.target(options, run.synthesis_error));
        }
        let routine = routine.measuring_all();
        let is_synthesised = imperfections.gates == GateSet::CliffordT;
        let cost = is_synthesised.then(|| Cost::of_lowered(&routine, run.synthesis_error));
        let channels: [(&dyn Channel, f64); 2] = [
            (&Depolarising, Depolarising::fault_rate(imperfections.gate_error)),
            (&WrongWords, imperfections.qram_error),
        ];
        let (width, qubits) = (routine.width() as usize, routine.qubits());
        let circuit = NoisyCircuit::new(routine, channels);
        let (sampled, _) = circuit.sample(shots, rng, |batch| device.sample_each(batch))?;

        let branches: &[bool] = if reference.is_some() { &[false, true] } else { &[false] };
        let count_at = |position: usize, branch: bool| {
            let mut bits =
                Vec::from_iter((0..width).map(|bit| position.unbounded_shr(bit as u32) & 1 == 1));
            bits[width - 1] |= branch;
            sampled.counts.get(&bits).map_or(0.0, |&count| count as f64)
        };
        let counts = self.positions.iter().flat_map(|&at| branches.iter().map(move |&it| (at, it)));
        let counts = counts.map(|(position, branch)| count_at(position, branch)).collect();
        Ok(RunRecord { counts, cost, gates: sampled.gates, qubits })
    }

    fn magnitudes(&self, reference: &Vector, run: &Run) -> BlockEncoding {
        let mut padded = Vector::zeros(1 << self.state.output_bits);
        self.positions.iter().zip(reference).for_each(|(&at, &entry)| padded[at] = entry);
        let (space, error) = (Space::Plain(padded.len()), run.solver.allowed_block_error());
        state::encode("magnitudes", &space, Some(&padded), self.qram, error)
    }
}
