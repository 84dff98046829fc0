//! Dense and sparse state-vector simulators.
//!
//! A routine is [compiled](compile) from its gates into [kernels](kernel), and a [`Machine`] runs
//! those on a [`sparse`] state for as long as that is faster, and on a [`dense`] one from then on.

mod compile;
mod dense;
mod engine;
mod error;
mod forecast;
mod kernel;
mod limits;
mod machine;
mod shots;
mod sliced;
mod sparse;
mod state;
mod survey;
#[cfg(test)]
mod tests;

use pulp::Arch;
use rand::Rng;

use crate::choice::choice;
use crate::circuit::{Builder, Op, Qubit, Routine};
use compile::{Cache, Program};
pub(crate) use engine::{Engine, EngineError, MAX_ENGINE_QUBITS};
pub(crate) use error::Error;
pub(crate) use forecast::Forecast;
use machine::Machine;
pub(crate) use shots::Counts;
pub(crate) use state::State;
use survey::Surveyor;

choice! {
    /// How amplitudes are stored.
    pub enum Method {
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

impl Default for Precision {
    fn default() -> Self {
        Self::Double
    }
}

impl Precision {
    fn amplitude_bytes(self, is_complex: bool) -> f64 {
        let part = if self == Self::Double { size_of::<f64>() } else { size_of::<f32>() };
        (part << usize::from(is_complex)) as f64
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// Chosen for each circuit if `None`.
    pub method: Option<Method>,
    pub precision: Precision,
}

/// What one simulation leaves behind.
pub(crate) struct Outcome {
    pub state: State,
    /// The routine's classical bits.
    pub bits: Vec<bool>,
    /// The gates that ran. A multiplexor counts as one rotation for each address.
    pub gates: u128,
    pub qubits: u128,
    pub method: Method,
}

/// Runs routines, and keeps what it has compiled for the next circuit that calls them.
#[derive(Default)]
pub(crate) struct Simulator {
    options: Options,
    /// The widest instruction set that the processor has.
    arch: Arch,
    cache: Cache,
}

impl Simulator {
    pub fn new(options: Options) -> Self {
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
    ) -> Result<Outcome, Error> {
        let qubits = routine.qubits();
        let bits = u128::from(u128::BITS - basis_state.leading_zeros());
        if bits > qubits {
            return Err(Error::NoSuchBasisState { basis_state, qubits });
        }
        let set = (0..bits).filter(|place| basis_state >> place & 1 == 1);
        let prepare = Builder::default().record(|c| set.for_each(|place| c.x(Qubit(place))));
        let program = self.compile(routine, &[&prepare, routine.ops()])?;
        let mut observe = |chance_of_one: f64| shots::split(1, chance_of_one, rng) == 1;
        let outcome = Machine::run(&program, qubits, (self.options, self.arch), &mut observe)?;
        Ok(Outcome { gates: outcome.gates - prepare.len() as u128, ..outcome })
    }

    /// Runs `routine` from the zero state `shots` times. Final measurements are sampled from one
    /// simulation, and the outcome is the state before them (that of one shot, if earlier
    /// measurements make shots differ). `shots` may be 0.
    pub fn sample(
        &mut self,
        routine: &Routine,
        shots: u64,
        rng: &mut (impl Rng + Send),
    ) -> Result<(Outcome, Counts), Error> {
        let (parts, finals) = shots::defer_measurements(routine.ops());
        let program = self.compile(routine, &parts)?;
        shots::sample(shots, &finals, rng, |observe| {
            Machine::run(&program, routine.qubits(), (self.options, self.arch), observe)
        })
    }

    fn compile(&mut self, routine: &Routine, parts: &[&[Op]]) -> Result<Program, Error> {
        let mut surveyor = Surveyor::default();
        let operations = surveyor.survey(routine).totals.operations;
        if routine.qubits() > limits::QUBITS {
            return Err(Error::TooWide(routine.qubits()));
        }
        if operations > limits::OPERATIONS {
            return Err(Error::TooLong(operations));
        }
        self.cache.compile(surveyor, routine, parts)
    }
}
