//! What is known of one lowered routine. It stays with the routine, so circuits that share
//! routines, as those of one solve or sweep do, count each of them once.

use std::sync::{Mutex, PoisonError};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Count;
use super::depth::Depth;
use super::tally::{Item, Tally};
use crate::circuit::{Op, Role, Routine, RoutineId};

type Calls = IndexMap<RoutineId, (Routine, Count), FxBuildHasher>;

pub(super) struct Account {
    /// The callees, each with how often one call of this routine calls it.
    pub calls: Vec<(Routine, Count)>,
    /// The tally of one call, with that of its callees.
    pub tally: Tally,
    /// The depths that are known, each with the number of T gates that it takes for a rotation.
    depths: Mutex<Vec<(u32, Depth)>>,
}

impl Account {
    pub fn of(routine: &Routine) -> &Self {
        routine.note(|| {
            let (mut tally, mut calls) = Default::default();
            read(routine.ops(), &Count::ONE, &mut tally, &mut calls);
            let calls: Vec<_> = calls.into_values().collect();
            calls.iter().for_each(|(callee, times)| tally.add(&Self::of(callee).tally, times));
            if routine.role() == Role::LibraryGate {
                tally.list_as(routine.name());
            }
            Self { calls, tally, depths: Mutex::default() }
        })
    }

    /// The depth at this price of a rotation, from `schedule` unless it is known.
    pub fn depth(&self, t_per_rotation: u32, schedule: impl FnOnce() -> Depth) -> Depth {
        let has = |item| !self.tally.get(item).is_zero();
        let price = match [Item::Rotation, Item::Toffoli, Item::TGate].map(has) {
            [true, ..] => t_per_rotation,
            [false, false, false] => return Depth::default(),
            [false, ..] => 0,
        };
        let mut depths = self.depths.lock().unwrap_or_else(PoisonError::into_inner);
        let known = depths.iter().position(|(known, _)| *known == price).unwrap_or_else(|| {
            depths.push((price, schedule()));
            depths.len() - 1
        });
        depths[known].1.clone()
    }
}

/// Tallies the operations themselves, and lists their calls.
fn read(ops: &[Op], times: &Count, tally: &mut Tally, calls: &mut Calls) {
    for op in ops {
        match op {
            Op::Call(callee, _) => {
                calls.entry(callee.id()).or_insert_with(|| (callee.clone(), Count::ZERO)).1 +=
                    times;
            }
            Op::Repeat(count, body) | Op::Sketch { count, body, .. } => {
                read(body, &(times * *count), tally, calls);
            }
            Op::If { body, .. } => read(body, times, tally, calls),
            _ => tally.add_op(op, times),
        }
    }
}
