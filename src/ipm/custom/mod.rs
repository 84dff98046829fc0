//! The back end that hands each Newton system to a user's [`LinearSolver`], and checks its answer.

#[cfg(test)]
mod tests;

use super::backend::{Backend, NewtonSolution, Prepared, Work};
use super::backend_name::BackendName;
use super::error::{BackendError, Refusal};
use super::linear_solver::{LinearSolver, NewtonMatrix, SolverError};
use super::newton::{Equations, NewtonSystem};
use crate::limit::beside;
use crate::linalg::Vector;

/// A residual may pass its tolerance by this factor, since the solver's own figure for it, such as
/// a recurrence's, is rounded differently from ours.
const ROUNDING_SLACK: f64 = 1.001;

/// What the record of each iteration says of its count of classical operations.
const UNCOUNTED: &str = "a linear solver of the user's: its products with the Newton matrix are \
                         counted, and its own operations are not";

/// A user's linear solver, as a back end. A checkpoint holds nothing of the solver's state.
pub(crate) struct Custom<'s>(pub &'s mut dyn LinearSolver);

impl Backend for Custom<'_> {
    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        let (name, matrix) = (self.0.name().to_owned(), NewtonMatrix(equations.operator()?));
        self.0.prepare(&matrix).map_err(|error| attributed(error, &name))?;
        Ok(Box::new(move |target| {
            let system = matrix.0.system(target);
            let answer = self.0.solve(&matrix, system.rhs(), system.tolerance());
            let d = answer.and_then(|d| checked(d, &system));
            let d = d.map_err(|error| attributed(error, &name))?;
            let mut work = Work { backend: name.clone(), ..Work::default() };
            work.simulated.substitutions.insert(UNCOUNTED.into());
            Ok(NewtonSolution::of(&system, &d, work))
        }))
    }
}

/// Passes `d` on if it solves the system.
fn checked(d: Vector, system: &NewtonSystem) -> Result<Vector, SolverError> {
    let (length, dimension, tolerance) = (d.len(), system.rhs().len(), system.tolerance());
    let fault = if length != dimension {
        format!("it returned {length} entries for a system of dimension {dimension}")
    } else if !d.iter().all(|entry| entry.is_finite()) {
        "it returned an entry that is not finite".into()
    } else {
        match system.residual(&d).norm() / system.rhs().norm() {
            residual if residual <= ROUNDING_SLACK * tolerance => return Ok(d),
            residual if !residual.is_finite() => "its answer's residual is not finite".into(),
            residual => format!(
                "its answer leaves the relative residual {}, and the tolerance is {tolerance:.3e}",
                beside(residual, tolerance)
            ),
        }
    };
    Err(SolverError::Failed(fault))
}

/// The error in words that say which solver it comes from.
fn attributed(error: SolverError, name: &str) -> BackendError {
    match error {
        SolverError::Failed(cause) => {
            BackendError::Failed(format!("the linear solver `{name}` failed: {cause}"))
        }
        SolverError::OutOfReach(cause) => {
            let need = format!("the linear solver `{name}` refuses the Newton system: {cause}");
            Refusal::in_favour_of(BackendName::Exact, need).into()
        }
    }
}
