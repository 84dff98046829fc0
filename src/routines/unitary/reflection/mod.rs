//! The reflection I − 2P about a subspace.
//!
//! The coordinates that lie in the subspace change sign. The rest of it has an orthonormal basis
//! in QRAM, and the reflection about one of those vectors is that about |0⟩ between two state
//! preparations.

mod layout;

use serde::{Deserialize, Serialize};

pub(crate) use self::layout::Addressing;
use self::layout::Layout;
use super::signs::{self, negate_if};
use super::{walk, with_helpers};
use crate::circuit::{Builder, Control, Detail, Order, Register, Routine, Wires, index_bits};
use crate::linalg::{ComponentShape, Subspace};
use crate::routines::qram::Qram;
use crate::routines::space::CellLayout;
use crate::routines::state::{self, StoredVectors};
use crate::routines::{BlockEncoding, Space};

/// How the reflections about m orthonormal vectors are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Sequence {
    /// One Householder reflection after another.
    Chain,
    /// An exact quantum walk, of about π√m/2 reflections that an index register addresses.
    Walk,
}

/// The coordinates that lie in a subspace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Coordinates {
    /// So many coordinates, which a table lists.
    Listed(usize),
    /// The diagonal of the first cell of a [`Space::Svec`], which needs no table.
    FirstDiagonal,
}

/// A subspace, and the way in which its reflection is built.
#[derive(Clone, Copy)]
pub(crate) struct Mirror<'a> {
    pub space: &'a Space,
    pub coordinates: Coordinates,
    pub components: &'a [ComponentShape],
    pub addressing: Addressing,
    pub sequence: Sequence,
    /// The subspace itself, or `None` to build by shape.
    pub values: Option<&'a Subspace>,
}

impl Mirror<'_> {
    pub fn encode(self, name: &str, qram: Qram, error: f64) -> BlockEncoding {
        let layout = Layout::new(self);
        let walk_bits = match self.sequence {
            Sequence::Walk if layout.slots > 0 => index_bits(layout.slots) + 1,
            _ => 0,
        };
        let widths = [self.space.bits(), layout.word_bits() + walk_bits];
        with_helpers(name, widths, qram, error, |c, data, helpers| {
            self.negate_coordinates(c, data, qram);
            if layout.slots == 0 {
                return;
            }
            let (word, walker) =
                (helpers.low(layout.word_bits()), helpers.above(layout.word_bits()));
            let (target, label, is_member) = layout.registers(data, word);
            let prepare = |slots, index_bits, reflections: u128| {
                let entries = layout.entries(slots, index_bits);
                let (address_bits, values) = (index_bits + label.len, entries.as_deref());
                let vectors = StoredVectors { target_bits: target.len, address_bits, values };
                let error = error / (2 * reflections) as f64;
                state::prepare(&format!("{name}_vector"), vectors, qram, error)
            };
            let reflect_all = |c: &mut Builder| match self.sequence {
                Sequence::Chain => {
                    let detail = Detail::of(&self.values);
                    c.for_each(detail, Order::Sequential, layout.slots, |c, slot| {
                        let vector = prepare(slot..slot + 1, 0, layout.slots);
                        householder(c, &vector, target, label.into(), is_member);
                    });
                }
                Sequence::Walk => {
                    let (index, is_live) = (walker.low(walk_bits - 1), walker.at(walk_bits - 1));
                    let vectors = prepare(0..layout.slots, index.len, walk::steps(layout.slots));
                    walk::write(c, layout.slots, index, is_live, |c| {
                        let conditions = is_member.into_iter().chain([is_live.on()]);
                        householder(c, &vectors, target, (index, label).into(), conditions);
                    });
                }
            };
            c.conjugate(|c| layout.locate(c, data, word, qram), reflect_all);
        })
    }

    /// Returns the words that the QRAM holds, other than zeros.
    pub fn words(self) -> u128 {
        let listed = match self.coordinates {
            Coordinates::Listed(count) => count as u128,
            Coordinates::FirstDiagonal => 0,
        };
        let bases: u128 = self.components.iter().map(|shape| shape.entries()).sum();
        listed + bases + Layout::new(Self { values: None, ..self }).words()
    }

    fn negate_coordinates(self, c: &mut Builder, data: Register, qram: Qram) {
        match (self.coordinates, self.space) {
            (Coordinates::Listed(0), _) => {}
            (Coordinates::FirstDiagonal, Space::Svec(structure)) => {
                let bits = CellLayout::of(structure).order_bits;
                let (column, above) = (data.low(bits), data.above(bits));
                c.conjugate(
                    |c| column.iter().zip(above.iter()).for_each(|(column, row)| c.cx(column, row)),
                    |c| negate_if(c, above.equals(0)),
                );
            }
            _ => {
                let negated = self.values.map(|subspace| {
                    let positions = self.space.positions();
                    subspace.coordinates().map(|at| positions[at]).collect()
                });
                c.call(&signs::stored(data.len, negated, qram), data);
            }
        }
    }
}

/// Reflects `target` about the state that `prepare` makes, where the `conditions` hold.
fn householder(
    c: &mut Builder,
    prepare: &Routine,
    target: Register,
    address: Wires,
    conditions: impl IntoIterator<Item = Control>,
) {
    c.conjugate(
        |c| c.call(&prepare.adjoint(), (target, address)),
        |c| negate_if(c, target.equals(0).into_iter().chain(conditions)),
    );
}
