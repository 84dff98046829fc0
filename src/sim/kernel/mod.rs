//! The one operation that the simulators apply: a multiplexed, controlled 2×2 matrix.

mod domain;

use num_complex::Complex64;
use smallvec::{SmallVec, smallvec};

pub(super) use domain::Domain;

/// A qubit, numbered as in the outermost routine.
pub(super) type Place = u32;
pub(super) type Places = SmallVec<[Place; 4]>;

/// The condition that a qubit has a value.
pub(super) type Literal = (Place, bool);
pub(super) type Literals = SmallVec<[Literal; 4]>;

/// A 2×2 matrix, by rows.
pub(super) type GateMatrix = [[Complex64; 2]; 2];
pub(super) type Matrices = SmallVec<[GateMatrix; 1]>;

const ZERO: Complex64 = Complex64::ZERO;
const ONE: Complex64 = Complex64::ONE;
pub(super) const IDENTITY: GateMatrix = [[ONE, ZERO], [ZERO, ONE]];
pub(super) const NOT: GateMatrix = [[ZERO, ONE], [ONE, ZERO]];

/// The most qubits that may index a table, which then takes 256 KiB.
pub(super) const MAX_SELECTS: usize = 12;

/// A number this close to 0 or ±1 differs by rounding error, and is taken to be exactly that.
pub(super) const NEGLIGIBLE: f64 = 4e-15;

/// Where all the controls hold, applies `table[i]` to the target, for the number i in `selects`.
/// A diagonal kernel has no target, and its entries are multiples of the identity.
#[derive(Clone, Debug)]
pub(super) struct Kernel {
    pub target: Option<Place>,
    pub controls: Literals,
    /// The qubits that index the table, lowest bit first.
    pub selects: Places,
    pub table: Matrices,
}

impl Kernel {
    pub fn gate(matrix: GateMatrix, controls: Literals, target: Place) -> Self {
        Self { target: Some(target), controls, selects: Places::new(), table: smallvec![matrix] }
    }

    /// The qubits that it depends on but leaves as they are.
    pub fn reads(&self) -> impl Iterator<Item = Place> + Clone + '_ {
        self.controls.iter().map(|&(place, _)| place).chain(self.selects.iter().copied())
    }

    pub fn depends_on(&self, place: Place) -> bool {
        self.reads().any(|read| read == place)
    }

    /// Whether it only permutes basis states.
    pub fn is_flip(&self) -> bool {
        self.table.iter().all(|matrix| *matrix == NOT || *matrix == IDENTITY)
    }

    pub fn is_real(&self) -> bool {
        self.table.as_flattened().as_flattened().iter().all(|entry| entry.im == 0.0)
    }

    /// Changes this kernel into X on `place`, then the kernel, and then X again.
    pub fn conjugate_by_x(&mut self, place: Place) {
        if self.target == Some(place) {
            for matrix in &mut self.table {
                matrix.as_flattened_mut().reverse();
            }
        } else if let Some(bit) = self.selects.iter().position(|&select| select == place) {
            for pair in self.table.chunks_exact_mut(2 << bit) {
                pair.rotate_left(1 << bit);
            }
        }
        self.controls.iter_mut().for_each(|(control, value)| *value ^= *control == place);
    }

    /// This kernel in its cheapest form, or `None` for the identity.
    pub fn simplified(mut self) -> Option<Self> {
        for entry in self.table.as_flattened_mut().as_flattened_mut() {
            *entry = Complex64::new(snap(entry.re), snap(entry.im));
        }
        if let Some(target) = self.target
            && self.table.iter().all(|matrix| matrix[0][1] == ZERO && matrix[1][0] == ZERO)
        {
            let factors = [0, 1].iter().flat_map(|&at| self.table.iter().map(move |m| m[at][at]));
            self.table = factors.map(|factor| [[factor, ZERO], [ZERO, factor]]).collect();
            self.selects.push(target);
            self.target = None;
        }
        (0..self.selects.len()).rev().for_each(|bit| self.drop_needless_select(bit));
        (self.table[..] != [IDENTITY]).then_some(self)
    }

    /// Forgets a select that makes no difference, or turns it into a control.
    fn drop_needless_select(&mut self, bit: usize) {
        let half =
            |value: bool| self.table.chunks_exact(1 << bit).skip(value.into()).step_by(2).flatten();
        let idle = |value: bool| half(value).all(|matrix| *matrix == IDENTITY);
        let kept = if half(false).eq(half(true)) {
            false
        } else if let Some(active) = [true, false].into_iter().find(|&value| idle(!value)) {
            self.controls.push((self.selects[bit], active));
            active
        } else {
            return;
        };
        self.table = half(kept).copied().collect();
        self.selects.remove(bit);
    }

    /// The controls and selects of one kernel that does the work of two with the same target.
    /// Either may be diagonal instead.
    pub fn joint_domain(&self, other: &Self) -> Domain {
        let target = self.target.or(other.target);
        let shared = self.controls.iter().filter(|control| other.controls.contains(control));
        Domain::new(target, shared.copied().collect(), self.reads().chain(other.reads()))
    }

    /// The product of this kernel and then `later`, on their joint domain.
    pub fn then(&self, later: &Self, domain: Domain) -> Option<Self> {
        let (first, second) = (domain.reader(self), domain.reader(later));
        domain.tabulate(|point| product(&second.matrix(point), &first.matrix(point)))
    }
}

fn snap(value: f64) -> f64 {
    if value.abs() < NEGLIGIBLE {
        0.0
    } else if (value.abs() - 1.0).abs() < NEGLIGIBLE {
        value.signum()
    } else {
        value
    }
}

fn product(left: &GateMatrix, right: &GateMatrix) -> GateMatrix {
    let row = |[a, b]: [Complex64; 2]| {
        [a * right[0][0] + b * right[1][0], a * right[0][1] + b * right[1][1]]
    };
    [row(left[0]), row(left[1])]
}
