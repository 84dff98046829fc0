//! Choosing among the options by counting them.
//!
//! The options hardly interact, so the planner goes through them in turn, counts each value
//! with the others held, and keeps the cheapest. It goes round again until nothing changes.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::choice::{Choice, choice};
pub use crate::cost::Goal;
use crate::cost::physical::SECONDS_PER_NANOSECOND;
use crate::cost::{Cost, Count};
use crate::error::Error;
use crate::estimate::platform::Platform;
use crate::ipm::algorithm::Algorithm;
use crate::ipm::newton::FormKind;
use crate::routines::qram::QramModel;

/// A value must save this share to replace another. The counts of a solve vary with its seed.
const LEAST_SAVING: f64 = 0.05;

impl Goal {
    /// A run time is counted in nanoseconds, and there is none if no machine runs the cost.
    fn of(self, cost: &Cost, platform: &Platform) -> Option<Count> {
        self.logical(cost).or_else(|| {
            let seconds = platform.machine(cost).ok()?.physical.runtime_seconds;
            Count::ceil(seconds / SECONDS_PER_NANOSECOND)
        })
    }
}

choice! {
    /// An option that the planner may set. The method, direction and steps change the path, and
    /// with it κ, so sizes alone cannot compare them.
    pub enum PlannedOption {
        /// The QRAM model.
        Qram = "qram",
        /// How a stored angle becomes a rotation.
        Angles = "angles",
        /// How a temporary AND is undone.
        Uncompute = "uncompute",
        /// How the Newton matrix is block-encoded.
        Encoding = "encoding",
        /// The quantum linear solver.
        Solver = "solver",
        /// How a state becomes a vector.
        Tomography = "tomography",
        /// How a Newton direction is read out.
        Readout = "readout",
    }
}

impl PlannedOption {
    /// `algorithm` with each value of this option, by name.
    fn variants(self, algorithm: &Algorithm) -> Vec<(&'static str, Algorithm)> {
        fn each<T: Choice>(
            algorithm: &Algorithm,
            field: fn(&mut Algorithm) -> &mut Option<T>,
        ) -> Vec<(&'static str, Algorithm)> {
            let variant = |&value: &T| {
                let mut algorithm = algorithm.clone();
                *field(&mut algorithm) = Some(value);
                (value.name(), algorithm)
            };
            T::ALL.iter().map(variant).collect()
        }
        match self {
            Self::Qram => {
                let mut models = each(algorithm, |it| &mut it.qram);
                // An oracle would win by leaving its gates and qubits out.
                models.retain(|(_, variant)| variant.qram != Some(QramModel::Oracle));
                models
            }
            Self::Angles => each(algorithm, |it| &mut it.angles),
            Self::Uncompute => each(algorithm, |it| &mut it.uncompute),
            Self::Encoding => each(algorithm, |it| &mut it.encoding),
            Self::Solver => each(algorithm, |it| &mut it.solver),
            Self::Tomography => each(algorithm, |it| &mut it.tomography),
            Self::Readout => each(algorithm, |it| &mut it.readout),
        }
    }

    /// Gives this option the value that the search starts from. Returns whether it was open.
    fn start(self, algorithm: &mut Algorithm) -> bool {
        fn fill<T>(field: &mut Option<T>, value: T) -> bool {
            let is_open = field.is_none();
            field.get_or_insert(value);
            is_open
        }
        let preset = algorithm.options();
        match self {
            Self::Qram => fill(&mut algorithm.qram, QramModel::SelectSwap),
            Self::Angles => fill(&mut algorithm.angles, preset.qram.angles),
            Self::Uncompute => fill(&mut algorithm.uncompute, preset.uncompute),
            Self::Encoding => fill(&mut algorithm.encoding, preset.encoding),
            Self::Solver => fill(&mut algorithm.solver, preset.solver),
            Self::Tomography => fill(&mut algorithm.tomography, preset.tomography),
            Self::Readout => fill(&mut algorithm.readout, preset.readout),
        }
    }

    fn can_change(self, goal: Goal, algorithm: &Algorithm) -> bool {
        match self {
            Self::Qram | Self::Angles | Self::Uncompute => goal != Goal::Queries,
            // The reflection form has nothing to amplify, and assembling it takes a classical
            // product for each column, where `best` allows only a few between two read-outs.
            Self::Encoding => FormKind::of(&algorithm.options()) != FormKind::Reflection,
            Self::Solver | Self::Tomography | Self::Readout => true,
        }
    }
}

/// What the planner chose, and what each other value would have cost.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Plan {
    /// What was to be least.
    pub goal: Goal,
    /// The options that were left open, in the order that they were chosen.
    pub choices: Vec<Decision>,
}

/// The planner's choice of one option.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Decision {
    /// The option.
    #[serde(rename = "flag")]
    pub option: PlannedOption,
    /// The name of the value that was chosen.
    pub chosen: String,
    /// The count with each value, the other choices held. A value that gave no answer has none.
    /// A run time is in nanoseconds.
    pub counts: IndexMap<String, Option<Count>>,
}

/// With a `goal`, sets the options that `algorithm` leaves open. `count` gives no cost for options
/// that do not work, and an error only to end the search.
pub(super) fn plan(
    goal: Option<Goal>,
    platform: &Platform,
    algorithm: &mut Algorithm,
    mut count: impl FnMut(&Algorithm) -> Result<Option<Cost>, Error>,
) -> Result<Option<Plan>, Error> {
    let Some(goal) = goal else { return Ok(None) };
    let is_open =
        |option: &PlannedOption| option.can_change(goal, algorithm) && option.start(algorithm);
    let open: Vec<_> = PlannedOption::ALL.iter().copied().filter(is_open).collect();
    let mut known: Vec<(Algorithm, Option<Count>)> = Vec::new();
    let mut spend = |algorithm: &Algorithm| {
        if let Some((_, spent)) = known.iter().find(|(earlier, _)| earlier == algorithm) {
            return Ok(spent.clone());
        }
        let spent = count(algorithm)?.and_then(|cost| goal.of(&cost, platform));
        known.push((algorithm.clone(), spent.clone()));
        Ok(spent)
    };
    // Each change lowers the count, so this ends.
    loop {
        let before = algorithm.clone();
        let choices = open.iter().map(|&option| choose(option, algorithm, &mut spend));
        let choices = choices.collect::<Result<_, _>>()?;
        if *algorithm == before {
            return Ok(Some(Plan { goal, choices }));
        }
    }
}

fn choose(
    option: PlannedOption,
    algorithm: &mut Algorithm,
    spend: &mut impl FnMut(&Algorithm) -> Result<Option<Count>, Error>,
) -> Result<Decision, Error> {
    let variants = option.variants(algorithm);
    let counts: Vec<_> =
        variants.iter().map(|(_, variant)| spend(variant)).collect::<Result<_, _>>()?;
    let score = |index: usize| {
        let handicap = if variants[index].1 == *algorithm { 1.0 - LEAST_SAVING } else { 1.0 };
        counts[index].as_ref().map_or(f64::MAX, Count::to_f64) * handicap
    };
    let best = (0..variants.len())
        .min_by(|&a, &b| score(a).total_cmp(&score(b)))
        .expect("an option has values");
    let (chosen, variant) = variants[best].clone();
    *algorithm = variant;
    let counts = variants.into_iter().map(|(name, _)| name.into()).zip(counts).collect();
    Ok(Decision { option, chosen: chosen.into(), counts })
}
