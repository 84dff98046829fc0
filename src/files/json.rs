//! JSON objects, as a whole and field by field.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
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
    fields: BTreeMap<String, Box<RawValue>>,
}

impl<'de> Deserialize<'de> for JsonObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Box::<RawValue>::deserialize(deserializer)?;
        let fields =
            serde_json::from_str(text.get()).map_err(|it| de::Error::custom(cause(&it)))?;
        Ok(Self { text, fields })
    }
}

impl JsonObject {
    /// Whether the object has this field, with a value other than null.
    pub fn has(&self, name: &str) -> bool {
        self.fields.get(name).is_some_and(|value| value.get() != "null")
    }

    /// The struct that some of the fields make up. A fault is placed within the object's own text.
    pub fn part<T: DeserializeOwned, E: de::Error>(&self) -> Result<T, E> {
        serde_json::from_str(self.text.get()).map_err(E::custom)
    }

    /// The struct that some of the fields make up, if the object has the field `sign`.
    pub fn part_if<T: DeserializeOwned, E: de::Error>(&self, sign: &str) -> Result<Option<T>, E> {
        self.has(sign).then(|| self.part()).transpose()
    }

    /// The value of one field. A missing field is read as null.
    pub fn field<T: DeserializeOwned, E: de::Error>(&self, name: &'static str) -> Result<T, E> {
        match self.fields.get(name) {
            Some(value) => serde_json::from_str(value.get())
                .map_err(|error| E::custom(format_args!("`{name}`: {}", cause(&error)))),
            None => serde_json::from_str("null").map_err(|_| E::missing_field(name)),
        }
    }
}

/// Implements `Deserialize` for a struct whose `flattened` members share its JSON object. A member
/// that may be absent names a field that shows its presence.
macro_rules! read_by_parts {
    ($whole:ty { $($field:ident),* } flattened { $($part:ident $(if $sign:literal)?),+ }) => {
        impl<'de> serde::Deserialize<'de> for $whole {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                let object = $crate::files::JsonObject::deserialize(reader)?;
                Ok(Self {
                    $($field: object.field(stringify!($field))?,)*
                    $($part: read_by_parts!(@part object $($sign)?)?,)+
                })
            }
        }
    };
    (@part $object:ident) => { $object.part() };
    (@part $object:ident $sign:literal) => { $object.part_if($sign) };
}

pub(crate) use read_by_parts;

/// A struct's fields as JSON values, in the order of their declaration.
pub(crate) fn fields_of(value: &impl Serialize) -> IndexMap<String, Value> {
    let text = serde_json::to_string(value).expect("our documents have string keys");
    serde_json::from_str(&text).expect("a struct is written as an object")
}
