//! Keeping qubits out of the state while their values follow from other qubits.
//!
//! Every qubit starts as zero. Until a rotation reaches it, its value is a Boolean function of the
//! stored qubits, and a gate that reads it can read those instead. Scratch that is computed, read
//! and uncomputed therefore costs nothing.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::fuse::Fuser;
use crate::sim::kernel::{Domain, Kernel, Literals, MAX_SELECTS, Place, Places};

/// The qubits that the state holds.
pub(super) struct StoredQubits {
    flags: Vec<bool>,
    order: Vec<Place>,
}

impl StoredQubits {
    pub fn new(qubits: usize) -> Self {
        Self { flags: vec![false; qubits], order: Vec::new() }
    }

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

pub(super) struct Scratch {
    /// For each qubit that is neither stored nor zero, the flip that would give it its value.
    values: BTreeMap<Place, Kernel>,
    fuser: Fuser,
}

impl Scratch {
    pub fn new(fused_selects: usize) -> Self {
        Self { values: BTreeMap::new(), fuser: Fuser::new(fused_selects) }
    }

    pub fn value(&self, place: Place) -> Option<&Kernel> {
        self.values.get(&place)
    }

    pub fn define(&mut self, place: Place, value: Option<Kernel>) {
        match value {
            Some(value) => self.values.insert(place, value),
            None => self.values.remove(&place),
        };
    }

    /// The qubits with values that are among these qubits or depend on them.
    pub fn involving(&self, concerns: impl Fn(Place) -> bool) -> Places {
        let involved = |(&place, value): (&Place, &Kernel)| {
            (concerns(place) || value.reads().any(&concerns)).then_some(place)
        };
        self.values.iter().filter_map(involved).collect()
    }

    /// The kernels so far, after which no value is held back that involves these qubits.
    pub fn settle(
        &mut self,
        stored: &mut StoredQubits,
        concerns: impl Fn(Place) -> bool,
    ) -> Vec<Kernel> {
        self.involving(concerns).into_iter().for_each(|place| self.store(stored, place));
        self.fuser.take()
    }

    fn store(&mut self, stored: &mut StoredQubits, place: Place) {
        stored.insert(place);
        self.values.remove(&place).into_iter().for_each(|value| self.fuser.push(value));
    }

    pub fn apply(&mut self, stored: &mut StoredQubits, kernel: Kernel) {
        let Some(kernel) = self.on_stored_qubits(stored, kernel) else { return };
        let Some(target) = kernel.target else { return self.fuser.push(kernel) };
        if !stored.contains(target) {
            if kernel.is_flip() {
                let Some(value) = self.values.get(&target) else {
                    return self.define(target, Some(kernel));
                };
                let domain = value.joint_domain(&kernel);
                if domain.selects.len() <= MAX_SELECTS {
                    return self.define(target, value.then(&kernel, domain));
                }
            }
            self.store(stored, target);
        }
        // A value that depends on the target must follow its flip, or else be stored first.
        for place in self.involving(|place| place == target) {
            let flip = [(target, Some(&kernel))];
            match kernel.is_flip().then(|| substitute(&self.values[&place], &flip, stored)) {
                Some(Ok(value)) => self.define(place, value),
                _ => self.store(stored, place),
            }
        }
        self.fuser.push(kernel);
    }

    /// Rewrites `kernel` to read only stored qubits, unless it does nothing.
    fn on_stored_qubits(&mut self, stored: &mut StoredQubits, kernel: Kernel) -> Option<Kernel> {
        if kernel.reads().all(|place| stored.contains(place)) {
            return Some(kernel);
        }
        for place in kernel.reads() {
            let reads_target = |value: &Kernel| value.reads().any(|q| Some(q) == kernel.target);
            if self.value(place).is_some_and(reads_target) {
                self.store(stored, place);
            }
        }
        let outside: Places = kernel.reads().filter(|&place| !stored.contains(place)).collect();
        let values: Vec<_> = outside.iter().map(|&place| (place, self.value(place))).collect();
        substitute(&kernel, &values, stored).unwrap_or_else(|TooWide| {
            outside.into_iter().for_each(|place| self.store(stored, place));
            Some(kernel)
        })
    }
}

/// The result would need too large a table.
struct TooWide;

/// The action of `kernel` when it reads each of some qubits after a flip, or after none.
fn substitute(
    kernel: &Kernel,
    flips: &[(Place, Option<&Kernel>)],
    stored: &StoredQubits,
) -> Result<Option<Kernel>, TooWide> {
    let flip_of = |place| flips.iter().find(|(other, _)| *other == place).map(|(_, flip)| *flip);
    let mut controls = Literals::new();
    for &(place, value) in &kernel.controls {
        match flip_of(place) {
            None => controls.push((place, value)),
            Some(_) if stored.contains(place) || !value => {}
            // A qubit that starts as zero is set only where the controls of its flip hold.
            Some(Some(flip)) => controls.extend_from_slice(&flip.controls),
            Some(None) => return Ok(None),
        }
    }
    controls.sort_unstable();
    controls.dedup();
    if controls.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Ok(None);
    }
    let inputs = flips.iter().filter_map(|(_, flip)| *flip).flat_map(Kernel::reads);
    let reads = kernel.reads().filter(|&place| stored.contains(place)).chain(inputs);
    let domain = Domain::new(kernel.target, controls, reads);
    if domain.selects.len() > MAX_SELECTS || flips.len() > Domain::MAX_COMPUTED {
        return Err(TooWide);
    }
    let computed: Places = flips.iter().map(|&(place, _)| place).collect();
    let reader = domain.reader_with(kernel, &computed);
    let sources: SmallVec<[_; 2]> = flips
        .iter()
        .map(|&(place, flip)| (domain.bit(place), flip.map(|flip| domain.reader(flip))))
        .collect();
    Ok(domain.tabulate(|mut point| {
        for (index, (bit, flip)) in sources.iter().enumerate() {
            if (point >> bit & 1 == 1) != flip.as_ref().is_some_and(|flip| flip.flips(point)) {
                point |= Domain::computed_bit(index);
            }
        }
        reader.matrix(point)
    }))
}
