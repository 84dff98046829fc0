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

/// Builds the circuit by values, unless its outline shows that the file cannot be made.
pub(crate) fn build(
    contract: &mut Contract,
    options: &ExportOptions,
    proceed: impl Fn() -> Result<(), Error>,
) -> Result<ExactCircuit, Error> {
    let ExportOptions { algorithm, gates, .. } = options;
    let ExactCircuit { encoding, synthesis_error, .. } = contract.outline(algorithm, *gates)?;
    let native = lower(&encoding.routine, Target::native(algorithm.uncompute, synthesis_error));
    footprint::check(&encoding.routine, &native, options)
        .map_err(|cause| Error::refused(cause, [Remedy::EstimateRoutine]))?;
    proceed()?;
    let circuit = contract.subject.circuit(algorithm, contract.precision, Detail::Values);
    Ok(circuit.map_err(ContractError::from)?)
}

impl Compiled {
    /// Builds and lowers the circuit. `proceed` is asked between the stages.
    pub fn new(
        mut contract: Contract,
        options: ExportOptions,
        proceed: impl Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let ExportOptions { ref algorithm, gates, optimise, .. } = options;
        let circuit = build(&mut contract, &options, &proceed)?;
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
        let listed = block.as_ref().filter(|block| !block.matrix.is_empty());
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
            matrix: listed.map(|block| rows_of(&block.matrix)),
            matrix_imag: listed.and_then(|block| block.imaginary.as_ref()).map(rows_of),
            outputs: listed.map(|block| block.outputs.clone()),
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
            (Some(alpha), None) => format!(
                "|| alpha * <i| U |j> - matrix[i][j] ||_2 <= error, for a matrix too large to list,\n\
                 with alpha = {alpha:e} and error = {error:e}."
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
