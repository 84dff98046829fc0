//! The usual interior point method's solver, which forms no Newton matrix.

use crate::ipm::backend::{Backend, NewtonSolution, Prepared, Work};
use crate::ipm::error::{BackendError, Refusal};
use crate::ipm::newton::{Equations, NewtonContext};

/// Solves each system exactly, through its Schur complement.
pub(crate) struct Exact;

impl Backend for Exact {
    fn admit(&self, newton: &NewtonContext) -> Result<(), Refusal> {
        newton.require_direct_room()
    }

    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        let solve = equations.exact_solver()?;
        Ok(Box::new(move |target| {
            let work = Work { backend: "exact".into(), ..Work::default() };
            Ok(NewtonSolution { direction: solve(target), matrix: None, work, abandonment: None })
        }))
    }
}
