//! What every job does with the algorithm that it is asked for.

use std::borrow::Cow;

use crate::api::Problem;
use crate::error::Error;
use crate::ipm::options::Options;
use crate::sdp::Model;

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
