//! An expression's matrix, by dense linear algebra, where its entries fit in memory.

use std::borrow::Cow;
use std::sync::OnceLock;

use num_complex::Complex64;

use super::Data;
use super::expression::{Expression, Grid, Operation};
use super::transform::Transform;
use crate::linalg::{
    ComplexMatrix, Svd, Vector, as_real, complex_product, hermitian_eigen, sym_kron, to_complex,
};
use crate::qsp::{Function, Parity};
use crate::routines::state;

/// A matrix is formed, and listed in a manifest, only up to this many entries.
pub(crate) const MOST_ENTRIES: usize = 1 << 22;
/// Each operation keeps its matrix, and all of those together have at most this many entries.
const MOST_KEPT: u128 = 1 << 25;
/// A Hermitian matrix may differ from its adjoint by this share of its largest entry.
const ASYMMETRY: f64 = 1e-12;

/// An expression's matrix and its decomposition, each computed when it is first needed.
#[derive(Debug)]
pub(super) struct Dense {
    is_known: bool,
    /// The entries that this operation and those under it would keep.
    kept: u128,
    matrix: OnceLock<ComplexMatrix>,
    svd: OnceLock<Svd>,
}

impl Dense {
    pub fn new(has_values: bool, [rows, columns]: [u128; 2], operands: &[Expression]) -> Self {
        let entries = rows.saturating_mul(columns);
        let kept = operands.iter().map(|it| it.dense.kept).reduce(u128::saturating_add);
        let kept = kept.map_or(0, |below| below.saturating_add(entries));
        let fits = entries <= MOST_ENTRIES as u128 && kept <= MOST_KEPT;
        let is_known = has_values && fits && operands.iter().all(Expression::has_matrix);
        Self { is_known, kept, matrix: OnceLock::new(), svd: OnceLock::new() }
    }
}

/// Returns a lower bound on ‖A‖₂ that needs no decomposition. It is infinite after an overflow.
pub(super) fn norm_floor(matrix: &ComplexMatrix) -> f64 {
    if !matrix.iter().all(|entry| entry.is_finite()) {
        return f64::INFINITY;
    }
    matrix.as_slice().chunks(matrix.nrows()).map(state::norm).fold(0.0, f64::max)
}

impl Expression {
    /// Whether the entries can be computed: all leaves have values, and no part is too large.
    pub fn has_matrix(&self) -> bool {
        self.dense.is_known
    }

    pub fn matrix(&self) -> Option<&ComplexMatrix> {
        match self.stored() {
            _ if !self.has_matrix() => None,
            Some(stored) => stored.matrix(),
            None => Some(self.dense.matrix.get_or_init(|| self.evaluate())),
        }
    }

    pub fn svd(&self) -> Option<&Svd> {
        let matrix = self.matrix()?;
        match self.stored() {
            Some(stored) => stored.svd(),
            None => Some(self.dense.svd.get_or_init(|| Svd::of(matrix))),
        }
    }

    /// The eigenvalues and eigenvectors of a Hermitian matrix.
    pub fn eigen(&self) -> Option<(Vector, ComplexMatrix)> {
        let matrix = self.matrix()?;
        let of_real = |real| {
            let (values, vectors) = hermitian_eigen(&real);
            (values, to_complex(&vectors))
        };
        Some(as_real(matrix).map_or_else(|| hermitian_eigen(matrix), of_real))
    }

    fn evaluate(&self) -> ComplexMatrix {
        let [rows, columns] = self.size.map(|side| side as usize);
        let operands: Vec<_> = self.operands.iter().filter_map(Self::matrix).collect();
        let rest = operands.iter().skip(1);
        match &self.operation {
            Operation::Leaf(_) => unreachable!("a leaf keeps its own entries"),
            Operation::Identity => ComplexMatrix::identity(rows, columns),
            Operation::Adjoint => operands[0].adjoint(),
            Operation::Scaled(factor) => operands[0] * *factor,
            Operation::Sum => rest.fold(operands[0].clone(), |sum, term| sum + *term),
            Operation::Product => product(&operands),
            Operation::Kronecker => operands[0].kronecker(operands[1]),
            Operation::SymKron => sym_kron(operands[0], operands[1]),
            Operation::Blocks(Grid { lengths, places }) => {
                let mut whole = ComplexMatrix::zeros(rows, columns);
                for (place, block) in places.iter().zip(operands) {
                    let start =
                        |side: usize| lengths[side][..place[side]].iter().sum::<u128>() as usize;
                    whole.view_mut((start(0), start(1)), block.shape()).copy_from(block);
                }
                whole
            }
            Operation::Transform(transform) => self.operands[0].transformed_matrix(transform),
        }
    }

    fn transformed_matrix(&self, transform: &Transform) -> ComplexMatrix {
        let svd = || self.svd().expect("a matrix");
        match *transform {
            Transform::Amplified => self.matrix().expect("a matrix").clone(),
            Transform::Inverse { neglected, .. } => svd()
                .mapped(|value| if Some(value) > neglected { value.recip() } else { 0.0 })
                .adjoint(),
            Transform::Root { exponent, .. } => svd().mapped(|value| value.powf(exponent)),
            Transform::Function(ref function) if self.is_hermitian() => {
                let (values, vectors) = self.eigen().expect("a matrix");
                of_columns(&vectors, values.iter().map(|&value| function.value(value)))
            }
            Transform::Function(ref function) if function.parity() == Some(Parity::Odd) => {
                svd().mapped(|value| function.value(value).re)
            }
            // An even function is f(0) on the kernel, which the singular vectors may not span.
            Transform::Function(ref function) => {
                let (Svd { values, right, .. }, at_zero) = (svd(), function.value(0.0));
                let rises = values.iter().map(|&value| function.value(value) - at_zero);
                let order = right.nrows();
                of_columns(right, rises)
                    + ComplexMatrix::from_diagonal_element(order, order, at_zero)
            }
        }
    }

    /// Whether the matrix is known to be Hermitian, from its form or from its entries.
    pub fn is_hermitian(&self) -> bool {
        let keeps_it = match &self.operation {
            Operation::Leaf(stored) => {
                matches!(&stored.leaf.data, Data::Pauli(it) if it.is_hermitian())
            }
            Operation::Scaled(factor) => factor.im == 0.0,
            Operation::Product | Operation::Blocks(_) => false,
            Operation::Transform(Transform::Function(Function::Evolution { .. })) => false,
            _ => true,
        };
        keeps_it && self.operands.iter().all(Self::is_hermitian)
            || self.asymmetry().is_some_and(|share| share <= ASYMMETRY)
    }

    /// The largest entry of A − A† over that of A, if A is square and known.
    pub fn asymmetry(&self) -> Option<f64> {
        let matrix = (self.size[0] == self.size[1]).then(|| self.matrix())??;
        Some((matrix - matrix.adjoint()).camax() / matrix.camax().max(f64::MIN_POSITIVE))
    }
}

/// Multiplies across the longest inner side first, so that no partial product is larger than the
/// largest factor or the result.
fn product(factors: &[&ComplexMatrix]) -> ComplexMatrix {
    let mut factors = Vec::from_iter(factors.iter().copied().map(Cow::Borrowed));
    while let Some(at) = (1..factors.len()).max_by_key(|&at| factors[at].nrows()) {
        let right = factors.remove(at);
        factors[at - 1] = Cow::Owned(complex_product(&factors[at - 1], &right));
    }
    factors.remove(0).into_owned()
}

/// Returns V·diag(values)·V†.
fn of_columns(vectors: &ComplexMatrix, values: impl Iterator<Item = Complex64>) -> ComplexMatrix {
    let mut weighted = vectors.clone();
    weighted.column_iter_mut().zip(values).for_each(|(mut column, value)| column *= value);
    complex_product(&weighted, &vectors.adjoint())
}
