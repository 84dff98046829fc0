//! Second-order cones: solved as they are or lifted, with the same answers either way.

use qipm::algorithm::{Algorithm, SearchDirection};
use qipm::job::generate::{self, Family};
use qipm::job::solve;
use qipm::nalgebra::{DMatrix, DVector};
use qipm::problem::{Cone, ConicBuilder};
use qipm::{Backend, Error, Problem, Solution, Status};

use crate::support::{Scratch, json, refusal, stdout};

const CONES: &str = "tests/checkpoints-0.1/cones.cbf";
/// The NT direction takes the cones as they are, and HKM lifts them.
const DIRECTIONS: [SearchDirection; 2] = [SearchDirection::Nt, SearchDirection::Hkm];

fn solved(problem: &Problem, direction: SearchDirection) -> Result<Solution, Error> {
    let mut request = solve::Request::new(problem);
    (request.backend, request.eps, request.algorithm) =
        (Backend::Exact, 1e-8, Algorithm::default());
    request.algorithm.direction = Some(direction);
    solve::run(request, &())
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs(), "{found} is not {expected}");
}

/// The least t with (t, x) in `cone`, the sum of x given, and in a rotated cone x₁ = 1.
fn least_norm(cone: Cone, sum: f64) -> ConicBuilder {
    let mut builder = ConicBuilder::minimise();
    let (x, row) = (builder.variable(cone), builder.constraint(Cone::zero(1)));
    let is_rotated = cone == Cone::rotated(cone.size);
    builder.cost(x.at(0), 1.0).constant(row, -sum);
    for index in 1 + usize::from(is_rotated)..cone.size {
        builder.term(row, x.at(index), 1.0);
    }
    if is_rotated {
        let pin = builder.constraint(Cone::zero(1));
        builder.term(pin, x.at(1), 1.0).constant(pin, -1.0);
    }
    builder
}

#[test]
fn the_pair_is_the_lifted_one_whichever_way_it_is_solved() {
    let problem = Problem::open(CONES).unwrap();
    assert_eq!((problem.blocks(), problem.order()), (vec![Cone::semidefinite(3); 2], 6));
    let [native, lifted] = DIRECTIONS.map(|direction| solved(&problem, direction).unwrap());
    let pair = solved(&Problem::parse(&problem.to_sdpa()).unwrap(), DIRECTIONS[0]).unwrap();
    let x = DVector::from_vec(vec![6.0, 2.0, 4.0, 4.0, 12.0, 3.0, 6.0, 6.0]) / 3.0;
    let near = |ours: DMatrix<f64>, theirs: DMatrix<f64>| assert!((ours - theirs).amax() < 1e-3);
    for solution in [native, lifted] {
        let (values, expected) = (solution.values(), pair.values());
        assert_near(solution.objective().unwrap(), 6.0);
        assert!((values.value_vector() - &x).amax() < 1e-3);
        assert!((values.y() - expected.y()).amax() < 1e-3);
        near(values.x().to_dense().unwrap(), expected.x().to_dense().unwrap());
        near(values.s().to_dense().unwrap(), expected.s().to_dense().unwrap());
        assert_eq!(values.x().diagonal(1).unwrap(), values.x().block(1).unwrap().diagonal());
    }
}

#[test]
fn a_long_cone_is_solved_where_its_lifting_is_refused() {
    let problem = least_norm(Cone::second_order(10_001), 300.0).build().unwrap();
    let solution = solved(&problem, DIRECTIONS[0]).unwrap();
    assert_near(solution.objective().unwrap(), 3.0);
    assert_near(solution.values().x().diagonal(0).unwrap().sum(), 3.0);
    let Err(Error::OutOfReach(cause)) = solved(&problem, DIRECTIONS[1]) else { panic!() };
    assert!(cause.contains("only as a semidefinite block"), "{cause}");
}

#[test]
fn a_rotated_cone_holds_the_square_of_a_large_number() {
    for sum in [4.0, 4e3, 4e6] {
        let problem = least_norm(Cone::rotated(10), sum).build().unwrap();
        assert_near(
            solved(&problem, DIRECTIONS[0]).unwrap().objective().unwrap(),
            sum * sum / 16.0,
        );
    }
}

#[test]
fn rays_lie_in_the_cone() {
    let margin = |x: &[f64]| x[0] - DVector::from_row_slice(&x[1..]).norm();
    for direction in DIRECTIONS {
        // The least t is 3.
        let mut builder = least_norm(Cone::second_order(5), 6.0);
        let bound = builder.constraint(Cone::nonpositive(1));
        let problem = builder.term(bound, 0, 1.0).constant(bound, -2.0).build().unwrap();
        let solution = solved(&problem, direction).unwrap();
        assert_eq!(solution.status(), Status::PrimalInfeasible);
        let costs = solution.values().reduced_cost(problem.variables().next().unwrap()).unwrap();
        assert!(margin(costs.as_slice()) > -1e-8);
        assert_near(solution.values().dual_vector().dot(&DVector::from_vec(vec![6.0, 2.0])), 1.0);

        let problem = least_norm(Cone::second_order(5), 6.0).cost(1, 2.0).build().unwrap();
        let solution = solved(&problem, direction).unwrap();
        let ray = solution.values().value_vector();
        assert!(solution.is_unbounded() && margin(ray.as_slice()) > -1e-8);
        assert!(ray.rows(1, 4).sum().abs() < 1e-7);
        assert_near(ray[0] + 2.0 * ray[1], -1.0);
    }
}

#[test]
fn a_checkpoint_of_release_0_1_resumes_on_the_lifted_problem() {
    let saved = "tests/checkpoints-0.1/cones.json";
    let result = json(&["solve", CONES, "--backend", "model", "--resume", saved]);
    assert_eq!(result["options"]["preset"], "hybrid");
    assert!(!result["warnings"].to_string().contains("presolved"), "{}", result["warnings"]);
    assert!((result["objective"].as_f64().unwrap() - 6.0).abs() < 1e-4);
}

#[test]
fn a_portfolio_keeps_its_budget_and_has_the_optimum_of_its_lifting() {
    let mut request = generate::Request::new(Family::Portfolio, 6);
    request.seed = 3;
    let generated = generate::run(request, &()).unwrap();
    assert_eq!(generated.problem.constraint_count(), 2 * 6 + 12 + 1);
    let [native, lifted] = DIRECTIONS.map(|it| solved(&generated.problem, it).unwrap());
    assert!((native.objective().unwrap() - lifted.objective().unwrap()).abs() < 1e-7);
    let x = native.values().value_vector();
    assert_eq!(x.len(), 3 * 6 + 12 + 1);
    assert_near(x.rows(0, 6).sum(), 1.0);
    // The deviations from the mean add up to zero, and the two slacks of a weight to 2ζ.
    assert!(x.rows(19, 12).sum().abs() < 1e-8 && (x[18] - x.rows(19, 12).norm()).abs() < 1e-7);
    (0..6).for_each(|asset| assert_near(x[6 + asset] + x[12 + asset], 0.1));
}

#[test]
fn a_portfolio_is_written_in_cbf_alone_and_can_be_estimated() {
    let scratch = Scratch::new();
    let (cbf, sdpa) = (scratch.path("p.cbf"), scratch.path("p.dat-s"));
    stdout(&["generate", "portfolio", "--n", "2", "-o", &cbf]);
    assert_eq!(json(&["estimate", &cbf, "--eps", "1e-2"])["status"], "optimal");
    assert!(refusal(&["generate", "portfolio", "--n", "2", "-o", &sdpa]).contains("only CBF"));
    let one_epoch = ["generate", "portfolio", "--n", "2", "--m", "1", "-o", &cbf];
    assert!(refusal(&one_epoch).contains("at least 2"));
}
