//! A simulation's options, as they are asked for and as they are resolved.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::api::Circuit;
use crate::error::{Error, require_between};
use crate::sim::{Precision, SimulationMethod};

/// A circuit to simulate, and what to report of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The circuit to simulate.
    pub circuit: Circuit,
    /// The number of runs to sample. A circuit that measures nothing has all its qubits measured.
    pub shots: Option<u64>,
    /// A `.npy` file for the amplitudes before the final measurements, or a `.csv` file for those
    /// that are not zero. The job checks before it starts that the file can be written, and is none
    /// of the circuit's own.
    pub state: Option<PathBuf>,
    /// How the state is stored. By default that is chosen for the circuit.
    pub method: Option<SimulationMethod>,
    /// The floating-point type of a dense state. The default is double precision.
    pub precision: Precision,
    /// The command of another program that runs the circuit, such as `python3 engines/aer.py`. It
    /// goes with neither a `method` nor single precision.
    pub engine: Option<String>,
    /// The probability that each qubit of each lowered gate is replaced by the maximally mixed state
    /// after it. Above 0, it needs `shots`.
    pub gate_error: f64,
    /// Whether the result gives the seconds that the simulation took.
    pub timing: bool,
    /// The seed of the random generator that measurements draw from. The default is 0.
    pub seed: u64,
}

/// The options that a circuit was simulated with, defaults included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct SimulateOptions {
    /// The circuit's file. It is null for a circuit that was made in memory.
    pub file: Option<String>,
    /// The number of runs that were sampled, if any were.
    pub shots: Option<u64>,
    /// The file that the amplitudes were written to, if they were.
    pub state: Option<String>,
    /// The way of storing the state that was asked for. It is null if the simulator chose.
    pub method: Option<SimulationMethod>,
    /// The floating-point type of a dense state.
    pub precision: Precision,
    /// The command of the program that ran the circuit. It is null for qipm's own simulator.
    pub engine: Option<String>,
    /// The depolarising error on each qubit of each lowered gate.
    #[serde(default)]
    pub gate_error: f64,
    /// Whether the result gives the seconds that the simulation took.
    pub timing: bool,
}

impl Request {
    /// A request for the state that `circuit` leaves, with no shots.
    pub fn new(circuit: impl Into<Circuit>) -> Self {
        Self {
            circuit: circuit.into(),
            shots: None,
            state: None,
            method: None,
            precision: Precision::Double,
            engine: None,
            gate_error: 0.0,
            timing: false,
            seed: 0,
        }
    }

    pub(super) fn resolve(&self) -> Result<SimulateOptions, Error> {
        const OURS_ONLY: &str = "applies to qipm's own simulator, and not to an engine";
        let Self { shots, method, precision, gate_error, timing, .. } = *self;
        require_between("gate_error", gate_error, 0.0..=1.0)?;
        if gate_error > 0.0 && (shots.is_none() || self.state.is_some()) {
            let cause =
                "leaves a mixed state, which has shots to sample but no amplitudes to write";
            return Err(Error::option("gate_error", cause));
        }
        if shots == Some(0) {
            return Err(Error::option("shots", "must be at least 1"));
        }
        if self.engine.is_some() && method.is_some() {
            return Err(Error::option("method", OURS_ONLY));
        }
        if self.engine.is_some() && precision != Precision::Double {
            return Err(Error::option("precision", OURS_ONLY));
        }
        let (file, engine) = (self.circuit.file_name(), self.engine.clone());
        let state = self.state.as_ref().map(|path| path.display().to_string());
        Ok(SimulateOptions { file, shots, state, method, precision, engine, gate_error, timing })
    }
}
