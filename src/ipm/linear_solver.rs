//! Solving the Newton systems with a linear solver of your own.
//!
//! At each iterate the interior point method has one square matrix M, which is in general not
//! symmetric, and one or more right sides r. A [`LinearSolver`] prepares once for M, and then finds
//! for each r a vector d with ‖r − M·d‖₂ ≤ tolerance · ‖r‖₂. These are the very systems that the
//! quantum back ends solve.
//!
//! ```
//! use qipm::linear_solver::{DMatrix, DVector, LinearSolver, NewtonMatrix, SolverError};
//!
//! #[derive(Default)]
//! struct Inversion(DMatrix<f64>);
//!
//! impl LinearSolver for Inversion {
//!     fn name(&self) -> &str {
//!         "inversion"
//!     }
//!
//!     fn prepare(&mut self, matrix: &NewtonMatrix) -> Result<(), SolverError> {
//!         let inverse = matrix.to_dense().try_inverse();
//!         self.0 = inverse.ok_or(SolverError::Failed("M is singular".into()))?;
//!         Ok(())
//!     }
//!
//!     fn solve(
//!         &mut self,
//!         _matrix: &NewtonMatrix,
//!         rhs: &DVector<f64>,
//!         _tolerance: f64,
//!     ) -> Result<DVector<f64>, SolverError> {
//!         Ok(&self.0 * rhs)
//!     }
//! }
//! ```

use std::fmt;

pub use nalgebra::{DMatrix, DVector};

use super::newton::NewtonOperator;

/// A solver of the Newton systems M·d = r.
///
/// Every answer is checked. One that has the wrong length, is not finite or leaves too large a
/// residual ends the run as a [`SolverError::Failed`] does, with a reason that says so.
///
/// The solve's count of classical operations includes what the solver asks of the
/// [`NewtonMatrix`], and none of its own arithmetic.
pub trait LinearSolver {
    /// The name under which the solver's iterations are recorded.
    fn name(&self) -> &str;

    /// Does the work that all right sides of one matrix share, such as a factorisation.
    ///
    /// It is called once for each matrix, before any [`solve`](Self::solve) with it. The dimension
    /// may differ from that of the last matrix.
    fn prepare(&mut self, _matrix: &NewtonMatrix) -> Result<(), SolverError> {
        Ok(())
    }

    /// Returns a d with ‖`rhs` − M·d‖₂ ≤ `tolerance` · ‖`rhs`‖₂, where M is the `matrix` that was
    /// last prepared. It may be called several times for one matrix.
    fn solve(
        &mut self,
        matrix: &NewtonMatrix,
        rhs: &DVector<f64>,
        tolerance: f64,
    ) -> Result<DVector<f64>, SolverError>;
}

/// Why a [`LinearSolver`] gives no vector. Each variant holds the cause, for people to read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// The solver tried and failed. The solve ends at its best point, which has the status
    /// [`Stalled`](crate::Status::Stalled) unless it is already an answer.
    #[error("{0}")]
    Failed(String),
    /// The system is past a limit of the solver's. The solve is refused if this is its first
    /// system, and otherwise ends with the status [`Limit`](crate::Status::Limit).
    #[error("{0}")]
    OutOfReach(String),
}

/// The square Newton matrix M of one iterate, as a linear operator.
pub struct NewtonMatrix<'a>(pub(super) NewtonOperator<'a>);

impl NewtonMatrix<'_> {
    /// The number of M's rows, and of its columns.
    pub fn dimension(&self) -> usize {
        self.0.dimension()
    }

    /// The product M·`vector`, computed from M's factors.
    ///
    /// # Panics
    ///
    /// Like any product of nalgebra's, it panics if the vector's length is not the dimension.
    pub fn apply(&self, vector: &DVector<f64>) -> DVector<f64> {
        assert_eq!(vector.len(), self.dimension(), "{MISFIT}");
        self.0.apply(vector)
    }

    /// The product Mᵀ·`vector`, computed from M's factors.
    ///
    /// # Panics
    ///
    /// Like any product of nalgebra's, it panics if the vector's length is not the dimension.
    pub fn apply_transpose(&self, vector: &DVector<f64>) -> DVector<f64> {
        assert_eq!(vector.len(), self.dimension(), "{MISFIT}");
        self.0.apply_transpose(vector)
    }

    /// All the entries of M. Each call multiplies its factors out anew.
    pub fn to_dense(&self) -> DMatrix<f64> {
        let formula = self.0.formula();
        self.0.bill_flops(formula.assembly_flops() as f64);
        formula.to_dense()
    }
}

const MISFIT: &str = "the vector's length must be the Newton matrix's dimension";

impl fmt::Debug for NewtonMatrix<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("NewtonMatrix")
            .field("dimension", &self.dimension())
            .finish_non_exhaustive()
    }
}
