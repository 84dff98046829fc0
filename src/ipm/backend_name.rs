//! The back ends, by name.

use crate::choice::choice;

choice! {
    /// What solves the Newton systems.
    pub enum BackendName {
        /// At each iteration, the most faithful quantum back end that there is time for.
        Auto = "auto",
        /// The circuits, gate by gate on the simulator.
        Gate = "gate",
        /// The circuits' polynomials on the dense Newton matrix, measured as the circuits are.
        Block = "block",
        /// An exact solve in place of each circuit, measured as the circuit is.
        Model = "model",
        /// The classical method, through the Schur complement.
        Exact = "exact",
        /// The paper's dequantised method: a Chebyshev polynomial in the Newton matrix.
        Chebyshev = "chebyshev",
        /// The dequantised method with conjugate gradients in place of the polynomial.
        Cg = "cg",
    }
}
