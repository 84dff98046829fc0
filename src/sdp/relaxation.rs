//! Setting aside the bounds that stand for infinity.
//!
//! People write 10¹² for "no limit". An interior point method would start at that scale, and lose
//! the rest of the data to rounding. So such bounds are dropped at first, and are put back only if
//! the answer without them breaks one.

use rustc_hash::FxHashSet;

use super::{Model, Point, Problem};
use crate::linalg::{BlockMatrix, Entry, SparseMatrix};

/// A bound is far if it is this many times the size at which the other data put the solution.
pub(super) const FAR: f64 = 1e5;

/// A model without some of its far bounds. Its points have the same shape as the whole model's.
pub(crate) struct Relaxation {
    pub model: Model,
    /// The dropped rows of A, each with the entry of its slack variable.
    rows: Vec<(usize, Entry)>,
    /// The dropped bounds on y, where every Aᵢ is emptied.
    inequalities: Vec<Inequality>,
}

/// One inequality of C − Aᵀy ⪰ 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Inequality {
    /// One row of a separable block is non-negative.
    Scalar { block: usize, index: usize },
    /// A whole block lies in its cone.
    Whole { block: usize },
}

/// The constraints of one side of the pair, by their distance from the origin.
struct Distances<T> {
    /// The inequalities that the origin meets, each with its distance.
    bounds: Vec<(f64, T)>,
    /// The largest distance of the other constraints, which force a solution to be that far out.
    forced: f64,
}

impl Relaxation {
    /// Level 0 drops every far bound, and each later one puts the nearest of them back. It is
    /// `None` once nothing is dropped.
    pub fn new(whole: &Model, level: usize) -> Option<Self> {
        let rows = Distances::of_rows(&whole.problem).far(level, 1.0);
        let inequalities = Distances::of_inequalities(&whole.problem).far(level, 1.0);
        if rows.is_empty() && inequalities.is_empty() {
            return None;
        }
        let mut model = whole.clone();
        let Problem { a, b, .. } = &mut model.problem;
        for &(row, _) in &rows {
            (a[row], b[row]) = (SparseMatrix::default(), 0.0);
        }
        let dropped: FxHashSet<_> = inequalities.iter().collect();
        for a in a {
            let is_kept =
                |entry: &&Entry| !dropped.contains(&Inequality::of(entry, &whole.problem));
            *a = a.entries().iter().filter(is_kept).copied().collect();
        }
        Some(Self { model, rows, inequalities })
    }

    pub fn dropped_bounds(&self) -> usize {
        self.rows.len() + self.inequalities.len()
    }

    pub fn is_broken_by(&self, whole: &Problem, point: &Point) -> bool {
        let slack = whole.dual_slack(&point.y, 1.0);
        self.rows.iter().any(|&row| primal_slack(whole, row, point, 1.0) < 0.0)
            || self.inequalities.iter().any(|inequality| !inequality.is_positive(&slack))
    }

    /// Gives the dropped bounds their slacks, which are zero where a bound is broken. `tau` weighs
    /// b and C: 1 for a point and 0 for a ray.
    pub fn restore(&self, whole: &Problem, mut point: Point, tau: f64) -> Point {
        for &row @ (_, entry) in &self.rows {
            let slack = primal_slack(whole, row, &point, tau).max(0.0);
            point.x.blocks[entry.block].values_mut()[entry.row] = slack;
        }
        let slack = whole.dual_slack(&point.y, tau);
        for &inequality in &self.inequalities {
            let (Inequality::Scalar { block, .. } | Inequality::Whole { block }) = inequality;
            let (from, to) = (slack.blocks[block].values(), point.s.blocks[block].values_mut());
            let range = if let Inequality::Scalar { index, .. } = inequality {
                index..index + 1
            } else {
                0..to.len()
            };
            let factor = f64::from(inequality.is_positive(&slack));
            range.for_each(|index| to[index] = factor * from[index]);
        }
        point
    }
}

/// The value that a dropped row gives its slack variable, which the relaxation leaves at zero.
fn primal_slack(whole: &Problem, (row, slack): (usize, Entry), point: &Point, tau: f64) -> f64 {
    (tau * whole.b[row] - whole.a[row].dot(&point.x)) / slack.value
}

/// The rows of A that are far bounds, in a problem whose units have been scaled away.
pub(super) fn far_rows(problem: &Problem) -> Vec<usize> {
    Distances::of_rows(problem).far(0, 0.0).into_iter().map(|(row, _)| row).collect()
}

impl Inequality {
    fn of(&Entry { block, row, .. }: &Entry, problem: &Problem) -> Self {
        match problem.structure.shapes()[block].is_separable() {
            true => Self::Scalar { block, index: row },
            false => Self::Whole { block },
        }
    }

    fn is_positive(self, matrix: &BlockMatrix) -> bool {
        match self {
            Self::Scalar { block, index } => matrix.blocks[block].get(index, index) > 0.0,
            Self::Whole { block } => matrix.blocks[block].cholesky().is_some(),
        }
    }
}

impl Distances<(usize, Entry)> {
    fn of_rows(problem: &Problem) -> Self {
        let slacks = problem.slacks();
        let sizes = problem.row_sizes(&slacks);
        let mut distances = Self { bounds: Vec::new(), forced: 0.0 };
        for (row, (slack, &b)) in slacks.into_iter().zip(&problem.b).enumerate() {
            let bound = slack.filter(|slack| slack.value * b > 0.0).map(|slack| (row, slack));
            distances.add(b.abs() / sizes[row], bound);
        }
        distances
    }
}

impl Distances<Inequality> {
    /// The origin meets an inequality if C is diagonally dominant there, as in ‖y‖ ≤ R and in
    /// Y ⪯ R·I.
    fn of_inequalities(problem: &Problem) -> Self {
        let (sizes, indices) = (problem.column_sizes(), problem.structure.whole_indices());
        let mut margins = vec![0.0; sizes.len()];
        for entry in problem.c.entries() {
            match indices(entry) {
                [row, column] if row == column => margins[row] += entry.value,
                pair => pair.into_iter().for_each(|index| margins[index] -= entry.value.abs()),
            }
        }
        let first_rows = problem.structure.first_rows();
        let mut distances = Self { bounds: Vec::new(), forced: 0.0 };
        let inequality_of = |entry: &Entry| Inequality::of(entry, problem);
        for entries in
            problem.c.entries().chunk_by(|left, right| inequality_of(left) == inequality_of(right))
        {
            let inequality = inequality_of(&entries[0]);
            let rows = match inequality {
                Inequality::Scalar { block, index } => {
                    first_rows[block] + index..first_rows[block] + index + 1
                }
                Inequality::Whole { block } => {
                    first_rows[block]..first_rows[block] + problem.structure.shapes()[block].order()
                }
            };
            if margins[rows.clone()].iter().all(|&margin| margin > 0.0) {
                let nearest =
                    rows.map(|row| margins[row] / sizes[row]).fold(f64::INFINITY, f64::min);
                distances.add(nearest, Some(inequality));
            } else {
                let distance = |entry: &Entry| entry.value.abs() / sizes[indices(entry)[0]];
                entries.iter().for_each(|entry| distances.add(distance(entry), None));
            }
        }
        distances
    }
}

impl<T> Distances<T> {
    /// A constraint through the origin, or with no variable, says nothing of the solution's size.
    fn add(&mut self, distance: f64, bound: Option<T>) {
        match bound {
            _ if !distance.is_normal() => {}
            Some(bound) => self.bounds.push((distance, bound)),
            None => self.forced = self.forced.max(distance),
        }
    }

    /// The bounds that are still dropped at `level`. No solution is taken to be below `unit`.
    fn far(mut self, level: usize, unit: f64) -> Vec<T> {
        for _ in 0..=level {
            let nearest = self.bounds.iter().map(|bound| bound.0).fold(f64::INFINITY, f64::min);
            let scale = if self.forced > 0.0 { self.forced } else { nearest };
            self.bounds.retain(|bound| bound.0 >= FAR * scale.max(unit));
            self.forced = 0.0;
        }
        self.bounds.into_iter().map(|(_, bound)| bound).collect()
    }
}
