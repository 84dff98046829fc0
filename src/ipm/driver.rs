//! The interior point loop.

use std::ops::ControlFlow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::backend::Backend;
use super::error::{BackendError, Refusal};
use super::formulation::{Embedding, Formulation, Scalars, join};
use super::incumbent::Incumbent;
use super::newton::{FormKind, NewtonContext};
use super::options::{Method, Steps, Technique};
use super::outcome::{Iteration, Status, Verdict};
use super::schedule::{Schedule, ScheduleForecast, Step};
use super::settings::IpmSettings;
use super::subproblem::Subproblem;
use super::termination::Termination;
use crate::cost::Count;
use crate::linalg::parallel;
use crate::sdp::{Point, Reduction};

/// By default a run may take the steps that would cut its gap by this factor, which is far past
/// what doubles resolve. Long steps get as many again for each of `LONG_STEP_PATIENCE`.
const DEEPEST_GAP: f64 = 1e-40;
const LONG_STEP_PATIENCE: f64 = 4.0;

/// A saved iterate belongs to this presolved problem if it gives the objectives that were recorded
/// for it, to this relative error.
const SAME_OBJECTIVE: f64 = 1e-9;

/// A residual that passes its tolerance by this factor shows that rounding has the upper hand.
const LOST_TO_ROUNDING: f64 = 2.0;

/// Centring converges quadratically, so if this many steps do not end it, rounding has taken over.
const MOST_CENTRING_STEPS: usize = 4;

/// One run of an interior point method, on one presolved problem.
pub(super) struct Driver<'a> {
    termination: Termination<'a>,
    pub newton: NewtonContext,
    max_iterations: Option<usize>,
    centres_answer: bool,
    pub state: DriverState,
}

/// All that the driver remembers between iterations.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct DriverState {
    pub point: Point,
    schedule: Schedule,
    #[serde(rename = "findings")]
    incumbent: Incumbent,
    /// The iterations of the whole solve, earlier runs included.
    pub iterations: Vec<Iteration>,
    /// The number of this run's first iteration.
    #[serde(default)]
    first: usize,
    /// The embedding, if its drift has been corrected, and the iteration that did so.
    #[serde(default)]
    corrected: Option<(Embedding, usize)>,
    /// Whether the run has fallen back from the reflection form to the adapted basis.
    #[serde(default)]
    has_fallen_back: bool,
}

impl<'a> Driver<'a> {
    /// Fails if the back end cannot take the presolved problem.
    pub fn new(
        subproblem: Arc<Subproblem<'a>>,
        reduction: Reduction,
        settings: &IpmSettings,
        backend: &dyn Backend,
    ) -> Result<Self, Refusal> {
        let IpmSettings { options, eps, start, measures_spectrum, .. } = settings;
        let formulation = match (start, options.method) {
            (None, Method::Feasible) => Formulation::embedded(reduction.problem.clone()),
            _ => Formulation::plain(reduction.problem.clone()),
        };
        let mut newton = NewtonContext::new(formulation, options.clone(), *measures_spectrum);
        if let Err(refusal) = backend.admit(&newton) {
            if !newton.has_fallback() {
                return Err(refusal);
            }
            newton.form = FormKind::Adapted;
            backend.admit(&newton).or(Err(refusal))?;
        }
        let start = start.as_ref().map(|start| reduction.reduce(start));
        let termination = Termination::new(
            subproblem,
            reduction,
            *eps,
            options.uses(Technique::PredictorCorrector),
        );
        let (schedule, point) = Schedule::new(&newton, start, *eps);
        let incumbent = termination.assess(&newton.formulation, &point).into();
        let state = DriverState {
            point,
            schedule,
            incumbent,
            iterations: Vec::new(),
            first: 0,
            corrected: None,
            has_fallen_back: newton.has_fallen_back(),
        };
        let IpmSettings { max_iterations, centres_answer, .. } = *settings;
        Ok(Self { termination, newton, max_iterations, centres_answer, state })
    }

    /// Numbers this run's iterations after the `earlier` ones of the same solve.
    pub fn follow(&mut self, earlier: Vec<Iteration>) {
        (self.state.first, self.state.iterations) = (earlier.len(), earlier);
        self.newton.start_at(self.state.first);
    }

    /// Whether `saved` is a state of this very run. Another version may presolve differently.
    pub fn fits(&self, saved: &DriverState) -> bool {
        let (point, formulation) = (&saved.point, &self.newton.formulation);
        if point.x.structure() != formulation.structure || point.y.len() != self.state.point.y.len()
        {
            return false;
        }
        let now = self.termination.assess(formulation, point).quality;
        saved.iterations[saved.first..].last().is_none_or(|last| {
            let is_same = |now: f64, then: f64| (now - then).abs() <= SAME_OBJECTIVE * then.abs();
            let then = last.quality;
            is_same(now.objective, then.objective)
                && is_same(now.dual_objective, then.dual_objective)
        })
    }

    /// Goes on from a state that [`Self::fits`].
    pub fn resume(&mut self, mut saved: DriverState) {
        if saved.incumbent.is_of_release_0_1() {
            saved.incumbent =
                self.termination.assess(&self.newton.formulation, &saved.point).into();
        }
        self.newton.start_at(saved.first);
        if saved.has_fallen_back {
            self.newton.form = FormKind::Adapted;
        }
        if let Some((embedding, iteration)) = saved.corrected.clone() {
            self.newton.embed(embedding, iteration);
        }
        self.state = saved;
    }

    /// Goes on from the best point of a state that does not fit, or from the beginning if this
    /// method cannot start there. `split` puts that point in the blocks of this run's model.
    pub fn restart(&mut self, saved: DriverState, split: impl FnOnce(Point) -> Point, eps: f64) {
        self.follow(saved.iterations);
        let point = self.termination.reduction.reduce(&split(saved.incumbent.point));
        let is_interior = point.x.cholesky().is_some() && point.s.cholesky().is_some();
        if is_interior && self.newton.formulation.embedding.is_some() {
            // The first step then builds the embedding around this point.
            let gap = point.gap();
            let point = join(point, Scalars { tau: 1.0, gap_slack: gap, theta: gap });
            self.state.incumbent = self.termination.assess(&self.newton.formulation, &point).into();
            (self.state.schedule, self.state.point) = Schedule::new(&self.newton, Some(point), eps);
        }
    }

    /// Iterates to the end, or until `observe`, which sees the iterations so far after each one,
    /// breaks off. A run that `is_interrupted` already takes no step.
    pub fn run(
        &mut self,
        backend: &mut dyn Backend,
        is_interrupted: &mut bool,
        observe: &mut impl FnMut(&[Iteration]) -> ControlFlow<()>,
    ) -> Verdict {
        let patience = self.state.first + self.patience();
        let (status, reason) = loop {
            let DriverState { incumbent, iterations, .. } = &self.state;
            if let Some(answer) = self.termination.answer(incumbent) {
                return self.centred(answer, backend, observe);
            } else if let Some(cause) = self.termination.stall(incumbent) {
                break (Status::Stalled, cause.into());
            } else if *is_interrupted {
                break (Status::Limit, "interrupted".into());
            } else if let Some(limit) = self.max_iterations.filter(|&it| iterations.len() >= it) {
                break (Status::Limit, format!("stopped at the limit of {limit} iterations"));
            } else if self.max_iterations.is_none() && iterations.len() >= patience {
                break (Status::Stalled, "the errors fall too slowly ever to reach ε".into());
            }
            match self.step(backend) {
                Ok(()) => *is_interrupted = observe(&self.state.iterations).is_break(),
                Err(BackendError::Failed(cause)) => break (Status::Stalled, cause),
                Err(BackendError::OutOfReach(refusal)) => {
                    let incumbent = &self.state.incumbent;
                    let verdict =
                        self.termination.shortfall(incumbent, Status::Limit, &refusal.need);
                    return Verdict { refusal: Some(refusal), ..verdict };
                }
            }
        };
        self.termination.shortfall(&self.state.incumbent, status, &reason)
    }

    /// The answer after centring steps, if they are wanted and keep it one.
    ///
    /// Along a curved boundary, a point at the gap ν and the distance d from the central path lies
    /// about d·√ν from the optimum, which its DIMACS errors do not show.
    fn centred(
        &mut self,
        mut answer: Verdict,
        backend: &mut dyn Backend,
        observe: &mut impl FnMut(&[Iteration]) -> ControlFlow<()>,
    ) -> Verdict {
        let is_wanted = self.centres_answer && answer.status == Status::Optimal;
        for _ in 0..if is_wanted { MOST_CENTRING_STEPS } else { 0 } {
            let DriverState { point, schedule, iterations, .. } = &mut self.state;
            let has_room = self.max_iterations.is_none_or(|most| iterations.len() < most);
            if !has_room || !schedule.aim_at_path(point) || self.step(backend).is_err() {
                break;
            }
            // There is an answer already, so a wish to stop can wait for these few steps.
            _ = observe(&self.state.iterations);
            let candidate = self.termination.assess(&self.newton.formulation, &self.state.point);
            answer = self.termination.answer(&candidate.into()).unwrap_or(answer);
        }
        answer
    }

    /// Returns more iterations than a run can use.
    fn patience(&self) -> usize {
        let (options, order) = (&self.newton.options, self.newton.formulation.structure.order());
        let factor = if options.steps == Steps::Long { LONG_STEP_PATIENCE } else { 1.0 };
        (factor * ScheduleForecast::new(options, order, DEEPEST_GAP).iterations) as usize
    }

    /// Makes one pass through the loop of the IF-QIPM or the II-QIPM, in the paper's Section 6.
    pub fn step(&mut self, backend: &mut dyn Backend) -> Result<(), BackendError> {
        let before = self.state.iterations.len();
        match self.step_in_present_form(backend) {
            Err(_) if self.newton.has_fallback() => {
                self.fall_back(backend);
                // An abandoned system is an iteration of its own, and the caller hears of each.
                if self.state.iterations.len() == before { self.step(backend) } else { Ok(()) }
            }
            Ok(()) if self.newton.has_fallback() && self.is_lost_to_rounding() => {
                self.fall_back(backend);
                Ok(())
            }
            result => result,
        }
    }

    fn is_lost_to_rounding(&self) -> bool {
        let last = self.state.iterations.last().and_then(|iteration| iteration.matrix);
        last.is_some_and(|matrix| matrix.residual > LOST_TO_ROUNDING * matrix.tolerance)
    }

    /// Goes on in the adapted basis, for the rest of the run.
    fn fall_back(&mut self, backend: &mut dyn Backend) {
        (self.newton.form, self.state.has_fallen_back) = (FormKind::Adapted, true);
        backend.forget_guesses();
    }

    /// Records an iteration, even one that fails after its back end has spent something on it.
    fn step_in_present_form(&mut self, backend: &mut dyn Backend) -> Result<(), BackendError> {
        let DriverState { point, schedule, incumbent, iterations, corrected, .. } = &mut self.state;
        if let Some(embedding) = self.newton.formulation.corrected_embedding(point) {
            self.newton.embed(embedding.clone(), iterations.len());
            *corrected = Some((embedding, iterations.len()));
        }
        let newton = &self.newton;

        let Step { centring, length: step, matrix, mut work, abandonment } =
            schedule.step(newton, iterations.len(), point, backend)?;
        let (termination, formulation) = (&self.termination, &newton.formulation);
        let (quality, (gap, distance)) = parallel::join(
            point.x.congruence_flops(),
            || termination.examine(incumbent, formulation, point, step),
            || (point.gap(), point.distance_to_path()),
        );

        let mut classical_flops = Count::from(newton.flops.take());
        if let Some(cost) = &mut work.cost {
            classical_flops += cost.classical_flops.take().unwrap_or_default();
            cost.classical_flops = Some(classical_flops.clone());
        }
        let is_adapted = newton.has_fallen_back();
        iterations.push(Iteration {
            centring,
            matrix,
            work,
            classical_flops,
            step,
            gap,
            distance,
            quality,
            is_adapted,
        });
        abandonment.map_or(Ok(()), Err)
    }
}
