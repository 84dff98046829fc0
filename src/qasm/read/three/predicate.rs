//! What a condition asks of the measured bits, once its constants are folded away.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::condition::{Condition, Connective, Relation};
use super::statement::Environment;
use crate::circuit::Bits;
use crate::qasm::read::fault::StatementFault;

const NOT_EQUAL: Relation = Relation { less: true, equal: false, greater: true };

const WIDE_OPERAND: StatementFault =
    StatementFault::Unsupported("a bitwise operator on anything but single bits");

const COMPARISON: StatementFault = StatementFault::Unsupported(
    "a comparison, other than of bits with a number or of two single bits for equality,",
);

/// A question about the bits. `Known` is never a part of another.
pub(super) enum Predicate {
    Known(bool),
    /// The bits, read as a number, stand in this relation to the value.
    Compare(Bits, Relation, BigUint),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Xor(Box<[Self; 2]>),
}

/// The value of a part of a condition.
enum Value {
    Bits(Bits),
    Number(BigInt),
    Truth(Predicate),
}

impl Predicate {
    pub fn of(
        condition: &Condition,
        environment: &mut Environment,
    ) -> Result<Self, StatementFault> {
        Value::of(condition, environment).map(Value::truth)
    }

    /// The registers and bits that it reads.
    pub fn bits(&self) -> Vec<Bits> {
        match self {
            Self::Known(_) => Vec::new(),
            Self::Compare(bits, ..) => vec![*bits],
            Self::Not(inner) => inner.bits(),
            Self::And(parts) | Self::Xor(parts) => parts.iter().flat_map(Self::bits).collect(),
        }
    }

    fn negated_if(self, is_negated: bool) -> Self {
        match self {
            _ if !is_negated => self,
            Self::Known(truth) => Self::Known(!truth),
            _ => Self::Not(Box::new(self)),
        }
    }

    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Known(false), _) | (_, Self::Known(false)) => Self::Known(false),
            (Self::Known(true), rest) | (rest, Self::Known(true)) => rest,
            (left, right) => Self::And(Box::new([left, right])),
        }
    }

    fn xor(self, other: Self) -> Self {
        match (self, other) {
            (Self::Known(truth), rest) | (rest, Self::Known(truth)) => rest.negated_if(truth),
            (left, right) => Self::Xor(Box::new([left, right])),
        }
    }
}

impl Value {
    fn of(condition: &Condition, environment: &mut Environment) -> Result<Self, StatementFault> {
        environment.budget.spend(1)?;
        Ok(match condition {
            Condition::Bits(reference) => Self::Bits(environment.operand(reference)?.bits()),
            Condition::Boolean(truth) => Self::Truth(Predicate::Known(*truth)),
            Condition::Literal(number) => Self::Number(number.clone()),
            Condition::Arithmetic(list) => {
                Self::Number(environment.values(list)?[0].whole()?.into())
            }
            Condition::Not { is_bitwise, operand } => match Self::of(operand, environment)? {
                Self::Number(_) if *is_bitwise => return Err(WIDE_OPERAND),
                operand => Self::Truth(operand.operand(*is_bitwise)?.negated_if(true)),
            },
            Condition::Binary(connective, sides) => {
                Self::Truth(Self::connect(*connective, sides, environment)?)
            }
        })
    }

    fn connect(
        connective: Connective,
        [left, right]: &[Condition; 2],
        environment: &mut Environment,
    ) -> Result<Predicate, StatementFault> {
        let left = Self::of(left, environment)?;
        match connective {
            Connective::Compare(relation) => left.compare(relation, Self::of(right, environment)?),
            Connective::Xor => Ok(left.bit()?.xor(Self::of(right, environment)?.bit()?)),
            Connective::And { is_bitwise } | Connective::Or { is_bitwise } => {
                // By De Morgan's law, an OR is an AND with all three sides negated.
                let is_or = matches!(connective, Connective::Or { .. });
                let both = match left.operand(is_bitwise)?.negated_if(is_or) {
                    // In `i < n && c[i]` the right side has no meaning unless the left holds.
                    left @ Predicate::Known(false) if !is_bitwise => left,
                    left => left
                        .and(Self::of(right, environment)?.operand(is_bitwise)?.negated_if(is_or)),
                };
                Ok(both.negated_if(is_or))
            }
        }
    }

    fn compare(self, relation: Relation, other: Self) -> Result<Predicate, StatementFault> {
        let Relation { less, equal, greater } = relation;
        Ok(match (self, other) {
            (Self::Number(left), Self::Number(right)) => Predicate::Known(match left.cmp(&right) {
                Ordering::Less => less,
                Ordering::Equal => equal,
                Ordering::Greater => greater,
            }),
            (Self::Bits(bits), Self::Number(number)) => match number.to_biguint() {
                Some(number) => Predicate::Compare(bits, relation, number),
                None => Predicate::Known(greater),
            },
            (number @ Self::Number(_), bits @ Self::Bits(_)) => {
                bits.compare(Relation { less: greater, equal, greater: less }, number)?
            }
            (left, right) => match (left.bit(), right.bit()) {
                (Ok(left), Ok(right)) if less == greater => left.xor(right).negated_if(equal),
                _ => return Err(COMPARISON),
            },
        })
    }

    fn operand(self, is_bitwise: bool) -> Result<Predicate, StatementFault> {
        if is_bitwise { self.bit() } else { Ok(self.truth()) }
    }

    /// Whether the value is not zero.
    fn truth(self) -> Predicate {
        match self {
            Self::Bits(bits) => Predicate::Compare(bits, NOT_EQUAL, BigUint::ZERO),
            Self::Number(number) => Predicate::Known(!number.is_zero()),
            Self::Truth(predicate) => predicate,
        }
    }

    /// The truth of a value that is a single bit.
    fn bit(self) -> Result<Predicate, StatementFault> {
        match &self {
            Self::Bits(bits) if bits.len != 1 => Err(WIDE_OPERAND),
            Self::Number(number) if !number.is_zero() && !number.is_one() => Err(WIDE_OPERAND),
            _ => Ok(self.truth()),
        }
    }
}
