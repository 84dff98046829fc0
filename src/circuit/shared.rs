//! Routines that hold no data are built once, so that every caller and reader shares them.

use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::routine::Definition;
use super::{Op, Routine, RoutineId};

/// The most memory that one cache holds in routines and their callees.
///
/// The adjoint, controlled and lowered forms of a routine live as long as it does. They are of
/// about its size, and their number does not grow with use. A sweep of estimates builds
/// enough to reach this limit: with a quarter of it, such a sweep takes about 30% longer.
const MAX_BYTES: usize = 128 << 20;

/// A process-wide cache of one kind of routine, keyed by all that the routine depends on.
///
/// It finds every routine that is still in use anywhere, but keeps only a bounded number alive.
pub(crate) struct Shared<K> {
    content: Mutex<Content<K>>,
    max_routines: usize,
    max_bytes: usize,
}

struct Content<K> {
    known: FxHashMap<K, Weak<Definition>>,
    kept: Vec<Routine>,
    /// The routines that `kept` holds alive, callees included. `bytes` is their total size.
    charged: FxHashSet<RoutineId>,
    bytes: usize,
}

impl<K: Eq + Hash> Shared<K> {
    /// A cache that is limited only by its bytes.
    pub const fn new() -> Self {
        Self::keeping(usize::MAX)
    }

    /// A cache that also keeps no more than `max_routines` alive.
    pub const fn keeping(max_routines: usize) -> Self {
        let content = Content {
            known: FxHashMap::with_hasher(FxBuildHasher),
            kept: Vec::new(),
            charged: FxHashSet::with_hasher(FxBuildHasher),
            bytes: 0,
        };
        Self { content: Mutex::new(content), max_routines, max_bytes: MAX_BYTES }
    }

    /// The routine of this `key`, from `build` unless it is still alive.
    pub fn get(&self, key: K, build: impl FnOnce() -> Routine) -> Routine {
        let lock = || self.content.lock().unwrap_or_else(PoisonError::into_inner);
        let mut content = lock();
        let routine = match content.find(&key) {
            Some(routine) => routine,
            None => {
                // The lock is released, because `build` may ask for other shared routines.
                drop(content);
                let built = build();
                content = lock();
                // Another thread may have built the same routine in the meantime.
                let routine = content.find(&key).unwrap_or(built);
                content.known.insert(key, Arc::downgrade(&routine.0));
                routine
            }
        };
        self.keep(&mut content, &routine);
        routine
    }

    /// Keeps `routine` alive. A cache that it would overfill first releases all the others, and a
    /// routine that is over the limit on its own is not kept.
    fn keep(&self, content: &mut Content<K>, routine: &Routine) {
        if content.charged.contains(&routine.id()) {
            return;
        }
        for _ in 0..2 {
            content.kept.push(routine.clone());
            content.charge(routine);
            if content.bytes <= self.max_bytes && content.kept.len() <= self.max_routines {
                return;
            }
            content.release_all();
        }
    }
}

impl<K: Eq + Hash> Content<K> {
    fn find(&self, key: &K) -> Option<Routine> {
        self.known.get(key)?.upgrade().map(Routine)
    }

    fn charge(&mut self, routine: &Routine) {
        if !self.charged.insert(routine.id()) {
            return;
        }
        self.bytes += size_of::<Definition>();
        routine.0.alternatives.iter().for_each(|form| self.charge(form));
        Op::walk(routine.ops(), &mut |op| {
            self.bytes += op.bytes();
            if let Op::Call(callee, _) = op {
                self.charge(callee);
            }
        });
    }

    fn release_all(&mut self) {
        self.kept.clear();
        self.charged.clear();
        self.bytes = 0;
        self.known.retain(|_, routine| routine.strong_count() > 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GATES_THAT_FIT: usize = 1000;

    fn small_cache() -> Shared<usize> {
        Shared { max_bytes: GATES_THAT_FIT * size_of::<Op>(), ..Shared::new() }
    }

    /// A routine whose gates are all in its callee.
    fn caller_of(gates: usize) -> Routine {
        let callee = Routine::build("callee", |c| {
            let qubit = c.qubit("q");
            (0..gates).for_each(|_| c.h(qubit));
        });
        Routine::build("caller", |c| {
            let qubit = c.qubit("q");
            c.call(&callee, qubit);
        })
    }

    fn is_alive(routine: &Weak<Definition>) -> bool {
        routine.strong_count() > 0
    }

    #[test]
    fn memory_stays_bounded_however_many_routines_are_built() {
        let cache = small_cache();
        let mut derived = Vec::new();
        for key in 0..500 {
            let routine = cache.get(key, || caller_of(100));
            derived.push(Arc::downgrade(&routine.controlled().adjoint().0));
            let alive = derived.iter().filter(|form| is_alive(form)).count();
            assert!((1..=GATES_THAT_FIT / 100).contains(&alive), "{alive}");
            assert!(cache.content.lock().unwrap().known.len() <= 2 * GATES_THAT_FIT / 100);
        }
        cache.get(499, || panic!("the latest routine is kept"));
    }

    #[test]
    fn a_routine_over_the_limit_is_shared_only_while_it_is_in_use() {
        let cache = small_cache();
        let large = cache.get(0, || caller_of(2 * GATES_THAT_FIT));
        assert_eq!(cache.get(0, || panic!("it is in use")).id(), large.id());
        let weak = Arc::downgrade(&large.0);
        drop(large);
        assert!(!is_alive(&weak));
    }

    #[test]
    fn the_number_of_routines_can_be_limited_too() {
        let cache = Shared::keeping(3);
        let built = (0..10).map(|key| Arc::downgrade(&cache.get(key, || caller_of(1)).0));
        let built: Vec<_> = built.collect();
        assert!((1..=3).contains(&built.iter().filter(|routine| is_alive(routine)).count()));
    }
}
