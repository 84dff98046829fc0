//! The vectors of a component, as the columns of a dense or sparse matrix A.

use super::Entries;
use crate::linalg::{Matrix, Vector, dense};

#[derive(Debug)]
pub(super) enum Columns {
    Dense(Matrix),
    Sparse { rows: usize, columns: Vec<Entries> },
}

impl Columns {
    /// Stores the matrix densely if that takes less memory, as an entry with its index is two words.
    pub fn new(rows: usize, columns: Vec<Entries>) -> Self {
        let size = rows * columns.len();
        let sparse = Self::Sparse { rows, columns };
        if 2 * sparse.entries() > size as u128 { Self::Dense(sparse.to_dense()) } else { sparse }
    }

    pub fn is_stored_whole(&self) -> bool {
        matches!(self, Self::Dense(_))
    }

    /// Returns the number of entries that are stored.
    pub fn entries(&self) -> u128 {
        match self {
            Self::Dense(matrix) => matrix.len() as u128,
            Self::Sparse { columns, .. } => columns.iter().map(|it| it.len() as u128).sum(),
        }
    }

    pub fn to_dense(&self) -> Matrix {
        match self {
            Self::Dense(matrix) => matrix.clone(),
            Self::Sparse { rows, columns } => {
                let mut matrix = Matrix::zeros(*rows, columns.len());
                for (column, entries) in columns.iter().enumerate() {
                    entries.iter().for_each(|&(row, value)| matrix[(row, column)] = value);
                }
                matrix
            }
        }
    }

    /// Returns A·y.
    pub fn combine(&self, y: &Vector) -> Vector {
        match self {
            Self::Dense(matrix) => matrix * y,
            Self::Sparse { rows, columns } => {
                let mut sum = Vector::zeros(*rows);
                for (entries, weight) in columns.iter().zip(y) {
                    entries.iter().for_each(|&(row, value)| sum[row] += weight * value);
                }
                sum
            }
        }
    }

    /// Returns Aᵀ·v.
    pub fn dots(&self, vector: &Vector) -> Vector {
        match self {
            Self::Dense(matrix) => matrix.tr_mul(vector),
            Self::Sparse { columns, .. } => {
                let dot = |it: &Entries| it.iter().map(|&(row, value)| value * vector[row]).sum();
                Vector::from_iterator(columns.len(), columns.iter().map(dot))
            }
        }
    }

    /// Returns a matrix with the lower triangle of AᵀA, and the operations that this triangle takes.
    pub fn gram(&self) -> (Matrix, u128) {
        let triangle_flops = |order: usize| order as u128 * (order as u128 + 1);
        match self {
            Self::Dense(matrix) => {
                let flops = matrix.nrows() as u128 * triangle_flops(matrix.ncols());
                (dense::gram(&matrix.transpose()), flops)
            }
            Self::Sparse { rows, columns } => {
                let mut by_rows = vec![Vec::new(); *rows];
                for (column, entries) in columns.iter().enumerate() {
                    entries.iter().for_each(|&(row, value)| by_rows[row].push((column, value)));
                }
                let mut gram = Matrix::zeros(columns.len(), columns.len());
                for row in &by_rows {
                    for (first, &(j, right)) in row.iter().enumerate() {
                        row[first..].iter().for_each(|&(i, left)| gram[(i, j)] += left * right);
                    }
                }
                (gram, by_rows.iter().map(|row| triangle_flops(row.len())).sum())
            }
        }
    }
}
