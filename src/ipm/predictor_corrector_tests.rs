//! The predictor–corrector steps of `exact`, against its solve in the embedding.

use std::ops::ControlFlow;

use super::algorithm::Algorithm;
use super::classical::Exact;
use super::options::{Options, Preset};
use super::outcome::{Outcome, Status};
use super::samples::random_problem;
use super::solve::{IpmSettings, Solve, solve};
use crate::linalg::BlockShape::{Dense, Diagonal, SecondOrder};
use crate::linalg::{BlockStructure, Entry, SparseMatrix, Vector};
use crate::sdp::{Model, Problem, parse};

fn settings(eps: f64) -> IpmSettings {
    IpmSettings::new(Algorithm::default().classical_options(false), eps)
}

fn objective(outcome: &Outcome) -> f64 {
    assert_eq!(outcome.verdict.status, Status::Optimal, "{:?}", outcome.verdict.reason);
    outcome.verdict.quality.unwrap().objective
}

fn runs(outcome: &Outcome) -> Vec<bool> {
    outcome.stages.iter().map(|stage| stage.predictor_corrector).collect()
}

/// The least cut of a path into equal halves, which cuts one edge. X has no interior.
fn bisection(order: usize) -> Model {
    let of_edge = |i| [(i, i, 0.25), (i + 1, i + 1, 0.25), (i + 1, i, -0.25)];
    let c = (0..order - 1).flat_map(of_edge).map(|(i, j, value)| Entry::new(0, i, j, value));
    let ones = Dense(order).positions().map(|(i, j)| Entry::new(0, i, j, 1.0)).collect();
    let unit = |i| SparseMatrix::from_iter([Entry::new(0, i, i, 1.0)]);
    Model::sdpa(Problem {
        structure: BlockStructure::new([Dense(order)]),
        c: c.collect(),
        a: (0..order).map(unit).chain([ones]).collect(),
        b: Vector::from_element(order, 1.0).push(0.0),
    })
}

#[test]
fn every_cone_is_solved_to_the_optimum_of_the_embedding_in_fewer_operations() {
    let cases = [
        (vec![Dense(30)], 40),
        (vec![Diagonal(50)], 20),
        (vec![SecondOrder(9), SecondOrder(3), SecondOrder(12)], 10),
        (vec![Dense(2), Dense(5), Diagonal(4), SecondOrder(5)], 12),
    ];
    for (seed, (shapes, m)) in (0..12).zip(cases.iter().cycle()) {
        let (mut model, _) = random_problem(shapes, *m, seed);
        // Two seeds in three give the rows units that are far apart.
        for (row, a) in model.problem.a.iter_mut().enumerate() {
            let unit = 10f64.powi((seed % 3) as i32 * (row as i32 % 5 - 2));
            (*a, model.problem.b[row]) = (a.scaled(unit), model.problem.b[row] * unit);
        }
        let embedded = IpmSettings::new(Options::of(Preset::Best), 1e-8);
        let [ours, theirs] =
            [settings(1e-8), embedded].map(|it| solve(&model, &it, &mut Exact).unwrap());
        assert_eq!(runs(&ours), [true], "seed {seed}");
        let error = (objective(&ours) - objective(&theirs)).abs();
        assert!(error < 1e-6 * (1.0 + objective(&theirs).abs()), "seed {seed}: {error:e}");
        assert!(ours.iterations.len() < theirs.iterations.len(), "seed {seed}");
        assert!(ours.classical_flops() < theirs.classical_flops(), "seed {seed}");
    }
}

#[test]
fn a_problem_with_no_interior_needs_no_embedding_and_half_its_iterations() {
    for order in [10, 40] {
        let ours = solve(&bisection(order), &settings(1e-7), &mut Exact).unwrap();
        let embedded = IpmSettings::new(Options::of(Preset::Best), 1e-6);
        let theirs = solve(&bisection(order), &embedded, &mut Exact).unwrap();
        assert_eq!(runs(&ours), [true]);
        assert!((objective(&ours) - objective(&theirs)).abs() < 1e-4);
        assert!(2 * ours.iterations.len() <= theirs.iterations.len());
    }
}

/// [x 1; 1 0] ⪰ 0 is infeasible, but has no ray.
const WEAKLY_INFEASIBLE: &str = "1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1";

#[test]
fn a_run_that_stalls_is_made_again_in_the_embedding() {
    let outcome =
        solve(&parse(WEAKLY_INFEASIBLE, "").unwrap(), &settings(1e-8), &mut Exact).unwrap();
    assert_eq!(runs(&outcome)[..2], [true, false]);
    let iterations: usize = outcome.stages.iter().map(|stage| stage.iterations).sum();
    assert_eq!(iterations, outcome.iterations.len());
    assert_ne!(outcome.verdict.status, Status::Optimal);
}

#[test]
fn a_solve_that_is_resumed_in_either_run_ends_as_the_unbroken_one() {
    for model in [bisection(30), parse(WEAKLY_INFEASIBLE, "").unwrap()] {
        let whole = solve(&model, &settings(1e-8), &mut Exact).unwrap();
        for stop in [1, whole.stages[0].iterations - 1, whole.iterations.len() - 2] {
            let mut first = Solve::new(&model, &settings(1e-8), &Exact).unwrap();
            let flow = |done: &[_]| match done.len() < stop {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            };
            first.run(&mut Exact, flow).unwrap();
            let saved = serde_json::to_string(&first.snapshot().unwrap()).unwrap();
            let mut second = Solve::new(&model, &settings(1e-8), &Exact).unwrap();
            assert!(second.resume(serde_json::from_str(&saved).unwrap(), &mut Exact));
            let resumed = second.run(&mut Exact, |_| ControlFlow::Continue(())).unwrap();
            assert_eq!(resumed.stages, whole.stages, "after {stop}");
            assert_eq!(resumed.verdict.point, whole.verdict.point, "after {stop}");
            assert_eq!(resumed.classical_flops(), whole.classical_flops(), "after {stop}");
        }
    }
}

#[test]
fn the_number_of_threads_changes_no_digit() {
    for model in [bisection(110), random_problem(&[Dense(24), Dense(24)], 420, 0).0] {
        let settings = IpmSettings { max_iterations: Some(3), ..settings(1e-7) };
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&model, &settings, &mut Exact).unwrap().verdict.point)
        });
        assert_eq!(one, three);
    }
}
