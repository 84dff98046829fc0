//! What stands in for the quantum computer: it computes the state that a solver's circuit leaves.

use super::deflation::Deflation;
use super::device::Device;
use super::emulation::{Emulation, simulable};
use super::krylov::Krylov;
use super::policy::{EmulationPolicy, Simulations};
use super::shots::WholeCircuit;
use crate::circuit::Detail;
use crate::ipm::backend::Simulated;
use crate::ipm::error::BackendError;
use crate::ipm::newton::{FormKind, NewtonOperator};
use crate::ipm::options::{Encoding, Options};
use crate::linalg::{Matrix, Vector};
use crate::routines::formula::Formula;
use crate::routines::qram::Qram;
use crate::routines::solver::SolverCircuit;
use crate::routines::{BlockEncoding, amplitude, state};

/// The emulator for one Newton matrix M. What it builds of M serves every right side.
pub(super) struct Emulator<'a> {
    /// M as it is block-encoded.
    pub matrix: Formula,
    /// The normalisation of that block-encoding.
    pub alpha: f64,
    /// The least faithful emulation that any circuit of this matrix has had.
    pub emulation: Emulation,
    pub simulated: Simulated,
    pub options: &'a Options,
    pub device: &'a mut dyn Device,
    operator: NewtonOperator<'a>,
    policy: &'a mut EmulationPolicy,
    /// The last encoding of M, with the error that it was allowed and its QRAM.
    encoding: Option<(f64, Qram, BlockEncoding)>,
    /// The dense matrix M/α.
    block: Option<Matrix>,
    krylov: Option<Krylov>,
    deflation: Option<Deflation>,
    /// The shape of the matrix that the run would fall back to, if it can.
    pub fallback: Option<Formula>,
}

impl<'a> Emulator<'a> {
    /// Assembles M, and bills that work, if the options ask for that encoding.
    pub fn new(
        operator: NewtonOperator<'a>,
        options: &'a Options,
        device: &'a mut dyn Device,
        policy: &'a mut EmulationPolicy,
    ) -> Self {
        let mut matrix = operator.formula().clone();
        if options.encoding == Encoding::Assembled {
            operator.bill_flops(matrix.assembly_flops() as f64);
            matrix = matrix.assembled();
        }
        Self {
            alpha: matrix.alpha(options.compilation(Detail::Shape)),
            matrix,
            emulation: Emulation::Gate,
            simulated: Simulated::default(),
            options,
            operator,
            device,
            policy,
            encoding: None,
            block: None,
            krylov: None,
            deflation: None,
            fallback: None,
        }
    }

    /// Records a stand-in, for the output.
    pub fn note(&mut self, substitution: &str) {
        self.simulated.substitutions.insert(substitution.into());
    }

    /// Chooses the emulation of `circuit`, of which `gate` would run these `simulations`.
    pub fn choose(
        &mut self,
        circuit: &SolverCircuit,
        simulations: Simulations,
    ) -> Result<Emulation, BackendError> {
        let work = (circuit, simulations);
        self.emulation =
            self.policy.choose(self.emulation, work, &self.matrix, self.options, self.device)?;
        if let Some(fallback) = &self.fallback {
            self.policy.weigh_fallback(
                fallback,
                circuit,
                &self.matrix,
                self.options,
                self.device,
            )?;
        }
        Ok(self.emulation)
    }

    /// The vector that `circuit` leaves where its ancillas are zero, for this right side, by the
    /// emulation that was last chosen.
    pub fn flagged_vector(
        &mut self,
        circuit: &SolverCircuit,
        rhs: &Vector,
    ) -> Result<Vector, BackendError> {
        let rhs = rhs.normalize();
        let vector = match self.emulation {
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

    /// The circuit by values, up to its rounds of amplification, and the QRAM that it is made with.
    fn build(
        &mut self,
        circuit: &SolverCircuit,
        rhs: &Vector,
        is_lowered: bool,
    ) -> Result<(BlockEncoding, Qram), BackendError> {
        let how = simulable(self.options, Detail::Values, is_lowered);
        let error = circuit.allowed_block_error();
        let matrix = match self.encoding.take() {
            // An exact encoding serves every precision.
            Some((allowed, qram, it))
                if qram == how.qram && (allowed == error || it.block_error == 0.0) =>
            {
                it
            }
            _ => self.matrix.encode(how, error).map_err(BackendError::out_of_reach)?,
        };
        let rhs = state::encode("rhs", &self.matrix.rows(), Some(rhs), how.qram, error);
        let state =
            circuit.before_amplification(&matrix, &rhs, &self.matrix.columns(), Detail::Values);
        self.encoding = Some((error, how.qram, matrix));
        if !is_lowered {
            self.options.qram.simulated().1.into_iter().for_each(|stand_in| self.note(stand_in));
        }
        Ok((state.map_err(BackendError::out_of_reach)?, how.qram))
    }

    /// The circuit for this right side, to be run shot by shot.
    pub fn whole_circuit(
        &mut self,
        circuit: &SolverCircuit,
        rhs: &Vector,
        is_lowered: bool,
    ) -> Result<WholeCircuit, BackendError> {
        let (state, qram) = self.build(circuit, &rhs.normalize(), is_lowered)?;
        let state = amplitude::amplify(&state, circuit.rounds());
        Ok(WholeCircuit { state, positions: circuit.positions(&self.matrix.columns()), qram })
    }

    pub fn record(&mut self, gates: u128, qubits: u128) {
        self.simulated.gates += gates;
        self.simulated.qubits = self.simulated.qubits.max(qubits as u32);
    }

    fn simulate(&mut self, circuit: &SolverCircuit, rhs: &Vector) -> Result<Vector, BackendError> {
        let (state, _) = self.build(circuit, rhs, false)?;
        let run =
            self.device.amplitudes(&state.routine, &circuit.positions(&self.matrix.columns()))?;
        self.record(run.gates, run.qubits);
        if circuit.rounds() > 0 {
            self.note("rounds of amplitude amplification are computed in their plane from one simulated state");
        }
        Ok(&run.values * amplitude::gain(run.values.norm(), circuit.rounds()))
    }

    fn model(&mut self, circuit: &SolverCircuit, rhs: &Vector) -> Result<Vector, BackendError> {
        if self.operator.kind() == FormKind::Reflection {
            let deflation = self.deflation.get_or_insert_with(|| Deflation::new(rhs.len()));
            return deflation.flagged_vector(circuit, rhs, &self.operator, self.alpha);
        }
        let inverse = self.operator.inverse()?;
        let krylov = match &mut self.krylov {
            Some(krylov) if krylov.rhs() == rhs => krylov,
            other => other.insert(Krylov::new(rhs.clone())),
        };
        let is_covered = self
            .operator
            .sigma_min_floor()
            .is_some_and(|floor| circuit.kappa_eff.get() >= self.alpha / floor);
        Ok(krylov.flagged_vector(circuit, &inverse, self.alpha, is_covered))
    }
}
