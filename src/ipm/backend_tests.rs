//! Every back end prepares an iterate's matrix once, and solves it for several targets.

use super::backend::NewtonSolution;
use super::backend_name::BackendName;
use super::formulation::Formulation;
use super::newton::{NewtonContext, StepTarget, Tolerance};
use super::options::{Encoding, Method, Options, Preset};
use super::samples::{MIXED_BLOCKS, random_problem};
use super::solve::IpmSettings;
use crate::linalg::BlockShape;
use crate::sdp::Point;

/// The options of the adapted, the fixed and the full form.
fn forms() -> [Options; 3] {
    let best = Options::of(Preset::Best);
    let mut fixed = Options { encoding: Encoding::Assembled, ..best.clone() };
    fixed.techniques.clear();
    [best.clone(), fixed, Options { method: Method::Infeasible, ..best }]
}

/// A context and an iterate of it, which is off the central path unless it is embedded.
fn iterate(options: &Options, shapes: &[BlockShape], is_embedded: bool) -> (NewtonContext, Point) {
    let (model, start) = random_problem(shapes, 2, 1);
    let formulation =
        if is_embedded { Formulation::embedded } else { Formulation::plain }(model.problem);
    let point = if is_embedded { formulation.multiple_of_identity(1.0) } else { start };
    (NewtonContext::new(formulation, options.clone(), false), point)
}

/// A predictor's target and a corrector's.
fn targets(point: &Point) -> [StepTarget; 2] {
    [(0.1, None), (0.6, Some(&(&point.x * &point.s) * 0.1))].map(|(centring, curvature)| {
        StepTarget {
            centring,
            gap: point.gap(),
            tolerance: Tolerance::Relative(0.1),
            curvature,
            floor: None,
        }
    })
}

/// The solutions for both targets and their flops, from one preparation or from one for each.
fn solve_both(
    name: BackendName,
    (newton, point): &(NewtonContext, Point),
    preparations: usize,
) -> (Vec<NewtonSolution>, u128) {
    let mut backend = name.create(&IpmSettings::new(newton.options.clone(), 1e-6), 0);
    let (equations, mut solutions) = (newton.equations(0, point).unwrap(), Vec::new());
    newton.flops.take();
    for targets in targets(point).chunks(2 / preparations) {
        let mut solve = backend.prepare(&equations).unwrap();
        solutions.extend(targets.iter().map(|target| solve(target).unwrap()));
    }
    (solutions, newton.flops.take())
}

#[test]
fn two_right_sides_on_one_preparation_give_what_two_fresh_ones_give() {
    use BackendName::{Block, Cg, Chebyshev, Exact, Gate, Model};
    for options in forms() {
        for name in [Exact, Cg, Chebyshev, Model, Block, Gate] {
            for is_embedded in [false, true] {
                // The infeasible method has no embedding.
                if is_embedded && options.method == Method::Infeasible {
                    continue;
                }
                let small = [BlockShape::Dense(2)];
                let shapes = if matches!(name, Block | Gate) { &small[..] } else { &MIXED_BLOCKS };
                let iterate = iterate(&options, shapes, is_embedded);
                let [(shared, fewer), (fresh, more)] =
                    [1, 2].map(|preparations| solve_both(name, &iterate, preparations));
                assert_ne!(shared[0].direction, shared[1].direction);
                for (shared, fresh) in shared.iter().zip(&fresh) {
                    assert_eq!(shared.direction, fresh.direction, "{name}, {options:?}");
                }
                assert!(fewer < more, "{name}, {options:?}");
            }
        }
    }
}

#[test]
fn exact_is_billed_one_factorisation() {
    let iterate = iterate(&Options::of(Preset::Best), &MIXED_BLOCKS, true);
    let [shared, fresh] = [1, 2].map(|count| solve_both(BackendName::Exact, &iterate, count).1);
    let (newton, point) = &iterate;
    let equations = newton.equations(0, point).unwrap();
    newton.flops.take();
    drop(equations.exact_solver().unwrap());
    let factorisation = newton.flops.take();
    // Each total is rounded up.
    assert!(factorisation > 100 && (fresh - shared).abs_diff(factorisation) <= 1);
}

#[test]
fn the_matrix_is_written_to_the_qram_for_the_first_right_side_alone() {
    for options in forms() {
        let iterate = iterate(&options, &MIXED_BLOCKS, false);
        let [shared, fresh] = [1, 2].map(|count| {
            let solutions = solve_both(BackendName::Model, &iterate, count).0;
            Vec::from_iter(solutions.into_iter().map(|solution| solution.work.bill.unwrap()))
        });
        assert_eq!(shared[0].qram_writes, fresh[0].qram_writes);
        assert_eq!(shared[1].runs, fresh[1].runs);
        let words = fresh[1].matrix.words();
        let mut writes = shared[1].qram_writes.clone();
        writes += words.changing + words.permanent;
        assert_eq!(writes, fresh[1].qram_writes);
    }
}
