//! The leaves that can be built in several ways.

use super::{Congruence, Formula, Orthogonal};
use crate::routines::unitary::orthogonal::Synthesis;

impl Formula {
    /// Returns the formula with each leaf that has several constructions in the one whose index
    /// `choose` gives.
    pub fn with_constructions(mut self, choose: &mut impl FnMut(&[Self]) -> usize) -> Self {
        self.choose_constructions(choose);
        self
    }

    fn choose_constructions(&mut self, choose: &mut impl FnMut(&[Self]) -> usize) {
        let mut candidates = self.constructions();
        if candidates.len() > 1 {
            *self = candidates.swap_remove(choose(&candidates));
        }
        self.children_mut().iter_mut().for_each(|child| child.choose_constructions(choose));
    }

    /// Returns a unitary leaf in each of its constructions, and nothing for any other formula.
    pub(super) fn constructions(&self) -> Vec<Self> {
        match self {
            Self::Orthogonal(leaf) => Synthesis::ALL
                .map(|synthesis| Orthogonal { synthesis, ..leaf.clone() }.into())
                .into(),
            Self::Congruence(leaf) => Synthesis::ALL
                .map(|synthesis| Congruence { synthesis, ..leaf.clone() }.into())
                .into(),
            Self::Reflection(leaf) => leaf.constructions().into_iter().map(Self::from).collect(),
            _ => Vec::new(),
        }
    }
}
