//! Finding the place in a statement that a fault is about.

use super::fault::StatementFault;
use super::scanner::Scanner;
use crate::qasm::Version;

/// The byte of `statement` at which the name that `fault` is about starts, or else 0.
///
/// The parsed statement holds no positions, so the name is looked for again in its text.
pub(super) fn offset(fault: &StatementFault, statement: &str, version: Version) -> usize {
    use StatementFault::*;
    let named = |name| occurrences(Scanner::new(statement, version), name);
    let found = match fault {
        // The scanner stops at the character, which is therefore just past the statement so far.
        Character(_) => return statement.len(),
        // An index that is computed is not in the text.
        Index { name, index, .. } => {
            named(name).find(|&(_, after)| has_index(after, *index)).or_else(|| named(name).next())
        }
        Redeclared(name) | Undeclared { name, kind: "classical register" } => named(name).last(),
        Undeclared { name, kind: "gate" } | Arity { name, .. } => named(name).next(),
        LibraryNotIncluded { name, .. } | Opaque(name) | RepeatedQubit(name) => named(name).next(),
        Undeclared { name, .. } => named(name).find(|&(start, _)| start > 0),
        _ => None,
    };
    found.map_or(0, |(start, _)| start)
}

/// Each place outside comments where `name` is a whole word, with the text that follows it.
fn occurrences<'a>(
    mut scanner: Scanner<'a>,
    name: &'a str,
) -> impl Iterator<Item = (usize, Scanner<'a>)> {
    let text = scanner.rest;
    std::iter::from_fn(move || {
        loop {
            scanner.skip_blanks();
            let (start, first) = (text.len() - scanner.rest.len(), scanner.rest.chars().next()?);
            match scanner.word() {
                "" => _ = scanner.take(first.len_utf8()),
                word if word == name => return Some((start, scanner)),
                _ => {}
            }
        }
    })
}

fn has_index(mut after_name: Scanner, index: i64) -> bool {
    after_name.skip_blanks();
    let has_bracket = after_name.eat("[");
    after_name.skip_blanks();
    has_bracket && after_name.digits().parse() == Ok(index)
}
