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
    #[inline]
    pub fn gate(matrix: GateMatrix, controls: Literals, target: Place) -> Self {
        Self { target: Some(target), controls, selects: Places::new(), table: smallvec![matrix] }
    }

    /// The diagonal kernel that multiplies by `factor(i)`, for the number i in `selects`.
    pub fn phases(
        controls: Literals,
        selects: Places,
        factor: &dyn Fn(usize) -> Complex64,
    ) -> Self {
        let table = (0..1 << selects.len()).map(|entry| scalar(factor(entry))).collect();
        Self { target: None, controls, selects, table }
    }

    /// The qubits that it depends on but leaves as they are.
    #[inline]
    pub fn reads(&self) -> impl Iterator<Item = Place> + Clone + '_ {
        self.controls.iter().map(|&(place, _)| place).chain(self.selects.iter().copied())
    }

    pub fn depends_on(&self, place: Place) -> bool {
        self.reads().any(|read| read == place)
    }

    /// Whether it only permutes basis states.
    pub fn is_flip(&self) -> bool {
        self.table.iter().all(|matrix| is_equal(matrix, &NOT) || is_equal(matrix, &IDENTITY))
    }

    /// About the memory that it takes, nearly all of which is its table.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.table.capacity() * size_of::<GateMatrix>()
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
        for [[a, b], [c, d]] in self.table.iter_mut() {
            [*a, *b, *c, *d] = [snap(*a), snap(*b), snap(*c), snap(*d)];
        }
        if let Some(target) = self.target
            && self.table.iter().all(is_diagonal)
        {
            self.make_diagonal(target);
        }
        (0..self.selects.len()).rev().for_each(|bit| self.drop_needless_select(bit));
        (self.table.len() > 1 || !is_equal(&self.table[0], &IDENTITY)).then_some(self)
    }

    /// Turns the target of a table of diagonal matrices into a select, or into a control.
    fn make_diagonal(&mut self, target: Place) {
        self.target = None;
        let len = self.table.len();
        if self.table.iter().all(|matrix| matrix[0][0] == ONE) {
            self.controls.push((target, true));
            return self.table.iter_mut().for_each(|matrix| *matrix = scalar(matrix[1][1]));
        }
        self.selects.push(target);
        self.table.reserve_exact(len);
        for entry in 0..len {
            let [[low, _], [_, high]] = self.table[entry];
            self.table[entry] = scalar(low);
            self.table.push(scalar(high));
        }
    }

    /// Forgets a select that makes no difference, or turns it into a control.
    fn drop_needless_select(&mut self, bit: usize) {
        let (table, step) = (&mut self.table[..], 1 << bit);
        let half = table.len() / 2;
        // The entry in which the select is 0 and the others spell this number.
        let low = |others: usize| others + (others & !(step - 1));
        let is_idle = |offset| (0..half).all(|at| is_equal(&table[low(at) + offset], &IDENTITY));
        let kept = if (0..half).all(|at| is_equal(&table[low(at)], &table[low(at) + step])) {
            0
        } else if let Some(kept) = [step, 0].into_iter().find(|&kept| is_idle(step - kept)) {
            self.controls.push((self.selects[bit], kept != 0));
            kept
        } else {
            return;
        };
        (0..half).for_each(|at| table[at] = table[low(at) + kept]);
        self.table.truncate(half);
        self.table.shrink_to_fit();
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

/// The entry of a diagonal kernel's table for this factor.
#[inline]
pub(super) fn scalar(factor: Complex64) -> GateMatrix {
    [[factor, ZERO], [ZERO, factor]]
}

#[inline]
pub(super) fn is_diagonal(matrix: &GateMatrix) -> bool {
    matrix[0][1] == ZERO && matrix[1][0] == ZERO
}

/// Compares as `==` does, which on nested arrays is not inlined.
#[inline]
pub(super) fn is_equal([[a, b], [c, d]]: &GateMatrix, [[e, f], [g, h]]: &GateMatrix) -> bool {
    *a == *e && *b == *f && *c == *g && *d == *h
}

#[inline]
fn snap(value: Complex64) -> Complex64 {
    let part = |value: f64| {
        if value.abs() < NEGLIGIBLE {
            0.0
        } else if (value.abs() - 1.0).abs() < NEGLIGIBLE {
            1f64.copysign(value)
        } else {
            value
        }
    };
    Complex64::new(part(value.re), part(value.im))
}

#[inline]
pub(super) fn product(left: &GateMatrix, right: &GateMatrix) -> GateMatrix {
    let row = |[a, b]: [Complex64; 2]| {
        [a * right[0][0] + b * right[1][0], a * right[0][1] + b * right[1][1]]
    };
    [row(left[0]), row(left[1])]
}
