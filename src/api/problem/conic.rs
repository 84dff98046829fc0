//! Building a conic problem from cones and sparse data.

use rustc_hash::FxHashSet;

use super::handle::{Address, Locator};
use super::{Cone, ConeKind, Constraint, ConstraintEntry, Problem, Variable, VariableEntry};
use crate::error::Error;
use crate::files::quoted;
use crate::sdp::limits::MAX_COUNT;
use crate::sdp::{ConicProgram, Declarations};

/// Builds the problem that minimises or maximises cᵀx + offset, where each variable in x lies in
/// its cone, and each constraint in Ax + d lies in its own.
///
/// The data c, A and d start at zero, and every call adds to them. Nothing is checked before
/// [`build`](Self::build).
///
/// ```
/// use qipm::problem::{Cone, ConicBuilder};
///
/// // Find the point of the line p₀ + p₁ = 2 that is nearest to the origin.
/// let mut builder = ConicBuilder::minimise();
/// let p = builder.named_variable("p", Cone::free(2));
/// let length = builder.named_variable("length", Cone::free(1));
/// builder.cost(length, 1.0);
///
/// let line = builder.named_constraint("line", Cone::zero(1));
/// builder.term(line, p.at(0), 1.0).term(line, p.at(1), 1.0).constant(line, -2.0);
///
/// let norm = builder.constraint(Cone::second_order(3));
/// builder.term(norm.at(0), length, 1.0);
/// builder.term(norm.at(1), p.at(0), 1.0).term(norm.at(2), p.at(1), 1.0);
///
/// let problem = builder.build()?;
/// assert_eq!(problem.variable("p"), Some(p));
/// # Ok::<(), qipm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConicBuilder {
    /// The program's sense, offset and cones. Its data are filled in at the end.
    outline: ConicProgram,
    cost: Vec<(Address, f64)>,
    matrix: Vec<(Address, Address, f64)>,
    constant: Vec<(Address, f64)>,
}

impl ConicBuilder {
    /// Starts a problem whose objective is minimised.
    pub fn minimise() -> Self {
        Self::new(false)
    }

    /// Starts a problem whose objective is maximised.
    pub fn maximise() -> Self {
        Self::new(true)
    }

    fn new(maximise: bool) -> Self {
        let (cost, matrix, constant) = Default::default();
        Self { outline: ConicProgram::new(maximise), cost, matrix, constant }
    }

    /// Declares a variable that lies in `cone`.
    pub fn variable(&mut self, cone: Cone) -> Variable {
        self.add_variable(None, cone)
    }

    /// Declares a variable that lies in `cone`, under a name that no other variable has.
    pub fn named_variable(&mut self, name: impl Into<String>, cone: Cone) -> Variable {
        self.add_variable(Some(name.into()), cone)
    }

    fn add_variable(&mut self, name: Option<String>, cone: Cone) -> Variable {
        self.outline.add_variable(name, cone);
        Variable::new(self.outline.variables.list.len() - 1, cone)
    }

    /// Declares a constraint, whose terms and constants must add up to a point of `cone`.
    pub fn constraint(&mut self, cone: Cone) -> Constraint {
        self.add_constraint(None, cone)
    }

    /// Declares a constraint with `cone`, under a name that no other constraint has.
    pub fn named_constraint(&mut self, name: impl Into<String>, cone: Cone) -> Constraint {
        self.add_constraint(Some(name.into()), cone)
    }

    fn add_constraint(&mut self, name: Option<String>, cone: Cone) -> Constraint {
        self.outline.add_constraint(name, cone);
        Constraint::new(self.outline.constraints.list.len() - 1, cone)
    }

    /// Adds `value` times one number of a variable to the objective.
    ///
    /// For C•X with a matrix variable X, add each Cᵢⱼ, from both triangles, at `X.entry(i, j)`.
    pub fn cost(&mut self, variable: impl Into<VariableEntry>, value: f64) -> &mut Self {
        self.cost.push((variable.into().0, value));
        self
    }

    /// Adds a constant to the objective.
    pub fn offset(&mut self, value: f64) -> &mut Self {
        self.outline.offset += value;
        self
    }

    /// Adds `value` times one number of a variable to one number of a constraint.
    ///
    /// The entries (i, j) and (j, i) of a matrix constraint are one number, so give only one of
    /// them.
    pub fn term(
        &mut self,
        constraint: impl Into<ConstraintEntry>,
        variable: impl Into<VariableEntry>,
        value: f64,
    ) -> &mut Self {
        self.matrix.push((constraint.into().0, variable.into().0, value));
        self
    }

    /// Adds a constant to one number of a constraint. The constraint x ≥ 3 has the constant −3.
    pub fn constant(&mut self, constraint: impl Into<ConstraintEntry>, value: f64) -> &mut Self {
        self.constant.push((constraint.into().0, value));
        self
    }

    /// Checks the data, and converts the problem or its dual, whichever is smaller, to the pair.
    ///
    /// # Errors
    /// [`Error::BadInput`] reports a number that is not finite or exceeds 10⁶⁰, an index out of
    /// range, a cone that is too small, a name that is used twice, or a problem with no variable.
    /// [`Error::OutOfReach`] reports a problem past the limits on size, which files have too.
    pub fn build(&self) -> Result<Problem, Error> {
        let ConicProgram { variables, constraints, offset, .. } = &self.outline;
        for (declarations, noun) in [(variables, "variable"), (constraints, "constraint")] {
            check_sizes(declarations, noun)?;
            check_names(declarations, noun)?;
        }
        if variables.list.iter().all(|variable| variable.cone.size == 0) {
            return Err(Error::bad_input("the problem has no variables"));
        }
        super::coefficient(*offset, || "the offset".into())?;

        let columns = Locator::new(variables, "variable");
        let rows = Locator::new(constraints, "constraint");
        let column = |address| columns.locate(address).map_err(Error::BadInput);
        let row = |address| rows.locate(address).map_err(Error::BadInput);
        let name_column = |number| variables.describe("variable", number);
        let name_row = |number| constraints.describe("constraint", number);
        let mut program = self.outline.clone();
        for &(variable, value) in &self.cost {
            let (at, weight) = column(variable)?;
            super::coefficient(value, || format!("a cost of {}", name_column(at.cone)))?;
            program.cost.push((at, value / weight));
        }
        for &(constraint, variable, value) in &self.matrix {
            let ((i, row_weight), (j, column_weight)) = (row(constraint)?, column(variable)?);
            let place = || format!("a term of {} in {}", name_column(j.cone), name_row(i.cone));
            super::coefficient(value, place)?;
            program.matrix.push((i, j, value * (row_weight / column_weight)));
        }
        for &(constraint, value) in &self.constant {
            let (at, weight) = row(constraint)?;
            super::coefficient(value, || format!("a constant of {}", name_row(at.cone)))?;
            program.constant.push((at, value * weight));
        }
        program.into_model().map(Problem::new).map_err(Error::OutOfReach)
    }
}

fn check_sizes(declarations: &Declarations, noun: &str) -> Result<(), Error> {
    let mut total = 0usize;
    for (number, Cone { kind, size }) in declarations.list.iter().map(|it| it.cone).enumerate() {
        let least = match kind {
            ConeKind::Rotated => 2,
            ConeKind::SecondOrder | ConeKind::Semidefinite => 1,
            _ => 0,
        };
        if size < least {
            let cause = format!("a {kind} cone has a size of at least {least}, not {size}");
            return Err(Error::BadInput(cause).about(declarations.describe(noun, number)));
        }
        total = total.saturating_add(size);
    }
    if total > MAX_COUNT {
        let cause = format!("the sizes of the {noun}s add up to {total}; the limit is {MAX_COUNT}");
        return Err(Error::OutOfReach(cause));
    }
    Ok(())
}

/// Requires that no two declarations, and no two of their entries, have one name.
fn check_names(declarations: &Declarations, noun: &str) -> Result<(), Error> {
    let twice = |name: &str| Error::BadInput(format!("two {noun}s have the name {}", quoted(name)));
    let vectors = declarations.list.iter().filter(|it| !it.is_matrix() && it.cone.size != 1);
    let names = vectors
        .filter_map(|vector| vector.name.clone())
        .chain(declarations.scalars().map(|(name, _)| name))
        .chain(declarations.matrices().map(|(name, _)| name));
    // The entries of matrices are too many to list, so a name that looks like one is taken for one.
    let matrices: FxHashSet<_> = declarations.matrices().map(|(name, _)| name).collect();
    let mut taken = FxHashSet::default();
    for name in names {
        if name.rsplit_once('[').is_some_and(|(stem, _)| matrices.contains(stem)) {
            return Err(twice(&name));
        }
        if let Some(name) = taken.replace(name) {
            return Err(twice(&name));
        }
    }
    Ok(())
}
