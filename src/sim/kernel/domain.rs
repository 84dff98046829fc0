//! Tabulating a new kernel from the values of others.

use smallvec::SmallVec;

use super::{GateMatrix, IDENTITY, Kernel, Literals, Matrices, Place, Places, ZERO};

/// A value for each qubit of a domain, as bits: the selects first, then the computed qubits, the
/// target and two constants.
pub(in crate::sim) type Assignment = u64;

/// The first of the bits that stand for qubits whose values are computed.
const FIRST_COMPUTED: usize = 16;
const TARGET: u8 = 61;
const ALWAYS_CLEAR: u8 = 62;
const ALWAYS_SET: u8 = 63;

/// The qubits of a kernel whose table is yet to be filled.
pub(in crate::sim) struct Domain {
    pub target: Option<Place>,
    pub controls: Literals,
    pub selects: Places,
}

impl Domain {
    /// The most computed qubits that a point has room for.
    pub const MAX_COMPUTED: usize = TARGET as usize - FIRST_COMPUTED;

    /// The domain that selects by each of `reads` that is neither the target nor a control.
    pub fn new(
        target: Option<Place>,
        controls: Literals,
        reads: impl Iterator<Item = Place>,
    ) -> Self {
        let is_free = |&read: &Place| {
            Some(read) != target && controls.iter().all(|&(control, _)| control != read)
        };
        let mut selects: Places = reads.filter(is_free).collect();
        selects.sort_unstable();
        selects.dedup();
        Self { target, controls, selects }
    }

    /// The bit of a point that holds the `index`th computed qubit.
    pub fn computed_bit(index: usize) -> Assignment {
        1 << (FIRST_COMPUTED + index)
    }

    pub fn tabulate(self, matrix_at: impl Fn(Assignment) -> GateMatrix) -> Option<Kernel> {
        let Self { target, controls, selects } = self;
        let mut table = Vec::with_capacity(1 << selects.len());
        for entry in 0..1 << selects.len() {
            table.push(matrix_at(entry | 1 << ALWAYS_SET));
        }
        Kernel { target, controls, selects, table: Matrices::from_vec(table) }.simplified()
    }

    /// Evaluates `kernel`, all of whose qubits must be in this domain.
    pub fn reader<'a>(&self, kernel: &'a Kernel) -> KernelView<'a> {
        self.reader_with(kernel, &[])
    }

    /// Evaluates `kernel`, taking the values of `computed` from their own bits of a point.
    pub fn reader_with<'a>(&self, kernel: &'a Kernel, computed: &[Place]) -> KernelView<'a> {
        let bit = |place: Place| match computed.iter().position(|&other| other == place) {
            Some(index) => (FIRST_COMPUTED + index) as u8,
            None => self.bit(place),
        };
        let mut required = [0, 0];
        for &(place, value) in &kernel.controls {
            required[usize::from(value)] |= 1 << bit(place);
        }
        let selects = kernel.selects.iter().map(|&place| bit(place)).collect();
        let reads_target = self.target.is_some_and(|target| kernel.depends_on(target));
        KernelView { table: &kernel.table, selects, required, reads_target }
    }

    /// The bit of a point that holds a qubit. One that is not in the domain reads 0.
    pub fn bit(&self, place: Place) -> u8 {
        match self.selects.binary_search(&place) {
            Ok(bit) => bit as u8,
            Err(_) if self.target == Some(place) => TARGET,
            Err(_) if self.controls.contains(&(place, true)) => ALWAYS_SET,
            Err(_) => ALWAYS_CLEAR,
        }
    }
}

/// A kernel, seen from a domain.
pub(in crate::sim) struct KernelView<'a> {
    table: &'a [GateMatrix],
    selects: SmallVec<[u8; 16]>,
    /// The bits that the controls need clear, and those that they need set.
    required: [Assignment; 2],
    /// Whether the kernel is a diagonal one that depends on the domain's target.
    reads_target: bool,
}

impl KernelView<'_> {
    /// What the kernel does to the domain's target.
    #[inline(always)]
    pub fn matrix(&self, point: Assignment) -> GateMatrix {
        if self.reads_target {
            [[self.entry(point)[0][0], ZERO], [ZERO, self.entry(point | 1 << TARGET)[0][0]]]
        } else {
            *self.entry(point)
        }
    }

    /// Whether a kernel that only flips does so here.
    #[inline(always)]
    pub fn flips(&self, point: Assignment) -> bool {
        self.entry(point)[0][0] == ZERO
    }

    #[inline(always)]
    fn entry(&self, point: Assignment) -> &GateMatrix {
        let [clear, set] = self.required;
        if point & clear != 0 || !point & set != 0 {
            return &IDENTITY;
        }
        let index = self.selects.iter().rev().fold(0, |index, bit| index << 1 | point >> bit & 1);
        &self.table[index as usize]
    }
}
