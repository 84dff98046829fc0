//! Dividing lists of kernels into stages, and applying those to a sparse state.

use num_complex::Complex64;
use pulp::Arch;
use rustc_hash::FxHashMap;

use super::flips::FlipRun;
use super::rows::Rows;
use super::{Sparse, WORK_PER_AMPLITUDE};
use crate::cancellation::{Cancelled, Throttled};
use crate::sim::kernel::{GateMatrix, IDENTITY, Kernel, NOT, Place, is_diagonal};
use crate::sim::sliced::WORD_BITS;
use crate::sim::state::Slots;

/// Consecutive kernels that are applied in the same way.
enum Stage {
    Flips(FlipRun),
    /// One diagonal kernel.
    Phases,
    /// One kernel that mixes no amplitudes, as a diagonal kernel and then a flip.
    PhasedFlip(Box<(Kernel, FlipRun)>),
    /// So many kernels that mix amplitudes or are diagonal, of which the first mixes.
    Mixing(usize),
}

impl Stage {
    fn plan(mut kernels: &[Kernel], slots: &Slots) -> Vec<Self> {
        let mut stages = Vec::new();
        while let Some(first) = kernels.first() {
            let (len, stage) = match first.target {
                None => (1, Self::Phases),
                Some(_) if first.is_flip() => {
                    let run = FlipRun::new(kernels, slots);
                    (run.len(), Self::Flips(run))
                }
                Some(target) if !mixes(first) => {
                    let (phases, flip) = phases_and_flip(first, target);
                    (1, Self::PhasedFlip(Box::new((phases, FlipRun::new(&[flip], slots)))))
                }
                Some(_) => {
                    let is_part = |kernel: &&Kernel| kernel.target.is_none() || mixes(kernel);
                    let len = kernels.iter().take_while(is_part).count();
                    (len, Self::Mixing(len))
                }
            };
            stages.push(stage);
            kernels = &kernels[len..];
        }
        stages
    }
}

/// Whether a kernel takes some basis state to a sum of two.
fn mixes(kernel: &Kernel) -> bool {
    let is_antidiagonal = |[[a, _], [_, d]]: &GateMatrix| [*a, *d] == [Complex64::ZERO; 2];
    !kernel.table.iter().all(|matrix| is_diagonal(matrix) || is_antidiagonal(matrix))
}

/// The factors of a kernel that does not mix.
fn phases_and_flip(kernel: &Kernel, target: Place) -> (Kernel, Kernel) {
    let Kernel { controls, selects, table, .. } = kernel;
    let factor = |entry: usize| {
        let (matrix, value) = (&table[entry % table.len()], entry / table.len());
        matrix[0][value] + matrix[1][value]
    };
    let reads = selects.iter().copied().chain([target]).collect();
    let flips = table.iter().map(|matrix| if is_diagonal(matrix) { IDENTITY } else { NOT });
    let flip = Kernel {
        target: Some(target),
        controls: controls.clone(),
        selects: selects.clone(),
        table: flips.collect(),
    };
    (Kernel::phases(controls.clone(), reads, &factor), flip)
}

/// Applies kernels to a sparse state, and keeps its plans and its memory from one list to the next.
pub(in crate::sim) struct SparseRunner {
    arch: Arch,
    /// The stages of each list of kernels, by its address.
    plans: FxHashMap<usize, Vec<Stage>>,
    rows: Rows,
}

impl SparseRunner {
    pub fn new(arch: Arch) -> Self {
        Self { arch, plans: FxHashMap::default(), rows: Rows::default() }
    }

    /// Applies a list of kernels that outlives the runner, until the state has over `most_rows`
    /// amplitudes. It returns the number of kernels that it applied.
    pub fn apply(
        &mut self,
        state: &mut Sparse,
        (kernels, slots): (&[Kernel], &Slots),
        most_rows: usize,
        cancellation: &mut Throttled,
    ) -> Result<usize, Cancelled> {
        let plan = self.plans.entry(kernels.as_ptr().addr());
        let mut done = 0;
        for stage in plan.or_insert_with(|| Stage::plan(kernels, slots)) {
            let rows = state.amplitudes.len();
            match stage {
                _ if rows > most_rows => break,
                Stage::Flips(run) => {
                    cancellation.spend(run.work * rows.div_ceil(WORD_BITS))?;
                    run.apply(self.arch, &mut state.columns, rows);
                    done += run.len();
                }
                Stage::Phases => {
                    cancellation.spend(rows)?;
                    state.apply_phases(&kernels[done], slots);
                    done += 1;
                }
                Stage::PhasedFlip(factors) => {
                    cancellation.spend(rows)?;
                    state.apply_phases(&factors.0, slots);
                    factors.1.apply(self.arch, &mut state.columns, rows);
                    done += 1;
                }
                Stage::Mixing(len) => {
                    let kernels = &kernels[done..][..*len];
                    self.rows.load(&state.columns, rows, kernels, slots);
                    for kernel in kernels {
                        if state.amplitudes.len() > most_rows {
                            break;
                        }
                        cancellation.spend(WORK_PER_AMPLITUDE * state.amplitudes.len())?;
                        self.rows.apply(kernel, slots, &mut state.amplitudes);
                        done += 1;
                    }
                    self.rows.store(&mut state.columns);
                }
            }
        }
        Ok(done)
    }

    /// Applies one kernel of any kind, and keeps no plan of it.
    pub fn apply_once(&mut self, state: &mut Sparse, kernel: &Kernel, slots: &Slots) {
        self.rows.load(&state.columns, state.amplitudes.len(), std::slice::from_ref(kernel), slots);
        self.rows.apply(kernel, slots, &mut state.amplitudes);
        self.rows.store(&mut state.columns);
    }
}
