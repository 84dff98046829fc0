//! A solve under `best` goes on in the adapted basis when its back end can do no more.

use std::ops::ControlFlow;

use super::backend::{Backend, Prepared};
use super::error::{BackendError, Refusal};
use super::newton::{Equations, FormKind, NewtonContext};
use super::options::{Options, Preset, Technique};
use super::outcome::{Outcome, Status};
use super::quantum::{Emulation, Quantum};
use super::samples::{MIXED_BLOCKS, random_problem};
use super::solve::{IpmSettings, Solve, SolveError, solve};
use crate::routines::formula::Formula;

/// The back end `model`, but that it refuses the reflection form from one iteration on.
struct Tiring {
    model: Quantum,
    last: usize,
}

impl Tiring {
    fn new(options: &Options, last: usize) -> Self {
        Self { model: Quantum::new(Some(Emulation::Model), options, 0), last }
    }
}

impl Backend for Tiring {
    fn admit(&self, newton: &NewtonContext) -> Result<(), Refusal> {
        if newton.form == FormKind::Reflection && self.last == 0 {
            return Err(Refusal { need: "too wide".into(), instead: None });
        }
        Ok(())
    }

    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        if equations.iteration() >= self.last
            && equations.operator()?.kind() == FormKind::Reflection
        {
            return Err(BackendError::out_of_reach("too deep"));
        }
        self.model.prepare(equations)
    }

    fn forget_guesses(&mut self) {
        self.model.forget_guesses();
    }
}

fn run(options: &Options, last: usize) -> Result<Outcome, SolveError> {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 1);
    solve(&model, &IpmSettings::new(options.clone(), 1e-6), &mut Tiring::new(options, last))
}

#[test]
fn a_solve_falls_back_where_it_must_and_says_so() {
    for last in [0, 3, usize::MAX] {
        let outcome = run(&Options::of(Preset::Best), last).unwrap();
        let adapted = outcome.iterations.len().saturating_sub(last);
        assert_eq!(outcome.verdict.status, Status::Optimal);
        assert_eq!(outcome.adapted_iterations(), adapted);
        assert_eq!(outcome.verdict.warnings.len(), usize::from(adapted > 0));
        for (index, iteration) in outcome.iterations.iter().enumerate() {
            let matrix = &iteration.work.bill.as_ref().unwrap().matrix;
            assert_eq!(matches!(matrix, Formula::Mixture(_)), index < last);
        }
    }
}

#[test]
fn without_the_adapted_basis_the_refusal_stands() {
    let mut options = Options::of(Preset::Best);
    options.techniques.remove(&Technique::AdaptedBasis);
    assert!(matches!(run(&options, 0), Err(SolveError::OutOfReach(it)) if it.need == "too wide"));
    let outcome = run(&options, 3).unwrap();
    assert_eq!((outcome.verdict.status, outcome.iterations.len()), (Status::Limit, 3));
    assert_eq!(outcome.adapted_iterations(), 0);
}

#[test]
fn a_solve_that_has_fallen_back_resumes_in_the_adapted_basis() {
    let (options, (model, _)) = (Options::of(Preset::Best), random_problem(&MIXED_BLOCKS, 4, 1));
    let (settings, mut backend) =
        (IpmSettings::new(options.clone(), 1e-6), Tiring::new(&options, 2));
    let mut first = Solve::new(&model, &settings, &backend).unwrap();
    let stop = |done: &[_]| {
        if done.len() < 4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    first.run(&mut backend, stop).unwrap();

    // This back end would take the reflection form again.
    let mut backend = Tiring::new(&options, usize::MAX);
    let mut second = Solve::new(&model, &settings, &backend).unwrap();
    assert!(second.resume(first.snapshot().unwrap(), &mut backend));
    let outcome = second.run(&mut backend, |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(outcome.adapted_iterations(), outcome.iterations.len() - 2);
}
