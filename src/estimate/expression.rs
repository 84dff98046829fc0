//! The circuit that an estimate counts for an expression.

use super::at_most;
use super::routine::{Counted, RoutineShape};
use crate::algebra::{BlockEncoding, Design};
use crate::error::Error;
use crate::export::{CircuitSpec, Kind, StoredVector};
use crate::ipm::options::Options;
use crate::qsp::{KappaEff, MAX_KAPPA};

/// The most rows or unknowns of a linear system.
const MAX_UNKNOWNS: f64 = 1e18;

impl RoutineShape {
    /// The circuit of `encoding`, or for a linear solver that of the system with this matrix, whose
    /// condition number is `kappa` if that is given.
    pub(crate) fn of_expression(
        &self,
        encoding: &BlockEncoding,
        kappa: Option<f64>,
        options: &Options,
        proceed: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Counted, Error> {
        let solves = self.kind == Kind::LinearSolve;
        let design = if solves { Design::for_solver } else { Design::new };
        let design = design(encoding, options, self.eps, proceed)?;
        let mut counted = Counted {
            spec: CircuitSpec::Expression(design.clone()),
            precision: self.eps,
            kappa_eff: design.kappa_eff(),
            qram_words: design.words(),
            assumptions: design.assumptions(),
            expression: Some((encoding.to_string(), design.chosen())),
        };
        if solves {
            let [least, largest] = encoding.singular_range(kappa)?;
            let kappa_eff = KappaEff::of_encoding(design.alpha(), least);
            at_most("α/σ_min", kappa_eff.get(), MAX_KAPPA)?;
            at_most(
                "the system's order",
                encoding.rows().max(encoding.columns()) as f64,
                MAX_UNKNOWNS,
            )?;
            let (kappa, exponent) = (largest / least, self.norm_exponent);
            let norm = (design.alpha() / largest * kappa.powf(exponent)).max(1.0);
            counted.assumptions.push(format!(
                "κ = {kappa:.4e}, and ‖x‖ = κ^{exponent}·‖b‖/‖A‖₂ is known (--norm-exponent)"
            ));
            if encoding.rows() > encoding.columns() {
                counted.assumptions.push("b lies in the range of the matrix".into());
            }
            let rhs = StoredVector::by_shape(encoding.rows() as usize, self.complex);
            let (matrix, unknowns) = (design, encoding.columns() as usize);
            counted.spec = CircuitSpec::ExpressionSolve { matrix, unknowns, rhs, kappa_eff, norm };
            counted.kappa_eff = Some(kappa_eff.get());
        }
        Ok(counted)
    }
}
