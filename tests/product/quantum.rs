//! `qipm solve` on the quantum back ends.

use serde_json::Value;

use crate::support::{Scratch, json, qipm, refusal, shared, stdout};

const HYPERBOLA: &str = "examples/hyperbola.dat-s";
const PAPER_MATRIX: [&str; 2] = ["--without", "reflection,adapted-basis"];

fn solve(problem: &str, backend: &str, flags: &[&str]) -> Value {
    json(&[&["solve", problem, "--backend", backend], flags].concat())
}

fn assert_solved(result: &Value, backend: &str, optimum: f64, tolerance: f64) {
    assert_eq!(result["status"], "optimal");
    assert_eq!(result["iterations_by_backend"][backend], result["iterations"]);
    let objective = result["objective"].as_f64().unwrap();
    assert!((objective - optimum).abs() <= tolerance * (1.0 + optimum.abs()), "{objective}");
    assert_eq!(result["adapted_iterations"], 0);
    assert_eq!(result["simulated"]["gates"] != 0, backend == "gate");
}

fn sdpa_example() -> String {
    shared("data/small/sdpa_example1.dat-s")
}

#[test]
fn gates_solve_our_examples() {
    for (name, optimum) in
        [("hyperbola.dat-s", 4.0), ("maxcut.dat-s", 4.522_542_5), ("workshop.mps", 9.0)]
    {
        assert_solved(&solve(&format!("examples/{name}"), "gate", &[]), "gate", optimum, 1e-5);
    }
}

#[test]
fn gates_solve_with_every_encoding_solver_and_read_out() {
    for flags in [
        &["--solver", "qsvt"][..],
        &["--tomography", "coherent"],
        &["--readout", "one-shot"],
        &["--encoding", "assembled", "--without", "reflection,adapted-basis"],
        &["--preset", "hybrid"],
        &["--encoding", "amplified"],
        &PAPER_MATRIX,
    ] {
        assert_solved(
            &solve(HYPERBOLA, "gate", &[flags, &["--eps", "1e-4"]].concat()),
            "gate",
            4.0,
            1e-3,
        );
    }
}

#[test]
fn the_same_seed_gives_the_same_output_with_any_threads() {
    let run = |flags: &[&str]| {
        stdout(&[&["solve", "examples/maxcut.dat-s", "--backend", "gate"], flags].concat())
    };
    assert_eq!(run(&["--threads", "1"]), run(&["--threads", "3"]));
    assert_ne!(run(&["--seed", "1"]), run(&[]));
}

#[test]
fn auto_takes_the_most_faithful_back_end_that_there_is_time_for() {
    assert_solved(&json(&["solve", HYPERBOLA]), "gate", 4.0, 1e-5);
    let scratch = Scratch::new();
    let problem = scratch.path("large.dat-s");
    stdout(&["generate", "maxcut", "--n", "60", "-o", &problem]);
    let result = json(&["solve", &problem, "--eps", "0.1", "--preset", "hybrid"]);
    assert_eq!(result["iterations_by_backend"]["model"], result["iterations"]);
}

#[test]
fn a_problem_too_large_for_gates_is_refused_with_what_it_would_need() {
    let scratch = Scratch::new();
    let problem = scratch.path("large.dat-s");
    for (order, preset) in [("120", "hybrid"), ("1100", "best")] {
        stdout(&["generate", "maxcut", "--n", order, "--m", "4000", "-o", &problem]);
        let refused = |backend| refusal(&["solve", &problem, "--preset", preset, backend]);
        let (message, parts) =
            (refused("--backend=gate"), ["qubits", "for one iteration", "--backend model"]);
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
        assert!(refused("--backend=block").contains("--backend model"));
    }
}

#[test]
fn the_model_needs_no_room_for_the_newton_matrix() {
    let scratch = Scratch::new();
    let problem = scratch.path("large.dat-s");
    stdout(&["generate", "maxcut", "--n=200", "-o", &problem]);
    let output = qipm(&["solve", &problem, "--backend=model", "--max-iterations=2", "--json"]);
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["iterations_by_backend"]["model"], 2);
    assert!(result["cost"]["qram_writes"].as_u64() < Some(40 * 200 * 200));
}

#[test]
fn assembling_the_reflection_form_is_warned_of() {
    let warnings = |preset| {
        solve(HYPERBOLA, "model", &["--encoding=assembled", preset])["warnings"].to_string()
    };
    assert!(warnings("--preset=best").contains("forms the Newton matrix classically"));
    assert_eq!(warnings("--preset=hybrid"), "[]");
}

#[test]
#[ignore = "needs ../shared"]
fn gates_and_blocks_reach_the_published_optima() {
    for (name, backend, eps, optimum) in [
        ("sdpa_example1", "gate", "1e-6", -41.9),
        ("maxcut_triangle", "gate", "1e-6", 2.25),
        ("chsh", "gate", "1e-6", 8f64.sqrt()),
        ("theta_c5", "gate", "1e-6", 5f64.sqrt()),
        ("chsh", "block", "1e-6", 8f64.sqrt()),
        ("theta_c5", "block", "1e-6", 5f64.sqrt()),
    ] {
        let problem = shared(&format!("data/small/{name}.dat-s"));
        assert_solved(&solve(&problem, backend, &["--eps", eps]), backend, optimum, 1e-5);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_papers_factored_matrix_reaches_them_too() {
    for (name, backend, eps, optimum) in [
        ("sdpa_example1", "gate", 1e-6, -41.9),
        ("maxcut_triangle", "gate", 1e-3, 2.25),
        ("chsh", "block", 1e-6, 8f64.sqrt()),
        ("theta_c5", "block", 1e-6, 5f64.sqrt()),
    ] {
        let (problem, flag) = (shared(&format!("data/small/{name}.dat-s")), eps.to_string());
        let result = solve(&problem, backend, &[&PAPER_MATRIX[..], &["--eps", &flag]].concat());
        assert_solved(&result, backend, optimum, 10.0 * eps);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn both_methods_run_on_gates_in_every_direction() {
    for method in ["feasible", "infeasible"] {
        for direction in ["nt", "hkm", "aho"] {
            let flags = ["--method", method, "--direction", direction, "--eps", "1e-2"];
            assert_solved(&solve(&sdpa_example(), "gate", &flags), "gate", -41.9, 2e-2);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_bucket_brigade_is_simulated_with_its_own_gates() {
    let result = solve(&sdpa_example(), "gate", &["--qram", "bucket-brigade", "--eps", "1e-2"]);
    assert_solved(&result, "gate", -41.9, 2e-2);
    assert!(result["simulated"]["qubits"].as_u64() > Some(30));
    assert!(!result["simulated"]["substitutions"].to_string().contains("multiplexor"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_paper_preset_solves_on_blocks_and_steps_on_gates() {
    assert_solved(&solve(&sdpa_example(), "block", &["--preset", "paper"]), "block", -41.9, 1e-5);
    let [gate, block] = ["gate", "block"].map(|backend| {
        let flags = ["--preset", "paper", "--max-iterations", "3", "--json", "--backend", backend];
        let output = qipm(&[&["solve", &sdpa_example()], &flags[..]].concat());
        serde_json::from_slice::<Value>(&output.stdout).unwrap()
    });
    assert_eq!(gate["iterations_by_backend"]["gate"], 3);
    assert!(
        (gate["objective"].as_f64().unwrap() - block["objective"].as_f64().unwrap()).abs() < 0.1
    );
}

#[test]
#[ignore = "needs ../shared"]
fn the_model_bills_within_a_factor_of_two_of_gates_and_blocks() {
    for (name, flags) in [
        ("sdpa_example1", &[][..]),
        ("maxcut_triangle", &[]),
        ("chsh", &[]),
        ("theta_c5", &[]),
        ("sdpa_example1", &["--preset", "hybrid"]),
        ("sdpa_example1", &["--without", "reflection,adapted-basis", "--eps", "1e-3"]),
    ] {
        let problem = shared(&format!("data/small/{name}.dat-s"));
        let [gate, block, model] = ["gate", "block", "model"].map(|backend| {
            let total = |seed| {
                solve(&problem, backend, &[flags, &["--seed", seed]].concat())["cost"]["t_total"]
                    .as_f64()
                    .unwrap()
            };
            ["0", "1", "2"].map(total).iter().sum::<f64>()
        });
        assert!(
            [gate, block].iter().all(|other| (0.5..2.0).contains(&(model / other))),
            "{name}: {gate} {block} {model}"
        );
    }
}
