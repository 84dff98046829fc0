//! Telling comments from data, and what writers say in comments alone.
//!
//! A comment starts with `*` in column 1, or with `$` where a row's name could stand. People also
//! indent comments and start them with `#`, while names may start with any of the three.

use super::{Dialect, FIXED_FIELDS, MpsReader, MpsSection};
use crate::files::{finite_number, quoted};

/// What the comments have said of the file.
#[derive(Default)]
pub(super) struct Remarks {
    /// The line of GLPK's header, if GLPK wrote the file.
    pub glpk_header: Option<usize>,
    /// The first line that speaks of maximising.
    pub maximising: Option<usize>,
}

impl<'a> MpsReader<'a> {
    /// The part of the line that is no comment, which may be blank.
    pub(super) fn without_comment(&mut self, line: &'a str) -> &'a str {
        if line.starts_with('*') {
            self.note_remark(line);
            return "";
        }
        let (data, comment) = line.split_at(self.dollar_comment(line).unwrap_or(line.len()));
        if matches!(self.fields_of(comment)[..], [name, value] if name != "$" && is_number(value)) {
            self.warn(quoted(comment), "is skipped as a comment, since it names no row");
        }
        if !data.trim_start().starts_with(['*', '#']) {
            return data;
        }
        let fields = self.fields_of(data);
        if line.starts_with(char::is_whitespace) && self.is_entry(&fields) {
            let name = fields[0];
            if self.set != Some(name) && !self.program.columns.contains_key(name) {
                self.warn(quoted(name), "is read as a name, since a comment starts in column 1");
            }
            return data;
        }
        if fields.len() > 2 && fields.last().is_some_and(|last| is_number(last)) {
            self.warn(quoted(&fields.join(" ")), "is skipped as a comment");
        }
        self.note_remark(line);
        ""
    }

    /// Where a comment starts after the data of this line.
    fn dollar_comment(&self, line: &str) -> Option<usize> {
        let fewest_fields = match self.section {
            MpsSection::Rows | MpsSection::Rhs | MpsSection::Ranges | MpsSection::Bounds => 2,
            MpsSection::Columns => 3,
            _ => return None,
        };
        let starts_comment = |&at: &usize| {
            let (data, rest) = line.split_at(at);
            let word = rest.split_whitespace().next().unwrap_or_default();
            let is_name = match self.section {
                MpsSection::Rows => false,
                // A column that only a bound declares follows the kind and the set.
                MpsSection::Bounds if word != "$" && data.split_whitespace().nth(2).is_none() => {
                    true
                }
                MpsSection::Bounds => self.program.columns.contains_key(word),
                _ => self.program.rows.contains_key(word),
            };
            let is_placed = match self.dialect {
                Dialect::Free => data.split_whitespace().nth(fewest_fields - 1).is_some(),
                Dialect::Fixed => at == FIXED_FIELDS[2].start || at >= FIXED_FIELDS[4].start,
            };
            is_placed && !is_name
        };
        let words = line.match_indices('$').map(|(at, _)| at);
        let words = words.filter(|&at| line[..at].ends_with(char::is_whitespace));
        // A line has at most this many fields, so a later word starts no comment.
        words.take(FIXED_FIELDS.len()).find(starts_comment)
    }

    /// Whether the fields give values to a declared row, as this section's data do.
    fn is_entry(&self, fields: &[&str]) -> bool {
        let pairs = match (self.section, fields.len()) {
            (MpsSection::Columns, 3 | 5) | (MpsSection::Rhs | MpsSection::Ranges, 2..=5) => {
                &fields[fields.len() % 2..]
            }
            _ => return false,
        };
        self.program.rows.contains_key(pairs[0]) && is_number(pairs[1])
    }

    fn fields_of(&self, text: &'a str) -> Vec<&'a str> {
        self.dialect.fields(text).unwrap_or_else(|| text.split_whitespace().collect())
    }

    fn note_remark(&mut self, comment: &str) {
        let squeezed = comment.to_lowercase().replace(char::is_whitespace, "");
        // PuLP records the sense in a comment and nowhere else.
        self.program.maximise |= comment.trim().eq_ignore_ascii_case("*SENSE:Maximize");
        if matches!(squeezed.as_str(), "*format:freemps" | "*format:fixedmps") {
            self.remarks.glpk_header = Some(self.line.number);
        }
        let names_sense = ["sense", "objective"].iter().any(|word| squeezed.contains(word));
        let says_maximise = ["maximis", "maximiz"].iter().any(|word| squeezed.contains(word));
        if says_maximise || names_sense && squeezed.contains("max") {
            self.remarks.maximising.get_or_insert(self.line.number);
        }
    }
}

fn is_number(word: &str) -> bool {
    finite_number(word).is_some()
}
