//! A skew-symmetric tableau, as the simplex method for a self-dual program would keep it.

use super::form::Factorisation;
use crate::ipm::flops::{self, Flops};
use crate::linalg::{Matrix, Vector};

/// An exchange is made while it multiplies the basis's determinant by at least this.
const EXCHANGE_GAIN: f64 = 1.1;

/// T = G·Eᵀ − E·Gᵀ, where E picks out the coordinates `basic`.
pub(super) struct Tableau {
    pub basic: Vec<usize>,
    /// The matrix G.
    columns: Matrix,
}

impl Tableau {
    /// Solves the equations `columns`ᵀ·x = 0 for one coordinate each, by Gauss–Jordan elimination
    /// on the largest entries. Then x = T·x on the basic coordinates, and every s in the span of
    /// the columns has s = T·s on the others. Dependent columns give `None`.
    pub fn new(mut columns: Matrix, exchanges: bool, flops: &Flops) -> Option<Self> {
        let mut basic = Vec::new();
        for column in 0..columns.ncols() {
            basic.push(columns.column(column).iamax());
            pivot(&mut columns, (basic[column], column), flops)?;
        }
        // There is at most one exchange for each column, so they no more than double the work.
        for _ in 0..if exchanges { basic.len() } else { 0 } {
            let (row, column) = columns.iamax_full();
            if columns[(row, column)].abs() < EXCHANGE_GAIN {
                break;
            }
            basic[column] = row;
            pivot(&mut columns, (row, column), flops)?;
        }
        basic.iter().for_each(|&row| columns.fill_row(row, 0.0));
        Some(Self { basic, columns })
    }

    /// The tableau with one more coordinate, whose column starts with `column`.
    pub fn bordered(mut self, column: &Vector) -> Self {
        let (rows, count) = self.columns.shape();
        self.columns.resize_mut(rows + 1, count + 1, 0.0);
        self.columns.view_range_mut(..rows, count).copy_from(column);
        self.basic.push(rows);
        self
    }

    /// The product T·v.
    pub fn apply(&self, vector: &Vector) -> Vector {
        let mut image = &self.columns * vector.select_rows(&self.basic);
        for (&row, column) in self.basic.iter().zip(self.columns.column_iter()) {
            image[row] -= column.dot(vector);
        }
        image
    }

    pub fn apply_flops(&self) -> f64 {
        2.0 * flops::matrix_vector(self.columns.shape())
    }

    pub fn to_dense(&self) -> Matrix {
        let mut dense = Matrix::zeros(self.columns.nrows(), self.columns.nrows());
        for (&index, column) in self.basic.iter().zip(self.columns.column_iter()) {
            dense.column_mut(index).axpy(1.0, &column, 1.0);
            dense.row_mut(index).zip_apply(&column.transpose(), |entry, value| *entry -= value);
        }
        dense
    }

    /// Factorises I + T by eliminating the coordinates that are not basic.
    pub fn factorise(&self) -> Option<Factorised> {
        let corner = self.columns.select_rows(&self.basic);
        let mut side = self.columns.clone();
        self.basic.iter().for_each(|&row| side.fill_row(row, 0.0));
        let identity = Matrix::identity(self.basic.len(), self.basic.len());
        let core = identity + side.transpose() * &side + &corner - corner.transpose();
        Some(Factorised { basic: self.basic.clone(), side, core: core.lu().try_inverse()? })
    }
}

/// Makes `row` the unit vector of `column`, by operations on the columns.
fn pivot(columns: &mut Matrix, (row, column): (usize, usize), flops: &Flops) -> Option<()> {
    flops.add(flops::matrix_vector(columns.shape()));
    let entry = Some(columns[(row, column)]).filter(|entry| entry.is_normal())?;
    let unit = columns.column(column) / entry;
    columns.ger(-1.0, &unit, &columns.row(row).transpose(), 1.0);
    columns.set_column(column, &unit);
    Some(())
}

/// The matrix I + T, factorised.
pub(super) struct Factorised {
    basic: Vec<usize>,
    /// T's basic columns, without their basic rows.
    side: Matrix,
    core: Matrix,
}

impl Factorised {
    /// Solves with I + sign·T, given what multiplies by its core's inverse.
    fn solve_with(&self, sign: f64, r: &Vector, core: impl Fn(&Vector) -> Vector) -> Vector {
        let basic = core(&(r.select_rows(&self.basic) + self.side.tr_mul(r) * sign));
        let mut d = r - &self.side * &basic * sign;
        self.basic.iter().zip(&basic).for_each(|(&row, &value)| d[row] = value);
        d
    }
}

impl Factorisation for &Factorised {
    fn solve(&self, r: &Vector) -> Vector {
        self.solve_with(1.0, r, |reduced| &self.core * reduced)
    }

    fn solve_transpose(&self, d: &Vector) -> Vector {
        self.solve_with(-1.0, d, |reduced| self.core.tr_mul(reduced))
    }
}
