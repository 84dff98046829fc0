//! The symmetric Kronecker product G ⊗ₛ K of block-diagonal matrices.

use nalgebra::DMatrixView;

use super::stored::{self, StoredMatrices};
use super::{BlockEncoding, declare};
use crate::circuit::{Builder, Kind, Qubit, Register, Routine, Shared};
use crate::linalg::{Block, BlockMatrix, BlockStructure};
use crate::routines::qram::Qram;
use crate::routines::space::CellLayout;
use crate::routines::state::norm;

/// The one or two stored factors of the product. With one, the other is the identity.
pub(crate) struct Factors<'a> {
    pub structure: &'a BlockStructure,
    pub names: &'a [String],
    /// One for each name, or `None` to build by shape.
    pub values: Option<&'a [BlockMatrix]>,
}

/// Encodes G ⊗ₛ K = V (G ⊗ K) Vᵀ on [`Space::Svec`](crate::routines::Space::Svec).
///
/// The cell register addresses the QRAM, so each cell is normalised by its own ‖G‖_F‖K‖_F. One
/// more rotation then damps all cells to the common `alpha`, which is at least the largest of those.
pub(crate) fn encode(factors: &Factors, alpha: f64, qram: Qram, error: f64) -> BlockEncoding {
    let layout = CellLayout::of(factors.structure);
    let CellLayout { order_bits, cell_bits } = layout;
    let part_error = error / (factors.names.len() + 1) as f64;
    let weights = factors.values.map(|values| damping_weights(values, layout));
    let damping = (cell_bits > 0).then(|| {
        stored::diagonal("cell_norms", cell_bits, weights.as_deref(), alpha, qram, part_error)
    });
    if let (0, Some(diagonal)) = (order_bits, &damping) {
        return diagonal.clone();
    }

    let factor = |(index, name): (usize, &String)| {
        let entries = factors.values.map(|values| padded_cells(&values[index], layout));
        let matrices = StoredMatrices {
            row_bits: order_bits,
            column_bits: order_bits,
            select_bits: cell_bits,
            entries: entries.as_deref(),
        };
        stored::frobenius(name, matrices, qram, part_error)
    };
    let encodings: Vec<_> = factors.names.iter().enumerate().map(factor).collect();
    let symmetrize = symmetrize(order_bits);
    let bits = 2 * order_bits + cell_bits;
    let ancillas = encodings.len() as u128 * order_bits + 1 + u128::from(damping.is_some());

    let routine = Routine::build("sym_kron", |c| {
        let wires = declare(c, bits, bits + ancillas);
        let index = |side: u128| wires.above(side * order_bits).low(order_bits);
        let ancilla = |side: u128| wires.above(bits + 1 + side * order_bits).low(order_bits);
        let (cell, flag) = (wires.slice(2 * order_bits..bits), wires.at(bits));
        c.conjugate(
            |c| c.call(&symmetrize, (index(0), index(1), flag)),
            |c| {
                for (encoding, side) in encodings.iter().zip(0..) {
                    c.call(encoding, (index(side), ancilla(side), cell));
                }
            },
        );
        if let Some(damping) = &damping {
            c.call(&damping.routine, (cell, wires.at(wires.len - 1)));
        }
    });
    let block_error = qram.error_within(error);
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha, block_error }
}

/// Builds Vᵀ exactly, on (column, row, flag): |i⟩|j⟩ → (|i⟩|j⟩ + |j⟩|i⟩)/√2 for i > j, and |i⟩|i⟩
/// stays. States with i < j, which are padding, raise the flag.
pub(crate) fn symmetrize(bits: u128) -> Routine {
    static BUILT: Shared<u128> = Shared::new();
    let write = |c: &mut Builder| {
        let (column, row) = (c.register("column", bits), c.register("row", bits));
        let flag = c.qubit("flag");
        split_if_different(c, row, column, flag);
        swap_if(c, flag, row, column);
        flip_if_less(c, row, column, flag);
    };
    BUILT.get(bits, || Routine::build("symmetrize", write))
}

/// Applies H to `flag` where the registers differ. Where they agree, a second H undoes the first.
pub(crate) fn split_if_different(c: &mut Builder, left: Register, right: Register, flag: Qubit) {
    c.conjugate(
        |c| left.iter().zip(right.iter()).for_each(|(left, right)| c.cx(left, right)),
        |c| {
            c.h(flag);
            c.gate(Kind::H, right.equals(0), flag);
        },
    );
}

pub(crate) fn swap_if(c: &mut Builder, flag: Qubit, left: Register, right: Register) {
    c.when([flag.on()], |c| left.iter().zip(right.iter()).for_each(|(a, b)| c.swap(a, b)));
}

/// Flips `flag` if `left` < `right`, as the carry of ¬left + right. The carries ripple through
/// `left` itself, so no scratch is needed (the adder of Takahashi, Tani and Kunihiro).
pub(crate) fn flip_if_less(c: &mut Builder, left: Register, right: Register, flag: Qubit) {
    let top = left.len - 1;
    let carry = |c: &mut Builder, bit, into| c.x_if([left.at(bit).on(), right.at(bit).on()], into);
    c.conjugate(
        |c| left.iter().for_each(|qubit| c.x(qubit)),
        |c| {
            if top > 0 {
                c.cx(left.at(top), flag);
            }
            c.conjugate(
                |c| {
                    (1..=top).for_each(|bit| c.cx(left.at(bit), right.at(bit)));
                    (1..top).rev().for_each(|bit| c.cx(left.at(bit), left.at(bit + 1)));
                    (0..top).for_each(|bit| carry(c, bit, left.at(bit + 1)));
                },
                |c| carry(c, top, flag),
            );
        },
    );
}

fn all_cells(matrix: &BlockMatrix) -> impl Iterator<Item = DMatrixView<'_, f64>> {
    matrix.blocks.iter().flat_map(Block::cells)
}

fn padded_cells(matrix: &BlockMatrix, layout: CellLayout) -> Vec<f64> {
    let bits = layout.order_bits;
    let mut entries = vec![0.0; 1 << (2 * bits + layout.cell_bits)];
    for (index, cell) in all_cells(matrix).enumerate() {
        for (j, column) in cell.column_iter().enumerate() {
            let start = (index << bits | j) << bits;
            entries[start..start + column.len()].copy_from_slice(column.as_slice());
        }
    }
    entries
}

/// Returns what the factors' own encodings leave out of each cell: its norms, and the sign too
/// where all cells are 1×1.
fn damping_weights(factors: &[BlockMatrix], layout: CellLayout) -> Vec<f64> {
    let mut weights = vec![1.0; all_cells(&factors[0]).count()];
    for factor in factors {
        for (weight, cell) in weights.iter_mut().zip(all_cells(factor)) {
            *weight *=
                if layout.order_bits == 0 { cell[0] } else { norm(cell.into_owned().as_slice()) };
        }
    }
    weights.resize(1 << layout.cell_bits, 0.0);
    weights
}
