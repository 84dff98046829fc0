//! Vectors whose supports are connected, with the factorisation that projects on their span.

use std::sync::OnceLock;

use super::columns::Columns;
use super::factor::Factor;
use super::shape::{SCALING_FLOPS, cholesky_flops, qr_flops};
use super::{Entries, LARGEST_CONDITION, norm};
use crate::linalg::{Matrix, Vector, dense};

/// The normal equations err by κ² roundings, which is 2·10⁻¹³ at this condition number κ.
const ONE_PASS_CONDITION: f64 = 30.0;
/// A second pass squares that error, which brings it down to one rounding at this κ.
const TWO_PASS_CONDITION: f64 = 1e4;

/// QR holds the vectors as a dense matrix, which takes 1 GiB at this many entries.
const MOST_QR_ENTRIES: u128 = 1 << 27;
/// Past that size, these passes make the most of the normal equations.
const MOST_PASSES: u128 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    /// The normal equations are solved this many times, each for the residual of the last.
    Gram { passes: u128 },
    /// The orthonormal basis projects.
    Basis,
}

/// A part of a [`Subspace`](super::Subspace). Its vectors are kept at unit length.
#[derive(Debug)]
pub(crate) struct Component {
    members: Vec<usize>,
    support: Vec<usize>,
    lengths: Vec<f64>,
    columns: Columns,
    factor: Factor,
    method: Method,
    basis: OnceLock<Matrix>,
    factorisation_flops: u128,
}

impl Component {
    /// Factorises `vectors`, whose entries are numbered by their places in `support`.
    pub(super) fn new(
        members: Vec<usize>,
        support: Vec<usize>,
        mut vectors: Vec<Entries>,
    ) -> Option<Self> {
        let (rows, rank) = (support.len() as u128, members.len() as u128);
        if rank > rows {
            return None;
        }
        let lengths: Vec<_> = vectors.iter().map(|entries| norm(entries)).collect();
        for (entries, length) in vectors.iter_mut().zip(&lengths) {
            entries.iter_mut().for_each(|(_, value)| *value /= length);
        }
        let columns = Columns::new(support.len(), vectors);
        let (gram, gram_flops) = columns.gram();
        let mut factorisation_flops =
            SCALING_FLOPS * columns.entries() + gram_flops + cholesky_flops(rank);
        let cholesky = dense::cholesky(gram).map(Factor);
        let (factor, method, basis) = match cholesky.map(|factor| (factor.condition(), factor)) {
            // A dense basis takes no more room than its vectors, and projects with no solve.
            Some((condition, factor))
                if condition <= ONE_PASS_CONDITION && columns.is_stored_whole() =>
            {
                factorisation_flops += rank * rank * rows;
                let basis = factor.orthonormalise(&columns.to_dense());
                (factor, Method::Basis, basis.into())
            }
            Some((condition, factor)) if condition <= TWO_PASS_CONDITION => {
                let passes = if condition <= ONE_PASS_CONDITION { 1 } else { 2 };
                (factor, Method::Gram { passes }, OnceLock::new())
            }
            Some((condition, factor)) if rows * rank > MOST_QR_ENTRIES && condition.is_finite() => {
                (factor, Method::Gram { passes: MOST_PASSES }, OnceLock::new())
            }
            None if rows * rank > MOST_QR_ENTRIES => return None,
            _ => {
                factorisation_flops += qr_flops(rows, rank) + Factor::condition_flops(rank);
                let (q, r) = dense::thin_qr(columns.to_dense());
                let factor = Some(Factor(r.transpose()));
                let factor = factor.filter(|factor| factor.condition() <= LARGEST_CONDITION)?;
                (factor, Method::Basis, q.into())
            }
        };
        Some(Self {
            members,
            support,
            lengths,
            columns,
            factor,
            method,
            basis,
            factorisation_flops,
        })
    }

    /// Returns the number of vectors.
    pub fn rank(&self) -> usize {
        self.members.len()
    }

    /// Returns the coordinates at which the vectors have entries, in increasing order.
    pub fn support(&self) -> &[usize] {
        &self.support
    }

    /// Returns an orthonormal basis as columns, with a row for each coordinate of the support. It
    /// is made on first use.
    pub fn basis(&self) -> &Matrix {
        self.basis.get_or_init(|| match self.method {
            Method::Gram { passes: 1 } => self.factor.orthonormalise(&self.columns.to_dense()),
            _ => dense::thin_qr(self.columns.to_dense()).0,
        })
    }

    pub(super) fn members(&self) -> &[usize] {
        &self.members
    }

    /// Writes the projection of `vector` on the support's coordinates of `image`.
    pub(super) fn project(&self, vector: &Vector, image: &mut Vector) {
        let local = vector.select_rows(&self.support);
        let projection = match self.method {
            Method::Basis => {
                dense::apply(self.basis(), &dense::apply_transposed(self.basis(), &local))
            }
            Method::Gram { passes } => self.fit(&local, passes).1,
        };
        self.scatter(&projection, image);
    }

    /// Does as [`Self::project`], and writes the members' coefficients in that image to `all`.
    pub(super) fn decompose(&self, vector: &Vector, image: &mut Vector, all: &mut Vector) {
        let local = vector.select_rows(&self.support);
        let (y, projection) = match self.method {
            Method::Basis => {
                let overlaps = dense::apply_transposed(self.basis(), &local);
                let projection = dense::apply(self.basis(), &overlaps);
                (self.factor.solve_transposed(overlaps), projection)
            }
            Method::Gram { passes } => self.fit(&local, passes),
        };
        self.scatter(&projection, image);
        for (place, &member) in self.members.iter().enumerate() {
            all[member] = y[place] / self.lengths[place];
        }
    }

    /// Writes to `x` the shortest solution of the members' equations aᵢ·x = bᵢ.
    pub(super) fn least_norm(&self, b: &Vector, x: &mut Vector) {
        let b = Vector::from_fn(self.rank(), |i, _| b[self.members[i]] / self.lengths[i]);
        let solve = |residual| self.columns.combine(&self.factor.solve_gram(residual));
        let local = match self.method {
            Method::Basis => self.basis() * self.factor.solve(b),
            Method::Gram { passes } => {
                (1..passes).fold(solve(b.clone()), |x, _| solve(&b - self.columns.dots(&x)) + x)
            }
        };
        self.scatter(&local, x);
    }

    /// Returns the least-squares coefficients of `local`, and the combination that they give.
    fn fit(&self, local: &Vector, passes: u128) -> (Vector, Vector) {
        let pass = |residual: &Vector| {
            let y = self.factor.solve_gram(self.columns.dots(residual));
            let combination = self.columns.combine(&y);
            (y, combination)
        };
        (1..passes).fold(pass(local), |(y, combination), _| {
            let correction = pass(&(local - &combination));
            (y + correction.0, combination + correction.1)
        })
    }

    fn scatter(&self, local: &Vector, whole: &mut Vector) {
        self.support.iter().zip(local).for_each(|(&at, &value)| whole[at] = value);
    }

    pub(super) fn factorisation_flops(&self) -> u128 {
        self.factorisation_flops
    }

    pub(super) fn basis_flops(&self) -> u128 {
        let (rows, rank) = (self.support.len() as u128, self.rank() as u128);
        match self.method {
            Method::Gram { passes: 1 } => rank * rank * rows,
            Method::Gram { .. } => qr_flops(rows, rank),
            Method::Basis => 0,
        }
    }

    pub(super) fn projection_flops(&self) -> u128 {
        let (rows, rank) = (self.support.len() as u128, self.rank() as u128);
        match self.method {
            Method::Gram { passes } => passes * (4 * self.columns.entries() + 2 * rank * rank),
            Method::Basis => 4 * rows * rank,
        }
    }
}
