//! `qipm export`. What the files compute is checked with Qiskit, in tests/python.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, json, refusal, stdout};

const MATRIX: &str = "examples/matrix.csv";

#[test]
fn the_manifest_beside_the_file_is_the_json_that_is_printed() {
    let scratch = Scratch::new();
    let printed = json(&["export", "block", "--matrix", MATRIX, "-o", &scratch.path("a.qasm")]);
    let stored: Value = serde_json::from_slice(&fs::read(scratch.path("a.json")).unwrap()).unwrap();
    assert_eq!(printed, stored);
    assert_eq!(stored["format"], 1);
    assert_eq!(stored["options"]["qram"], "multiplexor");
    assert_eq!(stored["cost"]["measurements"], 0);
    assert_eq!(stored["registers"][0]["name"], "data");
}

#[test]
fn the_summary_names_both_files_and_the_contract() {
    let scratch = Scratch::new();
    let text = stdout(&["export", "inverse", "--matrix", MATRIX, "-o", &scratch.path("a.qasm")]);
    for word in ["a.qasm", "a.json", "alpha", "degree", "QRAM queries"] {
        assert!(text.contains(word), "{word} is not in {text}");
    }
}

#[test]
fn data_that_has_no_such_circuit_is_refused_with_its_file_and_nothing_is_written() {
    let scratch = Scratch::new();
    let output = scratch.path("out.qasm");
    for (kind, flag, content, cause) in [
        ("state", "--vector", "0\n0\n", "zero"),
        ("block", "--matrix", "0,0\n0,0\n", "zero"),
        ("inverse", "--matrix", "1,2\n2,4\n", "singular"),
        ("orthogonal", "--matrix", "1,2,3\n4,5,6\n", "square"),
        ("inverse", "--matrix", "1,2i\n2,4i\n", "singular"),
        ("block", "--pauli", "1 XX\n1 XQ\n", "line 2"),
        ("tomography", "--vector", "1\n2i\n", "line 2: these data must be real"),
        ("inverse", "--matrix", "1,0\n0,1e-9\n", "degree"),
        ("block", "--matrix", "1,2\n3,nan\n", "2"),
        ("qram", "--vector", "1\n2.5\n", "whole number"),
    ] {
        let message =
            refusal(&["export", kind, flag, &scratch.file("data.csv", content), "-o", &output]);
        assert!(message.contains("data.csv") && message.contains(cause), "{message}");
        assert!(!fs::exists(&output).unwrap() && !fs::exists(scratch.path("out.json")).unwrap());
    }
}

#[test]
fn sizes_that_do_not_fit_each_other_are_refused() {
    let scratch = Scratch::new();
    let (small, output) = (scratch.file("small.csv", "1,0\n0,1\n"), scratch.path("out.qasm"));
    let message =
        refusal(&["export", "sym-kron", "--left", MATRIX, "--right", &small, "-o", &output]);
    assert!(message.contains("orders 3 and 2"), "{message}");
}

#[test]
fn an_oracle_and_an_iteration_past_the_end_are_refused() {
    let scratch = Scratch::new();
    let step = ["export", "step", "examples/hyperbola.dat-s", "-o", &scratch.path("out.qasm")];
    assert!(refusal(&[&step[..], &["--qram", "oracle"]].concat()).contains("no gates"));
    assert!(refusal(&[&step[..], &["--iteration", "1e4"]].concat()).contains("no iteration 10000"));
}

#[test]
fn the_manifest_never_overwrites_an_input_or_the_circuit() {
    let scratch = Scratch::new();
    let input = scratch.file("data.json", "1,2\n3,4\n");
    refusal(&["export", "block", "--matrix", &input, "-o", &scratch.path("data.qasm")]);
    assert_eq!(fs::read_to_string(&input).unwrap(), "1,2\n3,4\n");
    refusal(&["export", "block", "--matrix", MATRIX, "-o", &scratch.path("both.json")]);
}
