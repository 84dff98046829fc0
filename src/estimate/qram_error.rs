//! How good a QRAM query must be for a solve, beside how good it would be.

use serde::{Deserialize, Serialize};

use super::LogicalEstimate;
use super::platform::{Platform, Protection};
use crate::cost::Count;
use crate::ipm::options::{Options, Readout};

/// The faults that a shot of the largest circuit may have on average, when a solve that refines its
/// read-outs takes twice its queries. It is the median of the study in docs/noise.md.
const TOLERATED_FAULTS: f64 = 0.6;

/// The chance that a query returns wrong words: as a solve could stand it, and as it would be. Both
/// figures are modelled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct QramError {
    /// The error at which the solve would make about twice as many queries.
    pub tolerated: f64,
    /// How `tolerated` was found.
    pub tolerated_basis: String,
    /// The error of the chosen QRAM.
    pub expected: f64,
    /// How `expected` was found.
    pub expected_basis: String,
}

impl QramError {
    /// There is none for a solve that makes no query.
    pub(crate) fn of(
        solve: &LogicalEstimate,
        options: &Options,
        platform: &Platform,
    ) -> Option<Self> {
        let (cost, share) = (&solve.cost, |total: f64, of: &Count| total / of.to_f64());
        let largest = &cost.per_circuit.as_ref()?.qram_queries;
        (!largest.is_zero()).then_some(())?;
        let (tolerated, tolerated_basis) = match options.readout {
            Readout::Refined => (
                share(TOLERATED_FAULTS, largest),
                format!(
                    "{TOLERATED_FAULTS} faults in a shot of the largest circuit, as noisy solves of small problems stood"
                ),
            ),
            Readout::OneShot => (
                share(1.0, &cost.qram_queries),
                "one fault in the whole solve, since a spoilt read-out doubles the guess at κ"
                    .into(),
            ),
        };
        let (expected, expected_basis) = if cost.has_oracle() {
            let levels = solve.qram_words.to_f64().log2().ceil().max(1.0);
            (
                (platform.hardware.clifford_error_rate * levels.powi(2)).min(1.0),
                "a bucket brigade of physical qubits with no error correction, taken as their error \
                 rate times log₂² of the words; the oracle itself is counted as perfect",
            )
        } else {
            let protected =
                if platform.protect == Protection::Circuit { largest } else { &cost.qram_queries };
            (
                share(platform.error_budget, protected),
                "at most this on average, since the QRAM's gates are error-corrected within the budget",
            )
        };
        Some(Self { tolerated, tolerated_basis, expected, expected_basis: expected_basis.into() })
    }
}
