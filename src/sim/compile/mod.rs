//! Compiling lists of gates to kernels.
//!
//! Gates pass through these stages, none of which knows what a routine is meant to do:
//!
//! 1. [`writer`] walks the call graph and finds what flat bodies repeat, and [`gray`] recognises
//!    multiplexors;
//! 2. [`flips`] holds back X gates, and replaces runs of controlled ones by their net effect,
//!    which for a run on [catalysts](catalyst) may be the phase that it [kicks back](kickback);
//! 3. [`scratch`] keeps out of the state each qubit that is a function of other qubits;
//! 4. [`sandwich`] recognises controlled multiplexors, and [`fuse`] multiplies neighbours together.
//!
//! A routine that the plan picks is instead [simulated once](tabulate), and becomes a matrix.

mod cache;
mod catalyst;
mod diagram;
mod flips;
mod fuse;
mod gray;
mod kickback;
mod sandwich;
mod scratch;
mod stored;
mod tabulate;
mod truth;
mod writer;

use std::sync::Arc;

use pulp::Arch;

use super::SimulationError;
use super::kernel::{Kernel, Place};
use super::plan::Plan;
use super::profile::Profiler;
use super::transform::PlacedTransform;
use crate::cancellation::{Cancellation, Throttled};
use crate::circuit::{Bit, Bits, Op, Routine};
pub(super) use cache::CompilationCache;
use cache::{CacheKey, CallSite, Compiled};
use catalyst::Phase;
use stored::StoredQubits;
pub(super) use writer::TINY;
use writer::{PlacedRoutine, Writer};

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
    /// The qubits that it is the first to put in the state. Until then they are zero there.
    pub stores: Vec<Place>,
    /// The qubits that it makes, changes or ends as catalysts, which the state knows nothing of.
    pub catalysts: Vec<(Place, Option<Phase>)>,
    pub bits: usize,
    /// The gates that the kernels of its own steps stand for.
    pub gates: u128,
    pub is_complex: bool,
    /// The memory that it holds alive. What two of its callees share is counted for both.
    pub bytes: usize,
}

/// What becomes of the catalysts at the end of a body.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// They stay out of the state, for the gates that follow.
    Open,
    /// They enter the state.
    Closed,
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
        self.begin_circuit(&|id| profiler.has_seen(id));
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
        let program = compiler.routine(routine, &places, parts, Ending::Closed);
        self.end_circuit();
        program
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
        ending: Ending,
    ) -> Result<CompiledBody, SimulationError> {
        let scope = PlacedRoutine { routine, places, profile: self.profiler.profile(routine) };
        let bits = routine.bits().iter().map(|named| named.register.len).sum();
        Ok(CompiledBody { bits, ..self.body(&scope, parts, ending)? })
    }

    fn body(
        &mut self,
        scope: &PlacedRoutine,
        parts: &[&[Op]],
        ending: Ending,
    ) -> Result<CompiledBody, SimulationError> {
        let mut writer = Writer::new(self);
        parts.iter().try_for_each(|ops| writer.write(scope, ops))?;
        Ok(writer.finish(ending))
    }

    /// The program of a callee. Its effect on the qubits is not yet marked, since it may not be used.
    fn callee(
        &mut self,
        routine: &Routine,
        places: &[Place],
    ) -> Result<Arc<CompiledBody>, SimulationError> {
        let key = CacheKey::Program(CallSite {
            routine: routine.id(),
            places: places.iter().map(|&place| (place, self.stored.status(place))).collect(),
            fused_selects: self.fused_selects,
            fingerprint: self.plan.treatment(routine).fingerprint,
        });
        if let Some(compiled) = self.cache.get(&key) {
            return Ok(compiled.program);
        }
        // The program must not depend on catalysts that are not the callee's.
        let own = places.iter().filter_map(|&at| Some((at, *self.stored.catalysts.get(&at)?)));
        let own = own.collect();
        let catalysts = std::mem::replace(&mut self.stored.catalysts, own);
        let program = Arc::new(self.routine(routine, places, &[routine.ops()], Ending::Open)?);
        self.stored.catalysts = catalysts;
        self.stored.forget_latest(program.stores.len());
        self.cache.insert(key, routine, Compiled { program: program.clone(), transform: None });
        Ok(program)
    }
}
