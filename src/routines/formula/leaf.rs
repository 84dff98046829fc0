//! The matrices that a formula is made of. Leaves with the same name are the same data.

use std::sync::Arc;

use nalgebra::DMatrixView;
use serde::{Deserialize, Serialize};

use super::Formula;
use crate::linalg::{Block, BlockMatrix, BlockStructure, Matrix};
use crate::routines::Space;
use crate::routines::state::norm;

/// A matrix in QRAM, encoded with α = ‖A‖_F.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stored {
    pub name: String,
    pub rows: Space,
    pub columns: Space,
    pub frobenius_norm: f64,
    /// A bound on ‖A‖₂, which amplification aims for.
    pub norm_bound: f64,
    /// Whether the matrix is written to the QRAM once for a whole solve, and not at each iteration.
    pub permanent: bool,
    #[serde(skip)]
    pub values: Option<Arc<Matrix>>,
}

impl Stored {
    pub fn new(name: &str, rows: Space, columns: Space, values: impl Into<Arc<Matrix>>) -> Self {
        let values = values.into();
        assert_eq!(values.shape(), (rows.dimension(), columns.dimension()), "the size of {name}");
        let shape = Self::by_shape(name, rows, columns, norm(values.as_slice()));
        Self { values: Some(values), ..shape }
    }

    pub fn by_shape(name: &str, rows: Space, columns: Space, frobenius_norm: f64) -> Self {
        let (name, norm_bound) = (name.into(), frobenius_norm);
        Self { name, rows, columns, frobenius_norm, norm_bound, permanent: false, values: None }
    }

    pub fn with_norm_bound(self, norm_bound: f64) -> Self {
        Self { norm_bound, ..self }
    }

    pub fn permanent(self) -> Self {
        Self { permanent: true, ..self }
    }
}

/// The symmetric Kronecker product G ⊗ₛ K, or I ⊗ₛ K, with its one or two factors in QRAM.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SymKron {
    pub names: Vec<String>,
    pub structure: BlockStructure,
    /// The normalisation, which is ‖G‖_F‖K‖_F over the dense blocks together, or the largest
    /// product of diagonal entries.
    pub alpha: f64,
    /// The largest ‖G‖_F‖K‖_F of one cell.
    pub blockwise_alpha: f64,
    /// The largest ‖G‖₂‖K‖₂ of one cell, which bounds the norm of the product.
    pub norm_bound: f64,
    #[serde(skip)]
    pub values: Option<Arc<[BlockMatrix]>>,
}

impl SymKron {
    /// Makes G ⊗ₛ K from `[("G", G), ("K", K)]`, or I ⊗ₛ K from `[("K", K)]`.
    pub fn new<const N: usize>(factors: [(&str, BlockMatrix); N]) -> Self {
        const { assert!(N == 1 || N == 2) };
        let names = factors.each_ref().map(|(name, _)| *name);
        let values = factors.map(|(_, matrix)| matrix);
        let largest_product = |size: &dyn Fn(DMatrixView<f64>) -> f64| {
            let mut sizes = values
                .each_ref()
                .map(|matrix| matrix.blocks.iter().flat_map(Block::cells).map(size));
            let next_cell = || sizes.iter_mut().map(Iterator::next).product::<Option<f64>>();
            std::iter::from_fn(next_cell).fold(0.0, f64::max)
        };
        let coupled_norm = |matrix: &BlockMatrix| {
            let coupled = matrix.blocks.iter().filter(|block| !block.shape().is_separable());
            coupled.map(|block| norm(block.values())).fold(0.0, f64::hypot)
        };
        let blockwise_alpha = largest_product(&|cell| norm(cell.into_owned().as_slice()));
        let norm_bound = largest_product(&|cell| match cell.len() {
            1 => cell[0].abs(),
            _ => cell.singular_values_unordered().max(),
        });
        let alpha = values.iter().map(coupled_norm).product::<f64>().max(blockwise_alpha);
        let shape = Self::by_shape(&names, values[0].structure(), alpha, norm_bound);
        Self { blockwise_alpha, values: Some(values.into()), ..shape }
    }

    pub fn by_shape(
        names: &[&str],
        structure: BlockStructure,
        alpha: f64,
        norm_bound: f64,
    ) -> Self {
        let names = names.iter().map(|&name| name.into()).collect();
        Self { names, structure, alpha, blockwise_alpha: alpha, norm_bound, values: None }
    }
}

impl From<Stored> for Formula {
    fn from(leaf: Stored) -> Self {
        Self::Stored(leaf)
    }
}

impl From<SymKron> for Formula {
    fn from(leaf: SymKron) -> Self {
        Self::SymKron(leaf)
    }
}
