use super::*;
use crate::choice::Choice;
use crate::ipm::backend::{Backend, Prepared};
use crate::ipm::classical::Exact;
use crate::ipm::error::BackendError;
use crate::ipm::options::{Method, Options, Preset, SearchDirection, Steps};
use crate::ipm::path::shifted;
use crate::ipm::samples::{MIXED_BLOCKS, random_problem};
use crate::ipm::solve::{IpmSettings, solve};
use crate::linalg::{BlockMatrix, BlockShape, Matrix, Vector};
use crate::routines::formula::Formula;
use crate::sdp::Point;

/// An exact back end that shows each iteration's equations to a check.
struct Checking<F>(F);

impl<F: FnMut(&Equations, &StepTarget)> Backend for Checking<F> {
    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        Ok(Box::new(move |target| {
            self.0(equations, target);
            Exact.prepare(equations)?(target)
        }))
    }
}

/// Runs `check` along the first iterations of every form, direction and kind of start.
fn for_all_equations(mut check: impl FnMut(&Equations, &StepTarget)) {
    for (shapes, m) in
        [(&MIXED_BLOCKS[..], 4), (&MIXED_BLOCKS, 10), (&[BlockShape::Diagonal(5)], 2)]
    {
        let (model, start) = random_problem(shapes, m, 1);
        for &direction in SearchDirection::ALL {
            for (preset, method, start) in [
                (Preset::Best, Method::Feasible, None),
                (Preset::Best, Method::Feasible, Some(start.clone())),
                (Preset::Hybrid, Method::Feasible, None),
                (Preset::Hybrid, Method::Feasible, Some(start.clone())),
                (Preset::Paper, Method::Feasible, None),
                (Preset::Paper, Method::Feasible, Some(start.clone())),
                (Preset::Paper, Method::Infeasible, None),
            ] {
                let options =
                    Options { method, direction, steps: Steps::Long, ..Options::of(preset) };
                let settings = IpmSettings {
                    start,
                    max_iterations: Some(5),
                    ..IpmSettings::new(options, 1e-9)
                };
                let outcome = solve(&model, &settings, &mut Checking(&mut check)).unwrap();
                assert_eq!(
                    outcome.iterations.len(),
                    5,
                    "{settings:?}: {:?}",
                    outcome.verdict.reason
                );
            }
        }
    }
}

#[track_caller]
fn assert_close(ours: &Vector, expected: &Vector, equations: &Equations) {
    let error = (ours - expected).norm() / expected.norm();
    assert!(error < 1e-8, "off by {error:e} with {:?}", equations.newton.options);
}

/// The paper's P, straight from its definition.
fn scaling_matrix(direction: SearchDirection, Point { x, s, .. }: &Point) -> BlockMatrix {
    let power =
        |matrix: &BlockMatrix, exponent| matrix.map_eigenvalues(|value| value.powf(exponent));
    match direction {
        SearchDirection::Aho => power(s, 0.0),
        SearchDirection::Hkm => power(s, 0.5),
        SearchDirection::Nt => {
            let w = power(s, -0.5).congruence(&power(&power(s, 0.5).congruence(x), 0.5));
            power(&w, -0.5)
        }
    }
}

fn entries(point: &Point) -> Vector {
    Vector::from_vec(
        [point.x.svec(), point.y.clone(), point.s.svec()].map(|v| Vec::from(v.data)).concat(),
    )
}

#[test]
fn the_exact_direction_meets_the_papers_complementarity_equation() {
    for_all_equations(|equations, target| {
        let (point, direction) = (equations.point, equations.exact_solver().unwrap()(target));
        let p = scaling_matrix(equations.scaling.direction, point);
        let h = |u: &BlockMatrix| (&(&p * u) * &p.inverse().unwrap()).symmetric_part();
        let left = h(&(&(&direction.x * &point.s) + &(&point.x * &direction.s)));
        let centre = target.centring * target.gap;
        let mut right = shifted(&(&h(&(&point.x * &point.s)) * -1.0), centre);
        if let Some(term) = target.curvature.as_ref().map(h) {
            right.add_scaled(-(right.norm() / term.norm()).min(1.0), &term);
        }
        assert_close(&left.svec(), &right.svec(), equations);
        if FormKind::of(&equations.newton.options) == FormKind::Fixed {
            assert_close(
                equations.operator().unwrap().system(target).rhs(),
                &right.svec(),
                equations,
            );
        }
    });
}

#[test]
fn every_form_has_the_exact_direction_as_its_solution() {
    for_all_equations(|equations, target| {
        let operator = equations.operator().unwrap();
        let system = operator.system(target);
        let d = system.matrix().to_dense().lu().solve(system.rhs()).unwrap();
        let direction = system.direction(&d);
        assert_close(
            &entries(&direction),
            &entries(&equations.exact_solver().unwrap()(target)),
            equations,
        );
    });
}

#[test]
fn the_reflection_form_judges_a_residual_in_the_nt_frame() {
    let mut checked = 0;
    for_all_equations(|equations, target| {
        if equations.newton.form != FormKind::Reflection {
            return;
        }
        let (operator, scaling) = (equations.operator().unwrap(), &equations.scaling);
        let system = operator.system(target);
        let d = Vector::from_fn(operator.dimension(), |i, _| ((i * i + 1) as f64).cos());
        let Point { x, s, .. } = system.direction(&d);
        let wanted = scaling.over_s(&equations.residuals(target).complementarity);
        let left = &scaling.frame.scale_primal(&x) + &scaling.frame.scale_dual(&s);
        let residual = (&wanted - &left).norm() / wanted.norm();
        assert!((system.measure(&d).residual / residual - 1.0).abs() < 1e-8);
        assert!(x.dot(&s).abs() < 1e-10 * x.norm() * s.norm().max(1.0));
        // A solver that knows nothing of the weights meets the tolerance too.
        let worst = d.normalize() * (0.999 * system.tolerance() * system.rhs().norm());
        assert!(system.accepts(&worst));
        checked += 1;
    });
    assert_eq!(checked, 30);
}

#[test]
fn quick_products_and_stand_in_solves_agree_with_the_dense_matrix() {
    for_all_equations(|equations, _| {
        let operator = equations.operator().unwrap();
        let (dense, inverse) = (operator.formula().to_dense(), operator.inverse().unwrap());
        let v = Vector::from_fn(dense.nrows(), |i, _| ((i * i + 1) as f64).cos());
        assert_close(&operator.apply(&v), &(&dense * &v), equations);
        assert_close(&operator.apply_transpose(&v), &dense.tr_mul(&v), equations);
        assert_close(&(&dense * inverse.solve(&v)), &v, equations);
        assert_close(&dense.tr_mul(&inverse.solve_transpose(&v)), &v, equations);
    });
}

#[test]
fn measured_singular_values_are_those_of_the_dense_matrix() {
    for_all_equations(|equations, _| {
        let operator = equations.operator().unwrap();
        let dense: Matrix = operator.formula().to_dense();
        let values = dense.tr_mul(&dense).symmetric_eigenvalues().map(f64::sqrt);
        let sigma_min = operator.inverse().unwrap().sigma_min();
        assert!((0.97..1.001).contains(&(operator.sigma_max() / values.max())));
        assert!((0.999..1.03).contains(&(sigma_min / values.min())));
        assert!(operator.sigma_min_floor().is_none_or(|floor| floor <= values.min() + 1e-9));
    });
}

#[test]
fn the_matrix_by_shape_has_the_spaces_and_tables_of_the_real_one() {
    for_all_equations(|equations, _| {
        let (shape, operator) = (equations.newton.shape(), equations.operator().unwrap());
        let facts = |formula: &Formula| (formula.rows(), formula.columns(), formula.words());
        assert_eq!(facts(&shape), facts(operator.formula()));
    });
}
