//! What the library brings into a dependant's build.

use std::process::Command;

/// Each crate that the library needs under these flags, with the features that it asks of it.
fn dependencies(flags: &[&str]) -> Vec<(String, String)> {
    let tree = Command::new(env!("CARGO"))
        .args(["tree", "--locked", "--offline", "--edges", "normal", "--prefix", "none"])
        .args(["--format", "{f}|{p}"])
        .args(flags)
        .output()
        .unwrap();
    assert!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
    let entry = |line: &str| {
        let (features, package) = line.split_once('|').unwrap();
        (package.split(' ').next().unwrap().into(), features.into())
    };
    String::from_utf8(tree.stdout).unwrap().lines().map(entry).collect()
}

#[test]
fn without_default_features_nothing_of_the_command_or_its_reports_is_built() {
    let [usual, least] = [&[][..], &["--no-default-features"]].map(dependencies);
    for name in ["clap", "indicatif", "mimalloc", "plotters", "minijinja", "comfy-table"] {
        let is_among = |crates: &[(String, String)]| crates.iter().any(|(it, _)| it == name);
        assert!(is_among(&usual) && !is_among(&least), "{name}");
    }
    // Only systems other than Unix use ctrlc, so the manifest has to speak for it.
    let manifest = include_str!("../../Cargo.toml");
    assert!(manifest.lines().any(|it| it.starts_with("ctrlc") && it.contains("optional = true")));
}

#[test]
fn no_feature_changes_how_a_dependant_reads_its_own_json() {
    let crates = dependencies(&["--all-features"]);
    let (_, features) = crates.iter().find(|(name, _)| name == "serde_json").unwrap();
    assert!(features.contains("raw_value"), "{features}");
    assert!(!features.contains("arbitrary_precision") && !features.contains("preserve_order"));
}
