//! Expressions through each door. What their files compute is checked with Qiskit, in tests/python.

use std::fs;

use qipm::algorithm::Algorithm;
use qipm::encoding::{Leaf, read_matrix};
use qipm::job::estimate::Estimate;
use qipm::job::export::Manifest;
use qipm::{BlockEncoding, Document};
use serde_json::Value;

use crate::support::{Scratch, json, qipm, refusal, stdout};

const MATRIX: &str = "examples/matrix.csv";
const HERMITIAN: &str = "circuits/inputs/hermitian.csv";

#[test]
fn the_export_its_file_the_estimate_and_the_library_count_the_same() {
    let scratch = Scratch::new();
    let (output, files) =
        (scratch.path("a.qasm"), [format!("A={MATRIX}"), format!("H={HERMITIAN}")]);
    let leaf = |name: &str| {
        let (matrix, _) = read_matrix(if name == "A" { MATRIX } else { HERMITIAN }).ok()?;
        BlockEncoding::of(Leaf::from(matrix).named(name)).ok()
    };
    for formula in
        ["A*A' + 2*symkron(H, H.T)", "kron(inv(A), evolution(H, 2))", "[A, 0; 0, exp(H)]"]
    {
        let flags = [formula, "--matrix", &files[0], "--matrix", &files[1], "--eps", "1e-3"];
        let manifest = json(&[&["export", "formula", "-o", &output], &flags[..]].concat());
        let gates = ["--qram", "multiplexor", "--uncompute", "unitary"];
        let estimate = json(&[&["estimate", "--routine", "formula"], &flags[..], &gates].concat());
        let encoding = BlockEncoding::parse(formula, leaf).unwrap().with_eps(1e-3).unwrap();
        let compiled = encoding.compile(&Algorithm::default()).unwrap();
        let library: Value = serde_json::from_str(&compiled.cost().to_json()).unwrap();

        let tally = &manifest["cost"]["gate_counts"];
        assert_eq!(&json(&["count", &output])["cost"]["gate_counts"], tally, "{formula}");
        for cost in [&estimate["cost"], &library] {
            assert_eq!(cost["t_total"], manifest["cost"]["t_total"], "{formula}");
            assert_eq!(cost["qubits"], manifest["qubits"], "{formula}");
        }
        assert_eq!(
            (&manifest["alpha"], &manifest["error"]),
            (&compiled.alpha().into(), &compiled.error().into())
        );
        assert_eq!(estimate["choices"], manifest["choices"]);
    }
}

#[test]
fn documents_with_complex_matrices_and_choices_read_back_whole() {
    let scratch = Scratch::new();
    let flags = ["--matrix", HERMITIAN, "--time", "1", "--minimize", "queries", "--json"];
    let manifest =
        stdout(&[&["export", "evolution", "-o", &scratch.path("a.qasm")], &flags[..]].concat());
    assert!(manifest.contains("matrix_imag") && manifest.contains("\"minimize\""));
    assert_eq!(Document::<Manifest>::from_json(&manifest).unwrap().to_json(), manifest);
    let estimate = stdout(&[&["estimate", "--routine", "evolution"], &flags[..]].concat());
    assert_eq!(Document::<Estimate>::from_json(&estimate).unwrap().to_json(), estimate);
}

#[test]
fn real_data_in_a_complex_file_keep_their_real_circuit() {
    let scratch = Scratch::new();
    let files = [
        scratch.file("real.csv", "2,1\n0,1\n"),
        scratch.file("complex.csv", "2+0j,1+0j\n0j,1-0j\n"),
    ];
    for kind in ["block", "inverse"] {
        let [real, complex] = files.each_ref().map(|file| {
            json(&["export", kind, "--matrix", file, "-o", &scratch.path("a.qasm")]);
            (scratch.read("a.qasm"), scratch.read("a.json"))
        });
        assert!(real == complex && !real.1.contains("matrix_imag"), "{kind}");
    }
}

#[test]
fn the_compiler_says_what_it_chose() {
    let flags = ["estimate", "--routine", "formula", "inv(A*B + C)", "--n", "1e6", "--kappa", "50"];
    let sparse = [
        "--sparsity",
        "3",
        "--construction",
        "C=mu",
        "--minimize",
        "t-count",
        "--qram",
        "select-swap",
    ];
    let text = stdout(&[&flags[..], &sparse].concat());
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    for words in
        ["A by sparse (α = 3.0", "C by mu", "`A*B + C` that are not 0 are at least 4.0000e-2"]
    {
        assert!(text.contains(words), "{words} is not in {text}");
    }
}

#[test]
fn every_construction_is_counted_by_shape_in_every_routine_of_a_matrix() {
    let kinds = [
        "block",
        "inverse",
        "power",
        "linear-solve",
        "sym-kron",
        "combination",
        "evolution --time 3",
        "qsvt --function sign",
    ];
    for (kind, construction) in
        kinds.iter().zip(["mu", "sparse", "svd", "pauli", "pre-rotated"].iter().cycle())
    {
        let line = format!(
            "estimate --routine {kind} --construction {construction} --n 100 --kappa 10 --eps 1e-3"
        );
        let [real, complex] = ["", " --complex"]
            .map(|more| json(&Vec::from_iter(format!("{line}{more}").split(' '))));
        assert_eq!(real["choices"][0]["construction"], *construction, "{line}");
        assert!(real["error"].as_f64().unwrap() <= 1.000_001e-3, "{line}");
        assert!(complex["cost"]["t_total"].as_f64() > real["cost"]["t_total"].as_f64(), "{line}");
    }
}

#[test]
fn a_hamiltonian_too_large_to_list_is_still_written_and_counted() {
    let scratch = Scratch::new();
    let chain = String::from_iter((0..99).map(|at| format!("1 Z{at} Z{}\n0.5 X{at}\n", at + 1)));
    let flags = ["--pauli", &scratch.file("chain.txt", chain), "--time", "0.1", "--qram", "unary"];
    let manifest =
        json(&[&["export", "evolution", "-o", &scratch.path("a.qasm")], &flags[..]].concat());
    assert!(manifest["matrix"].is_null() && scratch.read("a.qasm").contains("too large to list"));
    assert_eq!(manifest["registers"][0]["size"], 100);
    let estimate = json(
        &[&["estimate", "--routine", "evolution", "--uncompute", "unitary"], &flags[..]].concat(),
    );
    assert_eq!(estimate["cost"]["t_total"], manifest["cost"]["t_total"]);
}

#[test]
fn a_request_that_cannot_be_met_is_refused_with_its_cause_and_nothing_is_written() {
    let scratch = Scratch::new();
    let output = scratch.path("a.qasm");
    for (line, cause) in [
        ("formula A*B --matrix A=M", "the formula: no matrix is named `B` (column 3)"),
        ("formula A*H --matrix A=M --matrix H=C", "cannot be multiplied"),
        ("formula A --matrix M", "name it, as in A="),
        ("formula A --matrix A=M --matrix A=C", "another matrix is named `A`"),
        ("formula I --matrix I=M", "the name `I` is taken"),
        ("formula A-A --matrix A=M", "is zero"),
        ("formula A --matrix A=M --construction B=svd", "no matrix of a formula is named `B`"),
        ("formula A --matrix A=M --minimize runtime", "--minimize cannot be `runtime`"),
        (
            "evolution --matrix M --time 1",
            "matrix.csv: `evolution(time = 1.0)` is neither even nor odd",
        ),
        ("evolution --matrix C --time 1e9", "the limit for a file"),
        ("qsvt --matrix C --function sign --gap 5", "leaves no gap of 5"),
        ("qsvt --matrix C --function sign --width 5", "--width is no parameter of `sign`"),
        ("qsvt --matrix C --function exp --rate 1e4", "too small for doubles"),
        ("sym-kron --left C --right C --construction paper", "needs real factors"),
    ] {
        let line = line.replace('M', MATRIX).replace('C', HERMITIAN);
        let message = refusal(
            &[&["export"], &Vec::from_iter(line.split(' '))[..], &["-o", &output]].concat(),
        );
        assert!(message.contains(cause) && !fs::exists(&output).unwrap(), "{line}: {message}");
    }
    for (line, cause) in [
        ("--routine formula A*B", "no matrix is named `A`"),
        ("--routine formula inv(A) --n 4", "`kappa` is needed"),
        ("--routine formula exp(-1i*A-1i*B) --n 4", "use `evolution`"),
        ("--routine block --pauli examples/ising.txt --sparsity 2", "--sparsity describes only"),
        ("--routine qsvt --n 4", "--function is needed"),
        ("--routine qram --n 4 --complex", "--complex has no meaning"),
        ("--n 4 --kappa 9 --sparsity 2", "need --routine"),
        ("examples/hyperbola.dat-s --n 4", "cannot be used with"),
    ] {
        let message = refusal(&[&["estimate"], &Vec::from_iter(line.split(' '))[..]].concat());
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn an_error_that_doubles_cannot_reach_is_named_in_a_warning() {
    let (scratch, file) = (Scratch::new(), format!("A={MATRIX}"));
    let output = scratch.path("a.qasm");
    for command in
        [&["export", "formula", "-o", &output][..], &["estimate", "--routine", "formula"]]
    {
        let warnings = |formula| {
            json(&[command, &[formula, "--matrix", &file]].concat())["warnings"].to_string()
        };
        assert!(
            warnings("A^60").contains("cannot reach") && !warnings("A^2").contains("cannot reach")
        );
    }
}

#[test]
fn a_matrix_that_the_formula_leaves_out_is_named_in_a_warning() {
    let (a, b) = (format!("A={MATRIX}"), format!("B={MATRIX}"));
    let output = qipm(&["estimate", "--routine", "formula", "A", "--matrix", &a, "--matrix", &b]);
    assert!(output.status.success());
    assert!(String::from_utf8(output.stderr).unwrap().contains("does not use `B`"));
}
