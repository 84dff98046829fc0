//! The block-encoding of A = UΣV† from its factors, with the least possible α, which is ‖A‖₂.
//!
//! U and V are exact circuits, and one ancilla holds Σ/‖A‖₂. The signs or phases that those circuits
//! would need a query for join the singular values.

use num_complex::Complex64;

use crate::circuit::Routine;
use crate::linalg::{ComplexMatrix, Svd, as_real, directions};
use crate::routines::BlockEncoding;
use crate::routines::encoding::{declare, stored};
use crate::routines::qram::Qram;
use crate::routines::unitary::complex::{self, Decomposition};
use crate::routines::unitary::orthogonal::{Cell, Cells, Synthesis, is_improper};

/// A matrix by its singular value decomposition.
#[derive(Clone, Copy)]
pub(crate) struct Decomposed<'a> {
    pub row_bits: u128,
    pub column_bits: u128,
    pub is_complex: bool,
    /// The factors, with a row for each basis state, or `None` to build by shape.
    pub values: Option<&'a Svd>,
}

/// Encodes a non-zero matrix to a block error of `error`. By shape, α is 1.
pub(crate) fn encode(matrix: Decomposed, qram: Qram, error: f64) -> BlockEncoding {
    let Decomposed { row_bits, column_bits, is_complex, values } = matrix;
    let side = |name, bits, vectors| {
        (if is_complex { complex_side } else { real_side })(name, bits, vectors, qram, error / 3.0)
    };
    let (left, left_phases) = side("left_vectors", row_bits, values.map(|svd| &svd.left));
    let (right, right_phases) = side("right_vectors", column_bits, values.map(|svd| &svd.right));

    let (bits, alpha) = (row_bits.min(column_bits), values.map_or(1.0, |svd| svd.values[0]));
    let entries = values.map(|svd| {
        let phased = svd.values.iter().zip(left_phases.iter().zip(&right_phases));
        let mut entries = Vec::from_iter(phased.map(|(value, (u, v))| u.conj() * value * v));
        entries.resize(1 << bits, Complex64::ZERO);
        entries
    });
    let (name, share) = ("singular_values", error / 3.0);
    let middle = if is_complex {
        stored::diagonal(name, bits, entries.as_deref(), alpha, qram, share)
    } else {
        let entries = entries.map(|all| Vec::from_iter(all.iter().map(|entry| entry.re)));
        stored::diagonal(name, bits, entries.as_deref(), alpha, qram, share)
    };

    let data_bits = row_bits.max(column_bits);
    let routine = Routine::build("svd_encoding", |c| {
        let wires = declare(c, data_bits, data_bits + 1);
        c.call(&right, wires.low(column_bits));
        c.call(&middle.routine, (wires.low(bits), wires.at(data_bits)));
        c.call(&left.adjoint(), wires.low(row_bits));
    });
    let block_error = qram.error_within(error);
    BlockEncoding { routine, input_bits: column_bits, output_bits: row_bits, alpha, block_error }
}

/// Returns a routine R and signs D for which the rows of D·R start with the adjoints of `vectors`.
fn real_side(
    name: &str,
    bits: u128,
    vectors: Option<&ComplexMatrix>,
    qram: Qram,
    error: f64,
) -> (Routine, Vec<Complex64>) {
    let mut signs = vec![Complex64::ONE; vectors.map_or(0, ComplexMatrix::ncols)];
    let cell = vectors.map(|vectors| {
        let mut rows = as_real(&completed(vectors)).expect("real vectors").transpose();
        if is_improper(&rows) {
            rows.row_mut(0).neg_mut();
            signs[0] = -Complex64::ONE;
        }
        Cell::new(0, rows)
    });
    let values = cell.as_ref().map(std::slice::from_ref);
    let cells = Cells { order_bits: bits, cell_bits: 0, has_signs: false, values };
    (cells.encode(name, Synthesis::CosineSine, qram, error).routine, signs)
}

/// Acts as [`real_side`] does, with phases for signs.
fn complex_side(
    name: &str,
    bits: u128,
    vectors: Option<&ComplexMatrix>,
    qram: Qram,
    error: f64,
) -> (Routine, Vec<Complex64>) {
    let values = vectors.map(|vectors| Decomposition::of(&completed(vectors).adjoint()));
    let routine = Routine::build(name, |c| {
        let data = c.register("data", bits);
        complex::rotate(c, data, values.as_ref(), qram, error);
    });
    (routine, values.into_iter().flat_map(|it| it.phases).map(Complex64::cis).collect())
}

/// Returns a unitary that starts with these orthonormal columns.
fn completed(vectors: &ComplexMatrix) -> ComplexMatrix {
    directions(&vectors.clone().resize_horizontally(vectors.nrows(), Complex64::ZERO))
}
