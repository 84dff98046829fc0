//! Saving a cancelled solve, and going on later to the same answer.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::{Request, SolveOptions, release_0_1};
use crate::api::Problem;
use crate::api::problem::Start;
use crate::document::Document;
use crate::error::Error;
use crate::files::{self, JsonObject, ParseError, fields_of, read_by_parts};
use crate::ipm::backend::Backend;
use crate::ipm::solve::{Snapshot, Solve};
use crate::sdp::Model;

const STRING_KEYS: &str = "our documents have string keys";

/// All that a cancelled solve needs in order to go on.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Checkpoint {
    /// The word that tells a checkpoint from our other documents.
    kind: Tag,
    /// The CRC-32 of the problem and its starting point.
    problem: u32,
    /// The options of the solve, which it must be resumed with.
    pub options: SolveOptions,
    /// Whether the solve was begun by release 0.1, whose algorithm it keeps.
    #[serde(default)]
    continues_release_0_1: bool,
    /// The CRC-32 of `content`, without the spaces between its tokens.
    checksum: u32,
    /// The state of the method and of its back end, which only qipm is meant to read.
    #[cfg_attr(test, schemars(with = "serde_json::Map<String, Value>"))]
    content: Box<RawValue>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
#[serde(rename_all = "snake_case")]
enum Tag {
    Checkpoint,
}

#[derive(Serialize)]
struct CheckpointContent {
    #[serde(flatten)]
    snapshot: Snapshot,
    backend: Value,
}

read_by_parts!(CheckpointContent { backend } flattened { snapshot });

impl Checkpoint {
    /// Reads a checkpoint that this or an earlier version wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Document<Self>, Error> {
        let parse = |text: &str| {
            Document::from_json(text).map_err(|error| {
                let cause = format!("not a whole checkpoint of a solve: {}", error.cause);
                ParseError { cause, ..error }
            })
        };
        files::read_with(path.as_ref(), parse).map_err(Error::Read)
    }

    /// A solve has no checkpoint if its present run has no iterate.
    pub(super) fn new(
        request: &Request,
        model: &Model,
        options: &SolveOptions,
        solve: &Solve,
        backend: &dyn Backend,
    ) -> Option<Self> {
        let content = CheckpointContent { snapshot: solve.snapshot()?, backend: backend.save() };
        let content = to_raw_value(&content).expect(STRING_KEYS);
        Some(Self {
            kind: Tag::Checkpoint,
            problem: problem_checksum(model, request.start.as_ref()),
            options: options.clone(),
            continues_release_0_1: request.continues_release_0_1(),
            checksum: checksum(&content),
            content,
        })
    }

    /// The model that release 0.1 made of a conic `problem`, if that is what the saved solve ran on.
    /// It lifted second-order cones under every algorithm.
    pub(super) fn model_of_release_0_1(&self, problem: &Problem) -> Option<Model> {
        problem.0.conic.as_ref()?;
        let model = problem.0.of_release_0_1().lifted().ok()?.into_owned();
        (self.problem == problem_checksum(&model, None)).then_some(model)
    }

    /// Puts the saved state in `solve`. Returns a warning if it will not be the unbroken solve.
    pub(super) fn restore(
        &self,
        solve: &mut Solve,
        backend: &mut dyn Backend,
    ) -> Result<Option<&'static str>, Error> {
        let unreadable = |error| refusal(format!("is not a whole checkpoint: {error}"));
        let content: CheckpointContent =
            serde_json::from_str(self.content.get()).map_err(unreadable)?;
        backend.restore(content.backend).map_err(unreadable)?;
        Ok((!solve.resume(content.snapshot, backend)).then_some(
            "the checkpoint's version presolved this problem differently; its iterations are kept \
             and billed, and the solve goes on from its best point where the method can",
        ))
    }

    /// Whether release 0.1 wrote this. Its solves had no stages.
    fn is_of_release_0_1(&self) -> bool {
        let content = serde_json::from_str::<JsonObject>(self.content.get());
        content.is_ok_and(|content| !content.has("stages"))
    }

    /// Whether release 0.1 began the saved solve.
    pub(super) fn has_algorithm_of_release_0_1(&self) -> bool {
        self.continues_release_0_1 || self.is_of_release_0_1()
    }

    /// The options that ran. Release 0.1 stored those that were asked for.
    fn resolved_options(&self, request: &Request) -> SolveOptions {
        let mut options = self.options.clone();
        if self.is_of_release_0_1() {
            let may_amplify = request.algorithm.encoding.is_none();
            options.algorithm =
                release_0_1::options(options.algorithm, request.problem, may_amplify);
        }
        options
    }
}

/// Refuses a checkpoint that is damaged, or belongs to any solve but the one that is asked for.
pub(super) fn require_same_solve(
    saved: &Document<Checkpoint>,
    request: &Request,
    model: &Model,
    options: &SolveOptions,
) -> Result<(), Error> {
    if saved.checksum != checksum(&saved.content) {
        return Err(refusal("has been damaged or edited"));
    } else if saved.problem != problem_checksum(model, request.start.as_ref()) {
        return Err(refusal("belongs to another problem or starting point"));
    }
    let fields = |options: &SolveOptions, seed: u64| {
        let mut fields = fields_of(options);
        fields.insert("seed".into(), seed.into());
        fields
    };
    let (then, now) =
        (fields(&saved.resolved_options(request), saved.seed), fields(options, request.seed));
    let changed = then.keys().chain(now.keys()).find(|&name| then.get(name) != now.get(name));
    changed.map_or(Ok(()), |name| {
        let [then, now] = [&then, &now].map(|fields| fields.get(name).unwrap_or(&Value::Null));
        Err(refusal(format!("was made with {name} {then}, not {now}")))
    })
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::option("resume", cause)
}

fn problem_checksum(model: &Model, start: Option<&Start>) -> u32 {
    let start = start.map(|start| &start.point);
    checksum(&to_raw_value(&(model.declared(), start)).expect(STRING_KEYS))
}

/// The CRC-32 of a JSON text, which indenting the text does not change.
fn checksum(json: &RawValue) -> u32 {
    let (mut in_string, mut is_escaped) = (false, false);
    let is_content = |byte: &u8| {
        in_string ^= *byte == b'"' && !is_escaped;
        is_escaped = *byte == b'\\' && !is_escaped;
        in_string || !byte.is_ascii_whitespace()
    };
    let mut crc = flate2::Crc::new();
    crc.update(&json.get().bytes().filter(is_content).collect::<Vec<_>>());
    crc.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_ignores_spaces_between_tokens_and_no_others() {
        let of = |text: &str| checksum(&RawValue::from_string(text.into()).unwrap());
        assert_eq!(of(r#"{"a \" b\\":[1,2]}"#), of("{ \"a \\\" b\\\\\" :\n\t[1, 2] }"));
        assert_ne!(of(r#"["a \" b"]"#), of(r#"["a \"b"]"#));
    }
}
