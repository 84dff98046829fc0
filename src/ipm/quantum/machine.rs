//! What stands in for the quantum computer: it computes the state that a solver's circuit leaves.

use serde::{Deserialize, Serialize};

use super::device::Device;
use super::krylov::Krylov;
use super::reach::Reach;
use crate::circuit::Detail;
use crate::ipm::backend::{BackendError, Simulated};
use crate::ipm::newton::{Inverse, NewtonSystem};
use crate::ipm::options::Options;
use crate::linalg::{Matrix, Vector};
use crate::routines::formula::{Compilation, Formula};
use crate::routines::solver::SolverCircuit;
use crate::routines::{BlockEncoding, amplitude, state};

/// From the most faithful to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Emulation {
    /// The circuit, on the simulator.
    Gate,
    /// The circuit's polynomial, on the singular values of the dense block.
    Block,
    /// The same polynomial, on an exact solve and the few singular directions that it may miss.
    Model,
}

impl Emulation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gate => "gate",
            Self::Block => "block",
            Self::Model => "model",
        }
    }
}

/// How the `gate` back end compiles: with stand-ins for what cannot be simulated.
pub(super) fn simulable(options: &Options, detail: Detail) -> Compilation {
    Compilation { qram: options.qram.simulated().0, ..options.compilation(detail) }
}

/// The machine for one Newton system.
pub(super) struct Machine<'a> {
    pub alpha: f64,
    /// The lowest that any circuit of this system has run at.
    pub fidelity: Emulation,
    pub simulated: Simulated,
    system: &'a NewtonSystem<'a>,
    matrix: &'a Formula,
    options: &'a Options,
    device: &'a mut dyn Device,
    reach: &'a mut Reach,
    /// The last encoding of M, with the error that it was allowed.
    encoding: Option<(f64, BlockEncoding)>,
    block: Option<Matrix>,
    inverse: Option<Inverse<'a>>,
    krylov: Option<Krylov>,
}

impl<'a> Machine<'a> {
    pub fn new(
        system: &'a NewtonSystem<'a>,
        matrix: &'a Formula,
        options: &'a Options,
        device: &'a mut dyn Device,
        reach: &'a mut Reach,
    ) -> Self {
        Self {
            alpha: matrix.alpha(options.compilation(Detail::Shape)),
            fidelity: Emulation::Gate,
            simulated: Simulated::default(),
            system,
            matrix,
            options,
            device,
            reach,
            encoding: None,
            block: None,
            inverse: None,
            krylov: None,
        }
    }

    /// Records a stand-in, for the output.
    pub fn note(&mut self, substitution: &str) {
        self.simulated.substitutions.insert(substitution.into());
    }

    pub fn flagged_vector(
        &mut self,
        circuit: &SolverCircuit,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        let rhs = rhs.normalize();
        self.fidelity =
            self.reach.choose(self.fidelity, circuit, self.matrix, self.options, self.device)?;
        let vector = match self.fidelity {
            Emulation::Gate => self.simulate(circuit, &rhs)?,
            Emulation::Block => {
                self.note("block: the circuit's polynomial applied to the exact dense block, in place of gates");
                let block = self.block.get_or_insert_with(|| self.matrix.to_dense() / self.alpha);
                circuit.flagged_vector(block, &rhs)
            }
            Emulation::Model => {
                self.note("model: an exact classical solve, filtered by the circuit's polynomial, in place of gates");
                self.model(circuit, &rhs)?
            }
        };
        if vector.iter().all(|entry| entry.is_finite()) {
            return Ok(vector);
        }
        Err(BackendError::Failed("the Newton matrix is singular to working precision".into()))
    }

    fn simulate(&mut self, circuit: &SolverCircuit, rhs: &Vector) -> Result<Vector, BackendError> {
        let out_of_reach =
            |cause: &dyn std::error::Error| BackendError::OutOfReach(cause.to_string());
        let how = simulable(self.options, Detail::Values);
        let error = circuit.allowed_block_error();
        let matrix = match self.encoding.take() {
            // An exact encoding serves every precision.
            Some((allowed, matrix)) if allowed == error || matrix.block_error == 0.0 => matrix,
            _ => self.matrix.encode(how, error).map_err(|cause| out_of_reach(&cause))?,
        };
        let (rhs, unknowns) = (
            state::encode("rhs", &self.matrix.rows(), Some(rhs), how.qram, error),
            self.matrix.columns(),
        );
        let state = circuit.before_amplification(&matrix, &rhs, &unknowns, Detail::Values);
        let routine = state.map_err(|cause| out_of_reach(&cause))?.routine;
        self.encoding = Some((error, matrix));

        let run = self.device.amplitudes(&routine, &circuit.positions(&unknowns))?;
        self.simulated.gates += run.gates;
        self.simulated.qubits = self.simulated.qubits.max(run.qubits as u32);
        self.options.qram.simulated().1.into_iter().for_each(|stand_in| self.note(stand_in));
        if circuit.rounds() > 0 {
            self.note("rounds of amplitude amplification are computed in their plane from one simulated state");
        }
        Ok(&run.values * amplitude::gain(run.values.norm(), circuit.rounds()))
    }

    fn model(&mut self, circuit: &SolverCircuit, rhs: &Vector) -> Result<Vector, BackendError> {
        let inverse = match &mut self.inverse {
            Some(inverse) => inverse,
            empty => empty.insert(self.system.inverse()?),
        };
        let krylov = match &mut self.krylov {
            Some(krylov) if krylov.rhs() == rhs => krylov,
            other => other.insert(Krylov::new(rhs.clone())),
        };
        let is_covered =
            self.system.sigma_min_floor().is_some_and(|floor| circuit.kappa >= self.alpha / floor);
        Ok(krylov.flagged_vector(circuit, inverse, self.alpha, is_covered))
    }
}
