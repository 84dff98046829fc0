//! Block-encodings of matrices that are stored in QRAM.

use super::{BlockEncoding, declare};
use crate::circuit::{Builder, Register, Routine};
use crate::routines::qram::Qram;
use crate::routines::scalar::Scalar;
use crate::routines::state::{self, StoredVectors};

/// One matrix for each value of a `select` register.
#[derive(Clone, Copy)]
pub(crate) struct StoredMatrices<'a, S> {
    pub row_bits: u128,
    pub column_bits: u128,
    pub select_bits: u128,
    /// The entries, indexed by |select⟩|column⟩|row⟩, or `None` to build by shape.
    pub entries: Option<&'a [S]>,
}

/// Holds Aₛ/‖Aₛ‖_F as its block, on (data, ancilla, select), to within `error`.
///
/// It prepares column j beside |j⟩, and then unprepares the vector of column norms, which leaves
/// (Aᵢⱼ/‖Aⱼ‖)·(‖Aⱼ‖/‖A‖_F) on |i⟩ (Kerenidis and Prakash).
pub(crate) fn frobenius<S: Scalar>(
    name: &str,
    matrices: StoredMatrices<S>,
    qram: Qram,
    error: f64,
) -> Routine {
    let StoredMatrices { row_bits, column_bits, select_bits, entries } = matrices;
    let width = row_bits + column_bits;
    let share = |bits: u128| bits as f64 / width as f64 * error;
    let norms = entries.map(|all| all.chunks(1 << row_bits).map(state::norm).collect::<Vec<_>>());
    let address_bits = column_bits + select_bits;
    let columns = StoredVectors { target_bits: row_bits, address_bits, values: entries };
    let columns = state::prepare(&format!("{name}_columns"), columns, qram, share(row_bits));
    let values = norms.as_deref();
    let norms = StoredVectors { target_bits: column_bits, address_bits: select_bits, values };
    let norms = state::prepare(&format!("{name}_norms"), norms, qram, share(column_bits));

    Routine::build(name, |c| {
        let wires = declare(c, row_bits.max(column_bits), width);
        let select = c.register("select", select_bits);
        let (column, row) = (wires.low(column_bits), wires.above(column_bits));
        c.call(&columns, (row, column, select));
        c.call(&norms.adjoint(), (column, select));
        move_to_data(c, row, wires);
    })
}

/// Exchanges `result` with the lowest qubits of `wires`, which it may overlap from above.
pub(crate) fn move_to_data(c: &mut Builder, result: Register, wires: Register) {
    result.iter().zip(wires.iter()).for_each(|(from, to)| c.swap(to, from));
}

/// Encodes diag(entries), none of which exceeds `alpha` in size, with one ancilla.
pub(crate) fn diagonal<S: Scalar>(
    name: &str,
    bits: u128,
    entries: Option<&[S]>,
    alpha: f64,
    qram: Qram,
    error: f64,
) -> BlockEncoding {
    let rotation = S::entry_rotation(bits, entries, alpha, qram, error);
    let routine = Routine::build(name, |c| {
        let wires = declare(c, bits, bits + 1);
        c.call(&rotation, wires);
    });
    let block_error = qram.error_within(error);
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha, block_error }
}
