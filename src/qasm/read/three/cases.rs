//! A predicate as cases that exclude each other, since a circuit can test bits only for equality.

use num_bigint::BigUint;

use super::condition::Relation;
use super::predicate::Predicate;
use crate::circuit::Bits;
use crate::qasm::read::budget::Budget;
use crate::qasm::read::fault::{MAX_CASES, StatementFault};
use crate::qasm::read::operations::{Case, equality};

/// The cases in which `predicate` has this `truth`.
pub(super) fn of(
    predicate: &Predicate,
    truth: bool,
    budget: &mut Budget,
) -> Result<Vec<Case>, StatementFault> {
    let cases = match predicate {
        Predicate::Known(known) => Vec::from_iter((*known == truth).then(Case::new)),
        Predicate::Compare(bits, Relation { less, equal, greater }, value) => {
            let [less, equal, greater] = [less, equal, greater].map(|holds| *holds == truth);
            comparison(*bits, Relation { less, equal, greater }, value, budget)?
        }
        Predicate::Not(inner) => of(inner, !truth, budget)?,
        Predicate::And(parts) if truth => both(parts, [true, true], budget)?,
        Predicate::And(parts) => {
            [of(&parts[0], false, budget)?, both(parts, [true, false], budget)?].concat()
        }
        Predicate::Xor(parts) => {
            [both(parts, [true, !truth], budget)?, both(parts, [false, truth], budget)?].concat()
        }
    };
    budget.spend_on_items(cases.iter().map(Vec::len).sum())?;
    budget.spend(1)?;
    if cases.len() > MAX_CASES { Err(StatementFault::TooManyCases) } else { Ok(cases) }
}

/// The cases in which each of two predicates has its truth.
fn both(
    [left, right]: &[Predicate; 2],
    truths: [bool; 2],
    budget: &mut Budget,
) -> Result<Vec<Case>, StatementFault> {
    let (left, right) = (of(left, truths[0], budget)?, of(right, truths[1], budget)?);
    if left.len() * right.len() > MAX_CASES {
        return Err(StatementFault::TooManyCases);
    }
    let mut cases = Vec::new();
    for (first, second) in left.iter().flat_map(|first| right.iter().map(move |it| (first, it))) {
        budget.spend_on_items(first.len() + second.len())?;
        cases.push([&first[..], second].concat());
    }
    Ok(cases)
}

/// Unequal numbers have a highest place at which they differ, and each place is one case.
fn comparison(
    bits: Bits,
    relation: Relation,
    value: &BigUint,
    budget: &mut Budget,
) -> Result<Vec<Case>, StatementFault> {
    let equal = equality(bits, value)?;
    if value.bits() > bits.len as u64 {
        return Ok(Vec::from_iter(relation.less.then(Case::new)));
    }
    let mut cases = Vec::from_iter(relation.equal.then_some(equal));
    if !relation.less && !relation.greater {
        return Ok(cases);
    }
    budget.spend_on_items(bits.len)?;
    for place in 0..bits.len {
        let is_accepted = if value.bit(place as u64) { relation.less } else { relation.greater };
        if is_accepted {
            let from_place = Bits { start: bits.start + place, len: bits.len - place };
            cases.push(equality(from_place, &((value >> place) ^ BigUint::from(1u8)))?);
        }
    }
    Ok(cases)
}
