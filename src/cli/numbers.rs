//! Parsers for numbers in flags, all of which accept `1e6`.

pub(super) fn finite(text: &str) -> Result<f64, String> {
    let value = text.trim().parse::<f64>().ok();
    value
        .filter(|value| value.is_finite())
        .ok_or_else(|| "expected a finite number, such as 0.5 or 1e6".into())
}

/// A precision or a probability.
pub(super) fn fraction(text: &str) -> Result<f64, String> {
    require(
        finite(text)?,
        |value| *value > 0.0 && *value < 1.0,
        "must lie strictly between 0 and 1",
    )
}

pub(super) fn condition_number(text: &str) -> Result<f64, String> {
    require(finite(text)?, |value| *value >= 1.0, "a condition number is at least 1")
}

pub(super) fn whole<T: TryFrom<u128>>(text: &str) -> Result<T, String> {
    let value = match text.trim().parse::<u128>() {
        Ok(value) => value,
        Err(_) => {
            let is_whole = |value: &f64| *value >= 0.0 && value.fract() == 0.0;
            let value = require(finite(text)?, is_whole, "must be a whole number, not negative")?;
            // The number is read from its digits, so that 1e23 is 10²³ and not the nearest double.
            value.to_string().parse().map_err(|_| "is too large")?
        }
    };
    T::try_from(value).map_err(|_| "is too large".into())
}

pub(super) fn positive_whole<T: TryFrom<u128>>(text: &str) -> Result<T, String> {
    require(finite(text)?, |value| *value >= 1.0, "must be at least 1")?;
    whole(text)
}

pub(super) fn require<T>(value: T, holds: impl Fn(&T) -> bool, cause: &str) -> Result<T, String> {
    if holds(&value) { Ok(value) } else { Err(cause.into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_read_exactly_in_either_notation() {
        assert_eq!(whole::<u64>("1e6"), Ok(1_000_000));
        assert_eq!(whole::<u64>("18446744073709551615"), Ok(u64::MAX));
        assert_eq!(whole::<u128>("1e23"), Ok(10u128.pow(23)));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["1.5", "-1", "nan", "inf", "1e30", ""] {
            assert!(whole::<u64>(text).is_err(), "{text}");
        }
        assert!(
            fraction("0").is_err() && fraction("1").is_err() && condition_number("0.9").is_err()
        );
    }
}
