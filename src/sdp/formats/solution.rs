//! CSDP's solution format, and the sparse SDPA writer, which shares its lines.
//!
//! A solution's first line is SDPA's x. Matrix 1 is its slack Σ xᵢFᵢ − F₀, which is the paper's
//! S, and matrix 2 is its dual variable, the paper's X.

use std::fmt::Write;
use std::path::Path;

use super::numbers::parse_coefficient;
use super::sdpa::{content_lines, sparse_matrices, words};
use crate::files::{self, FileError, ParseError};
use crate::linalg::{BlockShape, BlockStructure, Entry, SparseMatrix, Vector};
use crate::sdp::model::Convention;
use crate::sdp::{Conversion, DeclaredPoint, Model, Point, Problem};

const SLACK: usize = 1;
const MATRIX_VARIABLE: usize = 2;

impl DeclaredPoint {
    /// The point or the ray in CSDP's format. For a `conic` program, the first line holds its
    /// scalar variables and matrix 2 its matrix variables.
    pub fn csdp_text(&self, conic: Option<&Conversion>) -> String {
        let mut text = String::new();
        if let Some(conic) = conic {
            let scalars = conic.variables().scalar_places();
            push_numbers(&mut text, scalars.map(|at| conic.value(self, at)));
            push_entries(&mut text, MATRIX_VARIABLE, conic.matrix_entries(self));
        } else {
            push_numbers(&mut text, self.y.iter().map(|y| -y));
            push_matrix(&mut text, SLACK, &self.s);
            push_matrix(&mut text, MATRIX_VARIABLE, &self.x);
        }
        text
    }
}

impl Model {
    /// The pair in sparse SDPA format, under a comment that relates its objective to the model's.
    pub fn sdpa_text(&self) -> String {
        let Convention { sign, offset, .. } = self.convention;
        let title =
            format!("objective = {} * (the optimum of this file) + {:?}", -sign, offset + 0.0);
        let mut pair = self.lifted_pair();
        // The format needs a block, and a variable that nothing uses changes no optimum.
        if pair.structure.shapes().is_empty() {
            pair.to_mut().structure = BlockStructure::new([BlockShape::Diagonal(1)]);
        }
        sdpa_text(&pair, &title)
    }

    /// Reads a point of [`Self::declared`] in CSDP's format.
    pub fn read_start(&self, path: &Path) -> Result<Point, FileError> {
        if self.conic.is_some() {
            return Err(FileError::new(path, "a starting point needs a problem in SDPA format"));
        }
        files::read_with(path, |text| parse_point(text, &self.declared()))
    }
}

pub(super) fn parse_point(text: &str, problem: &Problem) -> Result<Point, ParseError> {
    let mut lines = content_lines(text);
    let line = lines.next().ok_or_else(|| ParseError::new("the file is empty"))?;
    let x = words(line.text).map(|word| parse_coefficient(word, line));
    let y = -Vector::from_vec(x.collect::<Result<_, _>>()?);
    if y.len() != problem.constraint_count() {
        let cause = format!("expected {} values of x, found {}", problem.a.len(), y.len());
        return Err(line.error_of_length(
            &Vec::from_iter(words(line.text)),
            problem.a.len(),
            cause,
        ));
    }
    let matrices = sparse_matrices(lines, SLACK..=MATRIX_VARIABLE, &problem.structure)?;
    let [s, x] = [0, 1].map(|index| matrices[index].to_blocks(&problem.structure));
    Ok(Point { x, y, s })
}

/// The problem in sparse SDPA format, under a one-line comment.
pub(crate) fn sdpa_text(problem: &Problem, title: &str) -> String {
    let Problem { structure, c, a, b } = problem;
    let mut text = format!("\"{title}\n{}\n{}\n{structure}\n", a.len(), structure.shapes().len());
    push_numbers(&mut text, b.iter().copied());
    for (number, matrix) in [&c.scaled(-1.0)].into_iter().chain(a).enumerate() {
        push_matrix(&mut text, number, matrix);
    }
    // A file with no entry at all would seem to be cut short.
    if a.iter().chain([c]).all(|matrix| matrix.entries().is_empty()) {
        push_entries(&mut text, 0, [Entry::new(0, 0, 0, 0.0)].into_iter());
    }
    text
}

// `{:?}` gives the shortest digits that read back exactly, with an exponent where one helps.
fn push_numbers(text: &mut String, numbers: impl Iterator<Item = f64>) {
    let words: Vec<_> = numbers.map(|number| format!("{:?}", number + 0.0)).collect();
    *text += &(words.join(" ") + "\n");
}

fn push_matrix(text: &mut String, number: usize, matrix: &SparseMatrix) {
    push_entries(text, number, matrix.entries().iter().copied());
}

/// Writes the entries in the upper triangle, with indices that count from 1.
fn push_entries(text: &mut String, number: usize, entries: impl Iterator<Item = Entry>) {
    for Entry { block, row, column, value } in entries {
        writeln!(text, "{number} {} {} {} {value:?}", block + 1, column + 1, row + 1)
            .expect("a string accepts any text");
    }
}
