//! The II-QIPM's Newton system, from Section 4.1.1 of the paper, on inexact search directions:
//!
//! ```text
//! ( 0  Aᵀ  I ) ( ΔX )   ( dual residual   )
//! ( A  0   0 ) ( Δy ) = ( primal residual )
//! ( E  0   F ) ( ΔS )   ( complementarity )
//! ```

use std::cell::OnceCell;

use super::direct::{Direct, Residuals};
use super::equations::Equations;
use super::form::{Factorisation, Form};
use super::formulas::{self, WholeMatrix};
use super::rows::ComplementarityRows;
use super::target::StepTarget;
use crate::ipm::flops::Flops;
use crate::linalg::{BlockMatrix, Vector, dense};
use crate::routines::formula::Formula;
use crate::sdp::Point;

struct Full<'a> {
    equations: &'a Equations<'a>,
    rows: ComplementarityRows,
    matrix: Formula,
    direct: OnceCell<Option<Direct<'a>>>,
}

pub(super) fn form<'a>(equations: &'a Equations<'a>) -> impl Form + 'a {
    let problem = &equations.newton.formulation.problem;
    let constraints = equations.newton.constraints.get_or_init(|| {
        let a = problem.constraint_matrix();
        let norm = dense::symmetric_eigenvalues(&dense::gram(&a)).amax().sqrt();
        WholeMatrix::Constraints(a.nrows()).with_values(&problem.structure, a).with_norm_bound(norm)
    });
    let rows = ComplementarityRows::new(equations);
    let matrix = formulas::full(rows.products.clone(), constraints.clone());
    Full { equations, rows, matrix, direct: OnceCell::new() }
}

impl Full<'_> {
    fn point(&self, d: &Vector) -> Point {
        let (x, y, s) = self.unstack(d);
        Point { s: BlockMatrix::smat(&x.structure(), s), x, y }
    }

    fn stack_residuals(&self, residuals: &Residuals) -> Vector {
        let complementarity = self.rows.to_svec(&residuals.complementarity);
        stack([&residuals.dual.svec(), &residuals.primal, &complementarity])
    }

    /// The first two parts of a row or column vector, and the entries of the third.
    fn unstack<'v>(&self, vector: &'v Vector) -> (BlockMatrix, Vector, &'v [f64]) {
        let structure = &self.equations.newton.formulation.structure;
        let (first, rest) = vector.as_slice().split_at(structure.svec_len());
        let (second, third) = rest.split_at(rest.len() - first.len());
        (BlockMatrix::smat(structure, first), Vector::from_row_slice(second), third)
    }
}

fn stack(parts: [&Vector; 3]) -> Vector {
    Vector::from_vec(parts.map(Vector::as_slice).concat())
}

impl Form for Full<'_> {
    fn matrix(&self) -> &Formula {
        &self.matrix
    }

    fn right_side(&self, target: &StepTarget) -> (Vector, f64) {
        let residuals = self.equations.residuals(target);
        (self.stack_residuals(&residuals), residuals.complementarity.norm())
    }

    fn direction(&self, d: &Vector, _: &StepTarget) -> Point {
        self.point(d)
    }

    fn factorisation(&self) -> Option<Box<dyn Factorisation + '_>> {
        let direct = self.direct.get_or_init(|| self.equations.factorise(&Flops::default()));
        Some(Box::new((self, direct.as_ref()?)))
    }
}

impl Factorisation for (&Full<'_>, &Direct<'_>) {
    fn solve(&self, r: &Vector) -> Vector {
        let (form, direct) = self;
        let (dual, primal, complementarity) = form.unstack(r);
        let residuals =
            Residuals { primal, dual, complementarity: form.rows.to_frame(complementarity) };
        let Point { x, y, s } = direct.solve(&residuals, &Flops::default());
        stack([&x.svec(), &y, &s.svec()])
    }

    fn solve_transpose(&self, d: &Vector) -> Vector {
        let (form, direct) = self;
        form.stack_residuals(&direct.solve_transpose(form.point(d), &Flops::default()))
    }
}
