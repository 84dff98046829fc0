//! Reading a simulated state.

use num_complex::Complex64;
use pulp::Arch;
use rustc_hash::FxHashMap;

use super::dense::{Dense, StateFormat};
use super::kernel::Place;
use super::sparse::Sparse;
use super::{Precision, SimulationError};
use crate::cancellation::{Cancellation, Cancelled};
use crate::circuit::Qubit;

/// A list of the amplitudes of more qubits than this would take over 16 GiB.
const MAX_LISTED_QUBITS: u128 = 30;

/// Numbers the qubits that the state holds, in their own order. The others are zero.
pub(super) struct Slots {
    places: Vec<Place>,
    /// The slot of each place. A place that is not stored has a number beyond the last slot.
    slots: Vec<usize>,
}

impl Slots {
    pub fn new(stored: &[Place], qubits: u128) -> Self {
        let mut places = stored.to_vec();
        places.sort_unstable();
        let mut slots = vec![usize::MAX; qubits as usize];
        places.iter().enumerate().for_each(|(slot, &place)| slots[place as usize] = slot);
        Self { places, slots }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    #[inline]
    pub fn of(&self, place: Place) -> usize {
        self.slots[place as usize]
    }

    /// The slots of a basis state as bits, unless it sets a qubit that is not stored.
    fn index(&self, basis_state: u128) -> Option<u128> {
        let is_prefix = self.places.last().is_none_or(|&last| last as usize + 1 == self.len());
        if is_prefix {
            let bits = (u128::BITS - basis_state.leading_zeros()) as usize;
            return (bits <= self.len()).then_some(basis_state);
        }
        let (mut index, mut rest) = (0, basis_state);
        while rest != 0 {
            let slot = self.slots.get(rest.trailing_zeros() as usize);
            index |= 1 << slot.filter(|&&slot| slot < self.len())?;
            rest &= rest - 1;
        }
        Some(index)
    }
}

pub(super) enum Store {
    Dense(Box<dyn Dense>),
    Sparse(Sparse),
}

/// The amplitudes of all of a routine's qubits, scratch included, with qubit 0 lowest.
pub(crate) struct State {
    pub(super) store: Store,
    pub(super) slots: Slots,
}

impl State {
    /// The state with these 2^qubits amplitudes.
    pub(super) fn from_amplitudes(amplitudes: &[Complex64]) -> Result<Self, SimulationError> {
        let places: Vec<Place> = (0..amplitudes.len().ilog2()).collect();
        let (qubits, precision, arch) = (places.len(), Precision::Double, Arch::Scalar);
        let format = StateFormat { qubits, is_complex: true, precision, arch };
        let store = Store::Dense(format.state(&mut amplitudes.iter().copied().enumerate())?);
        Ok(Self { store, slots: Slots::new(&places, qubits as u128) })
    }

    /// The number of qubits, whether or not they are stored.
    pub fn qubits(&self) -> u128 {
        self.slots.slots.len() as u128
    }

    /// The `count` most probable basis states, qubit 0 first, with their amplitudes.
    pub fn largest(
        &self,
        count: usize,
        cancellation: Cancellation,
    ) -> Result<Vec<(Vec<bool>, Complex64)>, Cancelled> {
        let mut best: Vec<(f64, usize)> = Vec::new();
        self.for_each(cancellation, |probability, row| {
            if best.len() < count || best.last().is_some_and(|&(least, _)| probability > least) {
                let rank = best.partition_point(|&(other, _)| other >= probability);
                best.insert(rank, (probability, row));
                best.truncate(count);
            }
        })?;
        let describe = |(_, row)| {
            let qubits = 0..self.qubits();
            (qubits.map(|qubit| self.bit(row, Qubit(qubit))).collect(), self.amplitude_in(row))
        };
        Ok(best.into_iter().map(describe).collect())
    }

    /// Visits each basis state of non-zero probability, qubit 0 first, with its amplitude.
    pub fn for_each_non_zero(
        &self,
        cancellation: Cancellation,
        visit: &mut dyn FnMut(&[bool], Complex64),
    ) -> Result<(), Cancelled> {
        let mut bits = vec![false; self.qubits() as usize];
        self.for_each(cancellation, |_, row| {
            for &place in &self.slots.places {
                bits[place as usize] = self.bit(row, Qubit(place.into()));
            }
            visit(&bits, self.amplitude_in(row));
        })
    }

    /// The amplitude of a basis state in which any qubits beyond the first 128 are zero.
    pub fn amplitude(&self, basis_state: u128) -> Complex64 {
        self.slots.index(basis_state).map_or(Complex64::ZERO, |index| match &self.store {
            Store::Dense(dense) => dense.amplitude(index as usize),
            Store::Sparse(sparse) => sparse.amplitude(|slot| has_bit(index, slot)),
        })
    }

    /// All 2^qubits amplitudes in order, unless they are too many to list.
    pub fn amplitudes(&self) -> Result<impl ExactSizeIterator<Item = Complex64>, SimulationError> {
        let qubits = self.qubits();
        if qubits > MAX_LISTED_QUBITS {
            return Err(SimulationError::TooManyToList { qubits, limit: MAX_LISTED_QUBITS });
        }
        let listed: Option<FxHashMap<_, _>> = match &self.store {
            Store::Dense(_) => None,
            Store::Sparse(sparse) => Some(sparse.indexed().collect()),
        };
        Ok((0..1usize << qubits).map(move |basis_state| match &listed {
            None => self.amplitude(basis_state as u128),
            Some(listed) => {
                let index = self.slots.index(basis_state as u128);
                index.and_then(|index| listed.get(&(index as usize))).copied().unwrap_or_default()
            }
        }))
    }

    /// Visits each basis state of non-zero probability in a fixed order, with its row in the store.
    pub(super) fn for_each(
        &self,
        cancellation: Cancellation,
        mut visit: impl FnMut(f64, usize),
    ) -> Result<(), Cancelled> {
        let mut cancellation = cancellation.throttled();
        match &self.store {
            Store::Dense(dense) => dense.for_each(&mut visit, &mut cancellation),
            Store::Sparse(sparse) => {
                sparse.amplitudes().iter().zip(0..).try_for_each(|(z, row)| {
                    cancellation.spend(1).map(|()| visit(z.norm_sqr(), row))
                })
            }
        }
    }

    /// Returns the amplitude in a row of the store.
    pub(super) fn amplitude_in(&self, row: usize) -> Complex64 {
        match &self.store {
            Store::Dense(dense) => dense.amplitude(row),
            Store::Sparse(sparse) => sparse.amplitudes()[row],
        }
    }

    /// The value of a qubit in a row of the store.
    pub(super) fn bit(&self, row: usize, qubit: Qubit) -> bool {
        let slot = self.slots.of(qubit.0 as Place);
        slot < self.slots.len()
            && match &self.store {
                Store::Dense(_) => row >> slot & 1 == 1,
                Store::Sparse(sparse) => sparse.bit(row, slot),
            }
    }
}

/// Bit `place` of a number, with zeros beyond its last.
pub(super) fn has_bit(number: u128, place: usize) -> bool {
    place < u128::BITS as usize && number >> place & 1 == 1
}
