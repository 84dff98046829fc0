//! Reading JSON objects.

use std::collections::BTreeMap;

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::ParseError;

/// Reads a JSON object as `T`.
pub(crate) fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T, ParseError> {
    // serde would also fill a struct from an array, by position.
    if !text.trim_start().starts_with('{') {
        return Err(ParseError::new("expected a JSON object, which starts with `{`"));
    }
    serde_json::from_str(text).map_err(|error| match error.line() {
        0 => ParseError::new(cause(&error)),
        line => ParseError::at(line, cause(&error)).in_column(error.column().max(1)),
    })
}

/// The error's message without its place.
fn cause(error: &serde_json::Error) -> String {
    let place = format!(" at line {} column {}", error.line(), error.column());
    error.to_string().replace(&place, "").replace(char::is_control, " ")
}

/// An object whose fields belong to several structs, kept as text so that each can read it.
///
/// When `#[serde(flatten)]` reads, it holds numbers in 64 bits, which a count may exceed.
pub(crate) struct JsonObject {
    text: Box<RawValue>,
}

impl<'de> Deserialize<'de> for JsonObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::deserialize(deserializer).map(|text| Self { text })
    }
}

impl JsonObject {
    /// The struct that some of the fields make up. A fault is placed within the object's own text.
    pub fn part<T: DeserializeOwned, E: de::Error>(&self) -> Result<T, E> {
        serde_json::from_str(self.text.get()).map_err(E::custom)
    }

    /// The value of one field. A missing field is read as null.
    pub fn field<T: DeserializeOwned, E: de::Error>(&self, name: &'static str) -> Result<T, E> {
        let fields: BTreeMap<String, &RawValue> =
            serde_json::from_str(self.text.get()).map_err(E::custom)?;
        match fields.get(name) {
            Some(value) => serde_json::from_str(value.get())
                .map_err(|error| E::custom(format_args!("`{name}`: {}", cause(&error)))),
            None => serde_json::from_str("null").map_err(|_| E::missing_field(name)),
        }
    }
}
