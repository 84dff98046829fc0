use super::*;
use crate::estimate::assumptions::Given;
use crate::estimate::platform::Platform;
use crate::estimate::sizes::{ProblemClass, Sizes};
use crate::estimate::sweep::SweepPoint;
use crate::estimate::{Case, Estimator};
use crate::ipm::BackendName;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Preset;

fn estimator(preset: Preset) -> Estimator {
    Estimator::new(Algorithm::new(preset), Case::Expected, Given::new()).shallow(0)
}

fn sdp(n: usize, kappa: f64) -> Sizes {
    Sizes::new(ProblemClass::Sdp, n, None, kappa, 1e-6).unwrap()
}

fn point(preset: Preset, sizes: Sizes) -> SweepPoint {
    SweepPoint::new(sizes, &estimator(preset), &Platform::default()).unwrap()
}

fn compare(preset: Preset, point: &SweepPoint) -> Comparison {
    Comparison::from_sizes(point, &Algorithm::new(preset).options(), &Platform::default())
}

#[test]
fn the_parts_add_up_to_the_totals() {
    for preset in [Preset::Best, Preset::Paper] {
        let (point, speed) = (point(preset, sdp(300, 1e3)), Platform::default().classical_speed);
        let (comparison, logical) = (compare(preset, &point), &point.logical);
        let flops = [&logical.cost.classical_flops, &logical.phase_factor_flops];
        let flops: f64 = flops.into_iter().map(|it| it.as_ref().unwrap().to_f64()).sum();
        let total = point.machine.physical.runtime_seconds + flops / speed;
        assert!((comparison.quantum_seconds / total - 1.0).abs() < 1e-12);
        let [exact, chebyshev, cg] = &comparison.methods[..] else { panic!("three methods") };
        let setup = comparison.setup_flops.unwrap();
        assert_eq!(exact.flops, comparison.exact_flops);
        assert_eq!(Some(&chebyshev.flops + &setup), comparison.chebyshev_flops);
        assert_eq!(Some(&cg.flops + &setup), comparison.cg_flops);
    }
}

#[test]
fn a_machine_that_is_faster_by_the_speedup_breaks_even() {
    let point = point(Preset::Best, sdp(1000, 1e3));
    for (index, rival) in compare(Preset::Best, &point).methods.into_iter().enumerate() {
        let BreakEven { speedup, t_gate_seconds } = rival.break_even.unwrap();
        let mut faster = point.clone();
        faster.machine.physical.runtime_seconds /= speedup;
        let gates = t_gate_seconds * point.logical.cost.t_total.to_f64();
        assert!((gates / faster.machine.physical.runtime_seconds - 1.0).abs() < 1e-9);
        let even = &compare(Preset::Best, &faster).methods[index];
        assert!((even.quantum_seconds / even.seconds - 1.0).abs() < 1e-9, "{even:?}");
    }
}

#[test]
fn no_speed_breaks_even_where_the_classical_work_alone_is_dearer() {
    // The elimination of `hybrid` costs more than an iteration of `exact`.
    let comparison = compare(Preset::Hybrid, &point(Preset::Hybrid, sdp(100, 10.0)));
    assert!(comparison.methods[0].break_even.is_none());
    let crossover =
        Crossover::find(&sdp(100, 10.0), &estimator(Preset::Hybrid), &Platform::default());
    let Crossing { method, n, reason, classical_exponent, .. } = &crossover.methods[0];
    assert_eq!((*method, *n), (BackendName::Exact, None));
    assert!(reason.as_ref().unwrap().contains("own classical work"));
    // An iteration takes n⁶, and their number depends on ε alone.
    assert!((classical_exponent - 6.0).abs() < 1e-3, "{classical_exponent}");
}

#[test]
fn estimates_on_either_side_of_a_crossing_have_different_winners() {
    let sizes = sdp(100, 100.0);
    // A slow classical computer brings every crossing within the limits of an estimate.
    let platform = Platform { classical_speed: 1e4, ..Platform::default() };
    let (estimator, options) = (estimator(Preset::Best), Algorithm::default().options());
    let crossover = Crossover::find(&sizes, &estimator, &platform);
    assert_eq!(crossover.methods.len(), 3);
    for (index, crossing) in crossover.methods.iter().enumerate() {
        let wins = |factor: f64| {
            let n = (crossing.n.unwrap() as f64 * factor) as usize;
            let point = SweepPoint::new(sizes.resized(n), &estimator, &platform).unwrap();
            Comparison::from_sizes(&point, &options, &platform).methods[index].is_beaten()
        };
        assert!(!wins(0.7) && wins(1.4) && crossing.reason.is_none(), "{crossing:?}");
    }
}
