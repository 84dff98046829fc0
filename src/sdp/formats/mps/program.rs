//! A linear program as MPS states it, with intervals for its rows and variables.

use indexmap::IndexMap;

use crate::sdp::Model;
use crate::sdp::conic::{Cone, ConeKind, ConicProgram, Coordinate};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    /// The row is an objective, and only one such row counts.
    Neither,
    Equal,
    AtMost,
    AtLeast,
}

pub(super) struct Row {
    pub relation: Relation,
    /// The coefficients, by the numbers of their columns.
    pub coefficients: IndexMap<usize, f64>,
    pub rhs: Option<f64>,
    pub range: Option<f64>,
}

#[derive(Default)]
pub(super) struct Column {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

#[derive(Default)]
pub(super) struct LinearProgram<'a> {
    pub maximise: bool,
    /// The row to optimise, if it is not the first N row. The reader checks that it is declared.
    pub objective: Option<&'a str>,
    pub rows: IndexMap<&'a str, Row>,
    pub columns: IndexMap<&'a str, Column>,
}

impl Row {
    fn interval(&self) -> (f64, f64) {
        let rhs = self.rhs.unwrap_or(0.0);
        match (self.relation, self.range) {
            (Relation::Neither, _) => (f64::NEG_INFINITY, f64::INFINITY),
            (Relation::Equal, None) => (rhs, rhs),
            (Relation::Equal, Some(range)) => (rhs + range.min(0.0), rhs + range.max(0.0)),
            (Relation::AtMost, None) => (f64::NEG_INFINITY, rhs),
            (Relation::AtMost, Some(range)) => (rhs - range.abs(), rhs),
            (Relation::AtLeast, None) => (rhs, f64::INFINITY),
            (Relation::AtLeast, Some(range)) => (rhs, rhs + range.abs()),
        }
    }
}

impl Column {
    /// By custom, a negative upper bound lifts the default lower bound of 0.
    fn interval(&self) -> (f64, f64) {
        let upper = self.upper.unwrap_or(f64::INFINITY);
        (self.lower.unwrap_or(if upper < 0.0 { f64::NEG_INFINITY } else { 0.0 }), upper)
    }
}

impl LinearProgram<'_> {
    /// Converts the program to the pair. It fails only if that is past a limit.
    pub fn into_model(self) -> Result<Model, String> {
        let mut program = ConicProgram::new(self.maximise);
        let objective = match self.objective {
            Some(name) => self.rows.get(name),
            None => self.rows.values().find(|row| row.relation == Relation::Neither),
        };
        if let Some(objective) = objective {
            program.cost = terms(objective);
            program.offset = -objective.rhs.unwrap_or(0.0);
        }
        for (&name, row) in &self.rows {
            let kind = match row.relation {
                Relation::Neither => continue,
                Relation::Equal => ConeKind::Zero,
                Relation::AtMost => ConeKind::Nonpositive,
                Relation::AtLeast => ConeKind::Nonnegative,
            };
            let earlier = program.rows.len();
            confine(&mut program, &terms(row), row.interval());
            let sides = program.rows.len() - earlier;
            program.constraints.push(Some(name.into()), Cone::new(kind, 1), sides);
        }
        for (number, (&name, column)) in self.columns.iter().enumerate() {
            let (kind, remaining) = match column.interval() {
                (0.0, 0.0) => (ConeKind::Zero, (f64::NEG_INFINITY, f64::INFINITY)),
                (0.0, upper) => (ConeKind::Nonnegative, (f64::NEG_INFINITY, upper)),
                (lower, 0.0) => (ConeKind::Nonpositive, (lower, f64::INFINITY)),
                interval => (ConeKind::Free, interval),
            };
            program.add_variable(Some(name.into()), Cone::new(kind, 1));
            confine(&mut program, &[(Coordinate::scalar(number, 0), 1.0)], remaining);
        }
        program.into_model()
    }
}

fn terms(row: &Row) -> Vec<(Coordinate, f64)> {
    row.coefficients
        .iter()
        .map(|(&column, &value)| (Coordinate::scalar(column, 0), value))
        .collect()
}

/// Adds the constraints that keep a sum of terms in an interval.
fn confine(program: &mut ConicProgram, terms: &[(Coordinate, f64)], (lower, upper): (f64, f64)) {
    let sides: &[_] = if lower == upper {
        &[(ConeKind::Zero, lower)]
    } else {
        &[(ConeKind::Nonnegative, lower), (ConeKind::Nonpositive, upper)]
    };
    for &(kind, bound) in sides.iter().filter(|(_, bound)| bound.is_finite()) {
        let row = Coordinate::scalar(program.rows.len(), 0);
        program.rows.push(Cone { kind, size: 1 });
        program.matrix.extend(terms.iter().map(|&(variable, value)| (row, variable, value)));
        program.constant.push((row, -bound));
    }
}
