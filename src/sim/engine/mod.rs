//! Handing circuits to another program, and reading the state back. docs/interop.md has the
//! protocol.

mod group;
mod process;

use std::io;

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    RunResult, Sampled, ShotCounts, Shots, SimulationError, SimulationMethod, Simulator, State,
    Trajectory, shots,
};
use crate::cancellation::{Cancellation, Cancelled};
use crate::circuit::{Kind, Op, Routine, Target, Uncompute, lower};
use crate::files::quoted;
use crate::qasm::{Layout, Program, Version, WriteError};
use process::{BasisRange, Process};

/// The most qubits that an engine is given. No computer holds a wider dense state.
pub(crate) const MAX_ENGINE_QUBITS: u128 = 50;

/// The widest state that is read back whole: 4 GiB, which is held twice for a moment.
const MAX_RETURNED_QUBITS: u128 = 28;

/// The error that an engine's state may have, which allows for single precision.
const TOLERANCE: f64 = 1e-3;

#[derive(Debug, thiserror::Error)]
#[error("the engine {}: {fault}", quoted(.command))]
pub(crate) struct EngineError {
    command: String,
    fault: EngineFault,
}

#[derive(Debug, thiserror::Error)]
enum EngineFault {
    #[error("expected a program and its arguments, with quotes in pairs")]
    Command,
    #[error("cannot start it: {0}")]
    Start(io::Error),
    #[error("the circuit measures or resets before its end, which only our own simulator can run")]
    NotUnitary,
    #[error("{qubits} qubits are over the limit of {limit}")]
    TooWide { qubits: u128, limit: u128 },
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Memory(#[from] SimulationError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),

    #[error("it ended ({0}) without a whole reply")]
    Ended(String),
    #[error("its reply starts with {found}, and not with `amplitudes {count}`")]
    Heading { count: usize, found: String },
    #[error("it returned amplitudes of norm {0:.4}, which is no state")]
    Norm(f64),
    #[error(
        "its state for a small test circuit is wrong by {0:.1e}; check that qubit 0 is the lowest \
         bit, and that the global phase is kept"
    )]
    Probe(f64),
}

impl EngineError {
    /// Whether the engine ran and failed. Otherwise it was never asked.
    pub fn is_the_engines(&self) -> bool {
        use EngineFault::*;
        matches!(self.fault, Ended(_) | Heading { .. } | Norm(_) | Probe(_))
    }

    /// Whether the work stopped only because it was cancelled.
    pub fn is_cancellation(&self) -> bool {
        matches!(
            self.fault,
            EngineFault::Cancelled(_) | EngineFault::Memory(SimulationError::Cancelled(_))
        )
    }
}

/// An outside simulator. One process serves all circuits, and ends when this is dropped.
pub(crate) struct Engine {
    command: String,
    process: Process,
}

/// What an engine computed, and what it ran for that.
pub(crate) struct Reply {
    pub amplitudes: Vec<Complex64>,
    pub gates: u128,
    pub qubits: u128,
}

impl Engine {
    /// Starts `command`, and checks its conventions on a small circuit.
    pub fn start(command: &str) -> Result<Self, EngineError> {
        let command = command.to_owned();
        let mut engine = match Process::start(&command) {
            Ok(process) => Self { command, process },
            Err(fault) => return Err(EngineError { command, fault }),
        };
        engine.probe().map_err(|fault| engine.error(fault))?;
        Ok(engine)
    }

    /// Some amplitudes of the state that `routine` makes of the zero state.
    pub fn amplitudes(
        &mut self,
        routine: &Routine,
        basis_states: &[usize],
    ) -> Result<Reply, EngineError> {
        let runs = basis_states.chunk_by(|first, second| first + 1 == *second);
        let ranges: Vec<_> = runs.map(|run| (run[0], run.len())).collect();
        self.run(routine, &ranges, Cancellation::NEVER).map_err(|fault| self.error(fault))
    }

    /// Samples as [`Simulator::sample`] does, for a circuit that measures only at its end.
    pub fn sample(
        &mut self,
        routine: &Routine,
        shots: Shots,
        rng: &mut (impl Rng + Send),
    ) -> Result<(RunResult, ShotCounts), EngineError> {
        let (parts, finals) = shots::defer_measurements(routine.ops());
        let unmeasured = Routine::build(routine.name(), |c| {
            c.register("q", routine.own_qubits());
            parts.iter().copied().flatten().for_each(|op| c.push(op.clone()));
        });
        let sampled = self.whole_state(&unmeasured, shots.cancellation).and_then(
            |Reply { amplitudes, gates, qubits }| {
                let bits = vec![false; routine.bits().iter().map(|named| named.register.len).sum()];
                let outcome = || {
                    let state = State::from_amplitudes(&amplitudes)?;
                    Ok(RunResult {
                        state,
                        bits: bits.clone(),
                        gates,
                        qubits,
                        method: SimulationMethod::Dense,
                    })
                };
                Ok(shots::sample(shots, &finals, rng, |_| outcome())?)
            },
        );
        sampled.map_err(|fault| self.error(fault))
    }

    /// Samples the trajectories, each as a circuit of its own.
    pub fn sample_each(
        &mut self,
        trajectories: &[Trajectory],
        cancellation: Cancellation,
    ) -> Result<Sampled, EngineError> {
        let run = |it: &Trajectory| {
            it.run(cancellation, |routine, shots, rng| self.sample(routine, shots, rng))
        };
        Sampled::total(trajectories.iter().map(run))
    }

    /// All the amplitudes of a routine. Lowering may add scratch above the routine's qubits, which
    /// ends at zero and is not read.
    fn whole_state(
        &mut self,
        routine: &Routine,
        cancellation: Cancellation,
    ) -> Result<Reply, EngineFault> {
        require_width(routine, MAX_RETURNED_QUBITS)?;
        let reply = self.run(routine, &[(0, 1 << routine.qubits())], cancellation)?;
        let norm = norm(reply.amplitudes.iter().copied());
        if norm < 1.0 - TOLERANCE { Err(EngineFault::Norm(norm)) } else { Ok(reply) }
    }

    fn run(
        &mut self,
        routine: &Routine,
        ranges: &[BasisRange],
        cancellation: Cancellation,
    ) -> Result<Reply, EngineFault> {
        let mut uses_bits = false;
        Op::walk(routine.ops(), &mut |op| {
            uses_bits |= matches!(op, Op::Measure(..) | Op::If { .. })
        });
        if uses_bits {
            return Err(EngineFault::NotUnitary);
        }
        // Rotations stay rotations, so no error of synthesis is spent.
        let lowered = lower(routine, Target::native(Uncompute::Unitary, 0.0));
        require_width(&lowered, MAX_ENGINE_QUBITS)?;
        let program = Program::new(&lowered)?;
        let (gates, qubits) = (program.extent(Layout::Flat).statements, lowered.qubits());
        if !program.is_unitary() {
            return Err(EngineFault::NotUnitary);
        }
        let qasm = program.text(Version::Two, Layout::Definitions, "")?;
        let amplitudes = self.process.ask(&qasm, qubits, ranges, cancellation)?;
        match norm(amplitudes.iter().copied()) {
            norm if norm <= 1.0 + TOLERANCE => Ok(Reply { amplitudes, gates, qubits }),
            norm => Err(EngineFault::Norm(norm)),
        }
    }

    fn probe(&mut self) -> Result<(), EngineFault> {
        let circuit = test_circuit();
        let theirs = self.whole_state(&circuit, Cancellation::NEVER)?.amplitudes;
        let never_drawn_from = &mut ChaCha8Rng::seed_from_u64(0);
        let ours = Simulator::default().run(&circuit, 0, never_drawn_from)?.state;
        let distance = norm(ours.amplitudes()?.zip(theirs).map(|(ours, theirs)| ours - theirs));
        if distance > TOLERANCE { Err(EngineFault::Probe(distance)) } else { Ok(()) }
    }

    fn error(&self, fault: EngineFault) -> EngineError {
        EngineError { command: self.command.clone(), fault }
    }
}

fn require_width(routine: &Routine, limit: u128) -> Result<(), EngineFault> {
    let qubits = routine.qubits();
    if qubits > limit { Err(EngineFault::TooWide { qubits, limit }) } else { Ok(()) }
}

fn norm(amplitudes: impl Iterator<Item = Complex64>) -> f64 {
    amplitudes.map(|amplitude| amplitude.norm_sqr()).sum::<f64>().sqrt()
}

/// A circuit with every gate of the protocol and a definition, on a state with no symmetry.
fn test_circuit() -> Routine {
    use Kind::*;
    let angle = 0.7.into();
    let turns = [Rx(angle), Ry(angle), Rz(angle), Phase(angle), U(angle, 1.9.into(), 0.4.into())];
    let layer = Routine::build("layer", |c| {
        let q = c.register("q", 3);
        for (kind, place) in [H, S, X, T, Y, Sdg, Z, H, Tdg].into_iter().chain(turns).zip(0..) {
            c.gate(kind, [], q.at(place % 3));
            c.gate([X, Y, Z][place as usize % 3], [q.at(place % 3).on()], q.at((place + 1) % 3));
        }
        c.x_if(q.low(2).equals(3), q.at(2));
    });
    Routine::build("probe", |c| {
        let (low, high) = (c.register("low", 2), c.qubit("high"));
        c.call(&layer, (low, high));
        c.call(&layer, (high, low));
    })
}
