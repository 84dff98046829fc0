//! The paper's own construction of G ⊗ₛ K = ½ V (G ⊗ K + K ⊗ G) Vᵀ
//! (Section 2.2, "Block-encoding symmetric Kronecker products"), to set beside
//! [ours](crate::routines::encoding::sym_kron).
//!
//! It has α = 2‖G‖_F‖K‖_F, which is twice ours, and uses each factor twice.

use super::combination;
use super::sparse::{Access, Sparsity};
use crate::circuit::{Detail, Routine};
use crate::routines::BlockEncoding;
use crate::routines::encoding::sym_kron;
use crate::routines::qram::Qram;

/// Encodes G ⊗ₛ K from encodings of two square matrices of one order. Entry (i, j), i ≥ j, is at
/// |i⟩|j⟩. The weights add `error` to the factors' block errors.
pub(crate) fn encode(
    left: &BlockEncoding,
    right: &BlockEncoding,
    qram: Qram,
    detail: Detail,
    error: f64,
) -> BlockEncoding {
    let both_orders = [left.kronecker(right), right.kronecker(left)];
    let mean = combination::encode(&both_orders, &[0.5, 0.5], qram, detail, error);
    let v = v(left.data_bits());
    BlockEncoding::product(&[v.clone(), mean, v.adjoint()])
}

/// Encodes V by sparse access, exactly, with α = √2. Column (i, j) has one entry, in row (max,
/// min): 1 on the diagonal and otherwise 1/√2. Its slot there says whether i < j.
pub(super) fn v(bits: u128) -> BlockEncoding {
    let entry = Routine::build("entry_of_v", |c| {
        let (column, row) = (c.register("column", bits), c.register("row", bits));
        let [_, flag] = ["slot", "flag"].map(|name| c.qubit(name));
        sym_kron::split_if_different(c, row, column, flag);
    });
    let relabel = Routine::build("sort_indices", |c| {
        let (column, row) = (c.register("column", bits), c.register("row", bits));
        let slot = c.qubit("slot");
        sym_kron::flip_if_less(c, row, column, slot);
        sym_kron::swap_if(c, slot, row, column);
    });
    let sparsity = Sparsity { per_row: 2, per_column: 1 };
    Access { sparsity, largest: 1.0, entry, relabel, error: 0.0 }.encode("v", 2 * bits, 2 * bits)
}
