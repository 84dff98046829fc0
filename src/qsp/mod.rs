//! Polynomials and their phase factors.
//!
//! A [`Polynomial`] is a few parameters from which its degree and scale follow in closed form, so
//! counting a circuit never computes a phase. An [`Approximation`] is the same for a user's
//! [`Function`]. [`Phases::of`] computes the phases in O(d log² d): the
//! Weiss algorithm completes the polynomial to a unitary (`complement`), and the inverse nonlinear
//! Fourier transform factors that into rotations (`layers`).

mod approximation;
mod complement;
mod cosine;
mod filter;
mod fourier;
mod function;
#[cfg(test)]
mod function_tests;
mod kappa_eff;
mod layers;
mod phases;
mod polynomial;
mod power;
#[cfg(test)]
mod tests;
mod window;
mod work;

pub(crate) use approximation::{Approximation, Parity};
pub use function::{Function, FunctionName, Parameters};
pub(crate) use kappa_eff::KappaEff;
pub use phases::PhaseConvention;
pub(crate) use phases::{MAX_DEGREE, PhaseError, Phases, walk_angles};
pub(crate) use polynomial::{MAX_KAPPA, Polynomial};
pub(crate) use work::phase_flops;
