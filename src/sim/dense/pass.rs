//! A kernel laid out for the vector loops.

use smallvec::SmallVec;

use super::buffer::Buffer;
use super::real::Real;
use super::{SlotPosition, VectorLayout};
use crate::sim::kernel::{IDENTITY, Kernel};
use crate::sim::state::Slots;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PassShape {
    /// One coefficient, which scales a vector.
    Diagonal,
    /// Two coefficients: for a lane itself, and for its partner this many lanes away.
    WithinVector(usize),
    /// Four coefficients, which mix two vectors.
    AcrossVectors,
}

/// One kernel, laid out for the vector loops. The masks are over the index of a vector. Qubits
/// within a vector are in the coefficients.
pub(super) struct VectorPass<T> {
    pub shape: PassShape,
    /// The bit of the target, which is zero unless the shape is across vectors.
    pub target: usize,
    pub controls: usize,
    pub control_values: usize,
    /// The bit of the index that sets each bit of the number of an entry.
    pub selects: SmallVec<[u8; 16]>,
    /// Whether each coefficient has a real and an imaginary part.
    pub is_complex: bool,
    /// Whether each part of a coefficient is a whole vector, and not one number for all lanes.
    pub is_wide: bool,
    /// The coefficients, ordered by entry, then coefficient, then part, then lane.
    pub coefficients: Buffer<T>,
    /// The slots that it changes and that it depends on.
    pub writes: usize,
    pub reads: usize,
}

impl<T: Real> VectorPass<T> {
    pub fn new(kernel: &Kernel, slots: &Slots, layout: VectorLayout) -> Self {
        let position = |place| layout.position(slots.of(place));
        let (shape, target) = match kernel.target.map(position) {
            None => (PassShape::Diagonal, 0),
            Some(SlotPosition::Lane(bit)) => (PassShape::WithinVector(1 << bit), 0),
            Some(SlotPosition::Vector(bit)) => (PassShape::AcrossVectors, 1 << bit),
        };
        let (mut across, mut within) = ((0, 0), (0, 0));
        for &(place, value) in kernel.controls.iter() {
            let ((mask, values), bit) = match position(place) {
                SlotPosition::Lane(bit) => (&mut within, bit),
                SlotPosition::Vector(bit) => (&mut across, bit),
            };
            *mask |= 1 << bit;
            *values |= usize::from(value) << bit;
        }
        // The kernel's entry is the sum of a part from our entry and a part from the lane.
        let mut selects = SmallVec::new();
        let mut by_entry = SmallVec::<[usize; 16]>::from_slice(&[0]);
        let mut by_lane = [0; VectorLayout::MAX_LANES];
        for (select, &place) in kernel.selects.iter().enumerate() {
            let weight = 1 << select;
            match position(place) {
                SlotPosition::Lane(bit) => {
                    for (lane, sum) in by_lane.iter_mut().enumerate() {
                        *sum |= (lane >> bit & 1) * weight;
                    }
                }
                SlotPosition::Vector(bit) => {
                    selects.push(bit as u8);
                    (0..by_entry.len()).for_each(|entry| by_entry.push(by_entry[entry] | weight));
                }
            }
        }
        let is_wide = matches!(shape, PassShape::WithinVector(_))
            || within.0 != 0
            || selects.len() < kernel.selects.len();
        let lanes = if is_wide { 1 << layout.lane_bits } else { 1 };
        let is_complex = layout.is_complex && !kernel.is_real();
        let part_len = lanes << usize::from(is_complex);
        let entry_len = shape.coefficients() * part_len;

        let mut coefficients = Buffer::small(by_entry.len() * entry_len);
        let (numbers, table) = (&mut coefficients[..], &kernel.table[..]);
        let partner = if let PassShape::WithinVector(distance) = shape { distance } else { 0 };
        for (number, entry) in by_entry.iter().enumerate() {
            let numbers = &mut numbers[number * entry_len..][..entry_len];
            for lane in 0..lanes {
                let holds = lane & within.0 == within.1;
                let matrix = if holds { &table[entry | by_lane[lane]] } else { &IDENTITY };
                // A lane in which the target is 1 reads the matrix backwards.
                let reverse = if lane & partner == 0 { 0 } else { 3 };
                for coefficient in 0..shape.coefficients() {
                    let value = matrix[(coefficient ^ reverse) / 2][(coefficient ^ reverse) % 2];
                    numbers[coefficient * part_len + lane] = T::rounded(value.re);
                    if is_complex {
                        numbers[coefficient * part_len + lanes + lane] = T::rounded(value.im);
                    }
                }
            }
        }
        let slot_mask = |mask, place| mask | 1 << slots.of(place);
        Self {
            shape,
            target,
            controls: across.0,
            control_values: across.1,
            selects,
            is_complex,
            is_wide,
            coefficients,
            writes: kernel.target.into_iter().fold(0, slot_mask),
            reads: kernel.reads().fold(0, slot_mask),
        }
    }
}

impl PassShape {
    #[inline]
    fn coefficients(self) -> usize {
        match self {
            Self::Diagonal => 1,
            Self::WithinVector(_) => 2,
            Self::AcrossVectors => 4,
        }
    }
}
