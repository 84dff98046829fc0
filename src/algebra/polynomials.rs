//! Planning the polynomial of a transform, and the error that it allows its operand.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::expression::Expression;
use super::layout::Sides;
use super::lining::transposed;
use super::plan::{Plan, Planner, Step};
use super::transform::Transform;
use crate::error::Error;
use crate::qsp::{Approximation, KappaEff, MAX_KAPPA, Polynomial};
use crate::routines::gqsp::EXTRA_CALLS;
use crate::routines::qsvt::{Amplification, ERROR_OF_A_CALL};

/// The share of a transform's error that is left for an inexact operand. Both pay a logarithm.
const OPERAND_SHARE: f64 = 0.2;
/// An operand's α is first found at this relative error. It hardly changes with the error.
pub(super) const ROUGH: f64 = 1e-6;
/// No polynomial is made for a coarser relative error.
const COARSEST: f64 = 0.8;

/// A polynomial for an operand with a certain α.
struct Stage {
    step: Step,
    alpha: f64,
    /// The polynomial's own part of the approximation.
    error: f64,
    /// The calls of the operand, and how much each magnifies the error of its angles.
    calls: f64,
    uses: f64,
}

impl Planner<'_> {
    pub(super) fn transformed(
        &mut self,
        part: &Expression,
        transform: &Transform,
        sides: Sides,
        inner: &Sides,
        allowed: f64,
    ) -> Result<Arc<Plan>, Error> {
        let operand = &part.operands[0];
        let is_inexact = self.approximates(operand);
        let plan = |allowed| self.plan(operand, inner, allowed);
        apply(transform, operand, is_inexact, sides, allowed, plan)
    }

    /// Plans a part that the compiler has chosen to amplify.
    pub(super) fn amplified(
        &mut self,
        part: &Expression,
        sides: &Sides,
        allowed: f64,
    ) -> Result<Arc<Plan>, Error> {
        let is_inexact = self.approximates_unamplified(part);
        let plan = |allowed| self.unamplified(part, sides, allowed);
        apply(&Transform::Amplified, part, is_inexact, sides.clone(), allowed, plan)
    }
}

/// Plans `transform` of `operand`, which `plan` plans for an allowed error.
fn apply(
    transform: &Transform,
    operand: &Expression,
    is_inexact: bool,
    sides: Sides,
    allowed: f64,
    mut plan: impl FnMut(f64) -> Result<Arc<Plan>, Error>,
) -> Result<Arc<Plan>, Error> {
    let norm = if is_inexact { operand.norm() } else { 0.0 };
    let own_share = if is_inexact { 1.0 - OPERAND_SHARE } else { 1.0 };
    let stage_for = |alpha| Stage::new(transform, operand, alpha, own_share * allowed);
    let mut inner = plan(ROUGH * norm)?;
    if is_inexact {
        let growth = stage_for(inner.alpha)?.map(|stage| stage.growth(inner.alpha, norm, 0.0));
        inner =
            plan(growth.map_or(allowed, |growth| (OPERAND_SHARE * allowed / growth).min(norm)))?;
    }
    // A coarse operand may have an α below the true norm. Its block then stands for a larger matrix.
    let norm = norm.min(inner.alpha + inner.approximation);
    let alpha = inner.alpha.max(norm);
    let inner_error = inner.approximation + (alpha - inner.alpha);
    let Some(stage) = stage_for(alpha)? else { return Ok(inner) };
    let approximation = stage.error + stage.growth(alpha, norm, inner_error) * inner_error;
    let uses = stage.uses * inner.uses;
    // With A = UΣV†, inverting the singular values of A† gives VΣ⁻¹U†.
    if matches!(transform, Transform::Inverse { .. }) {
        let (operands, sides) = (vec![inner.clone()], transposed(inner.sides.clone()));
        inner = Arc::new(Plan { step: Step::Adjoint, operands, sides, ..*inner });
    }
    let Stage { step, alpha, .. } = stage;
    Ok(Arc::new(Plan { step, operands: vec![inner], sides, alpha, approximation, uses }))
}

impl Stage {
    /// Returns the polynomial that errs by at most `allowed`, unless an amplification has no gain.
    fn new(
        transform: &Transform,
        operand: &Expression,
        alpha: f64,
        allowed: f64,
    ) -> Result<Option<Self>, Error> {
        let too_deep = || {
            let limit =
                format!("a degree above {MAX_KAPPA:e}, or values out of the range of doubles");
            let name = operand.quoted();
            Error::OutOfReach(format!("at α = {alpha:.3e}, the polynomial of {name} has {limit}"))
        };
        let of = |name, polynomial: Polynomial, alpha, error| {
            let (step, calls) = (Step::Polynomial(name, polynomial), polynomial.degree() as f64);
            Self { step, alpha, error, calls, uses: ERROR_OF_A_CALL * calls }
        };
        let power = |name, exponent: f64, least: f64| {
            let kappa_eff = KappaEff::of_encoding(alpha, least);
            let largest = if exponent < 0.0 { least } else { alpha }.powf(exponent);
            let error = (allowed / largest).clamp(f64::MIN_POSITIVE, COARSEST);
            let polynomial = Polynomial::Power { exponent, kappa_eff, error };
            let stage =
                || of(name, polynomial, polynomial.scale() * alpha.powf(exponent), error * largest);
            (kappa_eff.get() <= MAX_KAPPA).then(stage).ok_or_else(too_deep)
        };
        Ok(Some(match *transform {
            Transform::Inverse { least, neglected } => {
                let stage = power("inverse", -1.0, least.value)?;
                // By Bernstein's inequality, the polynomial is no steeper at 0 than its degree.
                let leak = stage.alpha * stage.calls * neglected.unwrap_or(0.0) / alpha;
                Self { error: stage.error + leak, ..stage }
            }
            Transform::Root { exponent, least } => power("power", exponent, least.value)?,
            Transform::Amplified => {
                let norm = operand.norm();
                let error = (allowed / norm).clamp(f64::MIN_POSITIVE, COARSEST);
                // An amplification keeps half of the error that it is given for its polynomial.
                let Some(it) = Amplification::new(alpha, norm, 2.0 * error) else {
                    return Ok(None);
                };
                if alpha > MAX_KAPPA.sqrt() * norm {
                    return Err(too_deep());
                }
                of("amplified", it.polynomial, it.alpha, error * norm)
            }
            Transform::Function(ref function) => {
                let polynomial =
                    Approximation::new(function, alpha, allowed).ok_or_else(too_deep)?;
                let (alpha, error, degree) =
                    (polynomial.scale(), polynomial.error, polynomial.degree);
                let (calls, each) = match function.parity() {
                    Some(_) => (degree as f64, ERROR_OF_A_CALL),
                    None => ((degree + EXTRA_CALLS) as f64, 1.0),
                };
                Self { step: Step::Function(polynomial), alpha, error, calls, uses: each * calls }
            }
        }))
    }

    /// Returns the factor by which the result magnifies an `error` in an operand with this `alpha`
    /// and this `norm`.
    ///
    /// Tₖ moves by at most k² times as much as its argument, and the squares of the coefficients add
    /// up to at most 2. A block whose norm r stays below 1 has the better bound of Lemma 23 of Gilyén
    /// et al. (arXiv:1806.01838), which is √(2/(1 − r²)) for each call.
    fn growth(&self, alpha: f64, norm: f64, error: f64) -> f64 {
        let room = 1.0 - ((norm + error) / alpha).powi(2);
        let by_room = if room > error / alpha { room.sqrt().recip() } else { f64::INFINITY };
        self.alpha / alpha * SQRT_2 * self.calls * by_room.min(self.calls.powf(1.5))
    }
}

impl Step {
    /// The degree of the step's polynomial, if it has one.
    pub fn degree(&self) -> Option<u128> {
        match self {
            Self::Polynomial(_, polynomial) => Some(polynomial.degree()),
            Self::Function(polynomial) => Some(polynomial.degree),
            _ => None,
        }
    }
}
