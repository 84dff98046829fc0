//! Conjugate gradients on MᵀM·d = Mᵀr, without forming MᵀM.

use super::degree::{highest_degree, too_ill_conditioned};
use crate::ipm::backend::{Backend, NewtonSolution, Prepared, Work};
use crate::ipm::backend_name::BackendName;
use crate::ipm::error::BackendError;
use crate::ipm::newton::{Equations, NewtonSystem};
use crate::linalg::Vector;

pub(crate) struct ConjugateGradients;

impl Backend for ConjugateGradients {
    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        let operator = equations.operator()?;
        Ok(Box::new(move |target| solve(&operator.system(target))))
    }
}

fn solve(system: &NewtonSystem) -> Result<NewtonSolution, BackendError> {
    let mut residual = system.rhs().clone();
    let (mut d, mut search) = (Vector::zeros(residual.len()), Vector::zeros(residual.len()));
    let mut last_slope = f64::INFINITY;
    for degree in (1..highest_degree(system)).step_by(2) {
        let gradient = system.operator.apply_transpose(&residual);
        let slope = gradient.norm_squared();
        search.axpy(1.0, &gradient, slope / last_slope);
        last_slope = slope;
        let image = system.operator.apply(&search);
        let length = slope / image.norm_squared();
        if !length.is_finite() {
            return Err(BackendError::Failed("conjugate gradients broke down".into()));
        }
        d.axpy(length, &search, 1.0);
        residual.axpy(-length, &image, 1.0);
        system.operator.bill_flops(12.0 * d.len() as f64);
        if system.accepts(&residual) {
            let work =
                Work { backend: "cg".into(), degree: Some(degree.into()), ..Work::default() };
            return Ok(NewtonSolution::of(system, &d, work));
        }
    }
    Err(too_ill_conditioned(BackendName::Cg, system))
}
