//! The matrices that an expression is made of, as the caller states them.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::choice::choice;
use crate::error::{Error, require_between};
use crate::linalg::{PauliSum, check_entries, to_complex};

/// The longest side of a matrix that is known only by its shape.
const MAX_SIDE: f64 = 1e15;
/// The largest norm, condition number or α/‖A‖₂ of a shape, and the reciprocal of its least norm.
const MAX_SIZE: f64 = 1e100;
/// The strings of a sum have a gate for each of their letters other than I, and at most this many.
const MAX_LETTERS: u64 = 1 << 22;

choice! {
    /// How one matrix is block-encoded.
    pub enum Construction {
        /// α = ‖A‖_F, from a tree of partial norms.
        Frobenius = "frobenius",
        /// α = μ_q(A), which is less for a matrix whose rows and columns have small sums.
        Mu = "mu",
        /// α = √(s_r·s_c)·max|aᵢⱼ|, from tables of the entries that are not zero.
        Sparse = "sparse",
        /// α = ‖A‖_F, in the least T-depth, with 3.5 qubits for each entry and no QRAM model.
        PreRotated = "pre-rotated",
        /// α = ‖A‖₂, the least possible, from a classical singular value decomposition.
        Svd = "svd",
        /// α = Σ|cⱼ|, from a sum of Pauli strings with the coefficients cⱼ.
        Pauli = "pauli",
    }
}

/// One matrix of an expression. A matrix, a vector, a [`PauliSum`] or a [`Shape`] converts to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Leaf {
    /// What is known of the matrix.
    pub data: Data,
    /// The name that messages, manifests and the circuit's definitions use.
    pub name: String,
    /// The construction. Without one, the compiler chooses.
    pub construction: Option<Construction>,
    /// The q of the construction `mu`, from 0 to 2. By default it is the one with the least α.
    pub q: Option<f64>,
}

/// What is known of a matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Data {
    /// Its entries. If no entry has an imaginary part, its circuit is real.
    Matrix(DMatrix<Complex64>),
    /// Its Pauli strings.
    Pauli(PauliSum),
    /// Only its shape, which is enough to count its circuit but not to write it.
    Shape(Shape),
}

/// A matrix without its entries.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// The number of rows.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
    /// Whether the entries are complex.
    pub is_complex: bool,
    /// The spectral norm ‖A‖₂.
    pub norm: f64,
    /// The ratio σ_max/σ_min, which an inverse or a power needs.
    pub kappa: Option<f64>,
    /// The ratio α/‖A‖₂ of every construction but `svd`. By default it is the largest that the
    /// shape allows.
    pub alpha_ratio: Option<f64>,
    /// The most entries of a row or a column that are not zero. By default all may be.
    pub sparsity: Option<usize>,
    /// The number of Pauli strings. By default there may be one for each entry.
    pub terms: Option<usize>,
}

impl Shape {
    /// A dense real matrix of norm 1.
    pub fn new(rows: usize, columns: usize) -> Self {
        let (kappa, alpha_ratio, sparsity, terms) = Default::default();
        Self { rows, columns, is_complex: false, norm: 1.0, kappa, alpha_ratio, sparsity, terms }
    }

    fn check(&self) -> Result<(), Error> {
        let counts = [
            ("n", Some(self.rows)),
            ("n", Some(self.columns)),
            ("sparsity", self.sparsity),
            ("terms", self.terms),
        ];
        for (option, count) in counts {
            require_between(option, count.unwrap_or(1) as f64, 1.0..=MAX_SIDE)?;
        }
        for (option, ratio) in [("kappa", self.kappa), ("alpha_ratio", self.alpha_ratio)] {
            require_between(option, ratio.unwrap_or(1.0), 1.0..=MAX_SIZE)?;
        }
        require_between("norm", self.norm, MAX_SIZE.recip()..=MAX_SIZE)
    }
}

impl Leaf {
    /// Gives the matrix a name.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Fixes the construction.
    pub fn by(self, construction: Construction) -> Self {
        Self { construction: Some(construction), ..self }
    }

    /// The numbers of rows and of columns.
    pub(super) fn size(&self) -> [u128; 2] {
        match &self.data {
            Data::Matrix(matrix) => [matrix.nrows(), matrix.ncols()].map(|side| side as u128),
            Data::Pauli(sum) => [1 << sum.qubits(); 2],
            Data::Shape(shape) => [shape.rows, shape.columns].map(|side| side as u128),
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if let Some(q) = self.q {
            if self.construction != Some(Construction::Mu) {
                return Err(Error::misplaced("q", "construction", Construction::Mu));
            } else if !(0.0..=2.0).contains(&q) {
                return Err(Error::option("q", "must be from 0 to 2"));
            }
        }
        match &self.data {
            Data::Matrix(matrix) if matrix.iter().any(|entry| *entry != Complex64::ZERO) => {
                check_entries(matrix.as_slice()).map_err(Error::BadInput)
            }
            Data::Matrix(_) => Err(Error::bad_input(
                "every entry of the matrix is zero, so it cannot be normalised",
            )),
            Data::Pauli(sum) => {
                let letters = sum.terms.iter().map(|(it, _)| (it.flips | it.signs).count_ones());
                let letters: u64 = letters.map(u64::from).sum();
                let cause =
                    format!("the strings have {letters} letters, and the limit is {MAX_LETTERS}");
                (letters <= MAX_LETTERS).then_some(()).ok_or(Error::OutOfReach(cause))
            }
            Data::Shape(shape) => shape.check(),
        }
    }
}

impl From<Data> for Leaf {
    fn from(data: Data) -> Self {
        Self { data, name: "matrix".into(), construction: None, q: None }
    }
}

macro_rules! leaves_from {
    ($($value:ident: $source:ty => $data:expr,)+) => {
        $(impl From<$source> for Leaf {
            fn from($value: $source) -> Self {
                $data.into()
            }
        })+
    };
}

leaves_from! {
    matrix: DMatrix<Complex64> => Data::Matrix(matrix),
    matrix: DMatrix<f64> => to_complex(&matrix),
    vector: DVector<Complex64> => DMatrix::from_column_slice(vector.len(), 1, vector.as_slice()),
    vector: DVector<f64> => vector.map(Complex64::from),
    sum: PauliSum => Data::Pauli(sum),
    shape: Shape => Data::Shape(shape),
}
