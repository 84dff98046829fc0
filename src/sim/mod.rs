//! Dense and sparse state-vector simulators.
//!
//! A routine is [compiled](compile) from its gates into [kernels](kernel), and an [`Executor`] runs
//! those on a [`sparse`] state for as long as that is faster, and on a [`dense`] one from then on.
//! A small routine that is called often is [run once](plan) on all its basis states, and then
//! applied as the matrix that this gave. A tiny circuit becomes kernels [directly](direct).

mod compile;
mod dense;
mod direct;
mod engine;
mod error;
mod executor;
mod forecast;
mod kernel;
mod limits;
mod noise;
mod plan;
mod profile;
mod shots;
mod sliced;
mod sparse;
mod state;
#[cfg(test)]
mod tests;
mod transform;

use pulp::Arch;
use rand::Rng;

use crate::cancellation::Cancellation;
use crate::choice::choice;
use crate::circuit::{Builder, Op, Qubit, Routine};
use compile::{CompilationCache, CompiledBody};
pub(crate) use engine::{Engine, EngineError, MAX_ENGINE_QUBITS};
pub(crate) use error::SimulationError;
use executor::Executor;
pub(crate) use forecast::Forecast;
pub(crate) use noise::{Depolarising, NoisyCircuit, Sampled, Trajectory};
use plan::Plan;
use profile::Profiler;
pub(crate) use shots::{ShotCounts, Shots};
pub(crate) use state::State;

choice! {
    /// How amplitudes are stored.
    pub enum SimulationMethod {
        /// Every amplitude, for up to about 30 qubits.
        Dense = "dense",
        /// Only the non-zero amplitudes, for any number of qubits.
        Sparse = "sparse",
    }
}

choice! {
    /// The floating-point type of a dense state.
    pub enum Precision {
        /// 64 bits.
        Double = "double",
        /// 32 bits: half the memory, and errors near 1e-6.
        Single = "single",
    }
}

#[allow(clippy::derivable_impls, reason = "a variant of `choice!` takes no `#[default]`")]
impl Precision {
    fn amplitude_bytes(self, is_complex: bool) -> f64 {
        let part = if self == Self::Double { size_of::<f64>() } else { size_of::<f32>() };
        (part << usize::from(is_complex)) as f64
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SimulatorOptions {
    /// How the state is stored. With `None` that is chosen for each circuit.
    pub method: Option<SimulationMethod>,
    pub precision: Precision,
}

impl Default for SimulatorOptions {
    fn default() -> Self {
        Self { method: None, precision: Precision::Double }
    }
}

/// What one simulation leaves behind.
pub(crate) struct RunResult {
    pub state: State,
    /// The routine's classical bits.
    pub bits: Vec<bool>,
    /// The gates that ran. A multiplexor counts as one rotation for each address.
    pub gates: u128,
    pub qubits: u128,
    pub method: SimulationMethod,
}

/// Runs routines, and keeps what it has compiled for the next circuit that calls them.
#[derive(Default)]
pub(crate) struct Simulator {
    options: SimulatorOptions,
    /// The widest instruction set that the processor has.
    arch: Arch,
    cache: CompilationCache,
    /// The simulators of the threads that share a circuit's trajectories.
    helpers: Vec<Simulator>,
}

impl Simulator {
    pub fn new(options: SimulatorOptions) -> Self {
        Self { options, ..Self::default() }
    }

    /// What running `routine` would take. It may be built by shape; nothing is allocated.
    pub fn forecast(&self, routine: &Routine) -> Forecast {
        Forecast::of(routine, self.options)
    }

    /// Runs `routine` once from a basis state. Only measurement and reset draw from `rng`.
    pub fn run(
        &mut self,
        routine: &Routine,
        basis_state: u128,
        rng: &mut (impl Rng + Send),
    ) -> Result<RunResult, SimulationError> {
        self.run_until(routine, basis_state, rng, Cancellation::NEVER)
    }

    pub fn run_until(
        &mut self,
        routine: &Routine,
        basis_state: u128,
        rng: &mut (impl Rng + Send),
        cancellation: Cancellation,
    ) -> Result<RunResult, SimulationError> {
        let qubits = routine.qubits();
        let bits = u128::from(u128::BITS - basis_state.leading_zeros());
        if bits > qubits {
            return Err(SimulationError::NoSuchBasisState { basis_state, qubits });
        }
        let set = (0..bits).filter(|place| basis_state >> place & 1 == 1);
        let prepare = Builder::default().record(|c| set.for_each(|place| c.x(Qubit(place))));
        let program = self.program(routine, &[&prepare, routine.ops()], cancellation)?;
        let mut observe = |chance_of_one: f64| shots::split(1, chance_of_one, rng) == 1;
        let settings = (self.options, self.arch);
        let outcome = Executor::run(&program, qubits, settings, &mut observe, cancellation)?;
        Ok(RunResult { gates: outcome.gates - prepare.len() as u128, ..outcome })
    }

    /// Runs `routine` from the zero state once for each shot. Final measurements are sampled from
    /// one simulation, and the result holds the state before them (that of one shot, if earlier
    /// measurements make shots differ).
    pub fn sample(
        &mut self,
        routine: &Routine,
        shots: Shots,
        rng: &mut (impl Rng + Send),
    ) -> Result<(RunResult, ShotCounts), SimulationError> {
        let (parts, finals) = shots::defer_measurements(routine.ops());
        let program = self.program(routine, &parts, shots.cancellation)?;
        shots::sample(shots, &finals, rng, |observe| {
            Executor::run(
                &program,
                routine.qubits(),
                (self.options, self.arch),
                observe,
                shots.cancellation,
            )
        })
    }

    /// The program of `parts`, which stand for the body of `routine`. A method that is asked for by
    /// name always gets a compiled one.
    fn program(
        &mut self,
        routine: &Routine,
        parts: &[&[Op]],
        cancellation: Cancellation,
    ) -> Result<CompiledBody, SimulationError> {
        let direct = self.options.method.is_none().then(|| direct::program(routine, parts));
        direct.flatten().map_or_else(|| self.compile(routine, parts, cancellation), Ok)
    }

    fn compile(
        &mut self,
        routine: &Routine,
        parts: &[&[Op]],
        cancellation: Cancellation,
    ) -> Result<CompiledBody, SimulationError> {
        let mut profiler = Profiler::default();
        let totals = profiler.profile(routine).totals;
        let operations = totals.operations;
        if routine.qubits() > limits::QUBITS {
            return Err(SimulationError::TooWide(routine.qubits()));
        }
        if operations > limits::OPERATIONS {
            return Err(SimulationError::TooLong(operations));
        }
        let plan = Plan::new(&profiler, routine, forecast::method(routine, totals, self.options));
        self.cache.compile((profiler, plan, self.arch), routine, parts, cancellation)
    }
}

/// The gates, measurements and resets of `routine`, with its calls and repetitions unrolled.
pub(crate) fn unrolled_operations(routine: &Routine) -> f64 {
    Profiler::default().profile(routine).totals.operations
}

/// Whether `routine` is so small that it runs within about a millisecond, and needs no forecast.
pub(crate) fn is_tiny(routine: &Routine) -> bool {
    direct::operations(routine, &[routine.ops()]).is_some()
}
