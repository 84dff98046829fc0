//! A leaf under each construction: whether it has one, its α, and its circuit.

use std::f64::consts::SQRT_2;
use std::sync::OnceLock;

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::dense::MOST_ENTRIES;
use super::layout::{Layout, Sides};
use super::{Construction, Data, Leaf, Shape};
use crate::choice::Choice;
use crate::circuit::Detail;
use crate::linalg::{ComplexMatrix, PauliSum, Svd, as_real};
use crate::routines::calculus::pauli::{Strings, Weighting};
use crate::routines::calculus::sparse::Sparsity;
use crate::routines::calculus::svd::Decomposed;
use crate::routines::calculus::{Padded, mu, pre_rotated, sparse, svd};
use crate::routines::encoding::stored::{StoredMatrices, frobenius};
use crate::routines::qram::Qram;
use crate::routines::scalar::Scalar;
use crate::routines::{self, state};

/// A matrix is decomposed into Pauli strings up to this order, at which it has 2¹⁸ of them.
const MOST_DECOMPOSED: u128 = 512;

/// A checked leaf, with what its constructions have computed from it.
#[derive(Debug)]
pub(super) struct Stored {
    pub leaf: Leaf,
    of_strings: OnceLock<ComplexMatrix>,
    svd: OnceLock<Svd>,
    q: OnceLock<f64>,
    strings: OnceLock<Strings>,
    alphas: [OnceLock<f64>; Construction::ALL.len()],
    sparsity: OnceLock<Sparsity>,
    is_complex: OnceLock<bool>,
}

impl Stored {
    pub fn new(leaf: Leaf) -> Self {
        let (of_strings, svd, q, strings, alphas, sparsity, is_complex) = Default::default();
        Self { leaf, of_strings, svd, q, strings, alphas, sparsity, is_complex }
    }

    /// The entries, which a shape lacks. Those of Pauli strings must fit in memory.
    pub fn matrix(&self) -> Option<&ComplexMatrix> {
        match &self.leaf.data {
            Data::Matrix(matrix) => Some(matrix),
            Data::Pauli(sum) => Some(self.of_strings.get_or_init(|| sum.to_dense())),
            Data::Shape(_) => None,
        }
    }

    pub fn svd(&self) -> Option<&Svd> {
        self.matrix().map(|matrix| self.svd.get_or_init(|| Svd::of(matrix)))
    }

    pub fn is_complex(&self) -> bool {
        *self.is_complex.get_or_init(|| match &self.leaf.data {
            Data::Matrix(matrix) => matrix.iter().any(|entry| entry.im != 0.0),
            Data::Pauli(sum) => sum.conjugate() != *sum,
            Data::Shape(shape) => shape.is_complex,
        })
    }

    /// The q of the construction `mu`, unless that is left to entries that are unknown.
    pub fn q(&self) -> Option<f64> {
        let best = |matrix: &ComplexMatrix| mu::best_q(&matrix.map(Complex64::norm));
        self.leaf.q.or_else(|| self.matrix().map(|matrix| *self.q.get_or_init(|| best(matrix))))
    }

    /// Says why the leaf is too large for `construction`, if it is.
    pub fn obstacle(&self, construction: Construction) -> Option<String> {
        let order = self.leaf.size().into_iter().fold(0, u128::max);
        let limit = match (&self.leaf.data, construction) {
            (Data::Shape(_), _) | (Data::Pauli(_), Construction::Pauli) => return None,
            (_, Construction::Pauli) => MOST_DECOMPOSED,
            (Data::Pauli(_), _) | (_, Construction::Svd) => MOST_ENTRIES.isqrt() as u128,
            // The tables have a row for each index of the longer side.
            (_, Construction::Sparse) => (MOST_ENTRIES / self.sparsity().most()) as u128,
            _ => return None,
        };
        (order > limit).then(|| {
            format!(
                "a side is {order} long, and the {construction} construction's limit is {limit}"
            )
        })
    }

    pub fn alpha(&self, construction: Construction) -> f64 {
        *self.alphas[construction as usize].get_or_init(|| {
            let doubling = construction == Construction::PreRotated && self.is_complex();
            self.alpha_if_real(construction) * if doubling { SQRT_2 } else { 1.0 }
        })
    }

    fn alpha_if_real(&self, construction: Construction) -> f64 {
        if let Data::Shape(shape) = &self.leaf.data {
            let given = shape.alpha_ratio.filter(|_| construction != Construction::Svd);
            return shape.norm * given.unwrap_or(self.largest_ratio(shape, construction));
        }
        let sizes = || self.matrix().expect("entries").map(Complex64::norm);
        match construction {
            Construction::Frobenius | Construction::PreRotated => state::norm(sizes().as_slice()),
            Construction::Mu => mu::alpha(&sizes(), self.q().expect("entries")),
            Construction::Sparse => self.sparsity().alpha(sizes().max()),
            Construction::Svd => self.svd().expect("entries").values[0],
            Construction::Pauli => self.strings().alpha(),
        }
    }

    /// Returns the most that α/‖A‖₂ can be for a matrix of this shape.
    fn largest_ratio(&self, shape: &Shape, construction: Construction) -> f64 {
        match construction {
            Construction::Frobenius | Construction::PreRotated => {
                (shape.rows.min(shape.columns) as f64).sqrt()
            }
            Construction::Mu => self.sparsity().alpha(1.0).sqrt(),
            Construction::Sparse => self.sparsity().alpha(1.0),
            Construction::Svd => 1.0,
            Construction::Pauli => (self.strings().terms() as f64).sqrt(),
        }
    }

    fn sparsity(&self) -> Sparsity {
        *self.sparsity.get_or_init(|| match &self.leaf.data {
            Data::Shape(Shape { rows, columns, sparsity, .. }) => {
                let most = sparsity.unwrap_or(usize::MAX);
                Sparsity { per_row: most.min(*columns), per_column: most.min(*rows) }
            }
            _ => Sparsity::of(self.matrix().expect("entries")),
        })
    }

    pub fn strings(&self) -> &Strings {
        let qubits = Layout::Plain(self.leaf.size().into_iter().fold(0, u128::max)).bits();
        self.strings.get_or_init(|| match &self.leaf.data {
            Data::Pauli(sum) => Strings::of(sum),
            Data::Matrix(matrix) => {
                let square = matrix.clone().resize(1 << qubits, 1 << qubits, Complex64::ZERO);
                Strings::of(&PauliSum::of_matrix(&square))
            }
            Data::Shape(shape) => {
                let terms = shape.terms.map_or(u128::MAX, |terms| terms as u128);
                Strings::by_shape(qubits, terms.min(1 << (2 * qubits)), shape.is_complex)
            }
        })
    }

    /// The words that the QRAM holds for the leaf.
    pub fn words(&self, construction: Construction) -> u128 {
        let [rows, columns] = self.leaf.size();
        let per_entry = 1 + u128::from(self.is_complex());
        match construction {
            Construction::Frobenius | Construction::PreRotated => per_entry * rows * columns,
            Construction::Mu => (per_entry + 1) * rows * columns,
            Construction::Sparse => {
                (per_entry + 2) * rows.max(columns) * self.sparsity().most() as u128
            }
            Construction::Svd => {
                let angles =
                    |side: u128| side.next_power_of_two() * (side.next_power_of_two() - 1) / 2;
                per_entry * (angles(rows) + angles(columns) + rows.min(columns))
            }
            Construction::Pauli => self.strings().terms(),
        }
    }
}

/// How a leaf is built.
#[derive(Clone, Copy, Debug)]
pub(super) struct Method {
    pub construction: Construction,
    /// How the weights of the construction `pauli` enter.
    pub weighting: Weighting,
}

impl Stored {
    /// Encodes the leaf on these `sides`. Its angles add at most `error` to the block error.
    pub fn encode(
        &self,
        Method { construction, weighting }: Method,
        sides: &Sides,
        (qram, detail): (Qram, Detail),
        error: f64,
    ) -> routines::BlockEncoding {
        let [row_bits, column_bits] = sides.each_ref().map(Layout::bits);
        let by_values = detail == Detail::Values;
        let encoding = match construction {
            Construction::Pauli => self.strings().encode(weighting, qram, detail, error),
            Construction::Svd => {
                let values = by_values.then(|| self.svd()).flatten().map(|svd| {
                    let rank = &Layout::Plain(svd.values.len() as u128);
                    let [left, right] = [(&svd.left, &sides[0]), (&svd.right, &sides[1])]
                        .map(|(vectors, side)| spread(vectors, [side, rank]))
                        .map(|padded| {
                            padded.resize_horizontally(svd.values.len(), Complex64::ZERO)
                        });
                    Svd { left, values: svd.values.clone(), right }
                });
                let (is_complex, values) = (self.is_complex(), values.as_ref());
                svd::encode(Decomposed { row_bits, column_bits, is_complex, values }, qram, error)
            }
            _ => {
                // An outline of the tables needs their words, but no other construction has tables.
                let is_outlined = qram.outlines && construction != Construction::PreRotated;
                let matrix = (by_values || is_outlined).then(|| self.matrix()).flatten();
                let complex = matrix.map(|matrix| spread(matrix, sides.each_ref()));
                let real = complex.as_ref().and_then(as_real);
                let complex = Padded { row_bits, column_bits, values: complex.as_ref() };
                let real = Padded { row_bits, column_bits, values: real.as_ref() };
                match (construction, self.is_complex()) {
                    (Construction::PreRotated, true) => pre_rotated::encode_complex(complex),
                    (Construction::PreRotated, false) => pre_rotated::encode(real),
                    (_, true) => self.by_tables(construction, complex, qram, error),
                    (_, false) => self.by_tables(construction, real, qram, error),
                }
            }
        };
        let alpha = self.alpha(construction);
        routines::BlockEncoding {
            alpha,
            input_bits: column_bits,
            output_bits: row_bits,
            ..encoding
        }
    }

    fn by_tables<S: Scalar>(
        &self,
        construction: Construction,
        matrix: Padded<S>,
        qram: Qram,
        error: f64,
    ) -> routines::BlockEncoding {
        match construction {
            Construction::Mu => mu::encode(matrix, self.q().unwrap_or(1.0), qram, error),
            Construction::Sparse => sparse::encode(matrix, self.sparsity(), qram, error),
            _ => {
                let Padded { row_bits, column_bits, values } = matrix;
                let entries = values.map(DMatrix::as_slice);
                let matrices = StoredMatrices { row_bits, column_bits, select_bits: 0, entries };
                let routine = frobenius(&self.leaf.name, matrices, qram, error);
                matrix.encoded_by(routine, 1.0, qram.error_within(error))
            }
        }
    }
}

/// Returns the matrix with each row and column at its basis state, and zeros for padding.
fn spread(matrix: &ComplexMatrix, sides: [&Layout; 2]) -> ComplexMatrix {
    let mut padded = ComplexMatrix::zeros(1 << sides[0].bits(), 1 << sides[1].bits());
    let [rows, columns] = sides.map(Layout::positions);
    for (column, entries) in columns.into_iter().zip(matrix.column_iter()) {
        for (&row, &entry) in rows.iter().zip(entries.iter()) {
            padded[(row as usize, column as usize)] = entry;
        }
    }
    padded
}
