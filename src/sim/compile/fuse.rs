//! Multiplying kernels together, across those with which they commute.

use rustc_hash::FxHashMap;

use super::sandwich::Sandwiches;
use crate::sim::kernel::{Kernel, Place};

/// A fused table may have this many times the entries of its two parts.
const TABLE_GROWTH: usize = 4;
/// The time of a diagonal kernel, relative to one that mixes pairs of amplitudes.
const DIAGONAL_COST: f64 = 0.75;

/// The selects up to which building a table takes less time than a pass over so many qubits.
pub(super) fn worthwhile_selects(qubits: u128) -> usize {
    qubits.saturating_sub(9).clamp(1, 8) as usize
}

/// The latest kernels to change a qubit and to depend on it.
#[derive(Clone, Copy, Default)]
struct Latest {
    write: Option<usize>,
    read: Option<usize>,
}

pub(super) struct Fuser {
    max_selects: usize,
    waiting: Sandwiches,
    /// The kernels in order, with a gap where a kernel has moved on or cancelled.
    kernels: Vec<Option<Kernel>>,
    latest: FxHashMap<Place, Latest>,
    latest_diagonal: Option<usize>,
}

impl Fuser {
    pub fn new(max_selects: usize) -> Self {
        let (waiting, kernels, latest) = Default::default();
        Self { max_selects, waiting, kernels, latest, latest_diagonal: None }
    }

    pub fn take(&mut self) -> Vec<Kernel> {
        while let Some(kernel) = self.waiting.pop() {
            self.insert(kernel);
        }
        self.latest.clear();
        self.latest_diagonal = None;
        let mut kernels = Vec::with_capacity(self.kernels.iter().flatten().count());
        kernels.extend(self.kernels.drain(..).flatten());
        kernels
    }

    pub fn push(&mut self, kernel: Kernel) {
        if let Some(kernel) = self.waiting.push(kernel) {
            self.insert(kernel);
        }
    }

    fn insert(&mut self, kernel: Kernel) {
        let last_input = self.last_write(&kernel);
        let on_target = kernel.target.map(|target| self.latest(target)).unwrap_or_default();
        // The kernel commutes with all that come after this one.
        let barrier = last_input.max(on_target.write).max(on_target.read);
        let partners = match kernel.target {
            Some(_) => [on_target.write.max(on_target.read), None],
            None => [barrier, self.latest_diagonal],
        };
        for index in partners.into_iter().flatten() {
            let Some(earlier) = &self.kernels[index] else { continue };
            let moves_back = Some(index) >= barrier;
            let moves_on = || kernel.target.is_some() && self.last_write(earlier) < Some(index);
            let Some(fused) =
                (moves_back || moves_on()).then(|| self.fuse(earlier, &kernel)).flatten()
            else {
                continue;
            };
            self.kernels[index] = None;
            return match fused {
                Some(fused) if moves_back => self.put(index, fused),
                Some(fused) => self.append(fused),
                None => (),
            };
        }
        self.append(kernel);
    }

    /// The product, if it is cheaper than its factors. It may be the identity.
    fn fuse(&self, earlier: &Kernel, later: &Kernel) -> Option<Option<Kernel>> {
        if earlier.target.zip(later.target).is_some_and(|(first, second)| first != second) {
            return None;
        }
        let domain = earlier.joint_domain(later);
        let (first, second) = (earlier.table.len(), later.table.len());
        let room = (TABLE_GROWTH * (first + second)).min(1 << self.max_selects);
        let fits = domain.selects.len() <= room.max(first).max(second).ilog2() as usize;
        let apart = [earlier, later].map(|kernel| cost(kernel.target, kernel.controls.len()));
        let pays = cost(domain.target, domain.controls.len()) <= apart[0] + apart[1];
        (fits && pays).then(|| earlier.then(later, domain))
    }

    fn latest(&self, place: Place) -> Latest {
        self.latest.get(&place).copied().unwrap_or_default()
    }

    /// The latest kernel to change a qubit that `kernel` reads.
    fn last_write(&self, kernel: &Kernel) -> Option<usize> {
        kernel.reads().filter_map(|place| self.latest(place).write).max()
    }

    fn append(&mut self, kernel: Kernel) {
        self.kernels.push(None);
        self.put(self.kernels.len() - 1, kernel);
    }

    fn put(&mut self, index: usize, kernel: Kernel) {
        for place in kernel.reads() {
            let read = &mut self.latest.entry(place).or_default().read;
            *read = Some(index).max(*read);
        }
        let latest = match kernel.target {
            Some(target) => &mut self.latest.entry(target).or_default().write,
            None => &mut self.latest_diagonal,
        };
        *latest = Some(index).max(*latest);
        self.kernels[index] = Some(kernel);
    }
}

/// The time of a kernel, in passes over the state.
fn cost(target: Option<Place>, controls: usize) -> f64 {
    let share = 1.0 / f64::from(1u32 << controls.min(31));
    if target.is_some() { share } else { DIAGONAL_COST * share }
}
