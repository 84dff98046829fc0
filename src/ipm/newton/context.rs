//! What all the Newton systems of one run share.

use std::cell::OnceCell;
use std::sync::Arc;

use super::form::FormKind;
use super::formulas::{self, ReflectionLeaf};
use super::mirror::{Border, constraint_span};
use super::null_space::NullSpaceBasis;
use super::room::require_room;
use crate::ipm::error::Refusal;
use crate::ipm::flops::Flops;
use crate::ipm::formulation::{Embedding, Formulation};
use crate::ipm::options::{Encoding, Options, SearchDirection, Technique};
use crate::linalg::Subspace;
use crate::routines::formula::{Formula, Stored};

/// The data and the options of one run's Newton systems, and what is computed once for all of them.
pub(crate) struct NewtonContext {
    pub(in crate::ipm) formulation: Formulation,
    pub(in crate::ipm) options: Options,
    /// The form of the options, until the run falls back to the adapted basis.
    pub(in crate::ipm) form: FormKind,
    /// Whether to measure each Newton matrix's singular values, for the record.
    pub(super) measures_spectrum: bool,
    /// The classical operations of the present iteration.
    pub(in crate::ipm) flops: Flops,
    /// The run's first iteration, which pays for what depends on the constraints alone.
    pub(super) first_iteration: usize,
    /// The first iteration with the present embedding, which pays for what depends on that.
    pub(super) embedding_iteration: usize,
    /// The fixed form's basis, which is `None` if the constraints are dependent.
    pub(super) basis: OnceCell<Option<NullSpaceBasis>>,
    /// The full form's matrix A.
    pub(super) constraints: OnceCell<Stored>,
    span: OnceCell<Option<Arc<Subspace>>>,
    /// The reflection form's view of the embedding, if there is one.
    pub(super) border: OnceCell<Option<Border>>,
}

impl NewtonContext {
    pub(in crate::ipm) fn new(
        formulation: Formulation,
        options: Options,
        measures_spectrum: bool,
    ) -> Self {
        let (flops, basis, constraints, span, border) = Default::default();
        Self {
            formulation,
            form: FormKind::of(&options),
            options,
            measures_spectrum,
            flops,
            first_iteration: 0,
            embedding_iteration: 0,
            basis,
            constraints,
            span,
            border,
        }
    }

    /// Gives the run's first iteration its number in the whole solve.
    pub(in crate::ipm) fn start_at(&mut self, iteration: usize) {
        (self.first_iteration, self.embedding_iteration) = (iteration, iteration);
    }

    /// Goes over to another embedding at `iteration`. The null space changes with it.
    pub(in crate::ipm) fn embed(&mut self, embedding: Embedding, iteration: usize) {
        self.formulation.embedding = Some(embedding);
        (self.basis, self.border) = Default::default();
        self.embedding_iteration = iteration;
    }

    /// Whether the run is in the reflection form, and may and can go on in the adapted basis.
    pub(in crate::ipm) fn has_fallback(&self) -> bool {
        self.form == FormKind::Reflection
            && self.options.uses(Technique::AdaptedBasis)
            && self.require_room_for(FormKind::Adapted).is_ok()
    }

    /// Whether the run has fallen back to the adapted basis.
    pub(in crate::ipm) fn has_fallen_back(&self) -> bool {
        self.form != FormKind::of(&self.options)
    }

    /// The span of the constraints, which is factorised at the first call. It is `None` if they
    /// are dependent.
    pub(super) fn constraint_span(&self) -> Option<&Arc<Subspace>> {
        self.span.get_or_init(|| constraint_span(&self.formulation).map(Arc::new)).as_ref()
    }

    /// The shape of every Newton matrix, with placeholders for its norms. It needs no iterate.
    pub fn shape(&self) -> Formula {
        self.shape_in(self.form)
    }

    pub(super) fn shape_in(&self, form: FormKind) -> Formula {
        let Formulation { structure, problem, embedding, .. } = &self.formulation;
        match (form == FormKind::Reflection).then(|| self.constraint_span()).flatten() {
            Some(span) => {
                let mirror = ReflectionLeaf::Constraints.with_values(structure, Arc::clone(span));
                formulas::reflection_by_shape(&self.options, structure, mirror, embedding.is_some())
            }
            None => {
                formulas::by_shape(form, &self.options, structure, problem.constraint_count(), 1.0)
            }
        }
    }

    /// Refuses if forming the Newton matrix would need too large a dense matrix.
    pub fn require_room(&self) -> Result<(), Refusal> {
        self.require_room_for(self.form)
    }

    fn require_room_for(&self, form: FormKind) -> Result<(), Refusal> {
        let Formulation { structure, problem, .. } = &self.formulation;
        let columns = match form {
            FormKind::Reflection if self.options.encoding != Encoding::Assembled => return Ok(()),
            FormKind::Full => problem.constraint_count(),
            _ => structure.svec_len(),
        };
        require_room(structure.svec_len(), columns)
    }

    /// Refuses if solving through the Schur complement would need too large a dense matrix.
    pub fn require_direct_room(&self) -> Result<(), Refusal> {
        let Formulation { structure, problem, .. } = &self.formulation;
        match self.options.direction {
            SearchDirection::Nt => Ok(()),
            _ if self.options.uses(Technique::PredictorCorrector) => Ok(()),
            _ => require_room(structure.svec_len(), problem.constraint_count()),
        }
    }
}
