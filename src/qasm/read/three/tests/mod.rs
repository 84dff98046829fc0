mod control_flow;
mod faults;
mod gates;

use crate::circuit::Routine;
use crate::circuit::reference::unitary;
use crate::files::FileError;
use crate::qasm::{ParsedCircuit, ReadPurpose, Sources};

const PREAMBLE: &str = "OPENQASM 3.0;\ninclude \"stdgates.inc\";\nqubit[3] q; bit[3] c;\n";

fn parse(text: &str, purpose: ReadPurpose) -> Result<ParsedCircuit, FileError> {
    Sources::of_text(text.into()).parse(purpose)
}

fn read_body(body: &str, purpose: ReadPurpose) -> ParsedCircuit {
    parse(&format!("{PREAMBLE}{body}"), purpose).unwrap_or_else(|error| panic!("{body}: {error}"))
}

fn routine(body: &str) -> Routine {
    read_body(body, ReadPurpose::Run).routine
}

/// Asserts that the two have one matrix, global phase included.
fn assert_same(left: &str, right: &str) {
    let [a, b] = [left, right].map(|body| unitary(&routine(body)));
    assert!((a - b).norm() < 1e-10, "`{left}` is not `{right}`");
}
