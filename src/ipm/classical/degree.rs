//! The limit on the work of an iterative back end.

use crate::ipm::backend_name::BackendName;
use crate::ipm::error::{BackendError, Refusal};

/// The highest degree of a polynomial in M that an iterative back end tries.
pub(super) const HIGHEST_DEGREE: u64 = 1 << 22;

/// The refusal of a system for which `backend` would pass that degree.
pub(super) fn too_ill_conditioned(backend: BackendName) -> BackendError {
    let need = format!(
        "`{backend}` would need more than {HIGHEST_DEGREE} products with this Newton matrix"
    );
    Refusal::in_favour_of(BackendName::Exact, need).into()
}
