//! Real and complex entries.

use nalgebra::{ComplexField, DMatrix};
use num_complex::Complex64;

use super::{ComplexMatrix, Matrix};

/// A real or a complex double.
pub(crate) trait Number: ComplexField<RealField = f64> + Copy + Into<Complex64> {
    /// Returns `value` as this type, unless that would lose its imaginary part.
    fn exactly(value: Complex64) -> Option<Self>;
}

impl Number for f64 {
    fn exactly(value: Complex64) -> Option<Self> {
        (value.im == 0.0).then_some(value.re)
    }
}

impl Number for Complex64 {
    fn exactly(value: Complex64) -> Option<Self> {
        Some(value)
    }
}

/// Returns the matrix with real entries, if every imaginary part is zero.
pub(crate) fn as_real(matrix: &ComplexMatrix) -> Option<Matrix> {
    matrix.iter().all(|entry| entry.im == 0.0).then(|| matrix.map(|entry| entry.re))
}

pub(crate) fn to_complex<T: Number>(matrix: &DMatrix<T>) -> ComplexMatrix {
    matrix.map(Into::into)
}

/// Returns the product, from real products, for which nalgebra has a far faster kernel.
pub(crate) fn complex_product(left: &ComplexMatrix, right: &ComplexMatrix) -> ComplexMatrix {
    let [(a, b), (c, d)] = [left, right].map(|it| (it.map(|z| z.re), it.map(|z| z.im)));
    (&a * &c - &b * &d).zip_map(&(a * d + b * c), Complex64::new)
}
