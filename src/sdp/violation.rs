//! How well a point meets each single constraint, relative to that constraint's own size.
//!
//! The DIMACS errors divide every residual by the largest number in b or C, so one large number
//! can hide a violated row. Here each row is divided by the sum of its own terms' magnitudes,
//! which makes the result a backward error in the sense of Oettli and Prager.

use super::{Point, Problem};
use crate::linalg::{Block, BlockMatrix, Entry, SparseMatrix, Vector};

/// A linear program can be solved until each residual is this share of its own terms.
const FINEST_RESIDUAL: f64 = 1e2 * f64::EPSILON;

/// A row's constant is large if it is more than this many times the row's largest coefficient.
const LARGE_CONSTANT: f64 = 1e3;

impl Problem {
    /// The largest relative residual of a row of A(X) = b, or of a scalar or a block of
    /// Aᵀy + S = C. It is infinite if one is not a number.
    pub fn violation(&self, point: &Point) -> f64 {
        // A row whose terms all vanish at the optimum is measured against its coefficients.
        let floor = |largest: f64| if largest > 0.0 { largest.min(1.0) } else { 1.0 };
        let row_sizes =
            self.row_sizes(&self.slacks()).map(floor) + self.b.abs() + self.row_terms(&point.x);
        let rows = self.primal_residual(point).component_div(&row_sizes);

        let sizes = self.column_sizes().map(floor) + self.column_terms(&point.y, 1.0).diagonal();
        let columns = relative_to(&self.dual_residual(point), &sizes);
        worst(rows.iter().copied().chain(columns.blocks.iter().flat_map(Block::cell_norms)))
    }

    /// The largest residual of a linear program's rows with large constants, relative to the size
    /// that they would have if they lay near the origin.
    ///
    /// Moving a variable's origin makes constants large, but changes no contradiction among the
    /// rows. Only a linear program can be solved to the many more digits that this asks for.
    pub fn violation_of_large_rows(&self, point: &Point) -> f64 {
        if !self.is_linear() {
            return 0.0;
        }
        let (rows, columns) = self.residuals_beyond(FINEST_RESIDUAL, point);
        let cost = self.c.to_blocks(&self.structure).diagonal();
        let sides = [
            (rows, &self.b, self.row_sizes(&self.slacks())),
            (columns.diagonal(), &cost, self.column_sizes()),
        ];
        let error = |residual: f64, constant: f64, coefficient: f64| {
            let size = LARGE_CONSTANT * coefficient;
            if size > 0.0 && constant.abs() > size { residual / size } else { 0.0 }
        };
        let errors = sides
            .map(|(residuals, constants, sizes)| residuals.zip_zip_map(constants, &sizes, error));
        worst(errors.iter().flatten().copied())
    }

    /// The magnitudes of b − A(X) and of C − Aᵀy − S, less this `share` of each entry's own terms.
    pub(super) fn residuals_beyond(&self, share: f64, point: &Point) -> (Vector, BlockMatrix) {
        let excess = |residual: f64, terms: f64| negative_part(share * terms - residual.abs());
        let rows = self.primal_residual(point).zip_map(&self.row_terms(&point.x), excess);
        let (mut columns, terms) = (self.dual_residual(point), self.column_terms(&point.y, 1.0));
        columns.values_mut().zip(terms.values()).for_each(|(it, &terms)| *it = excess(*it, terms));
        (rows, columns)
    }

    /// Returns, for each Aᵢ•X, the sum of its terms' magnitudes.
    pub fn row_terms(&self, x: &BlockMatrix) -> Vector {
        Vector::from_iterator(self.a.len(), self.a.iter().map(|a| terms(a, x)))
    }

    /// Returns, for each entry of τC − Aᵀy, the sum of its terms' magnitudes.
    pub fn column_terms(&self, y: &Vector, tau: f64) -> BlockMatrix {
        let mut sum = BlockMatrix::zeros(&self.structure);
        for (a, weight) in self.a.iter().zip(y) {
            for &Entry { block, row, column, value } in a.entries() {
                sum.blocks[block].add_symmetric(row, column, (weight * value).abs());
            }
        }
        self.c.magnitudes().add_to(tau, &mut sum);
        sum
    }

    /// Returns, for each row, a scalar of X that occurs nowhere else and costs nothing. Such a
    /// slack makes the row an inequality in its other variables. A conversion puts it last.
    pub(super) fn slacks(&self) -> Vec<Option<Entry>> {
        let indices = self.structure.whole_indices();
        let place = |entry: &Entry| indices(entry)[0];
        let mut uses = vec![0usize; self.structure.order()];
        let entries = self.a.iter().chain([&self.c]).flat_map(SparseMatrix::entries);
        entries.for_each(|entry| uses[place(entry)] += 1);
        let is_slack = |entry: &&Entry| {
            self.structure.shapes()[entry.block].is_separable() && uses[place(entry)] == 1
        };
        let slack = |a: &SparseMatrix| a.entries().iter().rfind(is_slack).copied();
        self.a.iter().map(|a| slack(a).filter(|_| a.entries().len() > 1)).collect()
    }

    /// The largest coefficient of each row, leaving out its slack's.
    pub(super) fn row_sizes(&self, slacks: &[Option<Entry>]) -> Vector {
        let size = |(a, slack): (&SparseMatrix, &Option<Entry>)| {
            let others = a.entries().iter().filter(|&entry| Some(entry) != slack.as_ref());
            others.map(|entry| entry.value.abs()).fold(0.0, f64::max)
        };
        Vector::from_iterator(self.a.len(), self.a.iter().zip(slacks).map(size))
    }

    /// The largest coefficient in A that each index of X meets.
    pub(super) fn column_sizes(&self) -> Vector {
        let indices = self.structure.whole_indices();
        let mut sizes = Vector::zeros(self.structure.order());
        for entry in self.a.iter().flat_map(SparseMatrix::entries) {
            for index in indices(entry) {
                sizes[index] = entry.value.abs().max(sizes[index]);
            }
        }
        sizes
    }
}

/// The sum of the magnitudes of the terms of matrix•X. An entry of X ⪰ 0 counts as large as its
/// diagonal allows, since that sets its rounding error.
pub(super) fn terms(matrix: &SparseMatrix, x: &BlockMatrix) -> f64 {
    let term = |entry: &Entry| {
        let block = &x.blocks[entry.block];
        let indices = block.shape().diagonal_indices(entry.row, entry.column);
        let [left, right] = indices.map(|index| block.get(index, index).abs().sqrt());
        entry.multiplicity() * entry.value.abs() * left * right
    };
    matrix.entries().iter().map(term).sum()
}

/// Returns D^(−½)·matrix·D^(−½), for D = diag(sizes). A row of size 0 becomes huge, unless it is
/// zero.
pub(super) fn relative_to(matrix: &BlockMatrix, sizes: &Vector) -> BlockMatrix {
    let mut scaled = matrix.clone();
    let factors = sizes.map(|size| size.max(f64::MIN_POSITIVE.sqrt()).sqrt().recip());
    scaled.scale_symmetrically(&factors, 1.0);
    scaled
}

/// The largest magnitude; infinite if one is not a number.
pub(super) fn worst(errors: impl IntoIterator<Item = f64>) -> f64 {
    let size = |error: f64| if error.is_nan() { f64::INFINITY } else { error.abs() };
    errors.into_iter().map(size).fold(0.0, f64::max)
}

/// Returns max(0, −value), which keeps a NaN.
pub(super) fn negative_part(value: f64) -> f64 {
    if value >= 0.0 { 0.0 } else { -value }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sdp::parse;

    #[test]
    fn a_large_number_hides_a_violated_row_only_from_the_dimacs_errors() {
        // The rows say x ≤ 1 and z ≤ 10¹², and the point has x = 4 and z = 0.
        let text = "2;1;-2;0 0;0 1 1 1 -1;0 1 2 2 -1e12;1 1 1 1 -1;2 1 2 2 -1";
        let model = parse(&text.replace(';', "\n"), "dat-s").unwrap();
        let s = BlockMatrix::smat(&model.problem.structure, &[0.0, 1e12]);
        let y = Vector::from_vec(vec![-4.0, 0.0]);
        let point = Point { y, s, ..Point::zeros(&model.problem) };
        assert!(model.quality(&point).worst_error() < 1e-11);
        assert!((model.problem.violation(&point) - 3.0 / (1.0 + 1.0 + 4.0)).abs() < 1e-15);
    }
}
