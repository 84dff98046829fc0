//! The ways of computing the state that a circuit leaves.

use serde::{Deserialize, Serialize};

use crate::circuit::Detail;
use crate::ipm::options::Options;
use crate::routines::formula::Compilation;

/// How the state that a circuit leaves is computed, from the most faithful to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Emulation {
    /// The circuit runs on the simulator.
    Gate,
    /// The circuit's polynomial is applied to the singular values of the dense block.
    Block,
    /// The polynomial acts on an exact solve and the few singular directions that it may miss.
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

/// How the `gate` back end compiles: with stand-ins for what cannot be simulated, unless it is to run
/// the very gates that are billed.
pub(super) fn simulable(options: &Options, detail: Detail, is_lowered: bool) -> Compilation {
    let qram = if is_lowered { options.qram } else { options.qram.simulated().0 };
    Compilation { qram, ..options.compilation(detail) }
}
