//! The paper's feasible Newton system: (E·B_x + F·B_s)·d = svec(σνI − H_P(XS)).
//!
//! The direction is B·d, so no error in d can make the next iterate infeasible.

use std::cell::OnceCell;

use super::direct::{Direct, Residuals};
use super::equations::Equations;
use super::form::{Factorisation, Form};
use super::formulas;
use super::null_space::{NullSpace, NullSpaceBasis};
use super::rows::ComplementarityRows;
use super::target::StepTarget;
use crate::ipm::flops::{self, Flops};
use crate::linalg::{BlockMatrix, Vector};
use crate::routines::formula::Formula;
use crate::sdp::Point;

struct Fixed<'a> {
    equations: &'a Equations<'a>,
    space: &'a NullSpace,
    rows: ComplementarityRows,
    matrix: Formula,
    direct: OnceCell<Option<Direct<'a>>>,
}

/// Gives `None` if the constraints are dependent.
pub(super) fn form<'a>(equations: &'a Equations<'a>) -> Option<impl Form + 'a> {
    let newton = equations.newton;
    let NullSpaceBasis { space, stored } =
        newton.basis.get_or_init(|| NullSpaceBasis::new(&newton.formulation)).as_ref()?;
    // The basis is billed by the iteration and not when built, so a resumed solve pays only once.
    if equations.has_new_tables() {
        equations.flops().add(space.flops());
    }
    let rows = ComplementarityRows::new(equations);
    let matrix = formulas::fixed(rows.products.clone(), stored.clone());
    Some(Fixed { equations, space, rows, matrix, direct: OnceCell::new() })
}

impl Fixed<'_> {
    fn point(&self, d: &Vector) -> Point {
        let structure = &self.equations.newton.formulation.structure;
        let [x, y, s] = self.space.expand(d);
        let [x, s] = [x, s].map(|entries| BlockMatrix::smat(structure, entries.as_slice()));
        Point { x, y, s }
    }
}

impl Form for Fixed<'_> {
    fn matrix(&self) -> &Formula {
        &self.matrix
    }

    fn apply(&self, d: &Vector) -> Vector {
        let ([e, f], [x, _, s]) = (&self.rows.products, self.space.expand(d));
        e.apply(&x) + f.apply(&s)
    }

    fn apply_transpose(&self, r: &Vector) -> Vector {
        let [e, f] = &self.rows.products;
        self.space.project(&e.apply_transpose(r), &f.apply_transpose(r))
    }

    fn right_side(&self, target: &StepTarget) -> (Vector, f64) {
        let rhs = self.rows.to_svec(&self.equations.residuals(target).complementarity);
        let reference = rhs.norm();
        (rhs, reference)
    }

    fn direction(&self, d: &Vector, _: &StepTarget) -> Point {
        self.equations.flops().add(flops::matrix_vector((2 * d.len(), d.len())));
        self.point(d)
    }

    fn factorisation(&self) -> Option<Box<dyn Factorisation + '_>> {
        let direct = self.direct.get_or_init(|| self.equations.factorise(&Flops::default()));
        Some(Box::new((self, direct.as_ref()?)))
    }
}

impl Factorisation for (&Fixed<'_>, &Direct<'_>) {
    fn solve(&self, r: &Vector) -> Vector {
        let (form, direct) = self;
        let zeros = Point::zeros(&form.equations.newton.formulation.problem);
        let complementarity = form.rows.to_frame(r.as_slice());
        let residuals = Residuals { primal: zeros.y, dual: zeros.s, complementarity };
        let Point { x, s, .. } = direct.solve(&residuals, &Flops::default());
        form.space.over_gram(form.space.project(&x.svec(), &s.svec()))
    }

    fn solve_transpose(&self, d: &Vector) -> Vector {
        let (form, direct) = self;
        let mut weights = form.point(&form.space.over_gram(d.clone()));
        weights.y.fill(0.0);
        form.rows.to_svec(&direct.solve_transpose(weights, &Flops::default()).complementarity)
    }
}
