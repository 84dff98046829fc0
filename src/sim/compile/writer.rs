//! Walking a routine's body, and choosing which calls to inline.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::flips::Flips;
use super::{CompiledBody, Compiler, Instruction, gray};
use crate::circuit::{Control, Gate, Multiplexor, Op, Qubit, Routine, RoutineId, Wires};
use crate::sim::SimulationError;
use crate::sim::kernel::{Kernel, Literals, Place};
use crate::sim::profile::{Profile, is_flip};
use crate::sim::transform::PlacedTransform;

/// A call or a repetition of at most this many operations is always written out.
const TINY: f64 = 8.0;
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
/// Compiling one operation takes about this many nanoseconds.
const WORK_PER_OPERATION: usize = 100;

/// A routine, and where its qubits are.
pub(super) struct PlacedRoutine<'a> {
    pub routine: &'a Routine,
    pub places: &'a [Place],
    pub profile: Rc<Profile>,
}

impl PlacedRoutine<'_> {
    pub fn place(&self, qubit: Qubit) -> Place {
        self.places[qubit.0 as usize]
    }

    fn literals(&self, controls: &[Control]) -> Literals {
        controls.iter().map(|control| (self.place(control.qubit), control.value)).collect()
    }

    fn shape_only(&self) -> SimulationError {
        SimulationError::ShapeOnly(self.routine.name().into())
    }
}

/// A program being written.
pub(super) struct Writer<'a, 'cache> {
    compiler: &'a mut Compiler<'cache>,
    flips: Flips,
    program: CompiledBody,
    stored_before: usize,
    calls: FxHashMap<RoutineId, u64>,
}

impl<'a, 'cache> Writer<'a, 'cache> {
    pub fn new(compiler: &'a mut Compiler<'cache>) -> Self {
        Self {
            flips: Flips::new(compiler.fused_selects),
            program: CompiledBody::default(),
            stored_before: compiler.stored.in_order().len(),
            calls: FxHashMap::default(),
            compiler,
        }
    }

    pub fn finish(mut self) -> CompiledBody {
        self.settle(|_| true);
        self.program.stores = self.compiler.stored.in_order()[self.stored_before..].to_vec();
        self.program
    }

    pub fn write(&mut self, scope: &PlacedRoutine, mut ops: &[Op]) -> Result<(), SimulationError> {
        while !ops.is_empty() {
            let (run, rest) = ops.split_at(gray::run_length(ops));
            ops = rest;
            self.compiler.cancellation.spend(WORK_PER_OPERATION * run.len())?;
            let Some((kernel, controls)) = gray::recognise(run, scope) else {
                run.iter().try_for_each(|op| self.op(scope, op))?;
                continue;
            };
            self.program.gates += run.len() as u128;
            let (stored, target) = (&mut self.compiler.stored, kernel.target);
            self.flips.kernel(stored, kernel);
            for (control, target) in controls.into_iter().zip(target.into_iter().cycle()) {
                self.flips.flip(stored, Literals::from_slice(&[(control, true)]), target);
            }
        }
        Ok(())
    }

    fn op(&mut self, scope: &PlacedRoutine, op: &Op) -> Result<(), SimulationError> {
        match op {
            Op::Gate(gate) => self.gate(scope, gate)?,
            Op::Multiplexor(rotation) => self.multiplexor(scope, rotation)?,
            Op::Call(callee, wires) => self.call(scope, callee, wires)?,
            Op::Repeat(count, body) => self.repeat(scope, *count, body)?,
            Op::Frame(body) => self.write(scope, body)?,
            Op::Measure(qubit, bit) => {
                let place = self.observed(scope.place(*qubit));
                self.push(Instruction::Measure(place, *bit));
            }
            Op::Reset(qubit) => {
                let place = self.observed(scope.place(*qubit));
                self.push(Instruction::Reset(place));
            }
            Op::If { bits, value, body } => {
                self.settle(|_| true);
                let body = self.compiler.body(scope, &[body])?;
                self.push(Instruction::If { bits: *bits, value: *value, body });
            }
            Op::Sketch { .. } => return Err(scope.shape_only()),
            Op::Oracle(_) => return Err(SimulationError::Oracle(scope.routine.name().into())),
            Op::Mark(_) => {}
        }
        Ok(())
    }

    fn gate(&mut self, scope: &PlacedRoutine, gate: &Gate) -> Result<(), SimulationError> {
        let (controls, target) = (scope.literals(&gate.controls), scope.place(gate.target));
        self.program.gates += 1;
        if is_flip(gate.kind) {
            self.flips.flip(&mut self.compiler.stored, controls, target);
        } else {
            let matrix = gate.kind.matrix().ok_or_else(|| scope.shape_only())?;
            self.flips.kernel(&mut self.compiler.stored, Kernel::gate(matrix, controls, target));
        }
        Ok(())
    }

    fn multiplexor(
        &mut self,
        scope: &PlacedRoutine,
        rotation: &Multiplexor,
    ) -> Result<(), SimulationError> {
        let angles = rotation.angles.as_ref().ok_or_else(|| scope.shape_only())?;
        self.program.gates += angles.len() as u128;
        let kernel = Kernel {
            target: Some(scope.place(rotation.target)),
            controls: scope.literals(&rotation.controls),
            selects: rotation.address.iter().map(|qubit| scope.place(qubit)).collect(),
            table: angles.iter().map(|&angle| gray::RotationAxis::Y.rotation(angle)).collect(),
        };
        self.flips.kernel(&mut self.compiler.stored, kernel);
        Ok(())
    }

    fn repeat(
        &mut self,
        scope: &PlacedRoutine,
        mut count: u128,
        body: &[Op],
    ) -> Result<(), SimulationError> {
        if count as f64 * body.len().max(1) as f64 <= TINY {
            return (0..count).try_for_each(|_| self.write(scope, body));
        }
        self.settle(|_| true);
        while count > 0 {
            // A round that stores new qubits took them to be zero, so it cannot serve again.
            let round = self.compiler.body(scope, &[body])?;
            let rounds = if round.stores.is_empty() { count } else { 1 };
            if round.steps.is_empty() {
                self.program.gates += rounds * round.gates;
            } else {
                self.push(Instruction::Repeat(rounds, round));
            }
            count -= rounds;
        }
        Ok(())
    }

    fn call(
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
        let concerns = |place| places.contains(&place);
        if self.flips.defers(&mut self.compiler.stored, concerns) {
            self.settle(concerns);
        }
        let program = self.compiler.callee(routine, &places)?;
        let stored = &mut self.compiler.stored;
        program.stores.iter().for_each(|&place| stored.insert(place));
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

    /// Makes the state hold the true value of a qubit.
    fn observed(&mut self, place: Place) -> Place {
        self.settle(|other| other == place);
        self.compiler.stored.insert(place);
        place
    }

    /// Writes out all that is held back about some qubits, and ends the current list of kernels.
    fn settle(&mut self, concerns: impl Fn(Place) -> bool) {
        let kernels = self.flips.settle(&mut self.compiler.stored, concerns);
        if !kernels.is_empty() {
            self.push(Instruction::Kernels(kernels));
        }
    }

    fn push(&mut self, step: Instruction) {
        self.program.is_complex |= match &step {
            Instruction::Kernels(kernels) => !kernels.iter().all(Kernel::is_real),
            Instruction::Call(callee) => callee.is_complex,
            Instruction::Repeat(_, body) | Instruction::If { body, .. } => body.is_complex,
            Instruction::Transform(_) | Instruction::Measure(..) | Instruction::Reset(_) => false,
        };
        self.program.steps.push(step);
    }
}
