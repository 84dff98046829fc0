//! Documents are read by the types that write them, and lose nothing on the way.

use std::fs;

use qipm::algorithm::{Algorithm, Preset};
use qipm::job::estimate::{self, Estimate, SizesSource, Source};
use qipm::job::export::Manifest;
use qipm::job::solve::{Checkpoint, Summary, Trace};
use qipm::report::{Format, Report};
use qipm::{Document, Error};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Asserts that `whole` has every field of `part`, with the same value.
fn assert_holds(whole: &Value, part: &Value, place: &str) {
    match (whole, part) {
        (Value::Object(whole), Value::Object(part)) => part.iter().for_each(|(name, value)| {
            let kept = whole.get(name).unwrap_or_else(|| panic!("{place}/{name} is lost"));
            assert_holds(kept, value, &format!("{place}/{name}"));
        }),
        (Value::Array(whole), Value::Array(part)) if whole.len() == part.len() => {
            whole.iter().zip(part).for_each(|(whole, part)| assert_holds(whole, part, place));
        }
        _ => assert_eq!(whole, part, "{place}"),
    }
}

fn assert_loses_nothing(written: &str, stored: &str, name: &str) {
    let [written, stored] = [written, stored].map(|text| serde_json::from_str(text).unwrap());
    assert_holds(&written, &stored, name);
}

fn reopened<T: Serialize + DeserializeOwned>(name: &str) -> Document<T> {
    let path = format!("tests/format1/{name}.json");
    let document = Document::<T>::read(&path).unwrap();
    assert_loses_nothing(&document.to_json(), &fs::read_to_string(path).unwrap(), name);
    document
}

#[test]
fn what_format_1_stored_opens_whole() {
    assert!(reopened::<Summary>("solve").cost.quantum().is_some());
    assert!(reopened::<Summary>("solve.exact").cost.quantum().is_none());
    assert!(reopened::<Manifest>("manifest").details.system.is_some());
    assert!(reopened::<Manifest>("manifest.tomography").details.readout.is_some());
    assert_eq!(reopened::<Checkpoint>("checkpoint").options.algorithm.preset, Preset::Paper);
    for form in ["", ".counts", ".problem", ".routine", ".sweep"] {
        let estimate = reopened::<Estimate>(&format!("estimate{form}"));
        assert!(Report::of_estimate(&estimate).render(Format::Text).starts_with("Resources for"));
    }
    for name in ["best", "infeasible", "paper"] {
        let path = format!("tests/format1/trace.{name}.jsonl");
        let written = Trace::read(&path).unwrap().to_json_lines();
        let stored = fs::read_to_string(path).unwrap();
        assert_eq!(written.lines().count(), stored.lines().count());
        written.lines().zip(stored.lines()).for_each(|(a, b)| assert_loses_nothing(a, b, name));
    }
}

#[test]
fn counts_past_128_bits_keep_every_digit() {
    for n in [vec![100_000], vec![10, 100_000]] {
        let sizes = SizesSource::sweep(n, vec![1e8]);
        let mut request = estimate::Request::new(Source::Sizes(sizes));
        request.algorithm = Algorithm::new(Preset::Paper);
        let text = estimate::run(request, &()).unwrap().to_json();
        let longest = text.split(|it: char| !it.is_ascii_digit()).map(str::len).max();
        assert!(longest > Some(u128::MAX.to_string().len()));
        assert_eq!(Document::<Estimate>::from_json(&text).unwrap().to_json(), text);
    }
}

#[test]
fn a_fault_in_a_document_is_placed_by_line_and_column() {
    let text = reopened::<Summary>("solve").to_json();
    // A fault within `cost` is placed where that object ends.
    for (sound, spoilt, line_of) in [
        ("\"optimal\"", "\"splendid\"", "splendid"),
        ("\"seed\": 0", "\"seed\": \"splendid\"", "splendid"),
        ("\"exact\": ", "\"exact\": \"splendid\", \"was\": ", "\"simulated\""),
    ] {
        let text = format!("\n\n{}", text.replacen(sound, spoilt, 1));
        let (line, row) = (1..).zip(text.lines()).find(|(_, row)| row.contains(line_of)).unwrap();
        let error = Document::<Summary>::from_json(&text).unwrap_err();
        assert!(error.cause.contains("splendid"), "{error}");
        if line_of == "splendid" {
            assert_eq!(error.line, Some(line), "{error}");
            assert!(error.column.unwrap().abs_diff(row.rfind('"').unwrap() + 1) <= 1, "{error}");
        } else {
            assert!((line - 1..=line).contains(&error.line.unwrap()), "{error}");
        }
    }

    let later = Document::<Summary>::from_json(&text.replacen("\"format\": 1", "\"format\": 2", 1));
    assert!(later.unwrap_err().cause.contains("format 2"));
    let other = Checkpoint::read("tests/format1/solve.json").unwrap_err();
    assert!(matches!(other, Error::Read(file) if file.path.ends_with("solve.json")));
}
