//! Flags whose values are those of a [`Choice`].

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use qipm::Choice;

/// Accepts the name of any value, and lists each with its description in the help.
pub(super) fn choice<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::ALL.iter().map(|&value| possible_value(value)))
        .map(|name| T::named(&name).expect("clap accepts only these names"))
}

pub(super) fn possible_value(value: impl Choice) -> PossibleValue {
    PossibleValue::new(value.name()).help(value.description().trim_end_matches('.').to_owned())
}
