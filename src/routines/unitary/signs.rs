//! Diagonal matrices of signs.

use crate::circuit::{Builder, Control, Kind, Routine};
use crate::routines::qram::{Qram, Table};

/// Multiplies by −1 the basis states in which all the `conditions` hold.
pub(super) fn negate_if(c: &mut Builder, conditions: impl IntoIterator<Item = Control>) {
    let mut others = conditions.into_iter();
    let Control { qubit, value } = others.next().expect("a sign needs a qubit");
    let flip = |c: &mut Builder| c.gate(Kind::Z, others, qubit);
    if value { flip(c) } else { c.conjugate(|c| c.x(qubit), flip) }
}

/// Negates the basis states of `bits` qubits that are listed, with one query into |−⟩. Without
/// the list, the routine is built by shape.
pub(super) fn stored(bits: u128, negated: Option<Vec<usize>>, qram: Qram) -> Routine {
    let words = negated.map(|negated| {
        let mut words = vec![0; 1 << bits];
        negated.into_iter().for_each(|at| words[at] = 1);
        words
    });
    let lookup = qram.lookup(&Table::new(bits, 1, words));
    Routine::build("signs", |c| {
        let (address, sign) = (c.register("address", bits), c.scratch("sign", 1).at(0));
        // A query into |+⟩ does nothing, so a control need only touch the two Z gates.
        c.conjugate(
            |c| c.h(sign),
            |c| {
                c.z(sign);
                c.frame(|c| c.call(&lookup, (address, sign)));
                c.z(sign);
            },
        );
    })
}
