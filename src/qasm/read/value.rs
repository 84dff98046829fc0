//! The numbers that expressions have as values, and their arithmetic.

use std::f64::consts::PI;

use smallvec::SmallVec;

use super::fault::StatementFault;
use crate::circuit::Angle;

/// The most that a decimal of 15 digits, which any double can hold, is rounded by, relatively.
const DECIMAL_ROUNDING: f64 = 5e-15;

/// A double holds every whole number below this exactly.
const WHOLE_LIMIT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// A number that remembers whether it was written as a multiple of π, and so is exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ParameterValue {
    Plain(f64),
    TimesPi(f64),
    /// A complex amplitude or a label, which Qiskit passes to a definition that ignores it.
    NotReal,
}

pub(super) type ParameterValues = SmallVec<[ParameterValue; 4]>;

impl ParameterValue {
    /// A whole number. As an angle, zero is exact.
    pub fn of_whole(number: i64) -> Self {
        if number == 0 { Self::TimesPi(0.0) } else { Self::Plain(number as f64) }
    }

    pub fn number(self) -> f64 {
        match self {
            Self::Plain(number) => number,
            Self::TimesPi(factor) => factor * PI,
            Self::NotReal => f64::NAN,
        }
    }

    /// The value in units of π.
    pub fn half_turns(self) -> f64 {
        if let Self::TimesPi(factor) = self { factor } else { self.number() / PI }
    }

    /// Refuses a value so large that arithmetic on whole numbers may have rounded it.
    pub fn require_unrounded(self) -> Result<(), StatementFault> {
        if self.number().abs() < WHOLE_LIMIT { Ok(()) } else { Err(StatementFault::WholeTooLarge) }
    }

    pub fn whole(self) -> Result<i64, StatementFault> {
        self.require_unrounded()?;
        let number = self.number();
        if number.fract() == 0.0 {
            Ok(number as i64)
        } else {
            Err(StatementFault::NotWhole(number))
        }
    }

    pub fn angle(self) -> Result<Angle, StatementFault> {
        Ok(match self {
            Self::NotReal => return Err(StatementFault::NotFinite),
            Self::TimesPi(factor) if f64::from((4.0 * factor) as i16) == 4.0 * factor => {
                Angle::EighthTurns((4.0 * factor) as i32)
            }
            _ => Angle::Radians(self.number()),
        })
    }

    /// The multiple of π/4 that this angle differs from by rounding alone, if it is not exact.
    pub fn rounded_angle(self) -> Option<Angle> {
        let radians = self.number();
        // Where terms cancel, rounding leaves an error of their size and not of the result's. But a
        // small fraction of `pi` is meant as it is written.
        let least_scale = if matches!(self, Self::Plain(_)) { 1.0 } else { 0.0 };
        let angle = Angle::exact_within(radians, DECIMAL_ROUNDING * radians.abs().max(least_scale));
        (angle.is_exact() && self.angle() != Ok(angle)).then_some(angle)
    }

    /// A key for hash maps. Equal keys mean equal values.
    pub fn key(self) -> (bool, u64) {
        match self {
            Self::TimesPi(factor) => (true, factor.to_bits()),
            _ => (false, self.number().to_bits()),
        }
    }

    pub fn combine(self, operator: Operator, other: Self) -> Self {
        use {Operator::*, ParameterValue::*};
        match (self, operator, other) {
            (NotReal, _, _) | (_, _, NotReal) => NotReal,
            (TimesPi(a), Add, TimesPi(b)) => TimesPi(a + b),
            (TimesPi(a), Subtract, TimesPi(b)) => TimesPi(a - b),
            (TimesPi(0.0), Multiply, _) | (_, Multiply, TimesPi(0.0)) => TimesPi(0.0),
            (TimesPi(a), Multiply, Plain(b)) | (Plain(b), Multiply, TimesPi(a)) => TimesPi(a * b),
            (TimesPi(a), Divide, Plain(b)) => TimesPi(a / b),
            (a, Add, b) => Plain(a.number() + b.number()),
            (a, Subtract, b) => Plain(a.number() - b.number()),
            (a, Multiply, b) => Plain(a.number() * b.number()),
            (a, Divide, b) => Plain(a.number() / b.number()),
            (a, Quotient, b) => Plain((a.number() - a.number() % b.number()) / b.number()),
            (a, Remainder, b) => Plain(a.number() % b.number()),
            (a, Power, b) => Plain(a.number().powf(b.number())),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Division of whole numbers, rounded towards zero.
    Quotient,
    Remainder,
    Power,
}
