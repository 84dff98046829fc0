//! What the reflection form saves, and the rules that keep the classical computer's share small.

use super::classical::{ConjugateGradients, Exact};
use super::options::{Options, Preset, Readout, Technique};
use super::outcome::{Iteration, Outcome, Status};
use super::quantum::{Emulation, Quantum};
use super::samples::random_problem;
use super::solve::{IpmSettings, solve};
use crate::linalg::{BlockShape, Entry, SparseMatrix};
use crate::sdp::{Model, PairFamily, generate};

fn without(techniques: &[Technique]) -> Options {
    let mut options = Options::of(Preset::Best);
    options.techniques.retain(|it| *it != Technique::AdaptedBasis && !techniques.contains(it));
    options
}

fn solved(model: &Model, options: Options, emulation: Emulation, seed: u64) -> Outcome {
    let mut backend = Quantum::new(Some(emulation), &options, seed);
    let settings = IpmSettings { measures_spectrum: true, ..IpmSettings::new(options, 1e-7) };
    let outcome = solve(model, &settings, &mut backend).unwrap();
    assert_eq!(outcome.verdict.status, Status::Optimal, "{:?}", outcome.verdict.reason);
    outcome
}

fn calls(outcome: &Outcome) -> f64 {
    outcome.cost().unwrap().block_encoding_calls.to_f64()
}

fn largest(outcome: &Outcome, of: fn(&Iteration) -> Option<f64>) -> f64 {
    outcome.iterations.iter().map(|iteration| of(iteration).unwrap()).fold(0.0, f64::max)
}

/// A linear program in which each variable comes twice, so that its optimal face is no point.
fn degenerate(seed: u64) -> Model {
    let mut problem = random_problem(&[BlockShape::Diagonal(8)], 4, seed).0.problem;
    let doubled = |matrix: &SparseMatrix| {
        let copy = |it: &Entry| Entry::new(0, it.row + 8, it.row + 8, 2.0 * it.value);
        matrix.entries().iter().flat_map(|it| [*it, copy(it)]).collect()
    };
    problem.structure = vec![BlockShape::Diagonal(16)].into();
    (problem.c, problem.a) = (doubled(&problem.c), problem.a.iter().map(doubled).collect());
    Model::sdpa(problem)
}

#[test]
fn kappa_stops_growing_on_a_non_degenerate_problem() {
    let model = Model::sdpa(generate(PairFamily::Random, 8, None, 1).unwrap());
    let outcome = solved(&model, without(&[]), Emulation::Model, 0);
    assert_eq!(largest(&outcome, |it| it.work.alpha), 1.0);
    assert!(largest(&outcome, |it| it.matrix?.sigma_max) <= 1.0 + 1e-12);
    assert!(largest(&outcome, |it| it.matrix?.kappa) < 30.0);
}

#[test]
fn cycles_leave_the_singular_values_of_an_optimal_face_alone() {
    for seed in 0..3 {
        let outcome = solved(&degenerate(seed), without(&[]), Emulation::Model, seed);
        let kappa = largest(&outcome, |it| it.matrix?.kappa);
        assert!(largest(&outcome, |it| it.work.kappa_guess) < kappa / 1e3, "{kappa}");
    }
}

#[test]
fn the_model_bills_what_blocks_do_where_the_polynomials_miss_singular_values() {
    let theta = Model::sdpa(generate(PairFamily::Theta, 6, None, 1).unwrap());
    for model in [degenerate(0), theta] {
        let [block, modelled] = [Emulation::Block, Emulation::Model].map(|emulation| {
            let mut all =
                [0, 1, 2].map(|seed| calls(&solved(&model, without(&[]), emulation, seed)));
            all.sort_by(f64::total_cmp);
            all[1]
        });
        assert!((0.5..2.0).contains(&(modelled / block)), "{modelled} and {block}");
    }
}

#[test]
fn the_model_is_precise_enough_for_a_single_read_out() {
    let model = Model::sdpa(generate(PairFamily::Maxcut, 20, None, 1).unwrap());
    solved(&model, Options { readout: Readout::OneShot, ..without(&[]) }, Emulation::Model, 0);
}

#[test]
fn each_technique_of_the_reflection_form_can_be_left_out() {
    use Technique::{EarlyAcceptance, KappaCycles, NormReuse, WarmStart};
    let model = degenerate(1);
    let usual = calls(&solved(&model, without(&[]), Emulation::Model, 0));
    for left_out in [&[KappaCycles][..], &[WarmStart], &[NormReuse, EarlyAcceptance]] {
        assert_ne!(calls(&solved(&model, without(left_out), Emulation::Model, 0)), usual);
    }
}

#[test]
fn the_classical_computer_does_less_than_either_classical_solver() {
    let model = Model::sdpa(generate(PairFamily::Random, 20, None, 1).unwrap());
    let settings = IpmSettings::new(without(&[]), 1e-7);
    let flops = |outcome: Outcome| outcome.classical_flops().to_f64();
    let ours = flops(solved(&model, without(&[]), Emulation::Model, 0));
    assert!(ours < flops(solve(&model, &settings, &mut Exact).unwrap()));
    assert!(ours < flops(solve(&model, &settings, &mut ConjugateGradients).unwrap()));
}
