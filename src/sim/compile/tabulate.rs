//! Finding a routine's matrix, by running its gates on all its basis states at once.
//!
//! The input is Σⱼ|j⟩|j⟩, so the output is Σⱼ U|j⟩|j⟩. A qubit that no gate changes is its own
//! record, and needs no copy.

use std::mem;
use std::sync::Arc;

use super::cache::{CacheKey, Compiled};
use super::stored::StoredQubits;
use super::{Compiler, Ending, fuse};
use crate::circuit::{Builder, Qubit, Routine};
use crate::sim::executor::Executor;
use crate::sim::kernel::{NEGLIGIBLE, Place};
use crate::sim::plan::MOST_TABULATING_QUBITS;
use crate::sim::transform::Transform;
use crate::sim::{Precision, RunResult, SimulationError, SimulationMethod, SimulatorOptions};

/// A larger amplitude in scratch is no rounding error, and the routine then has no matrix.
const DIRTY: f64 = 1e-12;
/// Scratch that a plan has not foreseen may add this many qubits to the dense state.
const UNFORESEEN_QUBITS: u32 = 2;

impl Compiler<'_> {
    /// Returns the matrix of `routine`, if the plan wants it and the routine leaves its scratch at
    /// zero.
    pub(super) fn transform(
        &mut self,
        routine: &Routine,
    ) -> Result<Option<Arc<Transform>>, SimulationError> {
        let treatment = self.plan.treatment(routine);
        let Some(method) = treatment.tabulation else { return Ok(None) };
        let key = CacheKey::Matrix(routine.id(), treatment.fingerprint);
        if let Some(compiled) = self.cache.get(&key) {
            return Ok(compiled.transform);
        }
        let compiled = self.tabulate(routine, method)?;
        let transform = compiled.transform.clone();
        self.cache.insert(key, routine, compiled);
        Ok(transform)
    }

    fn tabulate(
        &mut self,
        routine: &Routine,
        method: SimulationMethod,
    ) -> Result<Compiled, SimulationError> {
        let written = self.profiler.known(routine.id()).written;
        let mut qubits = routine.qubits();
        let mut records = Vec::new();
        let prepare = Builder::default().record(|c| {
            for qubit in (0..routine.width()).map(Qubit) {
                c.h(qubit);
                if written >> qubit.0 & 1 == 0 {
                    records.push(qubit);
                } else {
                    records.push(Qubit(qubits));
                    c.cx(qubit, Qubit(qubits));
                    qubits += 1;
                }
            }
        });
        let places: Vec<Place> = (0..qubits as Place).collect();
        let stored = mem::replace(&mut self.stored, StoredQubits::new(places.len()));
        let selects = mem::replace(&mut self.fused_selects, fuse::worthwhile_selects(qubits));
        let program = self.routine(routine, &places, &[&prepare, routine.ops()], Ending::Closed);
        (self.stored, self.fused_selects) = (stored, selects);
        let program = program?;

        let fits = program.stores.len() <= (MOST_TABULATING_QUBITS + UNFORESEEN_QUBITS) as usize;
        let method = Some(if fits { method } else { SimulationMethod::Sparse });
        let settings = (SimulatorOptions { method, precision: Precision::Double }, self.arch);
        let cancellation = self.cancellation.cancellation;
        let never_measured = &mut |_| false;
        let transform =
            match Executor::run(&program, qubits, settings, never_measured, cancellation) {
                Ok(mut result) => {
                    result.gates -= prepare.len() as u128;
                    self.read(routine, &records, &result)?
                }
                // The state did not fit, and the routine runs as gates.
                Err(_) => cancellation.check().map(|()| None)?,
            };
        Ok(Compiled { program: Arc::new(program), transform: transform.map(Arc::new) })
    }

    /// Reads the matrix from the output, in which `records` hold the input.
    fn read(
        &self,
        routine: &Routine,
        records: &[Qubit],
        RunResult { state, gates, .. }: &RunResult,
    ) -> Result<Option<Transform>, SimulationError> {
        let order = 1usize << records.len();
        let scale = (order as f64).sqrt();
        let (mut entries, mut is_clean) = (Vec::new(), true);
        state.for_each(self.cancellation.cancellation, |probability, row| {
            if probability * order as f64 <= NEGLIGIBLE.powi(2) {
                return;
            }
            let value = scale * state.amplitude_in(row).re;
            if (routine.width()..routine.qubits()).any(|qubit| state.bit(row, Qubit(qubit))) {
                is_clean &= value.abs() <= DIRTY;
                return;
            }
            let push = |number: usize, qubit| number << 1 | usize::from(state.bit(row, qubit));
            let output = (0..routine.width()).map(Qubit).rfold(0, push);
            entries.push((output, records.iter().copied().rfold(0, push), value));
        })?;
        Ok(is_clean.then(|| Transform::new(order, &entries, *gates)).flatten())
    }
}
