//! A basis B = (B_x; B_s) of the directions that keep an iterate feasible.
//!
//! For the pair itself it is the paper's diag(Q₂, −Aᵀ). For the embedding it is orthonormal. In
//! both, most columns are (Q₂; 0), with Q₂ orthogonal to all the data; the rest form the tail.

use super::formulas::WholeMatrix;
use crate::ipm::flops;
use crate::ipm::formulation::{Embedding, Formulation};
use crate::linalg::dense::{self, Qr};
use crate::linalg::{Matrix, Vector};
use crate::routines::formula::Stored;
use crate::sdp::Problem;

/// The basis, with B_x and B_s written out for the QRAM. One serves every iterate of an embedding.
pub(super) struct NullSpaceBasis {
    pub space: NullSpace,
    pub stored: [Stored; 2],
}

impl NullSpaceBasis {
    /// Gives `None` if the constraints are dependent.
    pub fn new(formulation: &Formulation) -> Option<Self> {
        NullSpace::new(formulation).map(|space| Self { stored: space.stored(formulation), space })
    }
}

/// The basis B in a form that is quick to apply.
pub(super) struct NullSpace {
    /// The orthogonal matrix whose last columns are Q₂.
    q: Qr,
    /// The number of Q₂'s columns.
    free: usize,
    tail: Tail,
    /// The Cholesky factor of the Gram matrix of the tail's columns.
    gram: Matrix,
}

/// Columns of the basis: their svec(ΔX), Δy and svec(ΔS).
struct Tail {
    x: Matrix,
    y: Matrix,
    s: Matrix,
}

impl NullSpace {
    fn new(formulation: &Formulation) -> Option<Self> {
        let problem = &formulation.problem;
        let a = problem.constraint_matrix().transpose();
        let (dimension, m) = a.shape();
        let (q, tail) = match &formulation.embedding {
            None => {
                let x = Matrix::zeros(dimension, m);
                (Qr::new(a.clone()), Tail { x, y: Matrix::identity(m, m), s: -a })
            }
            Some(embedding) => embedded_tail(problem, embedding, a)?,
        };
        let gram =
            dense::cholesky(dense::gram(&tail.x.transpose()) + dense::gram(&tail.s.transpose()))?;
        Some(Self { free: dimension - q.spanning(), q, tail, gram })
    }

    /// The work of factorising the data and forming Q₂.
    pub fn flops(&self) -> f64 {
        let (dimension, spanning) = (self.tail.x.nrows(), self.q.spanning());
        flops::qr((dimension, spanning))
            + 2.0 * self.free as f64 * flops::matrix_vector((dimension, spanning))
    }

    /// Writes B_x and B_s out.
    fn stored(&self, formulation: &Formulation) -> [Stored; 2] {
        let dimension = self.tail.x.nrows();
        let with_tail = |tail: &Matrix| {
            let mut matrix = Matrix::zeros(dimension, dimension);
            matrix.columns_range_mut(self.free..).copy_from(tail);
            matrix
        };
        let mut primal = with_tail(&self.tail.x);
        let complement = self.q.columns(self.q.spanning(), self.free);
        primal.view_mut((0, 0), complement.shape()).copy_from(&complement);
        let dual_norm = match formulation.embedding {
            Some(_) => 1.0,
            None => {
                dense::symmetric_eigenvalues(&dense::gram(&self.tail.s.transpose())).amax().sqrt()
            }
        };
        let structure = &formulation.structure;
        [
            WholeMatrix::PrimalBasis.with_values(structure, primal).with_norm_bound(1.0),
            WholeMatrix::DualBasis
                .with_values(structure, with_tail(&self.tail.s))
                .with_norm_bound(dual_norm),
        ]
    }

    /// The product B·d, as svec(ΔX), Δy and svec(ΔS).
    pub fn expand(&self, d: &Vector) -> [Vector; 3] {
        let (free, tail) = d.rows_range_pair(..self.free, self.free..);
        let head = self.q.apply(free.into_owned().insert_rows(0, self.q.spanning(), 0.0));
        let x = head.resize_vertically(d.len(), 0.0) + &self.tail.x * tail;
        [x, &self.tail.y * tail, &self.tail.s * tail]
    }

    /// The product Bᵀ·(x; s).
    pub fn project(&self, x: &Vector, s: &Vector) -> Vector {
        let head = self.q.apply_transpose(x.rows(0, self.q.spanning() + self.free).into_owned());
        let tail = self.tail.x.tr_mul(x) + self.tail.s.tr_mul(s);
        let entries = head.iter().skip(self.q.spanning()).chain(&tail);
        Vector::from_iterator(x.len(), entries.copied())
    }

    /// The solution (BᵀB)⁻¹·d.
    pub fn over_gram(&self, mut d: Vector) -> Vector {
        let half = dense::solve_lower(&self.gram, d.rows_range(self.free..).into_owned());
        d.rows_range_mut(self.free..).copy_from(&dense::solve_lower_transposed(&self.gram, half));
        d
    }
}

/// The feasible directions of the embedding whose ΔX lies in the span of its data.
fn embedded_tail(problem: &Problem, embedding: &Embedding, a: Matrix) -> Option<(Qr, Tail)> {
    let (dimension, m) = a.shape();
    let c = problem.c.to_blocks(&problem.structure).svec();
    // With the rows of Â = (A, −b; C̄, −z̄), x = (X, τ) and u = (y, θ), the embedding is
    // Âx + Ju = constant and s = Ĉx − Âᵀu, where J and Ĉ are skew.
    let mut rows = a.resize(dimension, m + 2, 0.0);
    rows.set_column(m, &embedding.c_bar.svec());
    rows.set_column(m + 1, &c);
    let q = Qr::new(rows.clone());
    let mut rows = rows.resize(dimension + 1, m + 1, 0.0);
    rows.set_row(dimension, &-problem.b.push(embedding.z_bar).transpose());

    let count = q.spanning() + 1;
    let mut span = q.columns(0, q.spanning()).resize(dimension + 1, count, 0.0);
    span[(dimension, count - 1)] = 1.0;
    let mut equations =
        dense::transposed_product(&span, &rows).resize_vertically(count + m + 1, 0.0);
    equations.view_range_mut(count + m, ..m).tr_copy_from(&embedding.b_bar);
    equations.view_range_mut(count..count + m, m).copy_from(&-&embedding.b_bar);
    let solutions = Qr::new(equations).columns(m + 1, count);

    let (x, y) = (span * solutions.rows(0, count), solutions.rows(count, m + 1));
    let c = c.push(0.0);
    let mut s = &c * x.row(dimension) - rows * y;
    s.row_mut(dimension).zip_apply(&c.tr_mul(&x), |gap_slack, objective| *gap_slack -= objective);

    let mut stacked = x.clone().resize_vertically(2 * (dimension + 1), 0.0);
    stacked.rows_range_mut(dimension + 1..).copy_from(&s);
    let mix = dense::thin_qr(stacked).1.solve_upper_triangular(&Matrix::identity(count, count))?;
    Some((q, Tail { x: x * &mix, y: y * &mix, s: s * &mix }))
}
