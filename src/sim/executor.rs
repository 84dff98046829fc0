//! Running a compiled program on whichever simulator suits its state.

use num_complex::Complex64;
use pulp::Arch;

use super::compile::{CompiledBody, Instruction};
use super::dense::StateFormat;
use super::kernel::{Kernel, Literals, Place};
use super::limits::{DENSE_BYTES, SPARSE_BYTES};
use super::shots::Observer;
use super::sparse::Sparse;
use super::state::{Slots, State, Store, has_bit};
use super::transform::PlacedTransform;
use super::{RunResult, SimulationError, SimulationMethod, SimulatorOptions};
use crate::cancellation::{Cancellation, Cancelled, Throttled};

/// A gate takes the sparse simulator as long for one amplitude as the dense one for 2 to this power.
pub(super) const SPARSE_HANDICAP_BITS: usize = 12;
/// Up to this many qubits the dense simulator is always fast.
pub(super) const ALWAYS_DENSE_QUBITS: usize = 18;
/// An instruction takes at least about this many nanoseconds.
const WORK_PER_INSTRUCTION: usize = 16;
/// A kernel takes up to about this many nanoseconds for each amplitude of a sparse state.
const WORK_PER_SPARSE_AMPLITUDE: usize = 50;

pub(super) struct Executor<'a> {
    state: State,
    format: StateFormat,
    /// With more amplitudes than this, a sparse state becomes dense.
    sparse_rows: usize,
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
        let state = State { store: Store::Sparse(Sparse::zero_state(slots.len())), slots };
        let cancellation = cancellation.throttled();
        let mut executor =
            Self { state, format, sparse_rows, qubits, gates: 0, observe, cancellation };
        executor.choose_store()?;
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

    fn apply(&mut self, kernels: &[Kernel]) -> Result<(), SimulationError> {
        for (done, kernel) in kernels.iter().enumerate() {
            let State { store, slots } = &mut self.state;
            match store {
                Store::Sparse(sparse) => {
                    self.cancellation
                        .spend(WORK_PER_SPARSE_AMPLITUDE * sparse.amplitudes().len())?;
                    sparse.apply(kernel, slots);
                }
                Store::Dense(dense) => {
                    dense.apply(&kernels[done..], slots, &mut self.cancellation)?;
                    break;
                }
            }
            self.choose_store()?;
        }
        Ok(())
    }

    fn transform(&mut self, placed: &PlacedTransform) -> Result<(), SimulationError> {
        let State { store, slots } = &mut self.state;
        match store {
            Store::Dense(dense) => dense.transform(placed, slots, &mut self.cancellation)?,
            Store::Sparse(sparse) => {
                sparse.transform(placed, slots);
                self.cancellation.spend(WORK_PER_SPARSE_AMPLITUDE * sparse.amplitudes().len())?;
            }
        }
        self.choose_store()
    }

    fn choose_store(&mut self) -> Result<(), SimulationError> {
        let Store::Sparse(sparse) = &self.state.store else { return Ok(()) };
        let amplitudes = sparse.amplitudes().len();
        if amplitudes > self.sparse_rows {
            self.state.store = Store::Dense(self.format.state(sparse.indexed())?);
        } else if sparse.working_bytes() as f64 > SPARSE_BYTES {
            return Err(SimulationError::NotSparse {
                qubits: self.qubits,
                amplitudes,
                bytes: self.format.bytes(),
            });
        }
        Ok(())
    }

    /// Measures a qubit, and leaves it with a value that depends on what was seen.
    fn measure(&mut self, place: Place, left: impl Fn(bool) -> bool) -> Result<bool, Cancelled> {
        let State { store, slots } = &mut self.state;
        let probabilities = match store {
            Store::Dense(dense) => dense.probabilities(slots.of(place), &mut self.cancellation)?,
            Store::Sparse(sparse) => {
                self.cancellation.spend(WORK_PER_SPARSE_AMPLITUDE * sparse.amplitudes().len())?;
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
            Store::Sparse(sparse) => sparse.apply(&collapse, slots),
        }
        Ok(seen)
    }
}
