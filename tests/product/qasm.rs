//! `simulate`, `count` and `draw` on OpenQASM files.

use serde_json::json;

use crate::support::{Scratch, json, refusal, serial_machine, shared, stdout};

const PREAMBLE: &str = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n";

fn circuit(scratch: &Scratch, body: &str) -> String {
    scratch.file("circuit.qasm", format!("{PREAMBLE}{body}"))
}

/// `g{levels}` applies `leaf` 2^levels times.
fn doubling(levels: usize, leaf: &str) -> String {
    let level = |at| format!("gate g{at} a, b {{ g{0} a, b; g{0} b, a; }}\n", at - 1);
    let definitions: String = (1..=levels).map(level).collect();
    format!("gate g0 a, b {{ {leaf} }}\n{definitions}qreg q[2];\ng{levels} q[0], q[1];\n")
}

#[test]
fn counts_are_keyed_with_the_last_register_and_highest_bit_first() {
    let scratch = Scratch::new();
    let body = "qreg q[3]; creg a[2]; creg b[1]; x q[0];
                measure q[0] -> a[0]; measure q[1] -> a[1]; measure q[2] -> b[0];";
    let result = json(&["simulate", &circuit(&scratch, body), "--shots", "1e3"]);
    assert_eq!(result["counts"], json!({"0 01": 1000}));
}

#[test]
fn a_file_with_no_measurement_is_sampled_on_all_its_qubits() {
    let scratch = Scratch::new();
    let file = circuit(&scratch, "qreg q[3]; h q[0]; cx q[0], q[1];");
    let counts = json(&["simulate", &file, "--shots", "100"])["counts"].clone();
    assert_eq!(Vec::from_iter(counts.as_object().unwrap().keys()), ["000", "011"]);
    assert_eq!(json(&["simulate", &file])["counts"], json!(null));
}

#[test]
fn without_shots_the_largest_amplitudes_are_shown() {
    let scratch = Scratch::new();
    let file = circuit(&scratch, "qreg q[2]; ry(2*pi/3) q[0]; s q[0];");
    let text = stdout(&["simulate", &file]);
    assert!(text.contains("01  0.750000  +0.000000+0.866025i\n00  0.250000"), "{text}");
}

#[test]
fn the_seed_alone_decides_the_counts() {
    let scratch = Scratch::new();
    let file = circuit(&scratch, "qreg q[6]; creg c[6]; h q; measure q -> c; h q; measure q -> c;");
    let run = |flags: &[&str]| {
        json(&[&["simulate", &file, "--shots=500"], flags].concat())["counts"].clone()
    };
    assert_eq!(run(&["--threads=1"]), run(&["--threads=3"]));
    assert_ne!(run(&[]), run(&["--seed=1"]));
}

#[test]
fn a_deeply_nested_file_is_counted_exactly_but_not_simulated() {
    let scratch = Scratch::new();
    let file = circuit(&scratch, &doubling(200, "t a; cx a, b; h b;"));
    let count = stdout(&["count", &file, "--json"]);
    let cost =
        qipm::Document::<qipm::job::count::CircuitCount>::from_json(&count).unwrap().body.cost;
    let power = (num_bigint::BigUint::from(1u8) << 200u8).to_string();
    assert_eq!([&cost.gate_counts["cx"], &cost.t_gates].map(ToString::to_string), [&*power; 2]);
    assert!(refusal(&["simulate", &file]).contains("limit"));
    assert!(stdout(&["draw", &file, "--depth=1000"]).contains("goes on"));
}

#[test]
fn calls_that_do_nothing_count_towards_the_limit_of_a_simulation() {
    let scratch = Scratch::new();
    let message = refusal(&["simulate", &circuit(&scratch, &doubling(40, ""))]);
    assert!(message.contains("unrolls to 2.2e12 gates and calls"), "{message}");
}

#[test]
fn a_count_gives_the_physical_resources_of_its_logical_counts() {
    let scratch = Scratch::new();
    let result = json(&["count", &circuit(&scratch, &doubling(20, "t a; rz(0.1) b; cx a, b;"))]);
    let counts = scratch.file("counts.json", result["logical_counts"].to_string());
    assert_eq!(result["logical_counts"]["rotationCount"], 1 << 20);
    assert_eq!(serial_machine(&result), serial_machine(&json(&["estimate", "--counts", &counts])));
    assert_eq!(result["physical"]["t_states"], result["cost"]["t_total"]);
    let clifford = json(&["count", &circuit(&scratch, "qreg q[1]; h q;")]);
    assert!(clifford["physical"].is_null() && clifford["no_physical"].is_string());
}

#[test]
fn every_command_copes_with_the_deepest_nesting_that_is_allowed() {
    let scratch = Scratch::new();
    let level = |at| format!("gate g{at} a {{ g{} a; t a; }}\n", at - 1);
    let definitions: String = (1..1000).map(level).collect();
    let file = circuit(&scratch, &format!("gate g0 a {{ x a; }}\n{definitions}qreg q[1]; g999 q;"));
    assert_eq!(json(&["count", &file])["cost"]["gate_counts"], json!({"t": 999, "x": 1}));
    assert_eq!(json(&["simulate", &file, "--shots=5"])["counts"], json!({"1": 5}));
    assert!(stdout(&["draw", &file, "--depth=1000"]).contains("┤X├─┤T├"));
}

#[test]
fn library_gates_are_tallied_by_name_and_costed_by_what_they_hold() {
    let scratch = Scratch::new();
    let body = "qreg q[3]; cswap q[0], q[1], q[2]; cp(pi/2) q[0], q[1]; p(0.3) q[2]; barrier q;";
    let cost = &json(&["count", &circuit(&scratch, body)])["cost"];
    assert_eq!(cost["gate_counts"], json!({"cp": 1, "cswap": 1, "p": 1}));
    assert_eq!([&cost["toffoli"], &cost["t_gates"], &cost["rotations"]], [1, 3, 1]);
}

#[test]
fn too_many_qubits_are_refused() {
    let scratch = Scratch::new();
    assert!(
        refusal(&["simulate", &circuit(&scratch, "qreg q[60]; h q;"), "--method=dense"])
            .contains("60 qubits")
    );
    assert!(refusal(&["count", &circuit(&scratch, "qreg q[2000000000];")]).contains("line 3"));
    assert!(refusal(&["draw", &circuit(&scratch, "qreg q[5000];")]).contains("limited to 1000"));
}

#[test]
fn no_output_replaces_a_file_that_was_read() {
    let scratch = Scratch::new();
    let included = scratch.file("gates.inc", "gate flip a { x a; }");
    let file = circuit(&scratch, "include \"gates.inc\"; qreg q[1]; flip q;");
    assert!(refusal(&["simulate", &file, "--state", &included]).contains("overwrite an input"));
    assert!(refusal(&["draw", &file, "-o", &file]).contains("overwrite an input"));
}

fn circuit_3(scratch: &Scratch, body: &str) -> String {
    scratch.file("three.qasm", format!("OPENQASM 3.0;\ninclude \"stdgates.inc\";\n{body}"))
}

#[test]
fn loops_and_powers_of_version_3_are_counted_exactly_but_not_simulated() {
    let scratch = Scratch::new();
    let body = "qubit[3] q; bit[2] c; gphase(0.1);
                for int i in [1:10**9] { pow(10**9) @ t q[0]; ctrl(2) @ x q[0], q[1], q[2]; }
                if (c != 0) inv @ s q[1];";
    let file = circuit_3(&scratch, body);
    let expected = json!({"t": 10u64.pow(18), "ccx": 10u64.pow(9), "sdg": 1});
    assert_eq!(json(&["count", &file])["cost"]["gate_counts"], expected);
    assert!(refusal(&["simulate", &file]).contains("unrolls to 1e18"));
    let picture = stdout(&["draw", &file]);
    assert!(picture.contains("gphase(0.10)") && picture.contains("goes on"), "{picture}");
}

#[test]
fn every_command_copes_with_the_deepest_blocks_and_the_most_controls_of_version_3() {
    let scratch = Scratch::new();
    let level = |at| format!("gate g{at} a {{ g{} a; }}\n", at - 1);
    let definitions: String = (1..1000).map(level).collect();
    let controls: String = (1..1000).map(|at| format!("q[{at}], ")).collect();
    let body = format!(
        "gate g0 a {{ x a; }}\n{definitions}qubit[1000] q; bit c;
         {} negctrl(999) @ inv @ g999 {controls} q[0];
         c = measure q[0];",
        "if (!c) ".repeat(100)
    );
    let file = circuit_3(&scratch, &body);
    assert_eq!(json(&["count", &file])["cost"]["toffoli"], 2 * 999 - 3);
    assert_eq!(json(&["simulate", &file, "--shots=5"])["counts"], json!({"1": 5}));
    assert!(stdout(&["draw", &file, "--depth=1000", "--limit=1"]).contains("goes on"));
}

#[test]
fn a_file_of_version_3_means_the_same_however_it_is_saved() {
    let scratch = Scratch::new();
    let text = "// π\nOPENQASM 3;\ninclude \"stdgates.inc\";\nqubit ψ; // one\nry(2*π/3) ψ;\n";
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes().to_vec(), windows.into_bytes(), utf16] {
        let shown = stdout(&["simulate", &scratch.file("saved.qasm", bytes)]);
        assert!(shown.contains("1  0.750000"), "{shown}");
    }
}

#[test]
fn a_fault_in_a_file_that_version_3_includes_names_that_file() {
    let scratch = Scratch::new();
    scratch.file("gates.inc", "gate root a { pow(0.5) @ x a; }\nwhile (true) { }");
    let message = refusal(&["count", &circuit_3(&scratch, "include \"gates.inc\";")]);
    assert!(message.contains("gates.inc: line 2: `while` is not supported"), "{message}");
}

#[test]
#[ignore = "needs ../shared"]
fn the_invalid_qasmbench_file_is_refused_at_its_line() {
    let file = shared("data/qasmbench/vqe_uccsd_n4.qasm");
    let text = std::fs::read_to_string(&file).unwrap();
    let line = 1 + text.lines().position(|line| line.contains(" q[")).unwrap();
    for command in ["simulate", "count", "draw"] {
        let message = refusal(&[command, &file]);
        assert!(message.contains(&format!("line {line}: `q` is not a declared")), "{message}");
    }
}
