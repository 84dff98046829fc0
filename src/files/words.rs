//! Lines and numbers, as every text reader needs them.

use std::fmt::Display;

use num_complex::Complex64;

use super::ParseError;

/// A message repeats at most this many characters of a user's word.
const QUOTED_CHARACTERS: usize = 40;

/// The lines that are not blank, each with its number counted from 1.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

/// The lines that are not blank, as [`numbered_lines`] gives them.
pub(crate) fn source_lines(text: &str) -> impl Iterator<Item = SourceLine<'_>> + Clone {
    numbered_lines(text).map(|(number, text)| SourceLine { number, text })
}

/// A line of a text that is being read. It gives errors their line and column.
#[derive(Clone, Copy)]
pub(crate) struct SourceLine<'a> {
    /// The line's number, counted from 1.
    pub number: usize,
    /// The line from its first character on. Its end may have been cut off.
    pub text: &'a str,
}

/// Before any line is read, errors belong to the first.
impl Default for SourceLine<'_> {
    fn default() -> Self {
        Self { number: 1, text: "" }
    }
}

impl<'a> SourceLine<'a> {
    /// The text before the first of the ASCII `marks`, and the comment that this starts.
    pub fn split_at_comment(self, marks: &[u8]) -> (&'a str, &'a str) {
        let mut is_mark = [false; 256];
        marks.iter().for_each(|&mark| is_mark[usize::from(mark)] = true);
        let start = self.text.bytes().position(|byte| is_mark[usize::from(byte)]);
        self.text.split_at(start.unwrap_or(self.text.len()))
    }

    /// The line without the comment that any of `marks` starts, unless nothing else is on it.
    pub fn without_comment(self, marks: &[u8]) -> Option<Self> {
        let (text, _) = self.split_at_comment(marks);
        (!text.trim().is_empty()).then_some(Self { text, ..self })
    }

    /// An error in the line as a whole.
    pub fn error(self, cause: impl Display) -> ParseError {
        ParseError::at(self.number, cause)
    }

    /// An error in the number of the line's `fields`. It points at the first surplus one, if any.
    pub fn error_of_length(
        self,
        fields: &[&str],
        expected: usize,
        cause: impl Display,
    ) -> ParseError {
        match fields.get(expected) {
            Some(surplus) => self.error_at(surplus, cause),
            None => self.error(cause),
        }
    }

    /// An error in `word`, which must be a slice of this line and not a copy. Its address gives the
    /// column, so a reader keeps no count of columns while all goes well.
    #[cold]
    pub fn error_at(self, word: &str, cause: impl Display) -> ParseError {
        let offset = word.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let before = self.text.get(..offset);
        debug_assert!(before.is_some(), "`{word}` is no slice of `{}`", self.text);
        ParseError { column: before.map(|text| text.chars().count() + 1), ..self.error(cause) }
    }
}

/// A word of the user's, made short and safe to print.
pub(crate) fn quoted(word: &str) -> String {
    let start: String = word.chars().take(QUOTED_CHARACTERS).collect();
    let ellipsis = if start.len() < word.len() { "…" } else { "" };
    format!("`{}{ellipsis}`", start.replace(char::is_control, "\u{fffd}"))
}

/// The number that a word spells, even if it is not finite. Fortran's `1.5D+02` and the typographic
/// minus sign are understood.
fn spelled_number(word: &str) -> Option<f64> {
    let respelled = || word.replace(['d', 'D'], "e").replace('\u{2212}', "-").parse().ok();
    word.parse().ok().or_else(respelled)
}

/// The finite number that a word spells, if it spells one.
pub(crate) fn finite_number(word: &str) -> Option<f64> {
    spelled_number(word).filter(|value| value.is_finite())
}

/// The finite number that a word spells with an imaginary unit, as NumPy's `(1+2j)`, MATLAB's
/// `1+2i`, Julia's `1 + 2im` and Mathematica's `1 + 2*I` do.
pub(crate) fn complex_number(word: &str) -> Option<Complex64> {
    let bare = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(word);
    let units = ["im", "*I", "i", "j", "I", "J"];
    let parts = units.iter().find_map(|unit| bare.trim().strip_suffix(unit))?;
    // Old versions of NumPy write a negative imaginary part after a plus sign.
    let parts = parts.replace('\u{2212}', "-").replace("+-", "-");
    let mut signs = parts.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let sign = signs.find(|&at| !parts[..at].ends_with(['e', 'E', 'd', 'D']));
    let (real, imaginary) = parts.split_at(sign.unwrap_or(0));
    let (sign, size) = imaginary.split_at(usize::from(sign.is_some()));
    let part = |text: &str, absent| match text.trim() {
        "" => Some(absent),
        text => finite_number(text),
    };
    Some(Complex64::new(part(real, 0.0)?, part(size, 1.0)? * if sign == "-" { -1.0 } else { 1.0 }))
}

/// Reads a word of `line` as a finite number.
pub(crate) fn parse_real(word: &str, line: SourceLine) -> Result<f64, ParseError> {
    let cause = match spelled_number(word) {
        Some(value) if value.is_finite() => return Ok(value),
        Some(_) => format!("{} is not a finite number", quoted(word)),
        None => format!("expected a number, found {}", quoted(word)),
    };
    Err(line.error_at(word, cause))
}

/// Reads a word of `line` as a size or an index, which `what` names in a message. `3.0` counts as
/// 3.
pub(crate) fn parse_count(word: &str, what: &str, line: SourceLine) -> Result<usize, ParseError> {
    let count = word.parse().ok().or_else(|| {
        let value = finite_number(word)?;
        (value >= 0.0 && value.fract() == 0.0).then_some(value as usize)
    });
    count.ok_or_else(|| {
        line.error_at(word, format!("expected {what}, a whole number, found {}", quoted(word)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_complex_number_is_read_in_every_spelling_and_nothing_else_is() {
        let spellings =
            ["(1.5e+00-2e-1j)", "1.5-0.2i", "1.5 - 0.2im", "(15E-1+-.2j)", "1.5 \u{2212} 0.2*I"];
        for word in spellings {
            assert_eq!(complex_number(word), Some(Complex64::new(1.5, -0.2)), "{word}");
        }
        for (word, imaginary) in [("i", 1.0), ("-j", -1.0), ("1e-3j", 1e-3), ("+2J", 2.0)] {
            assert_eq!(complex_number(word), Some(Complex64::new(0.0, imaginary)), "{word}");
        }
        for word in ["(5)", "1+2", "1 2i", "1+2+3i", "2i+1", "pi", "1+nanj", "(1+2j", "1--2i"] {
            assert_eq!(complex_number(word), None, "{word}");
        }
    }

    #[test]
    fn a_column_counts_characters_and_tells_equal_words_apart() {
        let line = source_lines("\n\té x x").next().unwrap();
        let last = line.text.split(' ').next_back().unwrap();
        let error = parse_real(last, line).unwrap_err();
        assert_eq!(error.to_string(), "line 2: expected a number, found `x` (column 6)");
    }
}
