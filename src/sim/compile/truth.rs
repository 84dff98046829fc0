//! Running controlled X gates on every value of their inputs, bit-sliced.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::flips::Flip;
use super::scratch::Scratch;
use super::stored::StoredQubits;
use crate::sim::kernel::{IDENTITY, Kernel, Literals, MAX_SELECTS, NOT, Place, Places};
use crate::sim::sliced::{self, COUNTING_BITS};

/// With this many inputs, a gate takes about a thousand word operations.
const MAX_INPUTS: usize = 16;

/// What a stretch of gates comes to.
pub(super) struct NetEffect {
    /// The new value of each scratch qubit, in terms of the inputs.
    pub scratch: Vec<(Place, Option<Kernel>)>,
    pub flip: Option<Kernel>,
}

/// The value of each qubit met so far. Row r is the case in which input k starts as bit k of r.
pub(super) struct TruthTables<'a> {
    stored: &'a StoredQubits,
    scratch: &'a Scratch,
    /// The stored qubits met so far, with their values at the start.
    inputs: IndexMap<Place, Vec<u64>, FxBuildHasher>,
    columns: IndexMap<Place, Vec<u64>, FxBuildHasher>,
    /// The inputs that do not have their first value.
    changed: Places,
    /// Room for one column, and so the measure of their length.
    rows: Vec<u64>,
}

impl<'a> TruthTables<'a> {
    pub fn new(stored: &'a StoredQubits, scratch: &'a Scratch) -> Self {
        let (inputs, columns) = Default::default();
        Self { stored, scratch, inputs, columns, changed: Places::new(), rows: vec![0] }
    }

    pub fn involves_scratch(&self) -> bool {
        self.columns.len() > self.inputs.len()
    }

    /// Applies a gate to every row, or returns `None` if it brings too many inputs.
    pub fn apply(&mut self, flip: &Flip) -> Option<()> {
        flip.places().try_for_each(|place| self.meet(place))?;
        self.rows.fill(u64::MAX);
        for (place, value) in &flip.controls {
            sliced::restrict(&mut self.rows, &self.columns[place], *value);
        }
        let column = &mut self.columns[&flip.target];
        sliced::toggle(column, &self.rows);
        if let Some(first) = self.inputs.get(&flip.target) {
            self.changed.retain(|place| *place != flip.target);
            self.changed.extend((column != first).then_some(flip.target));
        }
        Some(())
    }

    fn meet(&mut self, place: Place) -> Option<()> {
        if self.columns.contains_key(&place) {
            return Some(());
        }
        let column = if self.stored.contains(place) {
            self.add_input(place)?
        } else if let Some(value) = self.scratch.value(place) {
            value.reads().try_for_each(|input| self.meet(input))?;
            let mut rows = vec![u64::MAX; self.rows.len()];
            sliced::restrict_to_flipped(&mut rows, value, |input| &self.inputs[&input]);
            rows
        } else {
            vec![0; self.rows.len()]
        };
        self.columns.insert(place, column);
        Some(())
    }

    fn add_input(&mut self, place: Place) -> Option<Vec<u64>> {
        let column = match COUNTING_BITS.get(self.inputs.len()) {
            Some(&word) => vec![word],
            None if self.inputs.len() == MAX_INPUTS => return None,
            None => {
                let words = self.rows.len();
                let all = self.inputs.values_mut().chain(self.columns.values_mut());
                all.chain([&mut self.rows]).for_each(|column| column.extend_from_within(..));
                [vec![0; words], vec![u64::MAX; words]].concat()
            }
        };
        self.inputs.insert(place, column.clone());
        Some(column)
    }

    /// Whether the stored qubits have undergone no more than one controlled X.
    pub fn is_single_flip(&self) -> bool {
        match self.changed[..] {
            [] => true,
            [place] => self.inputs.get_index_of(&place).is_some_and(|input| {
                cofactors(&self.columns[&place], input).all(|(low, high)| low == !high)
            }),
            _ => false,
        }
    }

    /// The effect of gates that make a single flip, unless it needs too large a table.
    pub fn net_effect(mut self) -> Option<NetEffect> {
        let mut flip = None;
        if let [place] = self.changed[..] {
            sliced::toggle(&mut self.columns[&place], &self.inputs[&place]);
            flip = self.flip_in_rows(place, &self.columns[&place])?;
        }
        let scratch = self.columns.iter().filter(|(place, _)| !self.stored.contains(**place));
        let scratch = scratch.map(|(&place, rows)| Some((place, self.flip_in_rows(place, rows)?)));
        Some(NetEffect { scratch: scratch.collect::<Option<_>>()?, flip })
    }

    /// The kernel that flips `target` in these rows: none, if there are no rows.
    fn flip_in_rows(&self, target: Place, rows: &[u64]) -> Option<Option<Kernel>> {
        if rows.iter().all(|&word| word == 0) {
            return Some(None);
        }
        let (mut controls, mut selects) = (Literals::new(), Places::new());
        // The row of each entry of the table.
        let mut entries = vec![0];
        for (input, &place) in self.inputs.keys().enumerate() {
            if cofactors(rows, input).all(|(low, high)| low == high) {
                continue;
            }
            let mut set_from = 0;
            if cofactors(rows, input).all(|(_, high)| high == 0) {
                controls.push((place, false));
                continue;
            } else if cofactors(rows, input).all(|(low, _)| low == 0) {
                controls.push((place, true));
            } else {
                selects.push(place);
                set_from = entries.len();
                entries.extend_from_within(..);
            }
            entries[set_from..].iter_mut().for_each(|row| *row |= 1 << input);
        }
        (selects.len() <= MAX_SELECTS).then(|| {
            let matrix = |row| if sliced::bit(rows, row) { NOT } else { IDENTITY };
            let table = entries.into_iter().map(matrix).collect();
            Some(Kernel { target: Some(target), controls, selects, table })
        })
    }
}

/// Each word of a column as it would be with an input at 0, and with it at 1.
fn cofactors(column: &[u64], input: usize) -> impl Iterator<Item = (u64, u64)> {
    column.iter().enumerate().map(move |(index, &word)| match COUNTING_BITS.get(input) {
        Some(set) => {
            let (low, high, distance) = (word & !set, word & set, 1 << input);
            (low | low << distance, high | high >> distance)
        }
        None => {
            let distance = 1 << (input - COUNTING_BITS.len());
            (column[index & !distance], column[index | distance])
        }
    })
}
