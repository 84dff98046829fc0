//! The linear solver of Dalzell (arXiv:2406.12086), which is linear in κ.
//!
//! With a guess t at ‖x‖, add one unknown and one equation: Aₜ = A ⊕ 1/t and b′ = (b, 1)/√2. Then
//! (x, t) spans the kernel of G = (I − b′b′ᵀ)·Aₜ, and an even polynomial in G projects the new
//! unknown's unit vector onto that kernel, or reflects it.

use crate::circuit::{Builder, Detail, Kind, Routine, Shared};
use crate::qsp::{PhaseError, Polynomial};
use crate::routines::encoding::declare;
use crate::routines::zero_test::gate_if_zero;
use crate::routines::{BlockEncoding, qsvt};

/// Applies p(G) to the new unknown's unit vector. That unknown ends at the basis state `extent`,
/// just past those of x, so that a tomography need not read a gap between them.
pub(super) fn filter(
    matrix: &BlockEncoding,
    rhs: &BlockEncoding,
    extent: u128,
    norm_guess: f64,
    polynomial: &Polynomial,
    detail: Detail,
) -> Result<BlockEncoding, PhaseError> {
    let system = augmented(matrix, rhs, norm_guess);
    let rows = flip_if_orthogonal(system.width(), system.output_bits);
    let filter = qsvt::transform_within("kernel_filter", &system, &rows, polynomial, detail)?;
    let state = filter.rebuilt("kernel_solver", |c, wires| {
        let (unknowns, is_new) = (wires.low(matrix.input_bits), wires.at(matrix.input_bits));
        c.x(is_new);
        c.call(&filter.routine, (is_new, unknowns, wires.above(unknowns.len + 1)));
        if extent < 1 << unknowns.len {
            let place = unknowns.equals(extent);
            place.iter().filter(|bit| bit.value).for_each(|bit| c.cx(is_new, bit.qubit));
            c.x_if(place, is_new);
        }
    });
    Ok(BlockEncoding { input_bits: 0, ..state })
}

/// Encodes Aₜ, followed by the rotation that takes b′ to |0⟩. Its rows other than the first are G
/// in a rotated basis, and an even polynomial does not depend on the basis of the rows. The lowest
/// qubit marks the new unknown and the new equation.
fn augmented(matrix: &BlockEncoding, rhs: &BlockEncoding, norm_guess: f64) -> BlockEncoding {
    let inner_width = matrix.width().max(matrix.data_bits() + 1);
    let routine = Routine::build("augmented_system", |c| {
        let wires = declare(c, matrix.data_bits() + 1, inner_width + 1);
        let (is_new, inner) = (wires.at(0), wires.above(1));
        c.when([is_new.off()], |c| {
            matrix.apply(c, inner);
            rhs.adjoint().apply(c, inner);
        });
        c.when([is_new.on()], |c| c.ry(2.0 * norm_guess.recip().acos(), inner.at(inner.len - 1)));
        c.h(is_new);
    });
    BlockEncoding {
        routine,
        input_bits: matrix.input_bits + 1,
        output_bits: matrix.output_bits + 1,
        alpha: 1.0,
        block_error: matrix.block_error + 2.0 * rhs.block_error,
    }
}

/// Flips the last qubit where the ancillas are zero and the data is not.
fn flip_if_orthogonal(width: u128, data_bits: u128) -> Routine {
    static BUILT: Shared<(u128, u128)> = Shared::new();
    let write = |c: &mut Builder| {
        let wires = declare(c, data_bits, width);
        let flag = c.qubit("flag");
        gate_if_zero(c, Kind::X, wires.above(data_bits), flag);
        gate_if_zero(c, Kind::X, wires, flag);
    };
    BUILT.get((width, data_bits), || Routine::build("flag_rows", write))
}
