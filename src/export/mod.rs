//! Single circuits for other toolchains, each with a manifest that says what it does.
//!
//! A [`CircuitSpec`] is what a circuit is made of, with its data or by shape, so `export` and
//! `estimate --routine` build the same circuit. A [`Contract`] adds what the circuit must then do.

mod calculus;
mod circuit_spec;
mod compile;
mod contract;
mod expression;
mod footprint;
pub(crate) mod manifest;
mod newton;
mod refusal;
mod unitary;
mod vector;

pub(crate) use calculus::Calculus;
pub use calculus::SymKronConstruction;
pub(crate) use circuit_spec::CircuitSpec;
pub(crate) use compile::{Compiled, build};
pub(crate) use contract::Contract;
pub(crate) use expression::solver_for;
use refusal::ContractError;
pub(crate) use unitary::with_cheapest_leaves;
pub(crate) use vector::StoredVector;

use crate::choice::choice;
use crate::circuit::Uncompute;
use crate::error::Error;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Tomography;
use crate::routines::qram::{Angles, QramModel};

/// The exponent of a matrix power is at most this in magnitude. Its circuit has a factor for each unit.
const MAX_EXPONENT: f64 = 8.0;

pub(crate) fn check_exponent(exponent: f64) -> Result<(), Error> {
    let cause = || format!("must be from -{MAX_EXPONENT} to {MAX_EXPONENT}");
    (exponent.abs() <= MAX_EXPONENT).then_some(()).ok_or_else(|| Error::option("exponent", cause()))
}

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
        /// An orthogonal or unitary matrix as an exact circuit.
        Orthogonal = "orthogonal",
        /// The reflection about the span of some vectors, as an exact circuit.
        Reflection = "reflection",
        /// A block-encoding of an expression in several matrices.
        Formula = "formula",
        /// A block-encoding of a polynomial or a function of a matrix.
        Qsvt = "qsvt",
        /// A block-encoding of exp(−iHt), for a Hermitian H.
        Evolution = "evolution",
    }
}

impl Kind {
    /// The error that is allowed unless another is asked for.
    pub(crate) fn usual_eps(self) -> f64 {
        // A tomography's degree grows as 1/ε, and not as its logarithm.
        if self == Self::Tomography { 0.25 } else { 1e-6 }
    }

    /// `algorithm` with the defaults that a circuit of this kind has.
    pub(crate) fn with_defaults(self, algorithm: &Algorithm) -> Algorithm {
        let mut algorithm = algorithm.clone();
        // With a QRAM of gates, an estimate counts the very circuit that an export writes.
        if algorithm.qram.is_some_and(|model| model != QramModel::Oracle) {
            algorithm.angles.get_or_insert(Angles::Rotations);
        }
        if self == Self::Tomography {
            algorithm.tomography.get_or_insert(Tomography::Coherent);
        }
        algorithm
    }

    /// `algorithm` with the defaults of a circuit that is written out: gates, and no measurement.
    pub(crate) fn for_writing(self, algorithm: &Algorithm) -> Algorithm {
        let mut algorithm = algorithm.clone();
        algorithm.uncompute.get_or_insert(Uncompute::Unitary);
        algorithm.qram.get_or_insert(QramModel::Multiplexor);
        self.with_defaults(&algorithm)
    }

    /// Whether the circuit depends on κ.
    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Inverse | Self::Power | Self::LinearSolve | Self::Step)
    }
}
