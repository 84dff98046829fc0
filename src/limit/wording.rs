//! Rounding a number for a message, but never onto or across the limit that it is compared with.

/// This many significant digits tell any two doubles apart.
const ALL_DIGITS: usize = 17;
/// Numbers in this range are written without an exponent.
const PLAIN: std::ops::Range<f64> = 0.1..1e6;

const BYTE_UNITS: [(f64, &str); 3] =
    [((1u64 << 30) as f64, "GiB"), ((1u64 << 20) as f64, "MiB"), (1.0, "bytes")];
const TIME_UNITS: [(f64, &str); 5] = [
    (3.156e7, "years"),
    (86_400.0, "days"),
    (3600.0, "hours"),
    (60.0, "minutes"),
    (1.0, "seconds"),
];

/// `value` in two significant digits, or as many more as keep it on its own side of `limit`.
pub(crate) fn beside(value: f64, limit: f64) -> String {
    if value == f64::INFINITY {
        return "more than 1e308".into();
    }
    // Without an exponent, a zero that only fills a place would pass for a digit.
    let whole_digits = if PLAIN.contains(&value) { value.log10() as usize + 1 } else { 0 };
    let keeps_side = |rounded: &f64| rounded.partial_cmp(&limit) == value.partial_cmp(&limit);
    spell(
        (whole_digits.max(2)..=ALL_DIGITS)
            .map(|digits| round(value, digits))
            .find(keeps_side)
            .unwrap_or(value),
    )
}

/// An amount that is over its limit, and that limit, each with its unit.
#[derive(Debug)]
pub(crate) struct Excess {
    pub amount: String,
    pub limit: String,
}

impl Excess {
    pub fn of_bytes(amount: f64, limit: f64) -> Self {
        let unit = unit_for(limit, &BYTE_UNITS);
        Self::new((amount, unit), (limit, unit))
    }

    pub fn of_seconds(amount: f64, limit: f64) -> Self {
        // Counting from two of a unit keeps every name a plural.
        let unit = |seconds: f64| unit_for(seconds / 2.0, &TIME_UNITS);
        Self::new((amount, unit(amount)), (limit, unit(limit)))
    }

    /// Words an amount and its limit, each of which comes with the size and the name of its unit.
    fn new(
        (amount, (amount_unit, amount_name)): (f64, (f64, &str)),
        (limit, (limit_unit, limit_name)): (f64, (f64, &str)),
    ) -> Self {
        let shown_limit = beside(limit / limit_unit, amount / limit_unit);
        let rounded_limit = shown_limit.parse().map_or(limit, |count: f64| count * limit_unit);
        let shown_amount = beside(amount / amount_unit, rounded_limit / amount_unit);
        Self {
            amount: format!("{shown_amount} {amount_name}"),
            limit: format!("{shown_limit} {limit_name}"),
        }
    }
}

/// The largest of `units`, which descend, that `amount` holds once.
fn unit_for(amount: f64, units: &[(f64, &'static str)]) -> (f64, &'static str) {
    *units.iter().find(|(size, _)| amount >= *size).unwrap_or(&units[units.len() - 1])
}

fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().expect("a number that was just written")
}

fn spell(value: f64) -> String {
    if value == 0.0 || PLAIN.contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_number_gets_the_digits_that_tell_it_from_its_limit() {
        assert_eq!(beside(3.456e9, 1e7), "3.5e9");
        assert_eq!(beside(16_384.0, 16.0), "16384");
        assert_eq!(beside(10_000_001.0, 1e7), "1.0000001e7");
        assert_eq!(beside(9.996e-31, 1e-30), "9.996e-31");
        let Excess { amount, limit } = Excess::of_seconds(1203.0, 1200.0);
        assert_eq!([amount, limit], ["20.1 minutes", "20 minutes"]);
        let Excess { amount, limit } = Excess::of_seconds(3e6, 1200.0);
        assert_eq!([amount, limit], ["35 days", "20 minutes"]);
    }

    proptest! {
        #[test]
        fn an_excess_always_reads_as_more_than_its_limit(
            limit in 1.0..1e12_f64,
            closeness in -15.0..3.0_f64,
        ) {
            let amount = limit * (1.0 + 10f64.powf(closeness));
            let Excess { amount, limit } = Excess::of_bytes(amount, limit);
            let number = |text: &str| text.split(' ').next().unwrap().parse::<f64>().unwrap();
            prop_assert!(number(&amount) > number(&limit), "{amount} and {limit}");
        }
    }
}
