//! The headings above a table's numbers and the labels beside them.
//!
//! Both are skipped, with a warning wherever they could have been data.

use super::{TextRow, is_value};
use crate::files::{ParseError, Warnings, complex_number, quoted};

const MAY_BE_INDEX: &str = "is read as data, though it counts up as an index does";

/// The rows of numbers, and how many cells of labels start each.
pub(super) struct NumberGrid<'a> {
    pub rows: &'a [TextRow<'a>],
    pub margin: usize,
}

impl<'a> NumberGrid<'a> {
    pub fn find(all: &'a [TextRow<'a>], warnings: &mut Warnings) -> Result<Self, ParseError> {
        let is_heading = |row: &&TextRow| !row.cells.iter().any(|cell| is_value(cell));
        let numbers_columns =
            |row: &TextRow| row.cells[0].is_empty() && counts_up(&row.cells[1..], 0);
        let mut count = all.iter().take_while(is_heading).count();
        count += usize::from(all.get(count).is_some_and(numbers_columns));
        let (headings, rows) = all.split_at(count);
        if rows.is_empty() {
            return Err(ParseError::new("the file holds no numbers"));
        }

        let index_columns = headings.last().map_or(0, |header| index_columns(header, rows));
        let mut body = Self { rows, margin: index_columns };
        while rows.iter().all(|row| row.cells.get(body.margin).is_some_and(|c| !is_value(c))) {
            body.margin += 1;
        }
        for (row, place) in headings.iter().zip(1..) {
            let is_over_index = place == count && index_columns > 0;
            let could_be_data = body.width() == 1 || !row.cells.iter().all(|cell| is_name(cell));
            if could_be_data && !is_over_index {
                warnings.add(
                    row.line.number,
                    quoted(row.line.text.trim()),
                    "is skipped as a heading",
                );
            }
        }
        (0..body.margin).for_each(|column| body.doubt_labels(column, index_columns, warnings));
        body.doubt_index(headings.last(), warnings)?;
        Ok(body)
    }

    /// The numbers in a row.
    pub fn width(&self) -> usize {
        self.rows[0].cells.len() - self.margin
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &'a &'a str> + Clone {
        self.rows.iter().filter_map(move |row| row.cells.get(index))
    }

    fn doubt_labels(&self, column: usize, index_columns: usize, warnings: &mut Warnings) {
        let is_index = column < index_columns;
        if is_index && numbers_rows(self.column(column)) {
            return;
        }
        let is_alone = self.rows.len() == 1 && !is_index;
        let mut labels =
            self.rows.iter().filter_map(|row| Some((row.line.number, row.cells.get(column)?)));
        match labels.find(|(_, label)| is_alone || !is_name(label)) {
            Some((line, &"")) => {
                warnings.add(line, "an empty cell", "is skipped, with the rest of its column");
            }
            Some((line, label)) => {
                warnings.add(line, quoted(label), "is skipped as a label, with its whole column");
            }
            None => {}
        }
    }

    /// pandas can write the numbers of rows or columns with nothing to tell them from data.
    fn doubt_index(
        &self,
        header: Option<&TextRow>,
        warnings: &mut Warnings,
    ) -> Result<(), ParseError> {
        let (height, width) = (self.rows.len(), self.width());
        let (first, rest) = (&self.rows[0], &self.rows[1..]);
        if rest.is_empty() {
            return Ok(());
        }
        if counts_up(&first.cells, 0) {
            let are_fractional = rest.iter().flat_map(|row| &row.cells).all(|c| is_fractional(c));
            if are_fractional && width > 1 {
                let cause =
                    "these may be column numbers; remove the row, or write it as 0.0, 1.0, …";
                return Err(first.line.error(cause));
            }
            if header.is_none() && (are_fractional || width > 1 && height == width + 1) {
                warnings.add(first.line.number, "this row", MAY_BE_INDEX);
            }
        }
        if self.margin == 0 && width > 1 && numbers_rows(self.column(0)) {
            let mut others = self.rows.iter().flat_map(|row| &row.cells[1..]);
            let lacks_heading = header.is_some_and(|header| header.cells.len() + 1 == width);
            if lacks_heading || width == height + 1 || others.all(|cell| is_fractional(cell)) {
                warnings.add(first.line.number, "the first column", MAY_BE_INDEX);
            }
        }
        Ok(())
    }
}

/// The columns that the header marks as row names. pandas and R's `write.csv` leave the cells over
/// them empty. R's `write.table` leaves that cell out, and quotes the names but not the numbers.
fn index_columns(header: &TextRow, rows: &[TextRow]) -> usize {
    let width = rows[0].cells.len();
    let quotes_name_only =
        |row: &TextRow| row.line.text.starts_with('"') && !row.line.text.ends_with('"');
    if header.cells.len() == width || header.cells.len() > width && rows[0].empty_end.is_some() {
        // Names need a column of numbers to be the names of.
        let unheaded = header.cells.iter().take_while(|cell| cell.is_empty()).count();
        if unheaded < width { unheaded } else { 0 }
    } else {
        usize::from(header.cells.len() + 1 == width && rows.iter().all(quotes_name_only))
    }
}

/// Whether the cells are `first`, `first` + 1, and so on.
fn counts_up<'a>(cells: impl IntoIterator<Item = &'a &'a str>, first: usize) -> bool {
    cells.into_iter().zip(first..).all(|(cell, number)| *cell == number.to_string())
}

/// pandas counts rows from 0, and R from 1.
fn numbers_rows<'a>(cells: impl Iterator<Item = &'a &'a str> + Clone) -> bool {
    counts_up(cells.clone(), 0) || counts_up(cells, 1)
}

fn is_fractional(cell: &str) -> bool {
    cell.contains(['.', ',', 'e'])
}

/// Whether the cell is plain words, and so neither a number with a slip in it nor the unit i.
fn is_name(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
        && complex_number(cell).is_none()
        && cell.chars().all(|c| c.is_alphanumeric() || c == ' ' || c == '_')
}
