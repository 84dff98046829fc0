//! The Newton matrix M of one iterate, as a back end sees it.

use std::cell::OnceCell;
use std::rc::Rc;

use super::equations::{Equations, dependent_constraints};
use super::form::{Factorisation, Form, FormKind};
use super::polish::{SMALL_RESIDUAL, polished};
use super::{adapted, fixed, full, reflection};
use crate::ipm::error::BackendError;
use crate::linalg::Vector;
use crate::linalg::largest_singular_value;
use crate::routines::formula::Formula;

/// The Newton matrix M of one iterate. Its clones share the matrix and all that is known of it.
#[derive(Clone)]
pub(crate) struct NewtonOperator<'a> {
    pub(super) equations: &'a Equations<'a>,
    pub(super) form: Rc<dyn Form + 'a>,
    sigma_min: Rc<OnceCell<f64>>,
    sigma_max: Rc<OnceCell<f64>>,
}

/// The classical inverse of a Newton matrix. Only `model` and the record may use it.
pub(crate) struct Inverse<'a> {
    operator: &'a NewtonOperator<'a>,
    factorisation: Box<dyn Factorisation + 'a>,
}

impl Equations<'_> {
    /// Forms M, and bills that work.
    pub fn operator(&self) -> Result<NewtonOperator<'_>, BackendError> {
        let form: Rc<dyn Form> = match self.newton.form {
            FormKind::Fixed => Rc::new(fixed::form(self).ok_or_else(dependent_constraints)?),
            FormKind::Adapted => Rc::new(adapted::form(self).ok_or_else(dependent_constraints)?),
            FormKind::Reflection => {
                Rc::new(reflection::form(self).ok_or_else(dependent_constraints)?)
            }
            FormKind::Full => Rc::new(full::form(self)),
        };
        let (sigma_min, sigma_max) = Default::default();
        Ok(NewtonOperator { equations: self, form, sigma_min, sigma_max })
    }
}

impl NewtonOperator<'_> {
    /// M as a formula in stored matrices.
    pub fn formula(&self) -> &Formula {
        self.form.matrix()
    }

    pub fn dimension(&self) -> usize {
        self.formula().rows().dimension()
    }

    pub fn kind(&self) -> FormKind {
        self.equations.newton.form
    }

    /// Whether the run can go on in the adapted basis, if a back end gives this matrix up.
    pub fn has_fallback(&self) -> bool {
        self.equations.newton.has_fallback()
    }

    /// A lower bound on σ_min that follows from M's structure, and so is known for free.
    pub fn sigma_min_floor(&self) -> Option<f64> {
        self.form.sigma_min_floor()
    }

    /// Computes M·d, and bills it.
    pub fn apply(&self, d: &Vector) -> Vector {
        self.bill_flops(self.form.apply_flops());
        self.form.apply(d)
    }

    /// Computes Mᵀ·r, and bills it.
    pub fn apply_transpose(&self, r: &Vector) -> Vector {
        self.bill_flops(self.form.apply_flops());
        self.form.apply_transpose(r)
    }

    /// Computes M·`vector` or Mᵀ·`vector` for a stand-in, which is not billed.
    pub fn unbilled_product(&self, vector: &Vector, transposed: bool) -> Vector {
        if transposed { self.form.apply_transpose(vector) } else { self.form.apply(vector) }
    }

    /// Adds classical work of the back end's own to this iteration's bill.
    pub fn bill_flops(&self, operations: f64) {
        self.equations.flops().add(operations);
    }

    /// The inverse of M. Only the first call factorises it.
    pub fn inverse(&self) -> Result<Inverse<'_>, BackendError> {
        let factorisation = self.form.factorisation().ok_or_else(dependent_constraints)?;
        Ok(Inverse { operator: self, factorisation })
    }

    /// Estimates ‖M‖₂ from below and to about 1%. The work is not billed.
    pub fn sigma_max(&self) -> f64 {
        let gram = |d: &Vector| self.form.apply_transpose(&self.form.apply(d));
        *self.sigma_max.get_or_init(|| largest_singular_value(self.dimension(), gram))
    }

    /// σ_min and σ_max for the record. Each is `None` if it was not measured, or could not be.
    pub(super) fn recorded_spectrum(&self) -> [Option<f64>; 2] {
        if self.equations.newton.measures_spectrum {
            self.sigma_max();
            if let Ok(inverse) = self.inverse() {
                inverse.sigma_min();
            }
        }
        [&self.sigma_min, &self.sigma_max]
            .map(|cell| cell.get().copied().filter(|value| value.is_normal()))
    }
}

impl Inverse<'_> {
    /// The solution M⁻¹·r.
    pub fn solve(&self, r: &Vector) -> Vector {
        self.solve_within(r, SMALL_RESIDUAL)
    }

    /// The solution M⁻¹·r, with a relative residual of at most `tolerance` if that can be had.
    pub fn solve_within(&self, r: &Vector, tolerance: f64) -> Vector {
        polished(
            r,
            tolerance.min(SMALL_RESIDUAL),
            |r| self.factorisation.solve(r),
            |d| self.operator.form.apply(d),
        )
    }

    /// The solution M⁻ᵀ·d.
    pub fn solve_transpose(&self, d: &Vector) -> Vector {
        let apply = |r: &Vector| self.operator.form.apply_transpose(r);
        polished(d, SMALL_RESIDUAL, |d| self.factorisation.solve_transpose(d), apply)
    }

    /// Estimates M's smallest singular value from above and to about 1%.
    pub fn sigma_min(&self) -> f64 {
        let gram = |r: &Vector| self.solve_transpose(&self.solve(r));
        let measure = || largest_singular_value(self.operator.dimension(), gram).recip();
        *self.operator.sigma_min.get_or_init(measure)
    }
}
