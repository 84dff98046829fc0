//! The back ends, by name.

use crate::choice::choice;

use super::backend::Backend;
use super::classical::{Chebyshev, ConjugateGradients, Exact};
use super::quantum::{Emulation, Quantum};
use super::solve::Settings;

choice! {
    /// What solves the Newton systems.
    pub enum BackendName {
        /// At each iteration, the most faithful of the next three that there is time for.
        Auto = "auto",
        /// The circuits, gate by gate on the simulator.
        Gate = "gate",
        /// The circuits' polynomials on the dense Newton matrix, with the same measurements.
        Block = "block",
        /// An exact solve in place of each circuit, with the same measurements.
        Model = "model",
        /// The classical method, through the Schur complement.
        Exact = "exact",
        /// The paper's dequantised method: a Chebyshev polynomial in the Newton matrix.
        Chebyshev = "chebyshev",
        /// The same with conjugate gradients.
        Cg = "cg",
    }
}

impl BackendName {
    pub(crate) fn create(self, settings: &Settings, seed: u64) -> Box<dyn Backend> {
        let quantum = |fidelity| Box::new(Quantum::new(fidelity, &settings.options, seed));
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
