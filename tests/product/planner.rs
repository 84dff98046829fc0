//! `--minimize`.

use serde_json::Value;

use crate::support::{json, refusal, stdout};

const SIZES: [&str; 5] = ["estimate", "--n", "20", "--kappa", "30"];

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn each_goal_gets_the_least_of_its_own_resource() {
    let goals = [("t-count", "t_total"), ("t-depth", "t_depth"), ("qubits", "qubits")];
    let plans = goals.map(|(goal, _)| json(&[&SIZES[..], &["--minimize", goal]].concat()));
    for (own, (_, field)) in plans.iter().zip(goals) {
        assert_ne!(own["options"]["qram"], "oracle");
        assert!(
            plans
                .iter()
                .all(|other| number(&own["cost"][field]) <= 1.06 * number(&other["cost"][field])),
            "{field}"
        );
        for choice in own["plan"]["choices"].as_array().unwrap() {
            let chosen = choice["chosen"].as_str().unwrap();
            assert_eq!(own["options"][choice["flag"].as_str().unwrap()], chosen);
            assert_eq!(choice["counts"][chosen], own["cost"][field]);
        }
    }
    assert_ne!(plans[0]["options"]["qram"], plans[1]["options"]["qram"]);
}

#[test]
fn the_planner_improves_a_poor_preset_and_keeps_given_flags() {
    let solve = ["solve", "examples/hyperbola.dat-s", "--backend", "model", "--eps", "1e-3"];
    let poor = [&solve[..], &["--preset", "paper", "--steps", "long", "--solver", "qsvt"]].concat();
    let planned = json(&[&poor[..], &["--minimize", "queries"]].concat());
    assert_eq!(planned["options"]["solver"], "qsvt");
    assert!(
        10.0 * number(&planned["cost"]["qram_queries"])
            < number(&json(&poor)["cost"]["qram_queries"])
    );
}

#[test]
fn the_text_shows_what_each_value_would_cost() {
    let text = stdout(&[&SIZES[..], &["--minimize", "queries"]].concat());
    assert!(text.contains("--tomography coherent") && text.contains("chosen"), "{text}");
    assert!(
        refusal(&["estimate", "--n", "10,20", "--kappa", "10", "--minimize", "qubits"])
            .contains("sweep")
    );
}

#[test]
fn the_reflection_form_is_never_assembled_unless_that_is_asked_for() {
    let plan = |flags: &[&str]| json(&[&SIZES[..], &["--minimize", "queries"], flags].concat());
    let chooses_encoding = |estimate: &Value| {
        estimate["plan"]["choices"].as_array().unwrap().iter().any(|it| it["flag"] == "encoding")
    };
    let best = plan(&[]);
    assert!(best["options"]["encoding"] == "factored" && !chooses_encoding(&best));
    assert_eq!(plan(&["--encoding", "assembled"])["options"]["encoding"], "assembled");
    assert!(chooses_encoding(&plan(&["--preset", "hybrid"])));
}
