//! Whole numbers of any size.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};
use std::str::FromStr;

use num_bigint::BigUint;
use num_traits::{FromPrimitive, ToPrimitive};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::files::ParseError;

/// An exact whole number of any size. It displays all its digits, and in JSON it is a bare integer.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

/// Most counts are small, and need no allocation. `Large` holds only what `Small` cannot, which
/// makes the derived comparisons right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Small(u128),
    Large(BigUint),
}

impl Count {
    pub(crate) const ZERO: Self = Self(Size::Small(0));
    pub(crate) const ONE: Self = Self(Size::Small(1));

    /// The least count that is at least `value`, unless that is negative or not finite.
    pub(crate) fn ceil(value: f64) -> Option<Self> {
        BigUint::from_f64(value.ceil()).map(Self::from_biguint)
    }

    /// Whether the count is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Size::Small(0))
    }

    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        match self.0 {
            Size::Small(count) => Some(count),
            Size::Large(_) => None,
        }
    }

    /// The nearest double, which is infinite past 10³⁰⁸.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Size::Small(count) => *count as f64,
            Size::Large(count) => count.to_f64().unwrap_or(f64::INFINITY),
        }
    }

    pub(crate) fn from_biguint(count: BigUint) -> Self {
        Self(count.to_u128().map_or(Size::Large(count), Size::Small))
    }

    pub(crate) fn to_biguint(&self) -> BigUint {
        match &self.0 {
            Size::Small(count) => (*count).into(),
            Size::Large(count) => count.clone(),
        }
    }

    /// Adds `count` times `factor`, in place while the numbers are small: counting's inner loop.
    #[inline]
    pub(super) fn add_product(&mut self, count: &Self, factor: &Self) {
        if let (Size::Small(sum), Size::Small(count), Size::Small(factor)) =
            (&mut self.0, &count.0, &factor.0)
            && let Some(total) = count.checked_mul(*factor).and_then(|more| sum.checked_add(more))
        {
            *sum = total;
        } else if !count.is_zero() {
            *self += count * factor;
        }
    }

    #[inline]
    pub(super) fn raise_to(&mut self, floor: &Self) {
        if let (Size::Small(count), Size::Small(floor)) = (&mut self.0, &floor.0) {
            *count = (*count).max(*floor);
        } else if *self < *floor {
            self.clone_from(floor);
        }
    }

    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(u128, u128) -> Option<u128>,
        large: impl FnOnce(BigUint, BigUint) -> BigUint,
    ) -> Self {
        if let (Size::Small(left), Size::Small(right)) = (&self.0, &other.0)
            && let Some(result) = small(*left, *right)
        {
            return result.into();
        }
        Self::from_biguint(large(self.to_biguint(), other.to_biguint()))
    }
}

impl Default for Count {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! count_from {
    ($($integer:ty),+) => {$(
        impl From<$integer> for Count {
            fn from(count: $integer) -> Self {
                Self(Size::Small(count as u128))
            }
        }
    )+};
}

count_from!(u32, u64, u128, usize);

impl From<&Count> for Count {
    fn from(count: &Count) -> Self {
        count.clone()
    }
}

macro_rules! count_operator {
    ($operator:ident $method:ident $checked:ident for $($left:ty),+) => {$(
        impl<T: Into<Count>> $operator<T> for $left {
            type Output = Count;

            fn $method(self, other: T) -> Count {
                self.combine(&other.into(), u128::$checked, BigUint::$method)
            }
        }
    )+};
}

count_operator!(Add add checked_add for Count, &Count);
count_operator!(Mul mul checked_mul for Count, &Count);

impl<T: Into<Count>> AddAssign<T> for Count {
    fn add_assign(&mut self, other: T) {
        *self = &*self + other;
    }
}

impl<T: Into<Count>> Sum<T> for Count {
    fn sum<I: Iterator<Item = T>>(counts: I) -> Self {
        counts.fold(Self::ZERO, Add::add)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Size::Small(count) => count.fmt(formatter),
            Size::Large(count) => count.fmt(formatter),
        }
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl FromStr for Count {
    type Err = ParseError;

    /// Reads digits, or a decimal such as `1.5e6` whose value is whole, exactly.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let read = || {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let digits = [whole, fraction].concat();
            digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
            let digits: BigUint = digits.parse().ok()?;
            let shift =
                i32::from(exponent.parse::<i16>().ok()?) - i32::try_from(fraction.len()).ok()?;
            let scale = BigUint::from(10u32).pow(shift.unsigned_abs());
            match shift {
                0.. => Some(digits * scale),
                _ => (&digits % &scale == BigUint::ZERO).then(|| digits / scale),
            }
        };
        read().map(Self::from_biguint).ok_or_else(|| {
            ParseError::new(format!("expected a whole number that is not negative, found {text}"))
        })
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Size::Small(count) = self.0
            && let Ok(count) = u64::try_from(count)
        {
            return serializer.serialize_u64(count);
        }
        RawValue::from_string(self.to_string()).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::<RawValue>::deserialize(deserializer)?.get().parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
impl schemars::JsonSchema for Count {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Count".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let description = "A count is exact, however long. Do not read it into a double.";
        schemars::json_schema!({"description": description, "type": "integer", "minimum": 0})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_and_order_carry_on_past_128_bits() {
        let largest = Count::from(u128::MAX);
        let next = &largest + 1u32;
        assert_eq!(next.to_biguint(), BigUint::from(2u32).pow(128));
        assert!(largest < next && next < &next * &next);
        assert_eq!(next * Count::ZERO, Count::ZERO);
    }

    #[test]
    fn json_holds_every_digit() {
        for digits in ["0".into(), "18446744073709551617".into(), "7".repeat(90)] {
            let count: Count = serde_json::from_str(&digits).unwrap();
            assert_eq!(serde_json::to_string(&count).unwrap(), digits);
        }
    }

    #[test]
    fn only_whole_numbers_are_read() {
        assert_eq!("1.5e30".parse::<Count>().unwrap(), Count::from(15 * 10u128.pow(29)));
        assert_eq!("20.0".parse::<Count>().unwrap(), Count::from(20u32));
        for text in ["", "-1", "1.5", "1e-1", "1e99999", "1_0", "nan"] {
            assert!(text.parse::<Count>().is_err(), "{text}");
        }
    }
}
