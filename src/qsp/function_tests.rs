use num_complex::Complex64;

use super::fourier::chebyshev_sum;
use super::*;

fn functions() -> Vec<Function> {
    let mut all = vec![Function::Chebyshev { coefficients: vec![0.3, -1.0, 0.0, 2.0, 0.5, 0.0] }];
    for size in [0.01, 0.1, 0.45, 0.9] {
        let (gap, time) = (Some(size), 1.0 / size - 1.2);
        all.extend([Function::Sign { gap }, Function::Exp { rate: time / 20.0 }]);
        all.extend([Function::Cos { time }, Function::Sin { time }, Function::Evolution { time }]);
        for centre in [0.0, -0.6, 0.95] {
            all.extend([
                Function::Step { centre, gap },
                Function::Gaussian { centre, width: size },
            ]);
        }
    }
    all
}

/// Points that crowd towards ±`radius` as a polynomial's ripples do, and the edges of the gap.
fn points(function: &Function, radius: f64) -> Vec<f64> {
    let (centre, gap) = function.jump().map_or((0.0, 0.0), |(at, gap)| (at, gap.unwrap()));
    let grid = (0..=500).map(|k| radius * (std::f64::consts::PI * f64::from(k) / 500.0).cos());
    let grid = grid.filter(|x| (x - centre).abs() >= gap);
    grid.chain([centre - gap, centre + gap]).filter(|x| x.abs() <= radius).collect()
}

#[test]
fn each_polynomial_is_within_its_error_and_its_maximum() {
    for function in functions().iter().filter(|it| !matches!(it, Function::Evolution { .. })) {
        for (radius, error) in [(1.0, 0.3), (1.0, 1e-2), (0.7, 1e-5), (2.5, 1e-9)] {
            let Some(polynomial) = Approximation::new(function, radius, error) else {
                panic!("{function} has no polynomial");
            };
            let series = polynomial.chebyshev(1.0).unwrap();
            let p = |x: f64| chebyshev_sum(&series, x / radius);
            assert!(polynomial.error <= error);
            for x in points(function, radius) {
                let miss = (p(x) - function.value(x).re).abs();
                let allowed = polynomial.error + 1e-13 * polynomial.maximum;
                assert!(
                    miss <= allowed,
                    "{function} on {radius} misses {error:e} at {x}: {miss:e}"
                );
            }
            let largest = (-500..=500).map(|k| p(radius * f64::from(k) / 500.0).abs());
            assert!(largest.fold(0.0, f64::max) <= polynomial.maximum, "{function} at {error:e}");
        }
    }
}

#[test]
fn the_angles_of_a_walk_multiply_out_to_the_function() {
    for function in functions() {
        let polynomial = Approximation::new(&function, 1.0, 1e-8).unwrap();
        let angles = walk_angles(&polynomial.laurent().unwrap()).unwrap();
        for x in points(&function, 1.0).into_iter().step_by(25) {
            let turn = if polynomial.is_evolution() { -Complex64::I } else { Complex64::ONE };
            let z = turn * Complex64::cis(x.acos());
            let (mut zero, mut one) = (Complex64::ONE, Complex64::ZERO);
            for (sin, cos) in angles.iter().map(|angle| (angle / 2.0).sin_cos()) {
                (zero, one) = (zero * cos - z * one * sin, zero * sin + z * one * cos);
            }
            let value = one * z.powi(-(polynomial.degree as i32)) * polynomial.scale();
            assert!((value - function.value(x)).norm() <= 1.001e-8, "{function} at {x}");
        }
    }
}

#[test]
fn degrees_are_near_the_least_and_are_found_at_any_size() {
    let degree = |function, error| Approximation::new(&function, 1.0, error).map(|it| it.degree);
    // By SciPy, 2·Σ|Jₖ(20)| is 1.04e-3 from k = 29 on, and 3.9e-4 from k = 30 on.
    assert_eq!(degree(Function::Evolution { time: 20.0 }, 1e-3), Some(29));
    let vast = degree(Function::Evolution { time: 1e15 }, 1e-6).unwrap() as f64;
    assert!((1e15..1.000_001e15).contains(&vast));
    // No polynomial does with much less than ln(1/error)/gap (Eremenko and Yuditskii).
    let sign = degree(Function::Sign { gap: Some(1e-3) }, 1e-10).unwrap() as f64;
    assert!(sign < 1.05 * 1e10f64.ln() / 1e-3, "{sign}");
    assert_eq!(degree(Function::Exp { rate: 1e3 }, 1e-3), None);
    assert_eq!(degree(Function::Cos { time: 1e300 }, 1e-3), None);
}
