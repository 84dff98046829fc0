//! The `cost` object of a solve, which has the same fields on every back end.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::cost::{Cost, Count};
use crate::files::{JsonObject, fields_of};

/// What a solve, or one of its iterations, spent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SolveCost {
    /// A quantum back end counts its circuits, and the classical work around them.
    Quantum(Box<Cost>),
    /// A classical back end counts only its operations. In JSON the other counts are null.
    Classical(Count),
}

impl SolveCost {
    pub(super) fn new(quantum: Option<Cost>, classical_flops: Count) -> Self {
        quantum.map_or(Self::Classical(classical_flops), |cost| Self::Quantum(cost.into()))
    }

    /// The counts of a quantum back end.
    pub fn quantum(&self) -> Option<&Cost> {
        match self {
            Self::Quantum(cost) => Some(cost),
            Self::Classical(_) => None,
        }
    }

    /// The classical computer's operations, on any back end.
    pub fn classical_flops(&self) -> Count {
        match self {
            Self::Quantum(cost) => cost.classical_flops.clone().unwrap_or_default(),
            Self::Classical(flops) => flops.clone(),
        }
    }
}

const FLOPS: &str = "classical_flops";

impl Serialize for SolveCost {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Quantum(cost) => cost.serialize(serializer),
            Self::Classical(flops) => {
                let names = fields_of(&Cost::default());
                serializer.collect_map(names.keys().map(|it| (it, (it == FLOPS).then_some(flops))))
            }
        }
    }
}

impl<'de> Deserialize<'de> for SolveCost {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let object = JsonObject::deserialize(deserializer)?;
        Ok(Self::new(object.part_if("qubits")?, object.field(FLOPS)?))
    }
}

#[cfg(test)]
impl schemars::JsonSchema for SolveCost {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "SolveCost".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let classical = schemars::json_schema!({
            "description": "A classical back end counts only its operations.",
            "type": "object",
            "required": Vec::from_iter(fields_of(&Cost::default()).into_keys()),
            "properties": {FLOPS: generator.subschema_for::<Count>()},
            "additionalProperties": {"type": "null"},
        });
        schemars::json_schema!({"anyOf": [generator.subschema_for::<Cost>(), classical]})
    }
}
