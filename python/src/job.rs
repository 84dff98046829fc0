//! What every job shares: the seed, the threads and the envelope of its document.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qipm::{Document, Error};
use serde::Serialize;

use crate::error::InputError;
use crate::keywords::Keywords;
use crate::worker::{Relay, Worker};

const MAX_THREADS: usize = 1024;

/// One call of a job.
pub struct Call<'py> {
    pub keywords: Keywords<'py>,
    pub envelope: Envelope,
    observer: Bound<'py, PyAny>,
    threads: usize,
}

/// What a document gets from the call, as it does from the command.
#[derive(Clone)]
pub struct Envelope {
    pub seed: u64,
    /// The warnings of the files that were read before the job began.
    warnings: Vec<String>,
}

impl Envelope {
    pub fn json<T: Serialize>(&self, mut document: Document<T>) -> String {
        document.seed = self.seed;
        document.warnings.splice(..0, self.warnings.clone());
        document.to_json()
    }
}

impl<'py> Call<'py> {
    pub fn new(keywords: &Bound<'py, PyDict>, observer: &Bound<'py, PyAny>) -> PyResult<Self> {
        let keywords = Keywords::new(keywords)?;
        let threads = keywords.take("threads")?;
        if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
            return Err(InputError::new_err(format!("`threads` must be from 1 to {MAX_THREADS}")));
        }
        let envelope = Envelope {
            seed: keywords.take("seed")?.unwrap_or(0),
            warnings: observer.getattr("earlier_warnings")?.extract()?,
        };
        Ok(Self { keywords, envelope, observer: observer.clone(), threads: threads.unwrap_or(0) })
    }

    /// Refuses the keywords that `taker` has no use for, and starts the work.
    pub fn start<T: Send + 'static>(
        self,
        taker: &str,
        work: impl FnOnce(&Relay, &Envelope) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Worker<T>> {
        let Self { keywords, envelope, threads, .. } = self;
        keywords.finish(taker)?;
        Worker::start(threads, move |relay| work(relay, &envelope))
    }

    /// Starts the work, and waits for its result.
    pub fn run<T: Send + 'static>(
        self,
        taker: &str,
        work: impl FnOnce(&Relay, &Envelope) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let observer = self.observer.clone();
        self.start(taker, work)?.finish(&observer)?
    }
}
