//! Lining up the layouts of operands.
//!
//! A Kronecker product, a block matrix or a polynomial has a layout of its own. A stored matrix takes
//! any layout that is narrow or needs no more qubits, and sums and products hand theirs down. Only where two
//! layouts still differ does the planner put a permutation between them.

use super::expression::{Expression, Grid, Operation};
use super::layout::{Layout, Sides};
use super::transform::Transform;
use crate::qsp::Parity;

/// The layouts in which an operation is built, and those that it needs of each operand.
pub(super) struct Lining {
    pub own: Sides,
    pub operands: Vec<Sides>,
}

impl Expression {
    /// The layouts that need the fewest permutations, where nothing else is asked for.
    pub fn natural_sides(&self) -> Sides {
        self.or_plain(self.preferred())
    }

    pub fn plain_sides(&self) -> Sides {
        self.size.map(Layout::Plain)
    }

    fn or_plain(&self, [rows, columns]: [Option<Layout>; 2]) -> Sides {
        let [plain_rows, plain_columns] = self.plain_sides();
        [rows.unwrap_or(plain_rows), columns.unwrap_or(plain_columns)]
    }

    /// Lines the operation up to be built in the `wanted` layouts, or as near to them as it can be.
    pub fn lining(&self, wanted: &Sides) -> Lining {
        let handing_down = |operands| Lining { own: wanted.clone(), operands };
        match self.operation {
            Operation::Leaf(_) => {
                let own = wanted
                    .clone()
                    .map(|side| if side.suits_a_leaf() { side } else { side.plain() });
                Lining { own, operands: Vec::new() }
            }
            Operation::Identity | Operation::Scaled(_) | Operation::Sum => {
                handing_down(vec![wanted.clone(); self.operands.len()])
            }
            Operation::Adjoint => handing_down(vec![transposed(wanted.clone())]),
            Operation::Product => {
                let preferred: Vec<_> = self.operands.iter().map(Self::preferred).collect();
                let joint = |(pair, left): (&[[Option<Layout>; 2]], &Self)| {
                    let joint = pair[0][1].as_ref().or(pair[1][0].as_ref());
                    joint.cloned().unwrap_or(Layout::Plain(left.size[1]))
                };
                let joints = preferred.windows(2).zip(&self.operands).map(joint);
                let [rows, columns] = wanted.clone();
                let all: Vec<_> = [rows].into_iter().chain(joints).chain([columns]).collect();
                handing_down(
                    all.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect(),
                )
            }
            _ => self.fixed_lining(),
        }
    }

    /// The layout of each side, unless that side takes any.
    fn preferred(&self) -> [Option<Layout>; 2] {
        let operands = || Vec::from_iter(self.operands.iter().map(Self::preferred));
        match self.operation {
            Operation::Leaf(_) | Operation::Identity => [None, None],
            Operation::Adjoint => transposed(self.operands[0].preferred()),
            Operation::Product => {
                let factors = operands();
                [factors[0][0].clone(), factors[factors.len() - 1][1].clone()]
            }
            Operation::Scaled(_) | Operation::Sum => {
                let terms = operands();
                [0, 1].map(|side| {
                    let all_have_one = terms.iter().all(|term| term[side].is_some());
                    let mut layouts = terms.iter().filter_map(|term| term[side].clone());
                    layouts.find(|layout| all_have_one || layout.suits_a_leaf())
                })
            }
            _ => self.fixed_lining().own.map(Some),
        }
    }

    /// The lining of an operation that has layouts of its own.
    fn fixed_lining(&self) -> Lining {
        let first = &self.operands[0];
        match &self.operation {
            Operation::Kronecker => {
                let operands: Vec<_> = self.operands.iter().map(Self::natural_sides).collect();
                let pair = |side: usize| {
                    Layout::pair(operands[0][side].clone(), operands[1][side].clone())
                };
                Lining { own: [0, 1].map(pair), operands }
            }
            Operation::SymKron => {
                let own = [(); 2].map(|()| Layout::Svec(first.size[0] as usize));
                Lining { own, operands: vec![first.plain_sides(); 2] }
            }
            Operation::Blocks(Grid { lengths, places }) => {
                let preferred: Vec<_> = self.operands.iter().map(Self::preferred).collect();
                let [rows, columns] = [0, 1].map(|side| {
                    let part = |(line, &length): (usize, &u128)| {
                        let mut blocks =
                            places.iter().zip(&preferred).filter(|it| it.0[side] == line);
                        blocks.find_map(|it| it.1[side].clone()).unwrap_or(Layout::Plain(length))
                    };
                    Vec::from_iter(lengths[side].iter().enumerate().map(part))
                });
                let operands = places.iter().map(|&[i, j]| [rows[i].clone(), columns[j].clone()]);
                Lining { operands: operands.collect(), own: [rows, columns].map(Layout::stack) }
            }
            Operation::Transform(transform) => {
                let inner = first.natural_sides();
                let square = [inner[1].clone(), inner[1].clone()];
                let (own, inner) = match transform {
                    Transform::Inverse { .. } => (transposed(inner.clone()), inner),
                    Transform::Function(it) if it.parity() == Some(Parity::Even) => (square, inner),
                    Transform::Function(it) if it.parity().is_none() => (square.clone(), square),
                    _ => (inner.clone(), inner),
                };
                Lining { own, operands: vec![inner] }
            }
            _ => unreachable!("{self} takes the layouts that it is given"),
        }
    }
}

pub(super) fn transposed<T>([rows, columns]: [T; 2]) -> [T; 2] {
    [columns, rows]
}
