//! Building a semidefinite program in standard form.

use super::{Cone, ConeKind, Problem, Symmetric};
use crate::error::Error;
use crate::linalg::{BlockShape, BlockStructure, Vector};
use crate::sdp::{self, Model, limits};

/// Builds the semidefinite program that minimises or maximises C•X, with Aᵢ•X = bᵢ and X ⪰ 0.
///
/// X is block-diagonal. A block is a [semidefinite](Cone::semidefinite) cone, or a
/// [non-negative](Cone::nonnegative) one for a diagonal block. Nothing is checked before
/// [`build`](Self::build).
///
/// ```
/// use qipm::nalgebra::Matrix2;
/// use qipm::problem::{Cone, SdpBuilder, Symmetric};
///
/// // Find the least eigenvalue of C, which is the least C•X with tr X = 1.
/// let c = Matrix2::new(2.0, 1.0, 1.0, 2.0);
/// let trace = Symmetric::new().triplets(0, [(0, 0, 1.0), (1, 1, 1.0)]);
/// let problem = SdpBuilder::minimise([Cone::semidefinite(2)], c).constraint(trace, 1.0).build()?;
/// assert_eq!((problem.order(), problem.constraint_count()), (2, 1));
/// # Ok::<(), qipm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SdpBuilder {
    maximise: bool,
    blocks: Vec<Cone>,
    c: Symmetric,
    offset: f64,
    constraints: Vec<(Symmetric, f64)>,
}

impl SdpBuilder {
    /// Starts the problem that minimises C•X over the matrices X with these blocks.
    pub fn minimise(blocks: impl IntoIterator<Item = Cone>, c: impl Into<Symmetric>) -> Self {
        let blocks = blocks.into_iter().collect();
        Self { maximise: false, blocks, c: c.into(), offset: 0.0, constraints: Vec::new() }
    }

    /// Starts the problem that maximises C•X over the matrices X with these blocks.
    ///
    /// Objectives are reported in this sign. The pair minimises (−C)•X, so a solution has
    /// Σ yᵢAᵢ + S = −C.
    pub fn maximise(blocks: impl IntoIterator<Item = Cone>, c: impl Into<Symmetric>) -> Self {
        Self { maximise: true, ..Self::minimise(blocks, c) }
    }

    /// Adds the constraint A•X = b. Its dual is the next entry of y.
    pub fn constraint(&mut self, a: impl Into<Symmetric>, b: f64) -> &mut Self {
        self.constraints.push((a.into(), b));
        self
    }

    /// Adds a constant to the objective.
    pub fn offset(&mut self, value: f64) -> &mut Self {
        self.offset += value;
        self
    }

    /// Checks the data, and makes the problem.
    ///
    /// # Errors
    /// [`Error::BadInput`] reports a number that is not finite or exceeds 10⁶⁰, or data that are
    /// not symmetric or do not fit the blocks. [`Error::OutOfReach`] reports a problem past the
    /// limits on size, which files have too.
    pub fn build(&self) -> Result<Problem, Error> {
        let structure = self.structure()?;
        limits::check_constraints(self.constraints.len()).map_err(Error::OutOfReach)?;
        let offset = super::coefficient(self.offset, || "the offset".into())?;
        let c = self.c.checked(&structure).map_err(|error| error.about("the cost"))?;
        let (mut a, mut b) = (Vec::new(), Vec::new());
        for (number, (matrix, value)) in self.constraints.iter().enumerate() {
            let name = || format!("constraint {number}");
            a.push(matrix.checked(&structure).map_err(|error| error.about(name()))?);
            b.push(super::coefficient(*value, || format!("the right-hand side of {}", name()))?);
        }
        let problem = sdp::Problem { structure, c, a, b: Vector::from_vec(b) };
        Ok(Problem::new(Model::standard(problem, self.maximise, offset)))
    }

    fn structure(&self) -> Result<BlockStructure, Error> {
        let shape = |(number, &Cone { kind, size }): (usize, &Cone)| match kind {
            _ if size == 0 => Err(format!("block {number} has size 0")),
            ConeKind::Semidefinite => Ok(BlockShape::Dense(size)),
            ConeKind::Nonnegative => Ok(BlockShape::Diagonal(size)),
            _ => Err(format!(
                "block {number} is a {kind} cone, but must be semidefinite or nonnegative; \
                 a `ConicBuilder` takes every cone"
            )),
        };
        let shapes: Result<Vec<_>, _> = self.blocks.iter().enumerate().map(shape).collect();
        let shapes = shapes.map_err(Error::BadInput)?;
        if shapes.is_empty() {
            return Err(Error::bad_input("a problem needs at least one block"));
        }
        limits::check_blocks(&shapes).map_err(Error::OutOfReach)?;
        Ok(BlockStructure::new(shapes))
    }
}
