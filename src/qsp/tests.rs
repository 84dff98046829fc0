use nalgebra::{DMatrix, Matrix2};
use proptest::prelude::*;

use super::*;
use crate::cancellation::Cancellation;

fn grid(from: f64, to: f64, steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| from + (to - from) * f64::from(step) / f64::from(steps))
}

/// Points of [0, 1], half of them at the scale 1/κ on which our polynomials change.
fn points(kappa_eff: KappaEff, steps: u32) -> Vec<f64> {
    grid(0.0, 1.0, steps).chain(grid(0.0, (4.0 / kappa_eff.get()).min(1.0), steps)).collect()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

fn every_kind(kappa_eff: KappaEff, error: f64) -> [Polynomial; 7] {
    [
        Polynomial::inverse(kappa_eff, error),
        Polynomial::Power { exponent: -0.5, kappa_eff, error },
        Polynomial::Power { exponent: 0.5, kappa_eff, error },
        Polynomial::KernelProjection { kappa_eff, error },
        Polynomial::KernelReflection { kappa_eff, error },
        Polynomial::Amplification { gain: kappa_eff.get(), margin: 0.3, error },
        Polynomial::Cosine { time: kappa_eff.get(), error },
    ]
}

fn phase_error(polynomial: &Polynomial, convention: PhaseConvention, points: &[f64]) -> f64 {
    let angles = Phases::of(polynomial).unwrap().angles(convention);
    assert_eq!(angles.len() as u128, polynomial.degree() + 1);
    let p = polynomial.evaluator();
    let response = convention.response(&angles, points, Cancellation::NEVER).unwrap();
    largest(response.iter().zip(points).map(|(y, x)| y - p(*x)))
}

fn config() -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(0);
    ProptestConfig { cases: 48, rng_seed, failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn powers_keep_their_relative_error_and_reach_their_bound(
        exponent in prop_oneof![Just(-1.0), -1.0..1.0], log_kappa in 0.0..30.0, digits in 0.3f64..11.0,
    ) {
        let (kappa_eff, error) = (KappaEff::given(10f64.powf(log_kappa)), 10f64.powf(-digits));
        let polynomial = Polynomial::Power { exponent, kappa_eff, error };
        let (p, scale) = (polynomial.evaluator(), polynomial.scale());
        let inside = points(kappa_eff, 100).into_iter().map(|x| x.max(1.0 / kappa_eff.get()));
        prop_assert!(largest(inside.map(|x| scale * p(x) / x.powf(exponent) - 1.0)) <= error + 1e-13);
        let peak = largest(points(kappa_eff, 200).into_iter().map(p));
        prop_assert!(peak <= 0.990_001 && peak >= 0.98 / (1.0 + error), "{peak}");
    }

    #[test]
    fn kernel_polynomials_separate_zero_from_the_rest(log_kappa in 0.0..30.0, digits in 0.3f64..12.0) {
        let (kappa_eff, error) = (KappaEff::given(10f64.powf(log_kappa)), 10f64.powf(-digits));
        let projection = Polynomial::KernelProjection { kappa_eff, error };
        for (polynomial, rest) in [(projection, 0.0), (Polynomial::KernelReflection { kappa_eff, error }, -1.0)] {
            let (p, scale) = (polynomial.evaluator(), polynomial.scale());
            prop_assert!((scale * p(0.0) - 1.0).abs() < 1e-15);
            let inside = points(kappa_eff, 200).into_iter().map(|x| x.max(1.0 / kappa_eff.get()));
            prop_assert!(largest(inside.map(|x| scale * p(x) - rest)) <= error + 1e-14);
        }
    }

    #[test]
    fn amplification_is_linear_below_the_margin_and_bounded_above(
        log_gain in -0.1..1.7, margin in 0.05..0.9, digits in 0.3f64..11.0,
    ) {
        let (gain, error) = (10f64.powf(log_gain), 10f64.powf(-digits));
        let p = Polynomial::Amplification { gain, margin, error }.evaluator();
        let linear = grid(0.0, ((1.0 - margin) / gain).min(1.0), 200).skip(1);
        prop_assert!(largest(linear.map(|x| p(x) / (gain * x) - 1.0)) <= error);
        prop_assert!(largest(points(KappaEff::given(gain), 400).into_iter().map(p)) < 1.0);
    }

    #[test]
    fn the_cosine_keeps_its_error(log_time in -1.0..3.0, digits in 0.3f64..11.0) {
        let (time, error) = (10f64.powf(log_time), 10f64.powf(-digits));
        let polynomial = Polynomial::Cosine { time, error };
        let (p, scale) = (polynomial.evaluator(), polynomial.scale());
        prop_assert!(largest(grid(0.0, 1.0, 300).map(|x| scale * p(x) - (time * x).cos())) <= error);
    }

    #[test]
    fn phases_give_the_polynomial_in_every_convention(log_kappa in 0.0..1.5, digits in 0.3f64..10.0) {
        let kappa_eff = KappaEff::given(10f64.powf(log_kappa));
        let conventions =
            [PhaseConvention::Qipm, PhaseConvention::Pennylane, PhaseConvention::Pyqsp];
        let kinds = every_kind(kappa_eff, 10f64.powf(-digits));
        for (polynomial, convention) in kinds.iter().zip(conventions.iter().cycle()) {
            let error = phase_error(polynomial, *convention, &points(kappa_eff, 20));
            prop_assert!(error < 1e-12, "{polynomial:?}: {error}");
        }
    }
}

#[test]
fn the_inverse_has_the_known_degree_and_maximum() {
    let kappa_eff = KappaEff::given(1e30);
    for (error, maximum) in [(0.1, 0.90), (1e-3, 1.30), (1e-6, 1.76)] {
        let inverse = Polynomial::inverse(kappa_eff, error);
        assert!(
            (inverse.degree() as f64 / (kappa_eff.get() * (2.0 / error).ln()) - 1.0).abs() < 1e-3
        );
        assert!((0.99 * inverse.scale() / kappa_eff.get() - maximum).abs() < 0.006);
    }
}

#[test]
fn degrees_fit_at_the_largest_kappa_and_phases_are_refused() {
    for polynomial in every_kind(KappaEff::given(MAX_KAPPA), 1e-100) {
        let degree = polynomial.degree();
        assert!(degree as f64 >= MAX_KAPPA && degree < u128::MAX / 2, "{polynomial:?}");
        assert_eq!(Phases::of(&polynomial).unwrap_err(), PhaseError::DegreeTooHigh(degree));
    }
}

#[test]
fn phases_stay_accurate_at_high_degree() {
    for (kappa_eff, bound) in [(KappaEff::given(700.0), 1e-12), (KappaEff::given(7000.0), 1e-11)] {
        let error = 1e-6;
        for polynomial in [
            Polynomial::inverse(kappa_eff, error),
            Polynomial::KernelReflection { kappa_eff, error },
        ] {
            assert!(polynomial.degree() as f64 > kappa_eff.get() / 0.07);
            let error = phase_error(&polynomial, PhaseConvention::Qipm, &points(kappa_eff, 20));
            assert!(error < bound, "{polynomial:?}: {error}");
        }
    }
}

/// The circuit on flag ⊗ ancilla ⊗ data, as dense real matrices.
#[test]
fn the_flag_circuit_transforms_the_singular_values_of_a_dense_block() {
    let unitary =
        DMatrix::from_fn(4, 4, |i, j| ((3 * i * i + 5 * j + i * j) as f64).sin()).qr().q();
    let svd = unitary.view((0, 0), (2, 2)).into_owned().svd(true, true);
    let (left, right) = (svd.u.unwrap(), svd.v_t.unwrap());
    let identity = |order| DMatrix::<f64>::identity(order, order);
    let zero = DMatrix::from_partial_diagonal(4, 4, &[1.0, 1.0]);
    let mark = Matrix2::new(0.0, 1.0, 1.0, 0.0).kronecker(&zero)
        + identity(2).kronecker(&(identity(4) - &zero));
    let calls = [identity(2).kronecker(&unitary.transpose()), identity(2).kronecker(&unitary)];

    for polynomial in [1.0, 2.0, 2.5, 3.0, 9.0]
        .into_iter()
        .map(KappaEff::given)
        .flat_map(|kappa_eff| every_kind(kappa_eff, 0.01))
    {
        let mut circuit = identity(8);
        for (k, angle) in
            Phases::of(&polynomial).unwrap().angles(PhaseConvention::Qipm).iter().enumerate()
        {
            if k > 0 {
                circuit = &calls[k % 2] * circuit;
            }
            let (sin, cos) = (angle / 2.0).sin_cos();
            circuit =
                &mark * Matrix2::new(cos, -sin, sin, cos).kronecker(&identity(4)) * &mark * circuit;
        }
        let outputs = if polynomial.degree() % 2 == 1 { left.clone() } else { right.transpose() };
        let values = svd.singular_values.map(polynomial.evaluator());
        let expected = outputs * DMatrix::from_diagonal(&values) * &right;
        assert!((circuit.view((0, 0), (2, 2)) - expected).norm() < 1e-12, "{polynomial:?}");
    }
}
