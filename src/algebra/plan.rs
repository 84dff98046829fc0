//! An expression with its layouts, its constructions, its polynomials and its α.
//!
//! Two errors are kept apart. The *approximation* is the distance from the matrix to α times the
//! block of the circuit with exact angles, and is bounded through the norms of the parts. The error
//! of rounded angles is one of the unitary, and only adds up over the *uses* of the leaves.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Construction;
use super::expression::{Expression, Operation};
use super::layout::{Layout, Sides};
use super::lining::Lining;
use super::stored::{Method, Stored};
use super::transform::Transform;
use crate::error::Error;
use crate::linalg::MAX_PAULI_QUBITS;
use crate::qsp::{Approximation, Function, Polynomial};
use crate::routines::calculus::pauli::Weighting;
use crate::routines::encoding::blocks::Weights;
use crate::routines::product_formula::{Splitting, Suzuki};

/// What the compiler has chosen, by the ids of an expression's parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Choices {
    pub constructions: FxHashMap<usize, Construction>,
    pub amplified: FxHashSet<usize>,
    /// The order of each evolution that is a product formula.
    pub product_formulas: FxHashMap<usize, u32>,
}

pub(super) struct Plan {
    pub step: Step,
    pub operands: Vec<Arc<Plan>>,
    pub sides: Sides,
    pub alpha: f64,
    /// The bound on ‖A − α·block‖₂ if every angle is exact.
    pub approximation: f64,
    /// The block error of the whole, in units of the block error that angles give each leaf.
    pub uses: f64,
}

pub(super) enum Step {
    Leaf(Arc<Stored>, Method),
    /// The identity, which is a permutation if its rows and its columns have different layouts.
    Identity,
    Adjoint,
    Scaled(Complex64),
    Sum,
    Product,
    Kronecker,
    SymKron,
    Blocks(Vec<[usize; 2]>, Weights),
    /// One of our own polynomials, with the name of its routine.
    Polynomial(&'static str, Polynomial),
    Function(Approximation),
    ProductFormula(Arc<Splitting>, Suzuki),
}

/// Plans the parts of an expression under one set of choices.
pub(super) struct Planner<'a> {
    choices: &'a Choices,
    /// Whether the weights of Pauli strings may be rounded, and so enter by alias sampling.
    samples: bool,
    /// The plans so far, by part, layouts and allowed error. Equal uses of a part share a circuit.
    plans: FxHashMap<(usize, Sides, u64), Arc<Plan>>,
}

impl<'a> Planner<'a> {
    pub fn new(choices: &'a Choices, samples: bool) -> Self {
        Self { choices, samples, plans: FxHashMap::default() }
    }

    /// Plans `part` in the layouts `sides`, for an approximation of about `allowed`. The plan's own
    /// bound is the one that holds.
    pub fn plan(
        &mut self,
        part: &Expression,
        sides: &Sides,
        allowed: f64,
    ) -> Result<Arc<Plan>, Error> {
        let allowed = if self.approximates(part) { allowed.max(f64::MIN_POSITIVE) } else { 0.0 };
        let key = (part.id(), sides.clone(), allowed.to_bits());
        if let Some(known) = self.plans.get(&key) {
            return Ok(known.clone());
        }
        if sides.iter().any(|side| side.bits() > MAX_PAULI_QUBITS.into()) {
            let cause = format!("needs more than {MAX_PAULI_QUBITS} qubits for an index");
            return Err(Error::OutOfReach(format!("{} {cause}", part.quoted())));
        }
        let plan = match self.choices.amplified.contains(&part.id()) {
            true => self.amplified(part, sides, allowed)?,
            false => self.unamplified(part, sides, allowed)?,
        };
        if !(plan.alpha.is_normal() && plan.approximation.is_finite() && plan.uses.is_finite()) {
            return Err(part.out_of_range());
        }
        self.plans.insert(key, plan.clone());
        Ok(plan)
    }

    /// Whether the circuit of `part` differs from its matrix even with exact angles.
    pub fn approximates(&self, part: &Expression) -> bool {
        self.choices.amplified.contains(&part.id()) || self.approximates_unamplified(part)
    }

    pub(super) fn approximates_unamplified(&self, part: &Expression) -> bool {
        match &part.operation {
            Operation::Leaf(_) => self.is_sampled(part),
            Operation::Transform(Transform::Function(Function::Chebyshev { .. })) => {
                self.approximates(&part.operands[0])
            }
            Operation::Transform(_) => true,
            _ => part.operands.iter().any(|operand| self.approximates(operand)),
        }
    }

    /// Rounded weights would couple padding to the matrix, so a sampled sum must have none.
    fn is_sampled(&self, leaf: &Expression) -> bool {
        let [rows, columns] = leaf.size;
        let has_no_padding = rows == columns && rows > 1 && rows.is_power_of_two();
        self.samples
            && has_no_padding
            && self.choices.constructions[&leaf.id()] == Construction::Pauli
    }

    pub(super) fn unamplified(
        &mut self,
        part: &Expression,
        sides: &Sides,
        allowed: f64,
    ) -> Result<Arc<Plan>, Error> {
        let Lining { own, operands } = part.lining(sides);
        let plan = match &part.operation {
            Operation::Leaf(stored) => Arc::new(self.leaf(part, stored, own, allowed)),
            _ if self.choices.product_formulas.contains_key(&part.id()) => {
                Arc::new(self.product_formula(part, allowed)?)
            }
            Operation::Transform(it) => self.transformed(part, it, own, &operands[0], allowed)?,
            _ => Arc::new(self.combined(part, own, &operands, allowed)?),
        };
        Ok(laid_out(plan, sides))
    }

    fn leaf(&self, part: &Expression, stored: &Arc<Stored>, sides: Sides, allowed: f64) -> Plan {
        let construction = self.choices.constructions[&part.id()];
        let alpha = stored.alpha(construction);
        let weighting = match self.is_sampled(part) {
            true => Weighting::sampled(allowed / alpha),
            false => Weighting::Amplitudes,
        };
        Plan {
            step: Step::Leaf(stored.clone(), Method { construction, weighting }),
            operands: Vec::new(),
            sides: if construction == Construction::Pauli { part.plain_sides() } else { sides },
            alpha,
            approximation: alpha * weighting.rounding(),
            uses: 1.0,
        }
    }

    fn product_formula(&self, part: &Expression, allowed: f64) -> Result<Plan, Error> {
        let splitting = part.splitting().expect("only a sum of strings is split");
        let formula = splitting.formula(self.choices.product_formulas[&part.id()], allowed);
        let formula =
            formula.ok_or_else(|| Error::out_of_reach("the product formula has too many steps"))?;
        let (step, sides) = (Step::ProductFormula(splitting.clone(), formula), part.plain_sides());
        Ok(Plan {
            step,
            operands: Vec::new(),
            sides,
            alpha: 1.0,
            approximation: formula.error,
            uses: 0.0,
        })
    }

    /// Plans an operation that adds no error of its own. Its inexact operands share `allowed`.
    fn combined(
        &mut self,
        part: &Expression,
        sides: Sides,
        of_operands: &[Sides],
        allowed: f64,
    ) -> Result<Plan, Error> {
        let inexact = part.operands.iter().filter(|operand| self.approximates(operand)).count();
        let adds = matches!(part.operation, Operation::Sum | Operation::Blocks(_));
        let factor =
            if let Operation::Scaled(factor) = part.operation { factor.norm() } else { 1.0 };
        // An error in one factor of a product is multiplied by the norms of the others.
        let needs_norms = inexact > 0 && !adds && part.operands.len() > 1;
        let norm =
            |it: &Expression| if needs_norms { it.norm().max(f64::MIN_POSITIVE) } else { 1.0 };
        let norms: Vec<_> = part.operands.iter().map(norm).collect();
        let share = allowed / inexact.max(1) as f64 / factor / norms.iter().product::<f64>();
        let operands = part.operands.iter().zip(of_operands).zip(&norms);
        let operands =
            operands.map(|((operand, sides), norm)| self.plan(operand, sides, share * norm));
        let operands: Vec<_> = operands.collect::<Result<_, _>>()?;

        let all = |field: fn(&Plan) -> f64| operands.iter().map(move |operand| field(operand));
        let (mut alpha, approximation, uses) = if adds {
            (
                all(|it| it.alpha).sum(),
                all(|it| it.approximation).sum(),
                all(|it| it.uses).fold(0.0, f64::max),
            )
        } else {
            let times = |(norm, error): (f64, f64), (own_error, own): (f64, &f64)| {
                (norm * own, error * (own + own_error) + norm * own_error)
            };
            let (_, error) = all(|it| it.approximation).zip(&norms).fold((factor, 0.0), times);
            (factor * all(|it| it.alpha).product::<f64>(), error, all(|it| it.uses).sum())
        };
        let step = match &part.operation {
            Operation::Identity => Step::Identity,
            Operation::Adjoint => Step::Adjoint,
            Operation::Scaled(factor) => Step::Scaled(*factor),
            Operation::Sum => Step::Sum,
            Operation::Product => Step::Product,
            Operation::Kronecker => Step::Kronecker,
            Operation::SymKron => Step::SymKron,
            Operation::Blocks(grid) => {
                let weights = grid.weights(all(|it| it.alpha));
                alpha = weights.alpha;
                Step::Blocks(grid.places.clone(), weights)
            }
            Operation::Leaf(_) | Operation::Transform(_) => unreachable!("{part} is planned apart"),
        };
        Ok(Plan { step, operands, sides, alpha, approximation, uses })
    }
}

/// Returns `plan` with a permutation on each side whose layout is not the `wanted` one.
fn laid_out(plan: Arc<Plan>, wanted: &Sides) -> Arc<Plan> {
    if plan.sides == *wanted {
        return plan;
    }
    let permutation = |to: &Layout, from: &Layout| {
        let (step, operands, sides) = (Step::Identity, Vec::new(), [to.clone(), from.clone()]);
        let plan = Plan { step, operands, sides, alpha: 1.0, approximation: 0.0, uses: 0.0 };
        (to != from).then(|| Arc::new(plan))
    };
    let (after, before) =
        (permutation(&wanted[0], &plan.sides[0]), permutation(&plan.sides[1], &wanted[1]));
    let operands = [after, Some(plan.clone()), before].into_iter().flatten().collect();
    Arc::new(Plan { step: Step::Product, operands, sides: wanted.clone(), ..*plan })
}

impl Plan {
    /// Each distinct plan in this one, with operands first.
    pub fn parts(&self) -> Vec<&Self> {
        fn visit<'a>(plan: &'a Plan, seen: &mut FxHashSet<*const Plan>, found: &mut Vec<&'a Plan>) {
            if seen.insert(plan) {
                plan.operands.iter().for_each(|operand| visit(operand, seen, found));
                found.push(plan);
            }
        }
        let mut found = Vec::new();
        visit(self, &mut FxHashSet::default(), &mut found);
        found
    }
}
