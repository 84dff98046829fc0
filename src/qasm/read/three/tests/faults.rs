//! What is refused, and where.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::files::ParseError;

fn refusal(body: &str) -> ParseError {
    let outcome = parse(&format!("{PREAMBLE}{body}"), ReadPurpose::Run);
    outcome.err().unwrap_or_else(|| panic!("`{body}` is accepted")).fault
}

fn assert_refused(cases: &[(&str, &str)]) {
    for (body, cause) in cases {
        let fault = refusal(&format!("/* a\ncomment */ {body}"));
        assert!(fault.line == Some(5) && fault.to_string().contains(cause), "{cause}: {fault}");
    }
}

#[test]
fn the_rest_of_the_language_is_refused_by_name() {
    assert_refused(&[
        ("while (c[0]) { x q; }", "`while` is not supported"),
        ("for int i in [0:1] { break; }", "`break` is not supported"),
        ("switch (c) { case 0 { } }", "`switch` is not supported"),
        ("def f(qubit a) { }", "`def` is not supported"),
        ("extern f(int) -> int;", "`extern` is not supported"),
        ("input float[64] theta;", "`input` is not supported"),
        ("output bit b;", "`output` is not supported"),
        ("let a = q[0];", "`let` is not supported"),
        ("box { x q; }", "`box` is not supported"),
        ("defcal x $0 { }", "`defcal` is not supported"),
        ("#pragma noise", "`pragma` is not supported"),
        ("@reversible", "an annotation is not supported"),
        ("array[int, 2] a;", "`array` is not supported"),
        ("const angle a = pi;", "`angle` is not supported"),
        ("int[8] n = 2;", "`n` is not supported: it is a classical variable"),
        ("c = \"101\";", "an assignment of anything but `measure`"),
        ("c[0] ^= c[1];", "an assignment of anything but `measure`"),
        ("measure q;", "a measurement into no bit"),
        ("h q[0:1];", "a slice"),
        ("h q[{0, 1}];", "a set of indices"),
        ("h $0;", "a mix of declared qubits and physical ones"),
        ("rz(2^3) q[0];", "a power is `**`"),
        ("h q[1 << 0];", "`<<` is not supported"),
        ("if (int(c) == 1) x q;", "it is a cast"),
        ("if (c + 1 == 2) x q;", "arithmetic on measured bits"),
        ("if ((c & 1) == 1) x q;", "a bitwise operator"),
        ("if (c == c) x q;", "a comparison, other than"),
        ("if (!1 + 1) x q;", "`!` or `~` on a number"),
        ("if (c != 0) c = measure q;", "measuring into the bits of a condition"),
        ("if (c[0]) { bit b; }", "`bit` is not supported: it must be outside all blocks"),
        ("{ x q; }", "a block outside"),
        ("delay[d] q;", "a duration that is not a number"),
        ("pow(0.5) @ swap q[0], q[1];", "a fractional `pow`"),
        ("gate g a { for int i in [0:1] x a; }", "a loop inside"),
        ("for int i in [1:2] ctrl(i) @ x q[0], q[1];", "count that is not constant"),
    ]);
}

#[test]
fn each_mistake_is_reported_at_its_line() {
    assert_refused(&[
        ("h q[0]\nh q[1];", "cannot read `h q[0]`: expected `,` or `;`"),
        ("h q[-4];", "index -4 is outside `q`"),
        ("h q[0.5];", "expected a whole number"),
        ("ctrl @ x q[0];", "takes 2 qubit(s) with its controls, but is given 1"),
        ("ctrl @ x q[0], q[0];", "same qubit twice"),
        ("ctrl x q[0], q[1];", "expected `@`"),
        ("gphase(1) q[0];", "takes 0 qubit(s)"),
        ("c = measure q[0];", "sizes 1 and 3"),
        ("const int q = 1;", "`q` is declared twice"),
        ("const uint[2] n = 4;", "does not fit"),
        ("for uint i in [-1:1] { }", "does not fit"),
        ("for int i in [0:0:1] { }", "a step of 0"),
        ("for int i in [0:] { }", "expected a number or a name"),
        ("qubit[-1] r;", "negative"),
        ("if (d == 1) x q;", "`d` is not a declared classical register"),
        ("if (c == 1);", "expected a statement"),
        ("if (c == 1) { x q;\n", "the file ends inside its block"),
        ("else x q;", "`else` with no `if`"),
        ("gate g a { reset a; }", "may hold only gates"),
        ("gate delay a { }", "a keyword as the name of a gate"),
        ("gate g(t) a { rz(1 / t) a; } g(0) q;", "not a finite"),
        ("/* open", "expected `*/`"),
        ("OPENQASM 2.0;", "a program has one version"),
    ]);
    let message = parse("qubit q; h q;", ReadPurpose::Run).err().unwrap().to_string();
    assert!(message.contains("add `include \"stdgates.inc\";`"), "{message}");
}

#[test]
fn a_fault_in_a_later_round_points_at_its_operand() {
    let fault = refusal("for int i in [0:3] {\n  x q[0];\n  /* π */ h q[i];\n}");
    assert_eq!((fault.line, fault.column), (Some(6), Some(13)), "{fault}");
}

#[test]
fn input_past_a_limit_is_refused() {
    let parity = Vec::from_iter((0..14).map(|at| format!("b[{at}]"))).join(" ^ ");
    assert_refused(&[
        (&"if (c[0]) ".repeat(100_000), "limit of 100 deep"),
        (&format!("bit[4096] b; {} x q;", "if (b == 1) ".repeat(2)), "limit of 100 deep"),
        (&format!("if ({}", "!(".repeat(100_000)), "limit of 128 terms"),
        (&format!("if ({}", "c[0] && ".repeat(100_000)), "limit of 128 terms"),
        (&format!("bit[14] b; if ({parity}) x q;"), "limit of 4096 cases"),
        ("bit[4097] b; if (b) x q;", "limited to 4096 bits"),
        ("ctrl(10**12) @ x q;", "limit of 1000 controls"),
        ("pow(2**30) @ pow(2**30) @ x q;", "limit of 2^53"),
        ("rz(7**30 % 15) q;", "limit of 2^53"),
        ("h q[2**60 + 1 - 2**60];", "limit of 2^53"),
        ("qubit[10**15] r;", "limit of 1000000 qubits"),
        ("for int i in [0:10**15] rz(i) q;", "expands to"),
    ]);
}

#[test]
fn no_damage_to_a_program_causes_a_panic() {
    let seed = include_str!("../../../../../fuzz/seeds/qasm.3.qasm");
    assert!(parse(seed, ReadPurpose::Run).is_ok());
    let pieces = Vec::from_iter(seed.split_inclusive(|letter: char| !letter.is_alphanumeric()));
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for purpose in [ReadPurpose::Run, ReadPurpose::Count].repeat(1000) {
        let mut damaged = pieces.clone();
        let [at, from] = [(); 2].map(|()| rng.random_range(0..pieces.len()));
        damaged[at] = if rng.random() { pieces[from] } else { "" };
        let text = damaged.concat();
        assert!(parse(&text, purpose).err().is_none_or(|it| it.fault.line.is_some()), "{text}");
    }
}
