//! A linear operator as an expression in stored matrices.
//!
//! The same [`Formula`] is applied to vectors by the classical computer and compiled to a
//! block-encoding, so the two cannot drift apart. Without its values, which is how it is
//! serialised, it still holds all that counting needs.

mod algebra;
mod compile;
mod construction;
mod leaf;
mod mixture;
mod orthogonal;
mod reflection;
mod soundness;
mod storage;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod unitary_tests;

use std::ops::{Add, Mul};

use serde::{Deserialize, Serialize};

use super::Space;
pub(crate) use compile::Compilation;
pub(crate) use leaf::{Stored, SymKron};
use mixture::Mixture;
pub(crate) use orthogonal::{Congruence, Orthogonal};
pub(crate) use reflection::Reflection;

/// A real matrix, written as an expression whose leaves are stored in QRAM.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Formula {
    Stored(Stored),
    SymKron(SymKron),
    Orthogonal(Orthogonal),
    Congruence(Congruence),
    Reflection(Reflection),
    Mixture(Mixture),
    Identity(Space),
    /// Takes one part out of a stack.
    Part {
        parts: Vec<Space>,
        index: usize,
    },
    /// The transpose, which does not conjugate.
    Transpose(Box<Formula>),
    Scaled(f64, Box<Formula>),
    Product(Vec<Formula>),
    Sum(Vec<Formula>),
}

impl Formula {
    /// A block matrix from its non-zero blocks, each with its block row and block column.
    pub fn blocks(rows: &[Space], columns: &[Space], blocks: Vec<(usize, usize, Formula)>) -> Self {
        let part = |parts: &[Space], index| Self::Part { parts: parts.to_vec(), index };
        let placed =
            |(row, column, block)| part(rows, row).transposed() * block * part(columns, column);
        Self::Sum(blocks.into_iter().map(placed).collect())
    }

    pub fn transposed(self) -> Self {
        Self::Transpose(Box::new(self))
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self::Scaled(factor, Box::new(self))
    }

    /// The shape alone, which can be kept without keeping the matrices.
    pub fn without_values(mut self) -> Self {
        self.drop_values();
        self
    }

    fn drop_values(&mut self) {
        match self {
            Self::Stored(stored) => stored.values = None,
            Self::SymKron(product) => product.values = None,
            Self::Orthogonal(leaf) => leaf.values = None,
            Self::Congruence(leaf) => leaf.values = None,
            Self::Reflection(leaf) => leaf.values = None,
            Self::Mixture(mixture) => mixture.angles = None,
            _ => {}
        }
        self.children_mut().iter_mut().for_each(Self::drop_values);
    }

    /// Returns whether the circuit is the matrix itself, with α = 1 and no ancilla left in use.
    pub fn is_unitary(&self) -> bool {
        match self {
            Self::Orthogonal(_) | Self::Congruence(_) | Self::Reflection(_) => true,
            Self::Identity(_) | Self::Transpose(_) | Self::Product(_) => {
                self.children().iter().all(Self::is_unitary)
            }
            _ => false,
        }
    }

    pub fn rows(&self) -> Space {
        self.sides().0
    }

    pub fn columns(&self) -> Space {
        self.sides().1
    }

    fn sides(&self) -> (Space, Space) {
        let square = |space: Space| (space.clone(), space);
        match self {
            Self::Stored(stored) => (stored.rows.clone(), stored.columns.clone()),
            Self::Identity(space) => square(space.clone()),
            Self::SymKron(product) => square(Space::Svec(product.structure.clone())),
            Self::Orthogonal(leaf) => square(Space::Plain(leaf.order)),
            Self::Congruence(leaf) => square(Space::Svec(leaf.structure.clone())),
            Self::Reflection(leaf) => square(leaf.space.clone()),
            Self::Mixture(mixture) => mixture.parts[0].sides(),
            Self::Part { parts, index } => (parts[*index].clone(), Space::Stack(parts.clone())),
            Self::Transpose(inner) => (inner.columns(), inner.rows()),
            Self::Scaled(_, inner) => inner.sides(),
            Self::Product(factors) => (factors[0].rows(), factors[factors.len() - 1].columns()),
            Self::Sum(terms) => terms[0].sides(),
        }
    }

    fn children(&self) -> &[Formula] {
        match self {
            Self::Transpose(inner) | Self::Scaled(_, inner) => std::slice::from_ref(inner),
            Self::Product(children) | Self::Sum(children) => children,
            Self::Mixture(mixture) => &*mixture.parts,
            _ => &[],
        }
    }

    fn children_mut(&mut self) -> &mut [Formula] {
        match self {
            Self::Transpose(inner) | Self::Scaled(_, inner) => std::slice::from_mut(inner),
            Self::Product(children) | Self::Sum(children) => children,
            Self::Mixture(mixture) => &mut *mixture.parts,
            _ => &mut [],
        }
    }
}

impl Mul for Formula {
    type Output = Self;

    fn mul(self, right: Self) -> Self {
        assert_eq!(self.columns(), right.rows(), "the factors of a product must fit");
        let factors = |formula| match formula {
            Self::Product(factors) => factors,
            single => vec![single],
        };
        Self::Product([self, right].into_iter().flat_map(factors).collect())
    }
}

impl Add for Formula {
    type Output = Self;

    fn add(self, right: Self) -> Self {
        assert_eq!(self.sides(), right.sides(), "the terms of a sum must fit");
        let terms = |formula| match formula {
            Self::Sum(terms) => terms,
            single => vec![single],
        };
        Self::Sum([self, right].into_iter().flat_map(terms).collect())
    }
}
