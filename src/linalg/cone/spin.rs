//! The Jordan algebra of the second-order cone, which is called a spin factor.
//!
//! An element is like a symmetric matrix [a w; w b] whose off-diagonal entry w is a vector. It
//! lies in the cone if a, b ≥ 0 and ab ≥ ‖w‖². With a and b kept apart, and not as the usual
//! a + b and a − b, each keeps its digits however much larger the other is.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use nalgebra::{DVectorView, DVectorViewMut};
use serde::{Deserialize, Serialize};

use crate::linalg::{Matrix, Vector};

/// An element as (a, b, √2·w), so that the dot product of two is the trace of their product.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Spin(pub Vector);

impl Spin {
    /// The element with this diagonal and with w = 0, in a cone of this length.
    pub fn from_diagonal(length: usize, [a, b]: [f64; 2]) -> Self {
        let mut values = Vector::zeros(length);
        (values[0], values[1]) = (a, b);
        Self(values)
    }

    pub fn diagonal(&self) -> [f64; 2] {
        [self.0[0], self.0[1]]
    }

    /// Returns √2·w.
    pub fn tail(&self) -> DVectorView<'_, f64> {
        self.0.rows_range(2..)
    }

    pub fn tail_mut(&mut self) -> DVectorViewMut<'_, f64> {
        self.0.rows_range_mut(2..)
    }

    /// The element with this diagonal, and with `factor` times this one's w.
    fn with(&self, [a, b]: [f64; 2], factor: f64) -> Self {
        let mut values = &self.0 * factor;
        (values[0], values[1]) = (a, b);
        Self(values)
    }

    /// Returns the inner product of the two elements' w.
    fn overlap(&self, other: &Self) -> f64 {
        0.5 * self.tail().dot(&other.tail())
    }

    pub fn is_identity(&self) -> bool {
        self.diagonal() == [1.0; 2] && self.tail().iter().all(|&entry| entry == 0.0)
    }

    pub fn determinant(&self) -> f64 {
        self.0[0] * self.0[1] - self.overlap(self)
    }

    /// Returns the Jordan product (GU + UG)/2, where G is this element.
    pub fn jordan_product(&self, u: &Self) -> Self {
        let ([a, b], [p, q], overlap) = (self.diagonal(), u.diagonal(), self.overlap(u));
        let mut product = self.with([a * p + overlap, b * q + overlap], 0.5 * (p + q));
        product.tail_mut().axpy(0.5 * (a + b), &u.tail(), 1.0);
        product
    }

    /// Returns GUG, where G is this element. The map is det G times the identity, plus rank 2.
    pub fn congruence(&self, u: &Self) -> Self {
        let ([a, b], [p, q]) = (self.diagonal(), u.diagonal());
        let (square, twice) = (self.overlap(self), 2.0 * self.overlap(u));
        let diagonal = [a * (a * p + twice) + q * square, b * (b * q + twice) + p * square];
        let mut image = self.with(diagonal, a * p + b * q + twice);
        image.tail_mut().axpy(a * b - square, &u.tail(), 1.0);
        image
    }

    /// Returns (GUK + KUG)/2, where G is this element. It is [`Self::congruence`] made bilinear.
    pub fn triple_product(&self, u: &Self, k: &Self) -> Self {
        let ([a, b], [p, q], [c, d]) = (self.diagonal(), u.diagonal(), k.diagonal());
        let (outer, left, right) = (self.overlap(k), self.overlap(u), k.overlap(u));
        let diagonal = [
            a * (c * p + right) + c * left + q * outer,
            b * (d * q + right) + d * left + p * outer,
        ];
        let mut image = self.with(diagonal, 0.5 * (c * p + d * q) + right);
        image.tail_mut().axpy(0.5 * (a * p + b * q) + left, &k.tail(), 1.0);
        image.tail_mut().axpy(0.5 * (a * d + b * c) - outer, &u.tail(), 1.0);
        image
    }

    /// Returns the square root that lies inside the cone, if the element does.
    pub fn sqrt(&self) -> Option<Self> {
        let ([a, b], root) = (self.diagonal(), self.determinant().sqrt());
        let factor = (a + b + 2.0 * root).sqrt().recip();
        (a > 0.0 && root > 0.0).then(|| self.with([a, b].map(|it| (it + root) * factor), factor))
    }

    pub fn inverse(&self) -> Option<Self> {
        let ([a, b], factor) = (self.diagonal(), self.determinant().recip());
        factor.is_finite().then(|| self.with([b * factor, a * factor], -factor))
    }

    /// Returns the eigenvalues, and a Q with Q² = I whose congruence takes their diagonal element
    /// to this one.
    pub fn eigen(&self) -> ([f64; 2], Self) {
        let ([a, b], length) = (self.diagonal(), self.tail().norm() * FRAC_1_SQRT_2);
        if length == 0.0 {
            return ([a, b], self.with([1.0; 2], 0.0));
        }
        // Jacobi's rotation moves each diagonal entry by no more than it must.
        let angle = 0.5 * (2.0 * length / (a - b)).atan();
        let ((sin, cos), shift) = (angle.sin_cos(), angle.tan() * length);
        ([a + shift, b - shift], self.with([cos, -cos], sin / length))
    }

    /// Returns [a wᵀ; w bI], which has the element's eigenvalues, and b between them.
    pub fn to_arrow(&self) -> Matrix {
        let order = self.0.len() - 1;
        Matrix::from_fn(order, order, |row, column| match (row, column) {
            (0, 0) => self.0[0],
            (index, 0) | (0, index) => self.0[index + 1] / SQRT_2,
            _ if row == column => self.0[1],
            _ => 0.0,
        })
    }
}
