//! Problems, solutions and machines in memory, through the library's public API.

use std::f64::consts::SQRT_2;
use std::sync::atomic::AtomicBool;

use qipm::job::generate::{self, Family, Generation, Request};
use qipm::nalgebra::{DMatrix, DVector};
use qipm::physical::{Code, Hardware, HardwareSpec, LogicalCounts, Physical, PhysicalError};
use qipm::problem::{self, Cone, ConeKind, ConicBuilder, SdpBuilder, Start, Symmetric, Values};
use qipm::{Backend, Choice, Document, Error, Problem, Settings, Solution, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::Scratch;

const TOLERANCE: f64 = 1e-5;

fn matrix<const R: usize, const C: usize>(rows: [[f64; C]; R]) -> DMatrix<f64> {
    DMatrix::from_fn(R, C, |i, j| rows[i][j])
}

fn settings() -> Settings {
    Settings::default().backend(Backend::Exact).eps(1e-8)
}

#[track_caller]
fn solved(problem: &Problem, status: Status) -> Solution {
    let solution = problem.solve(&settings()).unwrap();
    assert_eq!(solution.status(), status);
    solution
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < TOLERANCE * (1.0 + expected.abs()), "{found} ≠ {expected}");
}

#[track_caller]
fn assert_named(found: impl Iterator<Item = (String, f64)>, expected: &[(&str, f64)]) {
    let (names, values): (Vec<_>, Vec<_>) = found.unzip();
    assert_eq!(names, expected.iter().map(|(name, _)| *name).collect::<Vec<_>>());
    // On a curved boundary, a point is only as accurate as the root of its objective's error.
    for (value, (name, wanted)) in values.into_iter().zip(expected) {
        assert!((value - wanted).abs() < 1e-3, "{name} is {value}, not {wanted}");
    }
}

fn dimension(cone: Cone) -> usize {
    if cone.kind == ConeKind::Semidefinite { cone.size * (cone.size + 1) / 2 } else { cone.size }
}

fn dual(cone: Cone) -> Cone {
    match cone.kind {
        ConeKind::Free => Cone::zero(cone.size),
        ConeKind::Zero => Cone::free(cone.size),
        _ => cone,
    }
}

/// The entries of a matrix in the order of its coordinates, each with its weight.
fn lower_triangle(order: usize) -> impl Iterator<Item = (usize, usize, f64)> {
    (0..order).flat_map(move |j| (j..order).map(move |i| (i, j, if i == j { 1.0 } else { SQRT_2 })))
}

/// The coordinates of a column or of a symmetric matrix.
fn coordinates(value: DMatrix<f64>) -> Vec<f64> {
    if value.ncols() == 1 {
        return value.as_slice().into();
    }
    assert_eq!(value, value.transpose());
    lower_triangle(value.nrows()).map(|(i, j, weight)| weight * value[(i, j)]).collect()
}

/// How far inside the cone the coordinates are. It is negative outside.
fn margin(cone: Cone, x: &[f64]) -> f64 {
    let norm = |x: &[f64]| x.iter().map(|x| x * x).sum::<f64>().sqrt();
    match cone.kind {
        ConeKind::Free => 0.0,
        ConeKind::Zero => -norm(x),
        ConeKind::Nonnegative => x.iter().copied().fold(f64::INFINITY, f64::min),
        ConeKind::Nonpositive => -x.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        ConeKind::SecondOrder => x[0] - norm(&x[1..]),
        ConeKind::Rotated => (x[0] + x[1]) / SQRT_2 - norm(&x[2..]).hypot((x[0] - x[1]) / SQRT_2),
        ConeKind::Semidefinite => {
            let mut matrix = DMatrix::zeros(cone.size, cone.size);
            for ((i, j, weight), x) in lower_triangle(cone.size).zip(x) {
                (matrix[(i, j)], matrix[(j, i)]) = (x / weight, x / weight);
            }
            matrix.symmetric_eigenvalues().min()
        }
        other => panic!("the test does not know the cone {other}"),
    }
}

#[track_caller]
fn assert_within(cones: impl IntoIterator<Item = Cone>, vector: &DVector<f64>) {
    let mut rest = vector.as_slice();
    for cone in cones {
        let part = rest.split_off(..dimension(cone)).unwrap();
        assert!(margin(cone, part) > -TOLERANCE, "{part:?} is outside {cone:?}");
    }
    assert!(rest.is_empty());
}

/// Draws a point in the relative interior of the cones.
fn interior(cones: impl IntoIterator<Item = Cone>, rng: &mut ChaCha8Rng) -> DVector<f64> {
    let mut point = Vec::new();
    for cone in cones {
        let centre = |index: usize| match cone.kind {
            ConeKind::Nonnegative => 1.0,
            ConeKind::Nonpositive => -1.0,
            ConeKind::SecondOrder => f64::from(index == 0),
            ConeKind::Rotated => f64::from(index < 2),
            ConeKind::Semidefinite => {
                f64::from(lower_triangle(cone.size).nth(index).unwrap().2 == 1.0)
            }
            _ => 0.0,
        };
        let spread = if cone.kind == ConeKind::Zero { 0.0 } else { 0.2 };
        point
            .extend((0..dimension(cone)).map(|i| centre(i) + spread * rng.random_range(-1.0..1.0)));
    }
    DVector::from_vec(point)
}

/// The data of a conic problem that minimises `sense`·cᵀx, with Ax + d in the cones `rows`.
struct ConicData {
    sense: f64,
    columns: Vec<Cone>,
    rows: Vec<Cone>,
    a: DMatrix<f64>,
    c: DVector<f64>,
    d: DVector<f64>,
}

const OFFSET: f64 = 7.0;

impl ConicData {
    /// Draws a problem with every cone on both sides, and interior points for both it and its dual.
    /// More rows make the dual the smaller one to convert.
    fn random(seed: u64, sense: f64, has_more_rows: bool) -> Self {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut cones = |is_longer: bool| {
            let size = |kind| match kind {
                ConeKind::Free | ConeKind::Zero => 1..=2,
                ConeKind::Semidefinite => 2..=3,
                ConeKind::Rotated => 2..=4,
                _ => 1..=4,
            };
            let all =
                ConeKind::ALL.iter().map(|&kind| Cone::new(kind, rng.random_range(size(kind))));
            all.chain([Cone::nonnegative(if is_longer { 17 } else { 0 })]).collect::<Vec<_>>()
        };
        let (columns, rows) = (cones(!has_more_rows), cones(has_more_rows));
        let (x, slack) = (interior(columns.clone(), rng), interior(rows.clone(), rng));
        let reduced = interior(columns.iter().copied().map(dual), rng);
        let duals = interior(rows.iter().copied().map(dual), rng);
        let a = DMatrix::from_fn(slack.len(), x.len(), |_, _| rng.random_range(-1.0..1.0));
        let (c, d) = ((a.tr_mul(&duals) + reduced) * sense, slack - &a * x);
        Self { sense, columns, rows, a, c, d }
    }

    fn build(&self) -> Problem {
        let mut builder =
            if self.sense > 0.0 { ConicBuilder::minimise() } else { ConicBuilder::maximise() };
        self.columns.iter().for_each(|&cone| _ = builder.variable(cone));
        self.rows.iter().for_each(|&cone| _ = builder.constraint(cone));
        for (j, column) in self.a.column_iter().enumerate() {
            builder.cost(j, self.c[j]);
            column.iter().enumerate().for_each(|(i, &value)| _ = builder.term(i, j, value));
        }
        self.d.iter().enumerate().for_each(|(i, &value)| _ = builder.constant(i, value));
        builder.offset(OFFSET).build().unwrap()
    }

    /// Checks that both sides lie in their cones, and returns cᵀx and −dᵀλ. A ray has `tau` = 0.
    fn check(&self, problem: &Problem, values: &Values, tau: f64) -> [f64; 2] {
        let (x, duals) = (values.value_vector(), values.dual_vector());
        let joined = |parts: Vec<Option<DMatrix<f64>>>| {
            DVector::from_vec(parts.into_iter().flat_map(|it| coordinates(it.unwrap())).collect())
        };
        let reduced = joined(problem.variables().map(|it| values.reduced_cost(it)).collect());
        assert!(
            (joined(problem.variables().map(|it| values.value(it)).collect()) - &x).amax() < 1e-12
        );
        assert!(
            (joined(problem.constraints().map(|it| values.dual(it)).collect()) - &duals).amax()
                < 1e-12
        );
        assert!((&self.c * tau - self.a.tr_mul(&duals) - &reduced).amax() < 1e-10);
        assert_within(self.columns.clone(), &x);
        assert_within(self.rows.clone(), &(&self.a * &x + &self.d * tau));
        assert_within(self.rows.iter().copied().map(dual), &(&duals * self.sense));
        assert_within(self.columns.iter().copied().map(dual), &(reduced * self.sense));
        assert_eq!(values.is_ray(), tau == 0.0);
        [self.c.dot(&x), -self.d.dot(&duals)]
    }
}

const SENSES_AND_SIDES: [(f64, bool); 4] = [(1.0, false), (1.0, true), (-1.0, false), (-1.0, true)];

#[test]
fn values_and_duals_meet_the_kkt_conditions_whichever_side_is_converted() {
    for (seed, (sense, has_more_rows)) in (0..12).zip(SENSES_AND_SIDES.into_iter().cycle()) {
        let data = ConicData::random(seed, sense, has_more_rows);
        let problem = data.build();
        let (cones, idle) = if has_more_rows {
            (&data.columns, ConeKind::Zero)
        } else {
            (&data.rows, ConeKind::Free)
        };
        let binding = cones.iter().filter(|cone| cone.kind != idle);
        assert_eq!(problem.constraint_count(), binding.copied().map(dimension).sum::<usize>());

        let solution = solved(&problem, Status::Optimal);
        for objective in data.check(&problem, solution.values(), 1.0) {
            assert_near(objective + OFFSET, solution.objective().unwrap());
        }
    }
}

#[test]
fn a_ray_proves_infeasibility_in_the_terms_of_the_stated_problem() {
    for (sense, has_more_rows) in SENSES_AND_SIDES {
        let (columns, rows) = match has_more_rows {
            true => (vec![Cone::free(2)], vec![Cone::nonnegative(3)]),
            false => (vec![Cone::nonnegative(2)], vec![Cone::nonnegative(1)]),
        };
        let count = rows[0].size;
        let data = |a: DMatrix<f64>, d: [f64; 3]| ConicData {
            sense,
            columns: columns.clone(),
            rows: rows.clone(),
            a: a.rows(0, count).into(),
            c: DVector::from_vec(vec![-sense, 2.0 * sense]),
            d: DVector::from_column_slice(&d[..count]),
        };
        let infeasible = data(matrix([[-1.0, -1.0], [1.0, 0.0], [0.0, 1.0]]), [-3.0, 0.0, 0.0]);
        let unbounded = data(matrix([[1.0, -1.0], [1.0, 0.0], [0.0, 1.0]]), [1.0, 0.0, 0.0]);
        for (data, status, gains) in [
            (infeasible, Status::PrimalInfeasible, [0.0, sense]),
            (unbounded, Status::DualInfeasible, [-sense, 0.0]),
        ] {
            let problem = data.build();
            let found = data.check(&problem, solved(&problem, status).values(), 0.0);
            found.into_iter().zip(gains).for_each(|(found, gain)| assert_near(found, gain));
        }
    }
}

#[test]
fn entries_of_matrices_are_plain_numbers_with_names() {
    // This maximises X₀₁ + t, with X₀₀ = 1, X₁₁ = 4 and [3 t; t 3] ⪰ 0.
    let mut builder = ConicBuilder::maximise();
    let x = builder.named_variable("X", Cone::semidefinite(2));
    let t = builder.variable(Cone::free(1));
    let diagonal = builder.named_constraint("diagonal", Cone::zero(2));
    let lmi = builder.constraint(Cone::semidefinite(2));
    builder.cost(x.entry(0, 1), 1.0).cost(t, 1.0).term(lmi.entry(0, 1), t, 1.0);
    for (i, value) in [1.0, 4.0].into_iter().enumerate() {
        builder.term(diagonal.at(i), x.entry(i, i), 1.0).constant(diagonal.at(i), -value);
        builder.constant(lmi.entry(i, i), 3.0);
    }
    let problem = builder.build().unwrap();
    assert_eq!((problem.variable("X"), problem.constraint("C0")), (Some(x), Some(lmi)));

    let solution = solved(&problem, Status::Optimal);
    assert_near(solution.objective().unwrap(), 5.0);
    let values = solution.values();
    assert_named(
        values.named_values(),
        &[("x0", 3.0), ("X[0,0]", 1.0), ("X[1,0]", 2.0), ("X[1,1]", 4.0)],
    );
    let prices = [("diagonal[0]", 1.0), ("diagonal[1]", 0.25)];
    let matrix = [("C0[0,0]", -0.5), ("C0[1,0]", 0.5), ("C0[1,1]", -0.5)];
    assert_named(values.named_duals(), &[&prices[..], &matrix].concat());
    assert_eq!(values.value(ConicBuilder::minimise().variable(Cone::free(9))), None);
}

#[test]
fn the_duals_of_an_mps_file_are_its_shadow_prices() {
    // The range and the bound on y are tight at the optimum, where x = 3 and y = 1.
    let text = "NAME;OBJSENSE MAX;ROWS; N profit; G range; L loose; L open;COLUMNS;\
        \x20x profit 2 range 1; x loose 1 open 1; y profit 5 range 1; z profit -1 range 1;\
        RHS; b range 1 loose 9; b open 1e30;RANGES; r range 3;BOUNDS; UP b y 1;ENDATA";
    let problem = Problem::parse(&text.replace(';', "\r\n")).unwrap();
    let solution = solved(&problem, Status::Optimal);
    let values = solution.values();
    assert_named(values.named_values(), &[("x", 3.0), ("y", 1.0), ("z", 0.0)]);
    assert_named(values.named_duals(), &[("range", 2.0), ("loose", 0.0), ("open", 0.0)]);
    assert_named(values.named_reduced_costs(), &[("x", 0.0), ("y", 3.0), ("z", -3.0)]);
    assert_near(values.dual(problem.constraint("range").unwrap()).unwrap()[0], 2.0);
}

#[test]
fn the_duals_of_a_cbf_file_are_numbered_as_its_rows() {
    let text = "VER;3;OBJSENSE;MIN;VAR;3 1;Q 3;CON;2 1;L= 2;OBJACOORD;1;0 1;\
        ACOORD;2;0 1 1;1 2 1;BCOORD;2;0 -3;1 -4";
    let problem = Problem::parse(&text.replace(';', "\n")).unwrap();
    let solution = solved(&problem, Status::Optimal);
    assert_named(solution.values().named_duals(), &[("c0", 0.6), ("c1", 0.8)]);
}

fn eigenvalue_problem(maximise: bool) -> Problem {
    let blocks = [Cone::semidefinite(2), Cone::nonnegative(1)];
    let c = Symmetric::new().block(0, &matrix([[2.0, 1.0], [1.0, 2.0]])).diagonal(1, [2.5]);
    let trace = Symmetric::new().diagonal(0, [1.0, 1.0]).triplets(1, [(0, 0, 0.5), (0, 0, 0.5)]);
    let mut builder =
        if maximise { SdpBuilder::maximise(blocks, c) } else { SdpBuilder::minimise(blocks, c) };
    builder.constraint(trace, 1.0).offset(10.0).build().unwrap()
}

#[test]
fn a_standard_problem_gives_x_y_and_s_in_its_own_blocks() {
    for (maximise, eigenvalue, sign) in [(false, 1.0, 1.0), (true, 3.0, -1.0)] {
        let problem = eigenvalue_problem(maximise);
        let solution = solved(&problem, Status::Optimal);
        assert_near(solution.objective().unwrap(), eigenvalue + 10.0);
        let values = solution.values();
        assert_near(values.y()[0], sign * eigenvalue);
        assert!(
            (values.x().block(0).unwrap() - matrix([[1.0, -sign], [-sign, 1.0]]) / 2.0).amax()
                < TOLERANCE
        );
        let c = matrix([[2.0, 1.0, 0.0], [1.0, 2.0, 0.0], [0.0, 0.0, 2.5]]);
        let slack = c * sign - DMatrix::identity(3, 3) * values.y()[0];
        assert!((values.s().to_dense().unwrap() - slack).amax() < TOLERANCE);
        assert!(matches!(values.x().block(2), Err(Error::BadInput(_))));
        assert_eq!(values.named_values().count(), 0);

        let text = problem.to_sdpa();
        assert!(
            text.starts_with(&format!(
                "\"objective = {} * (the optimum of this file) + 10.0",
                -sign
            ))
        );
        let again = solved(&Problem::parse(&text).unwrap(), Status::Optimal);
        assert_near(-sign * again.objective().unwrap(), eigenvalue);
    }
}

#[test]
fn one_triangle_both_triangles_and_the_matrix_state_the_same_data() {
    let text =
        |c: Symmetric| SdpBuilder::minimise([Cone::semidefinite(2)], c).build().unwrap().to_sdpa();
    let whole = text(matrix([[0.0, 3.0], [3.0, 0.0]]).into());
    for triplets in [&[(0, 1, 3.0)][..], &[(1, 0, 1.0), (1, 0, 2.0)], &[(0, 1, 3.0), (1, 0, 3.0)]] {
        assert_eq!(text(Symmetric::new().triplets(0, triplets.to_vec())), whole);
    }
}

#[test]
fn a_huge_block_with_diagonal_data_is_never_made_dense() {
    let (dense, diagonal) = (8000, 9000);
    let costs = |order: usize| (0..order).map(|i| 1.0 + f64::from(i != 5));
    let c = Symmetric::new().diagonal(0, costs(dense)).diagonal(1, vec![2.0; diagonal]);
    let trace = Symmetric::new().diagonal(0, vec![1.0; dense]);
    let blocks = [Cone::semidefinite(dense), Cone::nonnegative(diagonal)];
    let problem = SdpBuilder::minimise(blocks, c).constraint(trace, 1.0).build().unwrap();
    let x = solved(&problem, Status::Optimal).values().x();
    assert_eq!((x.blocks(), &problem.blocks()[..]), (&blocks[..], &blocks[..]));
    assert!(x.triplets(0).all(|(i, j, _)| i == j));
    assert_near(x.diagonal(0).unwrap()[5], 1.0);
    assert!(matches!(x.block(1), Err(Error::OutOfReach(_))));
}

#[test]
fn problems_with_next_to_nothing_in_them_are_solved_and_written() {
    for cone in [Cone::zero(1), Cone::free(2), Cone::second_order(1), Cone::semidefinite(1)] {
        let mut builder = ConicBuilder::minimise();
        builder.variable(cone);
        builder.constraint(Cone::zero(0));
        let problem = builder.offset(2.0).build().unwrap();
        assert_near(solved(&problem, Status::Optimal).objective().unwrap(), 2.0);
        solved(&Problem::parse(&problem.to_sdpa()).unwrap(), Status::Optimal);
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    let error = result.unwrap_err();
    let is_typed = match error {
        Error::OutOfReach(_) => cause == "the limit is",
        Error::BadInput(_) => cause != "the limit is",
        _ => false,
    };
    assert!(is_typed && error.to_string().contains(cause), "{cause}: {error:?}");
}

#[test]
fn bad_conic_data_are_refused_with_their_place() {
    let mut good = ConicBuilder::minimise();
    let v = good.named_variable("v", Cone::free(2));
    let m = good.named_variable("M", Cone::semidefinite(2));
    let row = good.constraint(Cone::zero(1));
    let foreign = ConicBuilder::minimise().variable(Cone::free(1));
    let refused = |spoil: &dyn Fn(&mut ConicBuilder), cause| {
        let mut builder = good.clone();
        spoil(&mut builder);
        assert_refused(builder.build(), cause);
    };
    refused(&|it| _ = it.cost(v.at(0), f64::NAN), "a cost of variable `v`: NaN is not a finite");
    refused(&|it| _ = it.term(row, 4, 1e61), "a term of variable `M` in constraint 0: 1e61");
    refused(&|it| _ = it.constant(row, f64::INFINITY), "a constant of constraint 0");
    refused(&|it| _ = it.offset(f64::NAN), "the offset");
    refused(&|it| _ = it.cost(v.at(2), 1.0), "none with the index 2");
    refused(&|it| _ = it.cost(v, 1.0), "`v` has 2 coordinates");
    refused(&|it| _ = it.cost(v.entry(0, 0), 1.0), "is no matrix");
    refused(&|it| _ = it.cost(m.entry(usize::MAX, 0), 1.0), "has order 2");
    refused(&|it| _ = it.cost(5, 1.0), "the variables have 5 coordinate(s)");
    refused(&|it| _ = it.constant(usize::MAX, 1.0), "the constraints have 1 coordinate(s)");
    refused(&|it| _ = it.cost(foreign, 1.0), "another problem");
    refused(&|it| _ = it.constraint(Cone::rotated(1)), "constraint 1: a rotated cone");
    refused(&|it| _ = it.variable(Cone::semidefinite(0)), "at least 1");
    for name in ["v", "M", "v[1]", "M[1,0]"] {
        refused(&|it| _ = it.named_variable(name, Cone::free(1)), "two variables have the name");
    }
    refused(&|it| _ = it.named_constraint("c0", Cone::free(1)), "two constraints have the name");
    for size in [9000, usize::MAX] {
        refused(&|it| _ = it.variable(Cone::semidefinite(size)), "the limit is");
    }
    assert_refused(ConicBuilder::maximise().build(), "no variables");
}

#[test]
fn bad_standard_data_are_refused_with_their_place() {
    let blocks = [Cone::semidefinite(2), Cone::nonnegative(2)];
    let entries = |block, triplets: &[_]| Symmetric::new().triplets(block, triplets.to_vec());
    for (a, cause) in [
        (matrix([[1.0, 2.0], [0.0, 1.0]]).into(), "constraint 0: block 0 is not symmetric"),
        (entries(0, &[(0, 1, 1.0), (1, 0, 2.0)]), "not symmetric"),
        (matrix([[1.0, 2.0]]).into(), "its data are 1 × 2"),
        (Symmetric::new().diagonal(1, [1.0]), "its data are 1 × 1"),
        (matrix([[1.0, 0.0], [0.0, f64::NAN]]).into(), "the entry (1, 1) of block 0: NaN"),
        (entries(0, &[(2, 0, 1.0)]), "no entry (2, 0)"),
        (entries(1, &[(1, 0, 1.0)]), "block 1 is diagonal"),
        (entries(2, &[]), "none with the index 2"),
    ] {
        assert_refused(
            SdpBuilder::minimise(blocks, Symmetric::new()).constraint(a, 1.0).build(),
            cause,
        );
    }
    let empty = |blocks: &[Cone]| SdpBuilder::minimise(blocks.to_vec(), Symmetric::new());
    assert_refused(
        empty(&blocks).constraint(Symmetric::new(), f64::NAN).build(),
        "right-hand side",
    );
    assert_refused(empty(&[]).build(), "at least one block");
    assert_refused(empty(&[Cone::nonnegative(0)]).build(), "size 0");
    assert_refused(empty(&[Cone::free(1)]).build(), "a free cone");
    assert_refused(empty(&[Cone::semidefinite(usize::MAX)]).build(), "the limit is");
}

#[test]
fn a_start_comes_from_matrices_or_a_file_and_must_fit_its_problem() {
    let problem = eigenvalue_problem(false);
    let x = || Symmetric::new().diagonal(0, [0.25, 0.25]).diagonal(1, [0.5]);
    let s = || Symmetric::from(matrix([[2.0, 1.0], [1.0, 2.0]])).diagonal(1, [2.5]);
    let start = Start::new(&problem, x(), &[0.0], s()).unwrap();
    let from_start = |problem| {
        let mut request = qipm::job::solve::Request::new(problem);
        (request.backend, request.eps) = (Backend::Exact, 1e-8);
        request.start = Some(start.clone());
        qipm::job::solve::run(request, &())
    };
    let solution = from_start(&problem).unwrap();
    assert_near(solution.objective().unwrap(), 11.0);

    let (scratch, values) = (Scratch::new(), solution.values());
    std::fs::write(scratch.path("end.sol"), values.to_csdp()).unwrap();
    let end = Start::new(&problem, &values.x(), values.y().as_slice(), &values.s()).unwrap();
    assert_eq!(Start::open(&problem, scratch.path("end.sol")), Ok(end));

    assert_refused(Start::new(&problem, x(), &[], s()), "y has 0 value(s)");
    assert_refused(Start::new(&problem, x(), &[0.0], matrix([[1.0]])), "S: block 0 has order 2");
    let other = Problem::open("examples/maxcut.dat-s").unwrap();
    let error = from_start(&other).unwrap_err();
    assert!(matches!(error, Error::InvalidOption { option: "start", .. }), "{error}");
}

#[test]
fn a_fault_in_a_text_or_a_file_is_typed_and_has_its_line_and_column() {
    let (text, scratch) = ("1\n1\n2\n1\n0 1 1 1  x\n", Scratch::new());
    let Err(Error::Parse(fault)) = Problem::parse(text) else { panic!("the text was read") };
    assert_eq!((fault.line, fault.column), (Some(5), Some(10)));
    let path = scratch.path("bad.dat-s");
    std::fs::write(&path, text).unwrap();
    assert!(matches!(Problem::open(&path), Err(Error::Read(error)) if error.fault == fault));
    assert!(matches!(Problem::read(&path), Err(Error::BadInput(_))));
    assert!(matches!(problem::read_matrix(&path), Err(Error::Read(_))));
    assert_eq!(problem::read_vector("examples/vector.csv").unwrap().0.len(), 3);
}

#[test]
fn a_generated_problem_is_the_one_that_its_text_states() {
    for &family in Family::ALL {
        let generated = generate::run(Request::new(family, 4), &()).unwrap();
        let text = generated.cbf_text.as_ref().unwrap_or(&generated.sdpa_text);
        assert_eq!(Problem::parse(text).unwrap().to_sdpa(), generated.problem.to_sdpa());
        let read = Document::<Generation>::from_json(&generated.document.to_json());
        assert_eq!(read, Ok(generated.document));
    }
    let mut request = Request::new(Family::Lp, 3);
    assert_eq!(
        generate::run(request.clone(), &AtomicBool::new(true)).unwrap_err(),
        Error::Cancelled
    );
    request.m = Some(4);
    assert!(matches!(generate::run(request, &()), Err(Error::InvalidOption { option: "m", .. })));
}

#[test]
fn hardware_and_counts_made_in_memory_are_checked_and_their_estimate_reads_back() {
    let mut spec = HardwareSpec::new("mine");
    spec.code = Code::Floquet;
    assert!(matches!(Hardware::new(spec.clone()), Err(PhysicalError::Hardware(_))));
    spec.gate_time_ns = None;
    let hardware = Hardware::new(spec).unwrap();

    let mut counts = LogicalCounts::new(100u32);
    counts.rotation_count = "1e30".parse().unwrap();
    assert!(matches!(Physical::estimate(&counts, &hardware, 0.01), Err(PhysicalError::Counts(_))));
    counts.rotation_depth = counts.rotation_count.clone();
    let physical = Physical::estimate(&counts, &hardware, 0.01).unwrap();
    let json = serde_json::to_string(&physical).unwrap();
    assert_eq!(serde_json::from_str::<Physical>(&json).unwrap(), physical);
}

#[test]
fn problems_and_their_values_can_be_shared_between_threads() {
    fn is_shareable<T: Clone + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {
    }
    is_shareable::<(Problem, Values, Start, ConicBuilder, SdpBuilder)>();
}
