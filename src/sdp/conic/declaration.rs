//! The variables and the constraints of a conic program as its author declared them, with names.

use std::ops::Range;

use super::{Cone, ConeKind, Coordinate};
use crate::files::quoted;

/// One variable or one constraint, which has the dimension of its cone.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Declaration {
    pub name: Option<String>,
    pub cone: Cone,
    /// The cones of the program that state it. A row of an MPS file has one for each finite side,
    /// and anything else has exactly one.
    pub parts: Range<usize>,
}

/// All the variables of a program, or all its constraints.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Declarations {
    pub list: Vec<Declaration>,
    /// The letter that starts the names of unnamed entries.
    letter: char,
}

impl Declarations {
    pub fn of_variables() -> Self {
        Self { list: Vec::new(), letter: 'x' }
    }

    pub fn of_constraints() -> Self {
        Self { list: Vec::new(), letter: 'c' }
    }

    /// The number of the program's cones that state these declarations. They come first.
    pub fn parts(&self) -> usize {
        self.list.last().map_or(0, |last| last.parts.end)
    }

    /// Adds a declaration that the program's next `parts` cones state.
    pub fn push(&mut self, name: Option<String>, cone: Cone, parts: usize) {
        let first = self.parts();
        self.list.push(Declaration { name, cone, parts: first..first + parts });
    }

    /// The name and the place of each entry outside the semidefinite cones.
    ///
    /// An entry of the vector `v` is called `v[2]`. Unnamed entries are numbered as in CBF.
    pub fn scalars(&self) -> impl Iterator<Item = (String, Coordinate)> {
        self.scalar_places().enumerate().map(|(number, at)| {
            let name = match &self.list[at.cone] {
                Declaration { name: Some(name), cone: Cone { size: 1, .. }, .. } => name.clone(),
                Declaration { name: Some(name), .. } => format!("{name}[{}]", at.row),
                Declaration { name: None, .. } => format!("{}{number}", self.letter),
            };
            (name, at)
        })
    }

    pub fn scalar_places(&self) -> impl Iterator<Item = Coordinate> {
        let vectors = self.list.iter().enumerate().filter(|(_, it)| !it.is_matrix());
        vectors.flat_map(|(index, vector)| vector.cone.coordinates(index))
    }

    /// The name and the index of each semidefinite cone. Unnamed ones are numbered as in CBF.
    pub fn matrices(&self) -> impl Iterator<Item = (String, usize)> {
        let matrices = self.list.iter().enumerate().filter(|(_, it)| it.is_matrix());
        matrices.enumerate().map(|(number, (index, matrix))| {
            let numbered = || format!("{}{number}", self.letter.to_ascii_uppercase());
            (matrix.name.clone().unwrap_or_else(numbered), index)
        })
    }

    /// The words for one declaration in a message, such as "variable `x`" or "constraint 3".
    pub fn describe(&self, noun: &str, index: usize) -> String {
        let name = self.list[index].name.as_deref();
        format!("{noun} {}", name.map_or_else(|| index.to_string(), quoted))
    }

    /// The index of the declaration with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        let given = self.list.iter().position(|it| it.name.as_deref() == Some(name));
        given.or_else(|| self.matrices().find(|(it, _)| it == name).map(|(_, index)| index))
    }

    /// Every entry with its name, given each `coordinate`'s value. The scalars come first, and
    /// then the lower triangle of each matrix `M`, as `M[row,column]`.
    pub fn named(
        &self,
        coordinate: impl Fn(Coordinate) -> f64,
    ) -> impl Iterator<Item = (String, f64)> {
        let entries = self.matrices().flat_map(|(name, index)| {
            let places = self.list[index].cone.coordinates(index);
            places.map(move |at| (format!("{name}[{},{}]", at.row, at.column), at))
        });
        self.scalars()
            .chain(entries)
            .map(move |(name, at)| (name, coordinate(at) / self.list[at.cone].cone.weight(at)))
    }
}

impl Declaration {
    pub fn is_matrix(&self) -> bool {
        self.cone.kind == ConeKind::Semidefinite
    }
}
