//! The cones that a block of X or S can belong to.
//!
//! Only this folder tells one cone from another. All other code calls the methods of
//! [`BlockShape`] and [`Block`], which dispatch to [`SymmetricCone`].
//!
//! To add a cone, implement that trait in a new file here. Then, in this file, give it a variant
//! of each enum, an arm of `dispatch!` and a place in `EVERY_CONE`.

mod nonnegative;
mod semidefinite;
#[cfg(test)]
mod tests;

use std::ops::Range;

use nalgebra::DVectorView;
use serde::{Deserialize, Serialize};

pub(super) use self::nonnegative::Nonnegative;
pub(super) use self::semidefinite::Semidefinite;
use super::{Matrix, Vector};

/// The cone of one block, with the block's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) enum BlockShape {
    /// The cone of positive semidefinite matrices.
    Dense(usize),
    /// The non-negative orthant, whose points are diagonal matrices.
    Diagonal(usize),
}

/// One block of a block-diagonal matrix. It need not be symmetric, nor lie in its cone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Block {
    /// A block of the semidefinite cone, with all its entries.
    Dense(Matrix),
    /// A block of the non-negative orthant, as its diagonal.
    Diagonal(Vector),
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
        }
    };
}
pub(super) use dispatch;

/// The cones that the conformance test checks, each as a function of the order.
#[cfg(test)]
const EVERY_CONE: [fn(usize) -> BlockShape; 2] = [Semidefinite::shape, Nonnegative::shape];

impl BlockShape {
    /// Returns n, the number of eigenvalues of a point of the cone.
    pub fn order(self) -> usize {
        let (Self::Dense(order) | Self::Diagonal(order)) = self;
        order
    }

    /// Returns whether this is the semidefinite cone. It is for file formats, which name their
    /// cones; an algorithm asks for a property such as [`Self::is_separable`].
    pub fn is_dense(self) -> bool {
        matches!(self, Self::Dense(_))
    }
}

/// A self-dual, homogeneous cone, with the linear algebra of its blocks.
///
/// A block plays one of two parts:
///
/// - A *point* is a symmetric block, such as X, S or Aᵢ. A point of order n has n real eigenvalues,
///   and lies in the cone if none is negative. The identity is the cone's centre, and n is its
///   barrier parameter.
/// - A *map* is any block G, such as a Cholesky factor or a scaling. It acts on points by the
///   congruence U ↦ GUGᵀ, which takes the cone onto itself if G is invertible.
///
/// An implementation promises the following, all of which `tests.rs` checks:
///
/// 1. Each operation agrees with the same operation on the matrices that [`Self::to_dense`] gives.
/// 2. [`Self::svec`] is an isometry from points to vectors, [`Self::smat`] is its inverse, and
///    [`Self::lower_rows`] and [`Self::svec_index`] describe its layout.
/// 3. [`Self::values`] is linear in the block and keeps the trace inner product, so that sums,
///    multiples and norms need no method here.
/// 4. The values are those of equal square *cells* along the diagonal, each stored by columns.
///    Block-encodings address a block by its cells, and know nothing else of the cone.
/// 5. No operation panics or fails to end because an entry is not finite.
///
/// A caller promises that two operands have the same shape, and that indices are below the order.
pub(super) trait SymmetricCone {
    /// The numbers of one block.
    type Storage;

    /// Whether, at every order, the cone is a product of half-lines. Each row of a block is then a
    /// non-negative scalar variable of its own, and a problem with only such cones is linear.
    const IS_SEPARABLE: bool;

    /// Returns this cone's variant of [`BlockShape`].
    fn shape(order: usize) -> BlockShape;

    /// Returns this cone's variant of [`Block`].
    fn block(storage: Self::Storage) -> Block;

    /// Returns what `block` holds, if it belongs to this cone.
    fn storage(block: &Block) -> Option<&Self::Storage>;

    /// Returns the name of a block of this order, as summaries print it.
    fn label(order: usize) -> String;

    /// Returns the number of cells in a block of this order, and the order of each.
    fn cells(order: usize) -> (usize, usize);

    /// Returns the dimension of the space of points.
    fn svec_len(order: usize) -> usize;

    /// Returns the rows, from the diagonal down, in which a point can be non-zero in `column`.
    fn lower_rows(order: usize, column: usize) -> Range<usize>;

    /// Returns where svec keeps the entry (row, column), for a row among [`Self::lower_rows`].
    fn svec_index(order: usize, row: usize, column: usize) -> usize;

    /// Returns the size that the work of a factorisation or a congruence is proportional to.
    fn volume(order: usize) -> f64;

    /// Returns the floating-point operations of one [`Self::product`].
    fn product_flops(order: usize) -> u128;

    /// Returns `value` times the identity.
    fn scalar(order: usize, value: f64) -> Self::Storage;

    /// Returns the point with this diagonal and no other entry.
    fn from_diagonal(diagonal: Vector) -> Self::Storage;

    /// Returns the point whose svec is `entries`.
    fn smat(entries: &[f64]) -> Self::Storage;

    /// Returns the order of a block.
    fn order(block: &Self::Storage) -> usize;

    /// Returns the stored entries.
    fn values(block: &Self::Storage) -> &[f64];

    /// Returns the stored entries, to be changed.
    fn values_mut(block: &mut Self::Storage) -> &mut [f64];

    /// Returns the entry (row, column), which is zero if it is not stored.
    fn get(block: &Self::Storage, row: usize, column: usize) -> f64;

    /// Adds `value` to the entry (row, column), which must be stored, and to its mirror image.
    fn add_symmetric(block: &mut Self::Storage, row: usize, column: usize, value: f64);

    /// Replaces each stored entry by `f(row, column, entry)`.
    fn map_entries(block: &Self::Storage, f: impl Fn(usize, usize, f64) -> f64) -> Self::Storage;

    /// Replaces a point U by factor·DUD, where D is the diagonal matrix of `scales`.
    fn scale_symmetrically(point: &mut Self::Storage, scales: DVectorView<f64>, factor: f64);

    /// Returns the diagonal entries.
    fn diagonal(block: &Self::Storage) -> Vector;

    /// Returns the block as a full matrix.
    fn to_dense(block: &Self::Storage) -> Matrix;

    /// Returns svec of the symmetric part.
    fn svec(block: &Self::Storage) -> Vector;

    /// Returns the Frobenius norm of each cell.
    fn cell_norms(block: &Self::Storage) -> Vec<f64>;

    /// Returns the product GK, whose congruence is that of K followed by that of G.
    fn product(left: &Self::Storage, right: &Self::Storage) -> Self::Storage;

    /// Returns Gᵀ, whose congruence is the adjoint of that of G.
    fn transpose(map: &Self::Storage) -> Self::Storage;

    /// Returns GUGᵀ, which is symmetric up to rounding.
    fn congruence(map: &Self::Storage, point: &Self::Storage) -> Self::Storage {
        Self::product(&Self::product(map, point), &Self::transpose(map))
    }

    /// Returns the lower-triangular L with LLᵀ = `point`, if the point lies inside the cone.
    fn cholesky(point: &Self::Storage) -> Option<Self::Storage>;

    /// Returns L⁻ᵀG for a factor L from [`Self::cholesky`], unless L is singular.
    fn solve_transposed(factor: &Self::Storage, map: &Self::Storage) -> Option<Self::Storage>;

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

    /// Returns the principal submatrix of the rows that have a non-zero entry off the diagonal.
    /// The least eigenvalue of `point` is that of this part, or else a diagonal entry.
    fn coupled_part(point: &Self::Storage) -> Self::Storage;

    /// Returns an X in the cone with `cost`•X < 0, or zero if `cost` lies in the cone to within
    /// rounding.
    fn descent_direction(cost: &Self::Storage) -> Self::Storage;
}
