//! Sharing work among threads, where there is enough of it. No result depends on their number.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Less work than this ends in about the time that it takes to wake another thread.
const LEAST_SHARED_FLOPS: f64 = 3e5;

/// A pass over a large matrix waits for memory, as long as this many operations take for an entry.
pub(crate) const FLOPS_PER_ENTRY: f64 = 10.0;
/// The entries that a thread takes at a time in such a pass.
const PART: usize = 1 << 14;

/// A thread that stands by goes to sleep after so long without work. So a job that it waits for
/// may panic, or itself wait for that thread.
const LONGEST_STANDBY: Duration = Duration::from_millis(1);

fn is_worth_sharing(flops: f64) -> bool {
    flops >= LEAST_SHARED_FLOPS && rayon::current_num_threads() > 1
}

/// Runs two jobs that take `flops` operations together.
pub(crate) fn join<A: Send, B: Send>(
    flops: f64,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    // Each instance of rayon's `join` is slow to compile, so all callers share one.
    let (mut jobs, mut results) = ((Some(first), Some(second)), (None, None));
    join_erased(flops, &mut || results.0 = jobs.0.take().map(|job| job()), &mut || {
        results.1 = jobs.1.take().map(|job| job())
    });
    results.0.zip(results.1).expect("both jobs have run")
}

fn join_erased(flops: f64, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    if is_worth_sharing(flops) {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

/// Runs a `job` that shares many short pieces of work. Waking a thread for each would take as long
/// as the piece, so one thread stands by until the job ends.
pub(crate) fn with_standby<T: Send>(flops: f64, job: impl FnOnce() -> T + Send) -> T {
    let has_ended = AtomicBool::new(false);
    let job = || {
        let result = job();
        has_ended.store(true, Ordering::Relaxed);
        result
    };
    join(flops, job, || stand_by(&has_ended)).0
}

fn stand_by(has_ended: &AtomicBool) {
    let mut last_work = Instant::now();
    while !has_ended.load(Ordering::Relaxed) && last_work.elapsed() < LONGEST_STANDBY {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_work = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
}

/// Calls `work` with each item and its index. All the calls together take `flops` operations.
pub(crate) fn for_each<T: Send>(
    items: &mut [T],
    flops: f64,
    work: &(dyn Fn(usize, &mut T) + Sync),
) {
    fn from<T: Send>(
        first: usize,
        items: &mut [T],
        flops: f64,
        work: &(dyn Fn(usize, &mut T) + Sync),
    ) {
        if items.len() < 2 || !is_worth_sharing(flops) {
            return (first..).zip(items).for_each(|(index, item)| work(index, item));
        }
        let (half, middle) = (flops / 2.0, items.len() / 2);
        let (left, right) = items.split_at_mut(middle);
        join(flops, || from(first, left, half, work), || from(first + middle, right, half, work));
    }
    from(0, items, flops, work);
}

/// Returns `make(index)` for each index below `count`, which takes `flops` operations in all.
pub(crate) fn map<T: Send>(count: usize, flops: f64, make: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if count < 2 || !is_worth_sharing(flops) {
        return (0..count).map(make).collect();
    }
    let mut results: Vec<_> = (0..count).map(|_| None).collect();
    for_each(&mut results, flops, &|index, result| *result = Some(make(index)));
    results.into_iter().flatten().collect()
}

/// Calls `work` with each part of `entries` and the index of its first entry, for a pass that does
/// little to each.
pub(super) fn for_each_part(entries: &mut [f64], work: &(dyn Fn(usize, &mut [f64]) + Sync)) {
    let flops = FLOPS_PER_ENTRY * entries.len() as f64;
    if !is_worth_sharing(flops) {
        return work(0, entries);
    }
    let mut parts: Vec<_> = entries.chunks_mut(PART).collect();
    for_each(&mut parts, flops, &|index, part| work(index * PART, part));
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;

    #[test]
    fn jobs_with_a_standby_end_when_they_are_nested_or_panic() {
        let flops = 1e3 * LEAST_SHARED_FLOPS;
        for threads in [1, 2, 5] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let sum = |row| with_standby(flops, || map(50, flops, &|at| row * at).iter().sum());
            let sums: Vec<usize> = pool.install(|| with_standby(flops, || map(40, flops, &sum)));
            assert_eq!(sums, Vec::from_iter((0..40).map(|row| row * 49 * 25)));
            let failing = || pool.install(|| with_standby(flops, || panic!("as planned")));
            assert!(catch_unwind(AssertUnwindSafe(failing)).is_err());
        }
    }
}
