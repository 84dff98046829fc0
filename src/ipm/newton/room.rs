//! The limit on the dense matrices that a Newton system may need.

use crate::ipm::error::{Alternative, Refusal};

/// The most entries of one dense matrix, which then takes 1 GiB.
const MOST_ENTRIES: usize = 1 << 27;

/// Refuses a dense matrix of this size if it is past the limit.
pub(super) fn require_room(rows: usize, columns: usize) -> Result<(), Refusal> {
    if rows.saturating_mul(columns) <= MOST_ENTRIES {
        return Ok(());
    }
    let need = format!(
        "the Newton system needs a dense {rows} × {columns} matrix, and the limit is \
         {MOST_ENTRIES} entries"
    );
    Err(Refusal { need, instead: Some(Alternative::ExactNt) })
}
