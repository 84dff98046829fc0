use proptest::prelude::*;

use crate::circuit::reference::unitary;
use crate::circuit::{Angle, Bits, Kind, Mark, Op};
use crate::qasm::read::*;
use crate::qasm::{Layout, Program, Version};

const PREAMBLE: &str = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\nqreg q[3]; creg c[2];\n";

/// Reads `text` as if it were the content of the file `f.qasm`.
fn parse(text: &str, purpose: ReadPurpose) -> Result<ParsedCircuit, FileError> {
    let main = SourceText { path: Some("f.qasm".into()), text: text.to_owned().into() };
    crate::qasm::read::parse(&main, Includes::on_disk(&mut vec![main.clone()]), purpose)
}

fn read_body(body: &str) -> Result<Routine, String> {
    let circuit = parse(&format!("{PREAMBLE}{body}"), ReadPurpose::Run);
    circuit.map(|circuit| circuit.routine).map_err(|error| error.to_string())
}

fn assert_same(left: &str, right: &str) {
    let [a, b] = [left, right].map(|body| unitary(&read_body(body).unwrap()));
    assert!((a - b).norm() < 1e-12, "`{left}` is not `{right}`");
}

#[test]
fn definitions_bind_their_parameters_and_qubits() {
    assert_same(
        "gate inner(a, b) x, y { rx(a - b) y; barrier x, y; CX y, x; }
         gate outer(t) x, y { inner(2*t, t/2) y, x; }
         outer(0.2) q[2], q[0];",
        "rx(0.3) q[2]; cx q[2], q[0];",
    );
}

#[test]
fn a_statement_is_broadcast_over_whole_registers() {
    assert_same(
        "qreg r[1]; h q; cx r[0], q;",
        "qreg r[1]; h q[0]; h q[1]; h q[2]; cx r[0],q[0]; cx r[0],q[1]; cx r[0],q[2];",
    );
}

#[test]
fn a_files_own_definition_of_an_added_gate_holds() {
    assert_same("gate swap a, b { cz a, b; } swap q[0], q[1];", "cz q[0], q[1];");
    assert_same("opaque delay(t) a; delay(100) q[0];", "");
}

#[test]
fn a_statement_that_recurs_means_what_it_means_in_each_place() {
    assert_same(
        "gate g q, r { cx q, r; } gate f r, q { cx q, r; } g q[0], q[1]; f q[0], q[2];
         x // a;
         q[0]; x // a;
         q[1];",
        "cx q[0], q[1]; cx q[2], q[0]; x q[0]; x q[1];",
    );
}

#[test]
fn there_is_one_routine_for_each_value_of_the_parameters() {
    let routine = read_body("gate g(t) a { rz(t) a; } g(0.5) q[0]; g(1/2) q[1]; g(1) q[0];");
    let routine = routine.unwrap();
    let [Op::Call(a, _), Op::Call(b, _), Op::Call(c, _)] = routine.ops() else { panic!() };
    assert!(a.id() == b.id() && a.id() != c.id());
}

#[test]
fn for_counting_a_library_gate_has_one_routine_for_all_inexact_angles() {
    let text = format!("{PREAMBLE}p(0.1) q[0]; p(0.2) q[1]; p(pi/4) q[2];");
    let routine = parse(&text, ReadPurpose::Count).unwrap().routine;
    let [Op::Call(a, _), Op::Call(b, _), Op::Call(c, _)] = routine.ops() else { panic!() };
    assert!(a.id() == b.id() && a.id() != c.id());
}

#[test]
fn a_list_may_end_with_a_comma() {
    assert_same(
        "gate g(t,) a, b, { crz(t,) a, b, ; } g(2,) q[0], q[1], // end\n;",
        "crz(2) q[0], q[1];",
    );
    for len in 1..40 {
        assert_same(&format!("barrier {};", "q[0],".repeat(len)), "");
    }
}

#[test]
fn statements_that_do_nothing_may_have_any_number_of_qubits() {
    assert_same(
        "barrier; id; id q[0], q[1]; gphase(1); gphase(1) q; if (c[1] == 0) gphase(2);",
        "",
    );
    assert_same("gate g(t) a { barrier; gphase(t); x a; } g(1) q[0];", "x q[0];");
    assert_same("gate gphase(t) a { rz(t) a; } gphase(1) q[0];", "rz(1) q[0];");
}

#[test]
fn a_label_is_a_parameter_only_where_no_name_is_meant() {
    assert_same("gate g(a, b, c, d) x { h x; } g(+, - , r, XZ) q[0];", "h q[0];");
    assert_same(
        "gate f(t) a { rz(t) a; } gate g(r) a { f(r) a; f(-r/2) a; } g(2) q[0];",
        "rz(1) q[0];",
    );
}

#[test]
fn for_counting_an_angle_within_rounding_of_a_multiple_is_that_multiple() {
    let turns = |angle: &str| {
        let text = format!("{PREAMBLE}gate g(t) a {{ rz(t/2) a; }} g(2*({angle})) q[0];");
        let routine = parse(&text, ReadPurpose::Count).unwrap().routine;
        let [Op::Call(callee, _)] = routine.ops() else { panic!() };
        let [Op::Gate(gate)] = callee.ops() else { panic!() };
        if let Kind::Rz(Angle::EighthTurns(turns)) = gate.kind { Some(turns) } else { None }
    };
    let exact =
        ["0.0", "2.2e-16", "atan(1)", "-2.356194490192345", "10.9955742875643", "pi*0.35-pi*0.1"];
    assert_eq!(exact.map(turns), [0, 0, 1, -3, 14, 1].map(Some));
    for angle in ["1e-10", "1e-13", "pi/2^60", "0.7853981634", "pi/4+1e-12", "pi/8", "1e17"] {
        assert_eq!(turns(angle), None, "{angle}");
    }
}

#[test]
fn a_long_list_of_qubits_keeps_its_order() {
    let list = |name: fn(usize) -> String| (0..5000).map(name).collect::<Vec<_>>().join(", ");
    let (formals, actuals) = (list(|at| format!("a{at}")), list(|at| format!("r[{}]", 4999 - at)));
    let text = format!("qreg r[5000]; gate g {formals} {{ x a4998; }} if (c == 1) g {actuals};");
    let routine = read_body(&text).unwrap();
    let Op::Call(callee, wires) = &routine.ops()[0].body()[0] else { panic!() };
    assert!(wires.iter().map(|qubit| qubit.0).eq((3..5003).rev()));
    assert!(matches!(&callee.ops()[0], Op::Gate(gate) if gate.target.0 == 4998));
}

#[test]
fn a_condition_may_be_wider_than_any_machine_integer() {
    let value = (1u128 << 69) + 5;
    let routine = read_body(&format!("creg wide[70]; if (wide == {value}) x q[0];")).unwrap();
    let mut conditions = Vec::new();
    Op::walk(routine.ops(), &mut |op| {
        if let Op::If { bits, value, .. } = op {
            conditions.push((*bits, *value));
        }
    });
    assert_eq!(conditions, [(Bits { start: 66, len: 6 }, 32), (Bits { start: 2, len: 64 }, 5)]);
}

#[test]
fn each_fault_is_reported_at_its_line() {
    for (body, cause) in [
        ("h q[0]\nh q[1];", "cannot read `h q[0]`: expected `,` or `;`"),
        ("h q[0]", "expected `;`"),
        ("h q[3];", "index 3 is outside `q`"),
        ("h q[99999999999];", "over the limit"),
        ("h q[-1];", "unexpected character '-'"),
        ("h r;", "`r` is not a declared quantum register"),
        ("h c[0];", "`c` is not a declared quantum register"),
        ("foo q[0];", "`foo` is not a declared gate"),
        ("rz q[0];", "takes 1 parameter(s), but is given 0"),
        ("cx q[0];", "takes 2 qubit(s), but is given 1"),
        ("cx q[1], q;", "same qubit twice"),
        ("rz(theta) q[0];", "`theta` is not a declared parameter"),
        ("h;", "takes 1 qubit(s), but is given 0"),
        ("h q[0],,;", "expected a name"),
        ("gate g { }", "expected a name"),
        ("rz(r) q[0];", "`r` is not a declared parameter"),
        ("gate g(t) a { rz(t) a; } g(XZ) q[0];", "not a finite"),
        ("gphase q[0];", "takes 1 parameter(s)"),
        ("if (c[2] == 1) x q[0];", "index 2 is outside `c`"),
        ("rz(1/0) q[0];", "not a finite"),
        ("rz(1 q[0];", "expected `)`"),
        ("qreg r[2]; cx q, r;", "sizes 3 and 2"),
        ("measure q -> c;", "sizes 3 and 2"),
        ("creg q[1];", "`q` is declared twice"),
        ("qreg r[1000000];", "limit of 1000000 qubits"),
        ("gate h a { }", "`h` is declared twice"),
        ("gate g a, a { }", "`a` is declared twice"),
        ("gate g a { g a; }", "`g` is not a declared gate"),
        ("gate g a { h a[0]; }", "an index"),
        ("gate g a { h b; }", "`b` is not a declared qubit"),
        ("gate g a { measure a -> c[0]; }", "may hold only gates"),
        ("gate g a { h a;", "ends inside the definition of `g`"),
        ("gate g(t) a { rz(1/t) a; } g(0) q[0];", "not a finite"),
        ("opaque g a; g q[0];", "`g` is opaque"),
        ("if (c == 1) if (c == 1) x q[0];", "after `if`"),
        ("if (q == 1) x q[0];", "not a declared classical register"),
        ("OPENQASM 3.0;", "a program has one version"),
        ("include \"absent.inc\";", "no such file"),
        ("}", "not allowed here"),
    ] {
        let message = read_body(&format!("// a comment\n{body}")).unwrap_err();
        assert!(message.starts_with("f.qasm: line 5: ") && message.contains(cause), "{message}");
        assert!(message.contains(" (column "), "{message}");
    }
}

#[test]
fn a_fault_points_at_the_word_that_it_is_about() {
    // The caret stands before that word.
    for marked in [
        "h q[0]; ^h q[0] h q[1];",
        "cx q[0], ^q[3];",
        "cx q[0], // q[3] é\n  ^q [ 3 ];",
        "h q[^-1];",
        "h ^h;",
        "measure q[0] -> ^q[0];",
        "if (c == 1) ^foo q[0];",
        "if (c == 1) ^cx q[0];",
        "rz(2 * ^theta) q[0];",
        "gate g a, ^a { }",
        "gate g a { h a; h ^b; }",
        "\u{a0}^include \"absent.inc\";",
    ] {
        let before = &marked[..marked.find('^').unwrap()];
        let line = 4 + before.matches('\n').count();
        let column = 1 + before.rsplit('\n').next().unwrap().chars().count();
        let text = format!("{PREAMBLE}{}", marked.replace('^', ""));
        let fault = parse(&text, ReadPurpose::Run).err().unwrap().fault;
        assert_eq!((fault.line, fault.column), (Some(line), Some(column)), "{marked}");
    }
}

fn chain(depth: usize, body: &str) -> String {
    let level = |at: usize| {
        format!("gate g{at}(t) a {{ {} }}\n", body.replace('#', &format!("g{}", at - 1)))
    };
    let levels: String = (1..depth).map(level).collect();
    format!("gate g0(t) a {{ rz(t) a; }}\n{levels}g{}(1) q[0];", depth - 1)
}

#[test]
fn nesting_and_expansion_are_limited() {
    assert!(read_body(&chain(300, "#(t) a; #(t) a;")).is_ok());
    assert!(read_body(&chain(1001, "#(t) a;")).unwrap_err().contains("limit of 1000 deep"));
    assert!(read_body(&chain(40, "#(2*t) a; #(2*t+1) a;")).unwrap_err().contains("expands to"));
}

#[test]
fn includes_are_found_beside_their_includer_and_may_not_loop() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let main = folder.path().join("main.qasm");
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    write("main.qasm", "include \"lib/a.inc\"; qreg q[1]; flip q;");
    write("lib/a.inc", "include \"b.inc\";");
    write("lib/b.inc", "gate flip a { U(pi, 0, pi) a; }");
    assert_eq!(read(&main, ReadPurpose::Run).unwrap().1.files().count(), 3);

    write("lib/b.inc", "\ninclude \"../main.qasm\";");
    let message = read(&main, ReadPurpose::Run).err().unwrap().to_string();
    assert!(message.contains("b.inc: line 2: ") && message.contains("loop"), "{message}");

    write("lib/b.inc", "");
    write("lib/a.inc", &"include \"b.inc\";".repeat(101));
    assert!(
        read(&main, ReadPurpose::Run).err().unwrap().to_string().contains("limit of 100 files")
    );
}

fn written_and_read(routine: &Routine, layout: Layout) -> Routine {
    let text = Program::new(routine).unwrap().text(Version::Two, layout, "").unwrap();
    parse(&text, ReadPurpose::Run).unwrap().routine
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(0),
        ..ProptestConfig::default()
    })]

    #[test]
    fn angles_and_marks_survive_a_round_trip_exactly(
        radians in prop::num::f64::NORMAL | prop::num::f64::SUBNORMAL | prop::num::f64::ZERO,
        turns in -1000..1000,
    ) {
        let kind = Kind::U(radians.into(), Angle::EighthTurns(turns), Angle::Radians(0.0));
        let routine = Routine::build("main", |c| {
            let qubit = c.qubit("q");
            c.mark(Mark::QramQuery);
            c.gate(kind, [], qubit);
        });
        let read = written_and_read(&routine, Layout::Definitions);
        let [Op::Mark(Mark::QramQuery), Op::Gate(gate)] = read.ops() else { panic!() };
        prop_assert_eq!(gate.kind, kind);
    }

    #[test]
    fn a_repetition_keeps_its_matrix_in_both_layouts(count in 1u128..40, angle in 0.0..3.0) {
        let turn = Routine::build("turn", |c| {
            let (control, target) = (c.qubit("control"), c.qubit("target"));
            c.ry(angle, target);
            c.cx(control, target);
        });
        let routine = Routine::build("main", |c| {
            let data = c.register("data", 3);
            c.repeat(count, |c| {
                c.repeat(count, |c| c.call(&turn, (data.at(2), data.at(0))));
                c.call(&turn, data.low(2));
            });
        });
        for layout in [Layout::Definitions, Layout::Flat] {
            let read = written_and_read(&routine, layout);
            prop_assert!((unitary(&read) - unitary(&routine)).norm() < 1e-12);
        }
    }

    #[test]
    fn no_sequence_of_tokens_causes_a_panic(tokens in prop::collection::vec(
        prop::sample::select(vec![
            "gate", "opaque", "if", "measure", "barrier", "reset", "qreg", "include", "g", "rz",
            "cx", "q", "c", "q[0]", "1", "pi", "(", ")", "[", "]", "{", "}", ";", ",", "==", "->",
            "-", "\"", "//", "\n", "é",
        ]),
        0..12,
    )) {
        // Most sequences are no program, and each of those must be refused at a place.
        let is_placed = |text: String| text.starts_with("f.qasm: line ") && text.ends_with(')');
        prop_assert!(read_body(&tokens.join(" ")).map_or_else(is_placed, |_| true));
    }
}
