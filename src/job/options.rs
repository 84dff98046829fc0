//! What every job does with the algorithm that it is asked for.

use std::borrow::Cow;

use crate::api::Problem;
use crate::error::Error;
use crate::ipm::options::Options;
use crate::limit::beside;
use crate::sdp::Model;

/// An error may exceed its allowance by this factor, which is rounding.
const SLACK: f64 = 1.0 + 1e-6;

/// The model that a solve of `problem` with these options runs on.
pub(super) fn model_for<'a>(
    problem: &'a Problem,
    options: &Options,
) -> Result<Cow<'a, Model>, Error> {
    if options.has_native_cones() {
        return Ok(Cow::Borrowed(&problem.0));
    }
    problem.0.lifted().map_err(|cause| {
        Error::OutOfReach(format!(
            "this algorithm takes a second-order cone only as a semidefinite block, and then \
             {cause}; the default algorithm takes the cone as it is"
        ))
    })
}

/// Says that the circuit of an expression is counted for an `error` above `eps`, if it is.
pub(super) fn unreached(error: f64, alpha: f64, eps: f64) -> Option<String> {
    (error > SLACK * eps).then(|| {
        format!(
            "with α = {alpha:.1e}, doubles cannot reach eps {eps:e}; the counts are for an error of \
             at least {}",
            beside(error, eps)
        )
    })
}
