//! Generates a test problem from a seed.
//!
//! ```
//! use qipm::job::generate::{self, Family, Request};
//!
//! let generated = generate::run(Request::new(Family::Maxcut, 8), &())?;
//! assert_eq!(generated.problem.order(), 8);
//! # Ok::<(), qipm::Error>(())
//! ```

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Job, Monitor};
use crate::api::problem::Problem;
use crate::document::Document;
use crate::error::Error;
use crate::files::check_outputs;
pub use crate::sdp::Family;
use crate::sdp::{self, GenerateError, Model};

/// The problem to generate. Each has interior points on both sides, and so an optimum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// The family of the problem.
    pub family: Family,
    /// The order of the matrix X, which is the number of vertices or of the LP's variables. For a
    /// portfolio it is the number of assets.
    pub n: usize,
    /// The number of edges, constraints or epochs. By default a graph has half of all edges, an SDP
    /// has ⌈n²/4⌉ constraints, an LP ⌈n/2⌉, and a portfolio 2n epochs.
    pub m: Option<usize>,
    /// The seed of the random generator, which is 0 by default. The same seed gives the same
    /// problem.
    pub seed: u64,
}

impl Request {
    /// Asks for a problem of order `n`, with the defaults for all else.
    pub fn new(family: Family, n: usize) -> Self {
        Self { family, n, m: None, seed: 0 }
    }

    /// Refuses a file that cannot be written, or whose name promises a format that cannot state the
    /// problem.
    pub fn check_output(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        check_outputs(&[path], &[]).map_err(Error::bad_input)?;
        let name = path.to_string_lossy().to_lowercase();
        let names_another = |extension| name.trim_end_matches(".gz").ends_with(extension);
        if self.family == Family::Portfolio
            && [".dat-s", ".dat", ".mps"].into_iter().any(names_another)
        {
            let cause =
                "a portfolio has a second-order cone, which only CBF can state; name a .cbf file";
            return Err(Error::bad_input(cause).about(path.display()));
        }
        Ok(())
    }
}

/// A generated problem, in memory and as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The problem that `cbf_text` states, or else `sdpa_text`, in the convention of that format.
    pub problem: Problem,
    /// The problem in sparse SDPA format, under a comment that says how to generate it again.
    ///
    /// For a conic program it is [`Problem::to_sdpa`], whose comment relates the two objectives.
    pub sdpa_text: String,
    /// A conic program, which a portfolio is, in CBF under a comment that says how to generate it
    /// again.
    pub cbf_text: Option<String>,
    /// The document that describes the problem.
    pub document: Document<Generation>,
}

/// What was generated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Generation {
    /// What was asked for.
    pub options: GenerationOptions,
    /// The file that holds the problem. The job writes none, so whoever does fills this in.
    pub file: Option<String>,
    /// The number of the problem's constraints.
    pub constraints: usize,
}

/// The options that, with the seed, determine a generated problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct GenerationOptions {
    /// The family of the problem.
    pub family: Family,
    /// The order of the matrix X, or the number of assets.
    pub n: usize,
    /// The number of edges, constraints or epochs, unless it was left to the family's default.
    pub m: Option<usize>,
}

/// Generates the problem.
///
/// # Errors
/// [`Error::InvalidOption`] reports an `n` or an `m` that no problem of the family has, and
/// [`Error::OutOfReach`] a problem past the limits on size.
pub fn run(request: Request, monitor: &dyn Monitor) -> Result<Generated, Error> {
    let Request { family, n, m, seed } = request;
    let job = Job::new(monitor);
    job.proceed()?;
    let m_flag = m.map(|m| format!(" --m {m}")).unwrap_or_default();
    let title = format!("qipm generate {family} --n {n}{m_flag} --seed {seed}");
    let (problem, sdpa_text, cbf_text) = match family.of_pairs() {
        Some(family) => {
            let pair = sdp::generate(family, n, m, seed).map_err(refusal)?;
            job.proceed()?;
            let text = sdp::sdpa_text(&pair, &title);
            (Problem::new(Model::sdpa(pair)), text, None)
        }
        None => {
            let text = sdp::portfolio_cbf(n, m, seed, &title).map_err(refusal)?;
            job.proceed()?;
            let problem = Problem::parse(&text)?;
            let lifted = problem.to_sdpa();
            (problem, lifted, Some(text))
        }
    };
    let constraints = problem.constraint_count();
    let body = Generation { options: GenerationOptions { family, n, m }, file: None, constraints };
    Ok(Generated { problem, sdpa_text, cbf_text, document: job.finish(seed, body) })
}

fn refusal(error: GenerateError) -> Error {
    match error {
        GenerateError::Order => Error::option("n", error),
        GenerateError::TooManyForOrder { .. } | GenerateError::TooFewEpochs => {
            Error::option("m", error)
        }
        GenerateError::TooLarge(_) => Error::out_of_reach(error),
    }
}
