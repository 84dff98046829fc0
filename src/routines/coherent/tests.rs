use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::circuit::index_bits;
use crate::routines::state::prepare_constant;
use crate::sim::Simulator;

fn distance(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left - right).fold(0.0, f64::hypot)
}

/// The successful outcomes of the simulated circuit, with their probabilities.
fn simulated(plan: &CoherentTomography, vector: &[f64]) -> Vec<(Readings, f64)> {
    // What the vector lacks of norm 1 goes to the last basis state.
    let bits = index_bits(vector.len() as u128 + 1);
    let mut padded = vector.to_vec();
    padded.resize(1 << bits, 0.0);
    padded[(1 << bits) - 1] = (1.0 - vector.iter().map(|x| x * x).sum::<f64>()).sqrt();
    let circuit = plan.circuit(&prepare_constant("vector", bits, &padded), Detail::Values).unwrap();
    let outcome = Simulator::default().run(&circuit, 0, &mut ChaCha8Rng::seed_from_u64(0)).unwrap();
    let weighted = |basis| Some((plan.readings(basis)?, outcome.state.amplitude(basis).norm_sqr()));
    (0..).map_while(weighted).collect()
}

#[test]
fn the_circuit_has_the_distribution_that_we_draw_from() {
    for (vector, error) in [(&[-0.7][..], 0.3), (&[0.6, -0.3], 0.6), (&[0.5, -0.7, 0.2], 1.5)] {
        let plan = CoherentTomography::new(vector.len() as u128, error, 0.4);
        let plan = CoherentTomography { cosine_error: 1e-9, ..plan };
        for (readings, probability) in simulated(&plan, vector) {
            let each = vector.iter().zip(&readings.bins).map(|(entry, &bin)| {
                let centre = entry * plan.slope(readings.reference) + grid::WINDOW_SHIFT;
                plan.bin_probability(centre - bin as f64)
            });
            let expected = plan.success_probability() / 2.0 * each.product::<f64>();
            assert!(
                (probability - expected).abs() < 1e-8,
                "{readings:?}: {probability} {expected}"
            );
        }
    }
}

#[test]
fn on_simulated_circuits_the_error_falls_as_one_over_the_calls() {
    let measure = |vector: &[f64], error: f64| {
        let plan = CoherentTomography::new(vector.len() as u128, error, 0.05);
        let errors = simulated(&plan, vector).into_iter().map(|(readings, probability)| {
            (distance(&plan.estimate(&readings), vector), probability / plan.success_probability())
        });
        let errors: Vec<_> = errors.collect();
        let failure: f64 =
            errors.iter().filter(|(found, _)| *found > error).map(|pair| pair.1).sum();
        assert!(failure < 0.05, "{failure} of the runs miss {error}");
        let mean_square: f64 = errors.iter().map(|(found, weight)| found * found * weight).sum();
        (plan.polynomial().degree() as f64, mean_square.sqrt())
    };
    // The product tends to πd/2 from above, as the cosine's extra τ^⅓ terms lose their weight.
    let cases = [(&[0.61][..], &[0.2, 0.05, 0.02][..]), (&[0.6, -0.37], &[0.5, 0.25])];
    for (vector, errors) in cases {
        let mut last = 2.0;
        for &error in errors {
            let (calls, found) = measure(vector, error);
            let product = calls * found / (PI / 2.0 * vector.len() as f64);
            assert!((1.0..last).contains(&product), "{calls} calls, error {found}: {product}");
            last = product;
        }
    }
}

#[test]
fn drawn_estimates_keep_the_promise_without_wasting_calls() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (entries, error) in [(1, 0.25), (3, 1e-12), (20, 0.25), (500, 1e-3)] {
        let plan = CoherentTomography::new(entries, error, 0.05);
        let run = |_| {
            let entry = |_| rng.random_range(-1.0..1.0) / (entries as f64).sqrt();
            let vector: Vec<f64> = (0..entries).map(entry).collect();
            Some(distance(&plan.estimate(&plan.draw(&vector, &mut rng)?), &vector))
        };
        // A run fails by design about half the time, and the share that does is asserted below.
        let errors: Vec<f64> = (0..2000).filter_map(run).collect();
        let share_above = |bound| {
            errors.iter().filter(|found| **found > bound).count() as f64 / errors.len() as f64
        };
        assert!((errors.len() as f64 / 2000.0 - plan.success_probability()).abs() < 0.04);
        assert!(share_above(error) < 0.05, "{entries}: {}", share_above(error));
        assert!(share_above(error / 2.0) > 0.1, "{entries}: {}", share_above(error / 2.0));
    }
}

#[test]
fn a_trillion_entries_are_built_by_shape() {
    let (entries, error) = (1_000_000_000_001, 1e-6);
    let plan = CoherentTomography::new(entries, error, 0.05);
    let preparation = Routine::build("vector", |c| _ = c.register("data", index_bits(entries)));
    assert!(plan.circuit(&preparation, Detail::Shape).unwrap().qubits() > entries * plan.bits);
    let calls = plan.polynomial().degree() as f64;
    assert!((calls / (PI / 2.0 * entries as f64 / error) - 1.0).abs() < 1e-3);
}
