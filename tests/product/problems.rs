//! Problem files, presolve and `qipm generate`.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, json, qipm, refusal, shared, stdout};

fn solve(path: &str) -> Value {
    json(&["solve", path, "--backend", "exact"])
}

/// Solves a problem given with semicolons for line ends, whatever the exit code.
fn attempt(lines: &str) -> Value {
    let scratch = Scratch::new();
    let path = scratch.file("problem", lines.replace(';', "\n"));
    let output = qipm(&["solve", &path, "--backend", "exact", "--json"]);
    let message = String::from_utf8_lossy(&output.stderr);
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{lines}: {message}"))
}

fn assert_near(value: &Value, expected: f64, context: &str) {
    let error = (value.as_f64().unwrap_or(f64::NAN) - expected).abs();
    assert!(error <= 1e-4 * (1.0 + expected.abs()), "{context}: {value} is not {expected}");
}

#[test]
fn the_examples_reach_the_optima_that_they_state() {
    let max_cut = (25.0 + 5.0 * 5f64.sqrt()) / 8.0;
    for (name, optimum) in [("hyperbola.dat-s", 4.0), ("maxcut.dat-s", max_cut)] {
        assert_near(&solve(&format!("examples/{name}"))["objective"], optimum, name);
    }
    let (workshop, distance) = (solve("examples/workshop.mps"), solve("examples/distance.cbf"));
    assert_near(&workshop["objective"], 9.0, "workshop");
    assert_near(&workshop["variables"]["chairs"], 3.0, "chairs");
    assert_near(&distance["objective"], 4.0, "distance");
    assert_near(&distance["variables"]["x0"], 4.0, "t");
}

#[test]
#[ignore = "needs ../shared"]
fn every_way_of_saving_a_problem_gives_its_optimum_or_the_right_refusal() {
    let refusals = [
        ("refuse_conflicting_entries", "line 10: conflicting entries"),
        ("refuse_cut_short", "line 9: an entry has 5 numbers"),
        ("refuse_index_outside_block", "line 10: the row index"),
        ("refuse_integer_variables", "line 10: integer variables"),
    ];
    let files: Vec<_> = fs::read_dir(shared("data/forms")).unwrap().collect();
    assert!(files.len() > refusals.len());
    let mut refused = 0;
    for file in files {
        let path = file.unwrap().path().display().to_string();
        match refusals.iter().find(|(name, _)| path.contains(name)) {
            Some((_, cause)) => {
                assert!(refusal(&["solve", &path]).contains(cause), "{path}");
                refused += 1;
            }
            None => assert_near(&solve(&path)["objective"], 3.0, &path),
        }
    }
    assert_eq!(refused, refusals.len());
}

/// JuMP's conventions: no comments, free scalars in CBF, and an equality as two SDPA entries.
#[test]
fn an_equality_is_solved_in_the_forms_that_modelling_tools_give_it() {
    let sdpa = "2;2;2 -2;1.0 4.0;0 1 1 2 -1.0;1 1 1 1 1.0;2 1 2 2 1.0;\
        0 2 1 1 4.0;1 2 1 1 1.0;0 2 2 2 -4.0;1 2 2 2 -1.0";
    let cbf = "VER;3;;OBJSENSE;MIN;;VAR;2 1;F 2;;PSDCON;1;2;;CON;1 1;L= 1;;OBJACOORD;2;0 1.0;1 4.0;;\
        ACOORD;1;0 0 1.0;;BCOORD;1;0 -4.0;;HCOORD;2;0 0 0 0 1.0;0 1 1 1 1.0;;DCOORD;1;0 1 0 1.0";
    for text in [sdpa, cbf] {
        let result = attempt(text);
        assert_eq!(result["status"], "optimal", "{text}");
        assert_near(&result["objective"], 5.0, text);
    }
}

#[test]
fn degenerate_problems_get_the_right_answer() {
    let cases = [
        ("no variables", "0;1;2;0 1 1 1 -1;0 1 2 2 -2", 0.0),
        ("one entry", "1;1;1;2;0 1 1 1 3;1 1 1 1 1", 6.0),
        ("zero matrices", "1;1;2;0;0 1 1 1 0", 0.0),
        ("no objective", "1;1;2;0;0 1 1 2 1;1 1 1 1 1;1 1 2 2 1", 0.0),
        ("no constant", "1;1;2;1;1 1 1 1 2;1 1 1 2 1;1 1 2 2 2", 0.0),
        (
            "singular slack",
            "1;1;2;1;0 1 1 1 1;0 1 1 2 1;0 1 2 2 1;1 1 1 1 1;1 1 1 2 1;1 1 2 2 1",
            1.0,
        ),
        ("no dual interior", "2;1;2;0 1;0 1 2 2 2;1 1 1 1 1;2 1 1 2 0;2 1 2 2 1", 2.0),
    ];
    for (name, text, optimum) in cases {
        let result = attempt(text);
        assert_eq!(result["status"], "optimal", "{name}");
        assert_near(&result["objective"], optimum, name);
    }
    assert_eq!(attempt("0;1;2;0 1 1 2 1")["status"], "primal_infeasible");
    assert_eq!(attempt("1;1;2;1;0 1 1 1 -1")["status"], "dual_infeasible");
}

#[test]
fn a_starting_point_is_carried_through_presolve() {
    // The third variable repeats the second, which the solver alone could not handle.
    let problem = "3\n1\n2\n100 4 4\n0 1 1 2 -1\n1 1 1 1 100\n2 1 2 2 1\n3 1 2 2 1\n";
    let point = "0.04 0.25 0.75\n1 1 1 1 4\n1 1 1 2 1\n1 1 2 2 1\n2 1 1 1 1\n2 1 2 2 4\n";
    let scratch = Scratch::new();
    let (problem, start) = (scratch.file("p.dat-s", problem), scratch.file("start", point));
    let result = json(&["solve", &problem, "--start", &start, "--backend", "exact"]);
    assert_near(&result["objective"], 4.0, "from a start");
}

/// min x + 4y with [x 1; 1 y] ⪰ 0, in other units for the costs, the constant, x and the first row.
#[test]
fn the_units_of_the_data_do_not_matter() {
    for choice in 0..81 {
        let [cost, constant, x, row] =
            [1, 3, 9, 27].map(|place| [1e-8, 1.0, 1e8][choice / place % 3]);
        let (c1, c2, f0, f1) = (cost * x, 4.0 * cost, -constant * f64::sqrt(row), x * row);
        let text = format!("2;1;2;{c1:e} {c2:e};0 1 1 2 {f0:e};1 1 1 1 {f1:e};2 1 2 2 1");
        let result = attempt(&text);
        assert_eq!(result["status"], "optimal", "{text}");
        let ratio = result["objective"].as_f64().unwrap() / (cost * constant);
        assert_near(&ratio.into(), 4.0, &text);
    }
}

/// Every point has DIMACS errors near 10⁻⁸ in these, so those errors alone would accept the start.
#[test]
fn tiny_data_are_solved_as_far_as_any_other() {
    let feasible = attempt("2;1;2;1e-8 4e-8;0 1 1 2 -1e-8;1 1 1 1 1e-8;2 1 2 2 1e-8");
    let objective = feasible["objective"].as_f64().unwrap();
    assert!(
        feasible["status"] == "optimal" && (objective / 4e-8 - 1.0).abs() < 1e-4,
        "{objective}"
    );
    // [x 1; 1 −x] is never positive semidefinite.
    let infeasible = attempt("1;1;2;1e-8;0 1 1 2 -1e-8;1 1 1 1 1e-8;1 1 2 2 -1e-8");
    assert_eq!(infeasible["status"], "primal_infeasible");
}

#[test]
fn generated_problems_are_solvable_and_follow_the_seed() {
    let scratch = Scratch::new();
    let path = scratch.path("problem.dat-s");
    let data = |family, seed| {
        stdout(&["generate", family, "--n", "6", "--seed", seed, "-o", &path]);
        fs::read_to_string(&path).unwrap().split_once('\n').unwrap().1.to_owned()
    };
    for family in ["maxcut", "theta", "random", "lp"] {
        assert_eq!(data(family, "1"), data(family, "1"));
        assert_ne!(data(family, "1"), data(family, "2"));
        assert_eq!(solve(&path)["status"], "optimal");
    }
    // The complete graph's relaxation is n²/4, and its Lovász number is 1.
    for (family, optimum) in [("maxcut", 9.0), ("theta", 1.0)] {
        stdout(&["generate", family, "--n", "6", "--m", "15", "-o", &path]);
        assert_near(&solve(&path)["objective"], optimum, family);
    }
    assert!(
        refusal(&["generate", "lp", "--n", "3", "--m", "4", "-o", &path]).contains("at most 3")
    );
    assert!(refusal(&["generate", "random", "--n", "1e3", "-o", &path]).contains("too large"));
}
