//! The manifest: what an exported circuit does, and what it costs.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use indexmap::IndexMap;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::Kind;
use crate::algebra::ChosenPart;
use crate::circuit::GateSet;
use crate::cost::{Cost, Goal};
use crate::files::{FileError, read_by_parts};
use crate::ipm::options::Options;
use crate::linalg::{BlockShape, Matrix};
use crate::qasm::{Layout, Version};
use crate::routines::coherent::Decoding;

/// Every manifest since the first release has these fields, and no other document of ours has.
const SIGNATURE: [&str; 6] =
    ["format", "version", "kind", "qubits", "registers", "synthesis_error"];

/// What an exported circuit U does: the matrix with the entries `alpha`·⟨`outputs[i]`|U|`inputs[j]`⟩
/// is within `error` of `matrix`, in the spectral norm.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Manifest {
    /// Every option, as it was resolved.
    pub options: ExportOptions,
    /// The kind of circuit.
    pub kind: Kind,
    /// The qubits of the file, scratch included.
    pub qubits: u128,
    /// The registers of the file, in order.
    pub registers: Vec<RegisterRecord>,
    /// The normalisation α. A coherent tomography has none.
    pub alpha: Option<f64>,
    /// The bound on the error of the block, or of a coherent tomography's estimate.
    pub error: f64,
    /// The part of the block error that is set aside for making rotations of T gates. `error`
    /// includes it only if the file is made so; `cost.t_total` always assumes it.
    pub synthesis_error: f64,
    /// The highest degree of a polynomial in the circuit, if it has one.
    pub degree: Option<u128>,
    /// The counts of the file.
    pub cost: Cost,
    /// What the circuit would have cost without the optimiser, if that ran.
    pub unoptimised_cost: Option<Cost>,
    /// The basis states of the columns, with qubit 0 lowest.
    pub inputs: Vec<u128>,
    /// The basis states of the rows, with qubit 0 lowest.
    pub outputs: Option<Vec<u128>>,
    /// The matrix by rows, or its real part. A coherent tomography has `readout` in its place. An
    /// expression that is too large to list has none, and its row or column i is the basis state i.
    pub matrix: Option<Vec<Vec<f64>>>,
    /// The imaginary part of the matrix by rows, unless it is zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matrix_imag: Option<Vec<Vec<f64>>>,
    /// What only some kinds have.
    #[serde(flatten)]
    pub details: Details,
}

read_by_parts!(Manifest {
    options, kind, qubits, registers, alpha, error, synthesis_error, degree, cost,
    unoptimised_cost, inputs, outputs, matrix, matrix_imag
} flattened { details });

impl Manifest {
    /// Refuses a file that holds anything but a manifest of some version. A manifest takes its name
    /// from its circuit, so the user has not agreed to lose what is there.
    pub fn require_replaceable(path: impl AsRef<Path>) -> Result<(), FileError> {
        let path = path.as_ref();
        let has_content = path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
        let cause = "the manifest would replace this file, which is no manifest of qipm's; move it, \
                     or give the circuit another name";
        (!has_content || Self::is_stored_at(path)).then_some(()).ok_or(FileError::new(path, cause))
    }

    /// Whether the file holds a manifest of any version. Its values are neither kept nor checked.
    pub fn is_stored_at(path: impl AsRef<Path>) -> bool {
        let read = |file| serde_json::from_reader(BufReader::new(file)).ok();
        let fields: Option<IndexMap<String, IgnoredAny>> = File::open(path).ok().and_then(read);
        fields.is_some_and(|fields| SIGNATURE.iter().all(|&name| fields.contains_key(name)))
    }
}

/// The options of an export, as they were resolved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ExportOptions {
    /// The options of the algorithm.
    #[serde(flatten)]
    pub algorithm: Options,
    /// The most error that was allowed, both absolute and relative to the matrix.
    pub eps: f64,
    /// The version of OpenQASM.
    pub qasm: Version,
    /// Whether every gate is written out, with no definitions.
    pub flat: bool,
    /// The gates that the file may hold.
    pub gates: GateSet,
    /// Whether the optimiser ran.
    pub optimise: bool,
    /// The number of exact steps that came before a Newton system.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iteration: Option<usize>,
    /// What the compiler's choices were to save.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimize: Option<Goal>,
}

impl ExportOptions {
    /// The options of a file of OpenQASM 2 in native gates, with its definitions.
    pub(crate) fn usual(algorithm: Options, eps: f64) -> Self {
        let (flat, optimise, iteration, minimize) = Default::default();
        let (qasm, gates) = (Version::Two, GateSet::Native);
        Self { algorithm, eps, qasm, flat, gates, optimise, iteration, minimize }
    }

    pub(crate) fn layout(&self) -> Layout {
        if self.flat { Layout::Flat } else { Layout::Definitions }
    }
}

/// A register of an exported circuit.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct RegisterRecord {
    /// The register's name in the file.
    pub name: String,
    /// The number of its first qubit.
    pub start: u128,
    /// The number of its qubits.
    pub size: u128,
}

/// The fields of a manifest that only some kinds have.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Details {
    /// The parameter q of the construction `mu`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub q: Option<f64>,
    /// The name of the construction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub construction: Option<String>,
    /// The expression that is encoded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    /// The construction of each of its matrices, and the parts that are amplified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choices: Option<Vec<ChosenPart>>,
    /// The exponent c of the matrix power Aᶜ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exponent: Option<f64>,
    /// The ratio α/σ_min that the polynomial was made for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kappa_eff: Option<f64>,
    /// What was computed classically for this file, and a solve would have to find.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumes: Option<String>,
    /// The iterate and the basis of a Newton system.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub system: Option<NewtonRecord>,
    /// The unit vector that a coherent tomography reads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vector: Option<Vec<f64>>,
    /// How to decode the measurement of a coherent tomography.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub readout: Option<Decoding>,
}

/// All that is needed to rebuild a Newton system M·d = r, and to turn its solution into a step.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct NewtonRecord {
    /// How the other fields fit together, in words.
    pub meaning: String,
    /// The blocks of X and S.
    pub(crate) blocks: Vec<BlockShape>,
    /// The point at which the system is taken.
    pub iterate: PointRecord,
    /// The gap σν that a full step aims for.
    pub target_gap: f64,
    /// The guess at ΔX·ΔS that the right side allows for, by rows, if there is one.
    #[serde(default)]
    pub curvature: Option<Vec<Vec<f64>>>,
    /// The right side r.
    pub rhs: Vec<f64>,
    /// The step that d = 0 stands for.
    pub offset: PointRecord,
    /// What each entry of d adds to the step.
    pub basis: Vec<PointRecord>,
}

/// A point or a step of the problem as it is solved, after presolve and embedding.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PointRecord {
    /// The primal matrix, as svec(X).
    pub x: Vec<f64>,
    /// The dual vector.
    pub y: Vec<f64>,
    /// The dual slack, as svec(S).
    pub s: Vec<f64>,
}

pub(super) fn rows_of(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}
