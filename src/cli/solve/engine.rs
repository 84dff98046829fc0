//! The `gate` back end, with its circuits run by another program.

use crate::cli::output::{Failure, Outcome};
use crate::ipm::BackendName;
use crate::ipm::backend::Backend;
use crate::ipm::quantum::{Emulation, Quantum};
use crate::ipm::solve::Settings;
use crate::sim::Engine;

pub(super) fn backend(
    name: BackendName,
    command: &str,
    settings: &Settings,
    seed: u64,
) -> Outcome<Box<dyn Backend>> {
    if !matches!(name, BackendName::Auto | BackendName::Gate) {
        return Err(Failure::bad_input("--engine runs gates, so it needs `--backend gate`"));
    }
    let quantum = Quantum::new(Some(Emulation::Gate), &settings.options, seed);
    Ok(Box::new(quantum.on(Engine::start(command)?)))
}
