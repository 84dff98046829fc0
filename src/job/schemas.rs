//! The JSON schemas in `schemas/`, derived from the types of the documents.
//!
//! After a change to one of those types, `UPDATE_SCHEMAS=1 cargo test --lib schemas` rewrites them.

use std::fs;
use std::path::Path;

use schemars::generate::SchemaSettings;
use schemars::transform::{RecursiveTransform, Transform};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::Value;

use super::{count, estimate, export, generate, phases, simulate, solve};
use crate::document::Document;

const DIALECT: &str = "https://json-schema.org/draft/2020-12/schema";

/// The schema of each document by its name, and under `common` the definitions that they share.
fn schemas() -> Vec<(&'static str, Schema)> {
    fn of<T: JsonSchema>(generator: &mut SchemaGenerator, title: &str) -> Schema {
        let mut schema = Document::<T>::json_schema(generator);
        schema.remove("description");
        schema.insert("title".into(), title.into());
        schema
    }
    let generator = &mut SchemaSettings::draft2020_12().for_serialize().into_generator();
    let mut schemas = vec![
        ("solve", of::<solve::Summary>(generator, "qipm solve --json")),
        ("trace", of::<solve::TraceLine>(generator, "One line of qipm solve --trace")),
        ("checkpoint", of::<solve::Checkpoint>(generator, "The checkpoint of a stopped solve")),
        ("estimate", of::<estimate::Estimate>(generator, "qipm estimate --json")),
        ("manifest", of::<export::Manifest>(generator, "The manifest beside an exported circuit")),
        ("count", of::<count::CircuitCount>(generator, "qipm count --json")),
        ("simulate", of::<simulate::Simulation>(generator, "qipm simulate --json")),
        ("phases", of::<phases::Inversion>(generator, "qipm phases --json")),
        (
            "function-phases",
            of::<phases::function::Phases>(generator, "qipm phases --function --json"),
        ),
        ("generate", of::<generate::Generation>(generator, "qipm generate --json")),
    ];
    let shared = generator.take_definitions(true).into_iter();
    let shared: Value = shared.map(|(name, schema)| (snake_case(&name), schema)).collect();
    schemas
        .push(("common", json_schema!({"title": "What qipm's documents share", "$defs": shared})));
    for (_, schema) in &mut schemas {
        RecursiveTransform(tidy).transform(schema);
        schema.insert("$schema".into(), DIALECT.into());
    }
    schemas
}

fn tidy(schema: &mut Schema) {
    if let Some(Value::String(target)) = schema.get_mut("$ref") {
        let name = target.rsplit('/').next().expect("a reference has a name");
        *target = format!("common.schema.json#/$defs/{}", snake_case(name));
    }
    // A field has a default because documents of an earlier version lack it.
    let properties = schema.get("properties").cloned().unwrap_or_default();
    if let Some(Value::Array(required)) = schema.get_mut("required") {
        required.retain(|name| properties[name.as_str().expect("a name")].get("default").is_none());
    }
    // Rust's widths of numbers mean nothing in JSON, and nor do the line ends of a comment.
    schema.remove("format");
    if let Some(Value::String(description)) = schema.get_mut("description") {
        *description = description.split_whitespace().collect::<Vec<_>>().join(" ");
    }
}

fn snake_case(name: &str) -> String {
    let spell = |(index, letter): (usize, char)| match letter {
        'A'..='Z' if index > 0 => format!("_{letter}"),
        _ => letter.into(),
    };
    name.char_indices().map(spell).collect::<String>().to_lowercase()
}

#[test]
fn the_published_schemas_are_those_of_the_types() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("schemas");
    let schemas = schemas();
    for (name, schema) in &schemas {
        let path = folder.join(format!("{name}.schema.json"));
        let text = serde_json::to_string_pretty(schema).unwrap() + "\n";
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            fs::write(&path, &text).unwrap();
        }
        let is_current = fs::read_to_string(&path).is_ok_and(|published| published == text);
        assert!(is_current, "{} is stale: set UPDATE_SCHEMAS=1 to rewrite it", path.display());
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), schemas.len(), "a schema has no type");
}
