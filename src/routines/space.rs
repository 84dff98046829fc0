//! Where the coordinates of a vector lie among the basis states of a register.

use serde::{Deserialize, Serialize};

use crate::circuit::index_bits;
use crate::linalg::{BlockShape, BlockStructure, Number, svec_positions};

/// A vector space with its layout. Basis states that hold no coordinate are padding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Space {
    /// Coordinate i is at |i⟩.
    Plain(usize),
    /// Entry (i, j), i ≥ j, of cell c is at |c⟩|i⟩|j⟩. Each cone divides its blocks into
    /// cells. A diagonal block has one for each entry, so a linear program needs log n qubits and
    /// not 2 log n. A second-order block has one for each coordinate.
    Svec(BlockStructure),
    /// The parts one after another, told apart by the highest qubits.
    Stack(Vec<Space>),
}

impl Space {
    pub fn dimension(&self) -> usize {
        match self {
            Self::Plain(dimension) => *dimension,
            Self::Svec(structure) => structure.svec_len(),
            Self::Stack(parts) => parts.iter().map(Self::dimension).sum(),
        }
    }

    /// The width of the register: at least 1, because a sign needs a rotation to ride on.
    pub fn bits(&self) -> u128 {
        match self {
            Self::Plain(dimension) => index_bits(*dimension as u128).max(1),
            Self::Svec(structure) => {
                let CellLayout { order_bits, cell_bits } = CellLayout::of(structure);
                2 * order_bits + cell_bits
            }
            Self::Stack(parts) => widest(parts) + index_bits(parts.len() as u128),
        }
    }

    /// The basis state of each coordinate.
    pub fn positions(&self) -> Vec<usize> {
        match self {
            Self::Plain(dimension) => (0..*dimension).collect(),
            Self::Svec(structure) => {
                let bits = CellLayout::of(structure).order_bits;
                let cells = structure.shapes().iter().flat_map(|shape| cell_orders(*shape));
                let cell_positions = |(cell, order): (usize, usize)| {
                    svec_positions(order).map(move |(i, j)| (cell << bits | i) << bits | j)
                };
                cells.enumerate().flat_map(cell_positions).collect()
            }
            Self::Stack(parts) => {
                let shift = widest(parts);
                let part_positions = |(index, part): (usize, &Space)| {
                    part.positions().into_iter().map(move |position| index << shift | position)
                };
                parts.iter().enumerate().flat_map(part_positions).collect()
            }
        }
    }

    /// One more than the last basis state that holds a coordinate.
    pub fn extent(&self) -> u128 {
        match self {
            Self::Plain(dimension) => *dimension as u128,
            Self::Svec(structure) => {
                let bits = CellLayout::of(structure).order_bits;
                let orders = structure.shapes().iter().map(|shape| cell_orders(*shape));
                let cells = orders.clone().map(|orders| orders.len() as u128).sum::<u128>();
                let last = orders.rev().flatten().next().map_or(0, |order| order as u128 - 1);
                (((cells - 1) << bits | last) << bits | last) + 1
            }
            Self::Stack(parts) => {
                let last = parts.len() - 1;
                ((last as u128) << widest(parts)) + parts[last].extent()
            }
        }
    }

    /// The coordinates at their basis states, with zeros for padding.
    pub fn spread<T: Number>(&self, coordinates: &[T]) -> Vec<T> {
        let mut padded = vec![T::zero(); 1 << self.bits()];
        for (position, &coordinate) in self.positions().into_iter().zip(coordinates) {
            padded[position] = coordinate;
        }
        padded
    }
}

pub(super) fn widest(parts: &[Space]) -> u128 {
    parts.iter().map(Space::bits).max().unwrap_or(0)
}

/// The widths of the registers of [`Space::Svec`].
#[derive(Clone, Copy)]
pub(super) struct CellLayout {
    /// The width of the row register, which is also that of the column register.
    pub order_bits: u128,
    pub cell_bits: u128,
}

impl CellLayout {
    pub fn of(structure: &BlockStructure) -> Self {
        let (mut cells, mut order) = (0, 1);
        for shape in structure.shapes() {
            let mut orders = cell_orders(*shape);
            cells += orders.len();
            order = order.max(orders.next().unwrap_or(1));
        }
        let order_bits = index_bits(order as u128);
        Self { order_bits, cell_bits: index_bits(cells as u128).max((order_bits == 0).into()) }
    }
}

fn cell_orders(shape: BlockShape) -> std::iter::RepeatN<usize> {
    std::iter::repeat_n(shape.cell_order(), shape.cell_count())
}
