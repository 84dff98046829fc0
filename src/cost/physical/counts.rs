//! Logical counts, under the names of Microsoft's resource estimator.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::PhysicalError;
use crate::cost::{Cost, Count};
use crate::files::{self, FileError, ParseError};

/// What one circuit asks of a fault-tolerant machine.
///
/// In JSON the fields have the names that Microsoft's resource estimator gives them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", from = "CountsFile")]
#[non_exhaustive]
pub struct LogicalCounts {
    /// The number of logical qubits, without those for routing. It must be at least 1.
    pub num_qubits: Count,
    /// The number of T gates and their adjoints.
    pub t_count: Count,
    /// The number of rotations by arbitrary angles.
    pub rotation_count: Count,
    /// The number of layers that hold a rotation. It lies between 1 and the number of rotations.
    pub rotation_depth: Count,
    /// The number of CCZ and Toffoli gates.
    pub ccz_count: Count,
    /// The number of measurements of one qubit.
    pub measurement_count: Count,
}

/// Logical counts, under the names of Microsoft's resource estimator. A missing count is 0.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
struct CountsFile {
    /// The number of logical qubits, without those for routing.
    num_qubits: Count,
    /// The number of T gates and their adjoints.
    t_count: Count,
    /// The number of rotations by arbitrary angles.
    rotation_count: Count,
    /// The number of layers that hold a rotation.
    rotation_depth: Count,
    /// The number of CCZ and Toffoli gates.
    ccz_count: Count,
    /// The number of measurements of one qubit.
    measurement_count: Count,
    /// The number of CCiX gates. They are counted as CCZ gates, which cost the same.
    ccix_count: Count,
}

impl From<CountsFile> for LogicalCounts {
    fn from(file: CountsFile) -> Self {
        Self {
            num_qubits: file.num_qubits,
            t_count: file.t_count,
            rotation_count: file.rotation_count,
            rotation_depth: file.rotation_depth,
            ccz_count: file.ccz_count + file.ccix_count,
            measurement_count: file.measurement_count,
        }
    }
}

/// An estimate, ours or Microsoft's, holds its counts in one field.
#[derive(Deserialize)]
struct Enclosing {
    #[serde(alias = "logicalCounts")]
    logical_counts: Option<LogicalCounts>,
}

impl LogicalCounts {
    /// The counts of an empty circuit on `num_qubits` logical qubits. Set the other fields next.
    pub fn new(num_qubits: impl Into<Count>) -> Self {
        Self { num_qubits: num_qubits.into(), ..Self::default() }
    }

    /// The counts of everything that `cost` covers, taken as one long circuit.
    pub fn of(cost: &Cost) -> Self {
        Self {
            num_qubits: cost.qubits.clone(),
            t_count: cost.t_gates.clone(),
            rotation_count: cost.rotations.clone(),
            rotation_depth: cost.rotation_depth.clone().min(cost.rotations.clone()),
            ccz_count: cost.toffoli.clone(),
            measurement_count: cost.measurements.clone(),
        }
    }

    /// Reads a file with a JSON object of counts, or with a whole estimate that holds one.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        files::read_with(path, Self::from_json)
    }

    /// Reads a JSON object of counts, or a whole estimate that holds one.
    pub fn from_json(text: &str) -> Result<Self, ParseError> {
        let counts: Self = match files::parse_json::<Enclosing>(text)?.logical_counts {
            Some(counts) => counts,
            None => files::parse_json(text)?,
        };
        counts.check().map_err(ParseError::new)?;
        Ok(counts)
    }

    /// Fails if no circuit has these counts. Every estimate makes this check.
    pub fn check(&self) -> Result<(), PhysicalError> {
        let Self { num_qubits, rotation_count, rotation_depth, .. } = self;
        let refuse = |cause: &str| Err(PhysicalError::Counts(cause.into()));
        if num_qubits.is_zero() {
            return refuse("numQubits must be given, and at least 1");
        }
        if rotation_depth > rotation_count || rotation_depth.is_zero() != rotation_count.is_zero() {
            return refuse("rotationDepth must lie between 1 and rotationCount");
        }
        Ok(())
    }
}
