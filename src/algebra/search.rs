//! The compiler's choice of each leaf's construction, of the parts to amplify, and of the evolutions
//! that are product formulas.
//!
//! The search changes one choice at a time, counts the whole circuit, and keeps what costs less.
//! Amplifying the factors of a product pays only if all are amplified, so it starts from each
//! construction both with and without amplified leaves.

use super::expression::{Expression, Operation};
use super::plan::Choices;
use super::transform::Transform;
use super::{Construction, Data, Leaf, Shape};
use crate::choice::Choice;
use crate::error::Error;
use crate::qsp::Function;

/// The search counts the circuit a few times for each part, so an expression has at most this many.
const MAX_PARTS: usize = 200;
/// A stored matrix up to this order is also tried as Pauli strings, and strings as a stored matrix.
const MOST_CONVERTED: u128 = 256;
/// A change must save this share, so that rounding decides nothing.
const LEAST_SAVING: f64 = 1e-9;

/// What a circuit costs: the goal's figure, and then the one that breaks a tie.
pub(super) type Price = [f64; 2];

/// Returns the choices that hold without a goal.
///
/// A polynomial's α is its maximum up to the α of its operand, which grows exponentially past the
/// norm for a Chebyshev series or an exponential. Their leaves are therefore `svd`.
pub(super) fn usual(expression: &Expression) -> Choices {
    let (parts, mut choices) = (expression.parts(), Choices::default());
    for (part, stored) in parts.iter().filter_map(|part| Some((part, part.stored()?))) {
        let alphas = || [Construction::Sparse, Construction::Frobenius].map(|it| stored.alpha(it));
        let usual = match stored.leaf.data {
            Data::Pauli(_) => Construction::Pauli,
            Data::Shape(_) if alphas()[0] < alphas()[1] => Construction::Sparse,
            _ => Construction::Frobenius,
        };
        choices.constructions.insert(part.id(), stored.leaf.construction.unwrap_or(usual));
    }
    let grows = |part: &&&Expression| {
        use Function::{Chebyshev, Exp};
        matches!(
            part.operation,
            Operation::Transform(Transform::Function(Chebyshev { .. } | Exp { .. }))
        )
    };
    for leaf in parts.iter().filter(grows).flat_map(|part| part.parts()) {
        let is_dense = choices.constructions.get(&leaf.id()) == Some(&Construction::Frobenius);
        let has_alpha =
            |it: &Leaf| matches!(it.data, Data::Shape(Shape { alpha_ratio: Some(_), .. }));
        let is_open = leaf.stored().is_some_and(|stored| !has_alpha(&stored.leaf));
        if is_dense && is_open && candidates(leaf).contains(&Construction::Svd) {
            choices.constructions.insert(leaf.id(), Construction::Svd);
        }
    }
    choices
}

/// Returns the cheapest choices that the search finds. `price` gives `None` for choices that have
/// no circuit.
pub(super) fn cheapest(
    expression: &Expression,
    may_approximate: bool,
    mut price: impl FnMut(&Choices) -> Result<Option<Price>, Error>,
) -> Result<Choices, Error> {
    let parts = expression.parts();
    if parts.len() > MAX_PARTS {
        let cause = format!("is limited to {MAX_PARTS} different matrices and operations");
        return Err(Error::option("minimize", cause));
    }
    // Amplifying the whole multiplies its cost by more than it divides its α.
    let inner = &parts[..if may_approximate { parts.len() - 1 } else { 0 }];
    let amplifiable = Vec::from_iter(inner.iter().filter(|part| may_gain(part)));
    let mut priced = |choices: Choices| -> Result<Option<Priced>, Error> {
        Ok(price(&choices)?.map(|price| Priced { choices, price }))
    };

    let usual = usual(expression);
    let mut best = priced(usual.clone())?;
    let leaves = amplifiable.iter().filter(|part| part.stored().is_some()).map(|leaf| leaf.id());
    for amplified in [Default::default(), leaves.collect()] {
        let mut current = None;
        for &construction in Construction::ALL {
            let mut choices = Choices { amplified: Clone::clone(&amplified), ..usual.clone() };
            let able = parts.iter().filter(|part| candidates(part).contains(&construction));
            choices.constructions.extend(able.map(|leaf| (leaf.id(), construction)));
            keep_cheaper(&mut current, priced(choices)?);
        }
        let mut has_changed = current.is_some();
        while std::mem::take(&mut has_changed) {
            for part in &parts {
                let constructions = candidates(part).into_iter().map(Change::Construction);
                let toggles = amplifiable.iter().any(|it| it.id() == part.id());
                let splitting = part.splitting().filter(|_| may_approximate);
                let orders = splitting.iter().flat_map(|it| it.orders().map(Some).chain([None]));
                let changes = constructions.chain(toggles.then_some(Change::Amplification));
                for change in changes.chain(orders.map(Change::ProductFormula)) {
                    let before = &current.as_ref().expect("a start").choices;
                    let choices = change.applied(before, part.id());
                    has_changed |=
                        choices != *before && keep_cheaper(&mut current, priced(choices)?);
                }
            }
        }
        keep_cheaper(&mut best, current);
    }
    let Some(Priced { mut choices, price }) = best else { return Ok(usual) };
    // A part whose α is low already is left as it is, and should not be listed as amplified.
    for id in choices.amplified.clone() {
        let plain = priced(Change::Amplification.applied(&choices, id))?;
        choices = plain.filter(|plain| plain.price <= price).map_or(choices, |plain| plain.choices);
    }
    Ok(choices)
}

struct Priced {
    choices: Choices,
    price: Price,
}

/// Replaces `best` if `other` costs less, and returns whether it did.
fn keep_cheaper(best: &mut Option<Priced>, other: Option<Priced>) -> bool {
    let saves = |new: f64, old: f64| new < (1.0 - LEAST_SAVING) * old;
    let is_cheaper = other.as_ref().is_some_and(|Priced { price: new, .. }| {
        best.as_ref().is_none_or(|Priced { price: old, .. }| {
            saves(new[0], old[0]) || new[0] <= old[0] && saves(new[1], old[1])
        })
    });
    if is_cheaper {
        *best = other;
    }
    is_cheaper
}

/// A change to the choices for one part.
#[derive(Clone, Copy)]
enum Change {
    Construction(Construction),
    /// Amplifies the part, or no longer does.
    Amplification,
    /// Sets the order of a product formula, or without one returns to a polynomial.
    ProductFormula(Option<u32>),
}

impl Change {
    fn applied(self, choices: &Choices, id: usize) -> Choices {
        let mut choices = choices.clone();
        match self {
            Self::Construction(construction) => _ = choices.constructions.insert(id, construction),
            Self::Amplification if choices.amplified.remove(&id) => {}
            Self::Amplification => _ = choices.amplified.insert(id),
            Self::ProductFormula(Some(order)) => _ = choices.product_formulas.insert(id, order),
            Self::ProductFormula(None) => _ = choices.product_formulas.remove(&id),
        }
        choices
    }
}

/// Whether amplifying the part could do what amplifying its operand would not.
fn may_gain(part: &Expression) -> bool {
    use Operation::{Adjoint, Identity, Scaled};
    !matches!(
        part.operation,
        Identity | Adjoint | Scaled(_) | Operation::Transform(Transform::Amplified)
    )
}

/// The constructions that the compiler may choose among. Only a leaf without one has any.
fn candidates(part: &Expression) -> Vec<Construction> {
    let Some(stored) = part.stored().filter(|stored| stored.leaf.construction.is_none()) else {
        return Vec::new();
    };
    let is_small = part.size.iter().all(|&side| side <= MOST_CONVERTED);
    let is_candidate = |construction: &Construction| match (&stored.leaf.data, construction) {
        (Data::Pauli(_), Construction::Pauli) => true,
        (Data::Shape(shape), Construction::Pauli) => shape.terms.is_some(),
        (Data::Pauli(_), _) | (_, Construction::Pauli) => is_small,
        _ => stored.obstacle(*construction).is_none(),
    };
    Construction::ALL.iter().copied().filter(is_candidate).collect()
}
