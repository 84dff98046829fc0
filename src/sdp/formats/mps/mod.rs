//! Linear programs in MPS format, free or fixed.

mod bounds;
mod comments;
mod doubts;
mod program;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::ops::Range;

use bounds::{INFINITE_BOUND, parse_bound, parse_range};
use comments::Remarks;
use program::{LinearProgram, Relation, Row};

use super::numbers::parse_coefficient;
use crate::files::{ParseError, SourceLine, Warnings, quoted, source_lines};
use crate::sdp::Model;

/// The columns of the fixed format's six fields, counted from 0.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..36, 39..47, 49..61];

#[derive(Clone, Copy, Default)]
enum Dialect {
    /// White space separates the fields.
    #[default]
    Free,
    /// Each field has its columns, so a name may hold spaces.
    Fixed,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum MpsSection {
    #[default]
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
}

#[derive(Default)]
struct MpsReader<'a> {
    dialect: Dialect,
    program: LinearProgram<'a>,
    section: MpsSection,
    /// The name of the current section's set of right-hand sides, ranges or bounds.
    set: Option<&'a str>,
    line: SourceLine<'a>,
    /// The line that names the objective, if OBJNAME does.
    objective_line: SourceLine<'a>,
    states_sense: bool,
    /// The line and name of each N row.
    free_rows: Vec<(usize, &'a str)>,
    /// The line and column of each upper bound below 0.
    negative_uppers: Vec<(usize, &'a str)>,
    remarks: Remarks,
    warnings: Warnings,
}

/// Reads either dialect. Only names with spaces need the fixed columns, so those are tried second.
pub(super) fn parse(text: &str) -> Result<Model, ParseError> {
    let MpsReader { program, warnings, objective_line, .. } =
        read(text, Dialect::Free).or_else(|error| {
            // The reading that got further is the one that the file meant.
            read(text, Dialect::Fixed)
                .map_err(|fixed| if fixed.line > error.line { fixed } else { error })
        })?;
    if let Some(name) = program.objective.filter(|name| !program.rows.contains_key(name)) {
        return Err(objective_line.error_at(name, "OBJNAME names no row"));
    }
    let model = program.into_model().map_err(ParseError::new)?;
    Ok(Model { warnings: [warnings.into_messages(), model.warnings].concat(), ..model })
}

impl Dialect {
    fn fields(self, line: &str) -> Option<Vec<&str>> {
        match self {
            Self::Free => Some(line.split_whitespace().collect()),
            Self::Fixed => fixed_fields(line),
        }
    }
}

/// The fields that are not blank, if nothing stands between them.
fn fixed_fields(line: &str) -> Option<Vec<&str>> {
    let field = |columns: Range<usize>| {
        line.get(columns.start.min(line.len())..columns.end.min(line.len())).map(str::trim)
    };
    let mut fields = FIXED_FIELDS.map(field).into_iter().collect::<Option<Vec<_>>>()?;
    fields.retain(|field| !field.is_empty());
    let words = fields.iter().flat_map(|field| field.split_whitespace());
    words.eq(line.split_whitespace()).then_some(fields)
}

fn read(text: &str, dialect: Dialect) -> Result<MpsReader<'_>, ParseError> {
    let mut reader = MpsReader { dialect, ..MpsReader::default() };
    for line in source_lines(text) {
        reader.line = line;
        let data = reader.without_comment(line.text);
        if !data.trim().is_empty() && !reader.start_section(data)? {
            let misaligned = || line.error("the fields are not in the fixed columns");
            reader.data(&dialect.fields(data).ok_or_else(misaligned)?)?;
        }
    }
    if reader.section != MpsSection::End {
        return Err(reader.line.error("the file ends without ENDATA; is it cut short?"));
    }
    if reader.program.columns.is_empty() {
        return Err(reader.line.error("the file has no COLUMNS"));
    }
    reader.warn_of_doubts();
    Ok(reader)
}

impl<'a> MpsReader<'a> {
    /// Enters a section if the line is its header, and returns whether it is.
    fn start_section(&mut self, line: &'a str) -> Result<bool, ParseError> {
        let words: Vec<_> = line.split_whitespace().collect();
        let keyword = words[0].to_uppercase();
        let is_flush_left = !line.starts_with(char::is_whitespace);
        if keyword == "NAME" && self.program.rows.is_empty() {
            return Ok(true);
        }
        if words.len() > 1 + usize::from(is_flush_left || self.program.rows.is_empty()) {
            return Ok(false);
        }
        let refuse = |what| {
            Err(self.line.error_at(words[0], format!("{what} ({keyword}) are not supported")))
        };
        self.section = match keyword.as_str() {
            "OBJSENSE" | "OBJSENS" => MpsSection::Sense,
            "OBJNAME" => MpsSection::ObjectiveName,
            "ROWS" => MpsSection::Rows,
            "COLUMNS" => MpsSection::Columns,
            "RHS" => MpsSection::Rhs,
            "RANGES" => MpsSection::Ranges,
            "BOUNDS" => MpsSection::Bounds,
            "ENDATA" => MpsSection::End,
            "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" => return refuse("quadratic terms"),
            "CSECTION" => return refuse("cones in MPS"),
            "SOS" | "SETS" => return refuse("special ordered sets"),
            "INDICATORS" => return refuse("indicator constraints"),
            _ => return Ok(false),
        };
        self.set = None;
        if words.len() > 1 && matches!(self.section, MpsSection::Sense | MpsSection::ObjectiveName)
        {
            self.data(&words[1..])?;
        }
        Ok(true)
    }

    fn data(&mut self, fields: &[&'a str]) -> Result<(), ParseError> {
        match (self.section, fields) {
            (MpsSection::Sense, [sense]) => self.sense(sense),
            (MpsSection::ObjectiveName, [name]) => {
                self.program.objective = Some(name);
                self.objective_line = self.line;
                Ok(())
            }
            (MpsSection::Rows, [relation, name]) => self.row(relation, name),
            (MpsSection::Columns, [_, marker, ..]) if marker.eq_ignore_ascii_case("'MARKER'") => {
                Err(self.line.error_at(marker, "integer variables (MARKER) are not supported"))
            }
            (MpsSection::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                let entry = self.program.columns.entry(name);
                let column = entry.index();
                entry.or_default();
                self.pairs(pairs, |row, value| row.coefficients.insert(column, value))
            }
            (MpsSection::Rhs | MpsSection::Ranges, _) if matches!(fields.len(), 2..=5) => {
                let (set, pairs) = fields.split_at(fields.len() % 2);
                self.check_set(set)?;
                match self.section {
                    MpsSection::Rhs => self.pairs(pairs, |row, value| row.rhs.replace(value)),
                    _ => self.pairs(pairs, |row, value| row.range.replace(value)),
                }
            }
            (MpsSection::Bounds, [kind, rest @ ..]) if matches!(rest.len(), 1..=3) => {
                self.bound(kind, rest)
            }
            _ => {
                let found = quoted(&fields.join(" "));
                Err(self.line.error(format!("expected {}, found {found}", self.section.expects())))
            }
        }
    }

    fn sense(&mut self, word: &str) -> Result<(), ParseError> {
        self.states_sense = true;
        self.program.maximise = match word.to_uppercase().as_str() {
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            _ => {
                return Err(self
                    .line
                    .error_at(word, format!("expected MIN or MAX, found {}", quoted(word))));
            }
        };
        Ok(())
    }

    fn row(&mut self, relation: &str, name: &'a str) -> Result<(), ParseError> {
        let relation = match relation.to_uppercase().as_str() {
            "N" => Relation::Neither,
            "E" => Relation::Equal,
            "L" => Relation::AtMost,
            "G" => Relation::AtLeast,
            _ => {
                return Err(self
                    .line
                    .error_at(relation, format!("{} is not N, E, L or G", quoted(relation))));
            }
        };
        if relation == Relation::Neither {
            self.free_rows.push((self.line.number, name));
        }
        let row = Row { relation, coefficients: Default::default(), rhs: None, range: None };
        match self.program.rows.insert(name, row) {
            Some(_) => {
                Err(self.line.error_at(name, format!("the row {} is declared twice", quoted(name))))
            }
            None => Ok(()),
        }
    }

    /// Stores pairs of a row's name and a value. `store` returns the value that it replaced.
    fn pairs(
        &mut self,
        pairs: &[&str],
        store: impl Fn(&mut Row, f64) -> Option<f64>,
    ) -> Result<(), ParseError> {
        for pair in pairs.chunks(2) {
            let (name, line) = (pair[0], self.line);
            let error = |fault| line.error_at(name, format!("the row {} {fault}", quoted(name)));
            let row = self.program.rows.get_mut(name).ok_or_else(|| error("is not declared"))?;
            let value = match (self.section, row.relation) {
                (MpsSection::Rhs, Relation::AtMost) => parse_bound(pair[1], f64::INFINITY, line),
                (MpsSection::Rhs, Relation::AtLeast) => {
                    parse_bound(pair[1], f64::NEG_INFINITY, line)
                }
                (MpsSection::Ranges, _) => parse_range(pair[1], line),
                _ => parse_coefficient(pair[1], line),
            };
            if store(row, value?).is_some() {
                return Err(error("is given this value twice"));
            }
            if row.range.is_some() && row.rhs.is_some_and(|rhs| rhs.abs() >= INFINITE_BOUND) {
                return Err(error("has a range from an infinite right-hand side"));
            }
        }
        Ok(())
    }

    fn check_set(&mut self, set: &[&'a str]) -> Result<(), ParseError> {
        match set {
            [name] if self.set.get_or_insert(name) != name => Err(self
                .line
                .error_at(name, format!("{} is a second set; keep only one", quoted(name)))),
            _ => Ok(()),
        }
    }

    fn warn(&mut self, subject: impl Display, remark: &'static str) {
        self.warnings.add(self.line.number, subject, remark);
    }
}

impl MpsSection {
    fn expects(self) -> &'static str {
        match self {
            Self::Name => "a section such as ROWS",
            Self::Sense => "MIN or MAX",
            Self::ObjectiveName => "a row's name",
            Self::Rows => "a row's type and name",
            Self::Columns => "a column and one or two pairs of a row and a value",
            Self::Rhs | Self::Ranges => "one or two pairs of a row and a value",
            Self::Bounds => "a kind of bound, a column and a value",
            Self::End => "nothing after ENDATA",
        }
    }
}
