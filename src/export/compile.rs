//! From a contract to the lowered circuit and its manifest.

use super::circuit_spec::ExactCircuit;
use super::footprint;
use super::manifest::{ExportOptions, Manifest, RegisterRecord, rows_of};
use super::{Contract, ContractError};
use crate::circuit::{Detail, GateSet, Target, distinct_angles, lower, lower_optimised};
use crate::cost::Cost;
use crate::error::{Error, Remedy};
use crate::qasm::Program;

/// A synthesis takes some milliseconds, so this many take minutes.
const MOST_SYNTHESES: usize = 50_000;

/// A circuit that is ready to be written.
pub(crate) struct Compiled {
    pub program: Program,
    pub manifest: Manifest,
    /// The error that was asked for, which the manifest's exceeds only if doubles cannot reach it.
    pub allowed_error: f64,
}

impl Compiled {
    /// Builds the circuit, unless its outline shows that the file cannot be made. `proceed` is
    /// asked between the stages.
    pub fn new(
        mut contract: Contract,
        options: ExportOptions,
        proceed: impl Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let ExportOptions { ref algorithm, gates, optimise, .. } = options;
        let ExactCircuit { encoding, synthesis_error, .. } = contract.outline(algorithm, gates)?;
        let native = lower(&encoding.routine, Target::native(algorithm.uncompute, synthesis_error));
        footprint::check(&encoding.routine, &native, &options)
            .map_err(|cause| Error::refused(cause, [Remedy::EstimateRoutine]))?;
        proceed()?;

        let circuit = contract.subject.circuit(algorithm, contract.precision, Detail::Values);
        let circuit = circuit.map_err(ContractError::from)?;
        let error = contract.promised_error(&circuit, gates);
        let Contract { kind, allowed_error, block, details, .. } = contract;
        let (encoding, synthesis_error) = (&circuit.encoding, circuit.synthesis_error);
        let target = Target { gates, uncompute: algorithm.uncompute, synthesis_error };
        if gates == GateSet::CliffordT {
            require_synthesisable(distinct_angles(&encoding.routine, target))?;
        }
        proceed()?;
        let lowered = (if optimise { lower_optimised } else { lower })(&encoding.routine, target);
        proceed()?;
        let program = Program::new(&lowered).map_err(Error::out_of_reach)?;

        let registers = program.registers().iter().map(|named| RegisterRecord {
            name: named.name.clone(),
            start: named.register.start,
            size: named.register.len,
        });
        let manifest = Manifest {
            options,
            kind,
            qubits: lowered.qubits(),
            registers: registers.collect(),
            alpha: block.as_ref().map(|block| block.alpha.unwrap_or(encoding.alpha)),
            error,
            synthesis_error,
            degree: circuit.degree,
            cost: Cost::of_lowered(&lowered, synthesis_error),
            unoptimised_cost: optimise.then(|| Cost::of(&encoding.routine, target)),
            inputs: block.as_ref().map_or(vec![0], |block| block.inputs.clone()),
            matrix: block.as_ref().map(|block| rows_of(&block.matrix)),
            outputs: block.map(|block| block.outputs),
            details,
        };
        Ok(Self { program, manifest, allowed_error })
    }

    /// The contract in words, for the top of the file. It holds no text of the user's.
    pub fn header(&self) -> String {
        let Manifest { kind, qubits, alpha, error, inputs, outputs, .. } = &self.manifest;
        let promise = match (alpha, outputs) {
            (Some(alpha), Some(outputs)) => format!(
                "|| alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a {} x {} matrix,\n\
                 with alpha = {alpha:e} and error = {error:e}.",
                outputs.len(),
                inputs.len()
            ),
            _ => format!("Measured, it gives an estimate of the vector to within {error:e}."),
        };
        format!(
            "qipm {}, kind {kind}, {qubits} qubits.\n{promise}\n\
             The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,\n\
             and the global phase counts, with rz(t) = exp(-itZ/2).",
            env!("CARGO_PKG_VERSION")
        )
    }
}

fn require_synthesisable(angles: usize) -> Result<(), Error> {
    if angles <= MOST_SYNTHESES {
        return Ok(());
    }
    let cause = format!(
        "Clifford+T would need the synthesis of {angles} different angles, and the limit is \
         {MOST_SYNTHESES}"
    );
    Err(Error::refused(cause, [Remedy::LargerEps, Remedy::NativeGates, Remedy::QramOfWords]))
}
