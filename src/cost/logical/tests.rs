use super::*;
use crate::circuit::samples::random_routine;
use crate::circuit::{Angle, Detail, Kind, Mark, Op, Order, Role, Uncompute};

fn measured() -> Target {
    Target::native(Uncompute::Measured, 1e-3)
}

/// A circuit written out gate by gate.
#[derive(Default)]
struct Flat {
    gate_counts: BTreeMap<String, Count>,
    /// For each qubit, the rotations on the longest path to it.
    rotation_depths: Vec<usize>,
}

impl Flat {
    fn of(routine: &Routine) -> Self {
        let places: Vec<usize> = (0..routine.qubits() as usize).collect();
        let mut flat = Self { rotation_depths: vec![0; places.len()], ..Self::default() };
        flat.write(routine, routine.ops(), &places);
        flat
    }

    fn write(&mut self, routine: &Routine, ops: &[Op], places: &[usize]) {
        for op in ops {
            match op {
                Op::Gate(gate) => {
                    let (name, angles) = gate.qelib1().unwrap();
                    *self.gate_counts.entry(name.into()).or_default() += 1u32;
                    let qubits = gate.qubits().map(|qubit| places[qubit.0 as usize]);
                    let start = qubits.clone().map(|q| self.rotation_depths[q]).max().unwrap();
                    let turns = angles.iter().filter(|a| matches!(a, Angle::Radians(_))).count();
                    qubits.for_each(|qubit| self.rotation_depths[qubit] = start + turns);
                }
                Op::Measure(..) => *self.gate_counts.entry("measure".into()).or_default() += 1u32,
                Op::Call(callee, wires) => {
                    let mut inner: Vec<_> = wires.iter().map(|q| places[q.0 as usize]).collect();
                    inner.extend(&places[routine.own_qubits() as usize..]);
                    self.write(callee, callee.ops(), &inner);
                }
                Op::Repeat(count, body) => {
                    (0..*count).for_each(|_| self.write(routine, body, places));
                }
                _ => self.write(routine, op.body(), places),
            }
        }
    }
}

#[test]
fn counts_by_shape_and_by_values_equal_the_circuit_written_out() {
    for seed in 0..300 {
        let uncompute = [Uncompute::Measured, Uncompute::Unitary][seed as usize % 2];
        let target = Target::native(uncompute, 1e-3);
        let routines =
            [Detail::Values, Detail::Shape].map(|detail| random_routine(seed, 6, detail));
        let flat = Flat::of(&lower(&routines[0], target));
        let true_depth = Count::from(*flat.rotation_depths.iter().max().unwrap());
        let [by_values, by_shape] = routines.map(|routine| {
            let cost = Cost::of(&routine, target);
            assert_eq!(cost.gate_counts, flat.gate_counts, "seed {seed}");
            assert!(true_depth <= cost.rotation_depth && cost.rotation_depth <= cost.rotations);
            assert!(cost.exact && cost.t_depth <= cost.t_total);
            Cost { t_depth: Count::ZERO, rotation_depth: Count::ZERO, ..cost }
        });
        assert_eq!(by_shape, by_values, "seed {seed}");
    }
}

#[test]
fn a_vast_circuit_is_counted_exactly_without_unrolling() {
    let routine = Routine::build("vast", |c| {
        let (address, target) = (c.register("address", 100), c.qubit("target"));
        c.repeat(10u128.pow(38), |c| c.multiplexed_ry(None, address, target));
    });
    let cost = Cost::of(&routine, measured());
    let expected = "1267650600228229401496703205376e38".parse::<Count>().unwrap();
    assert_eq!((&cost.rotations, &cost.gate_counts["cx"]), (&expected, &expected));
    // log₂(2¹⁰⁰·10³⁸/10⁻³) = 236.2, and 0.53 × 236.2 + 4.86 = 130.05.
    assert_eq!(cost.t_total, expected * 131u32);
    let json = serde_json::to_string(&cost).unwrap();
    assert_eq!(serde_json::from_str::<Cost>(&json).unwrap(), cost);
}

#[test]
fn gates_on_separate_qubits_share_a_layer() {
    for detail in [Detail::Values, Detail::Shape] {
        let routine = Routine::build("layers", |c| {
            let data = c.register("data", 5);
            c.for_each(detail, Order::Parallel, 5, |c, at| c.gate(Kind::T, [], data.at(at)));
            c.x_if(data.low(2).equals(3), data.at(2));
        });
        let cost = Cost::of(&routine, measured());
        assert_eq!((cost.t_total, cost.t_depth), (9u32.into(), 3u32.into()));
    }
}

#[test]
fn a_library_gate_is_listed_by_name_and_costed_by_its_body() {
    let ch = Routine::build("ch", |c| {
        let pair = c.register("pair", 2);
        c.set_role(Role::LibraryGate);
        c.gate(Kind::H, [pair.at(0).on()], pair.at(1));
    });
    let routine = Routine::build("file", |c| {
        let pair = c.register("pair", 2);
        c.repeat(3, |c| c.call(&ch, pair));
    });
    let cost = Cost::of(&routine, measured());
    assert_eq!(cost.gate_counts, [("ch".into(), 3u32.into())].into());
    assert_eq!(cost.t_gates, 6u32.into());
}

#[test]
fn runs_add_up_and_qubits_peak() {
    let [narrow, wide] =
        [3, 6].map(|width| Cost::of(&random_routine(1, width, Detail::Shape), measured()));
    let mut total = narrow.runs(5u32);
    total += &wide.runs(2u32);
    assert_eq!(total.t_total, &narrow.t_total * 5u32 + &wide.t_total * 2u32);
    assert_eq!((&total.qubits, &total.circuit_runs), (&wide.qubits, &Some(7u32.into())));
    assert_eq!(total.per_circuit.unwrap().t_total, narrow.t_total.max(wide.t_total));
    assert_eq!(total.qram_writes, None);
}

#[test]
fn the_breakdown_gathers_a_routine_with_its_adjoint() {
    let leaf = Routine::build("leaf", |c| {
        let qubit = c.qubit("qubit");
        c.mark(Mark::QramQuery);
        c.gate(Kind::T, [], qubit);
    });
    let root = Routine::build("root", |c| {
        let qubit = c.qubit("qubit");
        c.repeat(4, |c| c.conjugate(|c| c.call(&leaf, qubit), |c| c.gate(Kind::T, [], qubit)));
    });
    let breakdown = CallGraph::new(&lower(&root, measured()), 1e-3).breakdown(3);
    let [child] = &breakdown.children[..] else { panic!("{breakdown:?}") };
    assert_eq!((&*child.name, &child.calls), ("leaf", &8u32.into()));
    assert_eq!((&breakdown.t_total, &child.qram_queries), (&12u32.into(), &8u32.into()));
}
