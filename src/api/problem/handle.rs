//! Handles on the variables and the constraints of a conic problem, and on their entries.

use super::{Cone, ConeKind};
use crate::sdp::{Coordinate, Declarations};

/// A variable of a conic problem: a scalar, a vector or a symmetric matrix that lies in a cone.
///
/// The handle stands for a place in the order of declaration, so it serves every problem that has
/// the same cone in that place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub(super) Handle);

/// A constraint of a conic problem: an affine function of the variables that must lie in a cone.
///
/// The handle stands for a place in the order of declaration, so it serves every problem that has
/// the same cone in that place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constraint(pub(super) Handle);

/// One number within a variable.
///
/// A scalar [`Variable`] converts into one. So does a `usize`, which counts through the coordinates
/// of all variables in order, as the columns of a sparse matrix do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableEntry(pub(super) Address);

/// One number within a constraint.
///
/// A scalar [`Constraint`] converts into one. So does a `usize`, which counts through the
/// coordinates of all constraints in order, as the rows of a sparse matrix do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstraintEntry(pub(super) Address);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Handle {
    pub index: usize,
    pub cone: Cone,
}

/// The ways in which a user can point at one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Address {
    /// The index counts through the coordinates of all cones.
    Overall(usize),
    Scalar(Handle),
    Coordinate(Handle, usize),
    MatrixEntry(Handle, usize, usize),
}

macro_rules! handle {
    ($handle:ident, $entry:ident) => {
        impl $handle {
            pub(super) fn new(index: usize, cone: Cone) -> Self {
                Self(Handle { index, cone })
            }

            /// The cone that it lies in.
            pub fn cone(self) -> Cone {
                self.0.cone
            }

            /// The coordinate with this index. See [`ConeKind::Semidefinite`] for those of a
            /// matrix.
            pub fn at(self, index: usize) -> $entry {
                $entry(Address::Coordinate(self.0, index))
            }

            /// An entry of a symmetric matrix. It is the same number as its mirror image.
            pub fn entry(self, row: usize, column: usize) -> $entry {
                $entry(Address::MatrixEntry(self.0, row, column))
            }
        }

        impl From<$handle> for $entry {
            fn from(scalar: $handle) -> Self {
                Self(Address::Scalar(scalar.0))
            }
        }

        impl From<usize> for $entry {
            fn from(index: usize) -> Self {
                Self(Address::Overall(index))
            }
        }
    };
}

handle!(Variable, VariableEntry);
handle!(Constraint, ConstraintEntry);

impl Handle {
    pub fn belongs_to(self, declarations: &Declarations) -> bool {
        declarations.list.get(self.index).is_some_and(|declared| declared.cone == self.cone)
    }
}

/// Finds the coordinates that addresses point at, among variables or among constraints.
pub(super) struct Locator<'a> {
    declarations: &'a Declarations,
    /// The overall index of each cone's first coordinate, and last the number of all coordinates.
    starts: Vec<usize>,
    /// The word for what is declared, which is `variable` or `constraint`.
    noun: &'static str,
}

impl<'a> Locator<'a> {
    /// The cones' sizes must be within the limits.
    pub fn new(declarations: &'a Declarations, noun: &'static str) -> Self {
        let mut starts = vec![0];
        for (index, declared) in declarations.list.iter().enumerate() {
            starts.push(starts[index] + declared.cone.dimension());
        }
        Self { declarations, starts, noun }
    }

    /// The coordinate at an address, and how many times the addressed number that coordinate is.
    pub fn locate(&self, address: Address) -> Result<(Coordinate, f64), String> {
        let noun = self.noun;
        let handle @ Handle { index: number, cone } = match address {
            Address::Overall(index) => return self.overall(index).map(|at| (at, 1.0)),
            Address::Scalar(it) | Address::Coordinate(it, _) | Address::MatrixEntry(it, ..) => it,
        };
        if !handle.belongs_to(self.declarations) {
            return Err(format!("{noun} {number} was declared in another problem"));
        }
        let (order, dimension) = (cone.size, cone.dimension());
        let fault = match address {
            Address::Coordinate(_, index) if index < dimension => {
                return Ok((cone.coordinate(number, index), 1.0));
            }
            Address::Coordinate(_, index) => {
                format!("has {dimension} coordinate(s), and none with the index {index}")
            }
            Address::MatrixEntry(..) if cone.kind != ConeKind::Semidefinite => {
                "is no matrix; choose a coordinate with `at`".into()
            }
            Address::MatrixEntry(_, i, j) if i.max(j) < order => {
                let at = Coordinate { cone: number, row: i.max(j), column: i.min(j) };
                return Ok((at, cone.weight(at)));
            }
            Address::MatrixEntry(_, i, j) => format!("has order {order}, and no entry ({i}, {j})"),
            _ if dimension == 1 => return Ok((Coordinate::scalar(number, 0), 1.0)),
            _ => format!("has {dimension} coordinates; choose one with `at` or `entry`"),
        };
        Err(format!("{} {fault}", self.declarations.describe(noun, number)))
    }

    fn overall(&self, index: usize) -> Result<Coordinate, String> {
        let number = self.starts.partition_point(|&start| start <= index) - 1;
        let Some(declared) = self.declarations.list.get(number) else {
            let (noun, total) = (self.noun, self.starts[number]);
            return Err(format!(
                "the {noun}s have {total} coordinate(s), and none with the index {index}"
            ));
        };
        Ok(declared.cone.coordinate(number, index - self.starts[number]))
    }
}
