//! The method on second-order blocks, against the same problems lifted to semidefinite ones.

use super::backend::Backend;
use super::classical::{ConjugateGradients, Exact};
use super::formulation::Formulation;
use super::newton::{NewtonContext, StepTarget, Tolerance};
use super::options::{Options, Preset, Steps};
use super::outcome::{Outcome, Status};
use super::samples::{Fault, Spoiled, random_problem};
use super::solve::{IpmSettings, solve};
use crate::linalg::{BlockMatrix, BlockShape};
use crate::sdp::Model;

const BLOCKS: [BlockShape; 4] = [
    BlockShape::SecondOrder(6),
    BlockShape::Dense(2),
    BlockShape::SecondOrder(3),
    BlockShape::Diagonal(2),
];

fn optimum(outcome: &Outcome) -> f64 {
    assert_eq!(outcome.verdict.status, Status::Optimal, "{:?}", outcome.verdict.reason);
    outcome.verdict.quality.unwrap().objective
}

#[test]
fn every_kind_of_step_and_start_reaches_the_optimum_of_the_lifted_problem() {
    let best = Options::of(Preset::Best);
    for seed in 0..3 {
        let (model, start) = random_problem(&BLOCKS, 5, seed);
        let precise = IpmSettings::new(best.clone(), 1e-8);
        let expected = optimum(&solve(&model.lifted().unwrap(), &precise, &mut Exact).unwrap());
        let check = |steps, eps: f64, backend: &mut dyn Backend| {
            for start in [None, Some(start.clone())] {
                let options = Options { steps, ..best.clone() };
                let settings = IpmSettings { start, ..IpmSettings::new(options, eps) };
                let found = optimum(&solve(&model, &settings, backend).unwrap());
                assert!((found - expected).abs() < 10.0 * eps * (1.0 + expected.abs()));
            }
        };
        check(Steps::Long, 1e-8, &mut Exact);
        check(Steps::Long, 1e-7, &mut ConjugateGradients);
        check(Steps::Long, 1e-7, &mut Spoiled::new(Fault::Residual(1.0), seed));
        if seed == 0 {
            check(Steps::Short, 1e-2, &mut Exact);
        }
    }
}

/// A cone of length 3 is the cone of 2 × 2 matrices, so every iterate must be the same.
#[test]
fn cones_of_length_three_take_the_steps_of_their_matrices() {
    let (model, _) = random_problem(&[BlockShape::SecondOrder(3); 3], 4, 1);
    let settings = IpmSettings::new(Options::of(Preset::Best), 1e-6);
    let iterations = |model: &Model| solve(model, &settings, &mut Exact).unwrap().iterations;
    let (native, lifted) = (iterations(&model), iterations(&model.lifted().unwrap()));
    assert_eq!(native.len(), lifted.len());
    for (native, lifted) in native.iter().zip(&lifted) {
        assert!((native.gap / lifted.gap - 1.0).abs() < 1e-6);
        assert!((native.distance - lifted.distance).abs() < 1e-6);
    }
}

#[test]
fn the_direction_meets_the_nt_equation_and_solves_the_newton_system() {
    let (model, point) = random_problem(&BLOCKS, 5, 2);
    let formulation = Formulation::plain(model.problem);
    let newton = NewtonContext::new(formulation, Options::of(Preset::Best), false);
    let (gap, tolerance) = (point.gap(), Tolerance::Relative(0.1));
    let target = StepTarget { centring: 0.3, gap, tolerance, curvature: None, floor: None };
    let equations = newton.equations(0, &point).unwrap();
    let step = equations.exact_solver().unwrap()(&target);

    let power = |u: &BlockMatrix, exponent| u.map_eigenvalues(|value| value.powf(exponent));
    let middle = power(&power(&point.s, 0.5).congruence(&point.x), 0.5);
    let w = power(&point.s, -0.5).congruence(&middle);
    let right = &(&power(&point.s, -1.0) * (0.3 * gap)) - &point.x;
    assert!((&(&step.x + &w.congruence(&step.s)) - &right).norm() < 1e-10 * right.norm());

    let operator = equations.operator().unwrap();
    let system = operator.system(&target);
    let d = system.matrix().to_dense().lu().solve(system.rhs()).unwrap();
    let error = system.direction(&d).moved(-1.0, &step);
    assert!(error.dot(&error) < 1e-18 * step.dot(&step));
}
