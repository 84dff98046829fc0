//! Presolve: a smaller, better scaled problem with the same answer, and the way back.
//!
//! Each pass rewrites the problem in place and leaves a [`Transformation`] that maps points both
//! ways.

mod dependent_rows;
mod free_variables;
mod regroup;
mod scaling;
mod shift;
mod squares;
#[cfg(test)]
mod tests;

use super::{Certificate, Point, Problem, Proof};
use crate::linalg::Vector;

/// Free variables are found among diagonal entries, so blocks are regrouped first. Both
/// eliminations compare magnitudes, so they follow a scaling, and they upset it, so one follows.
const PASSES: [Pass; 7] = [
    regroup::run,
    scaling::run,
    free_variables::run,
    regroup::run,
    dependent_rows::run,
    shift::run,
    scaling::run_with_squares,
];

type Pass = fn(&mut Problem) -> Applied;

/// The result of one pass.
struct Applied {
    transformation: Box<dyn Transformation>,
    /// Rays that may show the problem that the pass was given to be infeasible. If none proves it,
    /// the pass has removed only rounding error.
    rays: Vec<Certificate>,
}

impl<S: Transformation + 'static> From<S> for Applied {
    fn from(transformation: S) -> Self {
        Self { transformation: Box::new(transformation), rays: Vec::new() }
    }
}

trait Transformation: Send + Sync {
    /// Undoes the pass. `tau` weighs b and C: 1 for a point and 0 for a ray.
    fn restore(&self, point: Point, tau: f64) -> Point;

    fn reduce(&self, point: Point) -> Point;
}

/// The result of presolve. Its points and rays belong to the problem that presolve was given.
pub(crate) enum Presolved {
    /// A problem is left, with at least one constraint and none that is redundant.
    Reduced(Reduction),
    /// Nothing was left to solve.
    Solved(Point),
    Infeasible(Proof),
}

/// The presolved problem, and the maps between its points and the original's.
pub(crate) struct Reduction {
    pub problem: Problem,
    transformations: Vec<Box<dyn Transformation>>,
}

impl Reduction {
    /// A point of the presolved problem as a point of the original.
    pub fn restore(&self, point: &Point) -> Point {
        self.undo(point, 1.0)
    }

    /// A ray of the presolved problem as a ray of the original, for [`Certificate::new`].
    pub fn restore_ray(&self, ray: &Point) -> Point {
        self.undo(ray, 0.0)
    }

    /// A point of the original as a point of the presolved problem. It stays strictly feasible.
    pub fn reduce(&self, point: &Point) -> Point {
        self.transformations
            .iter()
            .fold(point.clone(), |point, transformation| transformation.reduce(point))
    }

    fn undo(&self, point: &Point, tau: f64) -> Point {
        self.transformations
            .iter()
            .rfold(point.clone(), |point, transformation| transformation.restore(point, tau))
    }
}

pub(crate) fn presolve(problem: &Problem) -> Presolved {
    let mut reduction = Reduction { problem: problem.clone(), transformations: Vec::new() };
    for pass in PASSES {
        let Applied { transformation, rays } = pass(&mut reduction.problem);
        let proof = |Certificate { infeasible, ray }: &Certificate| {
            Certificate::new(problem, *infeasible, &reduction.restore_ray(ray))?.proof(problem)
        };
        if let Some(proof) = rays.iter().find_map(proof) {
            return Presolved::Infeasible(proof);
        }
        reduction.transformations.push(transformation);
    }
    if reduction.problem.structure.order() == 0 {
        return Presolved::Solved(reduction.restore(&Point::zeros(&reduction.problem)));
    }
    Presolved::Reduced(reduction)
}

/// The constraints that a pass keeps, in their order.
struct KeptRows {
    rows: Vec<usize>,
    total: usize,
}

impl KeptRows {
    fn without(dropped: impl IntoIterator<Item = usize>, problem: &mut Problem) -> Self {
        let total = problem.constraint_count();
        let mut is_kept = vec![true; total];
        dropped.into_iter().for_each(|row| is_kept[row] = false);
        let kept = Self { rows: (0..total).filter(|&row| is_kept[row]).collect(), total };
        problem.a = kept.rows.iter().map(|&row| std::mem::take(&mut problem.a[row])).collect();
        problem.b = kept.select(&problem.b);
        kept
    }

    fn select(&self, values: &Vector) -> Vector {
        values.select_rows(&self.rows)
    }

    /// Returns a value for every original row, with zeros for the dropped ones.
    fn spread(&self, values: &Vector) -> Vector {
        let mut all = Vector::zeros(self.total);
        self.rows.iter().zip(values).for_each(|(&row, &value)| all[row] = value);
        all
    }
}
