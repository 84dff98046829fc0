//! The lowered circuit, and its manifest.

use serde::Serialize;
use serde_json::{Map, Value};

use super::circuit_spec::Circuit;
use super::footprint::{self, Oversize};
use super::{Kind, Request, RequestError};
use crate::circuit::{Detail, GateSet, Target, distinct_angles, lower, lower_optimised};
use crate::cost::Cost;
use crate::ipm::options::Options;
use crate::qasm::{Layout, Program, WriteError};

/// Each takes some milliseconds, so this many take minutes.
const MOST_SYNTHESES: usize = 50_000;

/// How a circuit is lowered for its file.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Format {
    pub gates: GateSet,
    pub optimise: bool,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error(transparent)]
    Request(#[from] RequestError),
    #[error(
        "Clifford+T would need the synthesis of {0} different angles, and the limit is \
         {MOST_SYNTHESES}; raise --eps, use native gates, or choose a QRAM model that reads \
         angles as words"
    )]
    TooManyAngles(usize),
    #[error(transparent)]
    Oversize(#[from] Oversize),
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub(crate) struct Export {
    pub program: Program,
    pub manifest: Manifest,
    /// The error that was asked for, which the manifest's exceeds only if doubles cannot reach it.
    pub allowed_error: f64,
}

/// The promise is ‖alpha·⟨outputs\[i\]|U|inputs\[j\]⟩ − matrix\[i\]\[j\]‖₂ ≤ error.
#[derive(Serialize)]
pub(crate) struct Manifest {
    pub kind: Kind,
    pub qubits: u128,
    registers: Vec<RegisterEntry>,
    pub alpha: Option<f64>,
    pub error: f64,
    /// The part of the block error that is set aside for making rotations of T gates. `error`
    /// includes it only if the file is made so; `cost.t_total` always assumes it.
    synthesis_error: f64,
    pub degree: Option<u128>,
    pub cost: Cost,
    /// What the circuit would have cost without the optimiser.
    pub unoptimised_cost: Option<Cost>,
    inputs: Vec<u128>,
    outputs: Option<Vec<u128>>,
    matrix: Option<Vec<Vec<f64>>>,
    #[serde(flatten)]
    details: Map<String, Value>,
}

#[derive(Serialize)]
struct RegisterEntry {
    name: String,
    start: u128,
    size: u128,
}

impl Export {
    /// Builds the circuit, unless its outline shows that a file in this layout cannot be made.
    pub fn new(
        mut request: Request,
        options: &Options,
        format: Format,
        layout: Layout,
    ) -> Result<Self, ExportError> {
        let Circuit { encoding, synthesis_error, .. } = request.outline(options, format.gates)?;
        let native = lower(&encoding.routine, Target::native(options.uncompute, synthesis_error));
        footprint::check(&encoding.routine, &native, format, layout)?;

        let circuit = request.subject.circuit(options, request.precision, Detail::Values);
        let circuit = circuit.map_err(RequestError::from)?;
        let error = request.promised_error(&circuit, format.gates);
        let Request { kind, allowed_error, block, details, .. } = request;
        let (encoding, synthesis_error) = (&circuit.encoding, circuit.synthesis_error);
        let target = Target { gates: format.gates, uncompute: options.uncompute, synthesis_error };
        if format.gates == GateSet::CliffordT {
            let angles = distinct_angles(&encoding.routine, target);
            if angles > MOST_SYNTHESES {
                return Err(ExportError::TooManyAngles(angles));
            }
        }
        let lowered =
            (if format.optimise { lower_optimised } else { lower })(&encoding.routine, target);
        let program = Program::new(&lowered)?;

        let alpha = block.as_ref().map(|block| block.alpha.unwrap_or(encoding.alpha));
        let registers = program.registers().iter().map(|named| RegisterEntry {
            name: named.name.clone(),
            start: named.register.start,
            size: named.register.len,
        });
        let manifest = Manifest {
            kind,
            qubits: lowered.qubits(),
            registers: registers.collect(),
            alpha,
            error,
            synthesis_error,
            degree: circuit.degree,
            cost: Cost::of_lowered(&lowered, synthesis_error),
            unoptimised_cost: format.optimise.then(|| Cost::of(&encoding.routine, target)),
            inputs: block.as_ref().map_or(vec![0], |block| block.inputs.clone()),
            matrix: block.as_ref().map(|block| {
                block.matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
            }),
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
