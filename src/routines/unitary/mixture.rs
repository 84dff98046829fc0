//! The Newton matrix of the reflection form, from its two orthogonal matrices.

use crate::circuit::Routine;
use crate::routines::BlockEncoding;
use crate::routines::encoding::declare;
use crate::routines::qram::Qram;

/// Encodes diag(cos θ)·Uᵀ(I + R)/2 + diag(sin θ)·Uᵀ(I − R)/2 with α = 1, for the unitaries
/// R = `reflection` and U = `frame`. There is an angle θ for each basis state, or none by shape.
///
/// A Hadamard test of R leaves (I ± R)/2 beside the two values of one ancilla, so Uᵀ is applied
/// once. A rotation of that ancilla, which errs by at most `error`, then mixes the two.
pub(crate) fn encode(
    reflection: &BlockEncoding,
    frame: &BlockEncoding,
    angles: Option<&[f64]>,
    qram: Qram,
    error: f64,
) -> BlockEncoding {
    let (bits, shared) = (frame.data_bits(), reflection.width().max(frame.width()));
    let turns = angles.map(|angles| angles.iter().map(|angle| -2.0 * angle).collect());
    let rotation = qram.rotation(bits, turns, error);
    let routine = Routine::build("mixture", |c| {
        let wires = declare(c, bits, shared + 1);
        let branch = wires.at(shared);
        c.conjugate(|c| c.h(branch), |c| c.when([branch.on()], |c| reflection.apply(c, wires)));
        frame.adjoint().apply(c, wires);
        c.call(&rotation, (wires.low(bits), branch));
    });
    let block_error = reflection.block_error + frame.block_error + qram.error_within(error);
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error }
}
