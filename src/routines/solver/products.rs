//! What a solver's circuit computes, by one product with the block for each degree.

use super::{Procedure, SolverCircuit};
use crate::linalg::Vector;
use crate::routines::amplitude;

impl SolverCircuit {
    /// The flagged vector for a unit vector b, with exact encodings. `block` multiplies a vector by
    /// the square matrix A = M/α, or by Aᵀ if its second argument is true.
    pub fn flagged_vector_by_products(
        &self,
        rhs: &Vector,
        block: impl Fn(&Vector, bool) -> Vector,
    ) -> Vector {
        let series = self.polynomial().chebyshev();
        if self.procedure == Procedure::Inversion {
            let vector = transform(&series, rhs.clone(), |it, transposed| block(it, !transposed));
            return &vector * amplitude::gain(vector.norm(), self.rounds());
        }
        let (new, rhs) = (rhs.len(), rhs.push(1.0).normalize());
        let augmented = |vector: &Vector, transposed| {
            block(&vector.rows(0, new).into_owned(), transposed).push(vector[new] / self.norm)
        };
        let across_rhs = |vector: &Vector| vector - &rhs * rhs.dot(vector);
        transform(&series, Vector::zeros(new).push(1.0), |vector, transposed| match transposed {
            false => across_rhs(&augmented(vector, false)),
            true => augmented(&across_rhs(vector), true),
        })
    }
}

/// Applies a Chebyshev series of one parity to the singular values of `matrix`, and that to `start`.
fn transform(series: &[f64], start: Vector, matrix: impl Fn(&Vector, bool) -> Vector) -> Vector {
    let degree = series.len() - 1;
    let (mut earlier, mut term) = (Vector::zeros(start.len()), start);
    let mut sum = Vector::zeros(term.len());
    for (order, &coefficient) in series.iter().enumerate() {
        if order > 0 {
            // Tₖ = 2x·Tₖ₋₁ − Tₖ₋₂, where x alternates between the matrix and its transpose.
            let factor = if order == 1 { 1.0 } else { 2.0 };
            earlier.axpy(factor, &matrix(&term, order % 2 == 0), -1.0);
            std::mem::swap(&mut earlier, &mut term);
        }
        if order % 2 == degree % 2 {
            sum.axpy(coefficient, &term, 1.0);
        }
    }
    sum
}
