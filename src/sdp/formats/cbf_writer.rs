//! Writing a conic program in the Conic Benchmark Format.

use std::collections::BTreeMap;

use crate::sdp::conic::{Cone, ConeKind, ConicProgram, Coordinate};

/// The sections of data, in the order that the format asks for.
const DATA_SECTIONS: [&str; 8] =
    ["OBJFCOORD", "OBJACOORD", "OBJBCOORD", "FCOORD", "ACOORD", "BCOORD", "HCOORD", "DCOORD"];

/// The cones of the variables or of the constraints. The format numbers matrices and scalars apart.
struct Numbering {
    cones: Vec<Cone>,
    /// The number of each cone's matrix, or of its first scalar.
    numbers: Vec<usize>,
    scalars: usize,
}

/// A scalar, or an entry of a matrix, as a line of data refers to it.
#[derive(Clone, Copy)]
struct Reference {
    number: usize,
    position: Option<[usize; 2]>,
    weight: f64,
}

impl ConicProgram {
    pub fn cbf_text(&self) -> Result<String, &'static str> {
        let (variables, rows) =
            (Numbering::new(self.variable_cones()), Numbering::new(self.rows.clone()));
        let cost = self.cost.iter().map(|&(variable, value)| (None, Some(variable), value));
        let matrix =
            self.matrix.iter().map(|&(row, variable, value)| (Some(row), Some(variable), value));
        let constant = self.constant.iter().map(|&(row, value)| (Some(row), None, value));

        // The format allows each entry once, so equal places are summed.
        let mut sections: BTreeMap<_, BTreeMap<Vec<usize>, f64>> = BTreeMap::new();
        for (row, variable, value) in cost.chain(matrix).chain(constant) {
            let references = [row.map(|at| rows.find(at)), variable.map(|at| variables.find(at))];
            let name = section_of(references.map(|it| it.map(|it| it.position.is_some())))?;
            let references = references.iter().flatten();
            let numbers = references.clone().map(|it| it.number);
            let indices = numbers.chain(references.clone().filter_map(|it| it.position).flatten());
            let weight: f64 = references.map(|it| it.weight).product();
            *sections.entry(name).or_default().entry(indices.collect()).or_default() +=
                value / weight;
        }

        let mut text =
            format!("VER\n3\n\nOBJSENSE\n{}\n", if self.maximise { "MAX" } else { "MIN" });
        text += &(variables.sections("VAR") + &rows.sections("CON"));
        for name in DATA_SECTIONS {
            if name == "OBJBCOORD" && self.offset != 0.0 {
                text += &format!("\n{name}\n{:?}\n", self.offset);
            }
            let entries = sections.remove(name).into_iter().flatten().filter(|it| it.1 != 0.0);
            let lines = entries.map(|(indices, value)| {
                String::from_iter(indices.iter().map(|it| format!("{it} "))) + &format!("{value:?}")
            });
            text += &section(name, "", lines.collect());
        }
        Ok(text)
    }
}

/// The section of a datum, given whether its row and its variable, if it has them, are in matrices.
fn section_of(are_matrices: [Option<bool>; 2]) -> Result<&'static str, &'static str> {
    Ok(match are_matrices {
        [None, Some(true)] => "OBJFCOORD",
        [None, _] => "OBJACOORD",
        [Some(false), Some(true)] => "FCOORD",
        [Some(false), Some(false)] => "ACOORD",
        [Some(false), None] => "BCOORD",
        [Some(true), Some(false)] => "HCOORD",
        [Some(true), None] => "DCOORD",
        [Some(true), Some(true)] => {
            return Err("CBF cannot state a matrix variable within a matrix constraint");
        }
    })
}

/// A section under the number of its lines, unless it has none.
fn section(name: &str, before_count: &str, lines: Vec<String>) -> String {
    match lines.len() {
        0 => String::new(),
        count => format!("\n{name}\n{before_count}{count}\n{}\n", lines.join("\n")),
    }
}

impl Numbering {
    fn new(cones: Vec<Cone>) -> Self {
        let (mut matrices, mut scalars) = (0, 0);
        let number = |cone: &Cone| {
            let (count, step) = match cone.kind {
                ConeKind::Semidefinite => (&mut matrices, 1),
                _ => (&mut scalars, cone.size),
            };
            *count += step;
            *count - step
        };
        let numbers = cones.iter().map(number).collect();
        Self { cones, numbers, scalars }
    }

    fn find(&self, at: Coordinate) -> Reference {
        let (cone, first) = (self.cones[at.cone], self.numbers[at.cone]);
        let position = (cone.kind == ConeKind::Semidefinite).then_some([at.row, at.column]);
        let number = if position.is_some() { first } else { first + at.row };
        Reference { number, position, weight: cone.weight(at) }
    }

    /// The sections that declare the matrices and the scalars.
    fn sections(&self, name: &str) -> String {
        let (mut matrices, mut vectors) = (Vec::new(), Vec::new());
        for Cone { kind, size } in self.cones.iter().filter(|cone| cone.size > 0) {
            let keyword = match kind {
                ConeKind::Free => "F",
                ConeKind::Zero => "L=",
                ConeKind::Nonnegative => "L+",
                ConeKind::Nonpositive => "L-",
                ConeKind::SecondOrder => "Q",
                ConeKind::Rotated => "QR",
                ConeKind::Semidefinite => {
                    matrices.push(size.to_string());
                    continue;
                }
            };
            vectors.push(format!("{keyword} {size}"));
        }
        section(&format!("PSD{name}"), "", matrices)
            + &section(name, &format!("{} ", self.scalars), vectors)
    }
}
