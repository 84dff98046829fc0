//! Replacing reversible gates on [catalysts](super::catalyst) by the phase that they kick back.
//!
//! The gates are run on decision diagrams, and so on all values of their inputs at once. Two things
//! are then checked exactly: that the other qubits end as they would without the gates that have to
//! do with catalysts, and that the catalysts' state changes by a factor which depends on the other
//! qubits alone. An adder's diagrams are small however wide its register is.

use std::mem;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::catalyst::{self, MOST_CATALYSTS};
use super::diagram::Operation::{Product, Sum, Xor};
use super::diagram::{Diagrams, FALSE, Function, Level, TRUE};
use super::flips::Flip;
use super::scratch::Scratch;
use super::stored::StoredQubits;
use crate::sim::kernel::{GateMatrix, Kernel, Literal, Literals, NOT, Place, Places};

/// The stored qubits that a run may read. Their levels come before those of all catalysts.
const MOST_INPUTS: usize = 64;
/// The most qubits that a phase may depend on. Its table then takes 4 MiB.
const MOST_SELECTS: usize = 16;
/// A run may combine 2 to the power of the circuit's qubits less these in pairs of nodes, so that a
/// failure costs no more than a few passes over a dense state.
const EFFORT_HANDICAP_BITS: usize = 4;
/// The bounds on that exponent. The upper one stands for about half a second and 200 MiB.
const EFFORT_BITS: [usize; 2] = [12, 22];

/// What a run comes to: a diagonal kernel, and then some of its gates.
pub(super) struct Kickback {
    pub phases: Option<Kernel>,
    /// Whether each gate stays. None that does involves a catalyst.
    pub is_kept: Vec<bool>,
}

/// Why a run is no kickback.
pub(super) enum Obstacle {
    /// The factor depends on these qubits, and some are catalysts. With those stored it may be one.
    Entangles(Places),
    /// The run does more to its catalysts, or finding out takes too long.
    Other,
}

impl Kickback {
    pub fn of(run: &[Flip], stored: &StoredQubits, scratch: &Scratch) -> Result<Self, Obstacle> {
        let mut symbolic = SymbolicRun::new(stored, scratch, run);
        let is_kept = symbolic.kept_gates(run).ok_or(Obstacle::Other)?;
        let phase = symbolic.phase().ok_or(Obstacle::Other)?;
        Ok(Self { phases: symbolic.tabulate(phase)?, is_kept })
    }
}

/// The value of each qubit that a run has met, as a function of the values at its start.
struct SymbolicRun<'a> {
    stored: &'a StoredQubits,
    scratch: &'a Scratch,
    diagrams: Diagrams,
    /// The stored qubits and the catalysts of the run, each from the last level to the first.
    inputs: IndexSet<Place, FxBuildHasher>,
    catalysts: IndexSet<Place, FxBuildHasher>,
    values: FxHashMap<Place, Function>,
}

impl<'a> SymbolicRun<'a> {
    fn new(stored: &'a StoredQubits, scratch: &'a Scratch, run: &[Flip]) -> Self {
        // A carry is read before the digits above it. With those decided first, it is reused whole.
        let reads = run.iter().flat_map(|flip| flip.controls.iter().map(|&(place, _)| place));
        let places = reads.chain(run.iter().map(|flip| flip.target));
        let catalysts = places.filter(|place| stored.catalysts.contains_key(place)).collect();
        let effort = stored.qubits().saturating_sub(EFFORT_HANDICAP_BITS);
        let diagrams = Diagrams::new(1 << effort.clamp(EFFORT_BITS[0], EFFORT_BITS[1]));
        let (inputs, values) = Default::default();
        Self { stored, scratch, diagrams, inputs, catalysts, values }
    }

    /// Runs all gates, and tells for each whether it stays, unless those that do are not enough.
    fn kept_gates(&mut self, run: &[Flip]) -> Option<Vec<bool>> {
        let is_kept: Vec<_> = run.iter().map(|flip| self.apply(flip)).collect::<Option<_>>()?;
        let after_all = mem::take(&mut self.values);
        for (flip, _) in run.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept) {
            self.apply(flip)?;
        }
        for (&place, &value) in &after_all {
            if !self.catalysts.contains(&place) && self.value(place)? != value {
                return None;
            }
        }
        self.values = after_all;
        Some(is_kept)
    }

    /// Applies a gate, and returns whether it acts, and has nothing to do with the catalysts.
    fn apply(&mut self, flip: &Flip) -> Option<bool> {
        let active = self.conjunction(&flip.controls, Self::value)?;
        let before = self.value(flip.target)?;
        self.values.insert(flip.target, self.diagrams.apply(Xor, before, active)?);
        let is_apart = self.diagrams.last_level(active) < MOST_INPUTS as Level
            && flip.places().all(|place| !self.catalysts.contains(&place));
        Some(is_apart && active != FALSE)
    }

    fn conjunction(
        &mut self,
        controls: &[Literal],
        value_of: fn(&mut Self, Place) -> Option<Function>,
    ) -> Option<Function> {
        controls.iter().try_fold(TRUE, |all, &(place, value)| {
            let function = value_of(self, place)?;
            let holds = self.diagrams.apply(Xor, function, if value { FALSE } else { TRUE })?;
            self.diagrams.apply(Product, all, holds)
        })
    }

    fn value(&mut self, place: Place) -> Option<Function> {
        if let Some(&known) = self.values.get(&place) {
            return Some(known);
        }
        let value = self.first_value(place)?;
        self.values.insert(place, value);
        Some(value)
    }

    /// The value of a qubit at the start of the run.
    fn first_value(&mut self, place: Place) -> Option<Function> {
        let level = if let Some(index) = self.catalysts.get_index_of(&place) {
            MOST_INPUTS + MOST_CATALYSTS.checked_sub(index)?
        } else if self.stored.contains(place) {
            (MOST_INPUTS - 1).checked_sub(self.inputs.insert_full(place).0)?
        } else if let Some(flip) = self.scratch.value(place) {
            let selects = flip.selects.iter().map(|&select| self.first_value(select));
            let selects = selects.collect::<Option<Vec<_>>>()?;
            let entry = self.table(&flip.table, &selects)?;
            let active = self.conjunction(&flip.controls, Self::first_value)?;
            return self.diagrams.apply(Product, active, entry);
        } else {
            return Some(FALSE);
        };
        Some(self.diagrams.variable(level as Level))
    }

    /// The function that is 1 where the selected entry of a table flips.
    fn table(&mut self, table: &[GateMatrix], selects: &[Function]) -> Option<Function> {
        let Some((&top, rest)) = selects.split_last() else {
            return Some(if table[0] == NOT { TRUE } else { FALSE });
        };
        let (low, high) = table.split_at(table.len() / 2);
        let (low, high) = (self.table(low, rest)?, self.table(high, rest)?);
        let differing = self.diagrams.apply(Xor, low, high)?;
        let changed = self.diagrams.apply(Product, top, differing)?;
        self.diagrams.apply(Xor, low, changed)
    }

    /// The phase of the catalysts' amplitude at their first values, less that at their last.
    fn phase(&mut self) -> Option<Function> {
        let mut total = FALSE;
        for index in 0..self.catalysts.len() {
            let place = self.catalysts[index];
            let phase = self.stored.catalysts[&place];
            let mut term = FALSE;
            let (first, last) = (self.first_value(place)?, self.value(place)?);
            for (value, weight) in [(first, phase), (last, phase.wrapping_neg())] {
                let weight = self.diagrams.constant(weight);
                let weighted = self.diagrams.apply(Product, value, weight)?;
                term = self.diagrams.apply(Sum, term, weighted)?;
            }
            total = self.diagrams.apply(Sum, total, term)?;
        }
        Some(total)
    }

    /// The diagonal kernel of a phase, unless it is the identity.
    fn tabulate(&self, phase: Function) -> Result<Option<Kernel>, Obstacle> {
        let levels = self.diagrams.support(phase);
        let place = |&level: &Level| match (MOST_INPUTS - 1).checked_sub(level as usize) {
            Some(index) => self.inputs[index],
            None => self.catalysts[MOST_INPUTS + MOST_CATALYSTS - level as usize],
        };
        let selects: Places = levels.iter().map(place).collect();
        if self.diagrams.last_level(phase) >= MOST_INPUTS as Level {
            return Err(Obstacle::Entangles(selects));
        } else if selects.len() > MOST_SELECTS {
            return Err(Obstacle::Other);
        }
        let factor = |entry: usize| {
            let variable = |level| entry >> levels.partition_point(|&it| it < level) & 1 == 1;
            catalyst::factor(self.diagrams.value(phase, variable))
        };
        Ok(Kernel::phases(Literals::new(), selects, &factor).simplified())
    }
}
