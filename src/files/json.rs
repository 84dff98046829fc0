//! JSON objects, as a whole and field by field.

use std::collections::BTreeMap;
use std::ops::Range;

use indexmap::IndexMap;
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

use super::ParseError;

/// Reads a JSON object as `T`.
pub(crate) fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T, ParseError> {
    let (margin, text) = text.split_at(text.len() - text.trim_start().len());
    // serde would also fill a struct from an array, by position.
    if !text.starts_with('{') {
        return Err(ParseError::new("expected a JSON object, which starts with `{`"));
    }
    serde_json::from_str(text).map_err(|error| match place(margin, &error) {
        Some((line, column)) => ParseError::at(line, cause(&error)).in_column(column),
        None => ParseError::new(cause(&error)),
    })
}

/// The line and column of an error in a text that follows `before`.
fn place(before: &str, error: &serde_json::Error) -> Option<(usize, usize)> {
    let indent = if error.line() == 1 { before.rsplit('\n').next()?.len() } else { 0 };
    let line = before.matches('\n').count() + error.line();
    (error.line() > 0).then_some((line, indent + error.column().max(1)))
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
    /// Where in the text each field's value stands.
    fields: BTreeMap<String, Range<usize>>,
}

impl<'de> Deserialize<'de> for JsonObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Box::<RawValue>::deserialize(deserializer)?;
        let values: BTreeMap<String, &RawValue> =
            serde_json::from_str(text.get()).map_err(|it| de::Error::custom(cause(&it)))?;
        let span = |value: &str| {
            let start = value.as_ptr().addr() - text.get().as_ptr().addr();
            start..start + value.len()
        };
        let fields = values.into_iter().map(|(name, value)| (name, span(value.get()))).collect();
        Ok(Self { text, fields })
    }
}

impl JsonObject {
    /// Whether the object has this field, with a value other than null.
    pub fn has(&self, name: &str) -> bool {
        self.fields.get(name).is_some_and(|span| &self.text.get()[span.clone()] != "null")
    }

    /// The struct that some of the fields make up.
    pub fn part<T: DeserializeOwned, E: de::Error>(&self) -> Result<T, E> {
        self.read(0..self.text.get().len())
    }

    /// The struct that some of the fields make up, if the object has the field `sign`.
    pub fn part_if<T: DeserializeOwned, E: de::Error>(&self, sign: &str) -> Result<Option<T>, E> {
        self.has(sign).then(|| self.part()).transpose()
    }

    /// The value of one field. A missing field is read as null.
    pub fn field<T: DeserializeOwned, E: de::Error>(&self, name: &'static str) -> Result<T, E> {
        match self.fields.get(name) {
            Some(span) => self.read(span.clone()),
            None => serde_json::from_str("null").map_err(|_| E::missing_field(name)),
        }
    }

    /// Only a whole document, which has a `version`, knows where its text starts. A fault in an
    /// inner object is left for the outer reader to place, at that object's end.
    fn read<T: DeserializeOwned, E: de::Error>(&self, span: Range<usize>) -> Result<T, E> {
        let (text, start) = (self.text.get(), span.start);
        serde_json::from_str(&text[span]).map_err(|error| {
            match place(&text[..start], &error).filter(|_| self.has("version")) {
                Some((line, column)) => {
                    E::custom(format_args!("{} at line {line} column {column}", cause(&error)))
                }
                None => E::custom(cause(&error)),
            }
        })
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
