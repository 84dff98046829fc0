//! Exports are refused before their memory is spent, keep to `--eps`, and say why in plain numbers.

use serde_json::Value;

use crate::support::{Scratch, json, refusal};

/// A well-conditioned dense matrix with no pattern in its entries, as CSV.
fn dense(order: usize) -> String {
    let entry = |row: usize, column: usize| {
        let diagonal = if row == column { order as f64 } else { 0.0 };
        format!("{:.6}", diagonal + ((row * order + column) as f64).powi(2).sin())
    };
    let line = |row| Vec::from_iter((0..order).map(|column| entry(row, column))).join(",") + "\n";
    (0..order).map(line).collect()
}

#[test]
#[cfg(target_os = "linux")]
fn an_export_that_is_too_large_is_refused_within_little_memory() {
    let scratch = Scratch::new();
    scratch.file("513.csv", dense(513));
    scratch.file("64.csv", dense(64));
    scratch.file("weights", "1\n2\n");
    let export = |flags: &str| {
        let script = format!("ulimit -v 2097152; qipm export {flags} --threads 1 -o out.qasm");
        crate::support::run_shell(&scratch, &script)
    };
    for (flags, cause) in [
        ("block --matrix 513.csv --construction pre-rotated", "qubits, and a file is limited"),
        ("block --matrix 513.csv --qram bucket-brigade", "memory"),
        ("block --matrix 513.csv --qram unary --optimise", "memory"),
        ("block --matrix 513.csv --qram select-swap --uncompute measured", "memory"),
        ("block --matrix 513.csv --qram unary --construction mu", "memory"),
        ("block --matrix 513.csv --qram unary --construction sparse", "would take about"),
        ("combination --matrix 513.csv 513.csv --weights weights --qram unary", "would take about"),
        ("inverse --matrix 64.csv --qram unary --flat --eps 1e-12", "the file would take about"),
    ] {
        let (code, message) = export(flags);
        assert!(code == Some(2) && message.contains(cause), "{flags}: {code:?}, {message}");
        assert!(message.contains(".csv"), "{message}");
    }
    assert_eq!(export("block --matrix 64.csv --qram bucket-brigade").0, Some(0));
}

#[test]
fn every_kind_promises_at_most_eps_at_every_scale_or_warns() {
    let scratch = Scratch::new();
    let [matrix, vector, output] = ["m.csv", "v.csv", "out.qasm"].map(|name| scratch.path(name));
    let of_matrix = ["--matrix", &matrix];
    let kinds = [
        vec!["state", "--vector", &vector],
        [&["block"], &of_matrix[..]].concat(),
        [&["block", "--construction=mu"], &of_matrix[..]].concat(),
        [&["inverse"], &of_matrix[..]].concat(),
        [&["power", "--exponent=0.5"], &of_matrix[..]].concat(),
        [&["power", "--exponent=-1.5"], &of_matrix[..]].concat(),
        [&["linear-solve", "--vector", &vector], &of_matrix[..]].concat(),
        vec!["sym-kron", "--left", &matrix, "--right", &matrix],
    ];
    for (scale, order) in [(1e-3, 1), (1.0, 2), (10.0, 1), (1e3, 2)] {
        let diagonal = [format!("{scale}\n"), format!("{scale},0\n0,{}\n", scale / 8.0)];
        scratch.file("m.csv", &diagonal[order - 1]);
        scratch.file("v.csv", format!("{scale}\n").repeat(order));
        for (kind, eps) in kinds.iter().flat_map(|kind| [(kind, 0.9), (kind, 1e-2)]) {
            let flags =
                ["--gates=clifford-t", "--qram=unary", &format!("--eps={eps}"), "-o", &output];
            let manifest = json(&[&["export"], &kind[..], &flags].concat());
            // The Frobenius norm is the norm of a vector, and is less than twice that of the rest.
            let entries = manifest["matrix"].as_array().unwrap().iter();
            let entries = entries.flat_map(|row| row.as_array().unwrap());
            let norm = entries.map(|entry| entry.as_f64().unwrap()).fold(0.0, f64::hypot);
            let error = manifest["error"].as_f64().unwrap();
            assert!(error <= eps * norm.min(1.0) * (1.0 + 1e-12), "{kind:?} at {scale}: {error}");
            assert_eq!(manifest["warnings"], Value::Array(Vec::new()), "{kind:?} at {scale}");
        }
    }

    scratch.file("m.csv", "1e-9,0\n0,2e-9\n");
    let flags = ["--qram=unary", "--eps=1e-14", "-o", &output];
    let manifest = json(&[&["export", "block"], &of_matrix[..], &flags].concat());
    assert!(manifest["warnings"][0].as_str().unwrap().contains("relative to the matrix"));
}

#[test]
fn the_count_of_an_inverse_keeps_to_eps_where_kappa_is_raised() {
    let estimate = json(&["estimate", "--routine=inverse", "--n=1", "--kappa=1", "--eps=1e-3"]);
    assert!(estimate["error"].as_f64().unwrap() <= 1e-3 * (1.0 + 1e-12), "{}", estimate["error"]);
}

#[test]
fn a_number_that_is_just_past_its_limit_reads_so() {
    let message = refusal(&["estimate", "--n=10000001", "--kappa=10"]);
    assert!(message.contains("n is 1.0000001e7, and the limit is 1e7"), "{message}");
}

#[test]
fn a_definite_matrix_is_not_called_indefinite() {
    let scratch = Scratch::new();
    let (matrix, output) = (scratch.file("m.csv", "1,0\n0,1e-15\n"), scratch.path("out.qasm"));
    let message =
        refusal(&["export", "power", "--exponent=0.5", "--matrix", &matrix, "-o", &output]);
    assert!(message.contains("singular to working precision"), "{message}");
}
