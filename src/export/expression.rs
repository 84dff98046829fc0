//! The contracts of expressions, and of linear systems whose matrix is one.

use super::contract::{ExpectedBlock, KNOWN_TO_SOLVER};
use super::manifest::Details;
use super::refusal::{nonzero, require_degree, require_listable, require_size};
use super::{CircuitSpec, Contract, ContractError, Kind, StoredVector};
use crate::algebra::{BlockEncoding, Design, FINEST_PRECISION, SINGULAR};
use crate::error::{Error, Remedy};
use crate::ipm::options::{Options, Solver};
use crate::ipm::quantum::plan::{Purpose, SolverPlan};
use crate::linalg::{ComplexVector, Matrix, Svd};
use crate::qsp::KappaEff;

/// Returns the solver to ask for. The kernel solver needs a right side in the range of the matrix,
/// which only a square matrix assures.
pub(crate) fn solver_for(
    matrix: &BlockEncoding,
    asked: Option<Solver>,
) -> Result<Option<Solver>, Error> {
    match asked {
        _ if matrix.rows() == matrix.columns() => Ok(asked),
        Some(Solver::Kernel) => {
            Err(Error::option("solver", "must be `qsvt` for a matrix that is not square"))
        }
        _ => Ok(Some(Solver::Qsvt)),
    }
}

impl Contract {
    pub fn expression(
        kind: Kind,
        encoding: &BlockEncoding,
        options: &Options,
        eps: f64,
        proceed: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        require_values(encoding)?;
        let design = Design::new(encoding, options, eps, proceed)?;
        let mut contract = Self::unlisted(kind, &design)?;
        if let Some(matrix) = design.matrix() {
            let [outputs, inputs] = design.positions();
            contract.block =
                Some(ExpectedBlock { outputs, inputs, ..ExpectedBlock::plain(matrix) });
        } else if !design.is_plain() {
            let cause = "the matrix is too large to list, and so the places of its rows and columns, \
                         which have gaps, cannot be listed either";
            return Err(Error::refused(cause, [Remedy::EstimateRoutine]));
        }
        Ok(contract.with(|details| describe(details, encoding, &design)))
    }

    /// The contract of a design, without the matrix that it promises.
    pub fn unlisted(kind: Kind, design: &Design) -> Result<Self, Error> {
        require_listable(design.degree().unwrap_or(0))?;
        let block = ExpectedBlock::new(Matrix::zeros(0, 0), Vec::new(), Vec::new());
        let spec = CircuitSpec::Expression(design.clone());
        // The design has refined its own precision, as far as doubles allow.
        Ok(Self::new(kind, spec, FINEST_PRECISION, design.allowed_error, Some(block)))
    }

    /// Promises A⁺b/‖A⁺b‖, for a matrix of full rank.
    pub fn expression_solve(
        encoding: &BlockEncoding,
        rhs: &ComplexVector,
        options: &Options,
        eps: f64,
        proceed: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        require_values(encoding)?;
        let [rows, unknowns] = [encoding.rows(), encoding.columns()]
            .map(|side| usize::try_from(side).unwrap_or(usize::MAX));
        require_size(rows, unknowns)?;
        if rows != rhs.len() {
            let sizes = format!("the matrix has {rows} rows and the vector {} entries", rhs.len());
            return Err(ContractError::Mismatch(sizes).into());
        }
        let design = Design::for_solver(encoding, options, eps, proceed)?;
        let too_large = || {
            Error::refused("a part of the matrix is too large to form", [Remedy::EstimateRoutine])
        };
        let Svd { left, values, right } = encoding.svd().ok_or_else(too_large)?;
        if values[0] >= SINGULAR * values.min() {
            return Err(ContractError::Singular(values[0], values.min()).into());
        }

        // In the singular vectors, with their phases chosen so, the system is real and diagonal.
        let rhs = rhs.unscale(nonzero(rhs.norm(), "right side")?);
        let (weights, block) = (left.adjoint() * &rhs, values / design.alpha());
        if SINGULAR.sqrt() * weights.norm() <= 1.0 {
            return Err(Error::bad_input("the right side has no part in the range of the matrix"));
        }
        let mut solution = right * weights.zip_map(&block, |weight, value| weight / value);
        let kappa_eff = KappaEff::of_encoding(design.alpha(), values.min());
        let least_norm = if rows == unknowns { 1.0 } else { 0.0 };
        let norm = solution.normalize_mut().clamp(least_norm, kappa_eff.get());
        let precision = eps.max(FINEST_PRECISION);
        let solver = SolverPlan::new(Purpose::State, options, kappa_eff, norm, precision).solver;
        require_degree(solver.polynomial())?;
        let flagged =
            solver.flagged_vector(&Matrix::from_diagonal(&block), &weights.map(|it| it.norm()));
        let alpha = Some(flagged.rows(0, block.len()).norm().recip());

        let promise = ExpectedBlock { alpha, ..ExpectedBlock::column(&solution) };
        let (matrix, rhs) = (design.clone(), StoredVector::of(rhs));
        let spec = CircuitSpec::ExpressionSolve { matrix, unknowns, rhs, kappa_eff, norm };
        Ok(Self::new(Kind::LinearSolve, spec, eps, eps, Some(promise)).with(|details| {
            describe(details, encoding, &design);
            let assumed = details.assumes.iter().map(String::as_str).chain([KNOWN_TO_SOLVER]);
            details.assumes = Some(Vec::from_iter(assumed).join("; "));
            details.kappa_eff = Some(kappa_eff.get());
        }))
    }
}

fn require_values(encoding: &BlockEncoding) -> Result<(), Error> {
    encoding.require_values()?;
    Ok(encoding
        .stored_sizes()
        .into_iter()
        .try_for_each(|(rows, columns)| require_size(rows, columns))?)
}

fn describe(details: &mut Details, encoding: &BlockEncoding, design: &Design) {
    let (choices, assumptions) = (design.chosen(), design.assumptions());
    if let [only] = &choices[..] {
        details.construction = only.construction.map(|construction| construction.to_string());
    }
    (details.formula, details.choices) = (Some(encoding.to_string()), Some(choices));
    (details.q, details.kappa_eff) = (design.q(), design.kappa_eff());
    details.assumes = (!assumptions.is_empty()).then(|| assumptions.join("; "));
}
