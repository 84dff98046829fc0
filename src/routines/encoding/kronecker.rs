//! Kronecker products of block-encodings.

use super::sym_kron::symmetrize;
use super::{BlockEncoding, declare, gather};
use crate::circuit::{Routine, Wires};

impl BlockEncoding {
    /// Encodes A ⊗ B with α = α_A·α_B, where B = `low` has the lowest qubits of each side.
    pub fn kronecker(&self, low: &Self) -> Self {
        let input_bits = self.input_bits + low.input_bits;
        let output_bits = self.output_bits + low.output_bits;
        let routine = Routine::build("kronecker", |c| {
            let wires = declare(c, input_bits.max(output_bits), self.width() + low.width());
            let (inputs, zeros) = (wires.low(input_bits), wires.above(input_bits));
            let low_zeros = low.width() - low.input_bits;
            let low_wires = Wires::from((inputs.low(low.input_bits), zeros.low(low_zeros)));
            let high_wires = Wires::from((inputs.above(low.input_bits), zeros.above(low_zeros)));
            c.call(&low.routine, &low_wires);
            c.call(&self.routine, &high_wires);
            let low_outputs = low_wires.iter().take(low.output_bits as usize);
            gather(c, low_outputs.chain(high_wires.iter().take(self.output_bits as usize)), wires);
        });
        let (alpha, block_error) = (self.alpha * low.alpha, self.block_error + low.block_error);
        Self { routine, input_bits, output_bits, alpha, block_error }
    }

    /// Encodes G ⊗ₛ K = V (G ⊗ K) Vᵀ with α = α_G·α_K, for square factors of one width. Entry
    /// (i, j), i ≥ j, is at |i⟩|j⟩.
    pub fn sym_kron(&self, other: &Self) -> Self {
        let (bits, both) = (self.data_bits(), self.kronecker(other));
        let routine = Routine::build("sym_kron", |c| {
            let wires = declare(c, 2 * bits, both.width() + 1);
            let pair = (wires.low(2 * bits), wires.at(both.width()));
            c.conjugate(|c| c.call(&symmetrize(bits), pair), |c| both.apply(c, wires));
        });
        Self { routine, ..both }
    }
}
