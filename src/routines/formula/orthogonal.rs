//! Orthogonal matrices and their congruences, as leaves of a formula.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Compilation, Formula};
use crate::linalg::{Block, BlockMatrix, BlockShape, BlockStructure, Matrix, Vector};
use crate::routines::space::CellLayout;
use crate::routines::unitary::congruence;
use crate::routines::unitary::orthogonal::{Cell, Cells, Synthesis, is_improper};
use crate::routines::{BlockEncoding, Space};

/// An orthogonal matrix on [`Space::Plain`]. It is encoded exactly, with α = 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Orthogonal {
    pub name: String,
    pub order: usize,
    pub synthesis: Synthesis,
    #[serde(skip)]
    pub values: Option<Arc<Cell>>,
}

impl Orthogonal {
    /// Makes the leaf of `matrix`, which must be orthogonal.
    pub fn new(name: &str, matrix: Matrix) -> Self {
        assert!(matrix.is_square(), "the size of {name}");
        let shape = Self::by_shape(name, matrix.nrows());
        Self { values: Some(Arc::new(Cell::new(0, matrix))), ..shape }
    }

    pub fn by_shape(name: &str, order: usize) -> Self {
        Self { name: name.into(), order, synthesis: Synthesis::CosineSine, values: None }
    }

    /// Returns whether there is no padding to take the determinant's sign. The sign is then
    /// queried whatever it is, so that the counts depend on the order alone.
    fn has_sign(&self) -> bool {
        self.order == 1 << Space::Plain(self.order).bits()
    }

    pub(super) fn words(&self) -> u128 {
        let has_sign = self.has_sign() && self.synthesis == Synthesis::CosineSine;
        self.synthesis.words(self.order.max(2)) + u128::from(has_sign)
    }

    pub(super) fn encode(&self, how: Compilation, error: f64) -> BlockEncoding {
        let values = how.values(self.values.as_deref()).map(std::slice::from_ref);
        let order_bits = Space::Plain(self.order).bits();
        let cells = Cells { order_bits, cell_bits: 0, has_signs: self.has_sign(), values };
        cells.encode(&self.name, self.synthesis, how.qram, error)
    }
}

/// The congruence Q ⊗ₛ Q on [`Space::Svec`], for an orthogonal Q that is taken to be 1 on every
/// cell of order 1. It is encoded exactly, with α = 1.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Congruence {
    pub name: String,
    pub structure: BlockStructure,
    pub synthesis: Synthesis,
    /// Whether a cell has the determinant −1 and no padding to take that sign, which costs a query.
    pub has_signs: bool,
    #[serde(skip)]
    pub values: Option<Arc<(BlockMatrix, Vec<Cell>)>>,
}

impl Congruence {
    /// Makes the leaf of `q`, whose cells must be orthogonal.
    pub fn new(name: &str, q: BlockMatrix) -> Self {
        let (mut cells, mut first) = (Vec::new(), 0);
        for block in &q.blocks {
            if is_turned(block.shape()) {
                let cell = |(matrix, index)| Cell::new(index, nalgebra::Matrix::into_owned(matrix));
                cells.extend(block.cells().zip(first..).map(cell));
            }
            first += block.shape().cell_count();
        }
        let (shape, has_signs) =
            (Self::by_shape(name, q.structure()), cells.iter().any(Cell::needs_sign));
        Self { has_signs, values: Some(Arc::new((q, cells))), ..shape }
    }

    /// Returns the shape of the congruence by a Q that is [`oriented`](Self::oriented).
    pub fn by_shape(name: &str, structure: BlockStructure) -> Self {
        let synthesis = Synthesis::CosineSine;
        Self { name: name.into(), structure, synthesis, has_signs: false, values: None }
    }

    /// Negates the first column of each cell that would need a query for its sign. A matrix of
    /// eigenvectors stays one.
    pub fn oriented(mut q: BlockMatrix) -> BlockMatrix {
        for block in &mut q.blocks {
            let order = block.shape().cell_order();
            if order > 1 && order.is_power_of_two() {
                for cell in block.values_mut().chunks_mut(order * order) {
                    if is_improper(&Matrix::from_column_slice(order, order, cell)) {
                        cell[..order].iter_mut().for_each(|entry| *entry = -*entry);
                    }
                }
            }
        }
        q
    }

    /// Returns the sum of `each`, as a function of the order, over the cells that Q turns.
    pub(super) fn sum_over_cells(&self, each: impl Fn(usize) -> u128) -> u128 {
        let turned = self.structure.shapes().iter().filter(|&&shape| is_turned(shape));
        turned.map(|shape| shape.cell_count() as u128 * each(shape.cell_order())).sum()
    }

    pub(super) fn words(&self) -> u128 {
        let has_signs = self.has_signs && self.synthesis == Synthesis::CosineSine;
        self.sum_over_cells(|order| self.synthesis.words(order) + u128::from(has_signs))
    }

    pub(super) fn act(&self, q: &BlockMatrix, vector: &Vector, transposed: bool) -> Vector {
        let mut image = vector.clone();
        for (index, q) in q.blocks.iter().enumerate().filter(|(_, q)| is_turned(q.shape())) {
            let entries = &mut image.as_mut_slice()[self.structure.svec_range(index)];
            let point = Block::smat(q.shape(), entries);
            let turned =
                if transposed { q.transpose().congruence(&point) } else { q.congruence(&point) };
            entries.copy_from_slice(turned.svec().as_slice());
        }
        image
    }

    pub(super) fn encode(&self, how: Compilation, error: f64) -> BlockEncoding {
        let CellLayout { order_bits, cell_bits } = CellLayout::of(&self.structure);
        if order_bits == 0 {
            return BlockEncoding::identity(cell_bits);
        }
        let values = how.values(self.values.as_deref()).map(|(_, cells)| cells.as_slice());
        let cells = Cells { order_bits, cell_bits, has_signs: self.has_signs, values };
        let q = cells.encode(&self.name, self.synthesis, how.qram, error / 2.0);
        congruence::encode(&q, order_bits)
    }
}

fn is_turned(shape: BlockShape) -> bool {
    shape.cell_order() > 1
}

impl From<Orthogonal> for Formula {
    fn from(leaf: Orthogonal) -> Self {
        Self::Orthogonal(leaf)
    }
}

impl From<Congruence> for Formula {
    fn from(leaf: Congruence) -> Self {
        Self::Congruence(leaf)
    }
}
