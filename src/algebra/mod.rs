//! The algebra of block-encodings: from a user's matrix expression to a circuit and its contract.
//!
//! ```text
//! text ─ parse ─ Expression ─ search ─ Choices ─ Planner ─ Plan ─ build ─ circuit
//!                    └─ dense: the matrix that the circuit promises
//! ```
//!
//! An expression says what matrix is meant. A plan adds the layouts, each α and each polynomial, and
//! is only numbers, so many plans can be compared before any circuit is built by values.

mod bounds;
mod build;
mod dense;
mod design;
mod display;
mod encoding;
mod expression;
mod layout;
mod leaf;
mod lining;
mod parse;
mod plan;
mod polynomials;
mod record;
mod search;
mod stored;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use dense::MOST_ENTRIES;
pub(crate) use design::{Design, FINEST_PRECISION};
pub use encoding::BlockEncoding;
pub use leaf::{Construction, Data, Leaf, Shape};
pub use record::{ChosenPart, ProductFormula};
pub(crate) use transform::{SINGULAR, check_function};
