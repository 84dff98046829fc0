//! The BOUNDS section, and the numbers that stand for infinity.

use super::MpsReader;
use crate::files::{ParseError, SourceLine, finite_number, quoted};
use crate::sdp::formats::numbers::parse_coefficient;

/// A bound or range of this size means none, as it does to CPLEX, Gurobi and HiGHS.
pub(super) const INFINITE_BOUND: f64 = 1e20;

impl<'a> MpsReader<'a> {
    /// Reads one bound. `fields` are the set's name, which may be missing, the column, and perhaps
    /// a value.
    pub(super) fn bound(&mut self, kind_word: &str, fields: &[&'a str]) -> Result<(), ParseError> {
        let (kind, line) = (kind_word.to_uppercase(), self.line);
        let refuse = |what| {
            Err(line.error_at(kind_word, format!("{what} variables ({kind}) are not supported")))
        };
        let is_column = |name| self.program.columns.contains_key(name);
        let (names, word) = match (kind.as_str(), fields) {
            ("UP" | "LO" | "FX", [names @ .., value]) => (names, *value),
            // These kinds may have a value, which means nothing.
            ("FR" | "MI" | "PL", &[name, value])
                if is_column(name) && !is_column(value) && finite_number(value).is_some() =>
            {
                (&fields[..1], "")
            }
            ("FR" | "MI" | "PL", _) => (&fields[..fields.len().min(2)], ""),
            ("BV" | "LI" | "UI", _) => return refuse("integer"),
            ("SC" | "SI", _) => return refuse("semi-continuous"),
            _ => {
                return Err(
                    line.error_at(kind_word, format!("{} is not a kind of bound", quoted(&kind)))
                );
            }
        };
        let (&name, set) =
            names.split_last().ok_or_else(|| line.error("the bound has no value"))?;
        let (lower, upper) = match kind.as_str() {
            "UP" => (None, Some(parse_bound(word, f64::INFINITY, line)?)),
            "LO" => (Some(parse_bound(word, f64::NEG_INFINITY, line)?), None),
            "FX" => parse_coefficient(word, line).map(|value| (Some(value), Some(value)))?,
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            _ => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
        };
        if !is_column(name) {
            self.warn(quoted(name), "is not in COLUMNS, and is read as a column of zeros");
        }
        self.check_set(set)?;

        let column = self.program.columns.entry(name).or_default();
        let mut replaces = false;
        for (side, new) in [(&mut column.lower, lower), (&mut column.upper, upper)] {
            let old = new.and_then(|new| side.replace(new));
            replaces |= old != new && old.is_some_and(f64::is_finite);
        }
        if replaces {
            self.warn(quoted(name), "has this bound in place of an earlier one");
        }
        if upper.is_some_and(|upper| upper < 0.0) {
            self.negative_uppers.push((line.number, name));
        }
        Ok(())
    }
}

/// Reads a number, or the infinity `none` that stands for no bound on this side.
pub(super) fn parse_bound(word: &str, none: f64, line: SourceLine) -> Result<f64, ParseError> {
    match word.parse().ok().or_else(|| finite_number(word)) {
        Some(value) if value * none.signum() >= INFINITE_BOUND => Ok(none),
        _ => parse_coefficient(word, line),
    }
}

/// Reads a range, which may be infinite with either sign.
pub(super) fn parse_range(word: &str, line: SourceLine) -> Result<f64, ParseError> {
    let is_negative = word.starts_with(['-', '\u{2212}']);
    parse_bound(word, if is_negative { f64::NEG_INFINITY } else { f64::INFINITY }, line)
}
