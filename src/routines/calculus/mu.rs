//! The μ_q block-encoding of a matrix in QRAM (the paper's Section 2.2, after Kerenidis and
//! Prakash, and Lemma 50 of Gilyén et al., arXiv:1806.01838).
//!
//! Each entry is split as √(|aᵢⱼ|^q) · √(|aᵢⱼ|^(2−q)), with its sign or phase in the second factor.
//! Column j is prepared from the second factors and row i is unprepared from the first, each damped
//! to the length of the longest.

use nalgebra::DMatrix;

use super::Padded;
use crate::circuit::Routine;
use crate::linalg::Matrix;
use crate::routines::BlockEncoding;
use crate::routines::encoding::{declare, stored};
use crate::routines::qram::Qram;
use crate::routines::scalar::Scalar;
use crate::routines::state::{self, StoredVectors};

/// The steps of the search for q in [0, 2]. log μ_q is convex in q, so a grid loses little.
const GRID_STEPS: u32 = 40;

/// Returns μ_q(A) = √(maxᵢ Σⱼ|aᵢⱼ|^q · maxⱼ Σᵢ|aᵢⱼ|^(2−q)), where zeros add nothing even if q is 0
/// or 2.
pub(crate) fn alpha(matrix: &Matrix, q: f64) -> f64 {
    let longest = |factor: Matrix| lengths(&factor).into_iter().fold(0.0, f64::max);
    matrix.amax() * longest(factor(matrix, 2.0 - q)) * longest(factor(matrix, q).transpose())
}

/// The q, on a grid, with the least μ_q.
pub(crate) fn best_q(matrix: &Matrix) -> f64 {
    let grid = (0..=GRID_STEPS).map(|step| 2.0 * f64::from(step) / f64::from(GRID_STEPS));
    let least = grid.map(|q| (alpha(matrix, q), q)).min_by(|a, b| a.0.total_cmp(&b.0));
    least.expect("the grid has points").1
}

/// Encodes a non-zero `matrix` with α = μ_q and w + 2 ancillas, to a block error of `error`. By
/// shape, α is 1.
pub(crate) fn encode<S: Scalar>(
    matrix: Padded<S>,
    q: f64,
    qram: Qram,
    error: f64,
) -> BlockEncoding {
    let Padded { row_bits, column_bits, values } = matrix;
    let sizes = values.map(|entries| entries.map(S::modulus));
    let signed = values.zip(sizes.as_ref()).map(|(entries, sizes)| {
        entries.zip_map(&factor(sizes, 2.0 - q), |entry, size| entry.signum().scale(size))
    });
    let columns = Padded { values: signed.as_ref(), ..matrix };
    let columns = damped_states("columns", columns, qram, error / 2.0);
    let rows = sizes.as_ref().map(|sizes| factor(sizes, q).transpose());
    let rows = Padded { row_bits: column_bits, column_bits: row_bits, values: rows.as_ref() };
    let rows = damped_states("rows", rows, qram, error / 2.0);

    let routine = Routine::build("mu_encoding", |c| {
        let wires = declare(c, row_bits.max(column_bits), row_bits + column_bits + 2);
        let (column, row) = (wires.low(column_bits), wires.above(column_bits).low(row_bits));
        let flags = wires.above(row_bits + column_bits);
        c.call(&columns, (row, column, flags.at(0)));
        c.call(&rows.adjoint(), (column, row, flags.at(1)));
        stored::move_to_data(c, row, wires);
    });
    matrix.encoded_by(routine, sizes.map_or(1.0, |it| alpha(&it, q)), qram.error_within(error))
}

/// Returns the entries √(|aᵢⱼ|^power), with the largest entry scaled to 1 so that nothing
/// overflows.
fn factor(matrix: &Matrix, power: f64) -> Matrix {
    let largest = matrix.amax();
    matrix.map(|entry| if entry == 0.0 { 0.0 } else { (entry.abs() / largest).powf(power / 2.0) })
}

fn lengths<S: Scalar>(matrix: &DMatrix<S>) -> Vec<f64> {
    matrix.as_slice().chunks(matrix.nrows()).map(state::norm).collect()
}

/// Prepares column `address` over the length of the longest column, where `flag` is 0. The
/// registers are (target, address, flag).
fn damped_states<S: Scalar>(name: &str, vectors: Padded<S>, qram: Qram, error: f64) -> Routine {
    let Padded { row_bits: target_bits, column_bits: address_bits, values } = vectors;
    let rotation_error = error / (target_bits + 1) as f64;
    let lengths = values.map(lengths);
    let longest = lengths.iter().flatten().copied().fold(0.0, f64::max);
    let damp = stored::diagonal(
        "lengths",
        address_bits,
        lengths.as_deref(),
        longest,
        qram,
        rotation_error,
    );
    let columns =
        StoredVectors { target_bits, address_bits, values: values.map(DMatrix::as_slice) };
    let prepare = state::prepare(name, columns, qram, error - rotation_error);
    Routine::build(format!("damped_{name}"), |c| {
        let (target, address) =
            (c.register("target", target_bits), c.register("address", address_bits));
        let flag = c.qubit("flag");
        c.call(&prepare, (target, address));
        c.call(&damp.routine, (address, flag));
    })
}
