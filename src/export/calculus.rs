//! The kinds and constructions that come from [`crate::routines::calculus`].

use super::circuit_spec::ExactCircuit;
use super::contract::ExpectedBlock;
use super::refusal::{nonzero, require_degree, square, stored};
use super::{CircuitSpec, Contract, ContractError, Kind};
use crate::algebra::SINGULAR;
use crate::budget::{Budget, Part};
use crate::choice::choice;
use crate::circuit::Detail;
use crate::ipm::options::Options;
use crate::ipm::quantum::plan::{PLAIN_SHARES, POLYNOMIAL_SHARES};
use crate::linalg::{Matrix, Vector, svec_positions, symmetric_eigen};
use crate::qsp::{KappaEff, PhaseError};
use crate::routines::Space;
use crate::routines::calculus::power::Power;
use crate::routines::calculus::{combination, sparse_sym_kron};
use crate::routines::formula::{Compilation, Formula};

/// A power's α grows as its polynomial gets finer, so α at this error bounds it.
const FINEST_POLYNOMIAL: f64 = 1e-15;
/// Entries (i, j) and (j, i) of a symmetric matrix may differ by this fraction of the largest.
const ASYMMETRY: f64 = 1e-14;

choice! {
    /// How the symmetric Kronecker product of G and K is block-encoded. V maps vec to svec.
    pub enum SymKronConstruction {
        /// V (G ⊗ K) Vᵀ with an exact V: α = ‖G‖_F‖K‖_F.
        Direct = "direct",
        /// ½ V (G ⊗ K + K ⊗ G) Vᵀ with V by sparse access: twice the α.
        Paper = "paper",
    }
}

/// What a circuit of one of these constructions is made of.
pub(crate) enum Calculus {
    PaperSymKron(Vec<Formula>),
    Combination {
        terms: Vec<Formula>,
        weights: Vec<f64>,
    },
    /// A power of a positive definite matrix, whose σ_min is its least eigenvalue.
    Power {
        matrix: Formula,
        exponent: f64,
        kappa_eff: KappaEff,
    },
}

impl Calculus {
    /// The α of the circuit, or for a power a bound on it.
    pub fn alpha(&self, how: Compilation) -> f64 {
        match self {
            Self::PaperSymKron(factors) => 2.0 * factors[0].alpha(how) * factors[1].alpha(how),
            Self::Combination { terms, weights } => {
                terms.iter().zip(weights).map(|(term, y)| term.alpha(how) * y.abs()).sum()
            }
            Self::Power { matrix, exponent, kappa_eff } => {
                Power::new(*exponent, *kappa_eff, FINEST_POLYNOMIAL).alpha(matrix.alpha(how))
            }
        }
    }

    /// The circuit, with a block error of at most `precision`, synthesis included.
    pub(super) fn circuit(
        &self,
        how: Compilation,
        precision: f64,
    ) -> Result<ExactCircuit, PhaseError> {
        let is_power = matches!(self, Self::Power { .. });
        let budget =
            Budget::split(precision, if is_power { &POLYNOMIAL_SHARES } else { &PLAIN_SHARES });
        let (error, mut degree) = (budget.of(Part::Angles), None);
        let encode_all = |parts: &[Formula], error| -> Result<Vec<_>, _> {
            parts.iter().map(|part| part.encode(how, error)).collect()
        };
        let encoding = match self {
            Self::PaperSymKron(factors) => {
                let [left, right] = &encode_all(factors, error / 3.0)?[..] else {
                    unreachable!("a Kronecker product has two factors")
                };
                sparse_sym_kron::encode(left, right, how.qram, how.detail, error / 3.0)
            }
            Self::Combination { terms, weights } => {
                let terms = encode_all(terms, error / 2.0)?;
                combination::encode(&terms, weights, how.qram, how.detail, error / 2.0)
            }
            Self::Power { matrix, exponent, kappa_eff } => {
                let power = Power::new(*exponent, *kappa_eff, budget.of(Part::Polynomial));
                degree = power.polynomial().map(|polynomial| polynomial.degree());
                power.of(&matrix.encode(how, error / power.error_growth())?, how.detail)?
            }
        };
        Ok(ExactCircuit { encoding, synthesis_error: budget.of(Part::Synthesis), degree })
    }
}

impl Contract {
    pub fn paper_sym_kron(
        left: Matrix,
        right: Matrix,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let bits = Space::Plain(left.nrows()).bits();
        let states: Vec<_> = svec_positions(left.nrows()).map(|(i, j)| i << bits | j).collect();
        // Our own construction checks the factors, and promises the same matrix.
        let ours = Self::sym_kron(left.clone(), right.clone(), options, eps)?;
        let matrix = ours.block.expect("a block-encoding promises a block").matrix;
        let calculus = Calculus::PaperSymKron(vec![stored(left)?, stored(right)?]);
        let block = ExpectedBlock::new(matrix, states.clone(), states);
        let contract = Self::of_calculus(Kind::SymKron, calculus, block, options, eps)?;
        Ok(contract
            .with(|details| details.construction = Some(SymKronConstruction::Paper.to_string())))
    }

    pub fn combination(
        matrices: Vec<Matrix>,
        weights: &Vector,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let (rows, columns) = matrices[0].shape();
        if let Some(other) = matrices.iter().find(|matrix| matrix.shape() != (rows, columns)) {
            let (other_rows, other_columns) = other.shape();
            let shapes = format!(
                "one matrix is {rows} × {columns} and another {other_rows} × {other_columns}"
            );
            return Err(ContractError::Mismatch(shapes));
        }
        if matrices.len() != weights.len() {
            let counts =
                format!("there are {} matrices and {} weights", matrices.len(), weights.len());
            return Err(ContractError::Mismatch(counts));
        }
        let sum: Matrix = matrices.iter().zip(weights).map(|(matrix, &y)| matrix * y).sum();
        nonzero(sum.norm(), "combination")?;
        let terms = matrices.into_iter().map(stored).collect::<Result<_, _>>()?;
        let calculus = Calculus::Combination { terms, weights: weights.as_slice().into() };
        Self::of_calculus(Kind::Combination, calculus, plain(sum), options, eps)
    }

    pub fn power(
        matrix: Matrix,
        exponent: f64,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        square(&matrix)?;
        let formula = stored(matrix.clone())?;
        if (&matrix - matrix.transpose()).amax() > ASYMMETRY * matrix.amax() {
            return Err(ContractError::NotDefinite("it is not symmetric".into()));
        }
        let (values, vectors) = symmetric_eigen(&matrix);
        if values.min() <= 0.0 {
            let range =
                format!("its eigenvalues run from {:.3e} to {:.3e}", values.min(), values.max());
            return Err(ContractError::NotDefinite(range));
        } else if values.max() >= SINGULAR * values.min() {
            return Err(ContractError::Singular(values.max(), values.min()));
        }
        let alpha = formula.alpha(options.compilation(Detail::Shape));
        let kappa_eff = KappaEff::of_encoding(alpha, values.min());
        let scales = Matrix::from_diagonal(&values.map(|value| value.powf(exponent)));
        let block = plain(&vectors * scales * vectors.transpose());
        let calculus = Calculus::Power { matrix: formula, exponent, kappa_eff };
        let contract = Self::of_calculus(Kind::Power, calculus, block, options, eps)?;
        let share = Budget::split(contract.precision, &POLYNOMIAL_SHARES).of(Part::Polynomial);
        Power::new(exponent, kappa_eff, share).polynomial().map_or(Ok(()), require_degree)?;
        Ok(contract.with(|details| {
            (details.exponent, details.kappa_eff) = (Some(exponent), Some(kappa_eff.get()))
        }))
    }

    fn of_calculus(
        kind: Kind,
        calculus: Calculus,
        block: ExpectedBlock,
        options: &Options,
        eps: f64,
    ) -> Result<Self, ContractError> {
        let alpha = calculus.alpha(options.compilation(Detail::Shape));
        if !(alpha.is_normal() && block.matrix.iter().all(|entry| entry.is_finite())) {
            return Err(ContractError::OutOfRange);
        }
        let allowed = block.allowed_error(eps);
        Ok(Self::new(kind, CircuitSpec::Calculus(calculus), allowed / alpha, allowed, Some(block)))
    }
}

/// A matrix whose rows and columns are at the first basis states.
fn plain(matrix: Matrix) -> ExpectedBlock {
    let (rows, columns) = matrix.shape();
    ExpectedBlock::new(matrix, (0..rows).collect(), (0..columns).collect())
}
