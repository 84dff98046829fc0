//! The back end that each name stands for.

use super::backend::Backend;
use super::backend_name::BackendName;
use super::classical::{Chebyshev, ConjugateGradients, Exact};
use super::quantum::{Emulation, Quantum};
use super::solve::IpmSettings;

impl BackendName {
    pub(crate) fn create(self, settings: &IpmSettings, seed: u64) -> Box<dyn Backend> {
        let quantum = |emulation| {
            Box::new(Quantum::new(emulation, &settings.options, seed).with(settings.imperfections))
        };
        match self {
            Self::Auto => quantum(None),
            Self::Gate => quantum(Some(Emulation::Gate)),
            Self::Block => quantum(Some(Emulation::Block)),
            Self::Model => quantum(Some(Emulation::Model)),
            Self::Exact => Box::new(Exact),
            Self::Chebyshev => Box::new(Chebyshev::default()),
            Self::Cg => Box::new(ConjugateGradients),
        }
    }
}
