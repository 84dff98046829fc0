//! What a simulation reports.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::{SimulateOptions, StateVector};
use crate::sim::SimulationMethod;

/// The outcome of simulating a circuit.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Simulation {
    /// The options that the circuit was simulated with.
    pub options: SimulateOptions,
    /// The qubits that were simulated, scratch included.
    pub qubits: u128,
    /// The gates that ran, over all the histories of measurements that shots took.
    pub gates: u128,
    /// How the state was stored at the end.
    pub method: SimulationMethod,
    /// The seconds that the simulation took, without reading and writing, if timing was asked for.
    pub seconds: Option<f64>,
    /// The number of shots with each outcome, if shots were asked for. As in Qiskit, a key has the
    /// last register first, and in each register the highest bit first.
    pub counts: Option<BTreeMap<String, u64>>,
    /// The shots in which a gate failed, if there was a `gate_error`.
    #[serde(default)]
    pub faulty_shots: Option<u64>,
    /// The 16 most probable basis states at most, unless shots or a state file were asked for.
    pub largest: Option<Vec<Amplitude>>,
    #[serde(skip)]
    pub(super) state: Option<StateVector>,
}

/// One basis state and its amplitude.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Amplitude {
    /// The basis state in binary, with qubit 0 last.
    pub basis_state: String,
    /// The real part of the amplitude.
    pub real: f64,
    /// The imaginary part of the amplitude.
    pub imaginary: f64,
}

impl Simulation {
    /// The state before the final measurements. If earlier measurements or faults make the shots
    /// differ, it is the state of one of them.
    ///
    /// JSON does not hold the state, so a result that was read back has none.
    pub fn state(&self) -> Option<&StateVector> {
        self.state.as_ref()
    }
}

impl Display for Simulation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} qubits, {} gates run", self.qubits, self.gates)?;
        if let Some(seconds) = self.seconds {
            write!(out, " in {seconds:.3} s")?;
        }
        self.faulty_shots
            .iter()
            .try_for_each(|shots| write!(out, ", {shots} shots with a fault"))?;
        writeln!(out)?;
        for (outcome, count) in self.counts.iter().flatten() {
            writeln!(out, "{outcome}  {count}")?;
        }
        if let Some(largest) = &self.largest {
            writeln!(out, "The likeliest states (qubit 0 last), probabilities and amplitudes:")?;
            for Amplitude { basis_state, real, imaginary } in largest {
                let probability = real * real + imaginary * imaginary;
                writeln!(out, "{basis_state}  {probability:.6}  {real:+.6}{imaginary:+.6}i")?;
            }
        }
        Ok(())
    }
}
