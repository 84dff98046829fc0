//! Looking at one Newton system of a solve.

use std::ops::ControlFlow;

use super::backend::{Backend, Prepared};
use super::classical::Exact;
use super::error::{BackendError, Refusal};
use super::newton::{Equations, NewtonContext, NewtonSystem};
use super::outcome::Iteration;
use super::solve::{IpmSettings, Solve, SolveError};
use crate::sdp::{Model, Point};

/// Why a Newton system cannot be shown.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum ProbeError {
    #[error(transparent)]
    Solve(#[from] SolveError),
    #[error(transparent)]
    Backend(#[from] BackendError),
    #[error("presolve settles this problem, so it has no Newton system")]
    NoIteration,
    #[error("there is no iteration {wanted}: the solve has iterations 0 to {last}")]
    TooLate { wanted: usize, last: usize },
}

/// Takes `iteration` exact steps, and shows `inspect` the next Newton system and its iterate.
/// `admit` may refuse the order of the Newton matrix before any is formed, and `observe` may break
/// the steps off.
pub(crate) fn at_iteration<T>(
    model: &Model,
    settings: &IpmSettings,
    iteration: usize,
    admit: fn(usize) -> Result<(), String>,
    observe: impl FnMut(&[Iteration]) -> ControlFlow<()>,
    inspect: impl FnMut(&NewtonSystem, &Point) -> T,
) -> Result<T, ProbeError> {
    let mut probe = Probe { exact: Exact, iteration, admit, inspect, seen: None };
    let outcome = Solve::new(model, settings, &probe)?.run(&mut probe, observe)?;
    match (probe.seen, outcome.iterations.len()) {
        (Some(seen), _) => Ok(seen?),
        (None, 0) => Err(ProbeError::NoIteration),
        (None, count) => Err(ProbeError::TooLate { wanted: iteration, last: count - 1 }),
    }
}

/// A back end that is `exact` up to one iteration, where it looks at the system and gives up.
struct Probe<F, T> {
    exact: Exact,
    iteration: usize,
    admit: fn(usize) -> Result<(), String>,
    inspect: F,
    seen: Option<Result<T, BackendError>>,
}

impl<F: FnMut(&NewtonSystem, &Point) -> T, T> Backend for Probe<F, T> {
    fn admit(&self, newton: &NewtonContext) -> Result<(), Refusal> {
        let order = newton.shape().rows().dimension();
        (self.admit)(order).map_err(|need| Refusal { need, instead: None })?;
        newton.require_room()
    }

    fn prepare<'a>(&'a mut self, equations: &'a Equations) -> Result<Prepared<'a>, BackendError> {
        if equations.iteration() < self.iteration {
            return self.exact.prepare(equations);
        }
        Ok(Box::new(move |target| {
            // The solve may answer this failure with another run.
            self.seen.get_or_insert_with(|| {
                Ok((self.inspect)(&equations.operator()?.system(target), equations.point()))
            });
            Err(BackendError::Failed("the probe has seen its system".into()))
        }))
    }
}
