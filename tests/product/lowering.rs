//! QRAM models, gate sets and the block-encoding calculus, as users reach them.

use serde_json::Value;

use crate::support::{Scratch, json, refusal, shared};

const EXPLICIT_MODELS: [&str; 4] = ["multiplexor", "unary", "select-swap", "bucket-brigade"];
const MATRIX: &str = "1,-2,0\n0,3,4\n0,0,0\n";

/// The arguments of an export to a file in `scratch`.
fn export_args(scratch: &Scratch, args: &[&str]) -> Vec<String> {
    let output = scratch.path("circuit.qasm");
    [&["export"], args, &["-o", &output]].concat().into_iter().map(String::from).collect()
}

fn export(scratch: &Scratch, args: &[&str]) -> Value {
    json(&export_args(scratch, args).iter().map(String::as_str).collect::<Vec<_>>())
}

fn refused_export(scratch: &Scratch, args: &[&str]) -> String {
    let message =
        refusal(&export_args(scratch, args).iter().map(String::as_str).collect::<Vec<_>>());
    assert!(!std::path::Path::new(&scratch.path("circuit.qasm")).exists());
    message
}

#[test]
fn a_file_counts_as_its_manifest_says_under_every_model_with_the_same_queries() {
    let scratch = Scratch::new();
    let matrix = scratch.file("matrix.csv", MATRIX);
    for model in EXPLICIT_MODELS {
        for [uncompute, angles] in [["measured", "gradient"], ["unitary", "rotations"]] {
            let how = ["--qram", model, "--uncompute", uncompute, "--angles", angles];
            let manifest = export(&scratch, &[&["block", "--matrix", &matrix], &how[..]].concat());
            let counted = json(&["count", &scratch.path("circuit.qasm")]);
            for field in ["qubits", "gate_counts", "toffoli", "measurements", "qram_queries"] {
                assert_eq!(counted["cost"][field], manifest["cost"][field], "{how:?} {field}");
            }
            // Two for each bit of the row and of the column.
            assert_eq!(manifest["cost"]["qram_queries"], 8);
        }
    }
}

#[test]
fn the_optimiser_reports_what_it_saved() {
    let scratch = Scratch::new();
    let vector = scratch.file("uniform.csv", "1\n".repeat(8));
    let manifest = export(&scratch, &["state", "--vector", &vector, "--optimise"]);
    assert_eq!(manifest["unoptimised_cost"]["gate_counts"], serde_json::json!({"cx": 6, "ry": 7}));
    assert_eq!(manifest["cost"]["gate_counts"], serde_json::json!({"ry": 3}));
    assert_eq!(manifest["cost"]["t_total"], 0);
}

#[test]
fn synthesis_gives_the_same_file_with_any_thread_count() {
    let scratch = Scratch::new();
    let matrix = scratch.file("matrix.csv", MATRIX);
    let [one, two] = ["1", "2"].map(|threads| {
        export(
            &scratch,
            &["block", "--matrix", &matrix, "--gates", "clifford-t", "--threads", threads],
        );
        std::fs::read(scratch.path("circuit.qasm")).unwrap()
    });
    assert!(one == two);
}

#[test]
fn data_that_a_construction_cannot_take_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    let matrix = scratch.file("matrix.csv", MATRIX);
    let indefinite = scratch.file("indefinite.csv", "1,2\n2,1\n");
    let huge = scratch.file("huge.csv", "1e100,0\n0,1e100\n");
    let weights = scratch.file("weights.csv", "1\n-1\n");
    let cases: [(&[&str], &str); 9] = [
        (&["power", "--matrix", &matrix, "--exponent", "0.5"], "not symmetric"),
        (&["power", "--matrix", &indefinite, "--exponent", "-1"], "from -1.000e0 to 3.000e0"),
        (&["power", "--matrix", &huge, "--exponent", "4"], "too large or too small"),
        (&["power", "--matrix", &huge, "--exponent", "9"], "from -8 to 8"),
        (&["combination", "--weights", &weights, "--matrix", &matrix], "1 matrices and 2 weights"),
        (
            &["combination", "--weights", &weights, "--matrix", &matrix, &huge],
            "3 × 3 and another 2",
        ),
        (&["combination", "--weights", &weights, "--matrix", &matrix, &matrix], "is zero"),
        (&["block", "--matrix", &matrix, "--q", "1"], "--construction mu"),
        (&["block", "--matrix", &matrix, "--construction", "mu", "--q", "3"], "from 0 to 2"),
    ];
    for (args, cause) in cases {
        let message = refused_export(&scratch, args);
        assert!(message.contains(cause), "{args:?}: {message}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_problem_is_solved_through_the_gates_of_a_bucket_brigade() {
    let problem = shared("data/small/sdpa_example1.dat-s");
    let solved = json(&[
        "solve",
        &problem,
        "--backend",
        "gate",
        "--qram",
        "bucket-brigade",
        "--eps",
        "1e-2",
    ]);
    assert_eq!(solved["status"], "optimal");
    assert!((solved["objective"].as_f64().unwrap() + 41.9).abs() < 1.0);
    // More qubits than a dense state could hold: the tree itself was simulated.
    assert!(solved["simulated"]["qubits"].as_u64().unwrap() > 32);
    assert!(!solved["simulated"]["substitutions"].to_string().contains("multiplexor"));
    assert_eq!(solved["cost"]["excludes"], serde_json::json!([]));
}

#[test]
fn the_count_by_shape_bounds_a_clifford_t_export_within_a_tenth() {
    let scratch = Scratch::new();
    // Entries that follow no pattern, scaled to norm 1.
    let entries: Vec<f64> = (1..=64).map(|index| f64::from(index * index).sin()).collect();
    let norm = entries.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
    let lines: Vec<_> = entries.iter().map(|entry| (entry / norm).to_string()).collect();
    let vector = scratch.file("vector.csv", lines.join("\n"));
    for model in EXPLICIT_MODELS {
        let how = ["--qram", model, "--gates", "clifford-t", "--eps", "1e-8"];
        let how = [&how[..], &["--uncompute", "measured", "--angles", "gradient"]].concat();
        let file = export(&scratch, &[&["state", "--vector", &vector], &how[..]].concat());
        let shape = json(&[&["estimate", "--routine", "state", "--n", "64"], &how[..]].concat());
        let [exact, bound] = [&file, &shape].map(|doc| doc["cost"]["t_gates"].as_f64().unwrap());
        assert!(exact <= bound && bound <= 1.1 * exact, "{model}: {exact} and {bound}");
        assert_eq!([&file["cost"]["exact"], &shape["cost"]["exact"]], [true, false]);
    }
}

#[test]
fn powers_and_combinations_are_counted_by_shape_within_their_error() {
    let estimate = |args: &[&str]| json(&[&["estimate", "--n", "1e6", "--routine"], args].concat());
    let calls = |estimate: &Value| estimate["cost"]["block_encoding_calls"].as_u64().unwrap();
    let root = estimate(&["power", "--kappa", "10", "--exponent", "0.5"]);
    assert!(root["error"].as_f64().unwrap() <= 1e-6 && root["degree"] == calls(&root));
    assert_eq!(calls(&estimate(&["power", "--kappa", "10", "--exponent", "3"])), 3);
    // Three encodings of 40 levels, and a pair of 2 levels; each level is two queries.
    assert_eq!(estimate(&["combination", "--terms", "3"])["cost"]["qram_queries"], 2 * (120 + 4));
    assert!(
        refusal(&["estimate", "--n", "4", "--routine", "state", "--terms", "3"])
            .contains("belongs")
    );
}

#[test]
fn an_exact_circuit_has_the_counts_that_its_shape_is_estimated_at() {
    let scratch = Scratch::new();
    for model in ["multiplexor", "unary", "select-swap", "bucket-brigade"] {
        for (kind, file, sizes) in [
            ("orthogonal", "circuits/inputs/orthogonal.csv", &["--n", "4"][..]),
            ("reflection", "circuits/inputs/rows.csv", &["--n", "4", "--m", "2"]),
        ] {
            let how = ["--qram", model, "--uncompute", "measured"];
            let file = export(&scratch, &[&[kind, "--matrix", file], &how[..]].concat());
            let shape = json(&[&["estimate", "--routine", kind], sizes, &how[..]].concat());
            assert_eq!([&file["alpha"], &shape["alpha"]], [1.0; 2]);
            for count in ["qubits", "qram_queries", "t_total"] {
                assert_eq!(file["cost"][count], shape["cost"][count], "{kind}, {model}: {count}");
            }
        }
    }
}

#[test]
fn data_that_has_no_exact_circuit_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    let stretched = scratch.file("stretched.csv", "1.001,0\n0,1\n");
    let dependent = scratch.file("dependent.csv", "1,2,3\n2,4,6\n");
    let refused = |kind, file| refused_export(&scratch, &[kind, "--matrix", file]);
    assert!(refused("orthogonal", &stretched).contains("‖Q†Q − I‖_F is 2.001e-3"));
    assert!(refused("orthogonal", &dependent).contains("must be square"));
    assert!(refused("reflection", &dependent).contains("rank is below 2"));
    let estimate = ["estimate", "--routine", "reflection", "--n", "4", "--m", "5"];
    assert!(refusal(&estimate).contains("from 1 to n"));
}
