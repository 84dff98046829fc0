//! Solving a problem, as a quantum computer would or classically.

mod checkpoint;
mod cost;
mod imperfections;
mod progress;
mod release_0_1;
mod settings;
mod solution;
mod summary;
mod trace;

use std::borrow::Cow;
use std::ops::ControlFlow;

pub use self::checkpoint::Checkpoint;
pub use self::cost::SolveCost;
pub use self::progress::SolveProgress;
pub use self::settings::Settings;
pub use self::solution::Solution;
pub use self::summary::{SolveOptions, Summary};
pub use self::trace::{Trace, TraceLine};
use super::planner::{Goal, plan};
use super::{Job, Monitor, Progress};
use crate::api::Problem;
use crate::api::problem::{Start, Values};
use crate::circuit::GateSet;
use crate::cost::Cost;
use crate::document::Document;
use crate::error::{Error, require_fraction};
use crate::estimate::platform::Platform;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::backend::Backend;
pub use crate::ipm::backend::Simulated;
use crate::ipm::custom::Custom;
use crate::ipm::linear_solver::LinearSolver;
use crate::ipm::outcome::Iteration;
pub use crate::ipm::outcome::{Stage, StageGoal};
use crate::ipm::quantum::{Emulation, Quantum};
use crate::ipm::solve::Solve;
use crate::ipm::{self, BackendName};
use crate::routines::qram::AngleBits;
use crate::sim::Engine;

/// The bound on the DIMACS errors, unless another is asked for.
pub const DEFAULT_EPS: f64 = 1e-6;

const NOTHING_MINIMISED: &str = "no trial reached an answer, or none without falling back to the \
                                 adapted basis, so nothing was minimised";
const ASSEMBLED_REFLECTION: &str = "the encoding `assembled` forms the Newton matrix classically, \
                                    which the preset `best` otherwise never does";

/// A problem, and how to solve it.
#[non_exhaustive]
pub struct Request<'a> {
    /// The problem.
    pub problem: &'a Problem,
    /// The algorithm.
    pub algorithm: Algorithm,
    /// With a goal, the options that `algorithm` leaves open are chosen by trial solves.
    pub minimize: Option<Goal>,
    /// The computers on which a goal of the least run time is measured.
    pub(crate) platform: Platform,
    /// What solves the Newton systems.
    pub backend: BackendName,
    /// The command of another simulator, which then runs the circuits of the back end `gate`.
    pub engine: Option<String>,
    /// A solver of the caller's own for the Newton systems, in place of `backend`.
    pub linear_solver: Option<&'a mut dyn LinearSolver>,
    /// The gates that the circuits are run and billed in. By default they are the native ones, with
    /// exact rotations. Like `gate_error`, any other makes the algorithm's defaults those of an export.
    pub gates: GateSet,
    /// The width to which stored angles are rounded. Without one, only a QRAM of words rounds them.
    pub angle_bits: Option<AngleBits>,
    /// The probability that each qubit of each lowered gate is replaced by the maximally mixed state.
    pub gate_error: f64,
    /// The probability that a query of the QRAM returns random words.
    pub qram_error: f64,
    /// The bound on all six DIMACS errors, and on each constraint's relative violation.
    pub eps: f64,
    /// The seed of the measurements. The same seed gives the same solution.
    pub seed: u64,
    /// The most iterations. By default there may be more than a solve can use.
    pub max_iterations: Option<usize>,
    /// A strictly feasible point to start from, in place of the self-dual embedding.
    pub start: Option<Start>,
    /// Whether to measure σ_min and σ_max of each Newton matrix, for a trace or a report.
    pub measure_spectrum: bool,
    /// The checkpoint to go on from. Its problem, options and seed must be those of this request.
    pub resume: Option<Document<Checkpoint>>,
}

impl<'a> Request<'a> {
    /// The problem under the preset `best`, on the back end `auto`, to [`DEFAULT_EPS`].
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            algorithm: Algorithm::default(),
            minimize: None,
            platform: Platform::default(),
            backend: BackendName::Auto,
            engine: None,
            linear_solver: None,
            gates: GateSet::Native,
            angle_bits: None,
            gate_error: 0.0,
            qram_error: 0.0,
            eps: DEFAULT_EPS,
            seed: 0,
            max_iterations: None,
            start: None,
            measure_spectrum: false,
            resume: None,
        }
    }

    fn check(&self) -> Result<(), Error> {
        require_fraction("eps", self.eps)?;
        self.algorithm.check()?;
        self.check_imperfections()?;
        self.start.iter().try_for_each(|start| start.require_fit(&self.problem.0))?;
        if self.engine.is_some() && !matches!(self.backend, BackendName::Auto | BackendName::Gate) {
            return Err(Error::misplaced("engine", "backend", BackendName::Gate));
        }
        let has_backend = self.backend != BackendName::Auto || self.engine.is_some();
        if self.linear_solver.is_some() && (has_backend || self.minimize.is_some()) {
            let cause = "runs no circuits, so it goes with no back end, engine or goal";
            return Err(Error::option("linear_solver", cause));
        }
        Ok(())
    }

    fn continues_release_0_1(&self) -> bool {
        self.resume.as_ref().is_some_and(|saved| saved.has_algorithm_of_release_0_1())
    }

    /// What the method runs with under `algorithm`.
    fn settings(&self, algorithm: &Algorithm) -> ipm::solve::IpmSettings {
        let is_exact = self.backend == BackendName::Exact;
        let mut options = if is_exact {
            algorithm.classical_options(self.start.is_some())
        } else {
            algorithm.options()
        };
        if self.continues_release_0_1() {
            options = release_0_1::options(options, self.problem, algorithm.encoding.is_none());
        }
        options.qram.angle_bits = self.angle_bits;
        ipm::solve::IpmSettings {
            imperfections: self.imperfections(),
            max_iterations: self.max_iterations,
            // It is the variables and the duals of a conic problem that its user reads.
            centres_answer: is_exact
                && self.problem.is_conic()
                && !self.problem.0.problem.is_linear(),
            start: self.start.as_ref().map(|start| start.point.clone()),
            ..ipm::solve::IpmSettings::new(options, self.eps)
        }
    }

    /// The cost of a solve on the back end `model`, if it reaches an answer. One that falls back to
    /// the adapted basis has none, because it would win by leaving the work to the classical side.
    fn trial(&self, algorithm: &Algorithm, job: &Job) -> Result<Option<Cost>, Error> {
        let settings = self.settings(algorithm);
        let mut backend = BackendName::Model.create(&settings, self.seed);
        let Ok(model) = super::model_for(self.problem, &settings.options) else { return Ok(None) };
        let go_on = |iterations: &[Iteration]| match iterations.last() {
            Some(last) if last.is_adapted => ControlFlow::Break(()),
            _ => job.flow(),
        };
        let outcome = Solve::new(&model, &settings, backend.as_ref())
            .and_then(|mut solve| solve.run(backend.as_mut(), go_on));
        job.proceed()?;
        let outcome = outcome.ok().filter(|it| it.verdict.status.is_answer());
        Ok(outcome.filter(|it| it.adapted_iterations() == 0).and_then(|it| it.cost()))
    }

    fn backend(
        &mut self,
        settings: &ipm::solve::IpmSettings,
    ) -> Result<Box<dyn Backend + 'a>, Error> {
        Ok(match (self.linear_solver.take(), &self.engine) {
            (Some(solver), _) => Box::new(Custom(solver)),
            (None, Some(command)) => {
                let quantum = Quantum::new(Some(Emulation::Gate), &settings.options, self.seed);
                Box::new(quantum.with(settings.imperfections).on(Engine::start(command)?))
            }
            (None, None) => self.backend.create(settings, self.seed),
        })
    }
}

/// Runs the interior point method.
///
/// A solve that falls short is no error: see [`Solution::status`]. One that `monitor` cancels stops
/// after its present iteration, and its solution has a [checkpoint](Solution::checkpoint). During
/// the trials for a goal there is nothing to keep, and it fails with [`Error::Cancelled`].
///
/// ```
/// use qipm::job::solve;
/// use qipm::{Backend, Problem, Status};
///
/// let problem = Problem::open("examples/hyperbola.dat-s")?;
/// let mut request = solve::Request::new(&problem);
/// request.backend = Backend::Model;
/// assert_eq!(solve::run(request, &())?.status(), Status::Optimal);
/// # Ok::<(), qipm::Error>(())
/// ```
pub fn run(mut request: Request, monitor: &dyn Monitor) -> Result<Solution, Error> {
    request.check()?;
    let (problem, mut job) = (request.problem, Job::new(monitor));
    job.warn_all(problem.warnings());
    let mut algorithm = request.algorithm_with_its_gates();
    if request.continues_release_0_1() && algorithm.preset != release_0_1::preset(algorithm.preset)
    {
        algorithm.preset = release_0_1::preset(algorithm.preset);
        job.warn_all([release_0_1::WARNING]);
    }
    let plan =
        plan(request.minimize, &request.platform, &mut algorithm, |it| request.trial(it, &job))?;
    let mut settings = request.settings(&algorithm);
    settings.measures_spectrum = request.measure_spectrum;
    let mut choices = plan.iter().flat_map(|plan| &plan.choices);
    if choices.any(|choice| choice.counts[&choice.chosen].is_none()) {
        job.warn(NOTHING_MINIMISED);
    }
    if settings.options.assembles_reflection_form() {
        job.warn(ASSEMBLED_REFLECTION);
    }
    let options = SolveOptions::new(&request, settings.options.clone());

    let earlier = request.resume.as_ref().and_then(|saved| saved.model_of_release_0_1(problem));
    let model = &*match earlier {
        Some(model) => Cow::Owned(model),
        None => super::model_for(problem, &settings.options)?,
    };
    let mut backend = request.backend(&settings)?;
    let mut solve = Solve::new(model, &settings, backend.as_ref())?;
    if let Some(saved) = &request.resume {
        checkpoint::require_same_solve(saved, &request, model, &options)?;
        job.warn_all(saved.restore(&mut solve, backend.as_mut())?);
    }

    let report = |iterations: &[Iteration], is_finished| {
        let (eps, steps) = (settings.eps, settings.options.steps);
        monitor.progress(Progress::Solve(SolveProgress { iterations, eps, steps, is_finished }));
    };
    report(&[], false);
    let outcome = solve.run(backend.as_mut(), |iterations| {
        report(iterations, false);
        job.flow()
    });
    report(outcome.as_ref().map_or(&[], |outcome| &outcome.iterations), true);
    let outcome = outcome?;
    job.warn_all(&outcome.verdict.warnings);

    let was_cancelled = monitor.is_cancelled() && !outcome.verdict.status.is_answer();
    let checkpoint =
        was_cancelled.then(|| Checkpoint::new(&request, model, &options, &solve, &*backend));
    let values = Values::new(model, &outcome.verdict.point, outcome.verdict.quality.is_none());
    let summary = job.finish(request.seed, Summary::new(&outcome, &values, options, plan));
    Ok(Solution::new(outcome, values, summary, checkpoint.flatten()))
}
