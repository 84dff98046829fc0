//! Single circuits for other toolchains, each with a manifest that says what it does.
//!
//! A [`CircuitSpec`] is what a circuit is made of, with its data or by shape, so `export` and
//! `estimate --routine` build the same circuit. A [`Request`] adds what the circuit must then do.

mod calculus;
mod circuit_spec;
mod footprint;
mod manifest;
mod newton;
mod refusal;
mod request;

pub(crate) use calculus::{Calculus, Construction};
pub(crate) use circuit_spec::CircuitSpec;
pub(crate) use manifest::{Export, Format, Manifest};
pub(crate) use refusal::RequestError;
pub(crate) use request::Request;

use crate::choice::choice;

choice! {
    /// The kinds of circuit.
    pub enum Kind {
        /// Preparation of a vector as a state.
        State = "state",
        /// A block-encoding of a matrix.
        Block = "block",
        /// A block-encoding of a symmetric Kronecker product.
        SymKron = "sym-kron",
        /// A block-encoding of a matrix's inverse, by QSVT.
        Inverse = "inverse",
        /// A block-encoding of a power of a positive definite matrix, by QSVT.
        Power = "power",
        /// A block-encoding of a linear combination of matrices.
        Combination = "combination",
        /// A block-encoding of a Newton matrix.
        Newton = "newton",
        /// The circuit that solves a Newton system.
        Step = "step",
        /// The circuit that solves a linear system.
        LinearSolve = "linear-solve",
        /// One query of a table.
        Qram = "qram",
        /// One run of a tomography.
        Tomography = "tomography",
    }
}

impl Kind {
    pub const DEFAULT_EPS: f64 = 1e-6;
    /// A tomography's degree grows as 1/ε, and not as its logarithm.
    pub const DEFAULT_TOMOGRAPHY_EPS: f64 = 0.25;

    /// Whether the circuit depends on κ.
    pub fn inverts(self) -> bool {
        matches!(self, Self::Inverse | Self::Power | Self::LinearSolve | Self::Step)
    }
}
