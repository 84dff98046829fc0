//! The congruence Q ⊗ₛ Q by an orthogonal matrix.

use crate::circuit::{Builder, Routine, Shared};
use crate::routines::BlockEncoding;
use crate::routines::encoding::declare;
use crate::routines::encoding::sym_kron::{flip_if_less, swap_if, symmetrize};

/// Encodes Q ⊗ₛ Q on [`Space::Svec`](crate::routines::Space::Svec), from the unitary `q` on
/// (index, cell), whose index has `order_bits` qubits.
pub(crate) fn encode(q: &BlockEncoding, order_bits: u128) -> BlockEncoding {
    let bits = q.data_bits() + order_bits;
    let routine = Routine::build("congruence", |c| {
        let wires = declare(c, bits, bits + q.ancillas());
        let (indices, rest) = (wires.low(2 * order_bits), wires.above(2 * order_bits));
        c.conjugate(
            |c| c.call(&unfold(order_bits), indices),
            |c| {
                for index in [indices.low(order_bits), indices.above(order_bits)] {
                    c.call(&q.routine, (index, rest));
                }
            },
        );
    });
    let block_error = 2.0 * q.block_error;
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error }
}

/// Takes the lower triangle to the symmetric matrices, and the upper one, which is padding, to the
/// antisymmetric ones. Q ⊗ Q keeps the two apart, so no flag need stay behind.
fn unfold(bits: u128) -> Routine {
    static BUILT: Shared<u128> = Shared::new();
    let write = |c: &mut Builder| {
        let (column, row) = (c.register("column", bits), c.register("row", bits));
        let is_upper = c.scratch("is_upper", 1).at(0);
        flip_if_less(c, row, column, is_upper);
        swap_if(c, is_upper, row, column);
        c.call(&symmetrize(bits), (column, row, is_upper));
    };
    BUILT.get(bits, || Routine::build("unfold", write))
}
