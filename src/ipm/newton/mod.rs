//! The Newton equations of one iteration, and the square systems M·d = r that stand for them.
//!
//! A run has one [`NewtonContext`]. An iterate has one set of [`Equations`] and one matrix, the
//! [`NewtonOperator`]. Each [`StepTarget`] then gives a right side, and so a [`NewtonSystem`].
//!
//! [`Equations`] can be solved classically as they are. Every other back end takes them in one of
//! four forms, which differ in what the unknown d means:
//!
//! | Form | d | Used by |
//! |---|---|---|
//! | [`fixed`] | coordinates in one basis of the constraints' null space | the paper's IF-QIPM |
//! | [`adapted`] | coordinates in a basis chosen anew at each iterate | the IF-QIPM of `hybrid` |
//! | [`reflection`] | ΔX + ρΔS | the IF-QIPM of `best` |
//! | [`full`] | ΔX, Δy and ΔS themselves | the II-QIPM |

mod adapted;
mod constraints;
mod context;
mod direct;
mod elimination;
mod equations;
mod fixed;
mod form;
mod formulas;
mod full;
mod hkm;
mod mirror;
mod null_space;
mod operator;
mod polish;
mod reflection;
mod room;
mod rows;
mod scaling;
mod system;
mod tableau;
mod target;
#[cfg(test)]
mod tests;

pub(crate) use context::NewtonContext;
pub(crate) use equations::Equations;
pub(crate) use form::FormKind;
pub(crate) use formulas::newton_matrix_by_shape;
pub(super) use hkm::{Hkm, Interior, Precautions};
pub(crate) use operator::{Inverse, NewtonOperator};
pub(crate) use system::{Measurements, NewtonSystem};
pub(crate) use target::{StepTarget, Tolerance};
