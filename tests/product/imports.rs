//! The files of the interior point method import one another without a cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path from the crate's root, such as `["ipm", "newton", "fixed"]`.
type Module = Vec<String>;

/// Adds the code of each module in `folder`, without its comments and its tests.
fn read_modules(folder: &Path, parent: &[String], sources: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let mut module = parent.to_vec();
        module.extend((name != "mod").then(|| name.into()));
        if path.is_dir() {
            read_modules(&path, &module, sources);
        } else if !name.ends_with("tests") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let lines = code.lines().map(|line| line.split("//").next().unwrap());
            sources.insert(module, lines.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// Every path in `code`, with groups such as `a::{b, c::d}` written out.
fn paths(code: &str) -> Vec<Module> {
    // A visibility names a module without importing it.
    let code = code.replace("pub(in crate::", "pub(in ");
    let spaced = code.replace("::", " § ").replace('{', " { ").replace('}', " } ");
    let is_kept = |letter: char| letter.is_alphanumeric() || "_§{} ".contains(letter);
    let spaced = spaced.replace('\n', " ").replace(|letter| !is_kept(letter), " , ");
    let (mut found, mut groups, mut path) = (Vec::new(), Vec::<Module>::new(), Module::new());
    let mut is_joined = false;
    for token in spaced.split_whitespace() {
        match token {
            "§" | "," => {}
            "{" => groups.push(if is_joined { std::mem::take(&mut path) } else { Module::new() }),
            "}" => drop(groups.pop()),
            word => {
                if !is_joined {
                    let prefix = groups.last().cloned().unwrap_or_default();
                    found.push(std::mem::replace(&mut path, prefix));
                }
                path.push(word.into());
            }
        }
        is_joined = token == "§";
    }
    found.push(path);
    found.retain(|path| path.len() > 1);
    found
}

/// The other modules that `module` names. A re-export counts as an import of the file that has it.
fn imports(module: &Module, sources: &BTreeMap<Module, String>) -> BTreeSet<Module> {
    let mut imports = BTreeSet::new();
    for path in paths(&sources[module]) {
        let mut whole = module.clone();
        for part in path {
            match part.as_str() {
                "crate" => whole.clear(),
                "super" => drop(whole.pop()),
                "self" => {}
                _ => whole.push(part),
            }
        }
        let mut prefixes = (1..=whole.len()).rev().map(|length| whole[..length].to_vec());
        imports.extend(prefixes.find(|prefix| sources.contains_key(prefix)));
    }
    imports.remove(module);
    imports
}

/// A cycle of imports, with its first module repeated at its end, if there is one.
fn cycle(sources: &BTreeMap<Module, String>) -> Option<Vec<String>> {
    let mut left: BTreeMap<_, _> = sources.keys().map(|it| (it, imports(it, sources))).collect();
    while let Some(&leaf) = left.keys().find(|it| left[*it].iter().all(|to| !left.contains_key(to)))
    {
        left.remove(leaf);
    }
    // Each module that is left imports another that is, so a walk among them comes round.
    let mut walk = vec![*left.keys().next()?];
    loop {
        let next = left[walk.last()?].iter().find(|to| left.contains_key(to))?;
        let start = walk.iter().position(|&module| module == next);
        walk.push(next);
        if let Some(start) = start {
            return Some(walk[start..].iter().map(|module| module.join("::")).collect());
        }
    }
}

#[test]
fn the_files_of_the_interior_point_method_form_no_cycle() {
    let mut sources = BTreeMap::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/ipm");
    read_modules(&folder, &["ipm".into()], &mut sources);
    let count: usize = sources.keys().map(|module| imports(module, &sources).len()).sum();
    assert!(count > 100, "only {count} imports were found");
    assert_eq!(cycle(&sources), None);
}

#[test]
fn a_cycle_is_found_however_its_imports_are_written() {
    let with_last = |code: &str| {
        let files = [("m", "mod a; use a::A;"), ("m::a", "use super::b::{B, C};"), ("m::b", code)];
        let module = |name: &str| name.split("::").map(String::from).collect();
        cycle(&files.map(|(name, code)| (module(name), code.into())).into())
    };
    assert_eq!(with_last("use crate::other::a; fn b() { a::f() }"), None);
    for code in ["use super::a;", "use crate::m::{\n    a::A,\n};", "fn b() { super::a::f() }"] {
        assert_eq!(with_last(code).unwrap(), ["m::a", "m::b", "m::a"], "{code}");
    }
    assert_eq!(with_last("use super::A;").unwrap(), ["m", "m::a", "m::b", "m"]);
}
