//! Problems and back ends for tests.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::backend::{Backend, NewtonSolution, Prepared, Work};
use super::error::BackendError;
use super::newton::{Equations, NewtonSystem};
use crate::linalg::{BlockMatrix, BlockShape, BlockStructure, SparseMatrix, Vector};
use crate::sdp::{Model, Point, Problem};

pub(crate) const MIXED_BLOCKS: [BlockShape; 3] =
    [BlockShape::Dense(2), BlockShape::Dense(3), BlockShape::Diagonal(2)];

pub(crate) fn gaussian(length: usize, rng: &mut ChaCha8Rng) -> Vector {
    Vector::from_fn(length, |_, _| StandardNormal.sample(rng))
}

/// A problem with m constraints, and an interior point of it that is far from the central path.
pub(crate) fn random_problem(shapes: &[BlockShape], m: usize, seed: u64) -> (Model, Point) {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let structure = BlockStructure::new(shapes.iter().copied());
    let y = gaussian(m, rng);
    let mut symmetric =
        || BlockMatrix::smat(&structure, gaussian(structure.svec_len(), rng).as_slice());
    let [x, s] = [symmetric(), symmetric()].map(|matrix| matrix.map_eigenvalues(f64::exp));
    let a = (0..m).map(|_| SparseMatrix::from_blocks(&symmetric())).collect();
    let mut problem = Problem { structure, c: SparseMatrix::default(), a, b: Vector::zeros(m) };
    problem.b = problem.apply(&x);
    problem.c = SparseMatrix::from_blocks(&(&problem.apply_transpose(&y) + &s));
    (Model::sdpa(problem), Point { x, y, s })
}

/// A back end whose read-out is wrong in a chosen way.
pub(super) struct Spoiled {
    fault: Fault,
    rng: ChaCha8Rng,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Fault {
    /// A residual in a random direction, of this share of the most that is accepted.
    Residual(f64),
    /// A random vector as long as the solution.
    Random,
    /// A read-out of zero.
    Zero,
}

impl Spoiled {
    pub fn new(fault: Fault, seed: u64) -> Self {
        Self { fault, rng: ChaCha8Rng::seed_from_u64(seed) }
    }
}

impl Backend for Spoiled {
    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        let operator = equations.operator()?;
        Ok(Box::new(move |target| self.solve(&operator.system(target))))
    }
}

impl Spoiled {
    fn solve(&mut self, system: &NewtonSystem) -> Result<NewtonSolution, BackendError> {
        let (rhs, inverse) = (system.rhs(), system.operator.inverse()?);
        let noise = gaussian(rhs.len(), &mut self.rng).normalize();
        let d = match self.fault {
            Fault::Residual(share) => {
                inverse.solve(&(rhs + system.largest_residual(&noise) * share))
            }
            Fault::Random => noise * inverse.solve(rhs).norm(),
            Fault::Zero => noise * 0.0,
        };
        Ok(NewtonSolution::of(system, &d, Work::default()))
    }
}
