//! Small problems, written as people write them, on which a verdict can go wrong.

use std::ops::ControlFlow;

use super::BackendName;
use super::classical::Exact;
use super::options::{Options, Preset, Steps};
use super::outcome::{Outcome, StageGoal, Status, Verdict, fallback_warning};
use super::solve::{IpmSettings, Solve, solve};
use crate::sdp::{Model, parse};

/// Lines are separated by `;`.
fn model(text: &str) -> Model {
    parse(&text.replace(';', "\n"), "").unwrap()
}

fn settings() -> IpmSettings {
    IpmSettings::new(Options::of(Preset::Best), 1e-6)
}

/// The outcomes on the classical back end and on a quantum one.
fn outcomes(text: &str) -> [Outcome; 2] {
    [BackendName::Exact, BackendName::Model].map(|backend| {
        solve(&model(text), &settings(), backend.create(&settings(), 0).as_mut()).unwrap()
    })
}

#[track_caller]
fn assert_optimum(text: &str, expected: f64) {
    for Outcome { verdict, .. } in outcomes(text) {
        assert_eq!(verdict.status, Status::Optimal, "{text}: {:?}", verdict.reason);
        let objective = verdict.quality.unwrap().objective;
        assert!(
            (objective - expected).abs() < 1e-5 * (1.0 + expected.abs()),
            "{text}: {objective}"
        );
    }
}

#[track_caller]
fn assert_status(text: &str, expected: Status) {
    for outcome in outcomes(text) {
        let fallback = fallback_warning(outcome.adapted_iterations(), outcome.iterations.len());
        let Verdict { status, warnings, .. } = outcome.verdict;
        assert_eq!((status, warnings), (expected, Vec::from_iter(fallback)), "{text}");
    }
}

/// Maximise 2x + y + z, with x + y ≤ 7, y − z ≥ 1 and x ≤ 3. With two variables fewer than rows it
/// is converted to one side of the pair, and with `padding` more variables to the other.
fn small_lp(rows: &str, bounds: &str, padding: usize) -> String {
    let unused: String = (0..padding).map(|index| format!(" p{index} gain -1 cap 1;")).collect();
    format!(
        "NAME;OBJSENSE; MAX;ROWS; N gain; L cap; G lead;COLUMNS; x gain 2 cap 1; y gain 1 cap 1;\
         \x20y lead 1; z gain 1 lead -1;{unused}RHS;{rows};BOUNDS; UP b x 3;{bounds};ENDATA"
    )
}

const ROWS: &str = " r cap 7 lead 1";

#[test]
fn bounds_that_stand_for_infinity_change_no_verdict() {
    for padding in [0, 6] {
        for far in ["1e6", "1e9", "1e12", "1e15"] {
            let bounds = format!(" UP b y {far}; LO b z -{far}; UP b z {far}");
            assert_optimum(&small_lp(ROWS, &bounds, padding), 13.0);
            let contradiction = format!("{bounds}; LO b x 2; LO b y 5.01");
            assert_status(&small_lp(ROWS, &contradiction, padding), Status::PrimalInfeasible);
        }
    }
}

#[test]
fn a_far_bound_that_is_reached_leaves_the_small_rows_met() {
    for padding in [0, 6] {
        let text = small_lp(" r cap 1e30 lead 1", " UP b y 1e12", padding);
        assert_optimum(&text, 2e12);
        for Outcome { verdict, stages, .. } in outcomes(&text) {
            let values = crate::problem::Values::new(&model(&text), &verdict.point, false);
            assert!(values.named_values().any(|(name, value)| name == "x" && value < 3.0 + 1e-5));
            assert_eq!(stages.last().unwrap().dropped_bounds, 0);
        }
    }
}

#[test]
fn a_contradiction_is_found_where_the_objective_runs_to_a_far_bound() {
    let text = "NAME;ROWS; N cost; G above; L below;COLUMNS; x cost -1 above 1; x below 1;\
                \x20y above -1 below -1;RHS; r above 0.01;BOUNDS; UP b x 1e15; UP b y 1e15;ENDATA";
    assert_status(text, Status::PrimalInfeasible);
}

#[test]
fn a_row_in_tiny_units_is_met_too() {
    let lp = |most| {
        format!(
            "NAME;ROWS; N cost; G tiny; L cap;COLUMNS; x cost 1 tiny 1e-9; x cap 1; y cost 1 cap 1;\
             RHS; r tiny 2e-9 cap {most};ENDATA"
        )
    };
    assert_optimum(&lp(5), 2.0);
    assert_status(&lp(1), Status::PrimalInfeasible);
}

#[test]
fn a_ray_against_the_dual_comes_with_what_is_known_of_the_primal() {
    let unbounded = "NAME;ROWS; N cost; G lead; G both;COLUMNS; x cost -1 lead 1; x both 1;\
                     \x20y lead -1 both 2;RHS; r lead 1 both 50;BOUNDS; UP b y 3;ENDATA";
    for Outcome { verdict, stages, .. } in outcomes(unbounded) {
        assert!(verdict.status == Status::DualInfeasible && verdict.is_unbounded);
        assert_eq!(stages.last().unwrap().goal, StageGoal::FeasiblePoint);
    }
    assert_status(&unbounded.replace("y 3", "y 3; LO b y 4"), Status::PrimalInfeasible);

    let first_run = outcomes(unbounded)[0].stages[0].iterations;
    let cut_short = IpmSettings { max_iterations: Some(first_run), ..settings() };
    let verdict = solve(&model(unbounded), &cut_short, &mut Exact).unwrap().verdict;
    assert!(verdict.status == Status::DualInfeasible && !verdict.is_unbounded);
    assert!(verdict.warnings[0].contains("no feasible point"));
}

/// Minimise the last of `length` variables, where the first is at least 1 and each is at least
/// three times the one before.
fn chain(length: usize) -> String {
    let rows: String = (0..length).map(|k| format!(" G r{k};")).collect();
    let link = |k| format!(" x{k} r{k} 1 r{} -3;", k + 1);
    let (links, last): (String, _) = ((0..length - 1).map(link).collect(), length - 1);
    format!("NAME;ROWS; N cost;{rows}COLUMNS;{links} x{last} r{last} 1 cost 1;RHS; r r0 1;ENDATA")
}

#[test]
fn a_feasible_problem_with_huge_solutions_is_never_called_infeasible() {
    assert_optimum(&chain(21), 3f64.powi(20));
    for Outcome { verdict, .. } in outcomes(&chain(120)) {
        assert_eq!(verdict.status, Status::Stalled);
        assert!(verdict.warnings[0].contains("would be large"));
    }
}

/// No x makes [x 1; 1 0] positive semidefinite, but a large one nearly does.
#[test]
fn a_weakly_infeasible_problem_is_reported_with_what_its_ray_shows() {
    for Outcome { verdict, .. } in outcomes("1;1;2;1;0 1 1 2 -1;1 1 1 1 1") {
        assert_eq!(verdict.status, Status::Stalled);
        assert!(verdict.warnings[0].contains("would be large"));
    }
}

/// Maximise y with y² ≤ x ≤ 10⁶. Without the bound there is no optimum, and no ray either.
#[test]
fn a_far_bound_is_put_back_as_soon_as_the_solve_runs_past_it() {
    let text = "2;2;2 -1;0 -1;0 1 2 2 -1;0 2 1 1 -1e6;1 1 1 1 1;1 2 1 1 -1;2 1 1 2 1";
    assert_optimum(text, -1000.0);
    for Outcome { stages, .. } in outcomes(text) {
        assert!(stages[0].iterations <= 2 * stages[2].iterations, "{stages:?}");
    }
}

/// Minimise x with [x 1; 1 x] ⪰ 0, in a ball or below a multiple of the identity.
#[test]
fn a_far_bound_may_be_a_matrix_inequality() {
    for far in ["1e6", "1e12"] {
        for bound in ["1 2 1 2 1", "1 2 1 1 -1;1 2 2 2 -1;1 2 1 2 1"] {
            let text = format!(
                "1;2;2 2;1;0 1 1 2 -1;1 1 1 1 1;1 1 2 2 1;0 2 1 1 -{far};0 2 2 2 -{far};{bound}"
            );
            assert_optimum(&text, 1.0);
            assert_eq!(outcomes(&text)[0].stages[0].dropped_bounds, 1);
        }
    }
}

#[test]
fn moving_the_origin_of_a_linear_program_hides_no_contradiction() {
    for padding in [0, 6] {
        for origin in [1e6, 1e9] {
            let rows = format!(" r cap {} lead 1", origin + 7.0);
            let lp =
                |y: f64| small_lp(&rows, &format!(" LO b x 2; LO b y {}", origin + y), padding);
            assert_optimum(&lp(4.9), 2.0 * origin + 13.0);
            assert_status(&lp(5.1), Status::PrimalInfeasible);
        }
    }
}

/// x = y and (1 + 10⁻⁹)·x ≥ y + 1, so x is at least 10⁹.
#[test]
fn nearly_parallel_rows_are_not_called_a_contradiction_in_silence() {
    let text = "NAME;ROWS; N cost; E same; G more;COLUMNS; x cost 1 same 1; x more 1.000000001;\
                \x20y same -1 more -1;RHS; r more 1;ENDATA";
    for Outcome { verdict, .. } in outcomes(text) {
        assert!(verdict.status != Status::PrimalInfeasible || !verdict.warnings.is_empty());
    }
}

/// Minimise (wx − 2w)² + (wx − 5w)², as the t of [I r; rᵀ t] ⪰ 0.
#[test]
fn a_sum_of_large_squares_is_solved() {
    for w in [1e2, 1e4, 1e6, 1e8] {
        let text = format!(
            "2;1;3;0 1;0 1 1 1 -1;0 1 2 2 -1;0 1 1 3 {};0 1 2 3 {};1 1 1 3 {w};1 1 2 3 {w};2 1 3 3 1",
            2.0 * w,
            5.0 * w
        );
        assert_optimum(&text, 4.5 * w * w);
        for Outcome { verdict, .. } in outcomes(&text) {
            let is_above_eps = verdict.quality.unwrap().worst_error() > 1e-6;
            assert_eq!(verdict.warnings.len(), usize::from(is_above_eps));
        }
    }
}

/// [x − a, 1; 1, a + w − x] ⪰ 0 has a solution exactly if w ≥ 2.
#[test]
fn a_far_origin_hides_no_contradiction() {
    for a in [1e3, 1e6, 1e9] {
        let lmi = |w: f64| {
            format!("1;1;2;1;0 1 1 1 {a};0 1 1 2 -1;0 1 2 2 {};1 1 1 1 1;1 1 2 2 -1", -a - w)
        };
        assert_optimum(&lmi(2.5), a + 0.5);
        assert_status(&lmi(1.5), Status::PrimalInfeasible);
    }
}

#[test]
fn a_solve_of_several_stages_resumes_exactly_from_any_iteration() {
    let model = model(&small_lp(" r cap 1e30 lead 1", " UP b y 1e15", 0));
    let fixed_basis = Options { steps: Steps::Long, ..Options::of(Preset::Paper) };
    for (options, backend) in
        [(fixed_basis, BackendName::Cg), (settings().options, BackendName::Model)]
    {
        let settings = IpmSettings::new(options, 1e-6);
        let summary = |outcome: Outcome| {
            (outcome.cost(), outcome.classical_flops(), outcome.stages, outcome.verdict.point)
        };
        let whole = solve(&model, &settings, backend.create(&settings, 0).as_mut()).unwrap();
        assert_eq!(whole.stages.len(), 3);
        for stop in (1..whole.iterations.len()).step_by(2) {
            let mut first = backend.create(&settings, 0);
            let mut broken = Solve::new(&model, &settings, first.as_ref()).unwrap();
            let observe = |so_far: &[_]| {
                if so_far.len() < stop { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            assert_eq!(broken.run(first.as_mut(), observe).unwrap().verdict.status, Status::Limit);
            let saved = serde_json::to_string(&broken.snapshot().unwrap()).unwrap();

            let mut second = backend.create(&settings, 0);
            second.restore(first.save()).unwrap();
            let mut resumed = Solve::new(&model, &settings, second.as_ref()).unwrap();
            assert!(resumed.resume(serde_json::from_str(&saved).unwrap(), second.as_mut()));
            let outcome = resumed.run(second.as_mut(), |_| ControlFlow::Continue(())).unwrap();
            assert_eq!(summary(outcome), summary(whole.clone()), "stopped after {stop}");
        }
    }
}
