//! The JSON documents that qipm writes, and reads again in every later version.

use std::ops::Deref;
use std::path::Path;

use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::Error;
use crate::files::{self, JsonObject, ParseError};

/// The version of the format of every document. Within one version, fields are only added.
const FORMAT: u32 = 1;

const STRING_KEYS: &str = "our documents have string keys";

/// A job's result, with what every result has. It dereferences to its `body`.
///
/// In JSON the fields of the body stand beside the others, in one object.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Document<T> {
    /// The version of the format. Within one version, fields are only added.
    pub format: u32,
    /// The version of qipm that made the result.
    pub version: String,
    /// The seed of the random generator. It is 0 for a job that draws nothing.
    pub seed: u64,
    /// What is particular to the job.
    #[serde(flatten)]
    pub body: T,
    /// What was doubtful in the input, and where the result shows less than it suggests.
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl<T> Document<T> {
    pub(crate) fn new(seed: u64, body: T, warnings: Vec<String>) -> Self {
        Self { format: FORMAT, version: env!("CARGO_PKG_VERSION").into(), seed, body, warnings }
    }

    /// Another document of the same job.
    pub(crate) fn beside<U>(&self, body: U) -> Document<U> {
        Document::new(self.seed, body, self.warnings.clone())
    }
}

impl<T: Serialize> Document<T> {
    /// The document as indented JSON, with every digit of each count.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect(STRING_KEYS) + "\n"
    }

    /// The document as one line of JSON.
    pub fn to_json_line(&self) -> String {
        serde_json::to_string(self).expect(STRING_KEYS) + "\n"
    }
}

impl<T: DeserializeOwned> Document<T> {
    /// Reads a document that this or an earlier version wrote.
    pub fn from_json(text: &str) -> Result<Self, ParseError> {
        files::parse_json(text)
    }

    /// Reads a file that holds such a document.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        files::read_with(path.as_ref(), Self::from_json).map_err(Error::Read)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Document<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let object = JsonObject::deserialize(deserializer)?;
        let format = object.field("format")?;
        if format != FORMAT {
            let cause =
                format!("the document has format {format}, and this version reads format {FORMAT}");
            return Err(de::Error::custom(cause));
        }
        Ok(Self {
            format,
            version: object.field("version")?,
            seed: object.field("seed")?,
            body: object.part()?,
            warnings: object.field::<Option<_>, _>("warnings")?.unwrap_or_default(),
        })
    }
}

impl<T> Deref for Document<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.body
    }
}
