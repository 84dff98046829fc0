//! Matrices and vectors on their way to and from numpy.
//!
//! They cross as plain buffers by columns, so the module does not depend on numpy's version.

use std::path::PathBuf;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use qipm::encoding::{self, Complex64};
use qipm::nalgebra::{DMatrix, DVector};

use crate::error::{InputError, OrRaise};
use crate::keywords::Value;
use crate::worker::compute;

/// A matrix that came as its rows, its columns and the real and imaginary part of each entry.
pub struct Array(pub DMatrix<Complex64>);

/// Such a matrix on its way back.
pub type Packed<'py> = (usize, usize, Bound<'py, PyByteArray>);

impl Value for Array {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let (rows, columns, parts): (usize, usize, Bound<PyAny>) = value.extract()?;
        let parts = PyBuffer::<f64>::get(&parts)?.to_vec(value.py())?;
        if Some(parts.len()) != rows.checked_mul(columns).and_then(|it| it.checked_mul(2)) {
            return Err(InputError::new_err(format!("`{name}` does not have its stated size")));
        }
        let entries = parts.as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im));
        Ok(Self(DMatrix::from_iterator(rows, columns, entries)))
    }
}

impl Array {
    pub fn vector(&self) -> DVector<Complex64> {
        DVector::from_column_slice(self.0.as_slice())
    }

    pub fn real_vector(&self, name: &str) -> PyResult<DVector<f64>> {
        let is_real = self.0.iter().all(|entry| entry.im == 0.0);
        let real = is_real.then(|| self.vector().map(|entry| entry.re));
        real.ok_or_else(|| InputError::new_err(format!("`{name}` must be real")))
    }
}

pub fn real_bytes<'py>(
    py: Python<'py>,
    count: usize,
    numbers: impl Iterator<Item = f64>,
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, count * size_of::<f64>(), |bytes| {
        let places = bytes.as_chunks_mut().0.iter_mut();
        places.zip(numbers).for_each(|(place, number)| *place = number.to_ne_bytes());
        Ok(())
    })
}

pub fn complex_bytes<'py>(
    py: Python<'py>,
    numbers: impl ExactSizeIterator<Item = Complex64>,
) -> PyResult<Bound<'py, PyByteArray>> {
    real_bytes(py, 2 * numbers.len(), numbers.flat_map(|number| [number.re, number.im]))
}

pub fn packed<'py>(py: Python<'py>, matrix: &DMatrix<Complex64>) -> PyResult<Packed<'py>> {
    Ok((matrix.nrows(), matrix.ncols(), complex_bytes(py, matrix.iter().copied())?))
}

#[pyfunction]
pub fn check_matrix_size(rows: usize, columns: usize) -> PyResult<()> {
    encoding::check_matrix_size(rows, columns).or_raise()
}

#[pyfunction]
pub fn read_matrix(py: Python, path: PathBuf) -> PyResult<(Packed, Vec<String>)> {
    let (matrix, warnings) = compute(py, || encoding::read_matrix(path))?;
    Ok((packed(py, &matrix)?, warnings))
}

#[pyfunction]
pub fn read_vector(py: Python, path: PathBuf) -> PyResult<(Packed, Vec<String>)> {
    let (vector, warnings) = compute(py, || encoding::read_vector(path))?;
    Ok(((vector.len(), 1, complex_bytes(py, vector.iter().copied())?), warnings))
}
