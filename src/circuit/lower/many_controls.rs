//! Gates with many controls, from Toffolis.

use super::Uncompute;
use crate::circuit::{Angle, Builder, Kind, Qubit, Register, Routine, Shared};

/// The routine for X under k ≥ 3 controls. It takes k − 1 Toffolis on k − 2 scratch qubits if ANDs
/// are undone by measurement, and otherwise 2k − 3 Toffolis on one.
pub(super) fn x(count: u128, uncompute: Uncompute) -> Routine {
    static BUILT: Shared<(u128, Uncompute)> = Shared::new();
    let write = |c: &mut Builder| {
        let controls = c.register("controls", count);
        let target = c.qubit("target");
        let two_factors = |c: &mut Builder| match uncompute {
            Uncompute::Measured => [and_ladder(c, controls.above(1)), controls.at(0)],
            Uncompute::Unitary => {
                let first = controls.low(2);
                [and_ladder(c, first), and_in_place(c, first, controls.above(2))]
            }
        };
        c.compute(two_factors, |c, factors| c.x_if(factors.map(Qubit::on), target));
    };
    BUILT.get((count, uncompute), || Routine::build(format!("mcx{count}"), write))
}

/// The phase exp(i·angle) where all of `count` ≥ 2 qubits are 1.
pub(super) fn phase(count: u128, angle: Angle, uncompute: Uncompute) -> Routine {
    // A Fourier transform has few distinct angles among its many controlled phases.
    static BUILT: Shared<(u128, bool, Option<u64>, Uncompute)> = Shared::new();
    let write = |c: &mut Builder| {
        let qubits = c.register("qubits", count);
        let apply = |c: &mut Builder, all| c.gate(Kind::Phase(angle), [], all);
        match uncompute {
            Uncompute::Measured => c.compute(|c| and_ladder(c, qubits), apply),
            Uncompute::Unitary => {
                let all = c.scratch("all", 1).at(0);
                c.conjugate(
                    |c| c.gate(Kind::And, qubits.iter().map(Qubit::on), all),
                    |c| apply(c, all),
                );
            }
        }
    };
    let key = (count, angle.is_exact(), angle.radians().map(f64::to_bits), uncompute);
    BUILT.get(key, || Routine::build(format!("phase_on_{count}"), write))
}

/// Computes the AND of `qubits` in fresh scratch, and returns the qubit that holds it.
fn and_ladder(c: &mut Builder, qubits: Register) -> Qubit {
    let rungs = c.scratch("ladder", qubits.len - 1);
    qubits.above(1).iter().zip(rungs.iter()).fold(qubits.at(0), |so_far, (next, rung)| {
        c.gate(Kind::And, [so_far.on(), next.on()], rung);
        rung
    })
}

/// Computes the AND of `qubits`, and returns the qubit that holds it, provided that both `spare`
/// qubits are 1. Where they are not, the caller ignores the answer, so they serve as scratch
/// (Khattar and Gidney, arXiv:2407.17966).
fn and_in_place(c: &mut Builder, spare: Register, qubits: Register) -> Qubit {
    let store = |c: &mut Builder, factors: [Qubit; 2], place: Qubit| {
        c.x_if(factors.map(Qubit::on), place);
        c.x(place);
        place
    };
    if qubits.len == 1 {
        return qubits.at(0);
    }
    let head = store(c, [qubits.at(0), qubits.at(1)], spare.at(1));
    if qubits.len == 2 {
        return head;
    }
    let tail = and_in_place(c, qubits.low(2), qubits.above(2));
    store(c, [head, tail], spare.at(0))
}
