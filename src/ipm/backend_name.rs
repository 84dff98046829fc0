//! The back ends, by name.

use crate::choice::choice;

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
