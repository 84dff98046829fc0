//! What `solve` says of problems that are badly scaled, and of the algorithm that it ran.

use serde_json::{Value, json as value};

use crate::support::{Scratch, json, shared, stdout};

fn warns(result: &Value, words: &str) -> bool {
    result["warnings"].as_array().unwrap().iter().any(|it| it.as_str().unwrap().contains(words))
}

#[test]
#[ignore = "needs ../shared"]
fn the_known_hard_inputs_get_their_verdicts() {
    let optima = [
        ("free_variables.dat-s", 173.0),
        ("free_variables.mps", -173.0),
        ("free_cycle.mps", -120.0),
        ("large_bounds.mps", 1.0),
        ("huge_inactive_bound.mps", 24.0),
        ("large_solution.mps", 2f64.powi(30)),
        ("squares_of_millions.cbf", 1.260290258e12),
    ];
    let infeasible = [
        "contradiction_beside_large_bound.mps",
        "infeasible_and_shifted.dat-s",
        "infeasible_with_large_bound.mps",
        "both_sides_infeasible.mps",
    ];
    for backend in ["exact", "auto"] {
        let solve =
            |name| json(&["solve", &shared(&format!("data/faults/{name}")), "--backend", backend]);
        for (name, optimum) in optima {
            let result = solve(name);
            let error = result["objective"].as_f64().unwrap() - optimum;
            assert!(error.abs() < 3e-6 * (1.0 + optimum.abs()), "{name}: {result}");
        }
        for name in infeasible {
            assert_eq!(solve(name)["status"], "primal_infeasible", "{name}");
        }
        assert!(warns(&solve("rounding_noise_rows.cbf"), "row 1, row 2, row 3 are"));
    }
}

#[test]
fn rows_of_rounding_noise_are_named_in_each_format() {
    let mps = "NAME;ROWS; N cost; L cap; E balance;COLUMNS; x cost -1 cap 1; x balance 3e-16;\
               RHS; r cap 4;ENDATA";
    let cbf = "VER;3;OBJSENSE;MIN;VAR;1 1;L+ 1;CON;3 2;L+ 2;L= 1;ACOORD;3;0 0 1;1 0 2;2 0 3e-16";
    let sdpa = "1;2;1 -2;1;0 1 1 1 1;1 1 1 1 1;1 2 1 1 2;1 2 2 2 3e-16";
    let scratch = Scratch::new();
    for (text, name) in [(mps, "row `balance`"), (cbf, "row 2"), (sdpa, "row 2 of block 2")] {
        let solve = |text: &str| {
            json(&["solve", &scratch.file("problem", text.replace(';', "\n")), "--backend=exact"])
        };
        assert!(warns(&solve(text), &format!("of {name} are at most 3.0e-16")), "{text}");
        assert_eq!(solve(&text.replace("3e-16", "3e-6"))["warnings"], value!([]));
    }
}

#[test]
fn an_unbounded_problem_is_called_so_and_its_trace_has_both_stages() {
    let text = "NAME;ROWS; N cost; G lead; G both;COLUMNS; x cost -1 lead 1; x both 1;\
                \x20y lead -1 both 2;RHS; r lead 1 both 5;ENDATA";
    let scratch = Scratch::new();
    let (problem, trace) = (scratch.file("p.mps", text.replace(';', "\n")), scratch.path("trace"));
    let result = json(&["solve", &problem, "--backend", "model", "--trace", &trace]);
    assert!(result["status"] == "dual_infeasible" && result["unbounded"] == true);
    assert_eq!(result["stages"][1]["goal"], "feasible_point");
    let last = std::fs::read_to_string(&trace).unwrap().lines().last().unwrap().to_owned();
    assert_eq!(serde_json::from_str::<Value>(&last).unwrap()["stage"], 1);
    assert_eq!(json(&["estimate", "--trace", &trace])["cost"], result["cost"]);
    assert!(stdout(&["solve", &problem, "--backend", "exact"]).contains("unbounded"));
}

#[test]
fn a_preset_is_one_algorithm_at_every_size() {
    let scratch = Scratch::new();
    let problem = scratch.path("many.dat-s");
    stdout(&["generate", "random", "--n", "18", "--m", "165", "-o", &problem]);
    let export = ["export", "newton", &problem, "-o", &scratch.path("newton.qasm")];
    for command in [&["solve", &problem, "--backend", "exact"][..], &export] {
        for preset in ["best", "hybrid"] {
            let result = json(&[command, &["--preset", preset, "--without=norm-reuse"]].concat());
            let uses = |name| result["options"]["techniques"].to_string().contains(name);
            assert!(uses("adapted-basis") && !uses("norm-reuse"));
            assert_eq!(uses("reflection"), preset == "best");
        }
    }
}

/// Each pair of rows holds [x 1; 1 x] ⪰ 0 if `coupled`, and else x ≥ 1 twice.
fn sparse_problem(block: i32, coupled: bool) -> String {
    let order = block.abs();
    let entry = |i| match (coupled, i % 2) {
        (true, 0) => format!("1 1 {i} {i} 1\n0 1 {} {i} 1\n", i - 1),
        (true, _) => format!("1 1 {i} {i} 1\n"),
        (false, _) => format!("1 1 {i} {i} 1\n0 1 {i} {i} 1\n"),
    };
    format!("1\n1\n{block}\n1\n{}", (1..=order).map(entry).collect::<String>())
}

#[test]
#[cfg(target_os = "linux")]
fn a_block_that_is_declared_dense_takes_the_memory_of_its_data() {
    let scratch = Scratch::new();
    let solution = |block, coupled| {
        let problem = scratch.file("p.dat-s", sparse_problem(block, coupled));
        // One dense matrix of order 8,000 takes 488 MiB.
        let command = "ulimit -d 400000; exec \"$0\" solve \"$1\" --backend exact --threads 1 \
                       --solution \"$1.sol\"";
        let mut shell = std::process::Command::new("sh");
        let run =
            shell.args(["-c", command, env!("CARGO_BIN_EXE_qipm"), &problem]).output().unwrap();
        assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
        std::fs::read_to_string(problem + ".sol").unwrap()
    };
    assert_eq!(solution(8000, false), solution(-8000, false));
    assert!(solution(8000, true).contains("\n2 1 7999 8000 "));
}
