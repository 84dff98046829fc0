//! Why a back end gives no direction.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::backend_name::BackendName;

/// Why a back end gives no direction.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum BackendError {
    /// The system is too large or too ill-conditioned for this back end to try.
    #[error(transparent)]
    OutOfReach(#[from] Refusal),
    /// The back end tried, and found no direction that is good enough.
    #[error("{0}")]
    Failed(String),
}

impl BackendError {
    /// A refusal that knows of no alternative.
    pub fn out_of_reach(need: impl Display) -> Self {
        Refusal { need: need.to_string(), instead: None }.into()
    }
}

/// Why a back end will not try a Newton system. It displays as its `need` alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{need}")]
pub(crate) struct Refusal {
    /// What the system would need, and the limit that this passes.
    pub need: String,
    /// What can solve the system, if anything is known to.
    pub instead: Option<Alternative>,
}

impl Refusal {
    /// A refusal of a system that `backend` can solve.
    pub fn in_favour_of(backend: BackendName, need: String) -> Self {
        Self { need, instead: Some(Alternative::Backend(backend)) }
    }
}

/// Another way to solve a Newton system that was refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Alternative {
    /// This back end can solve it with the same options.
    Backend(BackendName),
    /// The back end `exact` can solve it with the NT direction, which needs no dense matrix.
    ExactNt,
}
