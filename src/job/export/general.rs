//! Sources with complex data, or with any block-encoding as their matrix.
//!
//! Real matrices in their usual construction become the plain variants of [`Source`], so they have
//! the same circuit whichever way they are given.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::Source;
use crate::algebra::{BlockEncoding, Construction};
use crate::error::Error;
use crate::export::{Contract, Kind, SymKronConstruction, check_exponent};
use crate::ipm::options::Options;
use crate::job::Job;
use crate::linalg::{ComplexMatrix, ComplexVector, Vector, as_real, check_entries};
use crate::qsp::Function;

/// The data that one of the associated functions of [`Source`] has taken.
#[derive(Clone, Debug)]
pub struct General {
    pub(super) kind: Kind,
    data: Data,
}

#[derive(Clone, Debug)]
enum Data {
    Expression(BlockEncoding),
    /// A matrix, and the right side of its linear system.
    System(BlockEncoding, ComplexVector),
    State(ComplexVector),
    /// A unitary, or the rows of a reflection.
    Matrix(ComplexMatrix),
}

impl Source<'_> {
    fn general(kind: Kind, data: Data) -> Self {
        Self::General(General { kind, data })
    }

    fn expression(kind: Kind, encoding: Result<BlockEncoding, Error>) -> Result<Self, Error> {
        encoding.map(|encoding| Self::general(kind, Data::Expression(encoding)))
    }

    /// Block-encodes any expression.
    pub fn formula(encoding: BlockEncoding) -> Self {
        Self::general(Kind::Formula, Data::Expression(encoding))
    }

    /// Block-encodes a function of the matrix, as [`BlockEncoding::function`] does.
    pub fn qsvt(matrix: &BlockEncoding, function: Function) -> Result<Self, Error> {
        Self::expression(Kind::Qsvt, matrix.function(function))
    }

    /// Block-encodes exp(−iH·`time`).
    pub fn evolution(hamiltonian: &BlockEncoding, time: f64) -> Result<Self, Error> {
        Self::expression(Kind::Evolution, hamiltonian.evolution(time))
    }

    /// Block-encodes the matrix.
    pub fn block(matrix: BlockEncoding) -> Self {
        match matrix.as_real_frobenius() {
            Some(matrix) => Self::Block { matrix, construction: Construction::Frobenius, q: None },
            None => Self::general(Kind::Block, Data::Expression(matrix)),
        }
    }

    /// Block-encodes the inverse of the matrix, or its pseudo-inverse if it is not square.
    pub fn inverse(matrix: &BlockEncoding) -> Result<Self, Error> {
        match matrix.as_real_frobenius() {
            _ if matrix.rows() != matrix.columns() => {
                Self::expression(Kind::Inverse, matrix.pseudo_inverse())
            }
            Some(matrix) => Ok(Self::Inverse(matrix)),
            None => Self::expression(Kind::Inverse, matrix.inverse()),
        }
    }

    /// Block-encodes a power, from −8 to 8, of a positive definite matrix.
    pub fn power(matrix: &BlockEncoding, exponent: f64) -> Result<Self, Error> {
        check_exponent(exponent)?;
        match matrix.as_real_frobenius() {
            Some(matrix) => Ok(Self::Power { matrix, exponent }),
            None => Self::expression(Kind::Power, matrix.power(exponent)),
        }
    }

    /// Block-encodes the symmetric Kronecker product. The paper's construction takes only real
    /// matrices in their usual construction.
    pub fn sym_kron(
        left: &BlockEncoding,
        right: &BlockEncoding,
        construction: SymKronConstruction,
    ) -> Result<Self, Error> {
        match (left.as_real_frobenius().zip(right.as_real_frobenius()), construction) {
            (Some((left, right)), _) => Ok(Self::SymKron { left, right, construction }),
            (None, SymKronConstruction::Direct) => {
                Self::expression(Kind::SymKron, left.sym_kron(right))
            }
            (None, _) => {
                Err(Error::option("construction", format!("`{construction}` needs real factors")))
            }
        }
    }

    /// Block-encodes a linear combination of matrices of one size.
    pub fn combination(
        terms: &[BlockEncoding],
        weights: &DVector<Complex64>,
    ) -> Result<Self, Error> {
        let matrices = terms.iter().map(BlockEncoding::as_real_frobenius).collect::<Option<_>>();
        if let Some((matrices, weights)) = matrices.zip(real(weights)) {
            return Ok(Self::Combination { matrices, weights });
        } else if terms.len() != weights.len() {
            let counts =
                format!("there are {} matrices and {} weights", terms.len(), weights.len());
            return Err(Error::BadInput(format!("the sizes do not fit: {counts}")));
        }
        let weighted = terms.iter().zip(weights).filter(|(_, weight)| **weight != Complex64::ZERO);
        let sum = weighted.map(|(term, &weight)| term.scaled(weight)).reduce(|a, b| a?.plus(&b?));
        Self::expression(
            Kind::Combination,
            sum.unwrap_or(Err(Error::bad_input("every weight is zero"))),
        )
    }

    /// Solves a linear system of full rank, by least squares if it is not square. The matrix may be
    /// any expression that holds no inverse, root or named function.
    pub fn linear_solve(matrix: BlockEncoding, vector: DVector<Complex64>) -> Result<Self, Error> {
        check_entries(vector.as_slice()).map_err(Error::BadInput)?;
        Ok(match matrix.as_real_frobenius().filter(DMatrix::is_square).zip(real(&vector)) {
            Some((matrix, vector)) => Self::LinearSolve { matrix, vector },
            None => Self::general(Kind::LinearSolve, Data::System(matrix, vector)),
        })
    }

    /// Prepares the vector as a state.
    pub fn state(vector: DVector<Complex64>) -> Result<Self, Error> {
        check_entries(vector.as_slice()).map_err(Error::BadInput)?;
        Ok(Self::general(Kind::State, Data::State(vector)))
    }

    /// Applies the orthogonal or unitary matrix exactly, with α = 1.
    pub fn orthogonal(matrix: DMatrix<Complex64>) -> Result<Self, Error> {
        Self::exact(Kind::Orthogonal, matrix, Self::Orthogonal)
    }

    /// Applies I − 2P exactly, where P projects on the span of the matrix's independent rows.
    pub fn reflection(rows: DMatrix<Complex64>) -> Result<Self, Error> {
        Self::exact(Kind::Reflection, rows, Self::Reflection)
    }

    fn exact(
        kind: Kind,
        matrix: ComplexMatrix,
        if_real: fn(DMatrix<f64>) -> Self,
    ) -> Result<Self, Error> {
        check_entries(matrix.as_slice()).map_err(Error::BadInput)?;
        Ok(as_real(&matrix).map_or_else(|| Self::general(kind, Data::Matrix(matrix)), if_real))
    }
}

fn real(vector: &ComplexVector) -> Option<Vector> {
    vector.iter().all(|entry| entry.im == 0.0).then(|| vector.map(|entry| entry.re))
}

impl General {
    pub(super) fn encoding(&self) -> Option<&BlockEncoding> {
        match &self.data {
            Data::Expression(encoding) | Data::System(encoding, _) => Some(encoding),
            _ => None,
        }
    }

    pub(super) fn contract(
        self,
        options: &Options,
        eps: f64,
        job: &Job,
    ) -> Result<Contract, Error> {
        let (kind, proceed) = (self.kind, &|| job.proceed());
        match self.data {
            Data::Expression(encoding) => {
                Contract::expression(kind, &encoding, options, eps, proceed)
            }
            Data::System(matrix, rhs) => {
                Contract::expression_solve(&matrix, &rhs, options, eps, proceed)
            }
            Data::State(vector) => Ok(Contract::state(vector, eps)?),
            Data::Matrix(rows) if kind == Kind::Reflection => {
                Ok(Contract::complex_reflection(&rows, eps)?)
            }
            Data::Matrix(matrix) => Ok(Contract::unitary(kind, &matrix, eps)?),
        }
    }
}
