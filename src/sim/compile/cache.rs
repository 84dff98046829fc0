//! The programs and matrices that are kept from one circuit for the next.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::CompiledBody;
use super::stored::QubitStatus;
use crate::circuit::{Routine, RoutineId, WeakRoutine};
use crate::sim::kernel::Place;
use crate::sim::limits::KEPT_BYTES;
use crate::sim::transform::Transform;

/// An entry is dropped when this many circuits in a row have not used it.
const LIFETIME: u64 = 4;

/// All that a compiled routine depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct CallSite {
    pub routine: RoutineId,
    /// Each qubit of the routine, and what is known of it.
    pub places: Vec<(Place, QubitStatus)>,
    pub fused_selects: usize,
    /// Tells which of its callees are matrices.
    pub fingerprint: u64,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum CacheKey {
    Program(CallSite),
    /// The matrix of a routine, under the plan with this fingerprint.
    Matrix(RoutineId, u64),
}

/// What the compiler has made of a routine.
#[derive(Clone)]
pub(super) struct Compiled {
    /// The routine's program, or the one that found its matrix. That one is held so that the
    /// matrices of its callees stay in use.
    pub program: Arc<CompiledBody>,
    pub transform: Option<Arc<Transform>>,
}

struct CacheEntry {
    /// The link keeps any other routine from taking this one's identity.
    routine: WeakRoutine,
    compiled: Compiled,
    bytes: usize,
    last_used: u64,
    /// Grows with each entry, so that the order of dropping does not depend on addresses.
    serial: u64,
}

/// What recent circuits have called. The part that the current circuit has no use for is bounded.
pub(in crate::sim) struct CompilationCache {
    entries: FxHashMap<CacheKey, CacheEntry>,
    /// The most bytes in entries that the current circuit does not use.
    pub most_idle_bytes: usize,
    circuits: u64,
    insertions: u64,
}

impl Default for CompilationCache {
    fn default() -> Self {
        let entries = FxHashMap::default();
        Self { entries, most_idle_bytes: KEPT_BYTES, circuits: 0, insertions: 0 }
    }
}

impl CompilationCache {
    pub(super) fn get(&mut self, key: &CacheKey) -> Option<Compiled> {
        let entry = self.entries.get_mut(key)?;
        entry.last_used = self.circuits;
        Some(entry.compiled.clone())
    }

    pub(super) fn insert(&mut self, key: CacheKey, routine: &Routine, compiled: Compiled) {
        let key_bytes = match &key {
            CacheKey::Program(site) => size_of_val(&site.places[..]),
            CacheKey::Matrix(..) => 0,
        };
        let own = size_of::<(CacheKey, CacheEntry, CompiledBody)>()
            + key_bytes
            + compiled.transform.as_ref().map_or(0, |transform| transform.bytes);
        let bytes = compiled.program.bytes.saturating_add(own);
        self.insertions += 1;
        let (routine, last_used, serial) = (routine.downgrade(), self.circuits, self.insertions);
        self.entries.insert(key, CacheEntry { routine, compiled, bytes, last_used, serial });
    }

    /// Makes room before a circuit is compiled, given which routines it calls.
    pub(super) fn begin_circuit(&mut self, is_called: &dyn Fn(RoutineId) -> bool) {
        self.circuits += 1;
        self.entries.retain(|_, entry| {
            let is_recent = entry.last_used + LIFETIME >= self.circuits;
            entry.routine.is_alive() && (is_recent || entry.is_matrix_in_use())
        });
        self.bound(&|entry| !is_called(entry.routine.id()));
    }

    /// Bounds the entries that the circuit has not used after all, such as those of other call
    /// sites.
    pub(super) fn end_circuit(&mut self) {
        let current = self.circuits;
        self.bound(&|entry| entry.last_used < current && !entry.is_matrix_in_use());
    }

    /// Bounds all entries, for a time in which no circuit runs.
    pub fn rest(&mut self) {
        self.bound(&|_| true);
    }

    /// Drops idle entries until the others are within the limit. The latest to be used stay.
    fn bound(&mut self, is_idle: &dyn Fn(&CacheEntry) -> bool) {
        let idle = self.entries.values().filter(|entry| is_idle(entry));
        let mut idle: Vec<_> =
            idle.map(|entry| (Reverse(entry.last_used), entry.serial, entry.bytes)).collect();
        let total = idle.iter().fold(0, |sum: usize, entry| sum.saturating_add(entry.2));
        if total <= self.most_idle_bytes {
            return;
        }
        idle.sort_unstable();
        let (mut room, mut dropped) = (self.most_idle_bytes, Vec::new());
        for (_, serial, bytes) in idle {
            match room.checked_sub(bytes) {
                Some(left) => room = left,
                None => dropped.push(serial),
            }
        }
        dropped.sort_unstable();
        self.entries.retain(|_, entry| dropped.binary_search(&entry.serial).is_err());
    }
}

impl CacheEntry {
    /// Whether this is a matrix that some program applies.
    fn is_matrix_in_use(&self) -> bool {
        self.compiled.transform.as_ref().is_some_and(|it| Arc::strong_count(it) > 1)
    }
}
