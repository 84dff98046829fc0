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
        let kept = |words, is_permanent| match is_permanent {
            true => Words { permanent: words, changing: 0 },
            false => changing(words),
        };
        match self {
            Self::Stored(stored) => {
                let words = stored.rows.dimension() as u128 * stored.columns.dimension() as u128;
                tables.insert(stored.name.clone(), kept(words, stored.permanent));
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
            Self::Orthogonal(leaf) => _ = tables.insert(leaf.name.clone(), changing(leaf.words())),
            Self::Congruence(leaf) => _ = tables.insert(leaf.name.clone(), changing(leaf.words())),
            Self::Reflection(leaf) => {
                tables.insert(leaf.name.clone(), kept(leaf.mirror(None).words(), leaf.permanent));
            }
            Self::Mixture(_) => {
                let name = format!("angles of mixture {}", tables.len());
                tables.insert(name, changing(self.rows().dimension() as u128));
            }
            _ => {}
        }
        self.children().iter().for_each(|child| child.list_tables(tables));
    }

    /// Returns the operations that turn the values of the changing leaves into the numbers from
    /// which their words are made: cosine–sine decompositions and orthonormal bases.
    pub fn compilation_flops(&self) -> u128 {
        let mut leaves = IndexMap::new();
        self.list_compilations(&mut leaves);
        leaves.into_values().fold(0, u128::saturating_add)
    }

    /// Returns the operations that the permanent leaves take in the same way, once for a solve.
    pub fn permanent_compilation_flops(&self) -> u128 {
        match self {
            Self::Reflection(leaf) if leaf.permanent => leaf.basis_flops as u128,
            _ => {
                let children = self.children().iter().map(Self::permanent_compilation_flops);
                children.fold(0, u128::saturating_add)
            }
        }
    }

    fn list_compilations<'a>(&'a self, leaves: &mut IndexMap<&'a str, u128>) {
        let (name, flops) = match self {
            Self::Orthogonal(leaf) => (&leaf.name, leaf.synthesis.flops(leaf.order)),
            Self::Congruence(leaf) => {
                (&leaf.name, leaf.sum_over_cells(|order| leaf.synthesis.flops(order)))
            }
            Self::Reflection(leaf) if !leaf.permanent => (&leaf.name, leaf.basis_flops as u128),
            _ => return self.children().iter().for_each(|child| child.list_compilations(leaves)),
        };
        leaves.insert(name, flops);
    }
}
