//! What a reader skipped or doubted in a file that it could still read.

use std::fmt::Display;
use std::path::Path;

use indexmap::IndexMap;

/// So many warnings with one remark are given in full, and the rest are counted.
const LISTED: usize = 5;

/// The warnings about one text, grouped by their remark so that a common one hides no other.
#[derive(Debug, Default)]
pub(crate) struct Warnings(IndexMap<&'static str, Alike>);

/// The warnings that share one remark.
#[derive(Debug, Default)]
struct Alike {
    listed: Vec<(usize, String)>,
    unlisted: usize,
}

impl Warnings {
    /// Adds the sentence `subject remark` about a line, counted from 1.
    pub fn add(&mut self, line: usize, subject: impl Display, remark: &'static str) {
        let group = self.0.entry(remark).or_default();
        if group.listed.len() < LISTED {
            group.listed.push((line, format!("{subject} {remark}")));
        } else {
            group.unlisted += 1;
        }
    }

    /// The warnings in the order of their lines. Each starts with the number of its line.
    pub fn into_messages(self) -> Vec<String> {
        let mut all = Vec::new();
        for Alike { mut listed, unlisted } in self.0.into_values() {
            if let (Some((_, last)), 1..) = (listed.last_mut(), unlisted) {
                *last += &format!(" (and {unlisted} more like it)");
            }
            all.extend(listed);
        }
        all.sort_by_key(|&(line, _)| line);
        all.into_iter().map(|(line, text)| format!("line {line}: {text}")).collect()
    }
}

/// Puts the file's name before each message, as an error has it.
pub(crate) fn name_file(messages: Vec<String>, path: &Path) -> Vec<String> {
    messages.into_iter().map(|message| format!("{}: {message}", path.display())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_common_warning_is_counted_and_hides_no_other() {
        let mut warnings = Warnings::default();
        (1..=LISTED + 2).for_each(|line| warnings.add(line, "this", "is blank"));
        warnings.add(90, "that", "is odd");
        let messages = name_file(warnings.into_messages(), Path::new("f"));
        assert_eq!(
            messages[LISTED - 1..],
            ["f: line 5: this is blank (and 2 more like it)", "f: line 90: that is odd"]
        );
    }
}
