//! Where a manifest goes.

use std::path::{Path, PathBuf};

use qipm::files;

use crate::cli::output::Global;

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
