//! The limit on the work of an iterative back end.

use crate::ipm::backend_name::BackendName;
use crate::ipm::error::{BackendError, Refusal};
use crate::ipm::newton::NewtonSystem;

/// The highest degree of a polynomial in M that an iterative back end tries.
const HIGHEST_DEGREE: u64 = 1 << 22;
/// Past this degree it leaves the system to the adapted basis, where that is allowed.
const HIGHEST_DEGREE_BEFORE_FALLBACK: u64 = 1 << 15;

pub(super) fn highest_degree(system: &NewtonSystem) -> u64 {
    if system.operator.has_fallback() { HIGHEST_DEGREE_BEFORE_FALLBACK } else { HIGHEST_DEGREE }
}

/// The refusal of a system for which `backend` would pass that degree.
pub(super) fn too_ill_conditioned(backend: BackendName, system: &NewtonSystem) -> BackendError {
    let limit = highest_degree(system);
    let need = format!("`{backend}` would need more than {limit} products with this Newton matrix");
    Refusal::in_favour_of(BackendName::Exact, need).into()
}
