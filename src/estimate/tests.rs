use proptest::prelude::*;
use proptest::sample::select;

use super::assumptions::{Given, Origin, Quantity};
use super::platform::{Platform, Protection};
use super::sizes::{ProblemClass, Sizes};
use super::sweep::{Grid, Sweep};
use super::*;
use crate::choice::Choice;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Preset;

fn estimator(preset: Preset, case: Case) -> Estimator {
    Estimator::new(Algorithm::new(preset), case, Given::new())
}

fn sdp(n: usize, kappa: f64) -> Sizes {
    Sizes::new(ProblemClass::Sdp, n, None, kappa, 1e-6).unwrap()
}

fn platform(scope: Protection) -> Platform {
    Platform { protect: scope, ..Platform::default() }
}

fn any_value<T: Choice + std::fmt::Debug + 'static>() -> impl Strategy<Value = T> {
    select(T::ALL)
}

prop_compose! {
    fn any_options()(
        preset in any_value(), method in any_value(), direction in any_value(), steps in any_value(),
        readout in any_value(), encoding in any_value(), solver in any_value(),
        tomography in any_value(), uncompute in any_value(), qram in any_value(),
    ) -> Algorithm {
        Algorithm {
            method: Some(method), direction: Some(direction), steps: Some(steps),
            readout: Some(readout), encoding: Some(encoding), solver: Some(solver),
            tomography: Some(tomography), uncompute: Some(uncompute), qram: Some(qram),
            ..Algorithm::new(preset)
        }
    }
}

/// The factor is mostly close to 1, where rounding could make a cost fall.
fn any_factor() -> impl Strategy<Value = f64> {
    (-3.0..1.0).prop_map(|digits| 1.0 + 10f64.powf(digits))
}

#[test]
fn the_cost_never_falls_when_n_or_kappa_or_the_precision_grows() {
    let config = ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    };
    let (pairs, compared) = (3 * config.cases, std::cell::Cell::new(0));
    proptest!(config, |(
        options in any_options(), case in select(&[Case::Expected, Case::Worst]), cone in select(&[ProblemClass::Sdp, ProblemClass::Lp]),
        log_n in 0.0..5.0, log_kappa in 0.0..6.0, digits in 0.5f64..8.0, factor in any_factor(),
    )| {
        let estimator = Estimator::new(options, case, Given::new()).shallow(0);
        let headline = |n: f64, kappa, eps| {
            let sizes = Sizes::new(cone, n.ceil() as usize, None, kappa, eps).unwrap();
            let LogicalEstimate { cost, adapted_basis, .. } = match estimator.estimate(&sizes) {
                Err(EstimateError::TooLarge { .. }) => return None,
                other => other.unwrap(),
            };
            Some((adapted_basis, [cost.qubits, cost.t_total, cost.t_depth, cost.qram_queries, cost.block_encoding_calls]))
        };
        let (n, kappa, eps) = (10f64.powf(log_n).floor(), 10f64.powf(log_kappa), 10f64.powf(-digits));
        let grown = [headline(n * factor, kappa, eps), headline(n, kappa * factor, eps), headline(n, kappa, eps / factor)];
        let Some((basis, before)) = headline(n, kappa, eps) else {
            // What is past a limit must stay past it as it grows.
            prop_assert_eq!(&grown, &[None, None, None]);
            return Ok(());
        };
        // Where `best` changes its basis with the size, the options are not fixed.
        for (_, after) in grown.into_iter().flatten().filter(|(other, _)| *other == basis) {
            compared.set(compared.get() + 1);
            prop_assert!(before.iter().zip(&after).all(|(before, after)| before <= after), "{before:?} to {after:?}");
        }
    });
    // Only a limit or a change of basis exempts a pair, and few meet either.
    assert!(10 * compared.get() >= 9 * pairs, "{} of {pairs} were compared", compared.get());
}

#[test]
fn the_papers_queries_grow_as_the_paper_proves() {
    for (cone, in_n) in [(ProblemClass::Sdp, 3.4..3.9), (ProblemClass::Lp, 1.9..2.4)] {
        let (n, kappa) = (vec![1_000, 10_000, 100_000, 1_000_000], vec![1e4, 1e6, 1e8]);
        let grid = Grid { cone, n, m: Vec::new(), kappa, eps: vec![1e-6] };
        let sweep = Sweep::new(
            &grid,
            &estimator(Preset::Paper, Case::Worst),
            &platform(Protection::Solve),
            &|_, _| Ok(()),
        )
        .unwrap();
        let exponents = sweep.exponents["qram_queries"].as_ref().unwrap();
        assert!(
            in_n.contains(&exponents["n"]) && (1.9..2.4).contains(&exponents["kappa"]),
            "{cone:?}: {exponents:?}"
        );
    }
}

#[test]
fn best_amplifies_large_blocks_with_no_fall_in_cost_unless_the_encoding_is_given() {
    let best = estimator(Preset::Best, Case::Expected);
    for kappa in [1.0, 1e3, 1e8] {
        let [below, above] = [128, 129].map(|n| best.estimate(&sdp(n, kappa)).unwrap());
        assert_eq!(
            [below.encoding, above.encoding],
            [Encoding::Factored, Encoding::Amplified].map(Some)
        );
        let (below, above) = (below.cost, above.cost);
        assert!(below.t_total <= above.t_total && below.t_depth <= above.t_depth, "{kappa}");
        assert!(below.qubits <= above.qubits && below.qram_queries <= above.qram_queries);
    }
    let options = Algorithm { encoding: Some(Encoding::Factored), ..Algorithm::default() };
    let factored = Estimator::new(options, Case::Expected, Given::new());
    let queries = |estimator: &Estimator| {
        estimator.estimate(&sdp(1_000_000, 1e4)).unwrap().cost.qram_queries.to_f64()
    };
    assert!(100.0 * queries(&best) < queries(&factored));
}

#[test]
fn the_worst_case_reads_every_system_out_in_full() {
    let estimate = estimator(Preset::Paper, Case::Worst).estimate(&sdp(100, 1e4)).unwrap();
    let readouts = estimate.assumptions.iter().find(|one| one.name == Quantity::Readouts).unwrap();
    assert_eq!((readouts.value, readouts.origin), (1.0, Origin::Bound));
    assert!(estimate.cost.circuit_runs.unwrap() >= estimate.iterations);
}

#[test]
fn the_breakdown_adds_up_to_the_cost() {
    for preset in [Preset::Best, Preset::Paper] {
        let LogicalEstimate { cost, breakdown, .. } =
            estimator(preset, Case::Expected).estimate(&sdp(1000, 1e4)).unwrap();
        let circuits = || breakdown.children.iter();
        assert_eq!(circuits().map(|circuit| &circuit.t_total).sum::<Count>(), cost.t_total);
        assert_eq!(
            circuits().map(|circuit| &circuit.qram_queries).sum::<Count>(),
            cost.qram_queries
        );
        assert_eq!(Some(circuits().map(|circuit| &circuit.calls).sum()), cost.circuit_runs);
    }
}

#[test]
fn each_assumption_can_be_given_and_then_moves_the_cost() {
    let estimate = |quantity, value| {
        let given = Given::from([(Quantity::KappaGrowth, 0.3), (quantity, value)]);
        Estimator::new(Algorithm::new(Preset::Best), Case::Expected, given)
            .estimate(&sdp(50, 1e4))
            .unwrap()
    };
    for (quantity, cheaper, dearer) in [
        (Quantity::Iterations, 10.0, 100.0),
        (Quantity::AlphaRatio, 2.0, 20.0),
        (Quantity::KappaGrowth, 1.0, 0.0),
        (Quantity::NormExponent, 0.0, 1.0),
        (Quantity::Readouts, 2.0, 4.0),
        (Quantity::Probes, 0.0, 4.0),
    ] {
        let (low, high) = (estimate(quantity, cheaper), estimate(quantity, dearer));
        assert!(low.cost.t_total < high.cost.t_total, "{quantity:?}");
        let listed =
            high.assumptions.iter().find(|assumption| assumption.name == quantity).unwrap();
        assert_eq!((listed.value, listed.origin), (dearer, Origin::Given));
    }
}

#[test]
fn only_an_estimate_beyond_the_fitted_range_says_that_it_extrapolates() {
    let estimator = estimator(Preset::Best, Case::Expected);
    assert_eq!(estimator.estimate(&sdp(8, 8.0)).unwrap().extrapolates, [""; 0]);
    let notes = estimator.estimate(&sdp(1000, 1e12)).unwrap().extrapolates;
    assert!(
        notes.len() == 2 && notes[0].starts_with("n is") && notes[1].starts_with("κ is"),
        "{notes:?}"
    );
}

#[test]
fn protecting_each_circuit_alone_takes_a_smaller_code_for_the_same_work() {
    let cost = estimator(Preset::Best, Case::Expected).estimate(&sdp(1000, 100.0)).unwrap().cost;
    let [solve, circuit] = [Protection::Solve, Protection::Circuit]
        .map(|scope| platform(scope).machine(&cost).unwrap());
    assert_eq!(
        [solve.error_correction_holds_for, circuit.error_correction_holds_for],
        [Protection::Solve, Protection::Circuit]
    );
    let [solve, circuit] = [solve.physical, circuit.physical];
    assert!(circuit.code_distance < solve.code_distance);
    let cycles =
        |physical: &crate::cost::Physical| physical.runtime_seconds / physical.cycle_seconds;
    assert!((0.7..1.1).contains(&(cycles(&circuit) / cycles(&solve))));
}
