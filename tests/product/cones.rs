//! Only `src/linalg/cone` tells one cone from another, so that a new cone touches no other code.

use std::fs;
use std::path::{Path, PathBuf};

/// The folder that defines the cones.
const CONES: &str = "linalg/cone";
/// File formats name their cones, so they may ask `is_dense`.
const FORMATS: &str = "sdp/formats";
/// This file gives each cone its public name, by a match that a new cone must extend.
const PUBLIC_NAMES: &str = "api/problem/block_diagonal.rs";

fn production_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_test = |path: &PathBuf| path.file_stem().unwrap().to_str().unwrap().ends_with("tests");
    let expand = |path: PathBuf| if path.is_dir() { production_files(&path) } else { vec![path] };
    let files = paths.filter(|path| !is_test(path)).flat_map(expand);
    files.filter(|path| path.extension().is_some_and(|kind| kind == "rs")).collect()
}

/// Returns whether a line has a variant of `Block` or `BlockShape` as a pattern, or imports one.
/// A variant that only constructs a value does not count.
fn tells_cones_apart(line: &str) -> bool {
    let is_pattern = |(start, _): (usize, &str)| {
        let (before, rest) = line.split_at(start);
        let after = rest.split_once(')').map_or("", |(_, after)| after);
        let after = after.trim_start_matches([')', ']', ' ']);
        before.contains("matches!(")
            || ["=>", "= ", "| ", "if "].iter().any(|token| after.starts_with(token))
            || (after.starts_with(',') && after.contains("=>"))
    };
    let variants = [
        "Block::Dense(",
        "Block::Diagonal(",
        "Block::SecondOrder(",
        "BlockShape::Dense(",
        "BlockShape::Diagonal(",
        "BlockShape::SecondOrder(",
    ];
    let imports =
        line.contains("use ") && (line.contains("Block::") || line.contains("BlockShape::"));
    imports || variants.iter().flat_map(|variant| line.match_indices(variant)).any(is_pattern)
}

#[test]
fn a_pattern_is_told_from_a_constructor() {
    for pattern in [
        "BlockShape::Dense(order) => order * order,",
        "let Block::Dense(dense) = block else { continue };",
        "(Block::Dense(l), _) => l,",
        "Block::Dense(matrix) if is_finite(matrix) => 0,",
        "matches!(shape, BlockShape::Diagonal(_))",
        "use crate::linalg::Block::{Dense, Diagonal};",
    ] {
        assert!(tells_cones_apart(pattern), "{pattern}");
    }
    for constructor in ["Self::Lp => BlockShape::Diagonal(n),", "[Block::Dense(factor)]"] {
        assert!(!tells_cones_apart(constructor), "{constructor}");
    }
}

#[test]
fn only_the_cones_own_folder_tells_them_apart() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut found = Vec::new();
    let files = production_files(&source);
    assert!(files.len() > 100, "only {} files were found", files.len());
    for path in files {
        let name = path.strip_prefix(&source).unwrap();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for (line, number) in code.lines().zip(1..) {
            let asks = line.contains(".is_dense()") && !name.starts_with(FORMATS);
            if (asks || tells_cones_apart(line))
                && ![CONES, PUBLIC_NAMES].iter().any(|it| name.starts_with(it))
            {
                found.push(format!("{}:{number}: {}", name.display(), line.trim()));
            }
        }
    }
    assert!(found.is_empty(), "use a method of the cone in:\n{}", found.join("\n"));
}
