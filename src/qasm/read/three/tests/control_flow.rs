//! Loops, measurements and conditions.

use super::*;
use crate::circuit::Op;
use crate::circuit::reference::run;

#[test]
fn a_loop_takes_each_value_of_its_range_or_set() {
    assert_same("for int i in [0:1] cx q[i], q[i + 1];", "cx q[0], q[1]; cx q[1], q[2];");
    assert_same(
        "for uint[3] i in [5:-3:0] { rx(i) q[0]; h q[0]; }",
        "rx(5) q[0]; h q[0]; rx(2) q[0]; h q[0];",
    );
    assert_same("for float t in {0.5, pi} { ry(t) q[1]; }", "ry(0.5 + pi) q[1];");
    assert_same("for i in [1:0] { x q[i - 9]; } for int i in {} x q;", "");
}

#[test]
fn an_inner_variable_hides_an_outer_one_only_in_its_block() {
    assert_same(
        "const int i = 2; for int i in [1:1] { for int i in [0:i] h q[i]; t q[i]; } x q[i];",
        "h q[0]; h q[1]; t q[1]; x q[2];",
    );
}

#[test]
fn a_loop_that_ignores_its_variable_is_not_unrolled() {
    let read =
        read_body("for int i in [1:10**15] { t q[0]; pow(10**15) @ h q[1]; }", ReadPurpose::Run);
    assert!(matches!(read.routine.ops(), [Op::Repeat(1_000_000_000_000_000, _)]));
    assert!((read.unrolled / 1e30 - 1.0).abs() < 1e-12);
    assert!(routine("for int i in [1:10**15] { barrier q; delay[2.5 us] q[0]; }").ops().is_empty());
}

#[test]
fn a_constant_condition_picks_its_block_as_it_is_read() {
    assert_same(
        "for int i in [0:3] { if ((i + 1) % 2 == 0 && !(i > 2)) t q[i]; else if (i < 3) h q[i]; }
         if (false && c[9 + 0]) x q;",
        "h q[0]; t q[1]; h q[2];",
    );
}

/// Asserts that exactly the right block runs, and runs once, for each value of the bits.
fn assert_condition(condition: &str, holds: fn(usize) -> bool) {
    let body = format!(
        "qubit[2] taken; c = measure q; if ({condition}) x taken[0]; else {{ x taken[1]; }}"
    );
    let read = routine(&body);
    for value in 0..8 {
        let expected = value + if holds(value) { 8 } else { 16 };
        assert_eq!(run(&read, value)[expected].re, 1.0, "`{condition}` at {value}");
    }
}

#[test]
fn each_condition_holds_at_the_values_that_it_describes() {
    assert_condition("c", |c| c != 0);
    assert_condition("!c", |c| c == 0);
    assert_condition("c == \"110\"", |c| c == 6);
    assert_condition("c != 0x5", |c| c != 5);
    assert_condition("c < 5", |c| c < 5);
    assert_condition("2 * 3 <= c", |c| c >= 6);
    assert_condition("c > -1 && c < 100 && c != 8", |_| true);
    assert_condition("c[0] == false", |c| c & 1 == 0);
    assert_condition("!c[0] == c[-1]", |c| c & 1 != c >> 2);
    assert_condition("c[0] || c[1] && ~c[2]", |c| c & 1 == 1 || c >> 1 == 1);
    assert_condition("((c[0] | c[1])) & c[2]", |c| c > 4);
    assert_condition("(c[0] ^ c[1] ^ c[2]) == 1", |c| c.count_ones() % 2 == 1);
    assert_condition("c[0] ^ c >= 2", |c| (c & 1 == 1) != (c >= 2));
}

#[test]
fn a_block_that_measures_into_its_condition_does_not_lead_to_the_other() {
    let read = routine(
        "bit b = measure q[0];
         if (b) { x q[0]; measure q[0] -> b; x q[1]; } else { x q[2]; }",
    );
    assert_eq!([run(&read, 0b001)[0b010].re, run(&read, 0b000)[0b100].re], [1.0; 2]);
}

#[test]
fn a_condition_may_be_wider_than_any_machine_integer() {
    let read = routine(&format!("bit[70] wide; if (wide == {}) x q[0];", (1u128 << 69) + 5));
    let [Op::If { value: 32, body, .. }] = read.ops() else { panic!() };
    assert!(matches!(body[..], [Op::If { value: 5, .. }]));
}

#[test]
fn for_counting_each_block_is_held_once() {
    let mut gates = 0;
    let read = read_body("if (c != 3) t q[0]; else h q[1];", ReadPurpose::Count);
    Op::walk(read.routine.ops(), &mut |op| gates += usize::from(matches!(op, Op::Gate(_))));
    assert_eq!(gates, 2);
}
