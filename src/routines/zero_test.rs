//! Gates that act where a whole register is zero.

use crate::circuit::{Builder, Control, Kind, Qubit, Register, Routine, Shared};

/// A register up to this width is listed as the gate's controls. A pre-rotated encoding has an
/// ancilla for each entry, which by shape are too many to list.
const MOST_CONTROLS: u128 = 1024;

/// Applies `kind` to `target` where all of `register` is zero.
pub(super) fn gate_if_zero(c: &mut Builder, kind: Kind, register: Register, target: Qubit) {
    if register.len <= MOST_CONTROLS {
        return c.gate(kind, register.equals(0), target);
    }
    c.call(&by_tree(kind, register.len), (register, target));
}

fn by_tree(kind: Kind, len: u128) -> Routine {
    Routine::build("if_zero", |c| {
        let (qubits, target) = (c.register("qubits", len), c.qubit("target"));
        let nodes = c.scratch("nodes", len - 1);
        c.compute(|c| all_zero(c, qubits, nodes), |c, is_zero| c.gate(kind, [is_zero], target));
    })
}

/// Computes a balanced tree of temporary ANDs in `nodes`, which are one fewer than the `qubits`, and
/// returns the condition that those are all zero. Each level has at most two different routines.
fn all_zero(c: &mut Builder, qubits: Register, nodes: Register) -> Control {
    static BUILT: Shared<u128> = Shared::new();
    let len = qubits.len;
    if len == 1 {
        return qubits.at(0).off();
    }
    let write = |c: &mut Builder| {
        let (qubits, nodes) = (c.register("qubits", len), c.register("nodes", len - 1));
        let (half, below_root) = (len / 2, nodes.low(len - 2));
        let low = all_zero(c, qubits.low(half), below_root.low(half - 1));
        let high = all_zero(c, qubits.above(half), below_root.above(half - 1));
        c.gate(Kind::And, [low, high], nodes.at(len - 2));
    };
    c.call(&BUILT.get(len, || Routine::build("all_zero", write)), (qubits, nodes));
    nodes.at(len - 2).on()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::reference::unitary;
    use crate::circuit::{Target, Uncompute};
    use crate::cost::Cost;

    #[test]
    fn the_tree_acts_as_the_listed_controls_do_and_is_counted_at_any_width() {
        for len in 2..6 {
            let listed = Routine::build("listed", |c| {
                let (qubits, target) = (c.register("qubits", len), c.qubit("target"));
                gate_if_zero(c, Kind::X, qubits, target);
            });
            assert!((unitary(&by_tree(Kind::X, len)) - unitary(&listed)).norm() < 1e-12);
        }
        let len = 10u128.pow(30);
        let cost = Cost::of(&by_tree(Kind::Z, len), Target::native(Uncompute::Measured, 0.1));
        assert_eq!(cost.toffoli.to_u128(), Some(len - 1));
    }
}
