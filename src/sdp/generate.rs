//! Families of test problems. Each problem has interior points on both sides, and so an optimum.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

use super::Problem;
use super::limits::{self, MAX_CONSTRAINTS, MAX_COUNT};
use crate::choice::choice;
use crate::linalg::{BlockMatrix, BlockShape, BlockStructure, Entry, SparseMatrix, Vector};

/// We generate at most this many entries, so that their file stays within what we read.
const MAX_ENTRIES: usize = 5_000_000;

choice! {
    /// A family of test problems.
    pub enum Family {
        /// The Goemans-Williamson relaxation of Max-Cut on a random graph; m counts edges.
        Maxcut = "maxcut",
        /// The Lovász number of a random graph; m counts edges.
        Theta = "theta",
        /// An SDP with dense Gaussian data; m counts constraints.
        Random = "random",
        /// A linear program with dense Gaussian data; m counts constraints.
        Lp = "lp",
        /// A portfolio of n assets, as a second-order cone program; m counts epochs of returns.
        Portfolio = "portfolio",
    }
}

/// Why a problem cannot be generated. The first three messages follow the name of the option at
/// fault.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum GenerateError {
    #[error("must lie between 1 and {MAX_COUNT}")]
    Order,
    #[error("can be at most {most} for n = {n}")]
    TooManyForOrder { n: usize, most: usize },
    #[error("must be at least 2, since a covariance needs two epochs")]
    TooFewEpochs,
    #[error("the problem is too large: {0}")]
    TooLarge(String),
}

/// A family that is stated as the pair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PairFamily {
    Maxcut,
    Theta,
    Random,
    Lp,
}

impl Family {
    /// The family, unless it is one of conic programs.
    pub(crate) fn of_pairs(self) -> Option<PairFamily> {
        match self {
            Self::Maxcut => Some(PairFamily::Maxcut),
            Self::Theta => Some(PairFamily::Theta),
            Self::Random => Some(PairFamily::Random),
            Self::Lp => Some(PairFamily::Lp),
            Self::Portfolio => None,
        }
    }
}

/// Draws a problem of order `n`. By default a graph has half of all edges, an SDP has ⌈n²/4⌉
/// constraints and an LP ⌈n/2⌉.
pub(crate) fn generate(
    family: PairFamily,
    n: usize,
    m: Option<usize>,
    seed: u64,
) -> Result<Problem, GenerateError> {
    check_order(n)?;
    let shape =
        if family == PairFamily::Lp { BlockShape::Diagonal(n) } else { BlockShape::Dense(n) };
    limits::check_blocks(&[shape]).map_err(GenerateError::TooLarge)?;
    let (most, usual) = match family {
        PairFamily::Maxcut | PairFamily::Theta => {
            (shape.svec_len() - n, (shape.svec_len() - n).div_ceil(2))
        }
        PairFamily::Random => (shape.svec_len(), (n * n).div_ceil(4)),
        PairFamily::Lp => (n, n.div_ceil(2)),
    };
    let m = m.unwrap_or(usual);
    if m > most {
        return Err(GenerateError::TooManyForOrder { n, most });
    }
    let (constraints, entries) = match family {
        PairFamily::Maxcut => (n, m + 2 * n),
        PairFamily::Theta => (m + 1, m + n + shape.svec_len()),
        PairFamily::Random | PairFamily::Lp => (m, (m + 1) * shape.svec_len()),
    };
    check_size(constraints, entries)?;
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    Ok(match family {
        PairFamily::Maxcut => max_cut(n, &random_edges(n, m, rng)),
        PairFamily::Theta => lovasz_theta(n, &random_edges(n, m, rng)),
        PairFamily::Random | PairFamily::Lp => gaussian(BlockStructure::new([shape]), m, rng),
    })
}

pub(super) fn check_order(n: usize) -> Result<(), GenerateError> {
    if (1..=MAX_COUNT).contains(&n) { Ok(()) } else { Err(GenerateError::Order) }
}

pub(super) fn check_size(constraints: usize, entries: usize) -> Result<(), GenerateError> {
    if constraints > MAX_CONSTRAINTS || entries > MAX_ENTRIES {
        return Err(GenerateError::TooLarge(format!(
            "it has {constraints} constraints and {entries} entries; \
             the limits are {MAX_CONSTRAINTS} and {MAX_ENTRIES}"
        )));
    }
    Ok(())
}

/// Draws `count` distinct pairs (i, j) with j < i.
fn random_edges(n: usize, count: usize, rng: &mut ChaCha8Rng) -> Vec<(usize, usize)> {
    let edge = |index: usize| {
        let i = (8 * index + 1).isqrt().div_ceil(2);
        (i, index - i * (i - 1) / 2)
    };
    rand::seq::index::sample(rng, n * (n - 1) / 2, count).into_iter().map(edge).collect()
}

fn entry(i: usize, j: usize, value: f64) -> Entry {
    Entry::new(0, i, j, value)
}

/// The problem max ¼ L•X with diag(X) = 1, for the graph's Laplacian L.
fn max_cut(n: usize, edges: &[(usize, usize)]) -> Problem {
    let cost = |&(i, j): &_| [entry(i, i, -0.25), entry(j, j, -0.25), entry(i, j, 0.25)];
    Problem {
        structure: BlockStructure::new([BlockShape::Dense(n)]),
        c: edges.iter().flat_map(cost).collect(),
        a: (0..n).map(|i| SparseMatrix::from_iter([entry(i, i, 1.0)])).collect(),
        b: Vector::from_element(n, 1.0),
    }
}

/// The problem max Σ Xᵢⱼ with tr X = 1, and Xᵢⱼ = 0 on the edges.
fn lovasz_theta(n: usize, edges: &[(usize, usize)]) -> Problem {
    let trace = (0..n).map(|i| entry(i, i, 1.0)).collect();
    let zeros = edges.iter().map(|&(i, j)| SparseMatrix::from_iter([entry(i, j, 1.0)]));
    Problem {
        structure: BlockStructure::new([BlockShape::Dense(n)]),
        c: crate::linalg::svec_positions(n).map(|(i, j)| entry(i, j, -1.0)).collect(),
        a: std::iter::once(trace).chain(zeros).collect(),
        b: Vector::from_fn(edges.len() + 1, |row, _| f64::from(row == 0)),
    }
}

/// Draws Gaussian constraints, with b and C chosen so that a random interior point is feasible.
fn gaussian(structure: BlockStructure, m: usize, rng: &mut ChaCha8Rng) -> Problem {
    let mut normal = |length| Vector::from_fn(length, |_, _| StandardNormal.sample(rng));
    let y = normal(m);
    let mut symmetric = || BlockMatrix::smat(&structure, normal(structure.svec_len()).as_slice());
    let [x, s] = [symmetric(), symmetric()].map(|root| {
        let square = &root * &root;
        let mut positive = &square * (structure.order() as f64 / square.trace());
        positive.add_scaled(0.5, &BlockMatrix::identity(&structure));
        positive
    });
    let a = (0..m).map(|_| SparseMatrix::from_blocks(&symmetric())).collect();
    let mut problem = Problem { structure, c: SparseMatrix::default(), a, b: Vector::zeros(m) };
    problem.b = problem.apply(&x);
    problem.c = SparseMatrix::from_blocks(&(&problem.apply_transpose(&y) + &s));
    problem
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drawing_every_edge_gives_the_complete_graph() {
        let mut edges = random_edges(6, 15, &mut ChaCha8Rng::seed_from_u64(0));
        edges.sort_unstable();
        assert!(edges.into_iter().eq((0..6).flat_map(|i| (0..i).map(move |j| (i, j)))));
    }
}
