//! One orthogonal matrix for each value of a cell register.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::signs::{self, negate_if};
use super::{cosine_sine, damping, quarter_turn_steps, with_helpers};
use crate::circuit::{Builder, Detail, Order, Register, Routine};
use crate::linalg::Matrix;
use crate::routines::BlockEncoding;
use crate::routines::encoding::negate;
use crate::routines::qram::Qram;
use crate::routines::state::{self, StoredVectors};

/// How an orthogonal matrix of padded order N is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Synthesis {
    /// The N − 1 multiplexed rotations of a cosine–sine decomposition.
    CosineSine,
    /// The Frobenius encoding, amplified exactly in about π√N/2 calls.
    Amplified,
}

impl Synthesis {
    pub const ALL: [Self; 2] = [Self::CosineSine, Self::Amplified];

    /// Returns the angles that a matrix of this order stores.
    pub fn words(self, order: usize) -> u128 {
        let padded = order.next_power_of_two() as u128;
        match self {
            Self::CosineSine => padded * (padded - 1) / 2,
            Self::Amplified => (order as u128).pow(2),
        }
    }

    /// Returns the operations that come before those angles: a determinant and the decomposition.
    pub fn flops(self, order: usize) -> u128 {
        let determinant = 2 * (order as u128).pow(3) / 3;
        match self {
            Self::CosineSine => determinant + cosine_sine::flops(order.next_power_of_two() as u128),
            Self::Amplified => 0,
        }
    }
}

/// The matrix of one cell, which is the identity, up to a sign, on the rows that pad it.
#[derive(Debug)]
pub(crate) struct Cell {
    /// The value of the cell register.
    pub index: usize,
    pub matrix: Matrix,
    is_improper: bool,
    angles: OnceLock<Vec<Vec<f64>>>,
}

impl Cell {
    pub fn new(index: usize, matrix: Matrix) -> Self {
        Self { index, is_improper: is_improper(&matrix), matrix, angles: OnceLock::new() }
    }

    /// Returns whether the determinant is −1 with no padding to take that sign.
    pub fn needs_sign(&self) -> bool {
        self.is_improper && self.matrix.nrows() == self.padded_order()
    }

    fn padded_order(&self) -> usize {
        self.matrix.nrows().next_power_of_two().max(2)
    }

    /// Returns the rotations that follow the sign of the first column, if that is needed.
    fn angles(&self) -> &[Vec<f64>] {
        self.angles.get_or_init(|| {
            let order = self.padded_order();
            let mut padded = Matrix::identity(order, order);
            padded.view_mut((0, 0), self.matrix.shape()).copy_from(&self.matrix);
            if self.is_improper {
                padded.column_mut(if self.needs_sign() { 0 } else { order - 1 }).neg_mut();
            }
            cosine_sine::angles(&padded)
        })
    }
}

/// Returns whether an orthogonal matrix has the determinant −1.
pub(crate) fn is_improper(orthogonal: &Matrix) -> bool {
    cosine_sine::is_improper(orthogonal.clone())
}

/// The matrices on the registers (index, cell). Cells that are not listed hold the identity.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub order_bits: u128,
    pub cell_bits: u128,
    /// Whether there is a query for the cells that need a sign.
    pub has_signs: bool,
    /// The matrices, or `None` to build by shape.
    pub values: Option<&'a [Cell]>,
}

impl Cells<'_> {
    pub fn encode(self, name: &str, how: Synthesis, qram: Qram, error: f64) -> BlockEncoding {
        let bits = self.order_bits + self.cell_bits;
        match how {
            Synthesis::CosineSine => with_helpers(name, [bits, 0], qram, error, |c, data, _| {
                if self.has_signs {
                    self.negate_first_columns(c, data, qram);
                }
                self.rotate(c, data, qram, error);
            }),
            Synthesis::Amplified => {
                with_helpers(name, [bits, self.order_bits + 1], qram, error, |c, data, helpers| {
                    self.amplify(c, name, [data, helpers], qram, error);
                })
            }
        }
    }

    fn negate_first_columns(self, c: &mut Builder, data: Register, qram: Qram) {
        let negated = self.values.map(|cells| {
            cells.iter().filter(|cell| cell.needs_sign()).map(|cell| 2 * cell.index + 1).collect()
        });
        let signs = signs::stored(1 + self.cell_bits, negated, qram);
        let is_first = c.scratch("is_first", 1).at(0);
        c.conjugate(
            |c| c.x_if(data.low(self.order_bits).equals(0), is_first),
            |c| c.call(&signs, (is_first, data.above(self.order_bits))),
        );
    }

    fn rotate(self, c: &mut Builder, data: Register, qram: Qram, error: f64) {
        let steps = (1u128 << self.order_bits) - 1;
        let turn = |c: &mut Builder, bit: u128, angles: Option<Arc<[f64]>>| {
            let rotation = qram.rotation(data.len - 1, angles, error / steps as f64);
            c.call(&rotation, (data.low(bit), data.above(bit + 1), data.at(bit)));
        };
        let Some(cells) = self.values else {
            for bit in 0..self.order_bits {
                let count = 1 << (self.order_bits - 1 - bit);
                c.for_each(Detail::Shape, Order::Sequential, count, |c, _| turn(c, bit, None));
            }
            return;
        };
        for step in 0..steps as usize {
            // A smaller cell takes the first steps, which turn the lowest qubits.
            let mut angles = vec![0.0; 1 << (data.len - 1)];
            for cell in cells {
                let own = cell.angles().get(step).map_or(&[][..], Vec::as_slice);
                angles[cell.index << (self.order_bits - 1)..][..own.len()].copy_from_slice(own);
            }
            turn(c, cosine_sine::target(step), Some(angles.into()));
        }
    }

    /// Applies oblivious amplitude amplification (Berry et al., arXiv:1312.1414) to Q/√N. All the
    /// singular values are equal, so one more rotation makes a whole number of rounds exact.
    fn amplify(self, c: &mut Builder, name: &str, wires: [Register; 2], qram: Qram, error: f64) {
        let ([data, helpers], bits) = (wires, self.order_bits);
        let calls = quarter_turn_steps(1 << bits) | 1;
        let entries = self.values.map(|cells| self.shifted_columns(cells));
        let values = entries.as_deref();
        let columns = StoredVectors { target_bits: bits, address_bits: data.len, values };
        let columns =
            state::prepare(&format!("{name}_columns"), columns, qram, error / calls as f64);
        let encoding = Routine::build(format!("{name}_damped"), |c| {
            let (data, row) = (c.register("data", data.len), c.register("row", bits));
            let damper = c.qubit("damper");
            c.call(&columns, (row, data));
            for (column, row) in data.iter().zip(row.iter()) {
                c.cx(column, row);
                c.h(column);
            }
            c.ry(2.0 * damping(1 << bits, calls).acos(), damper);
        });
        let (column, damper) = (data.low(bits), helpers.at(bits));
        c.call(&encoding, (data, helpers));
        c.repeat(calls / 2, |c| {
            negate_if(c, column.equals(0).into_iter().chain([damper.off()]));
            c.conjugate(
                |c| c.call(&encoding.adjoint(), (data, helpers)),
                |c| negate_if(c, helpers.equals(0)),
            );
        });
        if calls / 2 % 2 == 1 {
            negate(c, damper);
        }
        column.iter().zip(helpers.iter()).for_each(|(column, row)| c.swap(column, row));
    }

    /// Returns the columns with entry (i, j) at i ⊕ j. A column of the identity is then |0⟩, so
    /// padding stores nothing.
    fn shifted_columns(self, cells: &[Cell]) -> Vec<f64> {
        let bits = self.order_bits;
        let mut entries = vec![0.0; 1 << (2 * bits + self.cell_bits)];
        for cell in cells {
            for (j, column) in cell.matrix.column_iter().enumerate() {
                let start = (cell.index << bits | j) << bits;
                column.iter().enumerate().for_each(|(i, &entry)| entries[start | (i ^ j)] = entry);
            }
        }
        entries
    }
}
