//! Walking a routine's body.

mod calls;
mod repeats;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalyst::Catalysts;
use super::flips::Flips;
use super::{CompiledBody, Compiler, Ending, Instruction, gray};
use crate::circuit::{Control, Gate, Multiplexor, Op, Qubit, Routine, RoutineId};
use crate::sim::SimulationError;
use crate::sim::kernel::{Kernel, Literals, Place, Places};
use crate::sim::profile::{Profile, is_flip};
use crate::sim::transform::PlacedTransform;
use repeats::{LONG_BODY, Repeats};

/// A call or a repetition of at most this many operations is always written out.
pub(in crate::sim) const TINY: f64 = 8.0;
/// Compiling one operation takes about this many nanoseconds.
const WORK_PER_OPERATION: usize = 100;
/// A list of steps has room for up to twice as many as it holds.
const STEP_BYTES: usize = 2 * size_of::<Instruction>();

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
    catalysts_before: Catalysts,
    calls: FxHashMap<RoutineId, u64>,
    /// The addresses of the callees and matrices whose bytes the program has counted.
    counted: FxHashSet<usize>,
}

impl<'a, 'cache> Writer<'a, 'cache> {
    pub fn new(compiler: &'a mut Compiler<'cache>) -> Self {
        Self {
            flips: Flips::new(compiler.fused_selects),
            program: CompiledBody::default(),
            stored_before: compiler.stored.in_order().len(),
            catalysts_before: compiler.stored.catalysts.clone(),
            calls: FxHashMap::default(),
            counted: FxHashSet::default(),
            compiler,
        }
    }

    pub fn finish(mut self, ending: Ending) -> CompiledBody {
        self.store_catalysts(&|_| ending == Ending::Closed);
        self.settle(|_| true);
        self.program.catalysts = self.compiler.stored.catalysts_since(&self.catalysts_before);
        self.program.stores = self.compiler.stored.in_order()[self.stored_before..].to_vec();
        self.program
    }

    pub fn write(&mut self, scope: &PlacedRoutine, ops: &[Op]) -> Result<(), SimulationError> {
        let (mut done, mut repeats) = (0, (ops.len() >= LONG_BODY).then(Repeats::default));
        while done < ops.len() {
            if let Some(repeats) = &mut repeats
                && let Some(len) = self.write_repeat(repeats, (scope, ops), done)?
            {
                done += len;
                continue;
            }
            let run = &ops[done..][..gray::run_length(&ops[done..])];
            done += run.len();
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
                self.store_catalysts(&|_| true);
                self.settle(|_| true);
                let body = self.compiler.body(scope, &[body], Ending::Closed)?;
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
            let round = self.compiler.body(scope, &[body], Ending::Open)?;
            let changed: Places = round.catalysts.iter().map(|&(place, _)| place).collect();
            let rounds = if round.stores.is_empty() && changed.is_empty() { count } else { 1 };
            if round.steps.is_empty() {
                self.program.gates += rounds * round.gates;
            } else {
                self.push(Instruction::Repeat(rounds, round));
            }
            count -= rounds;
            if count > 0 {
                // A catalyst that changed in every round would have each round compiled.
                changed.into_iter().for_each(|place| _ = self.observed(place));
            }
        }
        Ok(())
    }

    /// Makes the state hold the true value of a qubit.
    fn observed(&mut self, place: Place) -> Place {
        self.store_catalysts(&|other| other == place);
        self.settle(|other| other == place);
        self.compiler.stored.insert(place);
        place
    }

    fn store_catalysts(&mut self, concerns: &dyn Fn(Place) -> bool) {
        self.flips.store_catalysts(&mut self.compiler.stored, concerns);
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
        let mut once = |address, bytes| if self.counted.insert(address) { bytes } else { 0 };
        let held = match &step {
            Instruction::Kernels(kernels) => kernels.iter().map(Kernel::bytes).sum(),
            Instruction::Call(callee) => once(Arc::as_ptr(callee).addr(), callee.bytes),
            Instruction::Repeat(_, body) | Instruction::If { body, .. } => body.bytes,
            Instruction::Transform(PlacedTransform { transform, .. }) => {
                once(Arc::as_ptr(transform).addr(), transform.bytes)
            }
            Instruction::Measure(..) | Instruction::Reset(_) => 0,
        };
        self.program.bytes = self.program.bytes.saturating_add(held).saturating_add(STEP_BYTES);
        self.program.steps.push(step);
    }
}
