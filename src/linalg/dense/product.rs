//! Products of matrices.

use faer::linalg::matmul::triangular::BlockStructure;
use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, MatMut, MatRef, Par};

use super::{SMALL_ORDER, view};
use crate::linalg::{BlockShape, Matrix, Vector, parallel, vectorised};

/// A factor counts as sparse if at most one entry in this many is not zero. Adding up columns runs
/// about that many times slower than a blocked product.
const SPARSE_SHARE: usize = 12;

/// A product is cut into strips of at least this many columns, which threads can share. The cuts
/// do not depend on the number of threads, so neither does the rounding.
const NARROWEST_STRIP: usize = 48;
const MOST_STRIPS: usize = 4;

/// Transposing this many rows at a time keeps both sides in the first-level cache.
const TILE: usize = 32;

/// Returns left·right. The zeros of a sparse right factor cost nothing.
pub(crate) fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let mut counts = right.as_slice().chunks(right.nrows().max(1)).scan(0, |count, column| {
        *count += column.iter().filter(|&&entry| entry != 0.0).count();
        Some(*count)
    });
    if counts.all(|count| pays_to_skip_zeros(left.nrows(), count, right.len())) {
        sparse_product(left, right)
    } else {
        product_of_views(view(left), view(right))
    }
}

/// The operations of a product of two blocks, where the right one has this many entries.
pub(crate) fn product_flops(shape: BlockShape, entries: usize) -> f64 {
    let order = shape.cell_order();
    let is_sparse = pays_to_skip_zeros(order, entries, order * order);
    if is_sparse { 2.0 * (order * entries) as f64 } else { shape.product_flops() as f64 }
}

/// Whether a product with this many `rows` should skip the zeros among its right factor's `entries`.
fn pays_to_skip_zeros(rows: usize, non_zero: usize, entries: usize) -> bool {
    rows > SMALL_ORDER && non_zero <= entries / SPARSE_SHARE
}

/// Returns leftᵀ·right.
pub(crate) fn transposed_product(left: &Matrix, right: &Matrix) -> Matrix {
    product_of_views(view(left).transpose(), view(right))
}

/// Returns left·rightᵀ.
pub(in crate::linalg) fn product_transposed(left: &Matrix, right: &Matrix) -> Matrix {
    product_of_views(view(left), view(right).transpose())
}

/// Returns matrix·vector.
pub(crate) fn apply(matrix: &Matrix, vector: &Vector) -> Vector {
    apply_view(view(matrix), vector)
}

/// Returns matrixᵀ·vector.
pub(crate) fn apply_transposed(matrix: &Matrix, vector: &Vector) -> Vector {
    apply_view(view(matrix).transpose(), vector)
}

fn apply_view(matrix: MatRef<f64>, vector: &Vector) -> Vector {
    let mut image = Vector::zeros(matrix.nrows());
    let column = MatMut::from_column_major_slice_mut(image.as_mut_slice(), matrix.nrows(), 1);
    let vector = MatRef::from_column_major_slice(vector.as_slice(), vector.len(), 1);
    matmul(column, Accum::Replace, matrix, vector, 1.0, Par::Seq);
    image
}

/// Returns G·Gᵀ, in half the operations of a product.
pub(crate) fn gram(map: &Matrix) -> Matrix {
    use BlockStructure::{Rectangular, TriangularLower};
    if map.nrows() <= SMALL_ORDER {
        return product_transposed(map, map);
    }
    let (order, g) = (map.nrows(), view(map));
    let flops = order as f64 * map.len() as f64;
    let gram = by_strips((order, order), flops, &|first, strip| {
        let width = strip.len() / order;
        let strip = MatMut::from_column_major_slice_mut(strip, order, width);
        let (corner, below) = strip.get_mut(first.., ..).split_at_row_mut(width);
        let (rows, later) = g.get(first.., ..).split_at_row(width);
        let (replace, columns) = (Accum::Replace, rows.transpose());
        triangular::matmul(
            corner,
            TriangularLower,
            replace,
            rows,
            Rectangular,
            columns,
            Rectangular,
            1.0,
            Par::Seq,
        );
        matmul(below, replace, later, columns, 1.0, Par::Seq);
    });
    with_mirror_images(
        &gram,
        |entry, mirrored, is_diagonal| if is_diagonal { entry } else { entry + mirrored },
    )
}

/// Returns the symmetric part of a square matrix.
pub(in crate::linalg) fn symmetric_part(matrix: &Matrix) -> Matrix {
    with_mirror_images(matrix, |entry, mirrored, _| (entry + mirrored) * 0.5)
}

/// Returns the transpose of a square matrix.
pub(in crate::linalg) fn transpose(matrix: &Matrix) -> Matrix {
    with_mirror_images(matrix, |_, mirrored, _| mirrored)
}

/// Maps each entry of a square matrix, given also its mirror image and whether it is that itself.
fn with_mirror_images(matrix: &Matrix, map: impl Fn(f64, f64, bool) -> f64 + Sync) -> Matrix {
    let (order, entries) = (matrix.nrows(), matrix.as_slice());
    by_strips((order, order), parallel::FLOPS_PER_ENTRY * entries.len() as f64, &|first, strip| {
        for top in (0..order).step_by(TILE) {
            let rows = top..order.min(top + TILE);
            for (column, mapped) in (first..).zip(strip.chunks_exact_mut(order)) {
                for row in rows.clone() {
                    let (entry, mirrored) =
                        (entries[row + column * order], entries[column + row * order]);
                    mapped[row] = map(entry, mirrored, row == column);
                }
            }
        }
    })
}

fn product_of_views(left: MatRef<f64>, right: MatRef<f64>) -> Matrix {
    let rows = left.nrows();
    let flops = 2.0 * rows as f64 * left.ncols() as f64 * right.ncols() as f64;
    by_strips((rows, right.ncols()), flops, &|first, strip| {
        let width = strip.len() / rows;
        let strip = MatMut::from_column_major_slice_mut(strip, rows, width);
        matmul(strip, Accum::Replace, left, right.subcols(first, width), 1.0, Par::Seq);
    })
}

fn sparse_product(left: &Matrix, right: &Matrix) -> Matrix {
    let (rows, inner) = left.shape();
    let flops = 2.0 * rows as f64 * right.len() as f64;
    by_strips((rows, right.ncols()), flops, &|first, strip| {
        vectorised(
            #[inline(always)]
            || {
                for (column, sum) in (first..).zip(strip.chunks_exact_mut(rows)) {
                    let weights = &right.as_slice()[column * inner..][..inner];
                    for (&weight, term) in weights.iter().zip(left.as_slice().chunks_exact(rows)) {
                        if weight != 0.0 {
                            sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += weight * term);
                        }
                    }
                }
            },
        )
    })
}

/// The matrix that `fill` writes over zeros, given each strip's first column and its entries.
fn by_strips(
    (rows, columns): (usize, usize),
    flops: f64,
    fill: &(dyn Fn(usize, &mut [f64]) + Sync),
) -> Matrix {
    let mut result = Matrix::zeros(rows, columns);
    let strips = (columns / NARROWEST_STRIP).clamp(1, MOST_STRIPS);
    let width = columns.div_ceil(1 << strips.ilog2());
    if result.is_empty() {
        return result;
    } else if strips == 1 {
        fill(0, result.as_mut_slice());
    } else {
        let mut strips: Vec<_> = result.as_mut_slice().chunks_mut(rows * width).collect();
        parallel::for_each(&mut strips, flops, &|index, strip| fill(index * width, strip));
    }
    result
}
