//! Where the cost goes, by routine.

use serde::{Deserialize, Serialize};

use super::Count;

/// All the calls of one family of routines from one place in the call tree. A family is the
/// routines of one name, with their adjoint and controlled forms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Breakdown {
    /// The name that the routines share.
    pub name: String,
    /// How often they are called from this place.
    pub calls: Count,
    /// The T gates of all these calls, children included.
    pub t_total: Count,
    /// The QRAM queries of all these calls, children included.
    pub qram_queries: Count,
    /// What they call in turn, the dearest first.
    pub children: Vec<Breakdown>,
}

impl Breakdown {
    pub(crate) fn times(&self, factor: impl Into<Count>) -> Self {
        let factor = &factor.into();
        Self {
            name: self.name.clone(),
            calls: &self.calls * factor,
            t_total: &self.t_total * factor,
            qram_queries: &self.qram_queries * factor,
            children: self.children.iter().map(|child| child.times(factor.clone())).collect(),
        }
    }

    /// Adds more calls of the same family.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.calls += &other.calls;
        self.t_total += &other.t_total;
        self.qram_queries += &other.qram_queries;
        other.children.iter().for_each(|child| self.adopt(child));
    }

    /// Lists `child` among the children, merged with any of its name. The totals do not change.
    pub(crate) fn adopt(&mut self, child: &Self) {
        match self.children.iter_mut().find(|known| known.name == child.name) {
            Some(known) => known.merge(child),
            None => self.children.push(child.clone()),
        }
        self.sort_children();
    }

    pub(super) fn sort_children(&mut self) {
        self.children.sort_by(|a, b| b.t_total.cmp(&a.t_total));
    }
}
