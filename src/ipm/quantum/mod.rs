//! The back ends that solve a Newton system as a quantum computer would.
//!
//! One classical controller ([`controller`]) chooses circuits ([`plan`]) and sees only what their
//! measurements show. The back ends differ in one thing: what computes a circuit's final state
//! ([`machine`]). So all of them bill the same circuits ([`bill`]).

pub(crate) mod bill;
mod controller;
pub(crate) mod device;
mod krylov;
mod laboratory;
mod machine;
pub(crate) mod plan;
mod reach;
#[cfg(test)]
mod tests;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::backend::{Answer, Backend, BackendError, Work};
use super::newton::{Equations, Newton};
use super::options::{Encoding, Options};
use crate::sim::Simulator;
use controller::{Controller, Guesses};
use device::Device;
use laboratory::Laboratory;
pub(crate) use machine::Emulation;
use machine::Machine;
use reach::Reach;

pub(crate) struct Quantum {
    options: Options,
    device: Box<dyn Device>,
    memory: Memory,
}

/// What one iteration hands to the next.
#[derive(Serialize, Deserialize)]
struct Memory {
    rng: ChaCha8Rng,
    guesses: Guesses,
    reach: Reach,
}

impl Quantum {
    /// Without a `fidelity`, each iteration runs at the highest one that there is time for.
    pub fn new(fidelity: Option<Emulation>, options: &Options, seed: u64) -> Self {
        Self {
            options: options.clone(),
            device: Box::new(Simulator::default()),
            memory: Memory {
                rng: ChaCha8Rng::seed_from_u64(seed),
                guesses: Guesses::default(),
                reach: Reach::new(fidelity),
            },
        }
    }

    /// Runs the gates on `device`, in place of our simulator.
    pub fn on(self, device: impl Device + 'static) -> Self {
        Self { device: Box::new(device), ..self }
    }
}

impl Backend for Quantum {
    fn admit(&self, newton: &Newton) -> Result<(), BackendError> {
        let room = newton.require_room();
        let reach = self.memory.reach.admit(&newton.shape(), &self.options, self.device.as_ref());
        reach.map_err(|mut shortfall| {
            if room.is_err() {
                shortfall.instead = "exact";
            }
            shortfall
        })?;
        room
    }

    fn solve(&mut self, equations: &Equations) -> Result<Answer, BackendError> {
        let Self { options, device, memory, .. } = self;
        let system = equations.system()?;
        let mut matrix = system.matrix().clone();
        if options.encoding == Encoding::Assembled {
            system.bill_flops(matrix.assembly_flops() as f64);
            matrix = matrix.assembled();
        }

        let machine = Machine::new(&system, &matrix, options, device.as_mut(), &mut memory.reach);
        let mut laboratory = Laboratory::new(machine, &matrix, options, &mut memory.rng);
        let solution = Controller::new(&system, &mut laboratory, &mut memory.guesses).solve()?;

        let alpha = laboratory.alpha();
        let (mut bill, fidelity, simulated) = laboratory.finish();
        let words = matrix.words();
        bill.qram_writes += words.changing;
        if equations.has_new_tables() {
            bill.qram_writes += words.permanent;
        }
        system.bill_flops(bill::writing_flops(&bill.qram_writes));
        let work = Work {
            backend: fidelity.name().into(),
            alpha: Some(alpha),
            kappa_guess: Some(solution.kappa),
            degree: bill.runs.iter().map(|run| run.solver.polynomial().degree().into()).max(),
            xi: Some(solution.precision),
            rounds: Some(solution.rounds),
            cost: Some(bill.cost(options)),
            bill: Some(bill),
            simulated,
        };
        Ok(system.answer(&solution.direction, work))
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
