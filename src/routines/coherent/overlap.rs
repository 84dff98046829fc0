//! The block-encoding whose diagonal holds the overlaps ⟨x, ψ⟩.

use super::{CoherentTomography, REFERENCE_PHASE};
use crate::circuit::{Builder, Kind, Register, Routine, Shared, index_bits};
use crate::routines::BlockEncoding;

/// Block-encodes, on the registers (grid, reference, ancillas), the diagonal
///
/// ```text
/// w·Z_reference + (1 − w)·⟨x, ψ⟩/√d,    xⱼ = Σᵢ 2ⁱ·Z_(bit i of register j)/(M − 1),
/// ```
///
/// as a linear combination: ψ's index chooses the register, and a one-hot `place` chooses the bit.
pub(super) fn diagonal(plan: &CoherentTomography, preparation: &Routine) -> BlockEncoding {
    let uniform = uniform(plan.entries);
    let select = select(plan.entries, plan.bits);
    let weights = binary_weights(plan.bits);
    let routine = Routine::build("overlap", |c| {
        let grid = c.register("grid", plan.entries * plan.bits);
        let reference = c.qubit("reference");
        let state = c.register("state", preparation.width());
        let place = c.register("place", plan.bits);
        let branch = c.qubit("branch");
        let index = state.low(uniform.width());

        let split = |c: &mut Builder| {
            c.ry(2.0 * (REFERENCE_PHASE / plan.time()).sqrt().acos(), branch);
            c.call(&weights, place);
        };
        c.conjugate(split, |c| {
            c.gate(Kind::Z, [branch.off()], reference);
            c.when([branch.on()], |c| c.call(preparation, state));
            c.call(&select, (branch, index, place, grid));
            c.when([branch.on()], |c| c.call(&uniform.adjoint(), index));
        });
    });
    let bits = plan.entries * plan.bits + 1;
    BlockEncoding { routine, input_bits: bits, output_bits: bits, alpha: 1.0, block_error: 0.0 }
}

/// Applies Z to the grid's qubit that `index` and `place` name, where `enable` is set, by unary
/// iteration.
///
/// Halving `entries` gives at most two distinct routines on each level. An index of `entries` or
/// more acts as some other one, which is harmless: the uniform state has no weight there.
fn select(entries: u128, bits: u128) -> Routine {
    static POWERS_OF_TWO: Shared<(u128, u128)> = Shared::new();
    let write = |c: &mut Builder| {
        let enable = c.qubit("enable");
        let index = c.register("index", index_bits(entries));
        let place = c.register("place", bits);
        let grid = c.register("grid", entries * bits);
        if entries == 1 {
            place
                .iter()
                .zip(grid.iter())
                .for_each(|(line, bit)| c.gate(Kind::Z, [enable.on(), line.on()], bit));
            return;
        }
        let chosen = c.scratch("chosen", 1).at(0);
        let (top, half) = (index.at(index.len - 1), 1 << (index.len - 1));
        let descend = |c: &mut Builder, entries, grid: Register| {
            c.call(&select(entries, bits), (chosen, index.low(index_bits(entries)), place, grid));
        };
        c.gate(Kind::And, [enable.on(), top.on()], chosen);
        c.cx(enable, chosen);
        descend(c, half, grid.low(half * bits));
        c.cx(enable, chosen);
        descend(c, entries - half, grid.above(half * bits));
        c.gate(Kind::AndUndo, [enable.on(), top.on()], chosen);
    };
    let build = || Routine::build("select_z", write);
    if entries.is_power_of_two() { POWERS_OF_TWO.get((entries, bits), build) } else { build() }
}

/// The uniform superposition of 0 to `entries` − 1, with one rotation for each 1 in that number.
fn uniform(entries: u128) -> Routine {
    Routine::build("uniform", |c| {
        let index = c.register("index", index_bits(entries));
        let ones: Vec<u128> = (0..=index.len).filter(|place| entries >> place & 1 == 1).collect();
        // From the top, choose the first place at which the index is below `entries`.
        let mut equal_so_far = None;
        for &place in ones[1..].iter().rev() {
            let left = entries % (2 << place);
            let share = (left - (1 << place)) as f64 / left as f64;
            c.gate(Kind::Ry(angle_for(share).into()), equal_so_far, index.at(place));
            equal_so_far = Some(index.at(place).on());
        }
        // Every bit below the chosen place is free.
        index.low(ones[0]).iter().for_each(|bit| c.h(bit));
        for pair in ones.windows(2) {
            for bit in index.slice(pair[0]..pair[1]).iter() {
                c.gate(Kind::H, [index.at(pair[1]).off()], bit);
            }
        }
    })
}

/// Sets only qubit i, with probability 2ⁱ/(2^bits − 1).
fn binary_weights(bits: u128) -> Routine {
    static BUILT: Shared<u128> = Shared::new();
    let write = |c: &mut Builder| {
        let place = c.register("place", bits);
        let total = |bits: u128| ((1u128 << bits) - 1) as f64;
        c.x(place.at(bits - 1));
        for high in (1..bits).rev() {
            let angle = angle_for(total(high) / total(high + 1));
            c.gate(Kind::Ry(angle.into()), [place.at(high).on()], place.at(high - 1));
            c.cx(place.at(high - 1), place.at(high));
        }
    };
    BUILT.get(bits, || Routine::build("binary_weights", write))
}

/// The angle of the Ry that sets a qubit with this probability.
fn angle_for(probability: f64) -> f64 {
    2.0 * probability.sqrt().asin()
}
