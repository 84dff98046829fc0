//! What every job does with the algorithm that it is asked for.

use crate::api::Problem;
use crate::error::Error;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::options::Options;

/// Reading 2⁶⁴ words at once is past any machine, and is still counted exactly.
const MAX_SWAP_BITS: u8 = 64;

pub(super) fn check_algorithm(algorithm: &Algorithm) -> Result<(), Error> {
    if algorithm.swap_bits.is_some_and(|bits| bits > MAX_SWAP_BITS) {
        return Err(Error::option("swap_bits", format!("is limited to {MAX_SWAP_BITS}")));
    }
    Ok(())
}

/// The options that a solve of `problem` runs with.
pub(super) fn resolve_for(problem: &Problem, algorithm: &Algorithm) -> Options {
    algorithm.resolve(problem.0.declared_structure(), problem.constraint_count())
}
