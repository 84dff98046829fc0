//! The back ends that solve a Newton system as a quantum computer would.
//!
//! One classical controller ([`controller`]) chooses circuits ([`plan`]) and sees only what their
//! measurements show. The back ends differ in one thing: what computes a circuit's final state
//! ([`emulator`]). So all of them bill the same circuits ([`bill`]).

pub(crate) mod bill;
mod computer;
mod controller;
mod cycles;
mod deflation;
pub(crate) mod device;
mod emulation;
mod emulator;
mod imperfections;
mod krylov;
pub(crate) mod plan;
mod policy;
mod sampler;
mod shots;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::backend::{Backend, NewtonSolution, Prepared, Work};
use super::backend_name::BackendName;
use super::error::{BackendError, Refusal};
use super::newton::{Equations, FormKind, NewtonContext, NewtonSystem};
use super::options::{Options, Readout, Technique};
use crate::linalg::Vector;
use crate::sim::Simulator;
use computer::{Computer, Record};
use controller::{Controller, Guesses};
use device::Device;
pub(crate) use emulation::Emulation;
use emulator::Emulator;
pub(crate) use imperfections::Imperfections;
use policy::EmulationPolicy;
use sampler::Sampler;

/// A back end that reads each solution out of quantum circuits, and bills them.
pub(crate) struct Quantum {
    options: Options,
    imperfections: Imperfections,
    device: Box<dyn Device>,
    memory: Memory,
}

/// What one iteration hands to the next.
#[derive(Serialize, Deserialize)]
struct Memory {
    rng: ChaCha8Rng,
    guesses: Guesses,
    #[serde(rename = "reach")]
    policy: EmulationPolicy,
}

impl Quantum {
    /// Without an `emulation`, each iteration has the most faithful one that there is time for.
    pub fn new(emulation: Option<Emulation>, options: &Options, seed: u64) -> Self {
        Self {
            options: options.clone(),
            imperfections: Imperfections::NONE,
            device: Box::new(Simulator::default()),
            memory: Memory {
                rng: ChaCha8Rng::seed_from_u64(seed),
                guesses: Guesses::default(),
                policy: EmulationPolicy::new(emulation),
            },
        }
    }

    pub fn with(self, imperfections: Imperfections) -> Self {
        Self { imperfections, ..self }
    }

    /// Runs the gates on `device`, in place of our simulator.
    pub fn on(self, device: impl Device + 'static) -> Self {
        Self { device: Box::new(device), ..self }
    }
}

impl Backend for Quantum {
    fn admit(&self, newton: &NewtonContext) -> Result<(), Refusal> {
        let Self { options, device, memory, .. } = self;
        let room = newton.require_room();
        match memory.policy.admit(&newton.shape(), options, device.as_ref()) {
            Ok(()) => room,
            // No other emulation would have room for the matrix either.
            Err(refusal) if room.is_err() => {
                Err(Refusal::in_favour_of(BackendName::Exact, refusal.need))
            }
            refused => refused,
        }
    }

    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        let Self { options, imperfections, device, memory: Memory { rng, guesses, policy } } = self;
        let operator = equations.operator()?;
        let mut emulator = Emulator::new(operator.clone(), options, device.as_mut(), policy);
        emulator.fallback = equations.fallback_shape();
        let words = emulator.matrix.words();
        operator.bill_flops(emulator.matrix.compilation_flops() as f64);
        let mut permanent = 0;
        if equations.has_new_tables() {
            permanent = words.permanent;
            operator.bill_flops(emulator.matrix.permanent_compilation_flops() as f64);
        }
        let mut sampler = Sampler::new(Computer::new(emulator, *imperfections, rng));
        sampler.computer.write(words.changing + permanent);
        Ok(Box::new(move |target| solve_system(&operator.system(target), &mut sampler, guesses)))
    }

    fn forget_guesses(&mut self) {
        self.memory.guesses = Guesses::default();
    }

    fn save(&self) -> Value {
        serde_json::to_value(&self.memory).expect("plain data")
    }

    fn restore(&mut self, saved: Value) -> Result<(), serde_json::Error> {
        self.memory = serde_json::from_value(saved)?;
        Ok(())
    }
}

/// Solves for one right side, and bills the circuits that this took.
fn solve_system(
    system: &NewtonSystem,
    sampler: &mut Sampler,
    guesses: &mut Guesses,
) -> Result<NewtonSolution, BackendError> {
    let mut controller = Controller::new(system, sampler, guesses);
    let is_refined = controller.options.readout == Readout::Refined;
    let result = if is_refined && controller.uses_in_reflection(Technique::KappaCycles) {
        controller.refine_in_cycles()
    } else {
        controller.solve_by_doubling()
    };
    let abandonment = result.as_ref().err().cloned();
    let accepted = match result {
        // Cycles raise κ before they give up, so a failed system can be most of a solve's bill.
        Err(_)
            if system.operator.kind() == FormKind::Reflection
                && controller.sampler.computer.has_run() =>
        {
            let precision = plan::refined_precision(controller.options);
            controller.accepted(Vector::zeros(system.rhs().len()), precision)
        }
        result => result?,
    };
    let Record { bill, cost, emulation, simulated } = sampler.computer.take_record();
    system.operator.bill_flops(bill::writing_flops(&bill.qram_writes));
    let work = Work {
        backend: emulation.name().into(),
        alpha: Some(sampler.computer.alpha()),
        kappa_guess: Some(accepted.kappa_eff.get()),
        degree: bill.runs.iter().map(|run| run.solver.polynomial().degree().into()).max(),
        xi: Some(accepted.precision),
        rounds: Some(accepted.rounds),
        cost: Some(cost),
        bill: Some(bill),
        simulated,
    };
    let solved = if accepted.is_early { &system.loosened() } else { system };
    Ok(NewtonSolution { abandonment, ..NewtonSolution::of(solved, &accepted.direction, work) })
}
