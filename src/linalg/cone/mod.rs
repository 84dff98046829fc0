//! The cones that a block of X or S can belong to.
//!
//! Only this folder tells one cone from another. All other code calls the methods of
//! [`BlockShape`] and [`Block`], which dispatch to [`SymmetricCone`].
//!
//! To add a cone, implement that trait in a new file here. Then, in this file, give it a variant
//! of each enum, an arm of `dispatch!` and a place in `EVERY_CONE`.

#[cfg(test)]
mod jordan_tests;
mod nonnegative;
mod second_order;
mod semidefinite;
mod spin;
#[cfg(test)]
mod tests;

use std::ops::Range;

use nalgebra::DVectorView;
use serde::{Deserialize, Serialize};

pub(super) use self::nonnegative::Nonnegative;
use self::second_order::Factors;
pub(super) use self::second_order::SecondOrder;
pub(super) use self::semidefinite::Semidefinite;
use super::{Entry, Matrix, Vector};

/// An eigenvalue counts as negative below this fraction of the largest.
const EIGENVALUE_TOLERANCE: f64 = 1e-12;

/// The cone of one block, with the block's size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) enum BlockShape {
    /// The cone of positive semidefinite matrices.
    Dense(usize),
    /// The non-negative orthant, whose points are diagonal matrices.
    Diagonal(usize),
    /// The cone x₀ ≥ ‖(x₁, x₂, …)‖ of vectors of this length, which is at least 3.
    SecondOrder(usize),
}

/// One block of a block-diagonal matrix. It need not be symmetric, nor lie in its cone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Block {
    /// A block of the semidefinite cone, with all its entries.
    Dense(Matrix),
    /// A block of the non-negative orthant, as its diagonal.
    Diagonal(Vector),
    /// A block of the second-order cone, as a product of its points.
    SecondOrder(Factors),
}

/// The congruence by a point of one block, as U·diag(values)·Uᵀ on svec. U is the congruence by
/// `vectors`, times the reflections in order.
pub(super) struct CongruenceEigen {
    pub values: Vector,
    pub vectors: Block,
    /// The unit normal of each reflection that this cone needs, by its indices in the block's svec.
    pub normals: [Option<Vec<(usize, f64)>>; 2],
}

/// Evaluates `body` for the variant of `value`, a [`Block`] or a [`BlockShape`], with `cone` naming
/// that variant's [`SymmetricCone`] and `inner` bound to what the variant holds.
macro_rules! dispatch {
    ($kind:ident, $value:expr, |$cone:ident, $inner:pat_param| $body:expr) => {
        match $value {
            $kind::Dense($inner) => {
                type $cone = $crate::linalg::cone::Semidefinite;
                $body
            }
            $kind::Diagonal($inner) => {
                type $cone = $crate::linalg::cone::Nonnegative;
                $body
            }
            $kind::SecondOrder($inner) => {
                type $cone = $crate::linalg::cone::SecondOrder;
                $body
            }
        }
    };
}
pub(super) use dispatch;

/// The cones that the conformance test checks, each as a function of a number from 1 on.
#[cfg(test)]
const EVERY_CONE: [fn(usize) -> BlockShape; 3] =
    [Semidefinite::shape, Nonnegative::shape, |extra| SecondOrder::shape(2 + extra)];

impl BlockShape {
    /// Returns the number that the cone is declared with: a matrix's order, or a vector's length.
    pub fn size(self) -> usize {
        let (Self::Dense(size) | Self::Diagonal(size) | Self::SecondOrder(size)) = self;
        size
    }

    /// Returns whether this is the semidefinite cone. It is for file formats, which name their
    /// cones; an algorithm asks for a property such as [`Self::is_separable`].
    pub fn is_dense(self) -> bool {
        matches!(self, Self::Dense(_))
    }
}

/// The cone of squares of a Euclidean Jordan algebra, with the linear algebra of its blocks.
///
/// The notation is that of matrices. A block plays one of two parts:
///
/// - A *point* is an element of the algebra, such as X, S or Aᵢ. The Jordan product of two is the
///   symmetric part of UV. A point has n real eigenvalues and n diagonal entries, and lies in the
///   cone if no eigenvalue is negative. We call n, the algebra's rank, the *order*. It is the
///   barrier parameter, and the identity is the cone's centre.
/// - A *map* G is a product of points and of factors of points, such as a scaling. It acts on points
///   by the congruence U ↦ GUGᵀ, which takes the cone onto itself if G is invertible.
///
/// A point's *entries* have a row and a column. Each lies on the diagonal, or couples two diagonal
/// entries. Where several couple the same two, their rows run past the order, and every such row
/// belongs to the last diagonal entry.
///
/// An implementation promises the following, which the tests in this folder check:
///
/// 1. Each operation agrees with the same operation on symmetric matrices that represent the
///    algebra.
/// 2. [`Self::svec`] is an isometry from points to vectors, for the inner product tr(UV).
///    [`Self::smat`] is its inverse, and [`Self::sparse_svec`] agrees with it.
/// 3. [`Self::values`] is linear in a point and keeps that inner product, so that sums, multiples
///    and norms need no method here. Multiplying the values of a map multiplies the map.
/// 4. The values are those of equal square *cells*, each stored by columns. Registers address a
///    block by its cells, and know nothing else of the cone. A cone that is its own
///    [`Self::lifted`] has them along the diagonal of its matrices, whether points or maps.
/// 5. No operation panics or fails to end because an entry is not finite.
///
/// A caller promises that two operands have the same shape, that an entry exists, and that what a
/// method calls a point is one.
pub(super) trait SymmetricCone {
    /// The numbers of one block.
    type Storage;

    /// Whether, at every size, the cone is a product of half-lines. Each row of a block is then a
    /// non-negative scalar variable of its own, and a problem with only such cones is linear.
    const IS_SEPARABLE: bool;

    /// Returns this cone's variant of [`BlockShape`].
    fn shape(size: usize) -> BlockShape;

    /// Returns this cone's variant of [`Block`].
    fn block(storage: Self::Storage) -> Block;

    /// Returns what `block` holds, if it belongs to this cone.
    fn storage(block: &Block) -> Option<&Self::Storage>;

    /// Returns the name of a block of this size, as summaries print it.
    fn label(size: usize) -> String;

    /// Returns the order of a block of this size.
    fn order(size: usize) -> usize {
        size
    }

    /// Returns the cone of matrices that [`Self::to_dense`] maps this one into.
    fn lifted(size: usize) -> BlockShape {
        Self::shape(size)
    }

    /// Returns the number of cells in a block of this size, and the order of each.
    fn cells(size: usize) -> (usize, usize);

    /// Returns the dimension of the space of points.
    fn svec_len(size: usize) -> usize;

    /// Returns the rows, from the diagonal down, in which a point can be non-zero in `column`.
    fn lower_rows(size: usize, column: usize) -> Range<usize>;

    /// Returns the non-zero coordinates of svec in rising order, for a point with these entries,
    /// which are sorted by columns.
    fn sparse_svec(size: usize, entries: &[Entry]) -> Vec<(usize, f64)>;

    /// Returns the size that the work of a factorisation or a congruence is proportional to.
    fn volume(size: usize) -> f64;

    /// Returns the floating-point operations of one [`Self::product`].
    fn product_flops(size: usize) -> u128;

    /// Returns `value` times the identity.
    fn scalar(size: usize, value: f64) -> Self::Storage;

    /// Returns the point with this diagonal and no other entry.
    fn from_diagonal(size: usize, diagonal: Vector) -> Self::Storage;

    /// Returns the point whose svec is `entries`.
    fn smat(entries: &[f64]) -> Self::Storage;

    /// Returns the size of a block.
    fn size(block: &Self::Storage) -> usize;

    /// Returns the stored entries.
    fn values(block: &Self::Storage) -> &[f64];

    /// Returns the stored entries, to be changed.
    fn values_mut(block: &mut Self::Storage) -> &mut [f64];

    /// Returns the entry (row, column), which is zero if it is not stored.
    fn get(point: &Self::Storage, row: usize, column: usize) -> f64;

    /// Adds `value` to the entry (row, column), which must be stored, and to its mirror image.
    fn add_symmetric(point: &mut Self::Storage, row: usize, column: usize, value: f64);

    /// Replaces each entry by `f(i, j, entry)`, where it couples the diagonal entries i and j.
    fn map_entries(point: &Self::Storage, f: impl Fn(usize, usize, f64) -> f64) -> Self::Storage;

    /// Replaces a point U by factor·DUD, where D is the diagonal matrix of `scales`.
    fn scale_symmetrically(point: &mut Self::Storage, scales: DVectorView<f64>, factor: f64);

    /// Returns the diagonal entries.
    fn diagonal(point: &Self::Storage) -> Vector;

    /// Returns a point as a full matrix with its entries, and a map as the product of its factors.
    fn to_dense(block: &Self::Storage) -> Matrix;

    /// Returns the coordinates of a point in an orthonormal basis.
    fn svec(point: &Self::Storage) -> Vector;

    /// Returns the Frobenius norm of each cell.
    fn cell_norms(point: &Self::Storage) -> Vec<f64>;

    /// Returns the product GK, whose congruence is that of K followed by that of G.
    fn product(left: &Self::Storage, right: &Self::Storage) -> Self::Storage;

    /// Returns Gᵀ, whose congruence is the adjoint of that of G.
    fn transpose(map: &Self::Storage) -> Self::Storage;

    /// Returns (U + Uᵀ)/2 for a point up to rounding, or for the product U of two points.
    fn symmetric_part(block: &Self::Storage) -> Self::Storage {
        let mut mean = Self::transpose(block);
        let pairs = Self::values_mut(&mut mean).iter_mut().zip(Self::values(block));
        pairs.for_each(|(mirrored, entry)| *mirrored = (entry + *mirrored) * 0.5);
        mean
    }

    /// Returns the symmetric part of GUG⁻¹, for the `product` U of two points.
    fn symmetrised(
        map: &Self::Storage,
        product: &Self::Storage,
        inverse: &Self::Storage,
    ) -> Self::Storage {
        Self::symmetric_part(&Self::product(&Self::product(map, product), inverse))
    }

    /// Returns the point GGᵀ.
    fn gram(map: &Self::Storage) -> Self::Storage {
        Self::product(map, &Self::transpose(map))
    }

    /// Returns the point GUGᵀ.
    fn congruence(map: &Self::Storage, point: &Self::Storage) -> Self::Storage {
        Self::product(&Self::product(map, point), &Self::transpose(map))
    }

    /// Returns the Jordan triple product of three points, which is the symmetric part of XUZ.
    fn triple_product(
        left: &Self::Storage,
        middle: &Self::Storage,
        right: &Self::Storage,
    ) -> Self::Storage;

    /// Returns the triple product of GVGᵀ, U and KKᵀ, for the maps G and K, and the point V that is
    /// `core` or else the identity. Where GGᵀ and KKᵀ are nearly singular, a cone should round only
    /// between the maps, which then shrink the error as they do the result.
    fn factored_triple_product(
        left: &Self::Storage,
        core: Option<&Self::Storage>,
        middle: &Self::Storage,
        right: &Self::Storage,
    ) -> Self::Storage {
        let left = core.map_or_else(|| Self::gram(left), |core| Self::congruence(left, core));
        Self::triple_product(&left, middle, &Self::gram(right))
    }

    /// Returns a map L with LLᵀ = `point`, if the point lies inside the cone.
    fn cholesky(point: &Self::Storage) -> Option<Self::Storage>;

    /// Returns L⁻ᵀG for a factor L from [`Self::cholesky`], unless L is singular.
    fn solve_transposed(factor: &Self::Storage, map: &Self::Storage) -> Option<Self::Storage>;

    /// Returns L⁻ᵀ for a factor L from [`Self::cholesky`]. Its Gram matrix is the point's inverse.
    fn inverse_transpose(factor: &Self::Storage) -> Self::Storage;

    /// Returns the longest step along `direction`, up to `limit`, that keeps `point` in the cone.
    /// `inverse` is the [`Self::inverse_transpose`] of the point's factor. A cone may estimate the
    /// step to a few parts in a hundred, and should then err on the short side.
    fn step_to_boundary(
        _point: &Self::Storage,
        inverse: &Self::Storage,
        direction: &Self::Storage,
        limit: f64,
    ) -> f64 {
        let scaled = Self::congruence(&Self::transpose(inverse), direction);
        step_before_zero(-Self::eigenvalues(&scaled).min(), limit)
    }

    /// Returns the eigenvalues in no particular order. One is not finite if an entry is not.
    fn eigenvalues(point: &Self::Storage) -> Vector;

    /// Returns the eigenvalues λ, and an orthogonal Q with `point` = Q·diag(λ)·Qᵀ.
    fn eigen(point: &Self::Storage) -> (Vector, Self::Storage);

    /// Returns the eigendecomposition of the congruence by GGᵀ, for an invertible G.
    fn congruence_eigen(map: &Self::Storage) -> CongruenceEigen;

    /// Returns an orthogonal O for which OG has orthogonal rows.
    fn eigenbasis_rotation(map: &Self::Storage) -> Self::Storage;

    /// Returns an orthogonal O for which OG is symmetric. OG is positive definite too if G is a
    /// product of Cholesky factors, eigenvector matrices, interior points and their inverses.
    fn polar_rotation(map: &Self::Storage) -> Self::Storage;

    /// Returns a principal submatrix with all the rows that have a non-zero entry off the diagonal.
    /// The least eigenvalue of `point` is that of this part, or else a diagonal entry.
    fn coupled_part(point: &Self::Storage) -> Self::Storage;

    /// Returns an X in the cone with `cost`•X < 0, or zero if `cost` lies in the cone to within
    /// rounding.
    fn descent_direction(cost: &Self::Storage) -> Self::Storage;
}

/// The longest step up to `limit` before an eigenvalue that is 1 and falls at this rate reaches 0.
fn step_before_zero(fall: f64, limit: f64) -> f64 {
    if fall * limit <= 1.0 { limit } else { fall.recip() }
}
