//! Choosing the routines that are simulated once, on all their basis states, and then applied as
//! matrices.
//!
//! The choice depends on the circuit's shape alone, so a forecast makes the one that a run does.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::SimulationMethod;
use super::forecast::{SECONDS_PER_SPARSE_AMPLITUDE, dense_pass_seconds};
use super::limits::DENSE_BYTES;
use super::profile::{Profile, Profiler, lowest, shifted_down, shifted_up};
use super::transform::MOST_ENTRIES;
use crate::circuit::{Op, Routine, RoutineId};

// These rates are estimates. A wrong one costs time, and changes a state only by rounding.
/// The passes that it takes to gather the amplitudes for a matrix and to put them back.
const PASSES_TO_GATHER: f64 = 8.0;
/// The passes that each entry in a row of the matrix adds.
const PASSES_PER_ENTRY: f64 = 0.2;
/// Gates on scratch that has entered the state were measured to take this much longer than others.
const SCRATCH_SLOWDOWN: f64 = 4.0;
const SECONDS_TO_START_A_TABLE: f64 = 1e-4;
const SECONDS_TO_READ_AN_ENTRY: f64 = 1e-7;

/// A matrix must promise to be this many times faster, since fusion may speed the gates up too.
const LEAST_GAIN: f64 = 1.3;
/// The dense state that finds a matrix has at most this many qubits, which take 128 MiB.
pub(super) const MOST_TABULATING_QUBITS: u32 = 24;

/// How one call of a routine is simulated.
#[derive(Clone, Copy, Default)]
pub(super) struct Treatment {
    /// The simulator that finds the routine's matrix, if it is applied as one.
    pub tabulation: Option<SimulationMethod>,
    /// About how many times the call visits every amplitude.
    pub passes: f64,
    /// The scratch qubits that it puts in the state.
    pub scratch_bits: u32,
    /// Those of them that a gate splits, each of which may double the rows of a sparse state.
    split_scratch_bits: u32,
    /// A hash of the routines that are tabulated within the call, which is zero if none is.
    pub fingerprint: u64,
}

impl Treatment {
    /// How much longer than usual a pass over the dense state takes.
    pub fn slowdown(&self) -> f64 {
        if self.scratch_bits > 0 { SCRATCH_SLOWDOWN } else { 1.0 }
    }
}

#[derive(Default)]
pub(super) struct Plan {
    treatments: FxHashMap<RoutineId, Treatment>,
    /// The time that finding all the matrices takes.
    pub seconds: f64,
}

/// How a routine is called in the whole circuit.
#[derive(Clone, Copy)]
struct Usage {
    calls: f64,
    /// The qubits that the state must hold at every call. A matrix would force the others into it.
    stored: u128,
}

impl Plan {
    /// Plans `root`, which must be the only routine that `profiler` has been given. A state that
    /// stays sparse gains nothing from matrices.
    pub fn new(profiler: &Profiler, root: &Routine, method: SimulationMethod) -> Self {
        // A file's work qubits are in its interface, but stay out of the state.
        let width = f64::from(profiler.known(root.id()).mixed.count_ones());
        let fits = size_of::<f64>() as f64 * width.exp2() <= DENSE_BYTES;
        let (mut plan, is_dense) = (Self::default(), fits && method == SimulationMethod::Dense);
        let usages = usages(profiler, root);
        let whole = profiler.known(root.id()).totals.passes * real_pass_seconds(width);
        for routine in profiler.callees_first() {
            let profile = profiler.known(routine.id());
            let mut treatment = plan.by_gates(routine, profile);
            let usage = usages.get(&routine.id()).filter(|_| is_dense);
            if let Some(usage) = usage.filter(|_| routine.id() != root.id())
                && let Some(table) = Tabulation::of(routine, profile, treatment, usage)
            {
                // Scratch that has once entered the state slows all the other routines too.
                let growth = f64::from(treatment.scratch_bits).exp2();
                let own = usage.calls * real_pass_seconds(width);
                let by_gates = treatment.slowdown()
                    * (own * treatment.passes * growth + whole * (growth - 1.0));
                if LEAST_GAIN * (table.seconds + own * table.passes) < by_gates {
                    plan.seconds += table.seconds;
                    treatment = Treatment {
                        tabulation: Some(table.method),
                        passes: table.passes,
                        scratch_bits: 0,
                        split_scratch_bits: 0,
                        fingerprint: FxBuildHasher.hash_one((routine.id(), treatment.fingerprint)),
                    };
                }
            }
            plan.treatments.insert(routine.id(), treatment);
        }
        plan
    }

    pub fn treatment(&self, routine: &Routine) -> Treatment {
        self.treatments[&routine.id()]
    }

    /// Returns the treatment in which the routine's own gates run, and its callees are as planned.
    fn by_gates(&self, routine: &Routine, profile: &Profile) -> Treatment {
        let mut sum = Treatment { passes: profile.own_passes, ..Treatment::default() };
        for (id, times) in &profile.calls {
            let callee = self.treatments[id];
            sum.passes += times * callee.passes;
            sum.scratch_bits = sum.scratch_bits.max(callee.scratch_bits);
            sum.split_scratch_bits = sum.split_scratch_bits.max(callee.split_scratch_bits);
            sum.fingerprint = sum.fingerprint.wrapping_add(callee.fingerprint);
        }
        sum.scratch_bits += (profile.mixed & !lowest(routine.width())).count_ones();
        sum.split_scratch_bits += (profile.split & !lowest(routine.width())).count_ones();
        if sum.fingerprint == 0 {
            sum.passes = profile.totals.passes;
        }
        sum
    }
}

fn real_pass_seconds(qubits: f64) -> f64 {
    dense_pass_seconds(size_of::<f64>() as f64 * qubits.exp2())
}

fn usages(profiler: &Profiler, root: &Routine) -> FxHashMap<RoutineId, Usage> {
    let whole = Usage { calls: 1.0, stored: profiler.known(root.id()).mixed };
    let mut usages = FxHashMap::from_iter([(root.id(), whole)]);
    for routine in profiler.callees_first().iter().rev() {
        let (profile, usage) = (profiler.known(routine.id()), usages[&routine.id()]);
        for (&callee, times) in &profile.calls {
            let unused = Usage { calls: 0.0, stored: u128::MAX };
            usages.entry(callee).or_insert(unused).calls += usage.calls * times;
        }
        if profile.calls.is_empty() {
            continue;
        }
        let stored = usage.stored | profile.mixed & !lowest(routine.width());
        Op::walk(routine.ops(), &mut |op| {
            let Op::Call(callee, wires) = op else { return };
            let handed = wires.registers().iter().rev().fold(0, |higher, register| {
                let own = shifted_down(stored, register.start);
                shifted_up(higher, register.len) | own & lowest(register.len)
            });
            usages.entry(callee.id()).and_modify(|usage| usage.stored &= handed);
        });
    }
    usages
}

/// What it takes to find a routine's matrix, and then to apply it.
struct Tabulation {
    method: SimulationMethod,
    seconds: f64,
    passes: f64,
}

impl Tabulation {
    /// Returns `None` for a routine that is not real and unitary, or whose matrix is too large.
    fn of(routine: &Routine, profile: &Profile, gates: Treatment, usage: &Usage) -> Option<Self> {
        let (interface, totals) = (lowest(routine.width()), profile.totals);
        let width = routine.width() as f64;
        let written = f64::from((profile.written & interface).count_ones());
        let row_bits = totals.branchings.min(written);
        let entries = (width + row_bits).exp2();
        let is_suited = totals.complex + totals.observations == 0.0
            && usage.stored & interface == interface
            && entries <= MOST_ENTRIES as f64;

        let spread = written + f64::from(gates.scratch_bits);
        let split = f64::from((profile.split & interface).count_ones() + gates.split_scratch_bits);
        let rows = (width + totals.branchings.min(split)).exp2();
        let (sparse, dense) =
            (rows * SECONDS_PER_SPARSE_AMPLITUDE, real_pass_seconds(width + spread));
        let fits_densely = width + spread <= f64::from(MOST_TABULATING_QUBITS);
        let (method, pass) = match fits_densely {
            true if dense < sparse => (SimulationMethod::Dense, dense),
            _ if rows <= MOST_ENTRIES as f64 => (SimulationMethod::Sparse, sparse),
            _ => return None,
        };
        let seconds = SECONDS_TO_START_A_TABLE
            + (gates.passes + PASSES_TO_GATHER) * pass
            + entries * SECONDS_TO_READ_AN_ENTRY;
        let passes = PASSES_TO_GATHER + PASSES_PER_ENTRY * row_bits.exp2();
        is_suited.then_some(Self { method, seconds, passes })
    }
}
