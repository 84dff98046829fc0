//! Placing elements on a grid of characters. Wire w runs along row 2w + 1.

use std::ops::RangeInclusive;

use super::{Element, Symbol, characters};

/// One fold of the picture.
#[derive(Clone, Debug)]
pub(super) struct Band {
    pub placed: Vec<Placed>,
    pub width: usize,
}

/// An element and the columns that it takes.
#[derive(Clone, Debug)]
pub(super) struct Placed {
    pub element: Element,
    pub left: usize,
    pub width: usize,
}

pub(super) fn row(wire: usize) -> usize {
    2 * wire + 1
}

/// Arranges the elements in folds. Each goes in the first column after all that it would cross.
/// Conditions and measurements also keep their order.
pub(super) fn bands(elements: Vec<Element>, wires: usize, max_width: usize) -> Vec<Band> {
    let mut columns: Vec<Vec<Element>> = Vec::new();
    let mut first_free = vec![0; row(wires)];
    let (mut after_writes, mut after_reads) = (0, 0);
    for element in elements {
        let rows = &mut first_free[element.rows()];
        let classical = [
            element.reads_bits.then_some(after_writes),
            element.writes_bits.then_some(after_reads),
        ];
        let column = rows.iter().chain(classical.iter().flatten()).copied().max().unwrap_or(0);
        rows.fill(column + 1);
        if element.writes_bits {
            after_writes = after_writes.max(column + 1);
        }
        if element.reads_bits {
            after_reads = after_reads.max(column + 1);
        }
        columns.resize_with(columns.len().max(column + 1), Vec::new);
        columns[column].push(element);
    }

    let empty = || Band { placed: Vec::new(), width: 1 };
    let (mut bands, mut band) = (Vec::new(), empty());
    for column in columns {
        let widest = column.iter().map(Element::width).max().unwrap_or(0);
        if band.width + widest + 1 > max_width && !band.placed.is_empty() {
            bands.push(std::mem::replace(&mut band, empty()));
        }
        for element in column {
            let width = element.width();
            band.placed.push(Placed { element, left: band.width + (widest - width) / 2, width });
        }
        band.width += widest + 1;
    }
    bands.push(band);
    bands
}

impl Element {
    /// The rows that the element takes. A box also takes the rows above and below its wires.
    pub(super) fn rows(&self) -> RangeInclusive<usize> {
        let ((first, last), border) = (self.span(), usize::from(self.frame.is_some()));
        row(first) - border..=row(last) + border
    }

    /// The characters of the longest label on a pin.
    pub(super) fn label_width(&self) -> Option<usize> {
        let label = |(_, symbol): &(usize, Symbol)| match symbol {
            Symbol::Label(text) => Some(characters(text)),
            _ => None,
        };
        self.pins.iter().filter_map(label).max()
    }

    fn width(&self) -> usize {
        match (&self.frame, self.label_width()) {
            (Some(name), numbers) => numbers.unwrap_or(0) + characters(name) + "|  |".len(),
            (None, Some(label)) => label + "||".len(),
            (None, None) => 1,
        }
    }
}

impl Placed {
    pub fn centre(&self) -> usize {
        self.left + self.width / 2
    }
}
