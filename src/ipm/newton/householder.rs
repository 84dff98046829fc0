//! A square orthogonal matrix, kept as a product of Householder reflections.

use crate::linalg::{Matrix, Vector};

/// The Q of a QR factorisation. Applying it costs rows × columns of the factorised matrix, and
/// its last columns span that matrix's orthogonal complement; nalgebra offers neither.
pub(super) struct Householder {
    order: usize,
    /// The k-th normal has unit length or is zero, and acts on the entries from k on.
    normals: Vec<Vector>,
}

impl Householder {
    pub fn new(matrix: &Matrix) -> Self {
        let mut q = Self { order: matrix.nrows(), normals: Vec::new() };
        for (k, column) in matrix.column_iter().enumerate().take(q.order) {
            let mut normal = q.apply_transpose(column.into_owned()).remove_rows(0, k);
            normal[0] += normal.norm().copysign(normal[0]);
            q.normals.push(normal.try_normalize(0.0).unwrap_or(normal));
        }
        q
    }

    /// The first this many columns span a space that holds the factorised matrix's.
    pub fn spanning(&self) -> usize {
        self.normals.len()
    }

    pub fn apply(&self, vector: Vector) -> Vector {
        self.normals.iter().rev().fold(vector, reflect)
    }

    pub fn apply_transpose(&self, vector: Vector) -> Vector {
        self.normals.iter().fold(vector, reflect)
    }

    pub fn column(&self, index: usize) -> Vector {
        self.apply(Vector::from_fn(self.order, |row, _| f64::from(row == index)))
    }
}

fn reflect(mut vector: Vector, normal: &Vector) -> Vector {
    let mut part = vector.rows_range_mut(vector.len() - normal.len()..);
    part.axpy(-2.0 * normal.dot(&part), normal, 1.0);
    vector
}
