//! The circuits of the algorithm, from QRAM up to tomography.

pub(crate) mod amplitude;
pub(crate) mod calculus;
pub(crate) mod coherent;
pub(crate) mod encoding;
pub(crate) mod formula;
pub(crate) mod gqsp;
pub(crate) mod product_formula;
pub(crate) mod qram;
pub(crate) mod qsvt;
pub(crate) mod sampling;
pub(crate) mod scalar;
pub(crate) mod solver;
mod space;
pub(crate) mod state;
pub(crate) mod unitary;
mod zero_test;

pub(crate) use encoding::BlockEncoding;
pub(crate) use space::Space;
