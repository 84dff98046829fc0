//! Moves the origin of y to where C − Aᵀy is least, if that removes nearly all of C.
//!
//! Such a problem's feasible set lies far from the origin. Beside the large C, a violated
//! constraint would look like a small error.

use super::{Applied, Transformation};
use crate::linalg::{BlockMatrix, SparseMatrix, Vector};
use crate::sdp::{Point, Problem};

/// The shift is made if it leaves a share of ‖C‖ in this range. Below it, what is left is mostly
/// rounding error, which the next scaling would magnify.
const WORTHWHILE: std::ops::Range<f64> = 1e-10..1e-3;

/// The least-squares iteration ends when ‖A(R)‖ is this small beside the remainder R. The rows
/// of A have the norm 1 here, or about that.
const ORTHOGONALITY: f64 = 1e-3;
const MOST_ITERATIONS: usize = 200;

/// The new origin of y.
struct Shift(Vector);

pub(super) fn run(problem: &mut Problem) -> Applied {
    let (origin, remainder) = least_squares(problem);
    if !WORTHWHILE.contains(&(remainder.norm() / problem.c.norm())) {
        return Applied::from(Shift(Vector::zeros(origin.len())));
    }
    problem.c = SparseMatrix::from_blocks(&problem.dual_slack(&origin, 1.0));
    Applied::from(Shift(origin))
}

/// A y that nearly minimises ‖C − Aᵀy‖, and that remainder, by conjugate gradients.
fn least_squares(problem: &Problem) -> (Vector, BlockMatrix) {
    let mut y = Vector::zeros(problem.constraint_count());
    let mut remainder = problem.c.to_blocks(&problem.structure);
    let mut gradient = problem.apply(&remainder);
    let mut direction = gradient.clone();
    for _ in 0..MOST_ITERATIONS {
        let left = remainder.norm();
        if gradient.norm() <= ORTHOGONALITY * left || left < WORTHWHILE.start * problem.c.norm() {
            break;
        }
        let image = problem.apply_transpose(&direction);
        let before = gradient.norm_squared();
        let length = before / image.dot(&image);
        y.axpy(length, &direction, 1.0);
        remainder.add_scaled(-length, &image);
        gradient = problem.apply(&remainder);
        direction = &gradient + direction * (gradient.norm_squared() / before);
    }
    (y, remainder)
}

impl Transformation for Shift {
    fn restore(&self, mut point: Point, tau: f64) -> Point {
        point.y.axpy(tau, &self.0, 1.0);
        point
    }

    fn reduce(&self, point: Point) -> Point {
        Point { y: point.y - &self.0, ..point }
    }
}
