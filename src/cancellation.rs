//! Stopping a long computation from outside.

/// The work between two checks, in steps of about a nanosecond each.
const WORK_BETWEEN_CHECKS: usize = 1 << 14;

/// The computation stopped because its [`Cancellation`] asked it to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub(crate) struct Cancelled;

/// Tells a computation, on any of its threads, whether it should stop.
#[derive(Clone, Copy)]
pub(crate) struct Cancellation<'a>(pub &'a (dyn Fn() -> bool + Sync));

impl<'a> Cancellation<'a> {
    /// The cancellation of a computation that always runs to its end.
    pub const NEVER: Self = Self(&|| false);

    pub fn check(self) -> Result<(), Cancelled> {
        if self.0() { Err(Cancelled) } else { Ok(()) }
    }

    pub fn throttled(self) -> Throttled<'a> {
        Throttled { cancellation: self, work: 0 }
    }
}

/// A [`Cancellation`] for inner loops, which is checked only once enough work has been done.
pub(crate) struct Throttled<'a> {
    pub cancellation: Cancellation<'a>,
    work: usize,
}

impl Throttled<'_> {
    /// Adds `work` steps of about a nanosecond each, and checks if they complete an interval.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Cancelled> {
        self.work = self.work.saturating_add(work);
        if self.work < WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.work = 0;
        self.cancellation.check()
    }
}
