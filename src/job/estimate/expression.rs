//! The expression that a routine stands for, where dense real data of its shape would not do.

use super::RoutineSource;
use crate::algebra::{BlockEncoding, Construction};
use crate::cost::Goal;
use crate::error::Error;
use crate::estimate::routine::RoutineShape;
use crate::export::Kind;

impl RoutineSource {
    /// Returns the expression that is encoded, or for a linear solver its matrix.
    pub(super) fn expression(&self, goal: Option<Goal>) -> Result<Option<BlockEncoding>, Error> {
        let kind = self.kind;
        let is_usual = matches!(self.construction, None | Some(Construction::Frobenius));
        let special = [
            ("matrix", self.matrix.is_some()),
            ("construction", !is_usual),
            ("sparsity", self.sparsity.is_some()),
            ("minimize", goal.is_some()),
            ("complex", self.complex),
        ];
        let special = special.into_iter().find(|(_, is_given)| *is_given).map(|(option, _)| option);
        match (kind, special) {
            (Kind::Formula | Kind::Qsvt | Kind::Evolution, _) => {}
            (_, None) | (Kind::State | Kind::Orthogonal | Kind::Reflection, Some("complex")) => {
                return Ok(None);
            }
            (Kind::Block | Kind::Inverse | Kind::Power | Kind::LinearSolve, _) => {}
            (Kind::SymKron | Kind::Combination, _) if self.matrix.is_none() => {}
            (_, Some(option)) => {
                return Err(Error::option(
                    option,
                    format!("has no meaning for the routine `{kind}`"),
                ));
            }
        }
        let expression = self.applied()?;
        goal.into_iter().try_fold(expression, BlockEncoding::minimizing).map(Some)
    }

    fn applied(&self) -> Result<BlockEncoding, Error> {
        let needed =
            |option| Error::option(option, format!("is needed for the routine `{}`", self.kind));
        let named = |name: &str| BlockEncoding::of(self.leaf().named(name));
        let matrix = || self.matrix.clone().map_or_else(|| named("A"), Ok);
        match (self.kind, self.kappa) {
            (Kind::Formula, _) => self.matrix.clone().ok_or_else(|| needed("formula")),
            (Kind::Qsvt, _) => {
                matrix()?.function(self.function.clone().ok_or_else(|| needed("function"))?)
            }
            (Kind::Evolution, _) => matrix()?.evolution(self.time.ok_or_else(|| needed("time"))?),
            (Kind::Inverse | Kind::Power, kappa) => {
                let exponent = self.exponent.unwrap_or_else(RoutineShape::usual_exponent);
                let exponent = if self.kind == Kind::Inverse { -1.0 } else { exponent };
                let matrix = matrix()?;
                match (self.kind == Kind::Inverse && matrix.rows() != matrix.columns(), kappa) {
                    (true, Some(kappa)) => matrix.pseudo_inverse_within(kappa),
                    (true, None) => matrix.pseudo_inverse(),
                    (false, Some(kappa)) => matrix.power_within(exponent, kappa),
                    (false, None) => matrix.power(exponent),
                }
            }
            (Kind::SymKron, _) => named("G")?.sym_kron(&named("K")?),
            (Kind::Combination, _) => {
                let count = self.terms.map_or_else(RoutineShape::usual_terms, usize::from);
                let terms = (1..=count).map(|index| named(&format!("A{index}")));
                terms
                    .reduce(|sum, term| sum?.plus(&term?))
                    .expect("a term")?
                    .scaled(1.0 / count as f64)
            }
            _ => matrix(),
        }
    }
}
