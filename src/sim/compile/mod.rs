//! Compiling lists of gates to kernels.
//!
//! Gates pass through these stages, none of which knows what a routine is meant to do:
//!
//! 1. [`writer`] walks the call graph, and [`gray`] recognises multiplexors in it;
//! 2. [`flips`] holds back X gates, and replaces runs of controlled ones by their net effect;
//! 3. [`scratch`] keeps out of the state each qubit that is a function of other qubits;
//! 4. [`sandwich`] recognises controlled multiplexors, and [`fuse`] multiplies neighbours together.
//!
//! A routine that the plan picks is instead [simulated once](tabulate), and becomes a matrix.

mod flips;
mod fuse;
mod gray;
mod sandwich;
mod scratch;
mod tabulate;
mod truth;
mod writer;

use std::sync::Arc;

use pulp::Arch;
use rustc_hash::FxHashMap;

use super::SimulationError;
use super::kernel::{Kernel, Place};
use super::plan::Plan;
use super::profile::Profiler;
use super::transform::PlacedTransform;
use crate::cancellation::{Cancellation, Throttled};
use crate::circuit::{Bit, Bits, Op, Routine, RoutineId};
use scratch::StoredQubits;
use tabulate::Table;
use writer::{PlacedRoutine, Writer};

/// A cached program is dropped when this many circuits in a row have not called it.
const CACHE_LIFETIME: u64 = 4;

pub(super) enum Instruction {
    Kernels(Vec<Kernel>),
    Transform(PlacedTransform),
    /// A call, in which the callee has classical bits of its own.
    Call(Arc<CompiledBody>),
    Repeat(u128, CompiledBody),
    If {
        bits: Bits,
        value: u128,
        body: CompiledBody,
    },
    Measure(Place, Bit),
    Reset(Place),
}

#[derive(Default)]
pub(super) struct CompiledBody {
    pub steps: Vec<Instruction>,
    /// The qubits that it is the first to put in the state. Until then they are zero.
    pub stores: Vec<Place>,
    pub bits: usize,
    /// The gates that the kernels of its own steps stand for.
    pub gates: u128,
    pub is_complex: bool,
}

/// All that a compiled routine depends on.
#[derive(PartialEq, Eq, Hash)]
struct CallSite {
    routine: RoutineId,
    /// Each qubit of the routine, and whether it is in the state yet.
    places: Vec<(Place, bool)>,
    fused_selects: usize,
    /// Tells which of its callees are matrices.
    fingerprint: u64,
}

struct CacheEntry {
    /// The routine is held so that no other routine can take its identity.
    _routine: Routine,
    program: Arc<CompiledBody>,
    last_used: u64,
}

/// The routines that recent circuits have called.
#[derive(Default)]
pub(super) struct CompilationCache {
    programs: FxHashMap<CallSite, CacheEntry>,
    /// The matrices, by their routines and the fingerprints of their plans.
    tables: FxHashMap<(RoutineId, u64), Table>,
    circuits: u64,
}

impl CompilationCache {
    /// Compiles `parts`, which stand for the body of `routine`, to run from the zero state.
    pub fn compile(
        &mut self,
        (profiler, plan, arch): (Profiler, Plan, Arch),
        routine: &Routine,
        parts: &[&[Op]],
        cancellation: Cancellation,
    ) -> Result<CompiledBody, SimulationError> {
        self.circuits += 1;
        self.programs.retain(|_, compiled| compiled.last_used + CACHE_LIFETIME >= self.circuits);
        self.tables.retain(|_, table| {
            let is_in_use = table.transform.as_ref().is_some_and(|it| Arc::strong_count(it) > 1);
            is_in_use || table.last_used + CACHE_LIFETIME >= self.circuits
        });
        let places: Vec<Place> = (0..routine.qubits() as Place).collect();
        let mut compiler = Compiler {
            cache: self,
            cancellation: cancellation.throttled(),
            profiler,
            plan,
            arch,
            stored: StoredQubits::new(places.len()),
            fused_selects: fuse::worthwhile_selects(routine.width()),
        };
        compiler.routine(routine, &places, parts)
    }
}

/// What the programs of one circuit share while they are compiled.
struct Compiler<'a> {
    cache: &'a mut CompilationCache,
    cancellation: Throttled<'a>,
    profiler: Profiler,
    plan: Plan,
    arch: Arch,
    stored: StoredQubits,
    fused_selects: usize,
}

impl Compiler<'_> {
    fn routine(
        &mut self,
        routine: &Routine,
        places: &[Place],
        parts: &[&[Op]],
    ) -> Result<CompiledBody, SimulationError> {
        let scope = PlacedRoutine { routine, places, profile: self.profiler.profile(routine) };
        let bits = routine.bits().iter().map(|named| named.register.len).sum();
        Ok(CompiledBody { bits, ..self.body(&scope, parts)? })
    }

    fn body(
        &mut self,
        scope: &PlacedRoutine,
        parts: &[&[Op]],
    ) -> Result<CompiledBody, SimulationError> {
        let mut writer = Writer::new(self);
        parts.iter().try_for_each(|ops| writer.write(scope, ops))?;
        Ok(writer.finish())
    }

    /// The program of a callee. Its qubits are not yet marked as stored, since it may not be used.
    fn callee(
        &mut self,
        routine: &Routine,
        places: &[Place],
    ) -> Result<Arc<CompiledBody>, SimulationError> {
        let placement = CallSite {
            routine: routine.id(),
            places: places.iter().map(|&place| (place, self.stored.contains(place))).collect(),
            fused_selects: self.fused_selects,
            fingerprint: self.plan.treatment(routine).fingerprint,
        };
        let last_used = self.cache.circuits;
        if let Some(compiled) = self.cache.programs.get_mut(&placement) {
            compiled.last_used = last_used;
            return Ok(compiled.program.clone());
        }
        let program = Arc::new(self.routine(routine, places, &[routine.ops()])?);
        self.stored.forget_latest(program.stores.len());
        let compiled =
            CacheEntry { _routine: routine.clone(), program: program.clone(), last_used };
        self.cache.programs.insert(placement, compiled);
        Ok(program)
    }
}
