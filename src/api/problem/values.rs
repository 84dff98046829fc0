//! The values of a solution, as matrices and by name.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};
use rustc_hash::FxHashMap;

use super::handle::Handle;
use super::{BlockDiagonal, Constraint, Variable};
use crate::linalg::BlockStructure;
use crate::sdp::{Conversion, Coordinate, Declarations, DeclaredPoint, Model, Point};

/// The values at the end of a solve: a point, or a ray that proves infeasibility.
///
/// # The pair
/// [`x`](Self::x), [`y`](Self::y) and [`s`](Self::s) belong to [the pair](super), in the blocks
/// that the problem declares. For an SDPA file, the file's x is −y, its slack Σ xᵢFᵢ − F₀ is S, and
/// its dual matrix is X.
///
/// # Conic problems
/// A problem from CBF, MPS or a [`ConicBuilder`](super::ConicBuilder) optimises cᵀx + offset with
/// Ax + d in the cones of its constraints. Its own values do not depend on how it was converted.
///
/// - The *dual* λ of a constraint is its shadow price: adding δ to its constant d changes the
///   optimum by −λᵀδ. So raising the right-hand side of an MPS row by δ changes it by λδ.
/// - The *reduced costs* are c − Aᵀλ. For an MPS column, that is the shadow price of its bound.
/// - In a minimisation, each dual and each reduced cost lies in the dual of its cone. In a
///   maximisation, its negative does. The dual objective is offset − dᵀλ in both.
///
/// For matrices, read Λ•D in place of λᵀd.
///
/// # Rays
/// A ray is scaled so that its objective improves by 1, and the other side of it is zero.
///
/// | Infeasible side | The pair | A conic problem |
/// |---|---|---|
/// | the one with X, or x | Σ yᵢAᵢ + S = 0, S ⪰ 0, bᵀy = 1 | λ and the reduced costs −Aᵀλ lie in their cones, and dᵀλ = ∓1 |
/// | the one with y, or λ | Aᵢ•X = 0, X ⪰ 0, C•X = −1 | x and Ax lie in their cones, and cᵀx = ∓1 |
///
/// The upper signs are those of a minimisation. A status names the sides as the problem states
/// them, so the primal of an SDPA file is the side with y.
#[derive(Clone, Debug)]
pub struct Values {
    structure: BlockStructure,
    point: DeclaredPoint,
    conic: Option<Arc<Conversion>>,
    is_ray: bool,
    reduced_costs: FxHashMap<Coordinate, f64>,
}

impl Values {
    /// The values at a point of the model's problem, or along a ray that proves one side infeasible.
    pub(crate) fn new(model: &Model, point: &Point, is_ray: bool) -> Self {
        let (point, conic) = (model.declared_point(point), model.conic.clone());
        let reduced_costs = conic.as_ref().map(|it| it.reduced_costs(&point, f64::from(!is_ray)));
        let (structure, reduced_costs) =
            (model.declared_structure().clone(), reduced_costs.unwrap_or_default());
        Self { structure, point, conic, is_ray, reduced_costs }
    }

    /// Whether the values are a ray that proves infeasibility, and not a point.
    pub fn is_ray(&self) -> bool {
        self.is_ray
    }

    /// Whether the problem has variables of its own, beside those of the pair.
    pub(crate) fn is_conic(&self) -> bool {
        self.conic.is_some()
    }

    /// The matrix X of the pair.
    pub fn x(&self) -> BlockDiagonal {
        BlockDiagonal::primal(&self.structure, self.point.x.clone())
    }

    /// The vector y of the pair, which has one entry for each constraint Aᵢ•X = bᵢ.
    pub fn y(&self) -> &DVector<f64> {
        &self.point.y
    }

    /// The slack matrix S of the pair.
    pub fn s(&self) -> BlockDiagonal {
        BlockDiagonal::dual(&self.structure, self.point.s.clone())
    }

    /// The value of a variable, or `None` if the problem has no such variable.
    ///
    /// It is a symmetric matrix for a semidefinite cone, and one column for any other.
    pub fn value(&self, variable: Variable) -> Option<DMatrix<f64>> {
        let conic = self.conic.as_ref()?;
        shaped(conic.variables(), variable.0, |at| conic.value(&self.point, at))
    }

    /// The dual of a constraint, or `None` if the problem has no such constraint.
    ///
    /// It is a symmetric matrix for a semidefinite cone, and one column for any other.
    pub fn dual(&self, constraint: Constraint) -> Option<DMatrix<f64>> {
        let conic = self.conic.as_ref()?;
        shaped(conic.constraints(), constraint.0, |at| conic.dual(&self.point, at))
    }

    /// The reduced cost of a variable, in the shape of its [`value`](Self::value).
    pub fn reduced_cost(&self, variable: Variable) -> Option<DMatrix<f64>> {
        shaped(self.conic.as_ref()?.variables(), variable.0, |at| self.reduced_cost_at(at))
    }

    /// The coordinates of all variables in order, one for each column of A. A problem that is not
    /// conic has none.
    pub fn value_vector(&self) -> DVector<f64> {
        let conic = self.conic.iter();
        DVector::from_vec(
            conic.flat_map(|it| all(it.variables(), |at| it.value(&self.point, at))).collect(),
        )
    }

    /// The coordinates of all duals in order, one for each row of A. A problem that is not conic
    /// has none.
    pub fn dual_vector(&self) -> DVector<f64> {
        let conic = self.conic.iter();
        DVector::from_vec(
            conic.flat_map(|it| all(it.constraints(), |at| it.dual(&self.point, at))).collect(),
        )
    }

    /// The coordinates of all reduced costs, in the order of [`value_vector`](Self::value_vector).
    pub fn reduced_cost_vector(&self) -> DVector<f64> {
        let conic = self.conic.iter();
        DVector::from_vec(
            conic.flat_map(|it| all(it.variables(), |at| self.reduced_cost_at(at))).collect(),
        )
    }

    /// Every number of every variable, with its name. A problem that is not conic has none.
    ///
    /// A scalar has its own name, an entry of the vector `v` is `v[2]`, and one in the lower
    /// triangle of the matrix `M` is `M[1,0]`. Matrices come last. Without names, as in CBF, the
    /// numbers outside matrices are `x0`, `x1` and so on, and the matrices `X0`, `X1` and so on.
    pub fn named_values(&self) -> impl Iterator<Item = (String, f64)> {
        self.conic.iter().flat_map(|it| it.variables().named(|at| it.value(&self.point, at)))
    }

    /// Every number of every dual, named as in [`named_values`](Self::named_values) but with `c`
    /// and `C` for constraints that have no name.
    pub fn named_duals(&self) -> impl Iterator<Item = (String, f64)> {
        self.conic.iter().flat_map(|it| it.constraints().named(|at| it.dual(&self.point, at) + 0.0))
    }

    /// Every number of every reduced cost, named as in [`named_values`](Self::named_values).
    pub fn named_reduced_costs(&self) -> impl Iterator<Item = (String, f64)> {
        self.conic.iter().flat_map(|it| it.variables().named(|at| self.reduced_cost_at(at)))
    }

    /// The values as a solution file of CSDP.
    ///
    /// Its first line is −y, its matrix 1 is S and its matrix 2 is X. For a conic problem, the
    /// first line holds the variables outside matrices, and matrix 2 holds the matrix variables.
    pub fn to_csdp(&self) -> String {
        self.point.csdp_text(self.conic.as_deref())
    }

    fn reduced_cost_at(&self, at: Coordinate) -> f64 {
        self.reduced_costs.get(&at).copied().unwrap_or(0.0)
    }
}

/// The coordinates of all declarations in order. Adding 0 turns −0 into 0.
fn all(
    declarations: &Declarations,
    coordinate: impl Fn(Coordinate) -> f64,
) -> impl Iterator<Item = f64> {
    let cones = declarations.list.iter().enumerate();
    cones.flat_map(|(index, it)| it.cone.coordinates(index)).map(move |at| coordinate(at) + 0.0)
}

/// The coordinates of one declaration, as a symmetric matrix or as a column.
fn shaped(
    declarations: &Declarations,
    handle @ Handle { index, cone }: Handle,
    coordinate: impl Fn(Coordinate) -> f64,
) -> Option<DMatrix<f64>> {
    let is_matrix =
        handle.belongs_to(declarations).then(|| declarations.list[index].is_matrix())?;
    let mut matrix = DMatrix::zeros(cone.size, if is_matrix { cone.size } else { 1 });
    for at in cone.coordinates(index) {
        matrix[(at.row, at.column)] += coordinate(at) / cone.weight(at);
    }
    if is_matrix {
        matrix.fill_upper_triangle_with_lower_triangle();
    }
    Some(matrix)
}
