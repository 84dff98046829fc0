//! The shape of the source tree, and what the command says about itself.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::stdout;

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn rust_files(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|it| rust_files(it.unwrap().path())).collect();
    }
    Vec::from_iter(path.extension().is_some_and(|kind| kind == "rs").then_some(path))
}

/// The top-level modules, in the order of their declaration.
fn modules() -> Vec<String> {
    let root = fs::read_to_string(source().join("lib.rs")).unwrap();
    let name = |line: &str| {
        Some(line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';')?.into())
    };
    let modules: Vec<_> = root.lines().filter_map(name).collect();
    assert_eq!(
        modules.len() + ["lib.rs", "main.rs"].len(),
        fs::read_dir(source()).unwrap().count()
    );
    modules
}

/// Each file of a module with its code, without its comments and its tests.
fn code_of(module: &str) -> Vec<(PathBuf, String)> {
    let is_test = |path: &PathBuf| {
        let mut parts = path.strip_prefix(source()).unwrap().iter();
        parts.any(|part| part == "tests" || part.to_str().unwrap().ends_with("tests.rs"))
    };
    let with_code = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (path, code.join("\n"))
    };
    let folder = source().join(module);
    let files = rust_files(if folder.is_dir() { folder } else { folder.with_extension("rs") });
    let code: Vec<_> = files.into_iter().filter(|path| !is_test(path)).map(with_code).collect();
    assert!(!code.is_empty(), "{module} has no files");
    code
}

#[test]
fn a_module_uses_only_those_declared_above_it() {
    let modules = modules();
    for (index, module) in modules.iter().enumerate().filter(|(_, module)| *module != "fuzzing") {
        for (path, code) in code_of(module) {
            let path = path.display();
            assert!(!code.contains("use crate::{"), "{path}: a grouped import hides its modules");
            for later in &modules[index + 1..] {
                assert!(!code.contains(&format!("crate::{later}::")), "{path} uses {later}");
            }
        }
    }
}

#[test]
fn only_the_command_line_knows_of_clap_or_prints() {
    for module in modules().iter().filter(|module| !["cli", "value_enum"].contains(&&module[..])) {
        for (path, code) in code_of(module) {
            for word in ["clap", "println!", "print!("] {
                assert!(!code.contains(word), "{} has {word}", path.display());
            }
        }
    }
}

#[test]
fn completions_and_the_manual_cover_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = stdout(&["completions", shell]);
        assert!(script.contains("estimate") && script.contains("tomography"), "{shell}");
    }
    let manual = stdout(&["man"]);
    assert!(
        manual.contains(".TH qipm 1")
            && manual.contains(r"\-\-backend")
            && manual.contains(r"\-\-left")
    );
}
