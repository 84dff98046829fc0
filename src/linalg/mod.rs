//! Cones, block-diagonal matrices, factorisations, svec, and the symmetric Kronecker product.

mod block;
mod block_matrix;
mod cone;
mod definite;
pub(crate) mod dense;
mod eigenbasis;
mod formats;
mod lanczos;
mod number;
pub(crate) mod parallel;
mod pauli;
mod shape;
mod simd;
mod sparse;
mod structure;
mod subspace;
mod svd;
mod svec;

pub(crate) use block_matrix::BlockMatrix;
pub(crate) use cone::{Block, BlockShape};
pub(crate) use definite::{Cholesky, Pattern};
pub(crate) use dense::{hermitian_eigen, symmetric_eigen};
pub(crate) use eigenbasis::Eigenbasis;
pub(crate) use formats::{check_entries, check_size, read_matrix, read_pauli_sum, read_vector};
pub(crate) use lanczos::largest_singular_value;
pub(crate) use number::{Number, as_real, complex_product, to_complex};
pub use pauli::PauliSum;
pub(crate) use pauli::{MAX_PAULI_QUBITS, PauliString};
pub(crate) use simd::vectorised;
pub(crate) use sparse::{Entry, SparseMatrix};
pub(crate) use structure::BlockStructure;
pub(crate) use subspace::{ComponentShape, Subspace};
pub(crate) use svd::{Svd, directions, orthogonalise};
pub(crate) use svec::{svec_index, svec_len, svec_positions, sym_kron};

pub(crate) type Matrix = nalgebra::DMatrix<f64>;
pub(crate) type Vector = nalgebra::DVector<f64>;
pub(crate) type ComplexMatrix = nalgebra::DMatrix<num_complex::Complex64>;
pub(crate) type ComplexVector = nalgebra::DVector<num_complex::Complex64>;

/// A unit vector to start a Krylov method from. It has no pattern that the data could share, but is
/// fixed, so that it draws nothing from the random generator.
pub(crate) fn krylov_start(dimension: usize) -> Vector {
    Vector::from_fn(dimension, |i, _| ((i + 1) as f64).powi(2).sin()).normalize()
}
