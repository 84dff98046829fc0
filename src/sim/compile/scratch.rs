//! Keeping qubits out of the state while their values follow from other qubits.
//!
//! Every qubit starts as zero. Until a rotation reaches it, its value is a Boolean function of the
//! stored qubits, and a gate that reads it can read those instead. Scratch that is computed, read
//! and uncomputed therefore costs nothing.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::catalyst::{self, MOST_CATALYSTS};
use super::fuse::Fuser;
use super::stored::StoredQubits;
use crate::sim::kernel::{
    Domain, Kernel, Literals, MAX_SELECTS, NEGLIGIBLE, Place, Places, is_diagonal,
};

pub(super) struct Scratch {
    /// For each qubit that is neither stored nor zero, the flip that would give it its value.
    values: BTreeMap<Place, Kernel>,
    fuser: Fuser,
}

impl Scratch {
    pub fn new(fused_selects: usize) -> Self {
        Self { values: BTreeMap::new(), fuser: Fuser::new(fused_selects) }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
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

    /// Makes the state hold a qubit's true value.
    pub fn store(&mut self, stored: &mut StoredQubits, place: Place) {
        stored.insert(place);
        let prepare = |phase| catalyst::preparation(place, phase);
        let kernel =
            self.values.remove(&place).or_else(|| prepare(stored.catalysts.remove(&place)?));
        kernel.into_iter().for_each(|kernel| self.fuser.push(kernel));
    }

    /// Stores those of some qubits that are catalysts.
    pub fn store_catalysts(
        &mut self,
        stored: &mut StoredQubits,
        places: impl Iterator<Item = Place>,
    ) {
        for place in places {
            if stored.catalysts.contains_key(&place) {
                self.store(stored, place);
            }
        }
    }

    /// Applies a kernel without the state, if it takes one qubit that is zero or a catalyst to one
    /// of those again.
    fn absorb(&mut self, stored: &mut StoredQubits, kernel: &Kernel) -> Option<()> {
        let (place, matrix) = catalyst::on_one_qubit(kernel)?;
        let state = stored.catalysts.get(&place).copied();
        let is_zero = !stored.contains(place) && !self.values.contains_key(&place);
        if state.is_none() && !(is_zero && stored.catalysts.len() < MOST_CATALYSTS) {
            return None;
        }
        let (state, factor) = catalyst::after(&matrix, state)?;
        // Apart from the qubit's later gates, this factor could make a real circuit complex.
        if factor.im.abs() > NEGLIGIBLE && !is_diagonal(&matrix) {
            return None;
        }
        stored.set_catalyst(place, state);
        let global = Kernel::phases(Literals::new(), Places::new(), &|_| factor);
        global.simplified().into_iter().for_each(|kernel| self.fuser.push(kernel));
        Some(())
    }

    pub fn apply(&mut self, stored: &mut StoredQubits, kernel: Kernel) {
        if !kernel.reads().chain(kernel.target).all(|place| stored.contains(place)) {
            if self.absorb(stored, &kernel).is_some() {
                return;
            }
            self.store_catalysts(stored, kernel.reads().chain(kernel.target));
        }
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
