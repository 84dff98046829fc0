//! The Conic Benchmark Format, versions 1 to 4, for the cones that an SDP can express.

use rustc_hash::FxHashMap;

use super::numbers::{parse_coefficient, parse_size};
use crate::files::{ParseError, SourceLine, parse_count, quoted, source_lines};
use crate::sdp::Model;
use crate::sdp::conic::{Cone, ConeKind, ConicProgram, Coordinate};

const NEWEST_VERSION: usize = 4;

/// What one or three indices of a data line point to.
#[derive(Clone, Copy)]
enum Reference {
    /// No index is given: the row is the objective, or the variable is the constant term.
    Absent,
    Scalar,
    Matrix,
}

/// The cones of either the variables or the constraints.
#[derive(Default)]
struct ConeList {
    cones: Vec<Cone>,
    scalars: Vec<Coordinate>,
    /// The number of each matrix's cone in `cones`.
    matrices: Vec<usize>,
}

struct CbfReader<'a> {
    lines: Box<dyn Iterator<Item = SourceLine<'a>> + 'a>,
    line: SourceLine<'a>,
    section: String,
    variables: ConeList,
    rows: ConeList,
    program: ConicProgram,
}

pub(super) fn parse(text: &str) -> Result<Model, ParseError> {
    let lines = source_lines(text).filter_map(|line| line.without_comment(b"#"));
    let mut reader = CbfReader {
        lines: Box::new(lines),
        line: SourceLine::default(),
        section: String::new(),
        variables: ConeList::default(),
        rows: ConeList::default(),
        program: ConicProgram::new(false),
    };
    let mut seen = Vec::new();
    while let Some(line) = reader.lines.next() {
        (reader.line, reader.section) = (line, line.text.trim().to_uppercase());
        if seen.contains(&reader.section) {
            return Err(reader.error(format!("a second {} section", reader.section)));
        }
        reader.read_section()?;
        seen.push(reader.section.clone());
    }
    if !seen.iter().any(|section| section == "OBJSENSE") {
        return Err(reader.line.error("the file has no OBJSENSE section"));
    }
    if reader.variables.cones.is_empty() {
        return Err(reader.line.error("the file declares no variables (VAR or PSDVAR)"));
    }
    let CbfReader { variables, rows, mut program, .. } = reader;
    variables.cones.into_iter().for_each(|cone| program.add_variable(None, cone));
    rows.cones.into_iter().for_each(|cone| program.add_constraint(None, cone));
    program.into_model().map_err(ParseError::new)
}

impl<'a> CbfReader<'a> {
    fn read_section(&mut self) -> Result<(), ParseError> {
        use Reference::{Absent, Matrix, Scalar};
        match self.section.clone().as_str() {
            "VER" => match self.size("the version")? {
                1..=NEWEST_VERSION => Ok(()),
                version => Err(self.error(format!("CBF version {version} is not supported"))),
            },
            "OBJSENSE" => self.sense(),
            "VAR" => self.scalar_cones(|reader| &mut reader.variables),
            "CON" => self.scalar_cones(|reader| &mut reader.rows),
            "PSDVAR" => self.matrix_cones(|reader| &mut reader.variables),
            "PSDCON" => self.matrix_cones(|reader| &mut reader.rows),
            "OBJACOORD" => self.terms(Absent, Scalar),
            "OBJFCOORD" => self.terms(Absent, Matrix),
            "OBJBCOORD" => {
                self.program.offset = parse_coefficient(self.fields(1)?[0], self.line)?;
                Ok(())
            }
            "ACOORD" => self.terms(Scalar, Scalar),
            "FCOORD" => self.terms(Scalar, Matrix),
            "BCOORD" => self.terms(Scalar, Absent),
            "HCOORD" => self.terms(Matrix, Scalar),
            "DCOORD" => self.terms(Matrix, Absent),
            "INT" if self.size("the number of integer variables")? == 0 => Ok(()),
            "INT" => Err(self.error("integer variables (INT) are not supported")),
            "POWCONES" | "POW*CONES" => Err(self.error("power cones are not supported")),
            "CHANGE" => Err(self.error("sequences of problems (CHANGE) are not supported")),
            other => Err(self.error(format!("expected a CBF keyword, found {}", quoted(other)))),
        }
    }

    fn sense(&mut self) -> Result<(), ParseError> {
        self.program.maximise = match self.fields(1)?[0].to_uppercase().as_str() {
            "MIN" => false,
            "MAX" => true,
            other => {
                return Err(self.error(format!("expected MIN or MAX, found {}", quoted(other))));
            }
        };
        Ok(())
    }

    fn scalar_cones(&mut self, list: fn(&mut Self) -> &mut ConeList) -> Result<(), ParseError> {
        let header = self.fields(2)?;
        let total = parse_size(header[0], "the number of scalars", self.line)?;
        let mismatch = format!("the cones' sizes do not add up to {total}");
        for _ in 0..parse_size(header[1], "the number of cones", self.line)? {
            let fields = self.fields(2)?;
            let size = parse_size(fields[1], "a cone's size", self.line)?;
            let cone = scalar_cone(fields[0], size).map_err(|cause| self.error(cause))?;
            if list(self).scalars.len() + size > total {
                return Err(self.line.error_at(fields[1], mismatch));
            }
            let ConeList { cones, scalars, .. } = list(self);
            scalars.extend(cone.coordinates(cones.len()));
            cones.push(cone);
        }
        if list(self).scalars.len() == total { Ok(()) } else { Err(self.line.error(mismatch)) }
    }

    fn matrix_cones(&mut self, list: fn(&mut Self) -> &mut ConeList) -> Result<(), ParseError> {
        for _ in 0..self.size("the number of matrices")? {
            let size = self.size("a matrix's order")?;
            if size == 0 {
                return Err(self.error("a matrix cannot have order 0"));
            }
            let ConeList { cones, matrices, .. } = list(self);
            matrices.push(cones.len());
            cones.push(Cone { kind: ConeKind::Semidefinite, size });
        }
        Ok(())
    }

    /// Reads lines of: the row's number, the variable's, a position in a matrix, and the value.
    fn terms(&mut self, row: Reference, variable: Reference) -> Result<(), ParseError> {
        let width = 1 + row.width() + variable.width();
        let count = parse_count(self.fields(1)?[0], "the number of entries", self.line)?;
        let mut first_lines = FxHashMap::default();
        for _ in 0..count {
            let (fields, line) = (self.fields(width)?, self.line);
            let indices =
                fields[..width - 1].iter().map(|word| parse_count(word, "an index", line));
            let indices: Vec<_> = indices.collect::<Result<_, _>>()?;
            let at_field = |(field, cause): (usize, String)| line.error_at(fields[field], cause);
            let variable_field = row.width().min(1);
            let row = self.rows.locate(row, 0, &indices, "constraint").map_err(at_field)?;
            let variable = self.variables.locate(variable, variable_field, &indices, "variable");
            let variable = variable.map_err(at_field)?;
            if let Some(first) = first_lines.insert((row, variable), line.number) {
                return Err(line.error(format!("this entry was already given on line {first}")));
            }
            let weight = |list: &ConeList, at: Option<Coordinate>| {
                at.map_or(1.0, |at| list.cones[at.cone].weight(at))
            };
            let value = parse_coefficient(fields[width - 1], line)?
                * (weight(&self.rows, row) * weight(&self.variables, variable));
            match (row, variable) {
                (Some(row), Some(variable)) => self.program.matrix.push((row, variable, value)),
                (Some(row), None) => self.program.constant.push((row, value)),
                (None, variable) => self.program.cost.extend(variable.map(|at| (at, value))),
            }
        }
        Ok(())
    }

    fn size(&mut self, what: &str) -> Result<usize, ParseError> {
        parse_size(self.fields(1)?[0], what, self.line)
    }

    /// The fields of the next line, which must have `count` of them.
    fn fields(&mut self, count: usize) -> Result<Vec<&'a str>, ParseError> {
        let Some(line) = self.lines.next() else {
            return Err(self.line.error(format!("the file ends inside {}", self.section)));
        };
        self.line = line;
        let fields: Vec<_> = line.text.split_whitespace().collect();
        if fields.len() != count {
            let (section, found) = (&self.section, quoted(line.text.trim()));
            let cause = format!("expected {count} field(s) in {section}, found {found}");
            return Err(line.error_of_length(&fields, count, cause));
        }
        Ok(fields)
    }

    /// An error in the first word of the current line.
    fn error(&self, cause: impl std::fmt::Display) -> ParseError {
        self.line.error_at(self.line.text.trim_start(), cause)
    }
}

impl Reference {
    fn width(self) -> usize {
        match self {
            Self::Absent => 0,
            Self::Scalar => 1,
            Self::Matrix => 3,
        }
    }
}

impl ConeList {
    /// The coordinate whose scalar or matrix is numbered by `indices[field]`. The last two indices
    /// give the position within a matrix. An error comes with the field at fault.
    fn locate(
        &self,
        reference: Reference,
        field: usize,
        indices: &[usize],
        what: &str,
    ) -> Result<Option<Coordinate>, (usize, String)> {
        let number = indices.get(field).copied().unwrap_or_default();
        let undeclared =
            |kind| (field, format!("{kind} {what} {number} is not declared (indices start at 0)"));
        match (reference, indices) {
            (Reference::Scalar, _) => {
                Ok(Some(*self.scalars.get(number).ok_or_else(|| undeclared("scalar"))?))
            }
            (Reference::Matrix, &[.., i, j]) => {
                let cone = *self.matrices.get(number).ok_or_else(|| undeclared("matrix"))?;
                let order = self.cones[cone].size;
                if i.max(j) >= order {
                    let cause = format!("({i}, {j}) is outside a matrix of order {order}");
                    return Err((indices.len() - 1 - usize::from(i >= order), cause));
                }
                Ok(Some(Coordinate { cone, row: i.max(j), column: i.min(j) }))
            }
            _ => Ok(None),
        }
    }
}

fn scalar_cone(name: &str, size: usize) -> Result<Cone, String> {
    let kind = match name.to_uppercase().as_str() {
        "F" => ConeKind::Free,
        "L=" => ConeKind::Zero,
        "L+" => ConeKind::Nonnegative,
        "L-" => ConeKind::Nonpositive,
        "Q" if size < 2 => ConeKind::Nonnegative,
        "Q" => ConeKind::SecondOrder,
        "QR" if size < 2 => return Err("a rotated cone needs at least 2 entries".into()),
        "QR" => ConeKind::Rotated,
        "EXP" | "EXP*" => return Err("exponential cones (EXP) are not supported".into()),
        power if power.starts_with('@') => return Err("power cones are not supported".into()),
        _ => return Err(format!("the cone {} is not supported", quoted(name))),
    };
    Ok(Cone { kind, size })
}
