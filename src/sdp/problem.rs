//! The paper's primal-dual pair.

use serde::{Deserialize, Serialize};

use crate::linalg::{BlockMatrix, BlockStructure, Matrix, SparseMatrix, Vector, parallel};

/// The primal problem, min C•X with Aᵢ•X = bᵢ, X ⪰ 0, and its dual, max bᵀy with Σ yᵢAᵢ + S = C, S
/// ⪰ 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub structure: BlockStructure,
    pub c: SparseMatrix,
    pub a: Vec<SparseMatrix>,
    pub b: Vector,
}

impl Problem {
    /// Returns m, the number of constraints.
    pub fn constraint_count(&self) -> usize {
        self.a.len()
    }

    /// Returns the number of entries that the constraints store.
    pub fn entry_count(&self) -> usize {
        self.a.iter().map(|a| a.entries().len()).sum()
    }

    /// Returns whether this is a linear program, in which every cone is separable.
    pub fn is_linear(&self) -> bool {
        self.structure.shapes().iter().all(|shape| shape.is_separable())
    }

    /// The problem with `map` applied to C and to each Aᵢ, which puts them in other blocks.
    pub(super) fn mapped(
        &self,
        structure: BlockStructure,
        map: impl Fn(&SparseMatrix) -> SparseMatrix,
    ) -> Self {
        Self { structure, c: map(&self.c), a: self.a.iter().map(map).collect(), b: self.b.clone() }
    }

    /// Returns A(X) = (Aᵢ•X).
    pub fn apply(&self, x: &BlockMatrix) -> Vector {
        let flops = parallel::FLOPS_PER_ENTRY * self.entry_count() as f64;
        Vector::from_vec(parallel::map(self.a.len(), flops, &|row| self.a[row].dot(x)))
    }

    /// Returns Aᵀy = Σ yᵢAᵢ.
    pub fn apply_transpose(&self, y: &Vector) -> BlockMatrix {
        let mut sum = BlockMatrix::zeros(&self.structure);
        for (a, &weight) in self.a.iter().zip(y) {
            a.add_to(weight, &mut sum);
        }
        sum
    }

    /// The m × D matrix whose rows are svec(Aᵢ).
    pub fn constraint_matrix(&self) -> Matrix {
        let mut matrix = Matrix::zeros(self.a.len(), self.structure.svec_len());
        for (row, a) in self.a.iter().enumerate() {
            for (column, value) in a.svec(&self.structure) {
                matrix[(row, column)] = value;
            }
        }
        matrix
    }

    /// Returns the primal residual b − A(X).
    pub fn primal_residual(&self, point: &Point) -> Vector {
        &self.b - self.apply(&point.x)
    }

    /// Returns τC − Aᵀy. `tau` is 1 for a point and 0 for a ray.
    pub fn dual_slack(&self, y: &Vector, tau: f64) -> BlockMatrix {
        let mut slack = self.apply_transpose(&-y);
        self.c.add_to(tau, &mut slack);
        slack
    }

    /// Returns the dual residual C − Aᵀy − S.
    pub fn dual_residual(&self, point: &Point) -> BlockMatrix {
        self.homogeneous_dual_residual(point, 1.0)
    }

    /// Returns the dual residual τC − Aᵀy − S, in which `tau` weighs C.
    pub fn homogeneous_dual_residual(&self, point: &Point, tau: f64) -> BlockMatrix {
        let mut residual = self.apply_transpose(&-&point.y);
        residual.add_scaled(-1.0, &point.s);
        self.c.add_to(tau, &mut residual);
        residual
    }
}

/// Values for the variables of both problems of the pair.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Point {
    pub x: BlockMatrix,
    pub y: Vector,
    pub s: BlockMatrix,
}

impl Point {
    pub fn zeros(problem: &Problem) -> Self {
        let zeros = BlockMatrix::zeros(&problem.structure);
        Self { x: zeros.clone(), y: Vector::zeros(problem.constraint_count()), s: zeros }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { x: &self.x * factor, y: &self.y * factor, s: &self.s * factor }
    }
}
