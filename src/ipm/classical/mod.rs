//! The back ends that need no quantum computer: the usual interior-point method, and the paper's
//! dequantised one, which solves the quantum algorithm's own systems by products with M and Mᵀ.

mod chebyshev;
mod conjugate_gradients;
mod degree;
mod exact;

pub(crate) use chebyshev::Chebyshev;
pub(crate) use conjugate_gradients::ConjugateGradients;
pub(crate) use exact::Exact;
