//! Watching a job while it runs, and stopping it.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use super::solve::SolveProgress;
use crate::document::Document;
use crate::error::Error;

/// Watches a job. Any of the job's threads may call it.
///
/// `&()` watches nothing, and an [`AtomicBool`] cancels the job once it is set.
pub trait Monitor: Sync {
    /// Hears how far the job has come.
    fn progress(&self, _progress: Progress<'_>) {}

    /// Hears each warning as it arises. The result lists them again, but an error does not.
    fn warning(&self, _warning: &str) {}

    /// Whether the job should stop. It is asked often, so it must answer quickly.
    ///
    /// A solve then returns its best point and a checkpoint, and any other job
    /// [`Error::Cancelled`].
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Monitor for () {}

impl Monitor for AtomicBool {
    fn is_cancelled(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// How far a job has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The job has finished `done` of its `total` parts, such as the points of a sweep.
    #[non_exhaustive]
    Parts {
        /// What the parts are, in the plural.
        name: &'a str,
        /// The parts that are finished.
        done: u64,
        /// The parts in all.
        total: u64,
    },
    /// A solve has begun, has taken a step, or has ended.
    Solve(SolveProgress<'a>),
    /// An exported circuit is about to be written flat, which can make a very long text.
    #[non_exhaustive]
    Flattening {
        /// The gates, calls, measurements and resets in the text.
        statements: u128,
        /// An upper bound on the length of the text.
        bytes: u128,
    },
}

/// A running job: its monitor, and the warnings that its result will list.
pub(crate) struct Job<'a> {
    pub monitor: &'a dyn Monitor,
    warnings: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(monitor: &'a dyn Monitor) -> Self {
        Self { monitor, warnings: Vec::new() }
    }

    pub fn warn(&mut self, warning: impl Display) {
        let warning = warning.to_string();
        self.monitor.warning(&warning);
        self.warnings.push(warning);
    }

    pub fn warn_all(&mut self, warnings: impl IntoIterator<Item = impl Display>) {
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    /// Lists warnings that the monitor need not hear, such as those of an inner job.
    pub fn keep(&mut self, warnings: &[String]) {
        self.warnings.extend_from_slice(warnings);
    }

    /// Fails if the job has been cancelled.
    pub fn proceed(&self) -> Result<(), Error> {
        if self.monitor.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Breaks a solve off if the job has been cancelled.
    pub fn flow(&self) -> ControlFlow<()> {
        if self.monitor.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn finish<T>(self, seed: u64, body: T) -> Document<T> {
        Document::new(seed, body, self.warnings)
    }
}
