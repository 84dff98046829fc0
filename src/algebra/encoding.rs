//! The public block-encoding and its operations.

use std::fmt::{self, Display};

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::expression::Expression;
use super::{Construction, Data, Leaf, parse};
use crate::cost::Goal;
use crate::error::{Error, Remedy, require_fraction};
use crate::linalg::{Matrix, Svd, as_real};
use crate::qsp::Function;

/// A matrix, written in stored matrices, that compiles to a circuit which holds it as a block.
///
/// Each operation checks that its operands fit, and refuses a claim about a spectrum that the entries
/// contradict. [`compile`](Self::compile) then finds α and the error, which no caller can set.
/// Cloning shares the expression.
///
/// ```
/// use qipm::BlockEncoding;
/// use qipm::algorithm::Algorithm;
/// use qipm::nalgebra::dmatrix;
///
/// let a = BlockEncoding::of(dmatrix![2.0, 1.0; 0.0, 1.0])?;
/// let b = BlockEncoding::of(dmatrix![0.0, 1.0; -1.0, 0.0])?;
/// let inverse = a.times(&b)?.plus(&a.scaled(2.0)?)?.inverse()?.with_eps(1e-3)?;
///
/// let circuit = inverse.compile(&Algorithm::default())?;
/// let miss = circuit.simulate_block()? - inverse.matrix().unwrap();
/// assert!(miss.singular_values().max() <= circuit.error() && circuit.error() <= 1e-3);
/// println!("α = {}, for {} T gates", circuit.alpha(), circuit.cost().t_total);
/// # Ok::<(), qipm::Error>(())
/// ```
#[derive(Clone)]
pub struct BlockEncoding {
    pub(super) expression: Expression,
    pub(crate) eps: Option<f64>,
    pub(crate) goal: Option<Goal>,
}

/// These methods make block-encodings.
impl BlockEncoding {
    /// Encodes one matrix: a real or complex matrix or vector, a [`PauliSum`](crate::encoding::PauliSum),
    /// a [`Shape`](super::Shape), or a [`Leaf`] that also has a name or a construction.
    pub fn of(leaf: impl Into<Leaf>) -> Result<Self, Error> {
        Self::joining([], Expression::leaf(leaf.into()))
    }

    /// Encodes the identity, with no gate.
    pub fn identity(order: usize) -> Result<Self, Error> {
        Self::joining([], Expression::identity(order as u128))
    }

    /// Encodes a matrix of blocks, given by block rows, in which `None` is a block of zeros.
    ///
    /// Its α is the norm of the matrix of the blocks' α, so a block diagonal has the largest.
    pub fn blocks(rows: &[Vec<Option<Self>>]) -> Result<Self, Error> {
        let expression = |block: &Option<Self>| block.as_ref().map(|it| it.expression.clone());
        let expressions = rows.iter().map(|row| row.iter().map(expression).collect()).collect();
        Self::joining(rows.iter().flatten().flatten(), Expression::blocks(expressions))
    }

    /// Reads a formula such as `A*B + 2*symkron(C, D)`. `matrix` is asked once for each name in it,
    /// and gives `None` for one that it does not know.
    ///
    /// A fault is an [`Error::Parse`] with its column. `docs/encodings.md` has the language.
    pub fn parse(formula: &str, matrix: impl FnMut(&str) -> Option<Self>) -> Result<Self, Error> {
        Ok(parse::formula(formula, matrix)?)
    }

    /// The result of an operation has the least `eps` of its operands, and the first goal.
    pub(super) fn joining<'a>(
        operands: impl IntoIterator<Item = &'a Self> + Clone,
        expression: Result<Expression, Error>,
    ) -> Result<Self, Error> {
        let eps = operands.clone().into_iter().filter_map(|it| it.eps).reduce(f64::min);
        Ok(Self { expression: expression?, eps, goal: operands.into_iter().find_map(|it| it.goal) })
    }
}

/// These methods are the algebra. In them A is this matrix, and B is `other`.
impl BlockEncoding {
    /// Encodes A + B, with α = α_A + α_B.
    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        Self::joining([self, other], self.expression.plus(&other.expression))
    }

    /// Encodes A − B, with α = α_A + α_B.
    pub fn minus(&self, other: &Self) -> Result<Self, Error> {
        self.plus(&other.scaled(-1.0)?)
    }

    /// Encodes the product A·B, with α = α_A·α_B.
    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        Self::joining([self, other], self.expression.times(&other.expression))
    }

    /// Encodes `factor`·A, for a real or complex factor that is not zero.
    pub fn scaled(&self, factor: impl Into<Complex64>) -> Result<Self, Error> {
        Self::joining([self], self.expression.scaled(factor.into()))
    }

    /// Encodes the conjugate transpose A†.
    pub fn adjoint(&self) -> Result<Self, Error> {
        Self::joining([self], self.expression.adjoint())
    }

    /// Encodes the matrix of the conjugate entries.
    pub fn conjugate(&self) -> Self {
        Self { expression: self.expression.conjugate(), ..*self }
    }

    /// Encodes the transpose Aᵀ, which does not conjugate.
    pub fn transpose(&self) -> Result<Self, Error> {
        self.conjugate().adjoint()
    }

    /// Encodes the Kronecker product A ⊗ B, with α = α_A·α_B.
    pub fn kronecker(&self, other: &Self) -> Result<Self, Error> {
        Self::joining([self, other], self.expression.kronecker(&other.expression))
    }

    /// Encodes the symmetric Kronecker product A ⊗ₛ B in svec order, with α = α_A·α_B.
    pub fn sym_kron(&self, other: &Self) -> Result<Self, Error> {
        Self::joining([self, other], self.expression.sym_kron(&other.expression))
    }

    /// Encodes A⁻¹. The condition number is computed from the entries, or else from those that the
    /// shapes state; [`power_within`](Self::power_within) takes it from the caller.
    pub fn inverse(&self) -> Result<Self, Error> {
        self.power(-1.0)
    }

    /// Encodes the pseudo-inverse A⁺. Singular values below 10⁻¹² of the largest count as zero.
    pub fn pseudo_inverse(&self) -> Result<Self, Error> {
        Self::joining([self], self.expression.pseudo_inverse(None))
    }

    /// Encodes A⁺ by a polynomial for the condition number `kappa`, which A's must not exceed.
    pub fn pseudo_inverse_within(&self, kappa: f64) -> Result<Self, Error> {
        Self::joining([self], self.expression.pseudo_inverse(Some(kappa)))
    }

    /// Encodes a whole power of a square matrix, or any real power of a positive definite one.
    pub fn power(&self, exponent: f64) -> Result<Self, Error> {
        Self::joining([self], self.expression.power(exponent, None))
    }

    /// Encodes a power by a polynomial for the condition number `kappa`, which A's must not exceed.
    pub fn power_within(&self, exponent: f64, kappa: f64) -> Result<Self, Error> {
        Self::joining([self], self.expression.power(exponent, Some(kappa)))
    }

    /// Encodes f(A), with no rescaling of A. Its α is about the maximum of |f| on [−α_A, α_A].
    ///
    /// The function acts on the eigenvalues of a Hermitian matrix. For any other A = UΣV† it must be
    /// odd, which gives U·f(Σ)·V†, or even, which gives V·f(Σ)·V†.
    pub fn function(&self, function: Function) -> Result<Self, Error> {
        Self::joining([self], self.expression.function(function))
    }

    /// Encodes exp(−iA·`time`) for a Hermitian A, with α ≈ 1.01, in about α_A·`time` calls.
    /// With a goal, the compiler may take a product formula for a sum of Pauli strings.
    pub fn evolution(&self, time: f64) -> Result<Self, Error> {
        self.function(Function::Evolution { time })
    }

    /// Encodes A with α = √2‖A‖₂, by uniform amplification, unless its α is lower already.
    pub fn amplified(&self) -> Result<Self, Error> {
        Self::joining([self], self.expression.amplified())
    }
}

/// These methods say how the whole is compiled, and what it is.
impl BlockEncoding {
    /// Sets the most error that the circuit may have, both absolute and relative to the matrix. By
    /// default it is 10⁻⁶. An expression has the least that any of its operands sets.
    pub fn with_eps(self, eps: f64) -> Result<Self, Error> {
        Ok(Self { eps: Some(require_fraction("eps", eps)?), ..self })
    }

    /// Has the compiler choose the constructions that the leaves leave open, and the parts to
    /// amplify, for the fewest qubits, or for the least product of α and another count.
    pub fn minimizing(self, goal: Goal) -> Result<Self, Error> {
        if goal == Goal::Runtime {
            return Err(Error::option("minimize", "cannot be `runtime` for one circuit"));
        }
        Ok(Self { goal: Some(goal), ..self })
    }

    /// The number of rows.
    pub fn rows(&self) -> u128 {
        self.expression.size[0]
    }

    /// The number of columns.
    pub fn columns(&self) -> u128 {
        self.expression.size[1]
    }

    /// The matrix itself, by dense linear algebra. A shape has none, and nor has an expression with
    /// a part of more than 2²² entries.
    pub fn matrix(&self) -> Option<&DMatrix<Complex64>> {
        self.expression.matrix()
    }

    /// Refuses an expression that has a shape in it, whose circuit can only be counted.
    pub(crate) fn require_values(&self) -> Result<(), Error> {
        let cause = "a matrix is known only by its shape, so there is no circuit to write or run";
        self.expression
            .has_values
            .then_some(())
            .ok_or(Error::refused(cause, [Remedy::EstimateRoutine]))
    }

    /// The sizes of the leaves that are given by their entries.
    pub(crate) fn stored_sizes(&self) -> Vec<(usize, usize)> {
        let size = |part: &Expression| match &part.stored()?.leaf.data {
            Data::Matrix(matrix) => Some(matrix.shape()),
            _ => None,
        };
        self.expression.parts().into_iter().filter_map(size).collect()
    }

    /// The entries, if this is one real matrix in its usual construction, with nothing else asked.
    pub(crate) fn as_real_frobenius(&self) -> Option<Matrix> {
        let leaf = &self.expression.stored()?.leaf;
        let is_usual = matches!(leaf.construction, None | Some(Construction::Frobenius));
        match &leaf.data {
            Data::Matrix(matrix) if is_usual && self.eps.is_none() && self.goal.is_none() => {
                as_real(matrix)
            }
            _ => None,
        }
    }

    pub(crate) fn svd(&self) -> Option<&Svd> {
        self.expression.svd()
    }

    /// Bounds on the least and the largest singular value, for the condition number `kappa` if that
    /// is given.
    pub(crate) fn singular_range(&self, kappa: Option<f64>) -> Result<[f64; 2], Error> {
        Ok([self.expression.least(kappa, 0.0)?.value, self.expression.norm()])
    }
}

/// The formula, which [`BlockEncoding::parse`] reads.
impl Display for BlockEncoding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.expression.fmt(out)
    }
}

impl fmt::Debug for BlockEncoding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "BlockEncoding({self}, {} × {})", self.rows(), self.columns())
    }
}
