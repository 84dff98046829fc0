//! Replacing a run of controlled X gates by its net effect.
//!
//! A Toffoli ladder or a QRAM lookup moves many qubits and puts most of them back. Running its
//! gates on all values of its inputs at once shows what is left.

use std::collections::BTreeSet;
use std::mem;

use super::kickback::{Kickback, Obstacle};
use super::scratch::Scratch;
use super::stored::StoredQubits;
use super::truth::TruthTables;
use crate::sim::kernel::{Kernel, Literals, NOT, Place, Places};

/// How far to look for the end of a stretch that does not involve scratch.
const SHORT_LOOKAHEAD: usize = 64;
/// Once this many gates have been looked at in vain for each gate of a run, the rest is taken as it
/// is.
const PATIENCE: usize = 8;
/// A run of more gates than this is cut, to bound its memory.
const LONGEST_RUN: usize = 1 << 22;

pub(super) struct Flip {
    pub controls: Literals,
    pub target: Place,
}

impl Flip {
    #[inline]
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.controls.iter().map(|&(place, _)| place).chain([self.target])
    }

    fn kernel(&self) -> Kernel {
        Kernel::gate(NOT, self.controls.clone(), self.target)
    }
}

pub(super) struct Flips {
    /// Qubits with an X gate held back. Later gates are rewritten to come before it.
    negated: BTreeSet<Place>,
    run: Vec<Flip>,
    scratch: Scratch,
}

impl Flips {
    pub fn new(fused_selects: usize) -> Self {
        Self { negated: BTreeSet::new(), run: Vec::new(), scratch: Scratch::new(fused_selects) }
    }

    pub fn is_in_run(&self) -> bool {
        !self.run.is_empty()
    }

    /// Whether all that is held back could be written out without storing a qubit.
    pub fn is_clear(&self, stored: &StoredQubits) -> bool {
        self.run.is_empty()
            && self.scratch.is_empty()
            && self.negated.iter().all(|&place| stored.contains(place))
    }

    pub fn flip(&mut self, stored: &mut StoredQubits, mut controls: Literals, target: Place) {
        if controls.is_empty() {
            if !self.negated.remove(&target) {
                self.negated.insert(target);
            }
            return;
        }
        controls.iter_mut().for_each(|(place, value)| *value ^= self.negated.contains(place));
        self.run.push(Flip { controls, target });
        if self.run.len() == LONGEST_RUN {
            self.end_run(stored);
        }
    }

    pub fn kernel(&mut self, stored: &mut StoredQubits, mut kernel: Kernel) {
        if !self.negated.is_empty() {
            let places = kernel.reads().chain(kernel.target);
            let negated: Places = places.filter(|place| self.negated.contains(place)).collect();
            negated.into_iter().for_each(|place| kernel.conjugate_by_x(place));
        }
        if let Some(kernel) = kernel.simplified() {
            self.end_run(stored);
            self.scratch.apply(stored, kernel);
        }
    }

    /// Whether any scratch value that is kept out of the state involves these qubits.
    pub fn defers(&mut self, stored: &mut StoredQubits, concerns: impl Fn(Place) -> bool) -> bool {
        self.end_run(stored);
        self.negated.iter().any(|&place| !stored.contains(place) && concerns(place))
            || !self.scratch.involving(concerns).is_empty()
    }

    /// The kernels so far, after which the state holds the true values of these qubits.
    pub fn settle(
        &mut self,
        stored: &mut StoredQubits,
        concerns: impl Fn(Place) -> bool,
    ) -> Vec<Kernel> {
        self.end_run(stored);
        for place in self.negated.extract_if(.., |&place| concerns(place)) {
            self.scratch.apply(stored, Kernel::gate(NOT, Literals::new(), place));
        }
        self.scratch.settle(stored, concerns)
    }

    /// Makes the state hold those of these qubits that are catalysts.
    pub fn store_catalysts(&mut self, stored: &mut StoredQubits, concerns: &dyn Fn(Place) -> bool) {
        self.end_run(stored);
        let places: Places = stored.catalysts.keys().copied().filter(|&it| concerns(it)).collect();
        self.scratch.store_catalysts(stored, places.into_iter());
    }

    /// Replaces the gates of `run` on catalysts by the phase that they kick back, or else stores
    /// those catalysts.
    fn kick_back(&mut self, stored: &mut StoredQubits, run: &mut Vec<Flip>) {
        let targets = run.iter().map(|flip| flip.target);
        let targets: BTreeSet<_> = targets.filter(|it| stored.catalysts.contains_key(it)).collect();
        if !targets.is_empty() {
            let only_read = run.iter().flat_map(Flip::places).filter(|it| !targets.contains(it));
            self.scratch.store_catalysts(stored, only_read);
            let mut kickback = Kickback::of(run, stored, &self.scratch);
            if let Err(Obstacle::Entangles(places)) = &kickback {
                // An address in uniform superposition looks like a catalyst to a lookup that moves
                // it.
                self.scratch.store_catalysts(stored, places.iter().copied());
                if targets.iter().any(|target| stored.catalysts.contains_key(target)) {
                    kickback = Kickback::of(run, stored, &self.scratch);
                }
            }
            if let Ok(Kickback { phases, is_kept }) = kickback {
                phases.into_iter().for_each(|phases| self.scratch.apply(stored, phases));
                let mut is_kept = is_kept.into_iter();
                return run.retain(|_| is_kept.next() == Some(true));
            }
        }
        self.scratch.store_catalysts(stored, run.iter().flat_map(Flip::places));
    }

    fn end_run(&mut self, stored: &mut StoredQubits) {
        if self.run.is_empty() {
            return;
        }
        let mut run = mem::take(&mut self.run);
        if !stored.catalysts.is_empty() {
            self.kick_back(stored, &mut run);
        }
        let mut patience = PATIENCE * (run.len() + SHORT_LOOKAHEAD);
        let mut rest = &run[..];
        while !rest.is_empty() {
            let length = match rest.len() {
                3.. if patience > 0 => self.longest_stretch(stored, rest, &mut patience),
                _ => 1,
            };
            let stretch;
            (stretch, rest) = rest.split_at(length);
            if length == 1 || self.apply_net_effect(stored, stretch).is_none() {
                stretch.iter().for_each(|flip| self.scratch.apply(stored, flip.kernel()));
            }
        }
        run.clear();
        self.run = run;
    }

    /// The most gates from the start of `run` that together change one stored qubit at most.
    fn longest_stretch(&self, stored: &StoredQubits, run: &[Flip], patience: &mut usize) -> usize {
        let mut tables = TruthTables::new(stored, &self.scratch);
        let (mut longest, mut seen, mut lookahead) = (1, 0, SHORT_LOOKAHEAD);
        while seen < run.len().min(longest + lookahead) && tables.apply(&run[seen]).is_some() {
            seen += 1;
            if tables.is_single_flip() {
                longest = seen;
                // An address may stay inside a bucket brigade for the whole of a lookup.
                lookahead = if tables.involves_scratch() { run.len() } else { SHORT_LOOKAHEAD };
            }
        }
        *patience = patience.saturating_sub(seen.saturating_sub(longest));
        longest
    }

    /// Applies the net effect of `stretch`. It does nothing, and returns `None`, if the effect
    /// needs too large a table.
    fn apply_net_effect(&mut self, stored: &mut StoredQubits, stretch: &[Flip]) -> Option<()> {
        let mut tables = TruthTables::new(stored, &self.scratch);
        stretch.iter().try_for_each(|flip| tables.apply(flip))?;
        let effect = tables.net_effect()?;
        for (place, value) in effect.scratch {
            self.scratch.define(place, value);
        }
        effect.flip.into_iter().for_each(|flip| self.scratch.apply(stored, flip));
        Some(())
    }
}
