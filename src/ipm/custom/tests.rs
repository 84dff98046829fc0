use super::*;
use crate::choice::Choice;
use crate::ipm::classical::Exact;
use crate::ipm::error::Alternative;
use crate::ipm::options::{Method, Options, Preset, Steps};
use crate::ipm::outcome::{Outcome, Status};
use crate::ipm::samples::{MIXED_BLOCKS, random_problem};
use crate::ipm::solve::{IpmSettings, SolveError, solve};
use crate::linalg::Matrix;

type Spoil = fn(Vector) -> Result<Vector, SolverError>;

/// Solves by LU factorisation, and spoils its answers after the first `honest` systems.
struct Dense {
    matrix: Matrix,
    honest: usize,
    spoil: Spoil,
}

impl LinearSolver for Dense {
    fn name(&self) -> &str {
        "dense"
    }

    fn prepare(&mut self, matrix: &NewtonMatrix) -> Result<(), SolverError> {
        self.matrix = matrix.to_dense();
        let probe = Vector::from_fn(matrix.dimension(), |row, _| (row as f64).cos());
        let allowed = 1e-9 * self.matrix.norm();
        assert!((matrix.apply(&probe) - &self.matrix * &probe).norm() < allowed);
        assert!((matrix.apply_transpose(&probe) - self.matrix.tr_mul(&probe)).norm() < allowed);
        Ok(())
    }

    fn solve(&mut self, _: &NewtonMatrix, rhs: &Vector, _: f64) -> Result<Vector, SolverError> {
        let d = self.matrix.clone().lu().solve(rhs).unwrap();
        let Some(left) = self.honest.checked_sub(1) else { return (self.spoil)(d) };
        self.honest = left;
        Ok(d)
    }
}

fn run(options: Options, honest: usize, spoil: Spoil) -> Result<Outcome, SolveError> {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 1);
    let mut solver = Dense { matrix: Matrix::default(), honest, spoil };
    solve(&model, &IpmSettings::new(options, 1e-6), &mut Custom(&mut solver))
}

#[test]
fn a_users_solver_reaches_the_optimum_in_every_form_and_is_recorded() {
    let (model, _) = random_problem(&MIXED_BLOCKS, 4, 1);
    for &preset in Preset::ALL {
        for &method in Method::ALL {
            let options = Options { method, steps: Steps::Long, ..Options::of(preset) };
            let exact =
                solve(&model, &IpmSettings::new(options.clone(), 1e-6), &mut Exact).unwrap();
            let outcome = run(options, 0, Ok).unwrap();
            assert_eq!(outcome.verdict.status, Status::Optimal, "{:?}", outcome.verdict.reason);
            let objective = |outcome: &Outcome| outcome.verdict.quality.unwrap().objective;
            assert!((objective(&outcome) / objective(&exact) - 1.0).abs() < 1e-5);
            assert_eq!(outcome.iterations_by_backend()["dense"], outcome.iterations.len());
            assert!(outcome.simulated().substitutions.contains(UNCOUNTED));
        }
    }
}

#[test]
fn a_wrong_answer_stalls_the_solve_with_its_reason() {
    let faults: [(Spoil, _); 8] = [
        (|d| Ok(d.push(0.0)), "entries for a system of dimension"),
        (|_| Ok(Vector::zeros(0)), "returned 0 entries"),
        (|d| Ok(d * f64::NAN), "an entry that is not finite"),
        (|d| Ok(d.add_scalar(f64::INFINITY)), "an entry that is not finite"),
        (|d| Ok(d.add_scalar(f64::MAX)), "residual is not finite"),
        (|d| Ok(d * 0.0), "leaves the relative residual"),
        (|d| Ok(-d), "leaves the relative residual"),
        (|_| Err(SolverError::Failed("no pivot".into())), "no pivot"),
    ];
    for (spoil, cause) in faults {
        for honest in [0, 2] {
            let outcome = run(Options::of(Preset::Best), honest, spoil).unwrap();
            let reason = outcome.verdict.reason.unwrap();
            assert_eq!(outcome.verdict.status, Status::Stalled, "{reason}");
            assert_eq!(outcome.iterations.len(), honest);
            assert!(reason.contains("`dense` failed") && reason.contains(cause), "{reason}");
        }
    }
}

#[test]
fn a_refusal_is_an_error_at_the_first_system_and_a_limit_later() {
    let refuse: Spoil = |_| Err(SolverError::OutOfReach("too large".into()));
    let Err(SolveError::OutOfReach(refusal)) = run(Options::of(Preset::Best), 0, refuse) else {
        panic!("the solve was not refused")
    };
    assert!(refusal.need.ends_with("too large"));
    assert_eq!(refusal.instead, Some(Alternative::Backend(BackendName::Exact)));

    let verdict = run(Options::of(Preset::Best), 2, refuse).unwrap().verdict;
    assert_eq!((verdict.status, verdict.reason.as_ref()), (Status::Limit, Some(&refusal.need)));
    assert_eq!(verdict.refusal, Some(refusal));
}
