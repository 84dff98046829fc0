use super::*;
use crate::linalg::{BlockMatrix, BlockShape, BlockStructure, Entry, SparseMatrix};
use crate::sdp::formats::parse;
use crate::sdp::{Model, PairFamily, Side, generate};

fn problem(text: &str) -> Problem {
    parse(&text.replace(';', "\n"), "dat-s").unwrap().problem
}

fn reduction(problem: &Problem) -> Reduction {
    let Presolved::Reduced(reduction) = presolve(problem) else { panic!("nothing is left") };
    reduction
}

/// A random problem with two free variables, a dependent and an empty row and an unused block.
fn untidy(seed: u64) -> Problem {
    let mut problem = generate(PairFamily::Random, 3, Some(4), seed).unwrap();
    let extra = [BlockShape::Diagonal(4), BlockShape::Dense(2)];
    problem.structure = BlockStructure::new([BlockShape::Dense(3)].into_iter().chain(extra));
    for (row, matrix) in problem.a.iter_mut().chain([&mut problem.c]).enumerate() {
        let (u, v) = ((row as f64 + seed as f64).sin(), (row as f64).cos());
        let free = [u, v, -3.0 * u, -v].into_iter().enumerate();
        let free = free.map(|(index, value)| Entry::new(1, index, index, value));
        let unused = (row == 4).then_some(Entry::new(2, 1, 1, 5.0));
        *matrix = matrix.entries().iter().copied().chain(free).chain(unused).collect();
    }
    let sum = [&problem.a[0], &problem.a[2]].into_iter().flat_map(SparseMatrix::entries);
    problem.a.extend([sum.copied().collect(), SparseMatrix::default()]);
    problem.b = problem.b.push(problem.b[0] + problem.b[2]).push(0.0);
    problem
}

/// A point that meets the linear constraints of both problems.
fn on_the_constraints(problem: &Problem) -> Point {
    let a = problem.constraint_matrix();
    let x = a.transpose() * (&a * a.transpose()).lu().solve(&problem.b).unwrap();
    let y = Vector::from_fn(problem.a.len(), |row, _| 1.0 + row as f64);
    let s = &problem.c.to_blocks(&problem.structure) - &problem.apply_transpose(&y);
    Point { x: BlockMatrix::smat(&problem.structure, x.as_slice()), y, s }
}

#[test]
fn restored_points_meet_the_original_constraints() {
    for seed in 0..20 {
        let problem = untidy(seed);
        let reduction = reduction(&problem);
        assert_eq!(reduction.problem.structure.shapes(), [BlockShape::Dense(3)]);
        assert_eq!(reduction.problem.constraint_count(), 2);
        let point = on_the_constraints(&reduction.problem);
        let restored = reduction.restore(&point);
        let [primal, _, dual, _, gap, product] = Model::sdpa(problem).quality(&restored).dimacs;
        assert!(primal < 1e-10 && dual < 1e-10 && (gap - product).abs() < 1e-10, "seed {seed}");
        let back = reduction.reduce(&restored);
        assert!((&back.x - &point.x).norm() + (back.y - point.y).norm() < 1e-10);
    }
}

#[test]
fn restored_rays_meet_the_homogeneous_constraints() {
    let problem = untidy(1);
    let reduction = reduction(&problem);
    let y = Vector::from_vec(vec![1.0, -2.0]);
    let s = reduction.problem.apply_transpose(&-&y);
    let ray = reduction.restore_ray(&Point { y, s, ..Point::zeros(&reduction.problem) });
    assert!((&problem.apply_transpose(&ray.y) + &ray.s).norm() < 1e-10);
    assert!(problem.apply(&ray.x).norm() < 1e-10);
}

#[test]
fn a_multiplier_of_a_dependent_row_moves_to_the_kept_rows() {
    let problem = problem("2;1;2;1 2;0 1 1 2 1;1 1 1 1 1;1 1 2 2 1;2 1 1 1 2;2 1 2 2 2");
    let y = Vector::from_vec(vec![-1.0, -3.0]);
    let s = &problem.c.to_blocks(&problem.structure) - &problem.apply_transpose(&y);
    let reduction = reduction(&problem);
    let reduced = reduction.reduce(&Point { y, s, ..Point::zeros(&problem) });
    assert!(reduction.problem.dual_residual(&reduced).norm() < 1e-12);
}

#[test]
fn plain_contradictions_yield_certificates() {
    let cases = [
        ("2;1;1;1 3;1 1 1 1 1;2 1 1 1 2", Side::Primal),
        ("2;1;1;1 3;1 1 1 1 1", Side::Primal),
        ("1;2;1 2;1;0 2 1 2 1;1 1 1 1 1", Side::Dual),
        // The rows say x = 1 and x = 2, each as a pair of inequalities.
        (
            "1;1;-4;1;0 1 1 1 1;0 1 2 2 -1;0 1 3 3 2;0 1 4 4 -2;\
             1 1 1 1 1;1 1 2 2 -1;1 1 3 3 1;1 1 4 4 -1",
            Side::Dual,
        ),
    ];
    for (text, side) in cases {
        let problem = problem(text);
        let Presolved::Infeasible(proof) = presolve(&problem) else { panic!("{text}") };
        assert_eq!(proof.certificate.infeasible, side, "{text}");
        assert!(proof.certificate.normwise_error(&problem) < 1e-12, "{text}");
    }
}

#[test]
fn a_problem_that_equalities_determine_is_solved_outright() {
    let problem = problem("1;1;-3;4;0 1 1 1 2;0 1 2 2 -2;1 1 1 1 1;1 1 2 2 -1;1 1 3 3 1");
    let Presolved::Solved(point) = presolve(&problem) else { panic!("not solved") };
    let quality = Model::sdpa(problem).quality(&point);
    assert!((quality.objective - 8.0).abs() < 1e-12 && quality.worst_error() < 1e-12);
}

/// Each of these cyclic bands is well conditioned, and determines all its variables.
#[test]
fn eliminating_a_band_of_free_variables_loses_no_digits() {
    let n = 150;
    for stencil in [[1.0, -3.0, 0.0], [1.0, 4.0, 1.0], [2.0, 1.0, -5.0], [-1.0, 1.0, 1.0]] {
        let diagonal = |index, value| Entry::new(0, index, index, value);
        let row = |row: usize| {
            let columns = (0..3).map(|offset| ((row + offset) % n, stencil[offset]));
            columns.flat_map(|(j, value)| [diagonal(j, value), diagonal(n + j, -value)]).collect()
        };
        let problem = Problem {
            structure: BlockStructure::new([BlockShape::Diagonal(2 * n)]),
            c: row(0),
            a: (0..n).map(row).collect(),
            b: Vector::from_fn(n, |row, _| (row as f64).cos()),
        };
        let Presolved::Solved(point) = presolve(&problem) else { panic!("{stencil:?}") };
        assert!(Model::sdpa(problem).quality(&point).worst_error() < 1e-12, "{stencil:?}");
    }
}

#[test]
fn a_far_origin_is_moved_back() {
    let near = generate(PairFamily::Random, 4, None, 0).unwrap();
    let mut cost = near.apply_transpose(&Vector::from_element(near.a.len(), 1e7));
    near.c.add_to(1.0, &mut cost);
    let far = Problem { c: SparseMatrix::from_blocks(&cost), ..near };
    let reduction = reduction(&far);
    let origin = reduction.restore(&Point::zeros(&reduction.problem));
    assert!(origin.y.iter().all(|y| (y - 1e7).abs() < 1e2));
    assert!(reduction.reduce(&origin).y.norm() < 1e-6);
}

#[test]
fn disconnected_blocks_are_split() {
    let problem = problem("1;1;5;1;0 1 1 3 1;0 1 2 5 1;1 1 1 1 1;1 1 2 2 1;1 1 4 4 1");
    assert_eq!(reduction(&problem).problem.structure.to_string(), "2 2 -1");
}

#[test]
fn scaling_forgets_the_units_of_the_constraints_of_b_and_of_c() {
    let problem = generate(PairFamily::Random, 4, None, 0).unwrap();
    let mut rescaled = problem.clone();
    for (matrix, row) in rescaled.a.iter_mut().chain([&mut rescaled.c]).zip(0..) {
        *matrix = matrix.scaled(1e3f64.powi(row));
    }
    rescaled.b = problem.b.map_with_location(|row, _, b| b * 1e-8 * 1e3f64.powi(row as i32));
    let (clean, recovered) = (reduction(&problem).problem, reduction(&rescaled).problem);
    assert!((clean.constraint_matrix() - recovered.constraint_matrix()).norm() < 1e-12);
    assert!((clean.b - recovered.b).norm() < 1e-12);
}

#[test]
fn scaling_lifts_a_small_column_but_ignores_a_stray_entry() {
    let diagonal = |text| {
        let reduced = reduction(&problem(text)).problem;
        [0, 1].map(|index| reduced.a[0].get(0, index, index))
    };
    let [first, second] = diagonal("1;1;2;1;0 1 1 2 1e-2;1 1 1 1 1;1 1 2 2 1e-4");
    assert!((first / second - 1.0).abs() < 1e-2);
    let [first, second] = diagonal("1;1;2;1;0 1 1 1 1;1 1 1 1 1;1 1 1 2 1e-7;1 1 2 2 1");
    assert_eq!(first, second);
}
