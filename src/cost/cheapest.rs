//! Choosing among the constructions of a formula's leaves, by counting them.

use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{Cost, Count};
use crate::circuit::{Detail, Target, Uncompute};
use crate::routines::formula::{Compilation, Formula};
use crate::routines::qram::{Qram, QramModel};

/// The error at which candidates are counted, which is about what a solver allows its matrix. It
/// sets the width of an angle, which moves all candidates much alike.
const TYPICAL_ERROR: f64 = 1e-8;
/// Where queries decide, a helper qubit must save one rotation. Otherwise a dense vector would take
/// a second register, which squares the size of a simulation, to save a twelfth of its queries.
const QUERIES_PER_HELPER: u128 = 2;
/// The most choices that are remembered. A solve has a few, and a sweep a few for each size.
const MOST_REMEMBERED: usize = 1024;

/// Returns `formula` with the cheapest construction of each leaf: that with the fewest queries
/// under the models `oracle` and `multiplexor`, where each helper qubit counts as
/// [`QUERIES_PER_HELPER`], and otherwise that with the fewest T gates.
pub(crate) fn cheapest(formula: Formula, how: Compilation, uncompute: Uncompute) -> Formula {
    type Choices = FxHashMap<(String, Qram, bool), usize>;
    static CHOICES: LazyLock<Mutex<Choices>> = LazyLock::new(Mutex::default);
    let choices = || CHOICES.lock().unwrap_or_else(PoisonError::into_inner);
    let qram = Qram { outlines: false, ..how.qram };
    let how = Compilation { qram, detail: Detail::Shape, ..how };
    formula.with_constructions(&mut |candidates| {
        let shape = serde_json::to_string(&candidates[0]).expect("plain data");
        let key = (shape, qram, uncompute == Uncompute::Measured);
        if let Some(&known) = choices().get(&key) {
            return known;
        }
        let priced = |(leaf, index)| Some((price(leaf, how, uncompute)?, index));
        let (_, best) =
            candidates.iter().zip(0..).filter_map(priced).min().expect("a leaf has a construction");
        let mut choices = choices();
        if choices.len() == MOST_REMEMBERED {
            choices.clear();
        }
        choices.insert(key, best);
        best
    })
}

/// Returns the counts to compare, with the one that decides first, unless the leaf is too wide.
fn price(leaf: &Formula, how: Compilation, uncompute: Uncompute) -> Option<[Count; 2]> {
    let encode = |how| leaf.encode(how, TYPICAL_ERROR).expect("no phases are computed by shape");
    let cost = Cost::of(&encode(how).routine, Target::native(uncompute, TYPICAL_ERROR));
    if !matches!(how.qram.model, QramModel::Oracle | QramModel::Multiplexor) {
        return Some([cost.t_total, cost.qram_queries]);
    }
    // Under an oracle, the ancillas of a leaf are its helper qubits.
    let helpers = encode(Compilation { qram: Qram::new(QramModel::Oracle), ..how }).ancillas();
    // A walk or an amplification needs no more than this, and a simulation could not hold more.
    let is_narrow = helpers <= leaf.rows().bits() + 1;
    is_narrow.then(|| [cost.qram_queries + QUERIES_PER_HELPER * helpers, cost.t_total])
}
