//! `qipm solve`, on the optimisation side: answers, statuses, files and checkpoints.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Scratch, json, qipm, refusal, shared, stdout};

/// min x₁ + x₂ with [[x₁, 1], [1, x₂]] ⪰ 0 and x₁ ≥ 2, whose optimum is 2.5.
const SMALL: &str = "2\n2\n2 -1\n1 1\n0 1 1 2 -1\n0 2 1 1 2\n1 1 1 1 1\n1 2 1 1 1\n2 1 2 2 1\n";
/// x = (3, 2), its slack, and a dual matrix, all strictly feasible.
const INTERIOR: &str = "3 2\n1 1 1 1 3\n1 1 1 2 1\n1 1 2 2 2\n1 2 1 1 1\n\
                        2 1 1 1 0.5\n2 1 2 2 1\n2 2 1 1 0.5\n";

/// The exit code and the JSON of a run that need not reach its answer.
fn attempt(args: &[&str]) -> (i32, Value) {
    let output = qipm(&[args, &["--json"]].concat());
    let result = serde_json::from_slice(&output.stdout);
    let result = result.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    (output.status.code().unwrap(), result)
}

fn worst_error(result: &Value) -> f64 {
    let errors = result["dimacs"].as_array().unwrap().iter();
    errors.map(|error| error.as_f64().unwrap().abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_optimum(result: &Value, optimum: f64, tolerance: f64) {
    assert_eq!(result["status"], "optimal", "{result:#}");
    let error = result["objective"].as_f64().unwrap() / optimum - 1.0;
    assert!(error.abs() <= tolerance, "{result:#}");
}

fn lines(path: &str) -> Vec<Value> {
    let text = std::fs::read_to_string(path).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_classical_back_end_method_and_direction_finds_the_optimum() {
    let scratch = Scratch::new();
    let problem = scratch.file("small.dat-s", SMALL);
    for backend in ["exact", "chebyshev", "cg"] {
        for method in ["feasible", "infeasible"] {
            for direction in ["nt", "hkm", "aho"] {
                let flags = ["--backend", backend, "--method", method, "--direction", direction];
                let result = json(&[&["solve", &problem][..], &flags].concat());
                assert_optimum(&result, 2.5, 1e-5);
                assert!(worst_error(&result) <= 1e-6);
                assert_eq!(result["iterations_by_backend"][backend], result["iterations"]);
                assert!(result["cost"]["classical_flops"].as_u64().unwrap() > 0);
                assert!(result["cost"]["qram_queries"].is_null());
            }
        }
    }
}

#[test]
fn a_linear_program_has_a_newton_system_of_its_own_order() {
    let scratch = Scratch::new();
    let (problem, trace) = (scratch.path("lp.dat-s"), scratch.path("trace.jsonl"));
    stdout(&["generate", "lp", "--n=30", "--m=10", "-o", &problem]);
    for (method, dimension) in [("feasible", 31), ("infeasible", 70)] {
        json(&["solve", &problem, "--backend=cg", "--method", method, "--trace", &trace]);
        assert_eq!(lines(&trace)[0]["dimension"], dimension);
    }
}

#[test]
fn a_given_interior_point_replaces_the_embedding() {
    let scratch = Scratch::new();
    let (problem, start) = (scratch.file("p.dat-s", SMALL), scratch.file("start", INTERIOR));
    let trace = scratch.path("trace.jsonl");
    for preset in ["best", "paper"] {
        let flags = ["--start", &start, "--preset", preset, "--trace", &trace];
        let result = json(&[&["solve", &problem, "--backend", "cg"][..], &flags].concat());
        assert_optimum(&result, 2.5, 1e-5);
        for line in lines(&trace) {
            assert_eq!(line["dimension"], 4);
            assert!([0, 2].iter().all(|&side| line["dimacs"][side].as_f64().unwrap() < 1e-12));
        }
    }
}

#[test]
fn a_start_that_is_not_strictly_feasible_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    let problem = scratch.file("p.dat-s", SMALL);
    let refused = |start: String, method| {
        refusal(&["solve", &problem, "--start", &scratch.file("start", start), "--method", method])
    };
    assert!(refused(INTERIOR.replacen("3 2", "4 2", 1), "feasible").contains("not feasible"));
    assert!(refused(format!("{INTERIOR}2 1 1 2 5\n"), "feasible").contains("not interior"));
    assert!(refused(INTERIOR.into(), "infeasible").contains("takes no start"));
}

#[test]
fn a_solve_that_falls_short_says_so_and_returns_its_best_point() {
    let scratch = Scratch::new();
    let (problem, trace) = (scratch.file("p.dat-s", SMALL), scratch.path("trace.jsonl"));
    for (flag, status) in [("--max-iterations=3", "limit"), ("--eps=1e-30", "stalled")] {
        let (code, result) =
            attempt(&["solve", &problem, "--backend=exact", flag, "--trace", &trace]);
        assert_eq!((code, &result["status"]), (1, &status.into()));
        let errors = lines(&trace).into_iter().filter(|line| !line["dimacs"][0].is_null());
        let least = errors.map(|line| worst_error(&line)).fold(f64::INFINITY, f64::min);
        assert_eq!(worst_error(&result), least);
    }
}

#[test]
fn infeasibility_is_named_in_the_files_convention() {
    let scratch = Scratch::new();
    // No x has [[x, 1], [1, −x]] ⪰ 0; and −x falls for ever with [[x, 1], [1, x]] ⪰ 0.
    let cases = [("1", "-1", "primal_infeasible"), ("-1", "1", "dual_infeasible")];
    for (cost, corner, status) in cases {
        let text = format!("1\n1\n2\n{cost}\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 {corner}\n");
        let problem = scratch.file("p.dat-s", text);
        for flag in ["--backend=exact", "--backend=model"] {
            let result = json(&["solve", &problem, flag]);
            assert_eq!(result["status"], status);
            assert!(result["objective"].is_null());
            assert!(result["certificate_error"].as_f64().unwrap() <= 1e-8);
        }
    }
}

#[test]
fn a_duality_gap_is_never_called_optimal() {
    // min x₁ with [[0, x₁, 0], [x₁, x₂, 0], [0, 0, x₁ + 1]] ⪰ 0 is 0, and its dual is −1.
    let text = "2\n1\n3\n1 0\n0 1 3 3 -1\n1 1 1 2 1\n1 1 3 3 1\n2 1 2 2 1\n";
    let scratch = Scratch::new();
    let problem = scratch.file("gap.dat-s", text);
    for flag in ["--backend=exact", "--backend=model"] {
        let (_, result) = attempt(&["solve", &problem, flag]);
        assert_eq!(result["status"], "stalled", "{result:#}");
    }
}

#[test]
fn the_trace_adds_up_to_the_cost() {
    let scratch = Scratch::new();
    let (problem, trace) = (scratch.file("p.dat-s", SMALL), scratch.path("trace.jsonl"));
    let result = json(&["solve", &problem, "--backend=model", "--trace", &trace]);
    let lines = lines(&trace);
    assert_eq!(result["iterations"], lines.len());
    for field in ["qram_queries", "qram_writes", "t_total", "circuit_runs", "classical_flops"] {
        let sum: u64 = lines.iter().map(|line| line["cost"][field].as_u64().unwrap()).sum();
        assert_eq!(result["cost"][field], sum, "{field}");
    }
    for line in &lines {
        assert_eq!(line["format"], 1);
        for field in ["nu", "distance", "kappa", "alpha", "degree", "xi", "residual"] {
            assert!(line[field].as_f64().unwrap() >= 0.0, "{field}");
        }
    }
    // Measuring κ for the trace must not change the solve.
    assert_eq!(result, json(&["solve", &problem, "--backend=model"]));
}

#[test]
fn the_table_has_a_row_for_each_long_step_and_few_for_short_ones() {
    let scratch = Scratch::new();
    let problem = scratch.file("p.dat-s", SMALL);
    let rows = |preset| {
        let args = ["solve", &problem, "--backend=exact", "--preset", preset];
        let rows = stdout(&args).lines().skip(1).take_while(|line| !line.is_empty()).count();
        (rows as u64, json(&args)["iterations"].as_u64().unwrap())
    };
    let (long, short) = (rows("best"), rows("paper"));
    assert_eq!(long.0, long.1);
    assert!(short.0 < 30 && short.1 > 400, "{short:?}");
}

#[test]
fn a_newton_matrix_that_would_not_fit_is_refused_with_the_way_out() {
    let scratch = Scratch::new();
    let problem = scratch.path("large.dat-s");
    stdout(&["generate", "maxcut", "--n=200", "-o", &problem]);
    for backend in ["--backend=model", "--backend=cg"] {
        let message = refusal(&["solve", &problem, backend, "--preset=hybrid"]);
        assert!(message.contains("20101 × 20101") && message.contains("--backend exact"));
    }
    for backend in ["--backend=gate", "--backend=block"] {
        let message = refusal(&["solve", &problem, backend, "--preset=hybrid"]);
        assert!(message.contains("would need") && message.ends_with("`--backend exact`\n"));
    }
}

#[test]
fn no_output_may_replace_an_input() {
    let scratch = Scratch::new();
    let problem = scratch.file("p.txt", SMALL);
    for flag in ["--solution", "--trace", "--report", "--checkpoint"] {
        assert!(refusal(&["solve", &problem, flag, &problem]).contains("input"), "{flag}");
    }
    assert_eq!(std::fs::read_to_string(&problem).unwrap(), SMALL);
}

#[test]
fn the_report_shows_the_answer_and_keeps_the_files_name_as_text() {
    let scratch = Scratch::new();
    let (problem, report) = (scratch.file("a&b.dat-s", SMALL), scratch.path("report.html"));
    for (backend, plots) in [("--backend=exact", 2), ("--backend=model", 3)] {
        stdout(&["solve", &problem, backend, "--report", &report]);
        let page = std::fs::read_to_string(&report).unwrap();
        assert!(page.contains("The optimum is 2.") && page.matches("<svg").count() >= plots);
        assert!(page.contains("a&amp;b.dat-s") && !page.contains("a&b"));
    }
}

/// Runs until the table's first line, presses Ctrl-C, and returns the exit code.
#[cfg(unix)]
fn interrupt(args: &[&str]) -> Option<i32> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_qipm"));
    let mut child =
        command.args(args).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut table = BufReader::new(child.stdout.take().unwrap()).lines();
    table.next();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    table.for_each(drop);
    child.wait().unwrap().code()
}

#[test]
#[cfg(unix)]
fn an_interrupted_solve_resumes_to_the_very_same_answer() {
    let scratch = Scratch::new();
    let [problem, checkpoint, trace, whole_trace] =
        ["p.dat-s", "saved.json", "trace.jsonl", "whole.jsonl"].map(|name| scratch.path(name));
    stdout(&["generate", "random", "--n=4", "-o", &problem]);
    let solve = ["solve", &problem, "--backend=model", "--steps=short", "--seed=5", "--eps=1e-3"];
    let with = |flags: &[&str]| json(&[&solve[..], flags].concat());

    let flags = ["--checkpoint", &checkpoint, "--trace", &trace];
    assert_eq!(interrupt(&[&solve[..], &flags].concat()), Some(1));
    let (so_far, whole) = (lines(&trace), with(&["--trace", &whole_trace]));
    assert!(!so_far.is_empty() && so_far.len() < lines(&whole_trace).len());
    assert_eq!(with(&["--resume", &checkpoint, "--trace", &trace]), whole);
    assert_eq!(lines(&trace), lines(&whole_trace));

    let saved = std::fs::read_to_string(&checkpoint).unwrap();
    let refused = |args: &[&str], text: &str| {
        refusal(&[args, &["--resume", &scratch.file("other.json", text)]].concat())
    };
    assert!(refused(&solve[..5], &saved).contains("eps 0.001"));
    assert!(refused(&solve, &saved[..saved.len() / 2]).contains("not a whole checkpoint"));
    assert!(
        refused(&solve, &saved.replacen("\"step\":1.0", "\"step\":2.0", 1)).contains("damaged")
    );
    scratch.file("p.dat-s", SMALL);
    assert!(refused(&solve, &saved).contains("another problem"));
}

#[test]
#[ignore = "needs ../shared"]
fn every_published_optimum_is_met_on_exact_and_on_model() {
    let table = std::fs::read_to_string(shared("data/optima.csv")).unwrap();
    assert!(table.contains(",optimal,"), "the table has no optimum");
    for row in table.lines().skip(1) {
        let [file, status, optimum, tolerance] = row.split(',').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        // hinf1 has no interior, and whether rounding lets it reach 1e-6 is luck.
        let eps = if file.contains("hinf1") { "--eps=1e-5" } else { "--eps=1e-6" };
        for backend in ["--backend=exact", "--backend=model"] {
            let result = json(&["solve", &shared(&format!("data/{file}")), backend, eps]);
            assert_eq!(result["status"], status, "{file}");
            if status == "optimal" {
                assert_optimum(&result, optimum.parse().unwrap(), tolerance.parse().unwrap());
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn model_proves_infeasibility_with_the_papers_matrix_too() {
    for (name, status) in [("infp1", "primal_infeasible"), ("infd1", "dual_infeasible")] {
        let problem = shared(&format!("data/sdplib/{name}.dat-s"));
        for flag in ["--direction=hkm", "--without=reflection,adapted-basis"] {
            assert_eq!(json(&["solve", &problem, "--backend=model", flag])["status"], status);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn both_methods_solve_truss1_on_model_in_every_direction() {
    let truss = shared("data/sdplib/truss1.dat-s");
    for method in ["feasible", "infeasible"] {
        for direction in ["nt", "hkm", "aho"] {
            let flags = ["--backend=model", "--method", method, "--direction", direction];
            assert_optimum(&json(&[&["solve", &truss][..], &flags].concat()), -8.999996, 1e-5);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn gates_solve_sdplib_problems_for_what_the_model_bills() {
    for (name, optimum, preset) in [
        ("truss1", -8.999996, "--without=adapted-basis"),
        ("truss4", -9.009996, "--without=adapted-basis"),
        ("control1", 17.78463, "--preset=hybrid"),
    ] {
        let problem = shared(&format!("data/sdplib/{name}.dat-s"));
        let [gate, model] = ["--backend=gate", "--backend=model"].map(|backend| {
            let result = json(&["solve", &problem, backend, preset]);
            assert_optimum(&result, optimum, 1e-5);
            result["cost"]["qram_queries"].as_f64().unwrap()
        });
        assert!((0.5..2.0).contains(&(gate / model)), "{name}: {gate} against {model}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_reflection_form_is_far_cheaper_than_the_papers_basis_on_degenerate_problems() {
    for (name, optimum, eps) in [
        ("truss1", -8.999996, "--eps=1e-6"),
        ("control1", 17.78463, "--eps=1e-6"),
        ("hinf1", 2.0326, "--eps=1e-4"),
    ] {
        let problem = shared(&format!("data/sdplib/{name}.dat-s"));
        let [reflection, one_basis] = ["adapted-basis", "reflection,adapted-basis"].map(|off| {
            let result = json(&["solve", &problem, "--backend=model", eps, "--without", off]);
            assert_optimum(&result, optimum, 1e-2);
            let field = |name: &str| result["cost"][name].as_f64().unwrap();
            (field("qram_queries") + field("qram_writes"), field("classical_flops"))
        });
        assert!(reflection.0 * 10.0 <= one_basis.0 && reflection.1 <= one_basis.1, "{name}");
    }
}
