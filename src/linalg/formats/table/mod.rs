//! Tables of numbers, as spreadsheets, NumPy, pandas, R and people write them.
//!
//! Cells are separated by semicolons, tabs, commas or spaces. Titles, a header row and a column
//! of labels are skipped. What could be read in two ways is refused, or named in a warning.

mod margins;

use margins::NumberGrid;
use nalgebra::DMatrix;

use super::{NOT_REAL, check_size, matrix_market};
use crate::files::{
    ParseError, SourceLine, Warnings, complex_number, finite_number, parse_real, quoted,
    source_lines,
};
use crate::linalg::Number;

/// A spreadsheet saves these words in place of a number, so they start no comment.
const SPREADSHEET_ERRORS: [&str; 7] =
    ["#N/A", "#DIV/0", "#VALUE", "#REF", "#NUM!", "#NAME?", "#NULL"];

/// Other programs save these words in place of a number, so they are no titles.
const MISSING_VALUES: [&str; 7] = ["na", "n/a", "null", "none", "?", "true", "false"];

const EMPTY_CELL: &str = "a cell is empty; write 0 for zero";

struct TextRow<'a> {
    line: SourceLine<'a>,
    cells: Vec<&'a str>,
    /// The first of the empty cells that follow the last of `cells`, if any do.
    empty_end: Option<&'a str>,
}

pub(super) fn parse<T: Number>(
    text: &str,
    warnings: &mut Warnings,
) -> Result<DMatrix<T>, ParseError> {
    let lines = source_lines(text).filter(|line| !is_comment(line.text.trim_start()));
    // A CSV writer saves an empty cell in a single column as a pair of quotes.
    if let Some(line) = lines.clone().find(|line| line.text.trim() == "\"\"") {
        return Err(line.error_at(line.text.trim(), EMPTY_CELL));
    }
    let body = lines.clone().map(|line| line.text).filter(|line| is_numeric_line(line));
    let separator = [';', '\t', ','].into_iter().find(|&separator| {
        body.clone().any(|line| line.split('"').step_by(2).any(|part| part.contains(separator)))
    });
    let rows = lines.map(|line| split(line, separator));
    let (empty_rows, rows): (Vec<_>, Vec<_>) = rows.partition(|row| row.cells.is_empty());

    let body = NumberGrid::find(&rows, warnings)?;
    check_size(body.rows.len(), body.width()).map_err(ParseError::new)?;
    let matrix = numbers(&body, separator)?;

    for row in empty_rows {
        warnings.add(row.line.number, "a row of empty cells", "is skipped; write 0 for zero");
    }
    if let Some(row) = body.rows.iter().find(|row| row.empty_end.is_some()) {
        warnings.add(row.line.number, "an empty last cell", "is skipped, as in every later row");
    }
    if matrix.ncols() == 1 && body.margin == 0 {
        warn_of_blank_lines(text, body.rows[body.rows.len() - 1].line.number, warnings);
    }
    if separator.is_none() && matrix_market::lists_coordinates(&matrix) {
        let remark = "is read as a row of a table; for Matrix Market sizes, add the banner above";
        warnings.add(body.rows[0].line.number, quoted(body.rows[0].line.text.trim()), remark);
    }
    Ok(matrix)
}

/// A spreadsheet saves an empty cell of a single column as a blank line.
fn warn_of_blank_lines(text: &str, last_line: usize, warnings: &mut Warnings) {
    for (line, _) in (1..last_line).zip(text.lines()).filter(|(_, text)| text.trim().is_empty()) {
        warnings.add(line, "a blank line", "is skipped; if it is an empty cell, write 0 for zero");
    }
}

fn numbers<T: Number>(
    &NumberGrid { rows, margin }: &NumberGrid,
    separator: Option<char>,
) -> Result<DMatrix<T>, ParseError> {
    let width = rows[0].cells.len();
    if let Some(row) = rows.iter().find(|row| row.cells.len() != width) {
        let shorter = if row.cells.len() < width { row } else { &rows[0] };
        if let Some(cell) = shorter.empty_end {
            return Err(shorter.line.error_at(cell, EMPTY_CELL));
        }
        let (found, first) = (row.cells.len(), rows[0].line.number);
        let cause = format!("this row has {found} cell(s), but line {first} has {width}");
        return Err(row.line.error_of_length(&row.cells, width, cause));
    }
    let cells =
        rows.iter().flat_map(|row| row.cells[margin..].iter().map(|&cell| (row.line, cell)));
    let mut with_commas = cells.clone().filter(|(_, cell)| cell.contains(','));
    if let Some((line, cell)) = with_commas.clone().next() {
        let may_be_thousands =
            separator != Some(';') && with_commas.all(|(_, cell)| has_thousands_shape(cell));
        if may_be_thousands || cells.clone().any(|(_, cell)| cell.contains('.')) {
            let cause =
                format!("the comma in {} is ambiguous; use decimal points only", quoted(cell));
            return Err(line.error_at(cell, cause));
        }
    }
    let values: Vec<_> = cells.map(|(line, cell)| number(cell, line)).collect::<Result<_, _>>()?;
    Ok(DMatrix::from_row_slice(rows.len(), width - margin, &values))
}

/// Reads a cell, in which a comma is a decimal point.
fn number<T: Number>(cell: &str, line: SourceLine) -> Result<T, ParseError> {
    let respelled = cell.contains(',').then(|| cell.replace(',', "."));
    let text = respelled.as_deref().unwrap_or(cell);
    if let Some(real) = finite_number(text) {
        Ok(T::from_real(real))
    } else if let Some(complex) = complex_number(text) {
        T::exactly(complex).ok_or_else(|| line.error_at(cell, NOT_REAL))
    } else if cell.is_empty() {
        Err(line.error_at(cell, EMPTY_CELL))
    } else {
        parse_real(cell, line).map(T::from_real)
    }
}

/// Splits a line into cells, without their quotes and without the empty ones at its end.
fn split(line: SourceLine<'_>, separator: Option<char>) -> TextRow<'_> {
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator)
    };
    let mut cells: Vec<_> = line
        .text
        .split(ends_cell)
        .filter(|cell| separator.is_some() || !cell.is_empty())
        .map(|cell| cell.trim().trim_matches('"').trim())
        .collect();
    let empty_end = std::iter::from_fn(|| cells.pop_if(|cell| cell.is_empty())).last();
    TextRow { line, cells, empty_end }
}

fn is_comment(line: &str) -> bool {
    let is_error = SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error));
    line.starts_with(['#', '%']) && !is_error || line.starts_with("sep=")
}

fn is_numeric_line(line: &str) -> bool {
    line.split([';', '\t', ',', ' ', '"']).any(is_value)
}

/// Whether the cell is meant as a number, even if it is not a valid one.
fn is_value(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_numeric() || "+-\u{2212}.,#([$'=".contains(c))
        || cell.parse::<f64>().is_ok()
        || MISSING_VALUES.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

/// Whether the commas of the cell could separate thousands, as in 1,234 or −12,345,678.
fn has_thousands_shape(cell: &str) -> bool {
    let mut groups = cell.trim_start_matches(['-', '+', '\u{2212}']).split(',');
    let leads = groups.next().is_some_and(|lead| lead.len() <= 3 && !lead.starts_with('0'));
    leads && groups.all(|group| group.len() == 3)
}
