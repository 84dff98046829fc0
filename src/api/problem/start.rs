//! A starting point that the user gives.

use std::path::Path;

use super::{Problem, Symmetric};
use crate::error::Error;
use crate::linalg::{Block, Vector};
use crate::sdp::{Model, Point};

/// A point of [the pair](super) from which the feasible method starts, in place of its embedding.
///
/// A solve requires it to be feasible, with X and S positive definite. A conic problem takes no
/// start, since its pair depends on the conversion.
#[derive(Clone, Debug)]
pub struct Start {
    /// The point in the blocks that the problem declares.
    pub(crate) point: Point,
    /// Where the point came from, for the record of a solve.
    pub(crate) origin: String,
}

/// Two starts are equal if their points are, wherever they came from.
impl PartialEq for Start {
    fn eq(&self, other: &Self) -> bool {
        self.point == other.point
    }
}

impl Start {
    /// The point (X, y, S) of `problem`. It fails if the data are not finite, are not symmetric or
    /// do not have the problem's sizes.
    pub fn new(
        problem: &Problem,
        x: impl Into<Symmetric>,
        y: &[f64],
        s: impl Into<Symmetric>,
    ) -> Result<Self, Error> {
        refuse_conic(&problem.0)?;
        let (structure, m) = (problem.0.declared_structure(), problem.constraint_count());
        if y.len() != m {
            let cause = format!("y has {} value(s), but there are {m} constraint(s)", y.len());
            return Err(Error::BadInput(cause));
        }
        for (index, &value) in y.iter().enumerate() {
            super::coefficient(value, || format!("entry {index} of y"))?;
        }
        let matrix = |name, data: Symmetric| match data.checked(structure) {
            Ok(matrix) => Ok(matrix.to_blocks(structure)),
            Err(error) => Err(error.about(name)),
        };
        let (x, s) = (matrix("X", x.into())?, matrix("S", s.into())?);
        let point = Point { x, y: Vector::from_column_slice(y), s };
        Ok(Self { point, origin: "(given in memory)".into() })
    }

    /// Reads a point of `problem` from a solution file of CSDP. A failure is an [`Error::Read`].
    pub fn open(problem: &Problem, path: impl AsRef<Path>) -> Result<Self, Error> {
        let point = problem.0.read_start(path.as_ref()).map_err(Error::Read)?;
        Ok(Self { point, origin: path.as_ref().display().to_string() })
    }

    /// Refuses a `model` of other sizes, since the start may have been made for another problem.
    pub(crate) fn require_fit(&self, model: &Model) -> Result<(), Error> {
        refuse_conic(model)?;
        let shapes = model.declared_structure().shapes().iter().copied();
        let has_blocks = self.point.x.blocks.iter().map(Block::shape).eq(shapes);
        if !has_blocks || self.point.y.len() != model.problem.constraint_count() {
            return Err(Error::option("start", "was made for a problem with other sizes"));
        }
        Ok(())
    }
}

fn refuse_conic(model: &Model) -> Result<(), Error> {
    match model.conic {
        Some(_) => Err(Error::bad_input("a starting point needs a problem in standard form")),
        None => Ok(()),
    }
}
