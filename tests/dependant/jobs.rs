//! Solves, estimates and exports, as a program asks for them.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use qipm::algorithm::{Encoding, QramModel, Technique, Uncompute};
use qipm::job::estimate::{self, Quantity, Resources, RoutineSource, SizesSource};
use qipm::job::export::{self, Construction, Kind};
use qipm::job::solve::{self, Checkpoint, Trace};
use qipm::job::{Goal, Monitor, Progress, generate};
use qipm::linear_solver::{DMatrix, DVector, LinearSolver, NewtonMatrix, SolverError};
use qipm::nalgebra::{dmatrix, dvector};
use qipm::{Backend, Document, Error, Problem, Remedy, Status};

pub fn random_problem(n: usize) -> Problem {
    generate::run(generate::Request::new(generate::Family::Random, n), &()).unwrap().problem
}

fn on_model(problem: &Problem) -> solve::Request<'_> {
    let mut request = solve::Request::new(problem);
    (request.backend, request.eps, request.seed) = (Backend::Model, 1e-3, 5);
    request
}

/// Cancels a solve after so many iterations, and keeps the warnings.
#[derive(Default)]
struct Watch {
    limit: Option<usize>,
    iterations: AtomicUsize,
    warnings: Mutex<Vec<String>>,
}

impl Monitor for Watch {
    fn progress(&self, progress: Progress) {
        if let Progress::Solve(solve) = progress {
            self.iterations.store(solve.iterations(), Ordering::Relaxed);
        }
    }

    fn warning(&self, warning: &str) {
        self.warnings.lock().unwrap().push(warning.into());
    }

    fn is_cancelled(&self) -> bool {
        self.limit.is_some_and(|limit| self.iterations.load(Ordering::Relaxed) >= limit)
    }
}

fn option_of<T>(result: Result<T, Error>) -> &'static str {
    match result.map(drop) {
        Err(Error::InvalidOption { option, .. }) => option,
        other => panic!("expected an invalid option, and found {other:?}"),
    }
}

#[test]
fn a_cancelled_solve_goes_on_from_its_checkpoint_to_the_same_answer() {
    let (problem, watch) = (random_problem(3), Watch::default());
    let whole = solve::run(on_model(&problem), &watch).unwrap();
    assert_eq!((whole.status(), whole.checkpoint().is_none()), (Status::Optimal, true));
    assert_eq!(watch.iterations.into_inner(), whole.iterations());

    let stopped = solve::run(on_model(&problem), &Watch { limit: Some(2), ..Watch::default() });
    let stopped = stopped.unwrap();
    assert_eq!((stopped.status(), stopped.iterations()), (Status::Limit, 2));
    let saved =
        Document::<Checkpoint>::from_json(&stopped.checkpoint().unwrap().to_json()).unwrap();
    let resumed = |seed| {
        let mut request = on_model(&problem);
        (request.resume, request.seed) = (Some(saved.clone()), seed);
        solve::run(request, &())
    };
    assert_eq!(resumed(5).unwrap().summary().to_json(), whole.summary().to_json());
    assert_eq!(option_of(resumed(6)), "resume");
}

#[test]
fn every_other_job_stops_when_it_is_cancelled() {
    let (problem, cancelled) = (random_problem(3), AtomicBool::new(true));
    let mut planned = on_model(&problem);
    planned.minimize = Some(Goal::Queries);
    assert_eq!(solve::run(planned, &cancelled).unwrap_err(), Error::Cancelled);
    let step = export::Request::new(export::Source::Step { problem: &problem, iteration: 3 });
    assert_eq!(export::run(step, &cancelled).unwrap_err(), Error::Cancelled);
    let late = Watch { limit: Some(2), ..Watch::default() };
    let request = estimate::Request::new(estimate::Source::Problem(&problem));
    assert_eq!(estimate::run(request, &late).unwrap_err(), Error::Cancelled);
    assert_eq!(late.iterations.into_inner(), 2);

    struct AfterOnePoint(AtomicBool);
    impl Monitor for AfterOnePoint {
        fn progress(&self, progress: Progress) {
            self.0
                .fetch_or(matches!(progress, Progress::Parts { done: 1.., .. }), Ordering::SeqCst);
        }

        fn is_cancelled(&self) -> bool {
            self.0.load(Ordering::SeqCst)
        }
    }
    let sweep = SizesSource::sweep(vec![4, 5, 6], vec![10.0]);
    let request = estimate::Request::new(estimate::Source::Sizes(sweep));
    assert_eq!(estimate::run(request, &AfterOnePoint(false.into())).unwrap_err(), Error::Cancelled);
}

#[test]
fn a_solve_its_trace_and_its_problem_have_one_cost() {
    let problem = random_problem(3);
    let solution = solve::run(on_model(&problem), &()).unwrap();
    let trace = Trace::from_json_lines(&solution.trace().to_json_lines()).unwrap();
    let watch = Watch::default();
    let of_trace = estimate::run(estimate::Request::new(estimate::Source::Trace(&trace)), &watch);
    let of_trace = of_trace.unwrap();
    assert!(of_trace.warnings[0].contains("no measured κ"), "{:?}", of_trace.warnings);
    assert_eq!(*watch.warnings.lock().unwrap(), of_trace.warnings);

    let mut request = estimate::Request::new(estimate::Source::Problem(&problem));
    (request.eps, request.seed) = (vec![1e-3], 5);
    let of_problem = estimate::run(request, &()).unwrap();
    assert_eq!([of_trace.cost(), of_problem.cost()], [solution.cost().as_ref(); 2]);
}

#[test]
fn a_result_lists_the_options_that_ran() {
    let options = |n, encoding| {
        let mut request =
            estimate::Request::new(estimate::Source::Sizes(SizesSource::new(n, 10.0)));
        request.algorithm.encoding = encoding;
        let options = estimate::run(request, &()).unwrap().body.options.algorithm.unwrap();
        (options.encoding, options.techniques.contains(&Technique::AdaptedBasis))
    };
    assert_eq!(options(8, None), (Encoding::Factored, true));
    assert_eq!(options(200, None), (Encoding::Factored, true));
    assert_eq!(options(200, Some(Encoding::Amplified)), (Encoding::Amplified, true));
}

#[test]
fn the_estimate_of_a_routine_counts_what_its_export_writes() {
    let matrix = dmatrix![0.3, -0.1, 0.2; 0.4, 0.5, -0.2; 0.1, 0.3, 0.4];
    let source = export::Source::Block { matrix, construction: Construction::Frobenius, q: None };
    let export = export::run(export::Request::new(source), &()).unwrap();
    let source = estimate::Source::Routine(RoutineSource::new(Kind::Block, 3));
    let mut request = estimate::Request::new(source);
    request.algorithm.qram = Some(QramModel::Multiplexor);
    request.algorithm.uncompute = Some(Uncompute::Unitary);
    let Resources::Routine(routine) = estimate::run(request, &()).unwrap().body.resources else {
        panic!("expected the estimate of a routine");
    };
    assert_eq!(routine.cost.gate_counts, export.manifest.cost.gate_counts);
}

#[test]
fn a_refusal_says_what_would_help_and_names_no_flag() {
    let problem = random_problem(60);
    let mut request = solve::Request::new(&problem);
    request.backend = Backend::Gate;
    request.algorithm.without.insert(Technique::AdaptedBasis);
    let too_wide = solve::run(request, &()).unwrap_err();
    let mut request = export::Request::new(export::Source::State(dvector![1.0, 2.0]));
    request.algorithm.qram = Some(QramModel::Oracle);
    let no_gates = export::run(request, &()).unwrap_err();
    for (error, remedy) in
        [(too_wide, Remedy::Backend(Backend::Model)), (no_gates, Remedy::QramOfGates)]
    {
        assert!(!error.to_string().contains("--"), "{error}");
        assert!(
            matches!(&error, Error::Refused { remedies, .. } if remedies.contains(&remedy)),
            "{error}"
        );
    }
}

#[test]
fn an_option_out_of_range_is_refused_by_its_name() {
    let problem = random_problem(2);
    for value in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let mut request = solve::Request::new(&problem);
        request.eps = value;
        assert_eq!(option_of(solve::run(request, &())), "eps");

        let mut sizes = SizesSource::new(4, 10.0);
        sizes.given.insert(Quantity::Readouts, value);
        let request = estimate::Request::new(estimate::Source::Sizes(sizes));
        assert_eq!(option_of(estimate::run(request, &())), "readouts");
        let request = estimate::Request::new(estimate::Source::Sizes(SizesSource::new(4, value)));
        assert!(estimate::run(request, &()).unwrap_err().to_string().starts_with("κ is"));

        let mut routine = RoutineSource::new(Kind::Inverse, 4);
        routine.kappa = Some(value);
        let request = estimate::Request::new(estimate::Source::Routine(routine));
        assert_eq!(option_of(estimate::run(request, &())), "kappa");
    }
    let source = export::Source::Power { matrix: dmatrix![1.0], exponent: 9.0 };
    assert_eq!(option_of(export::run(export::Request::new(source), &())), "exponent");
}

#[test]
fn data_that_no_file_could_hold_is_refused() {
    for source in [
        export::Source::State(dvector![]),
        export::Source::State(dvector![1.0, f64::NAN]),
        export::Source::Inverse(dmatrix![1e300, 0.0; 0.0, 1.0]),
        export::Source::Inverse(DMatrix::zeros(0, 0)),
        export::Source::Qram(dvector![]),
        export::Source::Combination { matrices: Vec::new(), weights: dvector![1.0] },
    ] {
        let error = export::run(export::Request::new(source.clone()), &()).unwrap_err();
        assert!(matches!(error, Error::BadInput(_)), "{source:?}: {error}");
    }
}

/// Solves exactly, and then multiplies the answer by a factor.
struct Scaled(f64);

impl LinearSolver for Scaled {
    fn name(&self) -> &str {
        "scaled"
    }

    fn solve(
        &mut self,
        matrix: &NewtonMatrix,
        rhs: &DVector<f64>,
        _tolerance: f64,
    ) -> Result<DVector<f64>, SolverError> {
        Ok(matrix.to_dense().lu().solve(rhs).unwrap() * self.0)
    }
}

#[test]
fn the_answer_comes_from_the_callers_linear_solver() {
    let problem = random_problem(4);
    let with = |factor| {
        let (mut request, mut solver) = (solve::Request::new(&problem), Scaled(factor));
        request.linear_solver = Some(&mut solver);
        solve::run(request, &()).unwrap()
    };
    let (right, wrong) = (with(1.0), with(-1.0));
    assert_eq!([right.status(), wrong.status()], [Status::Optimal, Status::Stalled]);
    assert_eq!(right.summary().options.backend, "scaled");
    assert_eq!(right.summary().iterations_by_backend["scaled"], right.iterations());
    let mut exact = solve::Request::new(&problem);
    exact.backend = Backend::Exact;
    let optimum = solve::run(exact, &()).unwrap().objective().unwrap();
    assert!((right.objective().unwrap() - optimum).abs() < 1e-5 * (1.0 + optimum.abs()));
}
