//! Which qubits the state holds, as a circuit is compiled from its start to its end.

use super::catalyst::{Catalysts, Phase};
use crate::sim::kernel::Place;

/// What is known of a qubit where no scratch value is held back.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum QubitStatus {
    Zero,
    Catalyst(Phase),
    Stored,
}

/// The qubits that the state holds, and the catalysts that it does not.
pub(super) struct StoredQubits {
    flags: Vec<bool>,
    order: Vec<Place>,
    pub catalysts: Catalysts,
}

impl StoredQubits {
    pub fn new(qubits: usize) -> Self {
        Self { flags: vec![false; qubits], order: Vec::new(), catalysts: Catalysts::new() }
    }

    /// The number of qubits, stored or not.
    pub fn qubits(&self) -> usize {
        self.flags.len()
    }

    pub fn status(&self, place: Place) -> QubitStatus {
        match self.catalysts.get(&place) {
            Some(&phase) => QubitStatus::Catalyst(phase),
            None if self.contains(place) => QubitStatus::Stored,
            None => QubitStatus::Zero,
        }
    }

    /// Makes a qubit a catalyst, or with `None` no longer one.
    pub fn set_catalyst(&mut self, place: Place, phase: Option<Phase>) {
        match phase {
            Some(phase) => self.catalysts.insert(place, phase),
            None => self.catalysts.remove(&place),
        };
    }

    /// The changes that lead from `earlier` to the present catalysts.
    pub fn catalysts_since(&self, earlier: &Catalysts) -> Vec<(Place, Option<Phase>)> {
        let gone = earlier.keys().filter(|place| !self.catalysts.contains_key(place));
        let new = self.catalysts.iter().filter(|(place, phase)| earlier.get(place) != Some(phase));
        gone.map(|&at| (at, None)).chain(new.map(|(&at, &phase)| (at, Some(phase)))).collect()
    }

    #[inline]
    pub fn contains(&self, place: Place) -> bool {
        self.flags[place as usize]
    }

    pub fn insert(&mut self, place: Place) {
        if !std::mem::replace(&mut self.flags[place as usize], true) {
            self.order.push(place);
        }
    }

    /// The stored qubits, in the order in which they entered the state.
    pub fn in_order(&self) -> &[Place] {
        &self.order
    }

    pub fn forget_latest(&mut self, count: usize) {
        for place in self.order.drain(self.order.len() - count..) {
            self.flags[place as usize] = false;
        }
    }
}
