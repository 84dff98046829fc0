//! A matrix of blocks, each of which has a block-encoding.
//!
//! Block column j prepares a superposition of the block rows i, and block row i then unprepares one
//! of the columns. The two amplitudes multiply to αᵢⱼ/α. With Schur's weights α is the norm of the
//! matrix of the αᵢⱼ, so a block diagonal has the largest α of its blocks, and not their sum.

use super::{BlockEncoding, declare, gather};
use crate::circuit::{Routine, Wires, index_bits};
use crate::linalg::{Matrix, Vector};
use crate::routines::state;

/// Any positive vector gives valid weights, and these steps of the power method good ones.
const POWER_STEPS: usize = 200;
/// No entry of that vector falls below this share of the largest, so that none underflows.
const LEAST_ENTRY: f64 = 1e-100;

/// The chances with which each block column picks a row, and each block row a column.
pub(crate) struct Weights {
    /// The columns of this matrix add up to at most 1.
    of_rows: Matrix,
    /// The rows of this matrix add up to 1.
    of_columns: Matrix,
    pub alpha: f64,
}

impl Weights {
    /// Finds the weights for blocks with these α. A zero block has 0, but no row or column is zero.
    pub fn new(alphas: &Matrix) -> Self {
        let sizes = alphas / alphas.max();
        let mut right = Vector::from_element(sizes.ncols(), 1.0);
        for _ in 0..POWER_STEPS {
            right = sizes.tr_mul(&(&sizes * right));
            right = (&right / right.max()).map(|entry| entry.max(LEAST_ENTRY));
        }
        let left = (&sizes * &right).map(|entry| entry.max(f64::MIN_POSITIVE));
        let of_columns = sizes.map_with_location(|i, j, size| size * right[j] / left[i]);
        let of_rows = sizes.map_with_location(|i, j, size| size * left[i] / right[j]);
        let most = of_rows.row_sum().max();
        Self { of_rows: of_rows / most, of_columns, alpha: alphas.max() * most.sqrt() }
    }
}

/// Encodes the matrix with these `blocks`, each at its block row and block column. The number of a
/// block row or column stands above the qubits of the widest one.
pub(crate) fn encode(blocks: &[([usize; 2], BlockEncoding)], weights: &Weights) -> BlockEncoding {
    let (rows, columns) = weights.of_rows.shape();
    let [row_bits, column_bits] = [rows, columns].map(|count| index_bits(count as u128));
    let most =
        |bits: fn(&BlockEncoding) -> u128| blocks.iter().map(|it| bits(&it.1)).fold(0, u128::max);
    let (inner_inputs, inner_outputs) = (most(|it| it.input_bits), most(|it| it.output_bits));
    let widened = blocks.iter().map(|(_, block)| block.widened(inner_inputs, inner_outputs));
    let widened: Vec<_> = widened.collect();
    let inner_width = widened.iter().map(BlockEncoding::width).fold(0, u128::max);

    // One more qubit of the row register takes up what a column's chances leave.
    let chances = weights.of_rows.clone().resize(2 << row_bits, 1 << column_bits, 0.0);
    let rest = chances.row_sum().map(|sum| (1.0 - sum).max(0.0));
    let chances =
        chances.map_with_location(|i, j, it| if i == 1 << row_bits { rest[j] } else { it });
    let prepare = |name, chances: Matrix, bits, address_bits| {
        state::prepare_constants(name, bits, address_bits, chances.map(f64::sqrt).as_slice())
    };
    let pick_row = prepare("pick_row", chances, row_bits + 1, column_bits);
    let chances = weights.of_columns.transpose().resize(1 << column_bits, 1 << row_bits, 0.0);
    let pick_column = prepare("pick_column", chances, column_bits, row_bits);

    let (input_bits, output_bits) = (inner_inputs + column_bits, inner_outputs + row_bits);
    let routine = Routine::build("blocks", |c| {
        let width = inner_width + column_bits + row_bits + 1;
        let wires = declare(c, input_bits.max(output_bits), width);
        let column = wires.slice(inner_inputs..input_bits);
        let picked = wires.above(inner_width + column_bits);
        let (row, spare) = (picked.low(row_bits), wires.slice(input_bits..width - picked.len));
        c.call(&pick_row, (picked, column));
        for (([i, j], _), block) in blocks.iter().zip(&widened) {
            let place = [row.equals(*i as u128), column.equals(*j as u128)].concat();
            let own = (wires.low(inner_inputs), spare.low(block.width() - inner_inputs));
            c.when(place, |c| c.call(&block.routine, own));
        }
        c.call(&pick_column.adjoint(), (column, row));
        let inner = Wires::from((wires.low(inner_inputs), spare));
        gather(c, inner.iter().take(inner_outputs as usize).chain(row.iter()), wires);
    });
    let block_error = blocks.iter().map(|(_, block)| block.block_error).fold(0.0, f64::max);
    BlockEncoding { routine, input_bits, output_bits, alpha: weights.alpha, block_error }
}

impl BlockEncoding {
    /// Encodes the same matrix on registers that are at least as wide.
    fn widened(&self, input_bits: u128, output_bits: u128) -> Self {
        let lowest = |bits, own| (bits > own).then(|| Self::part(bits, own, 0, own));
        let after = lowest(output_bits, self.output_bits).map(|part| part.adjoint());
        let factors = [after, Some(self.clone()), lowest(input_bits, self.input_bits)];
        match &factors.into_iter().flatten().collect::<Vec<_>>()[..] {
            [alone] => alone.clone(),
            factors => Self::product(factors),
        }
    }
}
