//! Bounds on an expression's singular values, from its form where its entries are not computed.

use super::Data;
use super::dense::norm_floor;
use super::expression::{Expression, Grid, Operation};
use super::transform::Transform;
use crate::linalg::Matrix;
use crate::qsp::Function;
use crate::routines::encoding::blocks::Weights;
use crate::routines::state;

/// Past this many entries, a bound on a norm does, where the norm itself would take seconds.
const MOST_ENTRIES_FOR_NORM: u128 = 1 << 16;

impl Expression {
    /// An upper bound on ‖A‖₂, which is the norm itself for a stored or a small matrix.
    pub fn norm(&self) -> f64 {
        let is_small = self.size[0].saturating_mul(self.size[1]) <= MOST_ENTRIES_FOR_NORM;
        let is_stored = self.stored().is_some_and(|it| matches!(it.leaf.data, Data::Matrix(_)));
        if let Some(svd) = (is_small || is_stored).then(|| self.svd()).flatten() {
            return svd.values[0];
        }
        let mut norms = self.operands.iter().map(Self::norm);
        match &self.operation {
            Operation::Leaf(stored) => match &stored.leaf.data {
                Data::Matrix(matrix) => state::norm(matrix.as_slice()),
                Data::Pauli(sum) => sum.weight(),
                Data::Shape(shape) => shape.norm,
            },
            Operation::Scaled(factor) => factor.norm() * norms.product::<f64>(),
            Operation::Sum => norms.sum(),
            Operation::Blocks(grid) => grid.weights(norms).alpha,
            Operation::Transform(Transform::Inverse { least, .. }) => least.value.recip(),
            Operation::Transform(Transform::Root { exponent, least }) => {
                norms.chain([least.value]).map(|value| value.powf(*exponent)).fold(0.0, f64::max)
            }
            Operation::Transform(Transform::Function(function)) => {
                function.bound(norms.next().expect("an operand"))
            }
            _ => norms.product(),
        }
    }

    /// A lower bound on ‖A‖₂, if the entries or the form of the expression give one.
    pub fn norm_floor(&self) -> Option<f64> {
        let floors = || self.operands.iter().map(Self::norm_floor);
        match &self.operation {
            Operation::Transform(Transform::Function(Function::Evolution { .. })) => Some(1.0),
            _ if self.has_matrix() => self.matrix().map(norm_floor),
            Operation::Leaf(stored) => Some(match &stored.leaf.data {
                Data::Matrix(matrix) => norm_floor(matrix),
                // Every column of a sum of different strings has this length, on average.
                Data::Pauli(sum) => state::norm(&Vec::from_iter(sum.terms.iter().map(|it| it.1))),
                Data::Shape(shape) => shape.norm,
            }),
            Operation::Scaled(factor) => floors().chain([Some(factor.norm())]).product(),
            Operation::Adjoint
            | Operation::Kronecker
            | Operation::Transform(Transform::Amplified) => floors().product(),
            Operation::Blocks(_) => floors().flatten().reduce(f64::max),
            Operation::Transform(Transform::Inverse { .. }) => {
                Some(self.operands[0].norm().recip())
            }
            _ => None,
        }
    }

    /// A lower bound on the least singular value, from the leaves' condition numbers, if the form
    /// of the expression gives one.
    pub fn least_by_form(&self) -> Option<f64> {
        let least = |it: &Self| it.svd().map(|svd| svd.values.min()).or_else(|| it.least_by_form());
        let product = || self.operands.iter().map(least).product::<Option<f64>>();
        let are_square = self.operands.iter().all(|it| it.size[0] == it.size[1]);
        match &self.operation {
            Operation::Leaf(stored) => match &stored.leaf.data {
                Data::Shape(shape) => shape.kappa.map(|kappa| shape.norm / kappa),
                _ => None,
            },
            Operation::Identity
            | Operation::Adjoint
            | Operation::Transform(Transform::Amplified) => product(),
            Operation::Product | Operation::Kronecker if are_square => product(),
            Operation::Scaled(factor) => product().map(|least| least * factor.norm()),
            // With one block in each block row and column, the singular values are the blocks'.
            Operation::Blocks(Grid { lengths, places })
                if are_square && lengths.iter().all(|lines| lines.len() == places.len()) =>
            {
                self.operands
                    .iter()
                    .try_fold(f64::INFINITY, |so_far, it| Some(least(it)?.min(so_far)))
            }
            Operation::Transform(Transform::Inverse { neglected: None, .. }) => {
                Some(self.operands[0].norm().recip())
            }
            Operation::Transform(Transform::Root { exponent, least }) => {
                Some(least.value.powf(*exponent).min(self.operands[0].norm().powf(*exponent)))
            }
            Operation::Transform(Transform::Function(Function::Evolution { .. })) => Some(1.0),
            _ => None,
        }
    }
}

impl Grid {
    /// Schur's weights for blocks of these `sizes`. Their α bounds the norm of the whole.
    pub fn weights(&self, sizes: impl Iterator<Item = f64>) -> Weights {
        let mut all = Matrix::zeros(self.lengths[0].len(), self.lengths[1].len());
        self.places
            .iter()
            .zip(sizes)
            .for_each(|(&[i, j], size)| all[(i, j)] = size.max(f64::MIN_POSITIVE));
        Weights::new(&all)
    }
}
