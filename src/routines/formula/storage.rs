//! What a formula keeps in QRAM.

use indexmap::IndexMap;

use super::Formula;

/// Words of QRAM: one for each entry of a matrix, which is one angle of its tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Words {
    /// The words that are written once for a whole solve.
    pub permanent: u128,
    /// The words that are written anew at each iteration.
    pub changing: u128,
}

impl Formula {
    pub fn words(&self) -> Words {
        let mut tables = IndexMap::new();
        self.list_tables(&mut tables);
        let total = |part: fn(&Words) -> u128| tables.values().map(part).sum();
        Words { permanent: total(|words| words.permanent), changing: total(|words| words.changing) }
    }

    fn list_tables(&self, tables: &mut IndexMap<String, Words>) {
        let changing = |words| Words { permanent: 0, changing: words };
        match self {
            Self::Stored(stored) => {
                let words = stored.rows.dimension() as u128 * stored.columns.dimension() as u128;
                let permanent = Words { permanent: words, changing: 0 };
                let words = if stored.permanent { permanent } else { changing(words) };
                tables.insert(stored.name.clone(), words);
            }
            Self::SymKron(product) => {
                // A separable block needs only the product of its factors, in the table of norms.
                let shapes = product.structure.shapes().iter();
                let cells: u128 = shapes.clone().map(|shape| shape.cell_count() as u128).sum();
                let coupled = shapes.filter(|shape| !shape.is_separable());
                let entries: u128 = coupled.map(|shape| shape.stored_len() as u128).sum();
                let factor = if entries == 0 { 0 } else { entries + cells };
                tables.extend(product.names.iter().map(|name| (name.clone(), changing(factor))));
                tables.insert(format!("norms of {:?}", product.names), changing(cells));
            }
            _ => self.children().iter().for_each(|child| child.list_tables(tables)),
        }
    }
}
