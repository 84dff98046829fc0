//! The largest eigenvalue of a symmetric operator that can only be applied, by Lanczos's method.

use std::ops::Range;

use super::{Matrix, Vector, krylov_start, symmetric_eigen};

/// Too few steps can settle on the second eigenvalue.
const STEPS: Range<usize> = 8..40;
/// An estimate has settled once an eigenvalue is known to lie within this share of it.
const SETTLED: f64 = 0.01;

/// Estimates √λ_max of the positive semidefinite `gram` from below.
pub(crate) fn largest_singular_value(dimension: usize, gram: impl Fn(&Vector) -> Vector) -> f64 {
    largest_eigenvalue(dimension, 0.0, 1, &gram).0.sqrt()
}

/// Returns an estimate of λ_max from below, and a distance from it within which an eigenvalue lies.
/// An estimate below `unit` is held to the accuracy of one at `unit`. The test for the end, which
/// can cost more than a step, is made every `stride` steps.
pub(super) fn largest_eigenvalue(
    dimension: usize,
    unit: f64,
    stride: usize,
    operator: &dyn Fn(&Vector) -> Vector,
) -> (f64, f64) {
    let mut basis = vec![krylov_start(dimension)];
    let mut projected = Matrix::zeros(0, 0);
    loop {
        let (steps, last) = (basis.len(), basis.len() - 1);
        let mut next = operator(&basis[last]);
        projected.resize_mut(steps, steps, 0.0);
        for (index, earlier) in basis.iter().enumerate().rev() {
            let overlap = earlier.dot(&next);
            (projected[(last, index)], projected[(index, last)]) = (overlap, overlap);
            next.axpy(-overlap, earlier, 1.0);
        }
        let length = next.norm();
        if !length.is_finite() {
            return (f64::INFINITY, 0.0);
        }
        let is_exhausted = length <= f64::EPSILON.sqrt() * projected.diagonal().amax();
        let is_last = is_exhausted || steps == dimension.min(STEPS.end);
        if is_last || (steps >= STEPS.start && steps % stride == 0) {
            let (values, vectors) = symmetric_eigen(&projected);
            let (top, largest) = values.argmax();
            let residual = length * vectors[(last, top)].abs();
            if is_last || residual <= SETTLED * largest.max(unit) {
                return (largest, residual);
            }
        }
        basis.push(next / length);
    }
}
