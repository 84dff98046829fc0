use super::backend::Backend;
use super::classical::{Chebyshev, ConjugateGradients, Exact};
use super::driver::Driver;
use super::formulation::{Formulation, split};
use super::options::{Method, Options, Preset, SearchDirection, Steps, Technique};
use super::outcome::Status;
use super::samples::{Fault, MIXED_BLOCKS, Spoiled, random_problem};
use super::solve::{IpmSettings, RunState, Solve, solve};
use super::{ScheduleForecast, probe};
use crate::choice::Choice;
use crate::sdp::{Model, Point};

fn driver<'a>(model: &'a Model, settings: &IpmSettings) -> Box<Driver<'a>> {
    let RunState::Open(driver) = Solve::new(model, settings, &Exact).unwrap().run else {
        panic!("nothing to solve")
    };
    driver
}

/// The largest residual of the program's linear equations; `with_scale` includes the embedding's
/// last.
fn infeasibility(formulation: &Formulation, iterate: &Point, with_scale: bool) -> f64 {
    let problem = &formulation.problem;
    let Some(embedding) = &formulation.embedding else {
        return problem.primal_residual(iterate).norm().max(problem.dual_residual(iterate).norm());
    };
    let (point, at) = split(iterate.clone());
    let primal = problem.apply(&point.x) - &problem.b * at.tau + &embedding.b_bar * at.theta;
    let mut dual = &problem.apply_transpose(&point.y) + &point.s;
    problem.c.add_to(-at.tau, &mut dual);
    dual.add_scaled(at.theta, &embedding.c_bar);
    let gap = problem.b.dot(&point.y) - problem.c.dot(&point.x) + embedding.z_bar * at.theta;
    let scale = embedding.normalisation(&point, at.tau) + formulation.structure.order() as f64;
    let residuals = [primal.norm(), dual.norm(), gap - at.gap_slack, scale * f64::from(with_scale)];
    residuals.into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// The theorem is that of Section 6.1.1, with the erratum that the gap falls by σ only up to
/// tr(Rʳ)/n.
#[test]
fn every_iterate_of_the_paper_preset_obeys_the_convergence_theorem() {
    let (model, start) = random_problem(&MIXED_BLOCKS, 4, 2);
    for &direction in SearchDirection::ALL {
        // 0.28 of β = 1/4 is the 0.07 that the theorem allows; its claims hold at 1/4 too.
        for (share, start) in [(0.0, None), (0.28, None), (1.0, None), (1.0, Some(start.clone()))] {
            let options = Options { direction, ..Options::of(Preset::Paper) };
            let mut driver =
                driver(&model, &IpmSettings { start, ..IpmSettings::new(options, 1e-9) });
            let mut backend = Spoiled::new(Fault::Residual(share), 0);
            while driver.state.point.distance_to_path() > 0.05 {
                driver.step(&mut backend).unwrap();
                assert!(driver.state.iterations.len() < 30, "centring takes too long");
            }
            let n = driver.newton.formulation.structure.order() as f64;
            let sigma = 1.0 - 0.05 / n.sqrt();
            while driver.state.point.gap() > 1e-6 {
                let before = driver.state.point.gap();
                driver.step(&mut backend).unwrap();
                let (point, last) = (&driver.state.point, driver.state.iterations.last().unwrap());
                assert!(last.step == 1.0 && last.distance <= 0.05, "{direction}: {last:?}");
                let slack = share * 0.25 * (0.05 + (1.0 - sigma) * n.sqrt()) / n.sqrt();
                assert!((point.gap() / before - sigma).abs() <= slack + 1e-7, "{direction}");
                assert!(infeasibility(&driver.newton.formulation, point, true) < 1e-11);
            }
        }
    }
}

#[test]
fn no_read_out_however_wrong_makes_an_iterate_infeasible() {
    let (model, start) = random_problem(&MIXED_BLOCKS, 5, 3);
    for &preset in Preset::ALL {
        for start in [None, Some(start.clone())] {
            let mut options = Options { steps: Steps::Long, ..Options::of(preset) };
            options
                .techniques
                .retain(|it| preset == Preset::Hybrid || *it != Technique::AdaptedBasis);
            let mut driver =
                driver(&model, &IpmSettings { start, ..IpmSettings::new(options, 1e-9) });
            let (mut random, first) = (Spoiled::new(Fault::Random, 0), driver.state.point.clone());
            for _ in 0..10 {
                driver.step(&mut random).unwrap();
                driver.step(&mut Spoiled::new(Fault::Residual(0.0), 0)).unwrap();
                let Driver { newton, state, .. } = &*driver;
                assert!(
                    infeasibility(&newton.formulation, &state.point, preset != Preset::Hybrid)
                        < 1e-11
                );
            }
            assert!(driver.state.point.gap() < first.gap());
        }
    }
}

#[test]
fn an_iterate_that_has_drifted_is_feasible_in_the_corrected_embedding() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 1);
    let mut driver = driver(&model, &IpmSettings::new(Options::of(Preset::Best), 1e-9));
    while driver.state.point.gap() > 1e-6 {
        driver.step(&mut Exact).unwrap();
        assert!(driver.newton.formulation.corrected_embedding(&mut driver.state.point).is_none());
    }
    let Driver { newton, state, .. } = &mut *driver;
    state.point.x.blocks[0].add_symmetric(0, 0, 1e-6);
    state.point.y[0] += 1e-6;
    assert!(infeasibility(&newton.formulation, &state.point, true) > 1e-7);
    newton.embed(newton.formulation.corrected_embedding(&mut state.point).unwrap(), 0);
    assert!(infeasibility(&newton.formulation, &state.point, true) < 1e-12);
}

#[test]
fn every_method_converges_with_the_largest_residual_that_it_accepts() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 4);
    for &method in Method::ALL {
        for &direction in SearchDirection::ALL {
            for &steps in Steps::ALL {
                let options = Options { method, direction, steps, ..Options::of(Preset::Best) };
                let settings = IpmSettings::new(options, 1e-5);
                let outcome = solve(&model, &settings, &mut Spoiled::new(Fault::Residual(1.0), 0));
                let verdict = outcome.unwrap().verdict;
                assert_eq!(verdict.status, Status::Optimal, "{settings:?}: {:?}", verdict.reason);
                assert!(model.quality(&verdict.point).worst_error() <= 1e-5);
            }
        }
    }
}

/// The neighbourhood is that of Section 4.1 of the paper, with γ₁ = 1/2 and γ₂ = 0.9.
#[test]
fn the_infeasible_method_stays_in_its_neighbourhood() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 5);
    for &steps in Steps::ALL {
        let options = Options { method: Method::Infeasible, steps, ..Options::of(Preset::Paper) };
        let mut driver = driver(&model, &IpmSettings::new(options, 1e-6));
        let mut backend = Spoiled::new(Fault::Residual(1.0), 0);
        let (mut start, mut theta) = (driver.state.point.clone(), 1.0);
        while theta > 1e-6 {
            driver.step(&mut backend).unwrap();
            let (problem, point) = (&driver.newton.formulation.problem, &driver.state.point);
            theta *= 1.0 - 0.7 * driver.state.iterations.last().unwrap().step;
            if point.gap() > 100.0 * start.gap() {
                (start, theta) = (point.clone(), 1.0);
            }
            let (rho, centre) = (start.gap().sqrt(), theta * start.gap());
            let dual =
                &(&problem.dual_residual(point) * theta.recip()) - &problem.dual_residual(&start);
            let primal = problem.primal_residual(point) / theta - problem.primal_residual(&start);
            let a = problem.constraint_matrix();
            let primal = a.tr_mul(&(&a * a.transpose()).lu().solve(&primal).unwrap());
            assert!(dual.norm() <= 0.5 * rho && primal.norm() <= 0.5 * rho);
            assert!(point.has_products_in(0.099 * centre..1.901 * centre));
        }
    }
}

#[test]
fn no_preset_finds_anything_without_its_read_outs() {
    for (seed, preset) in (0..10).zip([Preset::Best, Preset::Hybrid].into_iter().cycle()) {
        let (model, _) = random_problem(&MIXED_BLOCKS, 4, seed);
        for fault in [Fault::Random, Fault::Zero] {
            // No residual is checked here: the vector is used as it comes.
            let mut options = Options::of(preset);
            // The reflection form is on trial, and not its fallback.
            options
                .techniques
                .retain(|it| preset == Preset::Hybrid || *it != Technique::AdaptedBasis);
            let settings = IpmSettings::new(options, 1e-6);
            let verdict = solve(&model, &settings, &mut Spoiled::new(fault, seed)).unwrap().verdict;
            assert!(!verdict.status.is_answer(), "{fault:?}");
            assert!(verdict.quality.unwrap().worst_error() > 1e-2, "{fault:?}");
        }
    }
}

#[test]
fn the_adapted_basis_keeps_kappa_bounded_where_the_fixed_one_does_not() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 5, 6);
    let largest_kappa = |options| {
        let settings = IpmSettings { measures_spectrum: true, ..IpmSettings::new(options, 1e-8) };
        let outcome = solve(&model, &settings, &mut ConjugateGradients).unwrap();
        assert_eq!(outcome.verdict.status, Status::Optimal);
        let kappas = outcome.iterations.iter().map(|it| it.matrix.unwrap().kappa.unwrap());
        kappas.fold(0.0, f64::max)
    };
    let mut options = Options::of(Preset::Hybrid);
    assert!(largest_kappa(options.clone()) < 20.0);
    options.techniques.remove(&Technique::AdaptedBasis);
    assert!(largest_kappa(options) > 1e3);
}

#[test]
fn the_dequantised_solvers_meet_the_tolerance_and_are_billed_for_it() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 7);
    let plain = Options { steps: Steps::Long, ..Options::of(Preset::Paper) };
    for options in [Options::of(Preset::Best), Options::of(Preset::Hybrid), plain] {
        let backends: [&mut dyn Backend; 2] = [&mut Chebyshev::default(), &mut ConjugateGradients];
        for backend in backends {
            let outcome = solve(&model, &IpmSettings::new(options.clone(), 1e-4), backend).unwrap();
            assert_eq!(outcome.verdict.status, Status::Optimal);
            for iteration in &outcome.iterations {
                let (matrix, degree) = (iteration.matrix.unwrap(), iteration.work.degree.as_ref());
                assert!(matrix.residual <= matrix.tolerance * 1.001);
                let least = degree.unwrap().to_f64() * (matrix.dimension as f64).powi(2);
                assert!(iteration.classical_flops.to_f64() > least);
            }
        }
    }
}

#[test]
fn the_forecast_of_short_steps_is_what_a_solve_takes() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 8);
    let options = Options::of(Preset::Paper);
    let outcome = solve(&model, &IpmSettings::new(options.clone(), 1e-4), &mut Exact).unwrap();
    let gap = outcome.iterations.last().unwrap().gap;
    let forecast = ScheduleForecast::new(&options, model.problem.structure.order(), gap * 1.001);
    assert_eq!(forecast.iterations, outcome.iterations.len() as f64);
}

#[test]
fn a_probe_sees_the_iteration_asked_for_or_says_how_many_there_are() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 9);
    let settings = IpmSettings::new(Options::of(Preset::Best), 1e-6);
    let iterations = solve(&model, &settings, &mut Exact).unwrap().iterations;
    let gap_at = |iteration| {
        let go_on = |_: &_| std::ops::ControlFlow::Continue(());
        probe::at_iteration(&model, &settings, iteration, |_| Ok(()), go_on, |_, point| point.gap())
    };
    assert_eq!(gap_at(3), Ok(iterations[2].gap));
    let (wanted, last) = (iterations.len(), iterations.len() - 1);
    assert_eq!(gap_at(wanted), Err(probe::ProbeError::TooLate { wanted, last }));
}
