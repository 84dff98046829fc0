//! Running the library on other threads, while Python's own thread listens for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use qipm::Error;
use qipm::job::{Monitor, Progress};
use qipm::report::IterationTable;

use crate::error::{ComputationError, OrRaise};

/// Python's thread looks for signals this often.
const POLL: Duration = Duration::from_millis(50);
/// Circuits are walked recursively, so a worker has twice the stack of the command's main thread.
const STACK_BYTES: usize = 16 << 20;

/// What a worker tells Python's thread.
enum Event {
    Warning(String),
    /// The name of the parts, those that are done, the share of the work, and a solve's error.
    Progress(String, u64, f64, Option<f64>),
    Rows(String),
    Finished,
}

/// The monitor of a job, which hands all that it hears to Python's thread.
pub struct Relay {
    events: Sender<Event>,
    is_cancelled: Arc<AtomicBool>,
    table: Mutex<IterationTable>,
}

impl Monitor for Relay {
    fn progress(&self, progress: Progress) {
        match progress {
            Progress::Parts { name, done, total, .. } => {
                self.send(Event::Progress(
                    name.into(),
                    done,
                    done as f64 / total.max(1) as f64,
                    None,
                ));
            }
            Progress::Solve(solve) => {
                let mut table = self.table.lock().unwrap_or_else(PoisonError::into_inner);
                self.send(Event::Rows(table.new_lines(&solve)));
                if solve.is_finished() {
                    *table = IterationTable::default();
                } else {
                    let done = solve.iterations() as u64;
                    self.send(Event::Progress(
                        "iterations".into(),
                        done,
                        solve.share(),
                        solve.error(),
                    ));
                }
            }
            _ => {}
        }
    }

    fn warning(&self, warning: &str) {
        self.send(Event::Warning(warning.into()));
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

impl Relay {
    /// Nobody listens to a job that was abandoned.
    fn send(&self, event: Event) {
        _ = self.events.send(event);
    }
}

/// Work that has begun. Dropping this cancels the work, which ends at its next check.
pub struct Worker<T> {
    events: Mutex<Receiver<Event>>,
    outcome: Receiver<std::thread::Result<Result<T, Error>>>,
    is_cancelled: Arc<AtomicBool>,
}

impl<T: Send + 'static> Worker<T> {
    /// Starts the work on so many `threads`, where 0 stands for all cores.
    ///
    /// Each call has a pool of its own. A shared one would have no threads in a forked process.
    pub fn start(
        threads: usize,
        work: impl FnOnce(&Relay) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
        let pool = pool.build().map_err(|error| ComputationError::new_err(error.to_string()))?;
        let ((events, heard), (finish, outcome)) = (channel(), channel());
        let relay = Relay { events, is_cancelled: Arc::default(), table: Mutex::default() };
        let is_cancelled = relay.is_cancelled.clone();
        pool.spawn(move || {
            _ = finish.send(catch_unwind(AssertUnwindSafe(|| work(&relay))));
            relay.send(Event::Finished);
        });
        Ok(Self { events: Mutex::new(heard), outcome, is_cancelled })
    }

    /// Waits for the result without the GIL, and tells `observer` of warnings and progress.
    ///
    /// The outer error is Python's own, from a signal or from the observer, and leaves the work
    /// running.
    pub fn wait(
        &self,
        observer: &Bound<PyAny>,
        until: Option<Instant>,
    ) -> PyResult<Option<PyResult<T>>> {
        let (py, events) = (observer.py(), &self.events);
        let next = || events.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(POLL);
        while until.is_none_or(|until| Instant::now() < until) {
            match py.detach(next) {
                Ok(Event::Finished) | Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Some(self.result()));
                }
                _ if observer.is_none() => {}
                Ok(Event::Warning(text)) => drop(observer.call_method1("warn", (text,))?),
                Ok(Event::Rows(text)) => drop(observer.call_method1("print_rows", (text,))?),
                Ok(Event::Progress(name, done, share, error)) => {
                    observer.call_method1("advance", (name, done, share, error))?;
                }
                Err(RecvTimeoutError::Timeout) => drop(observer.call_method0("tick")?),
            }
            py.check_signals()?;
        }
        Ok(None)
    }

    /// Waits for the result as [`wait`](Self::wait) does, for however long it takes.
    pub fn finish(&self, observer: &Bound<PyAny>) -> PyResult<PyResult<T>> {
        Ok(self.wait(observer, None)?.expect("there is no deadline"))
    }

    fn result(&self) -> PyResult<T> {
        match self.outcome.recv() {
            Ok(Ok(outcome)) => outcome.or_raise(),
            _ => Err(ComputationError::new_err(
                "qipm has met a bug of its own; please report it, with what standard error shows",
            )),
        }
    }
}

impl<T> Worker<T> {
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Runs sequential work that is no job, and so has no warnings and no progress.
pub fn compute<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    Worker::start(1, |_| work())?.finish(py.None().bind(py))?
}

/// Runs such work on all cores. It can ask the relay whether to stop.
pub fn compute_in_parallel<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Relay) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    Worker::start(0, work)?.finish(py.None().bind(py))?
}
