//! Where a manifest goes. The user never names that file, so it must not replace one of theirs.

use std::fs;
use std::path::{Path, PathBuf};

use qipm::files;
use qipm::job::export::Manifest;

use crate::cli::output::{Failure, Global, Outcome};

/// The manifest's path for a circuit written to `circuit`, or `None` if it gets no file.
pub(super) fn beside(circuit: &Path, global: &Global) -> Option<PathBuf> {
    if files::is_system_stream(circuit) {
        if !global.json {
            let circuit = circuit.display();
            global.warn(format_args!("no manifest is written beside {circuit}; --json prints it"));
        }
        return None;
    }
    let path = circuit.with_extension("json");
    // With `--json > F.json`, printing the manifest writes it.
    (!(global.json && files::is_standard_output(&path))).then_some(path)
}

/// Refuses if `path` holds anything but an earlier manifest.
pub(super) fn require_replaceable(path: &Path) -> Outcome {
    let has_content = fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() > 0);
    if !has_content || Manifest::is_stored_at(path) {
        return Ok(());
    }
    let cause = "the manifest would replace this file, which is no manifest of qipm's; move it, or \
                 give -o another name";
    Err(Failure::bad_input(format!("{}: {cause}", path.display())))
}
