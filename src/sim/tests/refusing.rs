//! Forecasts, and circuits beyond the limits.

use super::{forced, seeded};
use crate::circuit::{Angle, Detail, Op, Order, Routine};
use crate::sim::{SimulationError, SimulationMethod, Simulator};

/// Layers of rotations, built by shape.
fn layers(qubits: u128, count: u128) -> Routine {
    Routine::build("layers", |c| {
        let data = c.register("data", qubits);
        c.repeat(count, |c| {
            c.for_each(Detail::Shape, Order::Parallel, qubits, |c, at| {
                c.ry(Angle::Unknown, data.at(at))
            });
        });
    })
}

fn error(simulator: &mut Simulator, routine: &Routine) -> SimulationError {
    simulator.run(routine, 0, &mut seeded(0)).err().unwrap()
}

#[test]
fn a_forecast_needs_only_the_shape() {
    let forecast = |qubits, count| Simulator::default().forecast(&layers(qubits, count));
    assert_eq!(forecast(20, 1).bytes, 8.0 * 2f64.powi(20));
    // The layer is compiled once, and each repetition then takes the same time.
    let [one, two, many] = [1, 2, 1001].map(|count| forecast(20, count).seconds);
    assert!(((many - one) / (two - one) - 1000.0).abs() < 1e-6);
    assert!(forecast(31, 1).check().is_ok());
    assert!(matches!(forecast(32, 1).check(), Err(SimulationError::TooLarge { qubits: 32, .. })));
    assert!(forecast(1 << 80, 1 << 100).check().is_err());
}

#[test]
fn what_has_no_gates_is_refused() {
    let oracle = Routine::build("query", |c| {
        let data = c.register("data", 2);
        c.push(Op::Oracle(data.into()));
    });
    let simulator = &mut Simulator::default();
    assert!(matches!(error(simulator, &layers(3, 1)), SimulationError::ShapeOnly(_)));
    assert!(matches!(error(simulator, &layers(1, 1)), SimulationError::ShapeOnly(_)));
    assert!(matches!(error(simulator, &oracle), SimulationError::Oracle(name) if name == "query"));
}

#[test]
fn circuits_beyond_the_limits_are_refused() {
    let uniform = |qubits| {
        Routine::build("uniform", |c| {
            c.register("data", qubits).iter().for_each(|qubit| c.h(qubit))
        })
    };
    let simulator = &mut Simulator::default();
    assert!(matches!(error(simulator, &layers(1 << 40, 1)), SimulationError::TooWide(_)));
    assert!(matches!(error(simulator, &layers(2, 1 << 60)), SimulationError::TooLong(_)));
    assert!(matches!(error(simulator, &uniform(40)), SimulationError::NotSparse { .. }));
    assert!(matches!(
        error(&mut forced(SimulationMethod::Dense), &uniform(40)),
        SimulationError::TooLarge { .. }
    ));
    let beyond = simulator.run(&uniform(2), 4, &mut seeded(0));
    assert!(matches!(beyond, Err(SimulationError::NoSuchBasisState { .. })));
}
