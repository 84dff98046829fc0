//! Declarations, expressions, gates and their modifiers.

use num_complex::Complex64;

use super::*;
use crate::circuit::{Mark, Op};

const MIXED: &str = "gate inner(t) a { rx(t) a; gphase(t / 3); s a; }
                     gate mixed(t) a, b { inner(t) b; negctrl @ inv @ inner(2 * t) b, a; swap a, b; }";

#[test]
fn a_text_that_names_no_version_is_known_by_its_first_word() {
    for text in ["include 'stdgates.inc'; qubit[2] q;", "/* two */ qubit a; qubit b;", "qreg q[2];"]
    {
        assert_eq!(parse(text, ReadPurpose::Run).unwrap().routine.width(), 2, "{text}");
    }
}

#[test]
fn a_single_qubit_is_paired_with_each_of_a_register() {
    assert_same("qubit a; cx a, q;", "qreg a[1]; cx a[0], q[0]; cx a[0], q[-2]; CX a[0], q[-1];");
}

#[test]
fn naming_a_physical_qubit_declares_those_below_it() {
    let read = |text| parse(text, ReadPurpose::Run).unwrap().routine;
    let physical = read("OPENQASM 3; U(1, 2, 3) $2; ctrl @ U(1, 0, 0) $2, $0;");
    let declared = read("qubit[3] q; U(1, 2, 3) q[2]; ctrl @ U(1, 0, 0) q[2], q[0];");
    assert_eq!(unitary(&physical), unitary(&declared));
}

#[test]
fn expressions_have_the_names_and_numbers_of_version_3() {
    assert_same(
        "const float[64] θ = τ / 8; const uint n = 0b1_1; gate поворот(λ) ψ { rz(λ) /* ; */ ψ; }
         поворот(θ + log(ℇ) - 2 ** -1 + 1_0 % n + arccos(1) + floor(0.5)) q[0x7 / n];",
        "rz(pi / 4 + 1.5) q[2];",
    );
}

#[test]
fn a_quotient_of_integers_is_whole_in_an_index_and_real_with_a_warning_in_an_angle() {
    assert_same("rx(1 / 2) q[3 / 2]; x q[-3 / 2];", "rx(0.5) q[1]; x q[2];");
    let warnings = |body| read_body(body, ReadPurpose::Run).warnings;
    assert!(warnings("rx(1 / 2.0 + pi / 2) q[3 / 2];").is_empty());
    assert!(warnings("\nrx(1 / 2) q[0];")[0].starts_with("line 5: `/` between integers"));
}

#[test]
fn a_control_selects_the_block_in_which_a_definition_acts() {
    let plain = unitary(&routine(&format!("{MIXED} mixed(0.7) q[0], q[1];")));
    for (modifier, acting) in [("ctrl", 4), ("negctrl", 0)] {
        let body = format!("{MIXED} {modifier} @ mixed(0.7) q[2], q[0], q[1];");
        let mut expected = nalgebra::DMatrix::identity(8, 8);
        expected.view_mut((acting, acting), (4, 4)).copy_from(&plain.view((0, 0), (4, 4)));
        assert!((unitary(&routine(&body)) - expected).norm() < 1e-12, "{modifier}");
    }
}

#[test]
fn whole_powers_of_a_definition_are_those_of_its_matrix() {
    let matrix =
        |modifiers| unitary(&routine(&format!("{MIXED} {modifiers} mixed(0.7) q[2], q[0];")));
    let plain = matrix("");
    for (modifiers, expected) in [
        ("inv @", plain.adjoint()),
        ("pow(0) @", plain.pow(0)),
        ("pow(-2) @ inv @ pow(3.0) @", plain.pow(6)),
        ("pow(-300) @", plain.adjoint().pow(300)),
    ] {
        assert!((matrix(modifiers) - expected).norm() < 1e-10, "{modifiers}");
    }
}

#[test]
fn controls_take_the_first_qubits_in_order() {
    assert_same("negctrl @ ctrl @ x q[2], q[0], q[1];", "x q[2]; ccx q[2], q[0], q[1]; x q[2];");
    assert_same("ctrl(2) @ gphase(0.4) q[0], q[1];", "cp(0.4) q[0], q[1];");
    assert_same("negctrl @ inv @ gphase(0.4) q[0];", "x q[0]; p(-0.4) q[0]; x q[0];");
}

#[test]
fn a_fractional_power_is_the_principal_one() {
    assert_same("pow(0.5) @ x q[0];", "sx q[0];");
    assert_same("inv @ pow(0.5) @ z q[0];", "sdg q[0];");
    assert_same("pow(0.5) @ inv @ z q[0];", "s q[0];");
    assert_same("pow(0.5) @ pow(2) @ h q[0];", "");
    assert_same("pow(0.5) @ p(3 * pi / 2) q[0];", "tdg q[0];");
    assert_same("pow(0.5) @ rx(3 * pi) q[0];", "rx(-pi / 2) q[0];");
    assert_same("ctrl @ pow(0.5) @ ry(2 * pi) q[1], q[0];", "s q[1];");
    assert_same(
        "gate g(k) a, b { pow(k) @ cy a, b; } inv @ pow(4) @ g(0.25) q[1], q[0];",
        "cy q[1], q[0];",
    );
}

#[test]
fn under_a_control_the_disputed_gates_have_the_specifications_phases() {
    assert_same("ctrl @ U(1, 2, 3) q[0], q[1];", "cu(1, 2, 3, 0.5) q[0], q[1];");
    assert_same("ctrl @ u3(1, 2, 3) q[0], q[1];", "cu(1, 2, 3, -2.5) q[0], q[1];");
    assert_same("ctrl @ u2(2, 3) q[0], q[1];", "cu(pi / 2, 2, 3, -2.5) q[0], q[1];");
    let warnings = |body| read_body(body, ReadPurpose::Run).warnings.len();
    assert_eq!(["inv @ U(1, 2, 3) q[0];", "ctrl @ U(1, 2, 3) q[0], q[1];"].map(warnings), [0, 1]);
}

#[test]
fn the_global_phase_is_applied_first_and_is_not_counted() {
    let body = "gate g { gphase(pi / 4); } c = measure q; pow(3) @ g; gphase(0.1);";
    let run = routine(body);
    let Op::Call(phase, _) = &run.ops()[0] else { panic!() };
    let expected = Complex64::cis(0.75 * std::f64::consts::PI + 0.1);
    assert!((unitary(phase) - nalgebra::DMatrix::identity(2, 2) * expected).norm() < 1e-12);
    assert!(matches!(read_body(body, ReadPurpose::Count).routine.ops()[0], Op::Measure(..)));
}

#[test]
fn a_mark_survives_the_search_for_else() {
    let read = routine("if (c[0]) x q[0];\n// qipm: QRAM query\nx q[1];");
    assert!(matches!(read.ops(), [Op::If { .. }, Op::Mark(Mark::QramQuery), Op::Gate(_)]));
}
