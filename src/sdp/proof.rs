//! Whether a ray proves infeasibility, constraint by constraint.
//!
//! A ray with a small residual may still fit a feasible problem whose solutions are large, as in
//! xₖ₊₁ ≥ 2xₖ. Such a ray always misses some constraint by much of that constraint's own terms.

use super::violation::{negative_part, relative_to, terms, worst};
use super::{Certificate, Problem, Side};
use crate::linalg::{BlockMatrix, Vector};

/// A ray is a proof if its error is at most this, whatever ε is.
pub(crate) const PROOF_ERROR: f64 = 1e-8;

/// A ray's objective must exceed what the ray's error could make up by this factor, and must
/// exceed this many roundings of its own terms.
const GAIN_MARGIN: f64 = 1e3;
const GAIN_ROUNDINGS: f64 = 1e2;

/// A constraint that a ray misses by this share of its terms holds none of the proof, but only
/// the small entries that an interior point has in place of zeros.
const GROSS_VIOLATION: f64 = 1e-3;

/// Zeroing stray entries may expose further ones, so it is repeated for at most this many rounds.
const MOST_ROUNDS: usize = 50;

/// A certificate that has passed the check.
pub(crate) struct Proof {
    pub certificate: Certificate,
    /// The largest share of its own terms by which the ray misses a constraint. No scaling changes
    /// it. In a linear program, changing each coefficient by that share makes the proof exact.
    pub error: f64,
}

impl Certificate {
    /// Returns this ray without its stray entries, if that proves `problem` infeasible.
    pub fn proof(&self, problem: &Problem) -> Option<Proof> {
        let mut ray = self.ray.clone();
        (0..MOST_ROUNDS).find(|_| match self.infeasible {
            Side::Primal => !clear_stray_multipliers(problem, &mut ray.y),
            Side::Dual => !clear_stray_indices(problem, &mut ray.x),
        })?;
        ray.s = problem.apply_transpose(&-&ray.y);
        let certificate = Self::new(problem, self.infeasible, &ray)?;

        let (x, y) = (&certificate.ray.x, &certificate.ray.y);
        let (error, gain_terms) = match self.infeasible {
            Side::Primal => {
                let lowest = relative_slack(problem, y).0.min_eigenvalue();
                (worst([negative_part(lowest)]), problem.b.abs().dot(&y.abs()))
            }
            Side::Dual => {
                let lowest = relative_to(x, &x.diagonal().abs()).min_eigenvalue();
                let errors = relative_rows(problem, x).push(negative_part(lowest));
                (worst(errors.iter().copied()), terms(&problem.c, x))
            }
        };
        let doubt = (GAIN_MARGIN * error).max(GAIN_ROUNDINGS * f64::EPSILON) * gain_terms;
        (error <= PROOF_ERROR && doubt <= 1.0).then_some(Proof { certificate, error })
    }
}

/// Zeroes the rows and columns of X that occur in a grossly violated row of A(X) = 0. Returns
/// whether there were any.
fn clear_stray_indices(problem: &Problem, x: &mut BlockMatrix) -> bool {
    let indices = problem.structure.whole_indices();
    let mut kept = Vector::from_element(problem.structure.order(), 1.0);
    for (share, a) in relative_rows(problem, x).iter().zip(&problem.a) {
        if share.abs() > GROSS_VIOLATION {
            a.entries().iter().flat_map(&indices).for_each(|index| kept[index] = 0.0);
        }
    }
    x.scale_symmetrically(&kept, 1.0);
    kept.iter().any(|&factor| factor == 0.0)
}

/// Zeroes the entries of y that occur in a row of −Aᵀy that is grossly short of belonging to a
/// positive semidefinite matrix. Returns whether there were any.
fn clear_stray_multipliers(problem: &Problem, y: &mut Vector) -> bool {
    let (slack, sizes) = relative_slack(problem, y);
    let mut is_violated: Vec<_> = slack.diagonal().iter().map(|&s| s < -GROSS_VIOLATION).collect();
    // The diagonal is at most 1, so a larger entry has a row that is too small to carry it.
    for (block, first) in slack.blocks.iter().zip(problem.structure.first_rows()) {
        for (row, column) in block.shape().positions() {
            let [i, j] = block.shape().diagonal_indices(row, column);
            let smaller = if sizes[first + i] < sizes[first + j] { i } else { j };
            is_violated[first + smaller] |= block.get(row, column).abs() > 1.0 + GROSS_VIOLATION;
        }
    }
    let indices = problem.structure.whole_indices();
    for (y, a) in y.iter_mut().zip(&problem.a) {
        if a.entries().iter().flat_map(&indices).any(|index| is_violated[index]) {
            *y = 0.0;
        }
    }
    is_violated.contains(&true)
}

/// Returns A(X), with each row as a share of its own terms.
fn relative_rows(problem: &Problem, x: &BlockMatrix) -> Vector {
    let share = |residual: f64, terms: f64| if residual == 0.0 { 0.0 } else { residual / terms };
    problem.apply(x).zip_map(&problem.row_terms(x), share)
}

/// Returns −Aᵀy relative to the terms of its diagonal, and those terms.
fn relative_slack(problem: &Problem, y: &Vector) -> (BlockMatrix, Vector) {
    let sizes = problem.column_terms(y, 0.0).diagonal();
    (relative_to(&problem.apply_transpose(&-y), &sizes), sizes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sdp::{Point, parse};

    /// The proof, if any, that these multipliers of the rows of an LP in SDPA format make.
    fn proof(text: &str, multipliers: &[f64]) -> Option<Proof> {
        let problem = parse(&text.replace(';', "\n"), "dat-s").unwrap().problem;
        let x = BlockMatrix::smat(&problem.structure, multipliers);
        Certificate::new(&problem, Side::Dual, &Point { x, ..Point::zeros(&problem) })?
            .proof(&problem)
    }

    #[test]
    fn stray_entries_are_removed_from_a_true_ray() {
        // The rows say x ≥ 2, x ≤ 1, and the unrelated z ≥ 0.
        let text = "2;1;-3;0 0;0 1 1 1 2;0 1 2 2 -1;1 1 1 1 1;1 1 2 2 -1;2 1 3 3 1";
        let Proof { certificate, error } = proof(text, &[5.0, 5.0, 1e-9]).unwrap();
        assert_eq!((certificate.ray.x.svec().as_slice(), error), (&[1.0, 1.0, 0.0][..], 0.0));
        assert!(proof(text, &[5.0, 5.0001, 0.0]).is_none());
    }

    #[test]
    fn a_tiny_residual_is_no_proof_if_it_is_all_of_its_constraint() {
        // The rows say x ≥ 1 and z ≥ 10¹²·x.
        let text = "2;1;-2;0 0;0 1 1 1 1;1 1 1 1 1;1 1 2 2 -1e12;2 1 2 2 1";
        assert!(proof(text, &[1.0, 1e-12]).is_none());
    }

    #[test]
    fn a_contradiction_of_rounding_size_is_no_proof() {
        // The rows say x ≥ 0.1 + 0.2 and x ≤ 0.3.
        let text = "1;1;-2;0;0 1 1 1 0.30000000000000004;0 1 2 2 -0.3;1 1 1 1 1;1 1 2 2 -1";
        assert!(proof(text, &[1.0, 1.0]).is_none());
        assert!(proof(&text.replace("0000004", "1"), &[1.0, 1.0]).is_some());
    }
}
