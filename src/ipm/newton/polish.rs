//! Repairing a direct solve that has lost its digits.
//!
//! As the embedding's τ tends to 0, eliminating its border cancels large terms. The error lies in
//! a few directions, so a few steps of the generalised conjugate residual method remove it, even
//! where plain iterative refinement would diverge.

use crate::linalg::Vector;

/// This relative residual is far below what any Newton step accepts.
pub(super) const SMALL_RESIDUAL: f64 = 1e-4;
/// The most steps for each factor of `SMALL_RESIDUAL` that is asked for.
const MOST_STEPS: f64 = 8.0;

/// The x with `apply`(x) = `rhs` to the relative residual `tolerance`, from a `solve` that may be
/// inexact.
pub(super) fn polished(
    rhs: &Vector,
    tolerance: f64,
    solve: impl Fn(&Vector) -> Vector,
    apply: impl Fn(&Vector) -> Vector,
) -> Vector {
    let most_steps = (MOST_STEPS * tolerance.log(SMALL_RESIDUAL)).round() as usize;
    let mut x = solve(rhs);
    let mut residual = rhs - apply(&x);
    // Corrections to x, with their images, which are orthonormal.
    let mut earlier: Vec<(Vector, Vector)> = Vec::new();
    while earlier.len() < most_steps && residual.norm() > tolerance * rhs.norm() {
        let mut correction = solve(&residual);
        let mut image = apply(&correction);
        for (other, other_image) in &earlier {
            let overlap = other_image.dot(&image);
            correction.axpy(-overlap, other, 1.0);
            image.axpy(-overlap, other_image, 1.0);
        }
        let Some(length) = image.try_normalize_mut(0.0) else { break };
        correction /= length;
        let share = image.dot(&residual);
        x.axpy(share, &correction, 1.0);
        residual.axpy(-share, &image, 1.0);
        earlier.push((correction, image));
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_error_in_one_direction_is_removed() {
        let scales = Vector::from_vec(vec![1.0, 1e-3, 1e-6, 2.0]);
        let rhs = Vector::from_vec(vec![1.0, -2.0, 0.5, 3.0]);
        let spoilt = |r: &Vector| r.add_scalar(10.0 * r.sum()).component_div(&scales);
        let x = polished(&rhs, SMALL_RESIDUAL, spoilt, |x| x.component_mul(&scales));
        assert!((x.component_mul(&scales) - rhs).norm() < 1e-9);
    }
}
