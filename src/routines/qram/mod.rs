//! Reading classical data into a circuit.
//!
//! A query is |a⟩|z⟩ → |a⟩|z ⊕ table\[a\]⟩. Every model counts the same queries, and differs only
//! in the gates that stand for one.

mod bucket_brigade;
mod fault;
mod select_swap;
mod table;
#[cfg(test)]
mod tests;
mod turn;
mod unary;

use std::f64::consts::PI;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub(crate) use self::bucket_brigade::route_level;
pub(crate) use self::fault::WrongWords;
pub(crate) use self::table::Table;
pub(crate) use self::unary::{for_rows, for_rows_from_root};
use crate::choice::choice;
use crate::circuit::{Builder, Detail, Mark, Op, Register, Role, Routine, Shared};

choice! {
    /// How a query becomes gates.
    pub enum QramModel {
        /// Queries are counted, and their gates left out.
        Oracle = "oracle",
        /// A uniformly controlled rotation, with no data register.
        Multiplexor = "multiplexor",
        /// One address after another: few qubits, a Toffoli for each word.
        Unary = "unary",
        /// Many words at once, of which one is kept: the fewest Toffolis.
        SelectSwap = "select-swap",
        /// A tree with a qubit for each word: logarithmic T-depth.
        BucketBrigade = "bucket-brigade",
    }
}

choice! {
    /// How a word that holds an angle becomes a rotation.
    pub enum Angles {
        /// Add it into a phase-gradient state: a Toffoli for each bit.
        Gradient = "gradient",
        /// A controlled rotation for each bit: fewer qubits, more T gates.
        Rotations = "rotations",
    }
}

/// The width to which stored angles are rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AngleBits {
    /// Each angle has the width that the error budget gives it, and that the bill pays for.
    Budgeted,
    /// Every angle has this many bits, whatever the budget asks.
    #[serde(untagged)]
    Fixed(u8),
}

/// A QRAM model with its settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Qram {
    /// How a query becomes gates.
    #[serde(rename = "qram")]
    pub model: QramModel,
    /// How a stored angle becomes a rotation.
    pub angles: Angles,
    /// `select-swap` reads up to 2^`swap_bits` words at once. By default, as many as cost least.
    pub swap_bits: Option<u8>,
    /// The width to which a solve rounds its angles. Without one, only a QRAM of words rounds them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub angle_bits: Option<AngleBits>,
    /// Whether tables with values get only the sketch that a shape gets, but with as many gates as
    /// those values need. Such an outline tells the size of a circuit that is too large to build.
    #[serde(skip)]
    pub(crate) outlines: bool,
}

impl Qram {
    pub(crate) fn new(model: QramModel) -> Self {
        Self { model, angles: Angles::Gradient, swap_bits: None, angle_bits: None, outlines: false }
    }

    /// Returns what a simulator runs in this model's place, with a description of each stand-in. An
    /// oracle has no gates, and a phase gradient of b qubits would multiply the amplitudes by 2ᵇ.
    pub(crate) fn simulated(self) -> (Self, Vec<&'static str>) {
        match (self.model, self.angles) {
            (QramModel::Oracle, _) => (
                Self { model: QramModel::Multiplexor, ..self },
                vec!["multiplexor gates for oracle queries"],
            ),
            (QramModel::Multiplexor, _) | (_, Angles::Rotations) => (self, Vec::new()),
            (_, Angles::Gradient) => (
                Self { angles: Angles::Rotations, ..self },
                vec!["controlled rotations for additions into the phase gradient"],
            ),
        }
    }

    /// The error that rotations really have when they are allowed `error`.
    pub(crate) fn error_within(&self, error: f64) -> f64 {
        if self.model == QramModel::Multiplexor && self.angle_bits.is_none() { 0.0 } else { error }
    }

    /// The bits of the word that holds an angle to within `error`. A multiplexor needs none.
    pub(crate) fn word_bits(&self, error: f64) -> u128 {
        match (self.model, self.angle_bits) {
            (QramModel::Multiplexor, _) => 0,
            (_, Some(AngleBits::Fixed(bits))) => turn::EXACT_BITS.max(bits.into()),
            _ => turn::word_bits(error),
        }
    }

    fn rounded(&self, angles: Arc<[f64]>, error: f64) -> Arc<[f64]> {
        match self.angle_bits {
            Some(AngleBits::Fixed(bits)) => turn::rounded(&angles, bits.into()),
            Some(AngleBits::Budgeted) => turn::rounded(&angles, turn::word_bits(error)),
            None => angles,
        }
    }

    /// Applies Ry(angles\[a\]) on `target` where `address` holds a, with registers (address,
    /// target), to within `error` in operator norm. Two queries: one reads the angle and one erases
    /// it. Without `angles`, the routine is built by shape.
    pub(crate) fn rotation(
        &self,
        address_bits: u128,
        angles: Option<Arc<[f64]>>,
        error: f64,
    ) -> Routine {
        self.partial_rotation(address_bits, angles, None, error)
    }

    /// Builds a [`Self::rotation`] where the angles matter only at the addresses that are
    /// `reached`.
    pub(crate) fn partial_rotation(
        &self,
        address_bits: u128,
        angles: Option<Arc<[f64]>>,
        reached: Option<Arc<[bool]>>,
        error: f64,
    ) -> Routine {
        static BY_SHAPE: Shared<(Qram, u128, u128)> = Shared::new();
        let word_bits = self.word_bits(error);
        let angles = angles.map(|angles| self.rounded(angles, error));
        let build = || {
            Routine::build("qram_rotation", |c| {
                c.set_role(Role::StoredRotation { controls: 0, address_bits: address_bits as u16 });
                let address = c.register("address", address_bits);
                let target = c.qubit("target");
                if self.model == QramModel::Multiplexor {
                    let angles = angles.clone().filter(|_| !self.outlines);
                    c.mark(Mark::QramQuery);
                    c.partial_multiplexed_ry(angles, reached.clone(), address, target);
                    c.mark(Mark::QramQuery);
                } else {
                    let table = turn::table(address_bits, word_bits, angles.as_deref())
                        .outlined_if(self.outlines);
                    let turn = turn::by_word(self.angles, table.word_bits, table.detail());
                    self.with_word(c, table, address, |c, word| c.call(&turn, (word, target)));
                }
            })
        };
        match Detail::of(&angles) {
            Detail::Values => build(),
            Detail::Shape => BY_SHAPE.get((*self, address_bits, word_bits), build),
        }
    }

    /// Builds one query, on (address, word).
    pub(crate) fn lookup(&self, table: &Table) -> Routine {
        let table = &table.clone().outlined_if(self.outlines);
        Routine::build("qram_lookup", |c| {
            c.set_role(Role::Lookup { address_bits: table.address_bits as u16 });
            let address = c.register("address", table.address_bits);
            let word = c.register("word", table.word_bits);
            c.mark(Mark::QramQuery);
            match self.model {
                QramModel::Oracle => c.push(Op::Oracle((address, word).into())),
                QramModel::Multiplexor => write_by_rotations(c, table, address, word),
                QramModel::BucketBrigade => c.compute(
                    |c| bucket_brigade::route(c, table, address),
                    |c, leaves| bucket_brigade::read(c, table, leaves, word),
                ),
                _ if self.swap_bits(table) == 0 => {
                    c.call(&select_swap::load(table, 0), (address, word));
                }
                _ => c.compute(
                    |c| self.load(c, table, address),
                    |c, loaded| {
                        loaded.iter().zip(word.iter()).for_each(|(from, to)| c.cx(from, to));
                    },
                ),
            }
        })
    }

    /// Applies `body` to table\[address\], which it must leave as it finds it. Two queries: one
    /// reads the word and one erases it.
    pub(crate) fn with_word(
        &self,
        c: &mut Builder,
        table: Table,
        address: Register,
        body: impl FnOnce(&mut Builder, Register),
    ) {
        let table = table.outlined_if(self.outlines);
        c.mark(Mark::QramQuery);
        c.compute(|c| self.load(c, &table, address), body);
        c.mark(Mark::QramQuery);
    }

    /// Reads table\[address\] into fresh scratch, and returns where it is. Other scratch may stay
    /// in use until this is undone.
    fn load(&self, c: &mut Builder, table: &Table, address: Register) -> Register {
        let swap_bits = self.swap_bits(table);
        let words = c.scratch("words", table.word_bits << swap_bits);
        match self.model {
            QramModel::Oracle => c.push(Op::Oracle((address, words).into())),
            QramModel::Multiplexor => write_by_rotations(c, table, address, words),
            QramModel::Unary | QramModel::SelectSwap => {
                let unload = select_swap::measured_unload(table, swap_bits);
                let load = select_swap::load(table, swap_bits).with_measured_undo(&unload);
                c.call(&load, (address, words));
            }
            QramModel::BucketBrigade => {
                let leaves = bucket_brigade::route(c, table, address);
                bucket_brigade::read(c, table, leaves, words);
            }
        }
        words.low(table.word_bits)
    }

    fn swap_bits(&self, table: &Table) -> u128 {
        match (self.model, self.swap_bits) {
            (QramModel::SelectSwap, Some(bits)) => table.address_bits.min(bits.into()),
            (QramModel::SelectSwap, None) => select_swap::cheapest_swap_bits(table),
            _ => 0,
        }
    }
}

/// Each bit of the word as a half turn of a scratch qubit, which is copied and turned back.
fn write_by_rotations(c: &mut Builder, table: &Table, address: Register, word: Register) {
    let bit = c.scratch("bit", 1).at(0);
    for (target, place) in word.iter().zip(0..) {
        let half_turn = |word: &u128| PI * f64::from(word >> place & 1 == 1);
        let angles = table.words().map(|words| words.iter().map(half_turn).collect());
        c.conjugate(|c| c.multiplexed_ry(angles, address, bit), |c| c.cx(bit, target));
    }
}
