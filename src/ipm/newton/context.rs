//! What all the Newton systems of one run share.

use std::cell::OnceCell;

use super::form::FormKind;
use super::formulas;
use super::null_space::NullSpaceBasis;
use super::room::require_room;
use crate::ipm::error::Refusal;
use crate::ipm::flops::Flops;
use crate::ipm::formulation::{Embedding, Formulation};
use crate::ipm::options::{Options, SearchDirection};
use crate::routines::formula::{Formula, Stored};

/// The data and the options of one run's Newton systems, and what is computed once for all of them.
pub(crate) struct NewtonContext {
    pub(in crate::ipm) formulation: Formulation,
    pub(in crate::ipm) options: Options,
    /// Whether to measure each Newton matrix's singular values, for the record.
    pub(super) measures_spectrum: bool,
    /// The classical operations of the present iteration.
    pub(in crate::ipm) flops: Flops,
    /// The first iteration with the present data, which pays for the basis and the stored tables.
    pub(in crate::ipm) basis_iteration: usize,
    /// The fixed form's basis, which is `None` if the constraints are dependent.
    pub(super) basis: OnceCell<Option<NullSpaceBasis>>,
    /// The full form's matrix A.
    pub(super) constraints: OnceCell<Stored>,
}

impl NewtonContext {
    pub(in crate::ipm) fn new(
        formulation: Formulation,
        options: Options,
        measures_spectrum: bool,
    ) -> Self {
        let (flops, basis, constraints) = Default::default();
        Self {
            formulation,
            options,
            measures_spectrum,
            flops,
            basis_iteration: 0,
            basis,
            constraints,
        }
    }

    /// Goes over to another embedding at `iteration`. The null space changes with it.
    pub(in crate::ipm) fn embed(&mut self, embedding: Embedding, iteration: usize) {
        self.formulation.embedding = Some(embedding);
        (self.basis, self.basis_iteration) = (OnceCell::new(), iteration);
    }

    /// The shape of every Newton matrix, which costs nothing to get. Its norms are placeholders.
    pub fn shape(&self) -> Formula {
        let Formulation { structure, problem, .. } = &self.formulation;
        formulas::by_shape(&self.options, structure, problem.constraint_count(), 1.0)
    }

    /// Refuses if forming the Newton matrix would need too large a dense matrix.
    pub fn require_room(&self) -> Result<(), Refusal> {
        let Formulation { structure, problem, .. } = &self.formulation;
        let columns = match FormKind::of(&self.options) {
            FormKind::Full => problem.constraint_count(),
            FormKind::Fixed | FormKind::Adapted => structure.svec_len(),
        };
        require_room(structure.svec_len(), columns)
    }

    /// Refuses if solving through the Schur complement would need too large a dense matrix.
    pub fn require_direct_room(&self) -> Result<(), Refusal> {
        let Formulation { structure, problem, .. } = &self.formulation;
        match self.options.direction {
            SearchDirection::Nt => Ok(()),
            _ => require_room(structure.svec_len(), problem.constraint_count()),
        }
    }
}
