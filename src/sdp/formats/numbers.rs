//! Sizes and coefficients, read within the limits on problems.

use crate::files::{ParseError, SourceLine, parse_count, parse_real, quoted};
use crate::sdp::limits::{MAX_COUNT, check_coefficient};

/// Reads a size or a number of things, which `what` names in a message.
pub(super) fn parse_size(word: &str, what: &str, line: SourceLine) -> Result<usize, ParseError> {
    let size = parse_count(word, what, line)?;
    if size > MAX_COUNT {
        let cause = format!("{what} is {}; the limit is {MAX_COUNT}", quoted(word));
        return Err(line.error_at(word, cause));
    }
    Ok(size)
}

pub(super) fn parse_coefficient(word: &str, line: SourceLine) -> Result<f64, ParseError> {
    check_coefficient(parse_real(word, line)?).map_err(|cause| line.error_at(word, cause))
}
