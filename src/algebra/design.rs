//! An expression's final plan, with its error shared out and its choices made.

use std::sync::Arc;

use super::BlockEncoding;
use super::build::build;
use super::expression::Expression;
use super::layout::Layout;
use super::plan::{Choices, Plan, Planner, Step};
use super::polynomials::ROUGH;
use super::search::{self, Price};
use crate::budget::{Budget, Part};
use crate::circuit::{Detail, Target};
use crate::cost::{Cost, Goal};
use crate::error::Error;
use crate::ipm::options::Options;
use crate::ipm::quantum::plan::{PLAIN_SHARES, POLYNOMIAL_SHARES};
use crate::linalg::ComplexMatrix;
use crate::qsp::{PhaseError, Polynomial};
use crate::routines;
use crate::routines::qram::{Qram, QramModel};

/// Below this relative error, rounding in the angles would break the promise.
pub(crate) const FINEST_PRECISION: f64 = 1e-12;
/// A plan whose approximation is too coarse is made again, at most this often.
const MOST_REFINEMENTS: usize = 8;
/// Each refinement aims this far below the miss. An excess below the tolerance is rounding.
const MARGIN: f64 = 0.95;
const TOLERANCE: f64 = 1.0 + 1e-9;

/// All that fixes the circuit of an expression.
#[derive(Clone)]
pub(crate) struct Design {
    pub(super) expression: Expression,
    pub(super) choices: Choices,
    pub(super) plan: Arc<Plan>,
    /// The block errors that angles and the synthesis of rotations may add.
    budget: Budget,
    /// The error that was asked for, in the units of the matrix.
    pub allowed_error: f64,
}

impl Design {
    /// Designs the circuit whose error is within `eps`, both as it is and relative to the matrix.
    /// `proceed` is asked before each count of a search.
    pub fn new(
        encoding: &BlockEncoding,
        options: &Options,
        eps: f64,
        proceed: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        Self::of(encoding, options, eps, false, proceed)
    }

    /// Designs the matrix of a linear solver, which must be in plain layouts, and exact but for its
    /// angles. Those are set by [`Self::encode`].
    pub fn for_solver(
        encoding: &BlockEncoding,
        options: &Options,
        eps: f64,
        proceed: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let design = Self::of(encoding, options, eps, true, proceed)?;
        let cause =
            "a solver's matrix may hold no approximation; multiply its inverse by the vector";
        (design.plan.approximation == 0.0).then_some(design).ok_or(Error::bad_input(cause))
    }

    fn of(
        encoding: &BlockEncoding,
        options: &Options,
        eps: f64,
        is_for_solver: bool,
        proceed: &dyn Fn() -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let expression = &encoding.expression;
        let norm = least_norm(expression)?;
        let under = |choices: &Choices| {
            Self::under(
                expression,
                choices,
                options.qram,
                (eps * norm.min(1.0), norm),
                is_for_solver,
            )
        };
        let Some(goal) = encoding.goal else { return under(&search::usual(expression)) };
        let price = |choices: &Choices| {
            proceed()?;
            Ok(under(choices).ok().map(|design| design.price(goal, options)))
        };
        under(&search::cheapest(expression, !is_for_solver, price)?)
    }

    fn under(
        expression: &Expression,
        choices: &Choices,
        qram: Qram,
        (allowed_error, norm): (f64, f64),
        is_for_solver: bool,
    ) -> Result<Self, Error> {
        let sides =
            if is_for_solver { expression.plain_sides() } else { expression.natural_sides() };
        let samples = !is_for_solver && qram.model != QramModel::Multiplexor;
        let mut planner = Planner::new(choices, samples);
        let is_exact = !planner.approximates(expression);
        let shares: &[_] = if is_exact { &PLAIN_SHARES } else { &POLYNOMIAL_SHARES };
        let finest = FINEST_PRECISION * planner.plan(expression, &sides, ROUGH * norm)?.alpha;
        let total = if expression.has_values { allowed_error.max(finest) } else { allowed_error };
        let share = Budget::split(total, shares).of(Part::Polynomial);

        let (mut aim, mut plan) = (share, planner.plan(expression, &sides, share)?);
        for _ in 0..MOST_REFINEMENTS {
            if plan.approximation > TOLERANCE * share {
                aim *= MARGIN * share / plan.approximation;
                plan = planner.plan(expression, &sides, aim)?;
            }
        }
        let budget = Budget::split(total / plan.alpha, shares);
        let (expression, choices) = (expression.clone(), choices.clone());
        Ok(Self { expression, choices, plan, budget, allowed_error })
    }

    /// A use of the circuit succeeds with an amplitude ∝ 1/α, so its counts are multiplied by α.
    fn price(&self, goal: Goal, options: &Options) -> Price {
        let cost = self.cost(options);
        let count = goal.logical(&cost).expect("a goal that needs no machine").to_f64();
        let weight = if goal == Goal::Qubits { 1.0 } else { self.alpha() };
        // A circuit of Clifford gates alone is still better for a smaller α.
        [count * weight, (cost.t_total.to_f64() + 1.0) * self.alpha()]
    }

    /// The counts in native gates, by shape.
    pub fn cost(&self, options: &Options) -> Cost {
        let encoding = self.circuit(options.qram, Detail::Shape).expect("no phases by shape");
        Cost::of(&encoding.routine, Target::native(options.uncompute, self.synthesis_error()))
    }

    /// The circuit, whose block error is all its error but that of synthesis.
    pub fn circuit(
        &self,
        qram: Qram,
        detail: Detail,
    ) -> Result<routines::BlockEncoding, PhaseError> {
        self.encode(qram, detail, self.budget.of(Part::Angles))
    }

    /// The circuit with angles that add at most `error` to its block error.
    pub fn encode(
        &self,
        qram: Qram,
        detail: Detail,
        error: f64,
    ) -> Result<routines::BlockEncoding, PhaseError> {
        let mut encoding = build(&self.plan, qram, detail, error)?;
        encoding.block_error += self.plan.approximation / self.alpha();
        Ok(encoding)
    }

    pub fn alpha(&self) -> f64 {
        self.plan.alpha
    }

    /// The block error that is set aside for making rotations of T gates.
    pub fn synthesis_error(&self) -> f64 {
        self.budget.of(Part::Synthesis)
    }

    /// The highest degree of a polynomial.
    pub fn degree(&self) -> Option<u128> {
        self.plan.parts().into_iter().filter_map(|part| part.step.degree()).max()
    }

    /// The ratio α/σ_min of the last inverse or power.
    pub fn kappa_eff(&self) -> Option<f64> {
        self.plan.parts().into_iter().rev().find_map(|part| match part.step {
            Step::Polynomial(_, Polynomial::Power { kappa_eff, .. }) => Some(kappa_eff.get()),
            _ => None,
        })
    }

    pub fn matrix(&self) -> Option<&ComplexMatrix> {
        self.expression.matrix()
    }

    /// The basis states of the rows and of the columns.
    pub fn positions(&self) -> [Vec<u128>; 2] {
        self.plan.sides.each_ref().map(Layout::positions)
    }

    /// Whether row i and column j are at the basis states i and j.
    pub fn is_plain(&self) -> bool {
        self.plan.sides == self.expression.plain_sides()
    }
}

/// Returns the norm that a relative error refers to. Without a lower bound, the upper stands for it.
fn least_norm(expression: &Expression) -> Result<f64, Error> {
    let norm = expression.norm_floor().unwrap_or_else(|| expression.norm());
    let cause =
        || format!("every entry of {} is zero, so it cannot be normalised", expression.quoted());
    match norm {
        0.0 => Err(Error::BadInput(cause())),
        _ if norm.is_finite() => Ok(norm),
        _ => Err(expression.out_of_range()),
    }
}
