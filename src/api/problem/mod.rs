//! Problems in memory, and the values of their solutions.
//!
//! A [`Problem`] comes from a file, from a text, from an [`SdpBuilder`] or from a [`ConicBuilder`].
//! Whichever way it is stated, it is solved as *the pair*
//!
//! ```text
//! min C•X  with Aᵢ•X = bᵢ, X ⪰ 0        max bᵀy  with Σ yᵢAᵢ + S = C, S ⪰ 0,
//! ```
//!
//! where C•X is the sum of the products CᵢⱼXᵢⱼ. Objectives and statuses are reported for the
//! problem as it was stated, and [`Values`] gives a solution in both forms. All indices count from
//! 0.

mod block_diagonal;
mod conic;
mod handle;
mod standard;
mod start;
mod symmetric;
mod values;

use std::path::Path;

pub use block_diagonal::BlockDiagonal;
pub use conic::ConicBuilder;
pub use handle::{Constraint, ConstraintEntry, Variable, VariableEntry};
use nalgebra::{DMatrix, DVector};
pub use standard::SdpBuilder;
pub use start::Start;
pub use symmetric::Symmetric;
pub use values::Values;

use crate::error::Error;
use crate::files;
use crate::linalg;
use crate::sdp::{self, Declarations, Model};
pub use crate::sdp::{Cone, ConeKind};

/// A semidefinite, second-order cone or linear program.
#[derive(Clone, Debug)]
pub struct Problem(pub(crate) Model);

impl Problem {
    /// Reads a file in sparse or dense SDPA, CBF or MPS format, plain or gzipped.
    ///
    /// A failure is an [`Error::Read`], which holds the line and the column.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        sdp::read(path.as_ref()).map(Self).map_err(Error::Read)
    }

    /// Reads a file as [`open`](Self::open) does, but reports a failure as [`Error::BadInput`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open(path).map_err(Error::bad_input)
    }

    /// Reads a text in sparse or dense SDPA, CBF or MPS format. Its first word tells which.
    ///
    /// A failure is an [`Error::Parse`], which holds the line and the column.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::new(sdp::parse(&files::decode(text.as_bytes())?, "")?))
    }

    pub(crate) fn new(model: Model) -> Self {
        Self(model.with_split_blocks())
    }

    /// What was doubtful in the data, though they could be read.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The blocks of the pair's X, as declared. A diagonal block is a non-negative cone.
    ///
    /// A second-order or rotated cone of length k ≥ 3 shows as the semidefinite block of order k − 1
    /// that it is an image of, even though most algorithms solve it as a cone of its own.
    pub fn blocks(&self) -> Vec<Cone> {
        block_diagonal::cones(self.0.declared_structure())
    }

    /// The order n of the pair's X, which is the sum of its blocks' orders.
    pub fn order(&self) -> usize {
        self.0.declared_structure().lifted().order()
    }

    /// The number m of the pair's constraints Aᵢ•X = bᵢ.
    pub fn constraint_count(&self) -> usize {
        self.0.problem.constraint_count()
    }

    /// Whether the problem has [`variables`](Self::variables) and
    /// [`constraints`](Self::constraints) of its own, as one from CBF, MPS or a [`ConicBuilder`]
    /// has.
    pub fn is_conic(&self) -> bool {
        self.0.conic.is_some()
    }

    /// The variables of a conic problem, in the order of their declaration.
    ///
    /// They are the cones of a CBF file's `VAR` and `PSDVAR`, or the columns of an MPS file.
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.conic.iter().flat_map(|conic| handles(conic.variables(), Variable::new))
    }

    /// The constraints of a conic problem, in the order of their declaration.
    ///
    /// They are the cones of a CBF file's `CON` and `PSDCON`, or the rows of an MPS file other than
    /// its `N` rows. An MPS row has the cone of its type, even if it has a range.
    pub fn constraints(&self) -> impl Iterator<Item = Constraint> {
        self.0.conic.iter().flat_map(|conic| handles(conic.constraints(), Constraint::new))
    }

    /// Searches for the variable with this name. Unnamed matrices are called `X0`, `X1` and so on.
    pub fn variable(&self, name: &str) -> Option<Variable> {
        let variables = self.0.conic.as_ref()?.variables();
        variables.find(name).map(|index| Variable::new(index, variables.list[index].cone))
    }

    /// Searches for the constraint with this name. Unnamed matrices are called `C0`, `C1` and so
    /// on.
    pub fn constraint(&self, name: &str) -> Option<Constraint> {
        let constraints = self.0.conic.as_ref()?.constraints();
        constraints.find(name).map(|index| Constraint::new(index, constraints.list[index].cone))
    }

    /// The pair in sparse SDPA format, with F₀ = −C, Fᵢ = Aᵢ and c = b.
    ///
    /// That format has no names, no offset and no choice of sense. The comment in the first line
    /// says how this problem's objective follows from that of the text.
    pub fn to_sdpa(&self) -> String {
        self.0.sdpa_text()
    }

    /// A conic problem in the Conic Benchmark Format, with its own sense and offset but no names.
    ///
    /// It fails for a problem that is not [conic](Self::is_conic), and for a matrix variable within
    /// a matrix constraint, which that format cannot state.
    pub fn to_cbf(&self) -> Result<String, Error> {
        let cause = "a problem in standard form is written in SDPA format, and not in CBF";
        let conic = self.0.conic.as_ref().ok_or_else(|| Error::bad_input(cause))?;
        conic.program.cbf_text().map_err(Error::bad_input)
    }
}

fn handles<T>(all: &Declarations, handle: fn(usize, Cone) -> T) -> impl Iterator<Item = T> {
    all.list.iter().enumerate().map(move |(index, declared)| handle(index, declared.cone))
}

/// Reads a real matrix from CSV, plain text, Matrix Market or `.npy`, whatever the file's
/// extension.
///
/// It comes with warnings of what was skipped or doubted. A failure is an [`Error::Read`].
pub fn read_matrix(path: impl AsRef<Path>) -> Result<(DMatrix<f64>, Vec<String>), Error> {
    linalg::read_matrix(path.as_ref()).map_err(Error::Read)
}

/// Reads a real vector, saved as one row or one column in any format of [`read_matrix`].
///
/// It comes with warnings of what was skipped or doubted. A failure is an [`Error::Read`].
pub fn read_vector(path: impl AsRef<Path>) -> Result<(DVector<f64>, Vec<String>), Error> {
    linalg::read_vector(path.as_ref()).map_err(Error::Read)
}

/// Requires a number of the user's, which `place` names, to be finite and within the limit.
fn coefficient(value: f64, place: impl FnOnce() -> String) -> Result<f64, Error> {
    sdp::limits::check_coefficient(value).map_err(|cause| Error::BadInput(cause).about(place()))
}
