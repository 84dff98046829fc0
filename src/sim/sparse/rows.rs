//! Applying kernels to basis states that are stored row by row, where a row can find its partner.

use num_complex::Complex64;
use smallvec::smallvec;

use super::partners::{Key, Partners, Row};
use super::{CANCELLED, scale};
use crate::sim::kernel::{GateMatrix, Kernel, Place};
use crate::sim::sliced::{self, WORD_BITS};
use crate::sim::state::Slots;

/// The basis state of each amplitude as a key of whole words. Its memory is kept between uses.
#[derive(Default)]
pub(super) struct Rows {
    /// The slot of each bit of a key, in ascending order. All other slots are zero in every row.
    slots: Vec<usize>,
    keys: Vec<u64>,
    /// Whether the keys differ from the columns that they were read from.
    is_changed: bool,
    /// The rows in which the controls hold, by the value of the target.
    active: [Vec<Row>; 2],
    partners: Partners,
}

/// A kernel whose qubits are bits of a key.
struct KeyedKernel<'a> {
    /// The target's bit, which a diagonal kernel does not have.
    target: Key,
    controls: Key,
    control_values: Key,
    /// The highest bit of an entry's number comes first.
    selects: Vec<usize>,
    table: &'a [GateMatrix],
}

impl KeyedKernel<'_> {
    #[inline(always)]
    fn matrix(&self, key: &[u64]) -> &GateMatrix {
        let mut entry = 0;
        for &select in &self.selects[..] {
            entry = entry << 1 | usize::from(sliced::bit(key, select));
        }
        &self.table[entry]
    }
}

impl Rows {
    /// Reads the columns that are not zero, and those that `kernels` need.
    pub fn load(&mut self, columns: &[Vec<u64>], rows: usize, kernels: &[Kernel], slots: &Slots) {
        let mut is_needed = vec![false; columns.len()];
        for kernel in kernels {
            kernel.reads().chain(kernel.target).for_each(|at| is_needed[slots.of(at)] = true);
        }
        let is_used = |&slot: &usize| is_needed[slot] || !sliced::is_zero(&columns[slot]);
        self.slots = (0..columns.len()).filter(is_used).collect();
        sliced::read_rows(columns, &self.slots, rows, &mut self.keys);
        self.is_changed = false;
    }

    pub fn store(&self, columns: &mut [Vec<u64>]) {
        if self.is_changed {
            sliced::write_rows(columns, &self.slots, &self.keys);
        }
    }

    pub fn apply(&mut self, kernel: &Kernel, slots: &Slots, amplitudes: &mut Vec<Complex64>) {
        let keyed = self.keyed(kernel, slots);
        // Most keys are one word long, and that case gets loops of its own.
        match sliced::row_words(self.slots.len()) {
            1 => self.apply_keyed(1, &keyed, amplitudes),
            width => self.apply_keyed(width, &keyed, amplitudes),
        }
    }

    fn keyed<'a>(&self, kernel: &'a Kernel, slots: &Slots) -> KeyedKernel<'a> {
        let bit = |place: Place| self.slots.partition_point(|&slot| slot < slots.of(place));
        let set = |key: &mut Key, place, value: bool| {
            key[bit(place) / WORD_BITS] |= u64::from(value) << (bit(place) % WORD_BITS);
        };
        let [mut target, mut controls, mut control_values]: [Key; 3] =
            std::array::from_fn(|_| smallvec![0; sliced::row_words(self.slots.len())]);
        kernel.target.into_iter().for_each(|place| set(&mut target, place, true));
        for &(place, value) in &kernel.controls {
            set(&mut controls, place, true);
            set(&mut control_values, place, value);
        }
        let selects = kernel.selects.iter().rev().map(|&place| bit(place)).collect();
        KeyedKernel { target, controls, control_values, selects, table: &kernel.table }
    }

    #[inline(always)]
    fn apply_keyed(&mut self, width: usize, kernel: &KeyedKernel, amplitudes: &mut Vec<Complex64>) {
        let counts = self.list_active(width, kernel, amplitudes.len());
        let (zeros, ones) = (&self.active[0][..counts[0]], &self.active[1][..counts[1]]);
        let target = &kernel.target[..width];
        if sliced::is_zero(target) {
            for &row in zeros {
                let key = &self.keys[row as usize * width..][..width];
                scale(&mut amplitudes[row as usize], kernel.matrix(key));
            }
            return;
        }
        let mut is_any_cancelled = false;
        self.partners.find(width, &self.keys, target, [zeros, ones]);
        for &[zero, one] in &self.partners.pairs {
            let (zero, one) = (zero as usize, one as usize);
            let [[a, b], [c, d]] = kernel.matrix(&self.keys[zero * width..][..width]);
            let (x, y) = (amplitudes[zero], amplitudes[one]);
            let (x, y) = (a * x + b * y, c * x + d * y);
            is_any_cancelled |= (x.norm_sqr() <= CANCELLED) | (y.norm_sqr() <= CANCELLED);
            (amplitudes[zero], amplitudes[one]) = (x, y);
        }
        for (value, singles) in self.partners.singles.iter().enumerate() {
            self.is_changed |= !singles.is_empty();
            amplitudes.reserve(singles.len());
            self.keys.reserve(singles.len() * width);
            for &row in singles {
                let (start, amplitude) = (row as usize * width, amplitudes[row as usize]);
                let matrix = kernel.matrix(&self.keys[start..][..width]);
                let stays = matrix[value][value] * amplitude;
                let moves = matrix[1 - value][value] * amplitude;
                amplitudes[row as usize] = stays;
                is_any_cancelled |= stays.norm_sqr() <= CANCELLED;
                if moves.norm_sqr() > CANCELLED {
                    amplitudes.push(moves);
                    for (at, bit) in target.iter().enumerate() {
                        self.keys.push(self.keys[start + at] ^ bit);
                    }
                }
            }
        }
        if is_any_cancelled {
            self.drop_cancelled(width, amplitudes);
        }
    }

    /// Fills the start of each list of active rows, and returns how far. Whether a row is listed is
    /// hard to predict, so no branch depends on it.
    #[inline(always)]
    fn list_active(&mut self, width: usize, kernel: &KeyedKernel, rows: usize) -> [usize; 2] {
        self.active.iter_mut().for_each(|list| list.resize(list.len().max(rows), 0));
        let [zeros, ones] = self.active.each_mut().map(|list| &mut list[..rows]);
        let (controls, values) = (&kernel.controls[..width], &kernel.control_values[..width]);
        let (target, mut counts) = (&kernel.target[..width], [0, 0]);
        for (row, key) in self.keys.chunks_exact(width).enumerate() {
            let (mut wrong, mut value) = (0, 0);
            for at in 0..width {
                wrong |= key[at] & controls[at] ^ values[at];
                value |= key[at] & target[at];
            }
            (zeros[counts[0]], ones[counts[1]]) = (row as Row, row as Row);
            counts[0] += usize::from((wrong == 0) & (value == 0));
            counts[1] += usize::from((wrong == 0) & (value != 0));
        }
        counts
    }

    #[inline(always)]
    fn drop_cancelled(&mut self, width: usize, amplitudes: &mut Vec<Complex64>) {
        let (keys, values, mut kept) = (&mut self.keys[..], &mut amplitudes[..], 0);
        for row in 0..values.len() {
            let amplitude = values[row];
            values[kept] = amplitude;
            for at in 0..width {
                keys[kept * width + at] = keys[row * width + at];
            }
            kept += usize::from(amplitude.norm_sqr() > CANCELLED);
        }
        amplitudes.truncate(kept);
        self.keys.truncate(kept * width);
        self.is_changed = true;
    }
}
