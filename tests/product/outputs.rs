//! Outputs destroy nothing: not a log, a stranger's file, a read-only file or an input.
#![cfg(unix)]

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, run_shell};

const SOLVE: &str = "qipm solve $EXAMPLES/hyperbola.dat-s --backend=exact";
const EXPORT: &str = "qipm export block --matrix $EXAMPLES/matrix.csv";

/// Every way to have qipm write `out.txt`, given `bell.qasm`.
const WRITERS: [&str; 8] = [
    "qipm solve $EXAMPLES/hyperbola.dat-s --backend=exact --solution out.txt",
    "qipm solve $EXAMPLES/hyperbola.dat-s --backend=exact --trace out.txt",
    "qipm solve $EXAMPLES/hyperbola.dat-s --backend=exact --report out.txt",
    "qipm estimate --counts $EXAMPLES/counts.json --report out.txt",
    "qipm export block --matrix $EXAMPLES/matrix.csv -o out.txt",
    "qipm generate lp --n 3 -o out.txt",
    "qipm draw bell.qasm -o out.txt",
    "qipm simulate bell.qasm --state out.txt",
];

fn with_circuit() -> Scratch {
    let scratch = Scratch::new();
    scratch.file(
        "bell.qasm",
        "OPENQASM 2.0; include \"qelib1.inc\"; qreg q[2]; h q[0]; cx q[0], q[1];",
    );
    scratch
}

fn succeed(scratch: &Scratch, script: &str) -> String {
    let (code, message) = run_shell(scratch, script);
    assert_eq!(code, Some(0), "{script}: {message}");
    message
}

fn refuse(scratch: &Scratch, script: &str, cause: &str) {
    let (code, message) = run_shell(scratch, script);
    assert!(code == Some(2) && message.contains(cause), "{script}: {code:?}, {message}");
}

#[test]
fn a_descriptor_is_written_through_under_any_of_its_names() {
    let scratch = Scratch::new();
    succeed(&scratch, &format!("{SOLVE} --solution plain && ln -s /dev/stdout a && ln -s a b"));
    let mut names = vec![("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/7", 7), ("b", 1)];
    if cfg!(target_os = "linux") {
        names.extend([("/proc/self/fd/1", 1), ("/proc/thread-self/fd/7", 7)]);
    }
    for (name, number) in names {
        let solve = format!("{SOLVE} --solution {name}");
        let (before, after) = (format!("echo before >&{number}"), format!("echo after >&{number}"));
        for script in [
            format!("echo before > log; {{ {solve} && {after}; }} {number}>> log"),
            format!("{{ {before}; {solve} && {after}; }} {number}> log"),
        ] {
            succeed(&scratch, &script);
            let log = scratch.read("log");
            assert!(log.starts_with("before\n") && log.ends_with("after\n"), "{script}: {log}");
            assert!(log.contains(&scratch.read("plain")), "{script}: {log}");
        }
    }
}

#[test]
fn outputs_that_share_standard_output_follow_each_other() {
    let scratch = Scratch::new();
    succeed(&scratch, &format!("{SOLVE} --solution solution --trace trace --json > result"));
    succeed(&scratch, &format!("{SOLVE} --solution /dev/stdout --trace /dev/fd/1 --json > all"));
    let parts = ["solution", "trace", "result"].map(|name| scratch.read(name));
    assert_eq!(scratch.read("all"), parts.concat());
}

#[test]
fn a_descriptor_that_cannot_be_written_is_refused_before_the_work() {
    let scratch = Scratch::new();
    scratch.file("notes", "mine");
    refuse(&scratch, &format!("{SOLVE} --solution /dev/fd/7 7>&-"), "/dev/fd/7");
    refuse(&scratch, &format!("{SOLVE} --solution /dev/stdin < notes"), "only for reading");
    assert_eq!(scratch.read("notes"), "mine");
}

#[test]
fn the_file_that_is_being_printed_to_is_not_replaced() {
    let scratch = with_circuit();
    for writer in WRITERS {
        scratch.file("out.txt", "earlier");
        refuse(&scratch, &format!("{writer} >> out.txt"), "name /dev/stdout");
        assert_eq!(scratch.read("out.txt"), "earlier");
    }
    refuse(&scratch, &format!("{SOLVE} --solution /dev/fd/7 --trace log 7>> log"), "two outputs");
}

#[test]
fn a_pipe_gets_the_file_alone_and_no_manifest_appears_among_the_devices() {
    let scratch = Scratch::new();
    for command in [EXPORT, "qipm generate lp --n 3"] {
        succeed(&scratch, &format!("{command} -o plain && {command} -o /dev/fd/1 | cat > piped"));
        assert_eq!(scratch.read("piped"), scratch.read("plain"));
    }
    let message = succeed(&scratch, &format!("{EXPORT} -o /dev/fd/1"));
    assert!(message.contains("warning: no manifest is written"), "{message}");
    succeed(&scratch, &format!("{EXPORT} -o /dev/fd/7 --json 7> circuit > manifest"));
    assert_eq!(scratch.read("manifest"), scratch.read("plain.json"));
}

#[test]
fn an_export_replaces_a_manifest_and_no_other_json() {
    let scratch = Scratch::new();
    succeed(&scratch, &format!("{SOLVE} --json > result"));
    for content in ["{\"kind\": \"mine\"}", "[1, 2]", "no JSON", &scratch.read("result")] {
        scratch.file("a.json", content);
        refuse(&scratch, &format!("{EXPORT} -o a.qasm"), "a.json: the manifest would replace");
        assert_eq!(scratch.read("a.json"), content);
        assert_eq!(scratch.names(), ["a.json", "result"]);
    }
    let kind = || serde_json::from_str::<Value>(&scratch.read("a.json")).unwrap()["kind"].clone();
    succeed(&scratch, "cp $EXAMPLES/../circuits/step.json a.json");
    succeed(&scratch, &format!("{EXPORT} -o a.qasm"));
    assert_eq!(kind(), "block");
    succeed(&scratch, "qipm export state --vector $EXAMPLES/vector.csv -o a.qasm --json > a.json");
    assert_eq!(kind(), "state");
}

#[test]
fn a_read_only_file_is_kept_even_from_the_superuser() {
    let scratch = with_circuit();
    succeed(&scratch, "echo mine > out.txt && chmod 444 out.txt && ln -s out.txt link");
    for writer in WRITERS {
        refuse(&scratch, writer, "out.txt: cannot write: it is read-only");
    }
    refuse(&scratch, &format!("{SOLVE} --checkpoint link"), "read-only");
    assert_eq!(scratch.read("out.txt"), "mine\n");
}

#[test]
fn a_dangling_link_is_followed_and_stays_a_link() {
    for writer in WRITERS {
        let scratch = with_circuit();
        succeed(&scratch, "mkdir sub && ln -s sub/next out.txt && ln -s target sub/next");
        succeed(&scratch, writer);
        assert!(fs::symlink_metadata(scratch.path("out.txt")).unwrap().is_symlink(), "{writer}");
        assert!(fs::metadata(scratch.path("sub/target")).unwrap().len() > 0, "{writer}");
    }
    let scratch = Scratch::new();
    succeed(&scratch, "ln -s loop loop && ln -s missing/file lost && ln -s new alias");
    for name in ["loop", "lost", "folder/"] {
        refuse(&scratch, &format!("{SOLVE} --solution {name}"), "cannot write");
    }
    refuse(&scratch, &format!("{SOLVE} --solution alias --trace new"), "two outputs");
}

#[test]
fn an_input_is_recognised_under_every_name_and_may_be_read_twice() {
    let scratch = Scratch::new();
    let matrix = "1,2\n3,4\n";
    scratch.file("m.csv", matrix);
    succeed(&scratch, "ln m.csv hard && ln -s m.csv soft");
    for output in ["hard", "soft", "/dev/fd/1 >> m.csv"] {
        refuse(&scratch, &format!("qipm export block --matrix m.csv -o {output}"), "an input");
    }
    refuse(&scratch, "qipm export block --matrix /dev/stdin -o m.csv < m.csv", "an input");
    succeed(&scratch, "qipm export sym-kron --left m.csv --right m.csv -o twice.qasm");
    assert_eq!(scratch.read("m.csv"), matrix);
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_its_other_names_their_content() {
    use std::os::unix::fs::PermissionsExt;
    let scratch = Scratch::new();
    succeed(&scratch, "echo old > out && chmod 640 out && ln out backup");
    succeed(&scratch, "qipm generate lp --n 3 -o out");
    assert_eq!(fs::metadata(scratch.path("out")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(scratch.read("backup"), "old\n");
    assert_ne!(scratch.read("out"), "old\n");
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_that_leaves_the_old_file() {
    let scratch = Scratch::new();
    scratch.file("out", "old");
    let (code, message) = run_shell(&scratch, "ulimit -f 1; qipm generate random --n 9 -o out");
    assert!(code == Some(1) && message.contains("out: cannot write"), "{code:?}, {message}");
    assert_eq!((scratch.names(), scratch.read("out")), (vec!["out".into()], "old".into()));
}

#[test]
#[cfg(target_os = "linux")]
fn one_output_that_fails_does_not_lose_the_others() {
    let scratch = Scratch::new();
    succeed(&scratch, "ln -s /dev/full full.md");
    for (script, kept) in [
        (format!("{SOLVE} --solution full.md --trace a --json > b"), ["a", "b"]),
        (format!("{SOLVE} --solution c --trace d > full.md"), ["c", "d"]),
        (
            "qipm estimate --counts $EXAMPLES/counts.json --report full.md --report e.md > f"
                .into(),
            ["e.md", "f"],
        ),
    ] {
        let (code, message) = run_shell(&scratch, &script);
        assert!(code == Some(1) && message.contains("No space left"), "{script}: {message}");
        assert!(kept.iter().all(|name| !scratch.read(name).is_empty()), "{script}");
    }
}

#[test]
fn a_state_is_a_table_if_its_name_says_so_in_either_case() {
    let scratch = Scratch::new();
    scratch.file("wide.qasm", "OPENQASM 2.0;\ninclude \"qelib1.inc\";\nqreg q[70];\ny q[69];\n");
    for name in ["a.csv", "B.CSV"] {
        succeed(&scratch, &format!("qipm simulate wide.qasm --state {name}"));
        let table = scratch.read(name);
        let rows: Vec<Vec<_>> = table.lines().map(|line| line.split(',').collect()).collect();
        assert_eq!((rows.len(), &rows[0][..]), (2, &["basis_state", "real", "imaginary"][..]));
        assert_eq!(rows[1][0], format!("1{}", "0".repeat(69)));
        assert_eq!([1, 2].map(|at| rows[1][at].parse::<f64>().unwrap()), [0.0, 1.0]);
    }
}
