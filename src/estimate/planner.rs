//! Choosing among the options by counting them.
//!
//! The options hardly interact, so the planner goes through the flags in turn, counts each value
//! with the others held, and keeps the cheapest. It goes round again until nothing changes.

use serde::Serialize;

use crate::choice::{self, choice};
use crate::cost::{Cost, Count};
use crate::ipm::options::Options;
use crate::routines::qram::{Model, Qram};

/// A value must save this share to replace another. The counts of a solve vary with its seed.
const LEAST_SAVING: f64 = 0.05;

choice! {
    /// What to spend least of.
    pub enum Goal {
        /// QRAM queries and writes.
        Queries = "queries",
        /// T gates in all.
        TCount = "t-count",
        /// Layers of T gates.
        TDepth = "t-depth",
        /// Logical qubits.
        Qubits = "qubits",
    }
}

impl Goal {
    fn of(self, cost: &Cost) -> Count {
        match self {
            Self::Queries => &cost.qram_queries + cost.qram_writes.clone().unwrap_or_default(),
            Self::TCount => cost.t_total.clone(),
            Self::TDepth => cost.t_depth.clone(),
            Self::Qubits => cost.qubits.clone(),
        }
    }
}

/// An option that the planner may set. The method, direction and steps change the path, and with it
/// κ, so sizes alone cannot compare them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Flag {
    Qram,
    Angles,
    Uncompute,
    Encoding,
    Solver,
    Tomography,
    Readout,
}

impl Flag {
    /// `options` with each value of this flag, by name.
    fn variants(self, options: &Options) -> Vec<(String, Options)> {
        fn each<T: choice::Choice>(
            options: &Options,
            set: fn(&mut Options, T),
        ) -> Vec<(String, Options)> {
            let variant = |value: &T| {
                let mut options = options.clone();
                set(&mut options, *value);
                (value.name().into(), options)
            };
            T::ALL.iter().map(variant).collect()
        }
        match self {
            Self::Qram => {
                let mut models = each(options, |options, model| options.qram.model = model);
                // An oracle would win by leaving its gates and qubits out.
                models.retain(|(_, options)| options.qram.model != Model::Oracle);
                models
            }
            Self::Angles => each(options, |options, value| options.qram.angles = value),
            Self::Uncompute => each(options, |options, value| options.uncompute = value),
            Self::Encoding => each(options, |options, value| options.encoding = value),
            Self::Solver => each(options, |options, value| options.solver = value),
            Self::Tomography => each(options, |options, value| options.tomography = value),
            Self::Readout => each(options, |options, value| options.readout = value),
        }
    }

    fn can_change(self, goal: Goal) -> bool {
        goal != Goal::Queries || !matches!(self, Self::Qram | Self::Angles | Self::Uncompute)
    }
}

/// What was chosen, and what each other value would have cost.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Plan {
    pub goal: Goal,
    pub choices: Vec<Choice>,
    #[serde(skip)]
    pub options: Options,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Choice {
    pub flag: Flag,
    pub chosen: String,
    /// Each value with its count, the other choices held. `None` if it gave no answer.
    pub counts: indexmap::IndexMap<String, Option<Count>>,
}

impl Plan {
    /// Sets the `free` flags of `options`. `count` gives `None` for options that do not work.
    pub fn new(
        goal: Goal,
        mut options: Options,
        free: &[Flag],
        mut count: impl FnMut(&Options) -> Option<Cost>,
    ) -> Self {
        let free: Vec<_> = free.iter().copied().filter(|flag| flag.can_change(goal)).collect();
        options.is_encoding_open = false;
        if free.contains(&Flag::Qram) {
            options.qram = Qram { model: Model::SelectSwap, ..options.qram };
        }
        let mut known: Vec<(Options, Option<Count>)> = Vec::new();
        let mut spend = |options: &Options| {
            let index =
                known.iter().position(|(earlier, _)| earlier == options).unwrap_or_else(|| {
                    known.push((options.clone(), count(options).map(|cost| goal.of(&cost))));
                    known.len() - 1
                });
            known[index].1.clone()
        };
        // Each change lowers the count, so this ends.
        loop {
            let before = options.clone();
            let choices = free.iter().map(|&flag| choose(flag, &mut options, &mut spend)).collect();
            if options == before {
                return Self { goal, choices, options };
            }
        }
    }
}

fn choose(
    flag: Flag,
    options: &mut Options,
    spend: &mut impl FnMut(&Options) -> Option<Count>,
) -> Choice {
    let variants = flag.variants(options);
    let counts: Vec<_> = variants.iter().map(|(_, variant)| spend(variant)).collect();
    let score = |index: usize| {
        let handicap = if variants[index].1 == *options { 1.0 - LEAST_SAVING } else { 1.0 };
        counts[index].as_ref().map_or(f64::MAX, Count::to_f64) * handicap
    };
    let best = (0..variants.len())
        .min_by(|&a, &b| score(a).total_cmp(&score(b)))
        .expect("a flag has values");
    let (chosen, variant) = variants[best].clone();
    *options = variant;
    Choice {
        flag,
        chosen,
        counts: variants.into_iter().map(|(name, _)| name).zip(counts).collect(),
    }
}
