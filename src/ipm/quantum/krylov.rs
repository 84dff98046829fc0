//! The `model` back end's stand-in for a circuit, at sizes where the dense block is too large.
//!
//! A polynomial made for too low a κ misses the smallest singular values. Golub–Kahan
//! bidiagonalisation of M⁻¹, started from b, finds those first, and its first vector is the exact
//! solution. So a few steps give a tiny system on which the polynomial succeeds and fails as it
//! does on M.

use crate::ipm::newton::Inverse;
use crate::linalg::{Matrix, Vector};
use crate::qsp::KappaEff;
use crate::routines::solver::SolverCircuit;

const MOST_STEPS: usize = 32;
/// Each step multiplies a hidden small singular value's weight by κ², so three reveal it.
const FEWEST_STEPS: usize = 3;
/// A new direction whose length is less than this share of the step's is rounding.
const BREAKDOWN: f64 = 1e-10;

/// Orthonormal bases with (M/α)⁻¹·`left` = `right`·R for an upper triangular R.
pub(super) struct Krylov {
    left: Vec<Vector>,
    right: Vec<Vector>,
    /// The columns of R.
    columns: Vec<Vec<f64>>,
    is_complete: bool,
}

impl Krylov {
    pub fn new(rhs: Vector) -> Self {
        Self { left: vec![rhs], right: Vec::new(), columns: Vec::new(), is_complete: false }
    }

    pub fn rhs(&self) -> &Vector {
        &self.left[0]
    }

    /// `is_covered` promises that the circuit's κ is enough, so that one step will do.
    pub fn flagged_vector(
        &mut self,
        circuit: &SolverCircuit,
        inverse: &Inverse,
        alpha: f64,
        is_covered: bool,
    ) -> Vector {
        while self.right.is_empty() || !(is_covered || self.has_passed(circuit.kappa_eff)) {
            self.step(inverse, alpha);
        }
        let size = self.right.len();
        let block = self.triangle().solve_upper_triangular(&Matrix::identity(size, size));
        let Some(block) = block.filter(|block| block.iter().all(|entry| entry.is_finite())) else {
            return Vector::repeat(1, f64::NAN);
        };
        let reduced =
            circuit.flagged_vector(&block, &Vector::from_fn(size, |row, _| f64::from(row == 0)));
        let lifted: Vector =
            self.right.iter().zip(&reduced).map(|(vector, &weight)| vector * weight).sum();
        reduced.get(size).map_or(lifted.clone(), |&new_unknown| lifted.push(new_unknown))
    }

    /// Whether the last steps found only singular values that the polynomial reaches.
    fn has_passed(&self, kappa_eff: KappaEff) -> bool {
        let steps = self.columns.len();
        let is_reached =
            |column: &Vec<f64>| column.iter().all(|entry| entry.abs() < kappa_eff.get());
        self.is_complete
            || steps >= MOST_STEPS
            || steps >= FEWEST_STEPS && self.columns[steps - 2..].iter().all(is_reached)
    }

    pub fn steps(&self) -> usize {
        self.right.len()
    }

    /// About the largest singular value of (M/α)⁻¹ that the steps have not yet found.
    pub fn remaining_gain(&self) -> f64 {
        match self.columns.len() {
            _ if self.is_complete => 0.0,
            ..FEWEST_STEPS => f64::INFINITY,
            // The entries of a bidiagonal matrix are about half its norm.
            steps => (steps - 2..steps).map(|at| 2.0 * self.columns[at][at]).fold(0.0, f64::max),
        }
    }

    /// The basis `right` and the matrix R.
    pub fn factors(&self) -> (Matrix, Matrix) {
        (Matrix::from_columns(&self.right), self.triangle())
    }

    fn triangle(&self) -> Matrix {
        let entry =
            |row: usize, column: usize| self.columns[column].get(row).copied().unwrap_or(0.0);
        Matrix::from_fn(self.steps(), self.steps(), entry)
    }

    pub fn step(&mut self, inverse: &Inverse, alpha: f64) {
        if let Some(last) = self.right.last() {
            let Some((vector, _)) = orthonormalise(inverse.solve_transpose(last), &self.left)
            else {
                self.is_complete = true;
                return;
            };
            self.left.push(vector);
        }
        let image = inverse.solve(&self.left[self.right.len()]) * alpha;
        let first = self.right.is_empty().then(|| (image.normalize(), vec![image.norm()]));
        match first.or_else(|| orthonormalise(image, &self.right)) {
            Some((vector, column)) => {
                self.right.push(vector);
                self.columns.push(column);
            }
            None => self.is_complete = true,
        }
    }
}

/// The unit vector that `vector` adds to `basis`, and its coordinates in the longer basis.
fn orthonormalise(mut vector: Vector, basis: &[Vector]) -> Option<(Vector, Vec<f64>)> {
    let length = vector.norm();
    let mut coordinates = vec![0.0; basis.len()];
    // We orthogonalise twice, because one pass of Gram–Schmidt loses orthogonality.
    for _ in 0..2 {
        for (coordinate, direction) in coordinates.iter_mut().zip(basis) {
            let overlap = direction.dot(&vector);
            vector.axpy(-overlap, direction, 1.0);
            *coordinate += overlap;
        }
    }
    let rest = vector.try_normalize_mut(BREAKDOWN * length).filter(|rest| rest.is_finite())?;
    coordinates.push(rest);
    Some((vector, coordinates))
}
