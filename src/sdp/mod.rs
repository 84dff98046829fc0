//! Semidefinite programs: their file formats, presolve, and the measures of an answer.
//!
//! [`read`] gives the user's [`Model`]. [`presolve`] makes of its [`Problem`] a smaller and better
//! scaled one, and maps answers back, for the model to judge in the file's own convention.

mod certificate;
mod conic;
mod formats;
mod generate;
pub(crate) mod lifting;
pub(crate) mod limits;
mod model;
mod negativity;
mod noise;
mod portfolio;
mod presolve;
mod problem;
mod proof;
mod relaxation;
mod selection;
mod violation;

pub(crate) use certificate::{Certificate, Side};
pub use conic::{Cone, ConeKind};
pub(crate) use conic::{ConicProgram, Conversion, Coordinate, Declarations};
pub(crate) use formats::{parse, read, sdpa_text};
pub use generate::Family;
#[cfg(test)]
pub(crate) use generate::PairFamily;
pub(crate) use generate::{GenerateError, generate};
pub(crate) use model::{DeclaredPoint, Model, Quality};
pub(crate) use portfolio::portfolio_cbf;
pub(crate) use presolve::{Presolved, Reduction, presolve};
pub(crate) use problem::{Point, Problem};
pub(crate) use proof::{PROOF_ERROR, Proof};
pub(crate) use relaxation::Relaxation;
