use super::*;
use crate::circuit::reference::{clean_block, unitary};
use crate::circuit::samples::random_routine;
use crate::circuit::{Detail, Kind, Op, Qubit};

const BOTH: [Uncompute; 2] = [Uncompute::Measured, Uncompute::Unitary];

fn visit_all(routine: &Routine, visit: &mut impl FnMut(&Op)) {
    Op::walk(routine.ops(), &mut |op| match op {
        Op::Call(callee, _) => visit_all(callee, visit),
        _ => visit(op),
    });
}

#[test]
fn lowering_keeps_the_matrix_and_its_global_phase() {
    for (seed, uncompute) in (0..60).flat_map(|seed| BOTH.map(|uncompute| (seed, uncompute))) {
        let routine = random_routine(seed, 4, Detail::Values);
        let lowered = lower(&routine, Target::native(uncompute, 1e-3));
        assert!((unitary(&lowered) - unitary(&routine)).norm() < 1e-10, "{seed} {uncompute:?}");
        visit_all(&lowered, &mut |op| match op {
            Op::Gate(gate) => assert!(gate.qelib1().is_some(), "{gate:?}"),
            Op::Measure(..) => assert_eq!(uncompute, Uncompute::Measured),
            _ => assert!(!matches!(op, Op::Multiplexor(_) | Op::Frame(_))),
        });
    }
}

#[test]
fn many_controls_cost_the_published_toffolis_and_scratch() {
    for (k, uncompute) in (3..=6).flat_map(|k| BOTH.map(|uncompute| (k, uncompute))) {
        let routine = Routine::build("wide", |c| {
            let (controls, target) = (c.register("controls", k), c.qubit("target"));
            c.x_if(controls.iter().map(Qubit::on), target);
        });
        let lowered = lower(&routine, Target::native(uncompute, 1e-3));
        assert!((unitary(&lowered) - unitary(&routine)).norm() < 1e-10);
        let mut toffolis = 0;
        visit_all(&lowered, &mut |op| {
            toffolis += u128::from(matches!(op, Op::Gate(gate) if gate.controls.len() == 2));
        });
        let expected = match uncompute {
            Uncompute::Measured => (k - 1, k - 2),
            Uncompute::Unitary => (2 * k - 3, 1),
        };
        assert_eq!((toffolis, lowered.qubits() - lowered.width()), expected);
    }
}

#[test]
fn clifford_t_holds_only_its_gates_and_meets_the_error_with_the_global_phase() {
    for seed in 0..16 {
        let routine = random_routine(seed, 3 + u128::from(seed % 4 == 0), Detail::Values);
        let (uncompute, synthesis_error) = (BOTH[seed as usize % 2], 1e-3);
        let target = Target { gates: GateSet::CliffordT, uncompute, synthesis_error };
        let lowered = lower(&routine, target);
        let error = (clean_block(&lowered) - unitary(&routine)).singular_values().max();
        assert!(error <= synthesis_error, "seed {seed} errs by {error:e}");
        let mut gates = 0;
        visit_all(&lowered, &mut |op| {
            if let Op::Gate(gate) = op {
                gates += 1;
                let (name, _) = gate.qelib1().unwrap();
                assert!(
                    ["x", "y", "z", "h", "s", "sdg", "t", "tdg", "cx"].contains(&name),
                    "{name}"
                );
            }
        });
        assert!(gates > 0, "seed {seed} has no gates");
    }
}

#[test]
fn toffolis_are_exact_in_clifford_t() {
    let routine = Routine::build("wide", |c| {
        let data = c.register("data", 4);
        c.x_if(data.low(3).equals(5), data.at(3));
    });
    // Two ANDs of 4 T; or an AND, its adjoint and a Toffoli of 7.
    for (uncompute, expected) in [(Uncompute::Measured, 8), (Uncompute::Unitary, 15)] {
        let target = Target { gates: GateSet::CliffordT, uncompute, synthesis_error: 1e-3 };
        let lowered = lower(&routine, target);
        assert!((unitary(&lowered) - unitary(&routine)).norm() < 1e-12);
        assert_eq!(gates_where(&lowered, |kind| matches!(kind, Kind::T | Kind::Tdg)), expected);
    }
}

fn gates_where(routine: &Routine, counts: impl Fn(Kind) -> bool) -> usize {
    let mut total = 0;
    visit_all(routine, &mut |op| total += usize::from(matches!(op, Op::Gate(g) if counts(g.kind))));
    total
}

#[test]
fn optimising_keeps_the_matrix_and_never_adds_a_gate() {
    let mut saved = 0;
    for seed in 0..100 {
        let routine = random_routine(seed, 4, Detail::Values);
        let target = Target::native(BOTH[seed as usize % 2], 1e-3);
        let optimised = lower_optimised(&routine, target);
        assert!((unitary(&optimised) - unitary(&routine)).norm() < 1e-10, "seed {seed}");
        let [before, after] =
            [lower(&routine, target), optimised].map(|r| gates_where(&r, |_| true));
        saved += before.checked_sub(after).unwrap();
    }
    assert!(saved > 0);
}

#[test]
fn a_multiplexor_of_equal_angles_is_optimised_to_one_rotation() {
    let routine = Routine::build("constant", |c| {
        let (address, target) = (c.register("address", 4), c.qubit("target"));
        c.multiplexed_ry(Some([0.7; 16].into()), address, target);
    });
    let optimised = lower_optimised(&routine, Target::native(Uncompute::Unitary, 1e-3));
    assert!(matches!(optimised.ops(), [Op::Gate(gate)] if gate.kind == Kind::Ry(0.7.into())));
}
