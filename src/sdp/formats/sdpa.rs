//! SDPA's sparse and dense formats: min cᵀx with Σ xᵢFᵢ − F₀ ⪰ 0.

use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::numbers::{parse_coefficient, parse_size};
use crate::files::{
    ParseError, SourceLine, Warnings, finite_number, parse_count, quoted, source_lines,
};
use crate::linalg::{BlockShape, BlockStructure, Entry, SparseMatrix, Vector};
use crate::sdp::limits::{SYMMETRY_TOLERANCE, check_blocks, check_constraints};
use crate::sdp::{Model, Problem, noise};

const COMMENT_MARKS: &[u8] = b"\"*#";

/// SCIP-SDP hides these sections in comments. To skip them would be to solve another problem.
const REFUSED_SECTIONS: [(&str, &str); 2] =
    [("INTEGER", "integer variables"), ("RANK1", "rank constraints")];

const ENTRY_FIELDS: usize = 5;

type Position = (usize, usize, usize);

/// Reads either format. The text decides between them, and `extension` says which readings to try.
pub(super) fn parse(text: &str, extension: &str) -> Result<Model, ParseError> {
    refuse_hidden_sections(text)?;
    let mut warnings = Warnings::default();
    warn_of_cut_numbers(text, &mut warnings);
    let mut lines = content_lines(text);
    let mut header = Header { lines: &mut lines, line: SourceLine::default() };
    let m = header.size("the number of variables", check_constraints)?;
    let structure = header.structure()?;
    let costs = header.list(m, "the costs", parse_coefficient)?;

    let dense = || dense_matrices(lines.clone(), m, &structure);
    let sparse = || sparse_matrices(lines.clone(), 0..=m, &structure);
    let mut matrices = match lines.clone().next() {
        Some(first) if first.text.contains('{') => dense(),
        Some(first) if extension != "dat-s" && words(first.text).count() != ENTRY_FIELDS => dense(),
        Some(first) if extension == "dat" => match (sparse(), dense()) {
            (Ok(matrices), Ok(_)) => {
                let remark = "are read as sparse entries; if they are dense, put them in braces";
                warnings.add(first.number, "the matrices", remark);
                Ok(matrices)
            }
            (Err(fault), Ok(matrices)) => {
                if sparse_matrices([first].into_iter(), 0..=m, &structure).is_ok() {
                    let remark = "is no sparse entry, so all the matrices are read as dense";
                    warnings.add(fault.line.unwrap_or(first.number), "this", remark);
                }
                Ok(matrices)
            }
            (sparse, Err(_)) => sparse,
        },
        Some(_) => sparse(),
        None => Err(ParseError::at(text.lines().count(), "the file ends before its matrices")),
    }?;
    let c = matrices.remove(0).scaled(-1.0);
    let problem = Problem { structure, c, a: matrices, b: Vector::from_vec(costs) };
    let warnings = warnings.into_messages().into_iter().chain(noise::sdpa_warnings(&problem));
    Ok(Model { warnings: warnings.collect(), ..Model::sdpa(problem) })
}

/// A section's name follows its star at once, or else the numbers that it lists tell it from prose.
fn refuse_hidden_sections(text: &str) -> Result<(), ParseError> {
    let lists_numbers = |text: &str| {
        let list = text.trim_start_matches(['*', ' ', '\t']);
        !list.is_empty() && words(list).all(|word| word.parse::<usize>().is_ok())
    };
    let mut lines = source_lines(text).peekable();
    while let Some(line) = lines.next() {
        let Some(comment) = line.text.trim().strip_prefix('*') else { continue };
        let heading = comment.trim_start_matches(['*', ' ', '\t']);
        let (name, rest) = heading.split_once(char::is_whitespace).unwrap_or((heading, ""));
        let name = name.to_uppercase().replace(['-', '_'], "");
        let is_named = |(section, _): &&(&str, &str)| name.starts_with(section);
        let Some((section, what)) = REFUSED_SECTIONS.iter().find(is_named) else { continue };
        let list_follows = lines.peek().is_some_and(|next| {
            next.text.trim_start().starts_with('*') && lists_numbers(next.text)
        });
        if heading == comment && rest.is_empty() || lists_numbers(rest) || list_follows {
            return Err(line.error_at(heading, format!("{what} (*{section}) are not supported")));
        }
    }
    Ok(())
}

/// In `2*3` or in Visual C's `1.#INF`, the mark was not meant to start a comment.
fn warn_of_cut_numbers(text: &str, warnings: &mut Warnings) {
    for line in source_lines(text) {
        let (data, comment) = line.split_at_comment(COMMENT_MARKS);
        if !comment.is_empty() && data.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
            warnings.add(
                line.number,
                quoted(comment),
                "touches a number, and is skipped as a comment",
            );
        }
    }
}

/// The lines that hold more than a comment.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = SourceLine<'_>> + Clone {
    source_lines(text).filter_map(|line| line.without_comment(COMMENT_MARKS))
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    let separates = |c: char| c.is_whitespace() || matches!(c, ',' | '(' | ')' | '{' | '}');
    line.split(separates).filter(|word| !word.is_empty())
}

/// Reads the lists at the top of a file. A list may span lines, and a label may follow it.
struct Header<'a, 'b, I> {
    lines: &'b mut I,
    line: SourceLine<'a>,
}

impl<'a, I: Iterator<Item = SourceLine<'a>>> Header<'a, '_, I> {
    /// Reads one size, which must pass `check`.
    fn size(
        &mut self,
        what: &str,
        check: fn(usize) -> Result<(), String>,
    ) -> Result<usize, ParseError> {
        let sizes = self.list(1, what, |word, line| {
            let size = parse_size(word, what, line)?;
            check(size).map(|()| size).map_err(|cause| line.error_at(word, cause))
        })?;
        Ok(sizes[0])
    }

    fn structure(&mut self) -> Result<BlockStructure, ParseError> {
        let count = self.size("the number of blocks", |count| match count {
            0 => Err("a problem needs at least one block".into()),
            _ => Ok(()),
        })?;
        let shapes = self.list(count, "the block sizes", |word, line| {
            let order = word.strip_prefix(['-', '\u{2212}']);
            match parse_size(order.unwrap_or(word), "a block size", line)? {
                0 => Err(line.error_at(word, "a block cannot have size 0")),
                size if order.is_some() => Ok(BlockShape::Diagonal(size)),
                size => Ok(BlockShape::Dense(size)),
            }
        })?;
        check_blocks(&shapes).map_err(|cause| self.line.error(cause))?;
        Ok(BlockStructure::new(shapes))
    }

    fn list<T>(
        &mut self,
        count: usize,
        what: &str,
        parse: impl Fn(&str, SourceLine) -> Result<T, ParseError>,
    ) -> Result<Vec<T>, ParseError> {
        let mut items = Vec::new();
        while items.len() < count {
            let ended = || self.line.error(format!("the file ends before {what}"));
            let line = self.lines.next().ok_or_else(ended)?;
            self.line = line;
            let mut words = words(line.text.split('=').next().unwrap_or_default());
            for word in words.by_ref().take(count - items.len()) {
                items.push(parse(word, line)?);
            }
            if let Some(word) = words.next().filter(|word| finite_number(word).is_some()) {
                let extra = quoted(word);
                let cause = format!("expected {count} number(s) for {what}, but {extra} follows");
                return Err(line.error_at(word, cause));
            }
        }
        Ok(items)
    }
}

/// Reads lines of `matrix block row column value`; returns one matrix for each of `numbers`.
pub(super) fn sparse_matrices<'a>(
    lines: impl Iterator<Item = SourceLine<'a>>,
    numbers: RangeInclusive<usize>,
    structure: &BlockStructure,
) -> Result<Vec<SparseMatrix>, ParseError> {
    let mut matrices = Matrices::default();
    for line in lines {
        let fields: Vec<_> = words(line.text).collect();
        let [matrix, block, row, column, word] = fields[..] else {
            let cause = format!(
                "an entry has {ENTRY_FIELDS} numbers (matrix, block, row, column, value), \
                 but this line has {}",
                fields.len()
            );
            return Err(line.error_of_length(&fields, ENTRY_FIELDS, cause));
        };
        let index = |word, what: &str, range: RangeInclusive<usize>| {
            let index = parse_count(word, what, line)?;
            let (first, last) = (*range.start(), *range.end());
            let cause = || format!("{what} is {index}, outside the range {first} to {last}");
            range
                .contains(&index)
                .then(|| index - first)
                .ok_or_else(|| line.error_at(word, cause()))
        };
        let matrix = index(matrix, "the matrix number", numbers.clone())?;
        let block = index(block, "the block number", 1..=structure.shapes().len())?;
        let shape = structure.shapes()[block];
        let row = index(row, "the row index in its block", 1..=shape.order())?;
        let column = index(column, "the column index in its block", 1..=shape.order())?;
        let value = parse_coefficient(word, line)?;
        if !shape.holds(row, column) && value != 0.0 {
            let cause = format!("block {} is diagonal, but this entry is not", block + 1);
            return Err(line.error_at(fields[2], cause));
        }
        matrices.set(matrix, Entry::new(block, row, column, value), word, line)?;
    }
    Ok(matrices.finish(numbers.count()))
}

fn dense_matrices<'a>(
    lines: impl Iterator<Item = SourceLine<'a>>,
    m: usize,
    structure: &BlockStructure,
) -> Result<Vec<SparseMatrix>, ParseError> {
    let mut values = lines.flat_map(|line| words(line.text).map(move |word| (line, word)));
    let (mut matrices, mut last_line) = (Matrices::default(), 1);
    for matrix in 0..=m {
        for (block, &shape) in structure.shapes().iter().enumerate() {
            for row in 0..shape.order() {
                let columns = if shape.is_dense() { 0..shape.order() } else { row..row + 1 };
                for column in columns {
                    let Some((line, word)) = values.next() else {
                        let cause = format!("the file ends inside the dense matrix F{matrix}");
                        return Err(ParseError::at(last_line, cause));
                    };
                    last_line = line.number;
                    let value = parse_coefficient(word, line)?;
                    matrices.set(matrix, Entry::new(block, row, column, value), word, line)?;
                }
            }
        }
    }
    if let Some((line, word)) = values.next() {
        let cause = format!("{} follows the last dense matrix, F{m}", quoted(word));
        return Err(line.error_at(word, cause));
    }
    Ok(matrices.finish(m + 1))
}

/// Symmetric matrices being read, with the line that gave each entry.
#[derive(Default)]
struct Matrices(FxHashMap<(usize, Position), (Entry, usize)>);

impl Matrices {
    /// Stores the entry whose value is `word`. It may be given twice,
    /// or in both triangles, if the values agree.
    fn set(
        &mut self,
        matrix: usize,
        entry: Entry,
        word: &str,
        line: SourceLine,
    ) -> Result<(), ParseError> {
        match self.0.entry((matrix, entry.position())) {
            Vacant(place) => _ = place.insert((entry, line.number)),
            Occupied(place) => {
                let (Entry { value, .. }, first_line) = *place.get();
                if (value - entry.value).abs() > SYMMETRY_TOLERANCE * value.abs() {
                    let cause = format!(
                        "conflicting entries: ({}, {}) of the symmetric block {} is {} here, \
                         but {value} on line {first_line}",
                        entry.column + 1,
                        entry.row + 1,
                        entry.block + 1,
                        entry.value,
                    );
                    return Err(line.error_at(word, cause));
                }
            }
        }
        Ok(())
    }

    fn finish(self, count: usize) -> Vec<SparseMatrix> {
        let mut matrices = vec![Vec::new(); count];
        for ((matrix, _), (entry, _)) in self.0 {
            matrices[matrix].push(entry);
        }
        matrices.into_iter().map(SparseMatrix::from_iter).collect()
    }
}
