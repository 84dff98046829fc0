use super::*;

const WHOLE: View = View { depth: 0, width: 100, limit: 100 };

fn diagram(body: &str, view: View) -> Diagram {
    let text = format!("include \"qelib1.inc\"; qreg q[2]; qreg flag[1]; creg c[2]; {body}");
    Diagram::new(&Circuit::from_qasm(text).unwrap(), view).unwrap()
}

#[test]
fn gates_measurements_and_conditions_are_drawn_in_order() {
    let body = "h q[0]; cx q[0], flag[0]; cp(pi/2) q[1], q[0]; swap q[1], flag[0];
                measure q[0] -> c[1]; if (c == 2) rz(0.3) flag[0];";
    let expected = "\
q[0] ─┤H├─●─┤P(π/2)├─┤measure → c[1]├───────────────────
          │     │
q[1] ─────┼─────●───────────×───────────────────────────
          │                 │
flag ─────⊕─────────────────×─────────┤Rz(0.30) if c=2├─
";
    assert_eq!(diagram(body, WHOLE).text(), expected);
}

#[test]
fn a_condition_comes_after_the_measurement_that_it_reads() {
    let text = diagram("measure q[0] -> c[0]; if (c == 1) x flag[0];", WHOLE).text();
    let column = |word| text.lines().find_map(|line| Some(characters(line.split_once(word)?.0)));
    assert!(column("measure") < column("X if"), "{text}");
}

#[test]
fn each_level_of_depth_opens_one_level_of_definitions() {
    let body = "gate inner a, b { cz a, b; } gate outer a, b { inner b, a; } outer q[0], flag[0];";
    let [top, middle, bottom] =
        [0, 1, 2].map(|depth| diagram(body, View { depth, ..WHOLE }).text());
    let expected = "      ┌────────┐
q[0] ─┤1       ├─
      │        │
q[1] ─│  inner │─
      │        │
flag ─┤0       ├─
      └────────┘
";
    assert!(top.contains("outer"));
    assert_eq!(middle, expected);
    assert_eq!(bottom.matches('●').count(), 2);
}

#[test]
fn a_long_picture_folds_and_says_where_it_stops() {
    let picture = diagram(&"h q[0];".repeat(50), View { depth: 0, width: 46, limit: 25 });
    let (text, svg) = (picture.text(), picture.svg());
    assert!(text.lines().all(|line| characters(line) <= 46));
    assert_eq!((text.matches("q[0]").count(), text.matches('H').count()), (3, 25));
    assert_eq!((svg.matches(">q[0]<").count(), svg.matches(">H<").count()), (3, 25));
    assert!(text.contains("goes on after these 25") && svg.contains("goes on after these 25"));
}
