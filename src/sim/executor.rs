//! Running a compiled program on whichever simulator suits its state.

use num_complex::Complex64;
use pulp::Arch;

use super::compile::{CompiledBody, Instruction};
use super::dense::StateFormat;
use super::kernel::{Kernel, Literals, Place};
use super::limits::{DENSE_BYTES, SPARSE_BYTES};
use super::shots::Observer;
use super::sparse::{self, Sparse, SparseRunner};
use super::state::{Slots, State, Store, has_bit};
use super::transform::PlacedTransform;
use super::{RunResult, SimulationError, SimulationMethod, SimulatorOptions};
use crate::cancellation::{Cancellation, Cancelled, Throttled};

/// A state stays sparse while no more than one amplitude in 2 to this power is non-zero.
pub(super) const SPARSE_HANDICAP_BITS: usize = 12;
/// A kernel takes the sparse simulator about as long for one amplitude as the dense one for 2 to
/// this power. The dense one skips qubits that are still zero.
const KERNEL_HANDICAP_BITS: usize = 8;
/// Up to this many qubits the dense simulator is always fast.
pub(super) const ALWAYS_DENSE_QUBITS: usize = 18;
/// An instruction takes at least about this many nanoseconds.
const WORK_PER_INSTRUCTION: usize = 16;

pub(super) struct Executor<'a> {
    state: State,
    format: StateFormat,
    /// With more amplitudes than this, a sparse state may become dense.
    sparse_rows: usize,
    /// The amplitudes at which the choice of store is next made.
    next_choice: usize,
    /// With more amplitudes than this, a sparse state is over its limit.
    most_rows: usize,
    runner: SparseRunner,
    qubits: u128,
    gates: u128,
    observe: Observer<'a>,
    cancellation: Throttled<'a>,
}

impl<'a> Executor<'a> {
    /// Runs a program from the zero state.
    pub fn run(
        program: &CompiledBody,
        qubits: u128,
        (options, arch): (SimulatorOptions, Arch),
        observe: Observer<'a>,
        cancellation: Cancellation<'a>,
    ) -> Result<RunResult, SimulationError> {
        let slots = Slots::new(&program.stores, qubits);
        let SimulatorOptions { method, precision } = options;
        let format =
            StateFormat { qubits: slots.len(), is_complex: program.is_complex, precision, arch };
        let fits = format.bytes() <= DENSE_BYTES;
        let sparse_rows = match method {
            Some(SimulationMethod::Dense) if !fits => {
                return Err(SimulationError::TooLarge {
                    qubits,
                    bytes: format.bytes(),
                    limit: DENSE_BYTES,
                });
            }
            Some(SimulationMethod::Dense) => 0,
            None if format.qubits <= ALWAYS_DENSE_QUBITS => 0,
            None if fits => 1 << (format.qubits - SPARSE_HANDICAP_BITS),
            _ => usize::MAX,
        };
        let store = match sparse_rows {
            0 => Store::Dense(format.state(&mut [(0, Complex64::ONE)].into_iter())?),
            _ => Store::Sparse(Sparse::zero_state(slots.len())),
        };
        let mut executor = Self {
            most_rows: Sparse::most_rows(slots.len(), SPARSE_BYTES),
            runner: SparseRunner::new(arch),
            state: State { store, slots },
            format,
            sparse_rows,
            next_choice: sparse_rows,
            qubits,
            gates: 0,
            observe,
            cancellation: cancellation.throttled(),
        };
        let mut bits = vec![false; program.bits];
        if format.is_tiled() && rayon::current_num_threads() > 1 {
            // From inside the pool, sharing a sweep puts no thread to sleep.
            rayon::scope(|_| executor.execute(program, &mut bits))?;
        } else {
            executor.execute(program, &mut bits)?;
        }
        let Self { state, gates, .. } = executor;
        let method = match state.store {
            Store::Dense(_) => SimulationMethod::Dense,
            Store::Sparse(_) => SimulationMethod::Sparse,
        };
        Ok(RunResult { state, bits, gates, qubits, method })
    }

    fn execute(
        &mut self,
        program: &CompiledBody,
        bits: &mut [bool],
    ) -> Result<(), SimulationError> {
        self.gates += program.gates;
        self.cancellation.spend(WORK_PER_INSTRUCTION * (1 + program.steps.len()))?;
        for step in &program.steps {
            match step {
                Instruction::Kernels(kernels) => self.apply(kernels)?,
                Instruction::Transform(placed) => self.transform(placed)?,
                Instruction::Call(callee) => self.execute(callee, &mut vec![false; callee.bits])?,
                Instruction::Repeat(count, body) => {
                    (0..*count).try_for_each(|_| self.execute(body, bits))?;
                }
                Instruction::If { bits: register, value, body } => {
                    let held = &bits[register.start..][..register.len];
                    let fits = held.len() >= (u128::BITS - value.leading_zeros()) as usize;
                    if fits && held.iter().enumerate().all(|(at, &bit)| bit == has_bit(*value, at))
                    {
                        self.execute(body, bits)?;
                    }
                }
                Instruction::Measure(place, bit) => {
                    bits[bit.0] = self.measure(*place, |seen| seen)?
                }
                Instruction::Reset(place) => _ = self.measure(*place, |_| false)?,
            }
        }
        Ok(())
    }

    fn apply(&mut self, mut kernels: &[Kernel]) -> Result<(), SimulationError> {
        while let State { store: Store::Sparse(sparse), slots } = &mut self.state
            && !kernels.is_empty()
        {
            let most_rows = self.next_choice.min(self.most_rows);
            let done =
                self.runner.apply(sparse, (kernels, slots), most_rows, &mut self.cancellation)?;
            kernels = &kernels[done..];
            self.choose_store()?;
        }
        if let State { store: Store::Dense(dense), slots } = &mut self.state
            && !kernels.is_empty()
        {
            dense.apply(kernels, slots, &mut self.cancellation)?;
        }
        Ok(())
    }

    fn transform(&mut self, placed: &PlacedTransform) -> Result<(), SimulationError> {
        // A matrix is far slower on a sparse state than a kernel is.
        self.make_dense_beyond(self.sparse_rows)?;
        let State { store, slots } = &mut self.state;
        match store {
            Store::Dense(dense) => dense.transform(placed, slots, &mut self.cancellation)?,
            Store::Sparse(sparse) => {
                sparse.transform(placed, slots);
                self.cancellation.spend(sparse::WORK_PER_AMPLITUDE * sparse.amplitudes().len())?;
            }
        }
        self.choose_store()
    }

    fn choose_store(&mut self) -> Result<(), SimulationError> {
        let Store::Sparse(sparse) = &self.state.store else { return Ok(()) };
        let (qubits, amplitudes) = (self.qubits, sparse.amplitudes().len());
        if amplitudes > self.next_choice {
            let break_even = 1 << sparse.used_slots().saturating_sub(KERNEL_HANDICAP_BITS);
            self.next_choice = self.most_rows.min(break_even);
            self.make_dense_beyond(self.next_choice)
        } else if amplitudes > self.most_rows {
            Err(SimulationError::NotSparse { qubits, amplitudes, bytes: self.format.bytes() })
        } else {
            Ok(())
        }
    }

    /// Makes a sparse state dense if it has more amplitudes than `rows`.
    fn make_dense_beyond(&mut self, rows: usize) -> Result<(), SimulationError> {
        if let Store::Sparse(sparse) = &self.state.store
            && sparse.amplitudes().len() > rows
        {
            self.runner = SparseRunner::new(self.format.arch);
            let dense = self.format.state(&mut sparse.indexed())?;
            self.state.store = Store::Dense(dense);
        }
        Ok(())
    }

    /// Measures a qubit, and leaves it with a value that depends on what was seen.
    fn measure(&mut self, place: Place, left: impl Fn(bool) -> bool) -> Result<bool, Cancelled> {
        let State { store, slots } = &mut self.state;
        let probabilities = match store {
            Store::Dense(dense) => dense.probabilities(slots.of(place), &mut self.cancellation)?,
            Store::Sparse(sparse) => {
                self.cancellation.spend(sparse::WORK_PER_AMPLITUDE * sparse.amplitudes().len())?;
                sparse.probabilities(slots.of(place))
            }
        };
        let seen = (self.observe)(probabilities[1] / (probabilities[0] + probabilities[1]));
        let mut collapse = [[Complex64::ZERO; 2]; 2];
        let (from, to) = (usize::from(seen), usize::from(left(seen)));
        collapse[to][from] = probabilities[from].sqrt().recip().into();
        let collapse = Kernel::gate(collapse, Literals::new(), place);
        match store {
            Store::Dense(dense) => dense.apply_once(&[collapse], slots, &mut self.cancellation)?,
            Store::Sparse(sparse) => self.runner.apply_once(sparse, &collapse, slots),
        }
        Ok(seen)
    }
}
