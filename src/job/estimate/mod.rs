//! What a whole solve, or one circuit, costs on a quantum computer.

mod batch;
mod cautions;
mod document;
mod expression;
mod lists;
mod recorded;
mod routine;
mod seeds;
mod sizes;
mod solves;
mod traces;

use self::batch::Findings;
pub use self::batch::{Batch, BatchPoint, Member};
pub use self::document::{Basis, Estimate, EstimateOptions, Inputs, Resources};
pub use self::lists::{ListNames, Lists};
pub use self::routine::RoutineSource;
pub use self::sizes::SizesSource;
use super::planner::Goal;
use super::solve::Trace;
use super::{Job, Monitor, Progress};
use crate::api::Problem;
use crate::cost::LogicalCounts;
use crate::document::Document;
use crate::error::{Error, require_fraction};
use crate::estimate::EstimateError;
pub use crate::estimate::assumptions::{Assumption, Origin, Quantity};
pub use crate::estimate::bound::{Guarantee, Rung};
pub use crate::estimate::classical::{
    BreakEven, Comparison, Crossing, Crossover, QuantumTime, Rival, Timing,
};
pub use crate::estimate::companion::{Companion, CompanionKind, Companions};
pub use crate::estimate::conditioning::{Conditioning, MeasuredKappa};
pub use crate::estimate::cones::Cones;
pub use crate::estimate::growth::{Exponents, Series};
pub use crate::estimate::label::{Failure, Label, PointOptions};
pub use crate::estimate::measured::MeasuredIteration;
pub use crate::estimate::platform::{FaultTolerance, Platform, Protection};
pub use crate::estimate::qram_error::QramError;
pub use crate::estimate::range::{Range, RangeEnd};
pub use crate::estimate::routine::{RoutineEstimate, RoutineShape};
pub use crate::estimate::sizes::{ProblemClass, Sizes};
pub use crate::estimate::solve::{SeededSolve, SolveEstimate};
pub use crate::estimate::sweep::{Grid, Sweep, SweepPoint};
pub use crate::estimate::{Case, LogicalEstimate, Rounds};
use crate::ipm::algorithm::Algorithm;

/// What an estimate is made from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// The sizes of a problem, with stated assumptions in place of its data.
    Sizes(SizesSource),
    /// A solve of the problem, which is run now on the back end `model`.
    Problem(&'a Problem),
    /// A solve that was run before. It is counted with its own options, but for those that only
    /// compile its circuits: the QRAM, its angles and the way of uncomputing.
    Trace(&'a Trace),
    /// Problems or traces. Several make a sweep, in which one that fails loses only its own points.
    Members(Vec<Member<'a>>),
    /// The shape of one circuit's data.
    Routine(RoutineSource),
    /// Logical counts, for which only the machine is left to find.
    Counts(LogicalCounts),
}

/// What to estimate, and for which computers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// What the estimate is made from.
    pub source: Source<'a>,
    /// The name of the problem, the trace or the counts, for the record and for messages.
    pub name: Option<String>,
    /// The bound on the DIMACS errors, or on the error of a routine with data of norm 1. By default
    /// it is 10⁻⁶, and for a tomography 0.25. Only sizes take several, which make a sweep.
    pub eps: Vec<f64>,
    /// The algorithm.
    pub algorithm: Algorithm,
    /// With a goal, the options that `algorithm` leaves open are chosen by counting each value.
    /// For a routine, the constructions of its matrices and the parts to amplify are chosen so.
    pub minimize: Option<Goal>,
    /// The quantum and the classical computer.
    pub platform: Platform,
    /// The seed of the measurements in the solve of a problem.
    pub seed: u64,
    /// The solves of a problem, with the seeds from `seed` up. The estimate is of the median one,
    /// and its range spans them all. By default there is one.
    pub seeds: usize,
    /// Presets, QRAM models and machines, which replace those of `algorithm` and `platform`.
    pub lists: Lists,
    /// Whether the user will see the `logical_counts`, as by default. If not, the monitor does not
    /// hear that they would overflow in Microsoft's estimator, though the document says so.
    pub shows_counts: bool,
}

impl<'a> Request<'a> {
    /// The estimate under the preset `best`, on the default platform.
    pub fn new(source: Source<'a>) -> Self {
        let (name, eps, algorithm, minimize, platform, seed, lists) = Default::default();
        let (seeds, shows_counts) = (1, true);
        Self { source, name, eps, algorithm, minimize, platform, seed, seeds, lists, shows_counts }
    }

    fn check(&self) -> Result<(), Error> {
        self.algorithm.check()?;
        self.check_lists()?;
        self.check_seeds()?;
        self.eps.iter().try_for_each(|&eps| require_fraction("eps", eps).map(drop))?;
        self.usable_platform().map(drop)
    }

    fn estimate(&self, job: &mut Job) -> Result<Estimate, Error> {
        let (name, mut found) = (self.name.as_deref(), Findings::default());
        match &self.source {
            Source::Sizes(sizes) => return sizes.estimate(self, job),
            Source::Problem(problem) => solves::estimate(name, problem, self, job, &mut found),
            Source::Trace(trace) => traces::estimate(name, trace, self, job, &mut found),
            Source::Members(all) => {
                all.iter().try_for_each(|it| it.estimate(self, job, &mut found))
            }
            Source::Routine(routine) => routine.estimate(self, job, &mut found),
            Source::Counts(counts) => self.of_counts(counts, &mut found),
        }?;
        found.finish(self, job)
    }

    /// The ε of a source that cannot be swept.
    fn single_eps(&self) -> Result<Option<f64>, Error> {
        match self.eps[..] {
            [] | [_] => Ok(self.eps.first().copied()),
            _ => {
                Err(Error::option("eps", "takes a list only in an estimate of a solve from sizes"))
            }
        }
    }

    /// Refuses `algorithms` for a source that has its own, for the stated `reason`.
    fn require_no_algorithm(&self, algorithms: &[Algorithm], reason: &str) -> Result<(), Error> {
        let is_usual = algorithms.iter().all(|it| it.options() == Algorithm::default().options());
        if is_usual && self.minimize.is_none() && self.eps.is_empty() {
            return Ok(());
        }
        Err(Error::BadInput(format!("{reason}, so the algorithm's options cannot be used")))
    }

    fn of_counts(&self, counts: &LogicalCounts, found: &mut Findings) -> Result<(), Error> {
        self.require_no_algorithm(&self.algorithms(), "the counts already say what runs")?;
        for platform in &self.platforms() {
            let machine = platform.for_counts(counts.clone());
            let estimate = machine.map_err(|it| about(self.name.as_deref(), it)).map(|machine| {
                let inputs = Inputs::Counts { counts: self.name.clone() };
                Estimate::new(inputs, None, platform, None, Resources::Counts(machine.into()))
            });
            found.add(Label::new(None, None, platform), estimate)?;
        }
        Ok(())
    }
}

/// Puts the name of the source, if it has one, before the cause of an error.
fn about(name: Option<&str>, error: impl Into<Error>) -> Error {
    name.iter().fold(error.into(), Error::about)
}

/// Counts the circuits, and finds the machine that would run them.
///
/// ```
/// use qipm::job::estimate::{self, Request, SizesSource, Source};
///
/// let estimate = estimate::run(Request::new(Source::Sizes(SizesSource::new(100, 1e4))), &())?;
/// println!("{} T gates", estimate.cost().unwrap().t_total);
/// println!("{} physical qubits", estimate.physical().unwrap().physical_qubits);
/// # Ok::<(), qipm::Error>(())
/// ```
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Document<Estimate>, Error> {
    request.check()?;
    let mut job = Job::new(monitor);
    job.proceed()?;
    let estimate = request.estimate(&mut job)?;
    job.warn_all(cautions::of(&estimate, &request));
    match cautions::overflow(&estimate) {
        all if request.shows_counts || matches!(request.source, Source::Counts(_)) => {
            job.warn_all(all)
        }
        all => job.keep(all.as_slice()),
    }
    Ok(job.finish(request.seed, estimate))
}

/// Tells `monitor` how many of the parts with this `name` are done, and heeds its cancellation.
fn observer<'a>(
    monitor: &'a dyn Monitor,
    name: &'a str,
) -> impl Fn(usize, usize) -> Result<(), EstimateError> + Sync + 'a {
    move |done, total| {
        monitor.progress(Progress::Parts { name, done: done as u64, total: total as u64 });
        if monitor.is_cancelled() { Err(EstimateError::Cancelled) } else { Ok(()) }
    }
}
