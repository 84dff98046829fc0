//! Choosing whether a call is written out, compiled on its own or applied as a matrix.

use super::{PlacedRoutine, TINY, Writer};
use crate::circuit::{Routine, Wires};
use crate::sim::SimulationError;
use crate::sim::compile::Instruction;
use crate::sim::kernel::Place;
use crate::sim::transform::PlacedTransform;

/// One program writes out no more operations than this for any one callee.
const HUGE: f64 = 4e6;
/// A callee that one body calls this often is compiled once, on its own.
const FREQUENT_CALLS: f64 = 3.0;
/// How often one program may write out the same callee, merely to fuse gates across the call.
const COPIES_FOR_FUSION: u64 = 4;
/// How often one program may write out the same callee to keep scratch out of the state, which is
/// worth far more.
const COPIES_FOR_SCRATCH: u64 = 64;
/// A compiled callee with no more than this many entries in its tables is copied into its caller.
const COPIED_ENTRIES: usize = 4;

impl Writer<'_, '_> {
    pub(super) fn call(
        &mut self,
        caller: &PlacedRoutine,
        routine: &Routine,
        wires: &Wires,
    ) -> Result<(), SimulationError> {
        let profile = self.compiler.profiler.profile(routine);
        if profile.totals.operations == 0.0 {
            return Ok(());
        }
        let mut places = Vec::with_capacity(routine.qubits() as usize);
        for register in wires.registers() {
            places.extend(&caller.places[register.start as usize..][..register.len as usize]);
        }
        let lent = &caller.places[caller.routine.own_qubits() as usize..];
        places.extend(&lent[..routine.qubits() as usize - places.len()]);
        if self.call_as_matrix(routine, &places)? {
            return Ok(());
        }
        let callee = PlacedRoutine { routine, places: &places, profile };
        if self.should_inline(caller, &callee)? {
            return self.write(&callee, routine.ops());
        }
        // A catalyst that the callee only reads would have it compiled a second time.
        let is_only_read = |place| {
            let mut own = places.iter().zip(0..u128::BITS);
            own.any(|(&it, qubit)| it == place && callee.profile.written >> qubit & 1 == 0)
        };
        self.store_catalysts(&is_only_read);
        let concerns = |place| places.contains(&place);
        if self.flips.defers(&mut self.compiler.stored, concerns) {
            self.settle(concerns);
        }
        let program = self.compiler.callee(routine, &places)?;
        let stored = &mut self.compiler.stored;
        program.stores.iter().for_each(|&place| stored.insert(place));
        program.catalysts.iter().for_each(|&(place, phase)| stored.set_catalyst(place, phase));
        if let [Instruction::Kernels(kernels)] = &program.steps[..]
            && kernels.iter().map(|kernel| kernel.table.len()).sum::<usize>() <= COPIED_ENTRIES
        {
            self.program.gates += program.gates;
            kernels.iter().for_each(|kernel| self.flips.kernel(stored, kernel.clone()));
        } else {
            self.settle(concerns);
            self.push(Instruction::Call(program));
        }
        Ok(())
    }

    /// Applies the matrix of `routine` if there is one, and returns whether there was.
    fn call_as_matrix(
        &mut self,
        routine: &Routine,
        places: &[Place],
    ) -> Result<bool, SimulationError> {
        let Some(transform) = self.compiler.transform(routine)? else { return Ok(false) };
        self.store_catalysts(&|place| places.contains(&place));
        self.settle(|place| places.contains(&place));
        let (interface, scratch) = places.split_at(routine.width() as usize);
        // The matrix holds only where the scratch is zero, and scratch in the state may not be.
        if scratch.iter().any(|&place| self.compiler.stored.contains(place)) {
            return Ok(false);
        }
        interface.iter().for_each(|&place| self.compiler.stored.insert(place));
        self.program.gates += transform.gates;
        self.push(Instruction::Transform(PlacedTransform { transform, places: interface.into() }));
        Ok(true)
    }

    fn should_inline(
        &mut self,
        caller: &PlacedRoutine,
        callee: &PlacedRoutine,
    ) -> Result<bool, SimulationError> {
        let (id, totals) = (callee.routine.id(), callee.profile.totals);
        let has_bits = !callee.routine.bits().is_empty();
        if has_bits || totals.operations <= TINY {
            return Ok(!has_bits);
        }
        let calls = *self.calls.entry(id).and_modify(|calls| *calls += 1).or_insert(1);
        if calls as f64 * totals.operations > HUGE {
            return Ok(false);
        }
        let is_classical = totals.non_classical == 0.0;
        if is_classical && self.flips.is_in_run() {
            return Ok(true);
        }
        let stored = &mut self.compiler.stored;
        let meets_scratch = self.flips.defers(stored, |place| callee.places.contains(&place));
        Ok(if is_classical {
            // Compiled on its own, it would have to store whatever it computes.
            meets_scratch
                || calls == 1
                || !self.compiler.callee(callee.routine, callee.places)?.stores.is_empty()
        } else if meets_scratch {
            calls <= COPIES_FOR_SCRATCH
        } else {
            calls <= COPIES_FOR_FUSION && caller.profile.calls[&id] < FREQUENT_CALLS
        })
    }
}
