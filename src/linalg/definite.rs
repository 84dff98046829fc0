//! Positive definite systems whose pattern is fixed and whose values change, dense or sparse.

use faer::sparse::linalg::cholesky::supernodal::SupernodalLltRef;
use faer::sparse::linalg::cholesky::{
    LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par, Side};

use super::dense::{self, with_scratch};
use super::{Matrix, Vector};

/// A factor that fills more than this share of its triangle is computed faster as a dense one.
const MOST_FILL: f64 = 0.4;

/// Which entries of a symmetric matrix are stored. They are stored column after column.
pub(crate) enum Pattern {
    /// Whole columns of this order are stored, of which only the lower triangle is read.
    Dense(usize),
    Sparse(Box<SparsePattern>),
}

/// The entries of a lower triangle, and an order of elimination that keeps its factor sparse.
pub(crate) struct SparsePattern {
    starts: Vec<usize>,
    rows: Vec<usize>,
    symbolic: SymbolicCholesky<usize>,
}

/// The Cholesky factor of a matrix with a [`Pattern`].
pub(crate) enum Cholesky<'a> {
    /// Only the lower triangle has meaning.
    Dense(Matrix),
    Sparse(&'a SymbolicCholesky<usize>, Vec<f64>),
}

impl Pattern {
    /// The pattern with these rising rows in each column, from the diagonal down, or the dense one
    /// if its factor fills in.
    pub fn of_columns(columns: &[Vec<usize>]) -> Self {
        let (order, rows) = (columns.len(), columns.concat());
        let mut starts = vec![0];
        columns.iter().for_each(|column| starts.push(starts[starts.len() - 1] + column.len()));
        let lower = SymbolicSparseColMatRef::new_checked(order, order, &starts, None, &rows);
        let symbolic = factorize_symbolic_cholesky(
            lower,
            Side::Lower,
            SymmetricOrdering::Amd,
            Default::default(),
        );
        match symbolic {
            Ok(symbolic) if symbolic.len_val() as f64 <= MOST_FILL * (order * order / 2) as f64 => {
                Self::Sparse(Box::new(SparsePattern { starts, rows, symbolic }))
            }
            _ => Self::Dense(order),
        }
    }

    /// The number of stored entries before this column.
    pub fn start(&self, column: usize) -> usize {
        match self {
            Self::Dense(order) => column * order,
            Self::Sparse(pattern) => pattern.starts[column],
        }
    }

    /// The rows that a column stores, unless it is stored whole.
    pub fn rows(&self, column: usize) -> Option<&[usize]> {
        let Self::Sparse(pattern) = self else { return None };
        Some(&pattern.rows[pattern.starts[column]..pattern.starts[column + 1]])
    }

    /// Where the diagonal entry of this column is stored.
    pub fn diagonal(&self, column: usize) -> usize {
        self.start(column) + if let Self::Dense(_) = self { column } else { 0 }
    }

    /// The operations of a factorisation, and those of a solve.
    pub fn flops(&self) -> (f64, f64) {
        let pattern = match self {
            Self::Dense(order) => {
                return ((*order as f64).powi(3) / 3.0, 2.0 * (*order as f64).powi(2));
            }
            Self::Sparse(pattern) => pattern,
        };
        let lengths: Vec<_> = match pattern.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(factor) => {
                factor.col_ptr().windows(2).map(|ends| ends[1] - ends[0]).collect()
            }
            SymbolicCholeskyRaw::Supernodal(factor) => (0..factor.n_supernodes())
                .flat_map(|node| {
                    let width = factor.supernode_end()[node] - factor.supernode_begin()[node];
                    (1..=width).map(move |within| within + factor.supernode(node).pattern().len())
                })
                .collect(),
        };
        let sum = |power| lengths.iter().map(|&length| (length as f64).powi(power)).sum::<f64>();
        (sum(2), 4.0 * sum(1))
    }

    /// Factorises the matrix with these stored `entries`, if it is positive definite.
    pub fn factorise(&self, entries: Vec<f64>) -> Option<Cholesky<'_>> {
        let SparsePattern { starts, rows, symbolic } = match self {
            &Self::Dense(order) => {
                return dense::cholesky_of_lower(Matrix::from_vec(order, order, entries))
                    .map(Cholesky::Dense);
            }
            Self::Sparse(pattern) => pattern.as_ref(),
        };
        let order = symbolic.nrows();
        let lower = SymbolicSparseColMatRef::new_checked(order, order, starts, None, rows);
        let (matrix, mut factor) =
            (SparseColMatRef::new(lower, &entries), vec![0.0; symbolic.len_val()]);
        let need = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let is_definite = with_scratch(need, |stack| {
            let (exact, parameters) = Default::default();
            symbolic
                .factorize_numeric_llt(
                    &mut factor,
                    matrix,
                    Side::Lower,
                    exact,
                    Par::Seq,
                    stack,
                    parameters,
                )
                .is_ok()
        });
        is_definite.then_some(Cholesky::Sparse(symbolic, factor))
    }
}

impl Cholesky<'_> {
    /// Returns the x with LLᵀx = `side`.
    pub fn solve(&self, mut side: Vector) -> Vector {
        match self {
            Self::Dense(factor) => {
                dense::solve_lower_transposed(factor, dense::solve_lower(factor, side))
            }
            Self::Sparse(symbolic, factor) => {
                let column =
                    MatMut::from_column_major_slice_mut(side.as_mut_slice(), symbolic.nrows(), 1);
                with_scratch(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq), |stack| {
                    LltRef::new(symbolic, factor).solve_in_place_with_conj(
                        Conj::No,
                        column,
                        Par::Seq,
                        stack,
                    )
                });
                side
            }
        }
    }

    /// Like [`Self::solve`], for a caller that has a thread standing by.
    pub fn solve_shared(&self, side: Vector) -> Vector {
        match self {
            Self::Dense(factor) => dense::solve_both_shared(factor, side),
            Self::Sparse(..) => self.solve(side),
        }
    }

    /// Gives up the factor's memory, if the entries of another matrix of its pattern fit there.
    pub fn into_entries(self) -> Option<Vec<f64>> {
        let Self::Dense(factor) = self else { return None };
        Some(factor.data.into())
    }

    /// Returns, for each column of the matrix, the diagonal entry of L that it was eliminated with.
    pub fn pivots(&self) -> Vec<f64> {
        let (symbolic, values) = match self {
            Self::Dense(factor) => return factor.diagonal().data.into(),
            Self::Sparse(symbolic, values) => (symbolic, values),
        };
        let eliminated: Vec<_> = match symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(factor) => {
                factor.col_ptr()[..factor.ncols()].iter().map(|&start| values[start]).collect()
            }
            SymbolicCholeskyRaw::Supernodal(factor) => (0..factor.n_supernodes())
                .map(|node| SupernodalLltRef::new(factor, values).supernode(node).val())
                .flat_map(|node| (0..node.ncols()).map(move |within| node[(within, within)]))
                .collect(),
        };
        match symbolic.perm() {
            Some(order) => order.arrays().1.iter().map(|&place| eliminated[place]).collect(),
            None => eliminated,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A band of this width, bordered by a full first row that a good order leaves to the end.
    fn arrow(order: usize, width: usize) -> Matrix {
        Matrix::from_fn(order, order, |i, j| match i.abs_diff(j) {
            0 => (order + i) as f64 * 10f64.powi(i as i32 % 5),
            distance if distance <= width || i * j == 0 => ((i * j + 1) as f64).sin(),
            _ => 0.0,
        })
    }

    #[test]
    fn a_sparse_factor_solves_and_has_the_pivots_and_the_determinant_of_its_matrix() {
        for (order, width, is_sparse) in [(300, 1, true), (900, 90, true), (60, 40, false)] {
            let matrix = arrow(order, width);
            let rows_of = |j| (j..order).filter(|&i| matrix[(i, j)] != 0.0).collect::<Vec<_>>();
            let pattern = Pattern::of_columns(&(0..order).map(rows_of).collect::<Vec<_>>());
            assert_eq!(pattern.rows(0).is_some(), is_sparse);
            assert_eq!(pattern.flops().0 < Pattern::Dense(order).flops().0 / 10.0, is_sparse);
            let stored = |j| pattern.rows(j).map_or_else(|| (0..order).collect(), <[_]>::to_vec);
            let positions = (0..order).flat_map(|j| stored(j).into_iter().map(move |i| (i, j)));
            let mut entries: Vec<_> = positions.map(|position| matrix[position]).collect();

            let factor = pattern.factorise(entries.clone()).unwrap();
            let side = Vector::from_fn(order, |i, _| (i as f64).cos());
            assert!((&matrix * factor.solve(side.clone()) - side).norm() < 1e-12);
            let pivots = Vector::from_vec(factor.pivots()).map(|pivot| pivot * pivot);
            let shares = pivots.component_div(&matrix.diagonal());
            assert!(shares.min() > 0.9 && shares.max() <= 1.0 + 1e-12);
            let determinant = matrix.cholesky().unwrap().ln_determinant();
            assert!((pivots.map(f64::ln).sum() - determinant).abs() < 1e-9);

            entries[pattern.diagonal(order / 2)] = -1.0;
            assert!(pattern.factorise(entries).is_none());
        }
    }
}
