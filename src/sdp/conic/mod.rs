//! General conic programs, as CBF, MPS and the builder state them, and their conversion to the
//! paper's pair.

mod cone;
mod conversion;
mod declaration;
mod layout;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use cone::Coordinate;
pub use cone::{Cone, ConeKind};
pub(crate) use conversion::Conversion;
use conversion::Placement;
pub(crate) use declaration::Declarations;
use layout::{Blocks, Rows};

use super::model::Convention;
use super::{Model, Problem, Side, limits, noise};
use crate::files::quoted;
use crate::linalg::{SparseMatrix, Vector};

/// The program that minimises or maximises costᵀx + offset, with x in the cones of `variables` and
/// matrix·x + constant in the cones `rows`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ConicProgram {
    pub maximise: bool,
    pub variables: Declarations,
    /// The constraints that the first of `rows` state. The other rows are bounds on variables.
    pub constraints: Declarations,
    pub rows: Vec<Cone>,
    pub cost: Vec<(Coordinate, f64)>,
    pub offset: f64,
    /// The entries of the matrix, as (row, variable, value).
    pub matrix: Vec<(Coordinate, Coordinate, f64)>,
    pub constant: Vec<(Coordinate, f64)>,
}

impl ConicProgram {
    /// The program with no variables and no constraints.
    pub fn new(maximise: bool) -> Self {
        let (variables, constraints) =
            (Declarations::of_variables(), Declarations::of_constraints());
        let (rows, cost, offset, matrix, constant) = Default::default();
        Self { maximise, variables, constraints, rows, cost, offset, matrix, constant }
    }

    pub fn add_variable(&mut self, name: Option<String>, cone: Cone) {
        self.variables.push(name, cone, 1);
    }

    pub fn add_constraint(&mut self, name: Option<String>, cone: Cone) {
        debug_assert_eq!(self.constraints.parts(), self.rows.len(), "the bounds come last");
        self.constraints.push(name, cone, 1);
        self.rows.push(cone);
    }

    /// The factor that makes the objective one to minimise.
    fn sense(&self) -> f64 {
        if self.maximise { -1.0 } else { 1.0 }
    }

    /// Converts the program, unless its dual has fewer constraints both before and after presolve
    /// has spent one on each free variable. It fails only if both are past a limit.
    ///
    /// Modelling tools state X ⪰ 0 as free entries and a constraint. By the first count alone, a
    /// Max-Cut of order n would have n²/2 constraints in place of n.
    pub fn into_model(self) -> Result<Model, String> {
        let size = |cones: &[Cone], kind| -> usize {
            cones.iter().filter(|cone| cone.kind == kind).map(|cone| cone.size).sum()
        };
        let own_free = size(&self.variable_cones(), ConeKind::Free);
        let dual_free = size(&self.rows, ConeKind::Zero);
        let [own, dual] = self.sides().map(|rows| rows.count());
        let shrinks = own + dual_free <= dual + own_free && limits::check_constraints(own).is_ok();
        self.convert(if own <= dual || shrinks { Side::Primal } else { Side::Dual })
    }

    pub fn variable_cones(&self) -> Vec<Cone> {
        self.variables.list.iter().map(|variable| variable.cone).collect()
    }

    /// The constraints of the program, and those of its dual.
    fn sides(&self) -> [Rows; 2] {
        [self.rows.clone(), duals_of(&self.variable_cones())].map(Rows::new)
    }

    /// The model whose side `primal` is this program.
    fn convert(self, primal: Side) -> Result<Model, String> {
        let (sense, offset) = (self.sense(), self.offset);
        let cost = self.cost.iter().map(|&(variable, value)| (variable, value * sense));
        let (matrix, constant) = (self.matrix.iter().copied(), self.constant.iter().copied());
        let (cones, [own_rows, dual_rows]) = (self.variable_cones(), self.sides());

        let (problem, convention, variables, duals) = if primal == Side::Primal {
            let (problem, blocks) = standard_form(&cones, &own_rows, cost, matrix, constant)?;
            let convention = Convention { primal, sign: sense, offset };
            (problem, convention, Placement::X(blocks), Placement::Y(own_rows))
        } else {
            // The dual minimises constantᵀλ, with λ in the rows' dual cones and cost − matrixᵀλ in
            // those of the variables. Its value is minus that of the program as a minimisation.
            let transposed = matrix.map(|(row, variable, value)| (variable, row, -value));
            let (problem, blocks) =
                standard_form(&duals_of(&self.rows), &dual_rows, constant, transposed, cost)?;
            let convention = Convention { primal, sign: -sense, offset };
            (problem, convention, Placement::Y(dual_rows), Placement::X(blocks))
        };
        let warnings = Vec::from_iter(self.noise_warning());
        let conic = Some(Arc::new(Conversion { program: self, variables, duals }));
        Ok(Model { problem, split: None, convention, conic, is_lifted: false, warnings })
    }

    /// Names the linear rows that seem to be rounding noise. In another cone, a tiny coordinate
    /// changes little.
    fn noise_warning(&self) -> Option<String> {
        use ConeKind::{Nonnegative, Nonpositive, Semidefinite, Zero};
        let is_linear =
            |cone: usize| matches!(self.rows[cone].kind, Zero | Nonnegative | Nonpositive);
        let coefficients = self.matrix.iter().map(|&(Coordinate { cone, row, .. }, _, value)| {
            (is_linear(cone).then_some((cone, row)), value)
        });
        noise::warning(coefficients, |&(cone, row)| {
            let declared = self.constraints.list.iter().find(|it| it.parts.contains(&cone));
            match declared.and_then(|it| it.name.as_ref()) {
                Some(name) if self.rows[cone].size == 1 => format!("row {}", quoted(name)),
                Some(name) => format!("row {row} of {}", quoted(name)),
                None => {
                    let earlier = self.rows[..cone].iter().filter(|it| it.kind != Semidefinite);
                    format!("row {}", earlier.map(|cone| cone.size).sum::<usize>() + row)
                }
            }
        })
    }
}

impl Model {
    /// The model that release 0.1 made of the same file. It converted the side with fewer
    /// constraints before presolve.
    pub fn of_release_0_1(&self) -> Cow<'_, Self> {
        let other = self.conic.as_ref().and_then(|conic| {
            let [own, dual] = conic.program.sides().map(|rows| rows.count());
            let primal = if own <= dual { Side::Primal } else { Side::Dual };
            (primal != self.convention.primal)
                .then(|| conic.program.clone().convert(primal).ok())?
        });
        other.map_or(Cow::Borrowed(self), |model| Cow::Owned(model.with_split_blocks()))
    }
}

fn duals_of(cones: &[Cone]) -> Vec<Cone> {
    cones.iter().map(|cone| cone.dual()).collect()
}

/// The pair for min costᵀx, with x in `variables` and matrix·x + constant in the cones of `rows`.
///
/// X holds the variables and a slack z for the rows, tied by matrix·x − z = −constant.
fn standard_form(
    variables: &[Cone],
    rows: &Rows,
    cost: impl Iterator<Item = (Coordinate, f64)>,
    matrix: impl Iterator<Item = (Coordinate, Coordinate, f64)>,
    constant: impl Iterator<Item = (Coordinate, f64)>,
) -> Result<(Problem, Blocks), String> {
    limits::check_constraints(rows.count())?;
    let slack = |cone: &Cone| if cone.kind == ConeKind::Free { cone.dual() } else { *cone };
    let blocks =
        Blocks::new(variables.iter().copied().chain(rows.cones.iter().map(slack)).collect())?;

    let mut a = vec![Vec::new(); rows.count()];
    for (index, row) in rows.coordinates().enumerate() {
        let slack = Coordinate { cone: variables.len() + row.cone, ..row };
        a[index].extend(blocks.functional(slack, -1.0));
    }
    for (row, variable, value) in matrix {
        if let Some(index) = rows.index(row) {
            a[index].extend(blocks.functional(variable, value));
        }
    }
    let mut b = Vector::zeros(rows.count());
    for (row, value) in constant {
        if let Some(index) = rows.index(row) {
            b[index] -= value;
        }
    }
    let c = cost.flat_map(|(variable, value)| blocks.functional(variable, value)).collect();
    let a = a.into_iter().map(SparseMatrix::from_iter).collect();
    Ok((Problem { structure: blocks.structure.clone(), c, a, b }, blocks))
}
