//! Where the basis vectors of a subspace lie in QRAM, and on which register they are prepared.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Mirror;
use crate::circuit::{Builder, Control, Register, index_bits};
use crate::linalg::ComponentShape;
use crate::routines::qram::{Qram, Table};

/// How a reflection finds the basis vectors that matter at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Addressing {
    /// It does not look: all the vectors take their turns on the data register.
    Direct,
    /// Two queries find and forget the position's component, so that all components reflect at once.
    Labelled,
    /// Four queries also exchange the position for its place in the component, which has fewer bits.
    Packed,
}

/// The tables of a reflection. The word of a position is (place, label, is_member), and zero
/// outside the components.
pub(super) struct Layout<'a> {
    mirror: Mirror<'a>,
    /// The number of vectors that take turns.
    pub slots: u128,
    place_bits: u128,
    label_bits: u128,
    /// The basis state of each coordinate, which is empty by shape.
    positions: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(mirror: Mirror<'a>) -> Self {
        let shapes = || mirror.components.iter();
        let total = |each: fn(&ComponentShape) -> usize| -> u128 {
            shapes().map(|shape| shape.copies as u128 * each(shape) as u128).sum()
        };
        let most = shapes().map(|shape| shape.vectors).max().unwrap_or(0);
        // A component with fewer vectors than slots needs a spare place for the others.
        let places = shapes().map(|shape| shape.support + usize::from(shape.vectors < most));
        let place_bits = index_bits(places.max().unwrap_or(0) as u128).max(1);
        let (slots, place_bits, label_bits) = match mirror.addressing {
            Addressing::Direct => (total(|shape| shape.vectors), 0, 0),
            Addressing::Labelled => (most as u128, 0, index_bits(total(|_| 1))),
            Addressing::Packed => (most as u128, place_bits, index_bits(total(|_| 1))),
        };
        let positions = mirror.values.map_or(Vec::new(), |_| mirror.space.positions());
        Self { mirror, slots, place_bits, label_bits, positions }
    }

    pub fn word_bits(&self) -> u128 {
        match self.mirror.addressing {
            Addressing::Direct => 0,
            _ => self.place_bits + self.label_bits + 1,
        }
    }

    /// Returns the words of the tables of positions, and of the slots that hold no basis vector.
    pub fn words(&self) -> u128 {
        let tables = match self.mirror.addressing {
            Addressing::Direct => return 0,
            Addressing::Labelled => 1,
            Addressing::Packed => 2,
        };
        let each = |it: &ComponentShape| {
            it.copies as u128 * (tables * it.support as u128 + self.slots - it.vectors as u128)
        };
        self.mirror.components.iter().map(each).sum()
    }

    /// Returns the register on which vectors are prepared, the one that numbers the component, and
    /// the condition that there is a component.
    pub fn registers(
        &self,
        data: Register,
        word: Register,
    ) -> (Register, Register, Option<Control>) {
        let target = if self.place_bits > 0 { word.low(self.place_bits) } else { data };
        let label = word.above(self.place_bits).low(self.label_bits);
        (target, label, word.iter().next_back().map(|is_member| is_member.on()))
    }

    /// Looks up the word of the position in `data`, and erases the position if the word tells it.
    pub fn locate(&self, c: &mut Builder, data: Register, word: Register, qram: Qram) {
        let mut look_up = |from: Register, to: Register, key: usize| {
            let words = self.words_of_positions().map(|pairs| {
                let mut words = vec![0; 1 << from.len];
                pairs.for_each(|pair| words[pair[key]] = pair[1 - key] as u128);
                words
            });
            c.call(&qram.lookup(&Table::new(from.len, to.len, words)), (from, to));
        };
        if self.mirror.addressing != Addressing::Direct {
            look_up(data, word, 0);
        }
        if self.mirror.addressing == Addressing::Packed {
            look_up(word, data, 1);
        }
    }

    /// Returns each position of a component with its word.
    fn words_of_positions(&self) -> Option<impl Iterator<Item = [usize; 2]>> {
        let components = self.mirror.values?.components().iter().enumerate();
        Some(components.flat_map(move |(label, component)| {
            let high = (1 << self.label_bits | label) << self.place_bits;
            let pair = move |(place, &at): (usize, &usize)| {
                [self.positions[at], high | place & ((1 << self.place_bits) - 1)]
            };
            component.support().iter().enumerate().map(pair)
        }))
    }

    /// Returns the vectors of these `slots`, indexed by |label⟩|slot⟩|target⟩, unless by shape.
    pub fn entries(&self, slots: Range<u128>, index_bits: u128) -> Option<Vec<f64>> {
        let components = self.mirror.values?.components();
        let is_packed = self.mirror.addressing == Addressing::Packed;
        let target_bits = if is_packed { self.place_bits } else { self.mirror.space.bits() };
        let mut entries = vec![0.0; 1 << (target_bits + index_bits + self.label_bits)];
        let (first, end) = (slots.start as usize, slots.end as usize);
        let mut earlier = 0;
        for (label, component) in components.iter().enumerate() {
            let support = component.support();
            let target =
                |place: usize| if is_packed { place } else { self.positions[support[place]] };
            let (label, own) = match self.mirror.addressing {
                Addressing::Direct => (0, earlier..earlier + component.rank()),
                _ => (label, 0..component.rank()),
            };
            let start = |slot: usize| (label << index_bits | (slot - first)) << target_bits;
            for slot in own.start.max(first)..own.end.min(end) {
                for (place, &entry) in component.basis().column(slot - own.start).iter().enumerate()
                {
                    entries[start(slot) + target(place)] = entry;
                }
            }
            earlier += component.rank();
            if self.mirror.addressing != Addressing::Direct {
                // The other slots reflect about a basis state that never comes with this label.
                let foreign = components[(label + 1) % components.len()].support()[0];
                let spare = if is_packed { support.len() } else { self.positions[foreign] };
                (own.end.max(first)..end).for_each(|slot| entries[start(slot) + spare] = 1.0);
            }
        }
        Some(entries)
    }
}
